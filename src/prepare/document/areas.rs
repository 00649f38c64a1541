//! What becomes of dark patches that are too wide to be strokes.
//!
//! One with a soft outline is a shadow or a stain, and so just paper. One with a sharp outline is a photograph, the
//! surroundings of the sheet, a solid area or a tint.

use std::cell::LazyCell;

use super::lighting::Lighting;
use super::patch::{Patch, Scene};
use super::photograph::Photograph;
use super::plane::Plane;
use super::regions::{Bounds, Region, regions};
use super::survey::{Survey, percent};

/// Percentages of the paper's grey. A patch under the first is tinted. Under the second it is a heading's stroke, if
/// it is narrow. Under the third it is solid.
const TINTED: u8 = 88;
const BOLD: u8 = 75;
const DARK: u8 = 52;
/// The percentage of an outline that must be sharp.
const SHARP: usize = 80;
/// The same for the stroke of a grey heading, which a stain is more like.
const VERY_SHARP: usize = 90;
/// How many cells are left alone around print on the surroundings or on a solid area.
const CLEARING: usize = 3;

/// What to do in each cell.
pub(super) struct Areas {
    /// Pixels that are darker than this are black, but for light print.
    pub(super) solid_below: Plane,
    /// Strokes whose ground is darker than this do not count.
    pub(super) ignored_below: Plane,
    /// Where this is not 0, a step in the ground that is higher gets a line.
    pub(super) outlined: Plane,
    pub(super) photographs: Vec<Photograph>,
}

impl Areas {
    /// A page that `is_negative` has no surroundings: what is dark there was white.
    pub(super) fn find(survey: &Survey, is_negative: bool) -> Self {
        let Lighting { white, full_light, is_cut_off } = Lighting::of(survey);
        let scene = Scene { survey, white: &white, dark_print: survey.dark_print(), light_print: survey.light_print() };
        let mut plan = Plan::new(&survey.brightest);

        let is_tinted = scene.darker_than(TINTED, &white);
        let tints = scene.patches(&is_tinted).filter(|patch| !patch.lies_around());
        let (framed, tints): (Vec<_>, Vec<_>) = tints.partition(Photograph::is);
        let is_dim = scene.darker_than(TINTED, &full_light);
        let unframed = scene.patches(&is_dim).filter(|patch| patch.lies_around() && Photograph::is(patch));
        let photographs = unframed.chain(framed).filter_map(|patch| plan.add_photograph(&patch)).collect();

        let is_drawing = LazyCell::new(|| is_drawn_on_dark(&scene, &is_cut_off));
        for patch in scene.patches(&is_cut_off).filter(Patch::lies_around) {
            plan.add_surroundings(&patch, is_negative || *is_drawing);
        }
        for patch in &tints {
            plan.add_tint(patch);
        }
        for patch in scene.patches(&scene.darker_than(DARK, &white)).filter(|patch| !patch.lies_around()) {
            plan.add_dark(&patch);
        }

        // An area's edge lies in the cells beside those that it fills.
        let solid_below = plan.solid.dilated(2);
        let mut ignored_below = plan.erased.dilated(1);
        for (ignored, &solid) in ignored_below.values.iter_mut().zip(&solid_below.values) {
            *ignored = solid.max(*ignored);
        }
        Self { solid_below, ignored_below, outlined: plan.outlined.dilated(1), photographs }
    }
}

/// The patches that have been dealt with so far.
struct Plan {
    solid: Plane,
    outlined: Plane,
    /// 255 in photographs and in the surroundings.
    erased: Plane,
}

impl Plan {
    fn new(grid: &Plane) -> Self {
        let blank = Plane { width: grid.width, values: vec![0; grid.values.len()] };
        Self { solid: blank.clone(), outlined: blank.clone(), erased: blank }
    }

    fn is_erased(&self, patch: &Patch) -> bool {
        patch.region.cells.iter().all(|&cell| self.erased.values[cell] > 0)
    }

    /// Gives nothing for a part of an earlier one.
    fn add_photograph(&mut self, patch: &Patch) -> Option<Photograph> {
        if self.is_erased(patch) {
            return None;
        }
        patch.region.bounds.fill(&mut self.erased, u8::MAX);
        Some(Photograph::new(patch, &patch.region.bounds.widened(&self.erased, 1)))
    }

    fn add_surroundings(&mut self, patch: &Patch, is_solid: bool) {
        let (print, cells) = (patch.print(), &patch.region.cells);
        if print.is_dark(cells.len()) {
            return;
        }
        if is_solid || print.is_light(cells.len()) {
            return self.fill(patch, cells.iter().copied());
        }
        cells.iter().for_each(|&cell| self.erased.values[cell] = u8::MAX);
        for &cell in &print.dark {
            Bounds::around(&self.erased, cell, CLEARING).fill(&mut self.erased, 0);
        }
        for &cell in &print.light {
            self.solid.values[cell] = patch.white / 2;
        }
    }

    fn add_tint(&mut self, patch: &Patch) {
        if self.is_erased(patch) || patch.is_dense_print() || patch.sharpness(10) < SHARP {
            return;
        }
        let (print, cells) = (patch.print(), &patch.region.cells);
        let tone = patch.tone(50);
        let is_bold = patch.is_narrow() && tone < percent(patch.white, BOLD) && patch.sharpness(20) >= VERY_SHARP;
        if print.is_dark(cells.len()) || !(is_bold || print.is_light(cells.len())) {
            if patch.region.contact == 0
                && cells.len() > 1
                && (!print.is_dark(cells.len()) || patch.has_clear_outline())
            {
                let step = patch.white / 10 + patch.scene.survey.noise / 2;
                cells.iter().for_each(|&cell| self.outlined.values[cell] = step);
            }
            return;
        }
        // The cells on its rim, and those with light print, are brighter than it is.
        let limit = tone.saturating_add(patch.white.saturating_sub(tone) / 4);
        self.fill(patch, cells.iter().copied().filter(|&cell| patch.ground(cell) <= limit));
    }

    fn add_dark(&mut self, patch: &Patch) {
        if self.is_erased(patch) || patch.is_dense_print() || patch.sharpness(20) < SHARP {
            return;
        }
        let (print, cells) = (patch.print(), &patch.region.cells);
        if print.is_dark(cells.len()) {
            return;
        }
        self.fill(patch, cells.iter().copied());
        if print.dark.len() > print.light.len() {
            print.dark.iter().for_each(|&cell| Bounds::around(&self.solid, cell, CLEARING).fill(&mut self.solid, 0));
        }
    }

    /// Makes `cells` solid, up to half way from their grey to the paper's.
    fn fill(&mut self, patch: &Patch, cells: impl Iterator<Item = usize>) {
        let tone = patch.tone(50);
        for cell in cells {
            let cut = patch.ground(cell).min(tone).midpoint(patch.white).max(percent(patch.white, DARK + 6));
            self.solid.values[cell] = self.solid.values[cell].max(cut);
        }
    }
}

/// Whether the bright parts of a picture are a title's letters or an emblem, and not a sheet.
fn is_drawn_on_dark(scene: &Scene, is_dark: &[bool]) -> bool {
    let survey = scene.survey;
    let is_bright: Vec<_> = is_dark.iter().map(|is_dark| !is_dark).collect();
    let is_letter = |patch: &Region| patch.contact == 0 && (12..is_dark.len() / 16).contains(&patch.cells.len());
    if regions(&survey.brightest, &is_bright).filter(is_letter).count() >= 3 {
        return true;
    }
    // A sheet is printed on, or else fills most of the picture.
    let floor = (survey.paper / 8).saturating_add(survey.noise);
    let bright = || scene.dark_print.iter().zip(&is_bright).filter(|&(_, &is_bright)| is_bright);
    let printed = bright().filter(|&(&depth, _)| depth > floor).count();
    2 * bright().count() < is_dark.len() && 200 * printed <= bright().count()
}
