//! Images that show print: scans, screenshots, logos and signatures. Dithering would make them illegible.

use hayro_interpret::BlendMode;

use super::canvas::{COVERING_ALPHA, Patch};
use super::colour::{BLACK, Colour, WHITE};
use crate::page::grey::unpack_row;
use crate::page::{Error, GreyPage, Picture};
use crate::prepare::binarize::Method;
use crate::prepare::{Binarize, Contrast};

/// No paper is darker than this, unless it was photographed in poor light.
const DARKEST_PAPER: u8 = 110;
/// An image that is mostly darker than this is a picture on a dark ground.
const DARKEST_SCAN: u8 = 56;
/// Ink is at least this much darker than its paper.
const INK_CONTRAST: u8 = 60;
/// Print has ink in at least one pixel of this many.
const PIXELS_PER_INK: usize = 1000;
/// A tone that is this far from both black and the paper needs dots to be shown.
const SHADE_CONTRAST: u8 = 40;
/// The strokes of print are narrower than twice this, in pixels.
const STROKE_REACH: usize = 4;
/// Of the pixels that are not paper, print has at most one in this many in a broad shade.
const PIXELS_PER_SHADE: usize = 6;

/// What is known of an image besides its pixels.
#[derive(Clone, Copy)]
pub(super) struct Setting {
    /// Visible text shares the page with it.
    pub(super) is_among_text: bool,
    /// It is opaque, and takes at least half the page.
    pub(super) may_be_scan: bool,
}

/// Makes an image black and white by the `document` method, if it seems to show print.
pub(super) fn sharpen(patch: &mut Patch, setting: Setting, contrast: Contrast) -> Result<(), Error> {
    let greys: Vec<u8> = patch.colours.iter().map(|colour| colour.over(WHITE, BlendMode::Normal)).collect();
    let translucent = patch.colours.iter().filter(|colour| (1..COVERING_ALPHA).contains(&colour.alpha)).count();
    if 2 * translucent > greys.len() || !shows_print(&greys, patch.window.width(), setting) {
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

fn shows_print(greys: &[u8], width: usize, setting: Setting) -> bool {
    let mut counts = [0; 256];
    greys.iter().for_each(|&grey| counts[usize::from(grey)] += 1);
    let darker_than = |tone: u8| counts[..usize::from(tone)].iter().sum::<usize>();
    let paper = (0..=WHITE).rfind(|&tone| 2 * darker_than(tone) <= greys.len()).unwrap_or(BLACK);
    if setting.may_be_scan && !setting.is_among_text {
        return paper >= DARKEST_SCAN;
    }
    // A dark image is a background, and a faint one a watermark.
    if paper < DARKEST_PAPER || darker_than(paper - INK_CONTRAST) * PIXELS_PER_INK < greys.len() {
        return false;
    }
    if setting.may_be_scan {
        return true;
    }

    let is_shade = |at: usize| greys[at] >= SHADE_CONTRAST && greys[at].abs_diff(paper) >= SHADE_CONTRAST;
    let down = STROKE_REACH * width;
    let is_broad_shade =
        |&at: &usize| [at, at - STROKE_REACH, at + STROKE_REACH, at - down, at + down].into_iter().all(is_shade);
    let broad = (down..greys.len().saturating_sub(down)).filter(is_broad_shade).count();
    broad * PIXELS_PER_SHADE <= greys.iter().filter(|grey| grey.abs_diff(paper) >= SHADE_CONTRAST).count()
}
