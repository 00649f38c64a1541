//! Floyd-Steinberg error diffusion.

use crate::page::GreyPage;
use crate::page::grey::pack_row;

/// Errors are counted in sixteenths of a grey level.
const WHITE: i32 = 255 * 16;

/// Gives packed rows in which the share of white pixels follows the greys.
///
/// Pure black and pure white stay as they are, so that print beside a photograph keeps its edges.
pub(super) fn dither(page: &GreyPage) -> Vec<u8> {
    let width = page.width() as usize;
    let mut bits = Vec::with_capacity(width.div_ceil(8) * page.height() as usize);
    // What each pixel got wrong, in the row above and in this one, with a spare place at each end.
    let (mut above, mut errors) = (vec![0; width + 2], vec![0; width + 2]);
    let mut wanted = vec![0; width];
    let mut dots = vec![0; width];
    let mut jitter = Jitter(1);

    for (y, greys) in page.pixels().chunks_exact(width).enumerate() {
        // Rows run in turn to the right and to the left, which keeps dots from lining up in worms.
        let rightwards = y % 2 == 0;
        let (from_left, from_right) = if rightwards { (3, 1) } else { (1, 3) };
        for (((wanted, &grey), left), (middle, right)) in
            wanted.iter_mut().zip(greys).zip(&above).zip(above[1..].iter().zip(&above[2..]))
        {
            *wanted = i32::from(grey) * 16 + ((from_left * left + 5 * middle + from_right * right + 8) >> 4);
        }

        let mut error = 0;
        let place = |((&grey, &wanted), (dot, kept)): ((&u8, &i32), (&mut u8, &mut i32))| {
            let value = wanted + ((7 * error + 8) >> 4);
            let (pure, threshold) = (grey == 0 || grey == 255, WHITE / 2 + jitter.next(grey));
            let white = if pure { grey == 255 } else { value >= threshold };
            error = if pure { 0 } else { value - if white { WHITE } else { 0 } };
            (*dot, *kept) = (if white { 255 } else { 0 }, error);
        };
        let pixels = greys.iter().zip(&wanted).zip(dots.iter_mut().zip(&mut errors[1..]));
        if rightwards {
            pixels.for_each(place)
        } else {
            pixels.rev().for_each(place)
        }

        pack_row(&dots, &mut bits);
        std::mem::swap(&mut above, &mut errors);
    }
    bits
}

/// Shakes the threshold, the same way on every run.
///
/// Otherwise mid-grey becomes a chessboard. That is the slowest pattern to send, and libtiff, on which fax
/// servers are built, gives up on a row in which every pixel is a change.
struct Jitter(u32);

impl Jitter {
    /// A shift from a linear congruential generator. It fades towards black and white, where it would only add grain.
    fn next(&mut self, grey: u8) -> i32 {
        self.0 = self.0.wrapping_mul(1_664_525).wrapping_add(1_013_904_223);
        ((self.0 as i32 >> 24) * i32::from(grey.min(!grey))) >> 4
    }
}
