//! The four corners of a sheet in a photo.
//!
//! Paper is even ground with print on it. All of it is wrapped in four straight lines, and they count only if the
//! picture shows an edge along each. So two sheets, or a sheet and a note beside it, have no outline, and nothing is
//! cut from them.

use std::cmp::Reverse;

use super::edge::Edge;
use super::warp::Blank;
use crate::page::GreyPage;
use crate::prepare::cells::Cells;
use crate::prepare::hull::{Point, convex_hull};
use crate::prepare::percent::{more_than, percent};
use crate::prepare::regions::{Region, regions};
use crate::prepare::scene::{EVEN, Optics, Overview, Scene, darken_strokes};

/// The percentages by which paper may change from cell to cell, in the order in which they are tried. A sheet on a
/// white table needs a low one, and a crumpled sheet a high one.
const EVENNESS: [u8; 4] = [EVEN, EVEN / 2, EVEN / 4, 2 * EVEN];
/// So many cells of print are writing.
const WRITING: usize = 6;
/// On what is surely a part of the sheet, so many may be a page number.
const FIGURE: usize = 2;
/// A piece of paper has at least this percentage of the sheet's brightness, even in the shade.
const SHADED: u8 = 40;
/// Ground with more than this percentage of it may be the margin of the same sheet.
const AS_BRIGHT: u8 = 85;
/// More than this percentage of a sheet's margin is paper.
const PAPER_MARGIN: u8 = 80;
/// A dark header may reach this far beyond a sheet's paper, as a share of the paper's length.
const HEADER: f64 = 0.3;
/// The sheet's edge is blurred over so many pixels of the preview, which are cut away.
const BLUR: f64 = 1.5;
/// Lengths that differ by less than this share are the same.
const SAME: f64 = 0.01;
/// A scan's sheet is the whole page if it has more than this share of the picture.
const WHOLE_PAGE: f64 = 0.85;

/// Why no outline was found.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Doubt {
    /// The paper fills most of the picture, as on a scanner.
    NoSurroundings,
    NoEdges,
    WritingOutside,
}

pub(super) struct Outline {
    /// Clockwise from the top left, in pixels of the preview.
    pub(super) corners: [Point; 4],
    pub(super) paper: Blank,
    /// Something dark parts the paper, so it may be two sheets side by side.
    pub(super) is_split: bool,
}

impl Outline {
    pub(super) fn find(preview: &GreyPage) -> Result<Self, Doubt> {
        let optics = Optics::new(preview, 1.0);
        let coloured = preview.chromas.as_ref().map(|chromas| darken_strokes(preview.pixels(), chromas, optics));
        let scene = Scene::new(Overview::of(preview.pixels(), optics), coloured.as_ref(), optics);
        let print = scene.strong(&scene.is_print);
        let cells = || (0..print.len()).filter(|&cell| print[cell]);
        let search = SheetSearch {
            preview,
            scene: &scene,
            side: optics.side() as f64,
            white: scene.shades.median(cells()),
            print: &print,
        };
        let paper = Blank { grey: scene.grounds.median(cells()), chroma: scene.chromas.median(cells()) };

        let relief = scene.shades.ranges(1);
        let mut doubt = None;
        for evenness in EVENNESS {
            let is_even = relief
                .zip(&scene.lightest_shade, |relief, shade| relief <= percent(shade, evenness).max(scene.grain / 2));
            let mut pieces: Vec<Region> = regions(&is_even).filter(|region| search.is_paper(region)).collect();
            pieces.sort_by_key(|piece| Reverse(piece.cells.len()));
            let area: usize = pieces.iter().map(|piece| piece.cells.len()).sum();
            match search.corners(&pieces) {
                Ok(corners) => return Ok(Self { corners, paper, is_split: search.is_split(&pieces) }),
                Err(Doubt::NoEdges) if 3 * area > 2 * is_even.len() => _ = doubt.get_or_insert(Doubt::NoSurroundings),
                Err(why) => _ = doubt.get_or_insert(why),
            }
        }
        Err(doubt.unwrap_or(Doubt::NoEdges))
    }

    /// Whether a corner lies clearly outside the picture.
    pub(super) fn leaves(&self, preview: &GreyPage) -> bool {
        let is_outside = |at: f64, side: u32| !(-SAME..1.0 + SAME).contains(&(at / f64::from(side)));
        self.corners
            .iter()
            .any(|corner| is_outside(corner.x, preview.width()) || is_outside(corner.y, preview.height()))
    }

    /// Whether it is seen without perspective.
    pub(super) fn is_rectangle(&self) -> bool {
        let [a, b, c, d] = self.corners;
        let is_same = |first: f64, second: f64| (first / second - 1.0).abs() < SAME;
        is_same(a.distance(b), c.distance(d))
            && is_same(b.distance(c), d.distance(a))
            && is_same(a.distance(c), b.distance(d))
    }

    /// Whether it is nearly the whole picture, so that its lines tell more about its slant than its edges do.
    pub(super) fn is_level_page(&self, preview: &GreyPage) -> bool {
        let [a, b, c, d] = self.corners;
        let area = (a.turn(b, c) + a.turn(c, d)) / 2.0;
        self.is_rectangle() && area > WHOLE_PAGE * f64::from(preview.width()) * f64::from(preview.height())
    }
}

struct SheetSearch<'a> {
    preview: &'a GreyPage,
    scene: &'a Scene,
    /// The side of a cell, in pixels.
    side: f64,
    /// The cells with strong print, and the usual shade under it.
    print: &'a Cells<bool>,
    white: u8,
}

impl SheetSearch<'_> {
    fn corners(&self, pieces: &[Region]) -> Result<[Point; 4], Doubt> {
        let contact: usize = pieces.iter().map(|piece| piece.contact).sum();
        if pieces.is_empty() || 2 * contact > self.print.rim().count() {
            return Err(Doubt::NoSurroundings);
        }
        let cells = pieces.iter().flat_map(|piece| &piece.cells).copied();
        let hull = convex_hull(cells.clone(), self.print);
        let hull: Vec<Point> =
            hull.iter().map(|corner| Point { x: corner.x * self.side, y: corner.y * self.side }).collect();

        let mut edges = four_edges(&hull).ok_or(Doubt::NoEdges)?;
        for edge in &mut edges {
            *edge = edge.refined(self.preview).ok_or(Doubt::NoEdges)?.moved_out(-BLUR);
            // A curled edge may have print beyond its straight line.
            // Where the edge leaves the picture, the thin wedge of table beside it looks like print.
            let printed = cells.clone().filter(|&cell| self.print[cell] && self.print.around(cell, 2).count() == 25);
            let farthest = printed.map(|cell| edge.distance_out(self.middle(cell)) + self.side).fold(0.0, f64::max);
            *edge = edge.moved_out(farthest);
        }
        let mut corners = corners_of(&edges).ok_or(Doubt::NoEdges)?;
        let (width, height) = (f64::from(self.preview.width()), f64::from(self.preview.height()));
        if corners.iter().any(|corner| (corner.x / width - 0.5).abs().max((corner.y / height - 0.5).abs()) > 1.0) {
            return Err(Doubt::NoEdges);
        }
        if !self.has_paper_along(&edges) {
            return Err(Doubt::NoEdges);
        }
        if self.has_writing_outside(&corners) {
            return Err(Doubt::WritingOutside);
        }
        // The top is the edge that runs most nearly to the right.
        let rightness = |i: usize| (corners[(i + 1) % 4].x - corners[i].x) / corners[i].distance(corners[(i + 1) % 4]);
        let top = (0..4).max_by(|&a, &b| rightness(a).total_cmp(&rightness(b))).unwrap_or(0);
        corners.rotate_left(top);
        Ok(corners)
    }

    fn middle(&self, cell: usize) -> Point {
        let width = self.print.width;
        Point { x: ((cell % width) as f64 + 0.5) * self.side, y: ((cell / width) as f64 + 0.5) * self.side }
    }

    fn is_paper(&self, region: &Region) -> bool {
        let cells = || region.cells.iter().copied();
        // A table has cracks and cables that look like print, but it has no text.
        let may_be_table = 4 * region.contact > self.print.rim().count();
        let is_written = |&cell: &usize| self.print[cell] && (!may_be_table || self.scene.is_text[cell]);
        cells().filter(is_written).count() >= WRITING
            && more_than(50, cells(), |cell| self.scene.shades[cell] > percent(self.white, SHADED))
    }

    /// Whether the cells just inside each edge are bright, which those of a patterned cloth are not.
    fn has_paper_along(&self, edges: &[Edge; 4]) -> bool {
        let inset =
            |cell: usize| edges.iter().map(|edge| -edge.distance_out(self.middle(cell))).fold(f64::MAX, f64::min);
        let margin = (0..self.print.len()).filter(|&cell| (self.side..3.0 * self.side).contains(&inset(cell)));
        more_than(PAPER_MARGIN, margin, |cell| self.scene.shades[cell] > percent(self.white, SHADED))
    }

    /// Whether there is ground between the middles of the two largest `pieces` that is darker than both.
    fn is_split(&self, pieces: &[Region]) -> bool {
        let [first, second, ..] = pieces else { return false };
        let shades = &self.scene.shades;
        let [(a, a_shade), (b, b_shade)] = [first, second].map(|piece| {
            let mean = |part: fn(Point) -> f64| {
                piece.cells.iter().map(|&cell| part(self.middle(cell))).sum::<f64>() / piece.cells.len() as f64
            };
            (Point { x: mean(|point| point.x), y: mean(|point| point.y) }, shades.median(piece.cells.iter().copied()))
        });
        let steps = (a.distance(b) / self.side).ceil();
        let at = |from: f64, to: f64, step: u32| ((from + (to - from) * f64::from(step) / steps) / self.side) as usize;
        let mut between = (0..steps as u32).map(|step| at(a.y, b.y, step) * shades.width + at(a.x, b.x, step));
        3 * second.cells.len() > first.cells.len()
            && between.any(|cell| shades[cell] < percent(a_shade.min(b_shade), AS_BRIGHT))
    }

    /// Whether outside the edges there is text, print on a margin, or print on a part of the sheet that is too dark to
    /// pass for paper: a header, or a hard shadow.
    fn has_writing_outside(&self, corners: &[Point; 4]) -> bool {
        let scene = self.scene;
        let edges = [0, 1, 2, 3].map(|i| Edge { from: corners[i], to: corners[(i + 1) % 4] });
        // The sheet goes on beyond an edge if both its neighbours do.
        let goes_on = [0, 1, 2, 3].map(|i| {
            edges[(i + 3) % 4].step_past(self.preview, 1.0) * edges[(i + 1) % 4].step_past(self.preview, 0.0) > 0.0
        });
        let is_light = scene.brightest.zip(&scene.blankest, |light, dark| light.saturating_sub(dark) > self.white / 4);
        let light_around = is_light.map(u8::from).sums(2);
        let (mut likely, mut sure) = (0, 0);
        for cell in (0..self.print.len()).filter(|&cell| scene.is_print[cell] || is_light[cell]) {
            let out = edges.map(|edge| edge.distance_out(self.middle(cell)));
            let beyond = |i: usize| out[i] > 2.0 * self.side;
            let is_in_line = |i: usize| beyond(i) && out[(i + 1) % 4].max(out[(i + 3) % 4]) < 0.0;
            let is_in_header =
                |i: usize| is_in_line(i) && out[i] < HEADER * corners[(i + 1) % 4].distance(corners[(i + 2) % 4]);
            if (0..4).any(beyond) {
                let is_on_margin = scene.is_print[cell] && scene.shades[cell] > percent(self.white, AS_BRIGHT);
                let is_title = is_light[cell] && usize::from(light_around[cell]) > WRITING && (0..4).any(is_in_header);
                likely += usize::from(is_on_margin || is_title || scene.is_plain_text(cell));
                sure += usize::from(is_on_margin && self.print[cell] || (0..4).any(|i| goes_on[i] && is_in_line(i)));
            }
        }
        likely >= WRITING || sure >= FIGURE
    }
}

/// The corner before each edge.
fn corners_of(edges: &[Edge; 4]) -> Option<[Point; 4]> {
    let corner = |i: usize| edges[(i + 3) % 4].corner(&edges[i]);
    let corners = [corner(0)?, corner(1)?, corner(2)?, corner(3)?];
    (0..4).all(|i| corners[i].turn(corners[(i + 1) % 4], corners[(i + 2) % 4]) > 1.0).then_some(corners)
}

/// Wraps a convex shape in four edges. Time and again, the edge goes whose neighbours meet closest beyond it.
fn four_edges(hull: &[Point]) -> Option<[Edge; 4]> {
    let mut edges: Vec<Edge> =
        hull.iter().zip(hull.iter().cycle().skip(1)).map(|(&from, &to)| Edge { from, to }).collect();
    while edges.len() > 4 {
        let count = edges.len();
        let removal = |i: usize| {
            let corner = edges[(i + count - 1) % count].corner(&edges[(i + 1) % count])?;
            Some((edges[i].from.turn(corner, edges[i].to), i, corner))
        };
        let (_, i, corner) = (0..count).filter_map(removal).min_by(|a, b| a.0.total_cmp(&b.0))?;
        (edges[(i + count - 1) % count].to, edges[(i + 1) % count].from) = (corner, corner);
        edges.remove(i);
    }
    edges.try_into().ok()
}
