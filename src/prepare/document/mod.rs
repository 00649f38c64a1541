//! Telling ink from paper.
//!
//! The method starts from all that is darker than the paper around it, and takes away only what is shown to be dirt.
//!
//! 1. [`darken_strokes`] makes coloured strokes darker, so that the other steps can work on greys.
//! 2. [`Overview`] and [`Scene`] describe the page in cells of a millimetre.
//! 3. [`plan`] deals with what is wider than a stroke: the [`surroundings`] of a sheet, and each [`area`] on it.
//! 4. [`strokes`] cuts out all that is darker than the ground beside it, and joins that into [`marks`].
//! 5. [`writing`] drops the marks that are dirt, and [`fill`] draws the areas and the shading in [`rings`].
//!
//! The constants were tuned on the DIBCO scans, phone photos and drawn pages that `docs/pictures.md` names.

mod area;
mod fill;
mod forest;
mod marks;
mod plan;
mod rings;
mod strokes;
mod surroundings;
mod writing;

use std::borrow::Cow;

use super::scene::{Optics, Overview, Scene, darken_strokes};
use crate::page::{Finding, FindingKind, GreyPage};
use fill::Filler;
use plan::Plan;

/// How much of a page becomes black.
pub(super) struct Boldness {
    /// The percentage of its depth at which a stroke is cut: the less, the bolder it is.
    pub(super) cut: u8,
    /// The percentage of the usual strength that a faint line must have.
    pub(super) strictness: u32,
    /// What each grey of a photograph becomes.
    pub(super) tones: [u8; 256],
}

/// Gives the page's packed rows. `magnified` is how many pixels each of the picture's own has become.
pub(super) fn binarize(page: &GreyPage, magnified: f64, boldness: &Boldness, findings: &mut Vec<Finding>) -> Vec<u8> {
    let (optics, chromas) = (Optics::new(page, magnified), page.chromas.as_deref());
    let mut greys = Cow::from(page.pixels());
    let mut plain = Overview::of(&greys, optics);
    let is_negative = plain.is_light_on_dark();
    if is_negative {
        invert(greys.to_mut());
        plain = Overview::of(&greys, optics);
    }

    let coloured = chromas.map(|chromas| darken_strokes(&greys, chromas, optics));
    let inks = coloured.as_ref().map_or(&greys[..], |coloured| &coloured.greys);
    let scene = Scene::new(plain, coloured.as_ref(), optics);
    let mut plan = Plan::of(&scene, is_negative);
    if 3 * plan.table_cells > scene.shades.len() {
        findings.push(Finding::new(FindingKind::SheetSmall, "the sheet fills under two thirds of the photo"));
    }

    let (mut bits, marks) = strokes::find(inks, optics, scene.grain, &plan.floors, boldness.cut);
    let verdict = writing::judge(&marks, optics, scene.grain, boldness.strictness);
    marks.retain(&verdict.is_kept, &mut bits);
    if verdict.has_doubt {
        let text = "faint marks that look like writing were taken for dirt, and left out";
        findings.push(Finding::new(FindingKind::FaintMarksDropped, text));
    }

    for ring in &verdict.rings {
        if let Some(shading) = ring.shading(&greys, &bits, &scene, optics) {
            plan.add_shading(ring.cells(optics), shading);
        }
    }

    let tones = &boldness.tones;
    Filler { greys: &greys, chromas, optics, scene: &scene, plan: &plan, is_negative, tones }.fill(&mut bits);
    if is_negative {
        invert(&mut bits);
    }
    bits
}

fn invert(bytes: &mut [u8]) {
    bytes.iter_mut().for_each(|byte| *byte = !*byte);
}
