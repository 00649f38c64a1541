//! Flat tints and gradients.

use crate::prepare::Contrast;
use crate::render::colour::Colour;

pub(super) const BLACK: u8 = 0;
pub(super) const WHITE: u8 = 255;

/// The order in which the pixels of a tile turn black. Every other row of tiles is shifted by half a tile.
///
/// A fax pays for each run, so the dots are dashes, and grow in length before they take another row.
const SCREEN: [[u8; 12]; 4] = [
    [31, 29, 27, 4, 2, 0, 1, 3, 5, 26, 28, 30],
    [25, 24, 33, 10, 8, 6, 7, 9, 11, 32, 34, 35],
    [41, 39, 37, 16, 14, 12, 13, 15, 17, 36, 38, 40],
    [47, 45, 43, 22, 20, 18, 19, 21, 23, 42, 44, 46],
];

/// What each tone is to look like. The palest are white and the darkest black, since their few stray dots would only
/// be noise, and slow to send.
pub(super) struct Curve([u8; 256]);

impl Curve {
    pub(super) fn new(contrast: Contrast) -> Self {
        /// A straight line would leave the tones next to black and white with a dot here and there.
        const STEP: usize = 12;

        let (black, white) = ends(contrast);
        Self(std::array::from_fn(|tone| match tone {
            _ if tone <= black => BLACK,
            _ if tone >= white => WHITE,
            _ => (STEP + (tone - black) * (255 - 2 * STEP) / (white - black)) as u8,
        }))
    }

    #[inline]
    pub(super) fn at(&self, tone: u8) -> u8 {
        self.0[usize::from(tone)]
    }

    #[inline]
    pub(super) fn apply(&self, tones: &mut [u8]) {
        let (stretches, rest) = tones.as_chunks_mut::<16>();
        // Most of a page is white, and stays so. Most of the rest is flat.
        for stretch in stretches.iter_mut().filter(|stretch| **stretch != [WHITE; 16]) {
            let is_flat = *stretch == [stretch[0]; 16];
            *stretch = if is_flat { [self.at(stretch[0]); 16] } else { stretch.map(|tone| self.at(tone)) };
        }
        rest.iter_mut().for_each(|tone| *tone = self.at(*tone));
    }
}

/// The lightest tone that prints black, and the darkest that prints white.
fn ends(contrast: Contrast) -> (usize, usize) {
    match contrast {
        Contrast::Lighter => (20, 208),
        Contrast::Darker => (64, 248),
        Contrast::Normal => (40, 236),
    }
}

/// Black or white, if an area of this colour prints as one of those.
pub(in crate::render) fn prints_as(colour: Colour) -> Option<Colour> {
    let ((black, white), tone) = (ends(Contrast::Normal), usize::from(colour.tone()));
    (tone <= black).then_some(Colour::BLACK).or((tone >= white).then_some(Colour::WHITE))
}

/// Makes the tones of a row black and white. It starts at `left`.
pub(super) fn screen(tones: &mut [u8], left: usize, y: usize) {
    /// Whole tiles, and whole vectors too.
    const STRETCH: usize = 48;

    let (rows, columns) = (SCREEN.len(), SCREEN[0].len());
    let (levels, shift) = (rows * columns, left + y / rows % 2 * columns / 2);
    let row = SCREEN[y % rows].map(|rank| (255 - (2 * usize::from(rank) + 1) * 255 / (2 * levels)) as u8);
    let thresholds: [u8; STRETCH] = std::array::from_fn(|x| row[(x + shift) % columns]);
    for stretch in tones.chunks_mut(STRETCH) {
        for (tone, &threshold) in stretch.iter_mut().zip(&thresholds) {
            *tone = if *tone < threshold { BLACK } else { WHITE };
        }
    }
}

/// Black or white, in Bayer's pattern, whose dots do not touch.
pub(super) fn fine_dot(tone: u8, x: usize, y: usize) -> u8 {
    const RANKS: [[u8; 4]; 4] = [[0, 8, 2, 10], [12, 4, 14, 6], [3, 11, 1, 9], [15, 7, 13, 5]];
    // The first dot and the last gap are always there, so that a faint tint still differs from none.
    if (WHITE - tone).clamp(16, 240) > 16 * RANKS[y % 4][x % 4] + 8 { BLACK } else { WHITE }
}
