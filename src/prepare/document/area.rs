//! What becomes of one dark region that is too wide to be a stroke.
//!
//! One with a soft outline is a shadow or a stain, and so just paper, unless it has the detail of a photograph. One
//! with a sharp outline was put there, and must show. So was a black one with paper close by.

use crate::prepare::cells::Cells;
use crate::prepare::histogram::Histogram;
use crate::prepare::percent::{more_than, percent};
use crate::prepare::regions::Region;
use crate::prepare::scene::Scene;

/// An outline is sharp if more than this percentage of it is a step.
const SHARP: u8 = 70;
/// An area has less than this percentage of the brightness around it. A fainter tint is paper.
const TINT: u8 = 85;
/// Blur lightens a marker, up to this percentage of the paper's brightness.
const BLURRED_BLACK: u8 = 42;
/// The least side of a photograph, and the least width of a tint that is drawn in lines, in millimetres.
const LARGE: usize = 12;
/// The largest side of an answer bubble that its letter may nearly fill, in millimetres.
const BUBBLE: usize = 6;
/// An area is as dark as ink if it has less than this percentage of the paper's brightness.
const INKY: u8 = 70;
/// White print can be read on an area with less than this percentage of it.
const BEARS_WHITE: u8 = 78;
/// One light figure has at least so many cells.
const LIGHT_FIGURE: usize = 3;
/// An area is a part of a letter or a code if it runs on into strokes along more than this percentage of its outline.
const RUNS_ON: u8 = 10;
/// An area is printed on if more than this percentage of its cells hold strokes.
const PRINTED_ON: u8 = 2;
/// Those strokes are darker than their ground by this percentage of the paper's brightness, beyond the grain.
const LEGIBLE: u8 = 12;
/// A drawing has more than this percentage of its cells in one or two tones, and a photograph has not.
const TWO_TONES: u8 = 70;
/// Whiskers and twigs look like print, in up to this percentage of a photograph's cells.
const STRAY_PRINT: u8 = 8;
/// More than this percentage of a photograph is dark.
const SHADOWS: u8 = 10;
/// A photograph without an outline has detail in more than this percentage of its cells.
const BUSY: u8 = 10;
/// It has text in no more than this percentage of them.
const STRAY_TEXT: u8 = 1;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Fill {
    /// White, as for a sharp shadow across the page.
    Paper,
    /// Black, but for light print.
    Solid,
    /// Dithered, with no strokes.
    Photograph,
    /// Dithered, between its strokes.
    Dots,
    /// The same, with a white border around them.
    DotsAroundPrint,
    /// Level lines, which take far less time to send than dots.
    Lines,
    /// The same, well clear of the print.
    LinesAroundPrint,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Area {
    pub(super) fill: Fill,
    /// Its shade and its chroma, and the shade of the paper that it lies on.
    pub(super) tone: u8,
    pub(super) chroma: u8,
    pub(super) white: u8,
}

impl Area {
    pub(super) const PAPER: Self = Self { fill: Fill::Paper, tone: u8::MAX, chroma: 0, white: u8::MAX };

    /// The shade at which its edge is cut.
    pub(super) fn middle(&self) -> u8 {
        self.tone.midpoint(self.white)
    }
}

/// Whether the whole picture is a photograph.
pub(super) fn is_all_photograph(scene: &Scene) -> bool {
    let cells = 0..scene.shades.len();
    // With no writing to lose, soft shapes are enough. A blank sheet has slopes, but no hills.
    let has_shapes = || more_than(BUSY, scene.hills(LARGE).values, |is_hill| is_hill);
    let is_unwritten =
        !scene.is_text.values.contains(&true) && !more_than(STRAY_TEXT, cells.clone(), |cell| scene.is_print[cell]);
    has_detail(scene, cells.clone()) || is_unwritten && has_shapes() && has_many_tones(scene, cells)
}

/// Whether these cells are a photograph by their content alone.
fn has_detail(scene: &Scene, cells: impl Iterator<Item = usize> + Clone) -> bool {
    let count = |test: &Cells<bool>| cells.clone().filter(|&cell| test[cell]).count();
    more_than(BUSY, cells.clone(), |cell| scene.is_busy[cell])
        && !more_than(STRAY_TEXT, cells.clone(), |cell| scene.is_text[cell])
        && count(&scene.is_busy) > 4 * count(&scene.is_print)
        && has_many_tones(scene, cells)
}

fn has_many_tones(scene: &Scene, cells: impl Iterator<Item = usize> + Clone) -> bool {
    let shades = cells.map(|cell| scene.shades[cell]);
    let tones = Histogram::of(shades.clone());
    let (dark, light) = (tones.quantile(10), tones.quantile(90));
    let tolerance = ((light - dark) / 8).max(scene.grain / 2 + 2);
    !more_than(TWO_TONES, shades, |shade| shade.abs_diff(dark).min(shade.abs_diff(light)) <= tolerance)
}

/// A region that may be an area.
pub(super) struct Candidate<'a> {
    pub(super) scene: &'a Scene,
    pub(super) region: &'a Region,
    /// The area that it lies within.
    pub(super) parent: Area,
    /// The darkest ink in the picture.
    pub(super) ink: u8,
}

impl Candidate<'_> {
    /// Gives the area and the cells of its light print, or nothing if it is just a part of its parent.
    ///
    /// `is_settled` tells the cells of the table and of solid areas, against which an outline means nothing.
    pub(super) fn judge(&self, is_settled: impl Fn(usize) -> bool) -> Option<(Area, Vec<usize>)> {
        let Self { scene, region, parent, .. } = *self;
        let is_sharp = more_than(SHARP, &region.outline, |crossing| {
            let is_cliff = scene.shades[crossing.inside] < scene.shades[crossing.beyond] / 3;
            !is_settled(crossing.outside)
                && (scene.is_step[crossing.inside] || scene.is_step[crossing.outside] || is_cliff)
        });
        let least_side = region.extent.0.min(region.extent.1);
        if let Some(marker) = self.blurred_marker().filter(|marker| !is_sharp || !self.is_black(marker, 50)) {
            return Some((marker, Vec::new()));
        }
        if !is_sharp {
            // A stain may be blotchy too, but it is pale.
            let is_photograph = parent.fill == Fill::Paper
                && least_side >= LARGE
                && self.has_shades_under(self.around() / 3)
                && has_detail(scene, self.cells());
            return is_photograph.then(|| (self.photograph(), Vec::new()));
        }

        let area = self.measure(Fill::Solid);
        let is_black = |percentage| self.is_black(&area, percentage);
        if parent.fill == Fill::Photograph {
            // A marker hides a face as it hides a name.
            return (is_black(90) && area.tone < self.around() / 2).then(|| (area, Vec::new()));
        }
        if area.tone > percent(parent.tone.min(self.around()), TINT).saturating_sub(scene.grain / 2) {
            return None;
        }
        if least_side >= LARGE && !is_black(90) && self.looks_like_photograph(&area) {
            return Some((self.photograph(), Vec::new()));
        }
        let is_inky = area.tone < percent(area.white, INKY);
        let light_print = if area.tone < percent(area.white, BEARS_WHITE) { self.light_print() } else { Vec::new() };
        let is_ink = !light_print.is_empty() || is_inky && self.runs_on(&area) || self.is_darkest_ink(&area);
        let fill = if is_black(50) { Fill::Solid } else { self.fill_of_tint(&area, is_ink) };
        Some((Area { fill, ..area }, light_print))
    }

    /// The cells of its light print. The paper between it and a line of dark print is bright and narrow too.
    fn light_print(&self) -> Vec<usize> {
        let scene = self.scene;
        let ground = scene.grounds.median(self.cells());
        let dark = ground.saturating_sub(scene.lift(ground, self.paper()) / 2);
        let mut cells = scene.light_print(self.region, self.paper(), LIGHT_FIGURE);
        cells.retain(|&cell| scene.shades.around(cell, 1).all(|near| scene.darkest_grey[near] >= dark));
        cells
    }

    /// A marker that has bled, or is out of focus, may have no sharp outline. But it has paper close by all round.
    fn blurred_marker(&self) -> Option<Area> {
        let Self { scene, region, parent, .. } = *self;
        if region.contact > 0 || parent.fill == Fill::Photograph {
            return None;
        }
        let papers = region.outline.iter().map(|crossing| scene.paper_nearby[crossing.outside]);
        let white = Histogram::of(papers).quantile((100 - SHARP).into());
        let is_dark = |cell: usize| {
            scene.grounds[cell] <= if scene.is_even[cell] { white / 3 } else { percent(white, BLURRED_BLACK) }
        };
        if !more_than(SHARP, self.cells(), is_dark) {
            return None;
        }
        let area = Area { white, ..self.measure(Fill::Solid) };
        // A spot just within a shadow has paper close by too, but only on one side.
        let stands_out = more_than(SHARP, self.beyond(), |cell| area.tone < percent(scene.shades[cell], TINT));
        (stands_out && area.chroma <= white / 3).then_some(area)
    }

    /// A photograph has many tones and some dark ones, which a stain on a page of writing has not.
    fn looks_like_photograph(&self, area: &Area) -> bool {
        let scene = self.scene;
        !more_than(STRAY_PRINT, self.cells(), |cell| scene.is_print[cell])
            && self.has_shades_under(percent(area.white, INKY))
            && has_many_tones(scene, self.cells())
    }

    fn has_shades_under(&self, level: u8) -> bool {
        more_than(SHADOWS, self.cells(), |cell| self.scene.shades[cell] < level)
    }

    /// `is_ink` says that it looks like a heavy stroke, or the ground of light print.
    fn fill_of_tint(&self, area: &Area, is_ink: bool) -> Fill {
        let Self { scene, region, .. } = *self;
        let legible = percent(area.white, LEGIBLE).saturating_add(scene.grain);
        let is_inner = |cell: usize| scene.lightest_shade[cell] < area.middle();
        let is_lettered = |cell: usize| scene.is_print[cell] && is_inner(cell);
        // A coloured area's own corners are darkened like strokes, so along its edge only brightness counts.
        let is_marked = |cell: usize| scene.lowest_ground[cell].saturating_sub(scene.darkest_grey[cell]) > legible;
        let is_printed_on = more_than(PRINTED_ON, self.cells(), |cell| is_lettered(cell) || is_marked(cell));
        // Black would swallow even one dark figure.
        let ground = scene.grounds.median(self.cells());
        let is_figure = |cell: usize| is_lettered(cell) && scene.darkest_grey[cell] < ground.saturating_sub(legible);
        let (width, height) = region.extent;
        // Lines would find no room beside the letter of a large bubble.
        let is_cramped = is_printed_on && width <= 2 * LARGE && 2 * height > width;
        // Nor would they in a band that winds across the page, such as a river on a map.
        let is_winding = 4 * region.cells.len() < width * height;
        if region.contact > 0 && self.cells().any(|cell| scene.is_text[cell] && is_inner(cell)) {
            Fill::Paper
        } else if is_ink && !is_printed_on && !self.cells().any(is_figure) {
            Fill::Solid
        } else if width > LARGE && !is_cramped && !is_winding {
            if is_printed_on { Fill::LinesAroundPrint } else { Fill::Lines }
        } else if !is_printed_on || width.max(height) <= BUBBLE && self.is_neutral(area) {
            Fill::Dots
        } else {
            Fill::DotsAroundPrint
        }
    }

    fn cells(&self) -> impl Iterator<Item = usize> + Clone {
        self.region.cells.iter().copied()
    }

    fn beyond(&self) -> impl Iterator<Item = usize> {
        self.region.outline.iter().map(|crossing| crossing.beyond)
    }

    /// The shade next to it.
    fn around(&self) -> u8 {
        self.scene.lightest_shade.median(self.region.outline.iter().map(|crossing| crossing.outside))
    }

    /// The shade that is white to it. Within a dithered area that is the same as for the whole.
    fn white(&self) -> u8 {
        let is_dithered = matches!(self.parent.fill, Fill::Photograph | Fill::Dots | Fill::DotsAroundPrint);
        if is_dithered { self.parent.white } else { self.around() }
    }

    /// The brightness of that paper, whatever its colour.
    fn paper(&self) -> u8 {
        self.scene.grounds.median(self.beyond()).max(self.white())
    }

    fn measure(&self, fill: Fill) -> Area {
        // The cells on its outline are lighter than it is, and in a small area they are most.
        let tone = Histogram::of(self.cells().map(|cell| self.scene.shades[cell])).quantile(33);
        Area { fill, tone, chroma: self.scene.chromas.median(self.cells()), white: self.white() }
    }

    fn photograph(&self) -> Area {
        let area = self.measure(Fill::Photograph);
        // One that fills the picture has no paper to measure white by.
        if self.region.contact > self.region.outline.len() { Area { white: u8::MAX, ..area } } else { area }
    }

    /// Whether it has no more colour than a highlight keeps under a marker.
    fn is_neutral(&self, area: &Area) -> bool {
        area.chroma <= self.paper() / 3
    }

    /// Whether it is neutral, and more than this `percentage` of it has at most a third of the paper's brightness.
    fn is_black(&self, area: &Area, percentage: u8) -> bool {
        let (scene, third) = (self.scene, self.paper() / 3);
        let is_dark = |cell: usize| scene.grounds[cell] <= third;
        more_than(33, self.cells(), is_dark)
            && more_than(percentage, self.cells(), |cell| is_dark(cell) || scene.is_step[cell])
            && self.is_neutral(area)
    }

    /// Whether strokes of its own tone leave it, as from the heavy parts of a letter.
    fn runs_on(&self, area: &Area) -> bool {
        let tolerance = area.white.saturating_sub(area.tone) / 3;
        more_than(RUNS_ON, self.beyond(), |cell| {
            self.scene.darkest[cell].abs_diff(area.tone) < tolerance && self.scene.lowest_ground[cell] > area.middle()
        })
    }

    /// Whether nothing in the picture is much darker, as in a logo or a code of one colour.
    fn is_darkest_ink(&self, area: &Area) -> bool {
        area.tone.saturating_sub(self.ink) < area.white.saturating_sub(area.tone) / 6
    }
}
