//! Images that show print: scans, screenshots, logos and signatures. Dithering would make them illegible.

use hayro_interpret::BlendMode;

use super::canvas::Patch;
use super::colour::{BLACK, Colour, WHITE};
use crate::page::grey::unpack_row;
use crate::page::{Error, GreyPage, Picture};
use crate::prepare::binarize::Method;
use crate::prepare::{Binarize, Contrast};

/// Tones from here up may be paper.
const PAPER: u8 = 200;
/// Tones below this are ink.
const INK: u8 = 150;
/// Print has ink in at least one pixel of this many.
const PIXELS_PER_INK: usize = 1000;

/// What is known of an image besides its pixels.
#[derive(Clone, Copy)]
pub(super) struct Setting {
    /// Visible text shares the page with it.
    pub(super) is_among_text: bool,
    /// It takes at least half the page.
    pub(super) is_large: bool,
}

/// Makes an image black and white by the `document` method, if it seems to show print.
pub(super) fn sharpen(patch: &mut Patch, setting: Setting, contrast: Contrast) -> Result<(), Error> {
    let greys: Vec<u8> = patch.colours.iter().map(|colour| colour.over(WHITE, BlendMode::Normal)).collect();
    let is_on_paper = 2 * greys.iter().filter(|&&grey| grey >= PAPER).count() >= greys.len();
    let has_ink = greys.iter().filter(|&&grey| grey < INK).count() * PIXELS_PER_INK >= greys.len();
    // Among text, a faint image is a watermark and a dark one a background. By themselves, both are scans.
    let shows_print = if setting.is_large && !setting.is_among_text { true } else { is_on_paper && has_ink };
    if !shows_print {
        return Ok(());
    }

    let (width, height) = (patch.window.width(), patch.window.height());
    let greys = GreyPage::new(width as u32, height as u32, greys)?;
    let page = Method { binarize: Binarize::Document, contrast }.at_own_size(Picture::Grey(greys));
    let mut tones = Vec::new();
    for (row, colours) in page.rows().zip(patch.colours.chunks_exact_mut(width)) {
        tones.clear();
        unpack_row(row, width, &mut tones);
        for (colour, &tone) in colours.iter_mut().zip(&tones) {
            let is_ink = tone == BLACK && colour.alpha > 0;
            *colour = if is_ink { Colour::opaque(BLACK) } else { Colour { tone: WHITE, ..*colour } };
        }
    }
    Ok(())
}
