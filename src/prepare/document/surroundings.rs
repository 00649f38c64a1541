//! The table around a photographed sheet.
//!
//! Paper is whatever can be reached from its text without crossing an edge. A dark header or a bar code at the
//! picture's edge lies outside that too, so it takes more to be a table: it must wrap a sheet that has margins.

use crate::prepare::cells::Cells;
use crate::prepare::hull::{convex_hull, fill_convex};
use crate::prepare::percent::{more_than, percent};
use crate::prepare::regions::{Region, flood, regions};
use crate::prepare::scene::Scene;

/// A table has less than this percentage of the paper's brightness. A lighter one can pass for paper.
const DARKER_THAN_PAPER: u8 = 85;
/// The least area of a sheet, in square millimetres on the fax.
const LEAST_SHEET: usize = 1000;
/// The least area of its margin.
const LEAST_MARGIN: usize = LEAST_SHEET / 2;
/// More than this percentage of the cells along a sheet's edge are blank paper.
const BLANK_MARGIN: u8 = 33;
/// A region that fills more than this percentage of its rectangle is a printed bar.
const BAR: usize = 90;
/// A region with light print in more than this percentage of its cells is a part of the document.
const LETTERED: usize = 3;
/// So many of the 25 cells around such print hold it too, which is not so for a speck of dust.
const LIGHT_WORD: usize = 6;

#[derive(Default)]
pub(super) struct Surroundings {
    /// Each with the cells in which it holds light print.
    pub(super) regions: Vec<(Region, Vec<usize>)>,
    /// The shade of the sheet's paper.
    pub(super) white: u8,
}

impl Surroundings {
    pub(super) fn find(scene: &Scene) -> Self {
        let (shades, is_text) = (&scene.shades, scene.strong(&scene.is_text));
        let mut text: Vec<usize> = (0..shades.len()).filter(|&cell| is_text[cell]).collect();
        let white = shades.median(text.iter().copied());
        let is_dark = |cell: usize| shades[cell] < percent(white, DARKER_THAN_PAPER);
        if !more_than(50, shades.rim(), is_dark) {
            return Self::default();
        }
        // Paper may lie in a shadow, or be the margin around a printed frame, with one word of pencil on it.
        text.extend((0..shades.len()).filter(|&cell| scene.is_plain_text(cell)));
        for margin in regions(&scene.is_even).filter(|even| even.contact == 0 && even.cells.len() >= LEAST_MARGIN) {
            text.extend(margin.cells.into_iter().find(|&cell| scene.is_print[cell] && !is_dark(cell)));
        }
        let Some(is_outside) = outside_sheets(scene, text) else { return Self::default() };

        let rim = shades.rim().count();
        let mut tables = Vec::new();
        for region in regions(&is_outside).filter(|region| region.contact > 0) {
            let (cells, (width, height)) = (region.cells.len(), region.extent);
            let is_bar = 100 * cells > BAR * width * height && 2 * region.contact < rim;
            let light_print = scene.light_print(&region, white, LIGHT_WORD);
            let is_lettered = 100 * light_print.len() > LETTERED * cells;
            if !is_bar && !is_lettered && more_than(50, region.cells.iter().copied(), is_dark) {
                tables.push((region, light_print));
            }
        }
        let contact: usize = tables.iter().map(|(region, _)| region.contact).sum();
        if 2 * contact > rim { Self { regions: tables, white } } else { Self::default() }
    }
}

/// The cells that lie outside the paper under this `text`, unless that paper has no margins.
fn outside_sheets(scene: &Scene, text: Vec<usize>) -> Option<Cells<bool>> {
    let is_paper = flood(&scene.is_even, text);
    // A sheet is convex, so what cuts into its paper is printed on it.
    let mut sheets = is_paper.map(|_| 0);
    for paper in regions(&is_paper).filter(|paper| paper.cells.len() >= LEAST_SHEET) {
        fill_convex(&convex_hull(paper.cells.into_iter(), &is_paper), &mut sheets);
    }
    let inner = sheets.eroded(2);
    let margin = (0..sheets.len()).filter(|&cell| sheets[cell] > inner[cell]);
    let has_margins = more_than(BLANK_MARGIN, margin, |cell| {
        is_paper[cell] && scene.depth(cell) < percent(scene.grounds[cell], 100 - DARKER_THAN_PAPER)
    });
    // The cells on the sheet's edge are not even, but they are the sheet's.
    has_margins
        .then(|| sheets.zip(&is_paper, |sheet, is_paper| sheet | u8::from(is_paper)).dilated(1).map(|sheet| sheet == 0))
}
