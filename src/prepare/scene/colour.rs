//! Colour as contrast.
//!
//! A stroke that is more vivid than its ground is made darker, so that all later steps can work on greys. A coloured
//! ground keeps its brightness, and so print on it loses none of its contrast.

use super::optics::Optics;
use crate::cpu::Cpu;
use crate::prepare::cells::Cells;
use crate::prepare::filter::{Closing, Ring};

/// Of two colours side by side, the ground is the brighter one once each has lost 1 / `HANDICAP` of its chroma.
const HANDICAP: u8 = 4;
/// The chroma, in levels, that noise and rounding add to a ground.
const CHROMA_NOISE: u8 = 16;

pub(crate) struct Coloured {
    /// The page's greys, with the coloured strokes darkened.
    pub(crate) greys: Vec<u8>,
    /// The chroma that each cell would have without its strokes.
    pub(crate) ground_chromas: Cells,
}

pub(crate) fn darken_strokes(greys: &[u8], chromas: &[u8], optics: Optics) -> Coloured {
    let (size, side) = (optics.size, optics.side());
    let (mut darkened, mut cells) = (Vec::with_capacity(greys.len()), optics.cells());
    let (mut plain, mut dulled) = (Ring::new(size, 3), Ring::new(size, 3));
    let (mut plain_ground, mut dulled_ground) = (Closing::new(size, side), Closing::new(size, side));
    let mut ground_chromas = vec![0; size.width];
    let row = |y: usize| y * size.width..(y + 1) * size.width;
    Cpu::best().run(
        #[inline(always)]
        |_| {
            for fed in 0..size.height + 2 * side {
                plain.feed(greys);
                if let Some((y, out)) = dulled.next_row() {
                    for ((out, &grey), &chroma) in out.iter_mut().zip(&greys[row(y)]).zip(&chromas[row(y)]) {
                        *out = grey.saturating_sub(chroma / HANDICAP);
                    }
                }
                plain_ground.close(&plain);
                dulled_ground.close(&dulled);
                let Some(y) = fed.checked_sub(2 * side) else { continue };

                // The two grounds differ by the handicap alone, which tells their chroma.
                let grounds = plain_ground.out().row(y).iter().zip(dulled_ground.out().row(y));
                for (chroma, (&plain, &dulled)) in ground_chromas.iter_mut().zip(grounds) {
                    *chroma = plain.saturating_sub(dulled).min(u8::MAX / HANDICAP) * HANDICAP;
                }
                cells.sample(&ground_chromas, y, side, size);
                darkened.extend_from_slice(&greys[row(y)]);
                for ((grey, &chroma), &ground) in darkened[row(y)].iter_mut().zip(&chromas[row(y)]).zip(&ground_chromas)
                {
                    let excess = chroma.saturating_sub(ground).saturating_sub(CHROMA_NOISE);
                    *grey = shade(*grey, excess);
                }
            }
        },
    );
    Coloured { greys: darkened, ground_chromas: cells }
}

/// How dark a colour looks beside white paper: the most vivid colour has half its brightness.
#[inline(always)]
pub(crate) fn shade(grey: u8, chroma: u8) -> u8 {
    grey - ((u16::from(grey) * u16::from(chroma)) >> 9) as u8
}
