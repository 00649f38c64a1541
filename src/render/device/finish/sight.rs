//! Whether the sender saw something. This is the one rule, for text and for lines.

use crate::render::colour::Colour;

/// What differs less than this from its ground in brightness is not meant to be seen.
const LEAST_CONTRAST: u8 = 14;
/// Where the brightness is the same, red, green or blue must differ by this much.
pub(super) const LEAST_COLOUR_CONTRAST: u8 = 48;
/// A ground this dark has been blacked out. The black ink of CMYK has 32.
const BLACKED_OUT: u8 = 40;
/// On such a ground, what is within a fifth of its brightness does not show.
pub(super) const LEAST_CONTRAST_ON_BLACK: u8 = 52;

/// `prints_black` says that the ground is solid black on the fax, whatever its tone.
#[inline(always)]
pub(super) fn tone_shows(tone: u8, ground: u8, prints_black: bool) -> bool {
    tone.abs_diff(ground) >= if is_black(ground, prints_black) { LEAST_CONTRAST_ON_BLACK } else { LEAST_CONTRAST }
}

#[inline(always)]
pub(super) fn is_black(ground: u8, prints_black: bool) -> bool {
    prints_black || ground <= BLACKED_OUT
}

#[inline]
pub(in crate::render) fn shows(colour: Colour, ground: Colour, prints_black: bool) -> bool {
    if colour == ground {
        return false;
    }
    let parts = colour.on_paper().into_iter().zip(ground.on_paper());
    let has_other_colour = parts.into_iter().any(|(part, below)| part.abs_diff(below) >= LEAST_COLOUR_CONTRAST);
    tone_shows(colour.tone(), ground.tone(), prints_black) || has_other_colour && !is_black(ground.tone(), prints_black)
}
