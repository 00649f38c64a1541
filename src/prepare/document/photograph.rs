//! Photographs within a page: telling them from other dark patches, and dithering them.

use std::ops::Range;

use super::patch::{Patch, Scene};
use super::regions::Bounds;
use super::survey::percent;
use crate::page::GreyPage;
use crate::prepare::dither::dither;

/// The least side of a photograph, in cells.
const LEAST_SIDE: usize = 12;

pub(super) struct Photograph {
    /// Its pixels. They start on a cell, and so on a byte of a packed row.
    columns: Range<usize>,
    rows: Range<usize>,
    /// The least grey of the paper around it.
    white: u8,
}

impl Photograph {
    /// A photograph has many tones, which run into each other, and a sharp outline that it mostly fills.
    pub(super) fn is(patch: &Patch) -> bool {
        let bounds = &patch.region.bounds;
        let filled = 100 * patch.region.cells.len() / bounds.count();
        if bounds.columns.len().min(bounds.rows.len()) < LEAST_SIDE || filled < 45 {
            return false;
        }
        // Print on a plain ground varies only one of the two.
        let survey = patch.scene.survey;
        let [bright, dark] = [&survey.brightest, &survey.darkest].map(|plane| {
            let tones = patch.histogram(|cell| plane.values[cell]);
            tones.quantile(92).unwrap_or(0) - tones.quantile(8).unwrap_or(0)
        });
        let range = 100 * usize::from(bright.min(dark)) / usize::from(patch.white.max(1));
        let (sharpness, shading) = (patch.sharpness(12), patch.shading());

        let is_rich = range >= 40 && shading >= 25 && sharpness >= 62;
        if patch.lies_around() {
            return is_rich && !holds_text(patch.scene, bounds);
        }
        // Stains are soft or ragged, so a neat rectangle needs less proof, unless half of it is a chart's even ground.
        let is_even = patch.tone(75) - patch.tone(25) < percent(patch.white, 6);
        is_rich || (range >= 12 && shading >= 7 && filled + sharpness >= 160 && !is_even)
    }

    pub(super) fn new(patch: &Patch, bounds: &Bounds) -> Self {
        let survey = patch.scene.survey;
        let pixels = |cells: &Range<usize>| cells.start * survey.side..cells.end * survey.side;
        let white = patch.white - survey.noise.min(patch.white / 4);
        Self { columns: pixels(&bounds.columns), rows: pixels(&bounds.rows), white: white.max(1) }
    }

    /// Replaces its part of the packed rows of `page`. One that `is_on_dark` has no paper to measure white by.
    pub(super) fn draw(&self, page: &GreyPage, is_on_dark: bool, tones: &[u8; 256], bits: &mut [u8]) {
        let width = page.width() as usize;
        let columns = self.columns.start..self.columns.end.min(width);
        let rows = self.rows.start..self.rows.end.min(page.height() as usize);
        let white = if is_on_dark { 255 } else { usize::from(self.white) };
        let tones: [u8; 256] = std::array::from_fn(|grey| tones[(grey * 255 / white).min(255)]);

        let greys = rows.clone().flat_map(|y| &page.pixels()[y * width..][columns.clone()]);
        let greys = greys.map(|&grey| tones[usize::from(grey)]).collect();
        let part = GreyPage::new(columns.len() as u32, rows.len() as u32, greys).expect("it lies within the page");
        for (y, dots) in rows.zip(dither(&part).chunks_exact(columns.len().div_ceil(8))) {
            bits[y * width.div_ceil(8) + columns.start / 8..][..dots.len()].copy_from_slice(dots);
        }
    }
}

/// Whether one cell in a hundred has print on even, bright paper: a sheet on a cluttered desk is no photograph.
fn holds_text(scene: &Scene, bounds: &Bounds) -> bool {
    let survey = scene.survey;
    let (lowest, highest) = (survey.brightest.eroded(1), survey.brightest.dilated(1));
    let is_text = |&cell: &usize| {
        let ground = lowest.values[cell];
        let is_paper = ground >= percent(survey.paper, 80) && ground >= percent(highest.values[cell], 90);
        is_paper && scene.dark_print[cell] > ground / 4
    };
    let cells =
        bounds.rows.clone().flat_map(|row| bounds.columns.clone().map(move |column| row * lowest.width + column));
    100 * cells.filter(is_text).count() > bounds.count()
}
