//! Telling print, which must come out solid, from what may be shown in dots. Lengths are in points.
//!
//! Lines need no role. They are found in the end, by their looks.

use super::mixing::Role;
use crate::render::colour::Colour;

/// Larger text is thick enough to be read in dots.
const LARGEST_PRINT: f64 = 48.0;
/// Larger text in a pale tone is a watermark, which would blot out the page if it were black.
const LARGEST_PALE_PRINT: f64 = 32.0;
/// A colour of this brightness or more is pale: people write on it.
const PALE: u8 = 170;
/// The bars of a code, and the strokes of scanned print, are no thicker than this.
const THICKEST_BAR: f64 = 6.0;
/// Pale boxes that are thicker than this are fields to write in.
const THICKEST_PALE_BAR: f64 = 4.5;

fn is_pale(colour: Option<Colour>) -> bool {
    colour.is_some_and(|colour| (PALE..u8::MAX).contains(&colour.tone()))
}

/// `colour` is `None` for a pattern.
pub(super) fn of_text(size: f64, colour: Option<Colour>) -> Role {
    let largest = if is_pale(colour) { LARGEST_PALE_PRINT } else { LARGEST_PRINT };
    if size <= largest { Role::Print } else { Role::LargeText }
}

/// Whether a shape may be a bar, a module of a code or a piece of print. A bar is as thick as twice its area over its
/// perimeter, and a square counts as half as thick as it is.
pub(super) fn is_slender(perimeter: f64, area: f64, colour: Option<Colour>) -> bool {
    2.0 * area <= perimeter * if is_pale(colour) { THICKEST_PALE_BAR } else { THICKEST_BAR }
}

/// Whether all the ink of an image may be print, or a matrix code of any size.
pub(super) fn is_print(perimeter: f64, area: f64, colour: Colour) -> bool {
    /// The square of the perimeter over the area. The smallest QR code has about 900.
    const LEAST_INTRICACY: f64 = 600.0;

    is_slender(perimeter, area, Some(colour)) || perimeter * perimeter >= LEAST_INTRICACY * area
}
