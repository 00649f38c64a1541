//! Telling ink from paper.
//!
//! No threshold on single pixels keeps pencil and drops show-through, so this judges whole things:
//!
//! 1. [`survey`] looks at the page in cells of a millimetre, and finds its paper, ink and noise.
//! 2. [`areas`] deals with what is wider than a stroke: solid areas, tints, photographs and surroundings.
//! 3. [`strokes`] cuts out all that is darker than the ground beside it, and [`marks`] joins that into marks.
//! 4. [`verdict`] keeps the marks that are writing.

mod areas;

mod filter;
mod histogram;
mod lighting;
mod marks;
mod patch;
mod photograph;
mod plane;
mod regions;
pub(super) mod rescaled;
mod strokes;
mod survey;
mod verdict;
mod views;

use crate::page::GreyPage;
use areas::Areas;
use strokes::{Found, Knife};
use survey::Survey;
use views::Optics;

/// How much of a page becomes black.
pub(super) struct Weight {
    /// The share of its depth at which a stroke is cut: the less, the bolder it is.
    pub(super) cut: f32,
    /// Multiplies what a faint mark must reach.
    pub(super) strictness: f32,
    /// What each grey of a photograph becomes.
    pub(super) tones: [u8; 256],
}

/// Gives the page's packed rows. `magnified` is how many pixels each of the picture's own has become.
pub(super) fn binarize(page: &GreyPage, magnified: f64, weight: &Weight) -> Vec<u8> {
    let optics = Optics::new(page, magnified);
    let survey = Survey::of(page, optics.scale);
    let is_negative = survey.is_light_on_dark();
    let (mut bits, areas) = if is_negative {
        let negative = negative(page);
        let survey = Survey::of(&negative, optics.scale);
        let areas = Areas::find(&survey, true);
        (find_ink(&negative, &survey, &areas, optics, weight).into_iter().map(|byte| !byte).collect(), areas)
    } else {
        let areas = Areas::find(&survey, false);
        (find_ink(page, &survey, &areas, optics, weight), areas)
    };
    for photograph in &areas.photographs {
        photograph.draw(page, is_negative, &weight.tones, &mut bits);
    }
    bits
}

/// Gives the packed rows of a page of dark print.
fn find_ink(page: &GreyPage, survey: &Survey, areas: &Areas, optics: Optics, weight: &Weight) -> Vec<u8> {
    let &Weight { cut, strictness, .. } = weight;
    let knife = Knife::new(survey, cut + optics.skirt(), strictness);
    let Found { mut strokes, marks, filled } = strokes::find(page, survey, areas, optics, knife);
    let rows = strokes.chunks_exact_mut(page.width().div_ceil(8) as usize);
    marks.retain(rows, |marks| verdict::judge(marks, survey.noise, optics.speck_area(), strictness));
    strokes.iter_mut().zip(filled).for_each(|(byte, filled)| *byte |= filled);
    strokes
}

fn negative(page: &GreyPage) -> GreyPage {
    let greys = page.pixels().iter().map(|grey| !grey).collect();
    GreyPage::new(page.width(), page.height(), greys).expect("the size is the same")
}
