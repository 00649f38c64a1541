//! The darkest and the lightest value around each pixel, and what follows from those.

use super::tints::WHITE;
use crate::cpu::Cpu;

/// The pixels that are looked at together. Beyond its edges a picture is white.
#[derive(Clone, Copy)]
pub(super) struct Square {
    pub(super) across: usize,
    pub(super) down: usize,
}

impl Square {
    /// The picture without the dark parts that are too thin to hold the square.
    pub(super) fn closing(self, values: &[u8], width: usize) -> Vec<u8> {
        self.framed(values, width, 2, |framed, steps| swept(swept(framed, steps, u8::max), steps, u8::min))
    }

    /// The picture without such light parts.
    pub(super) fn opening(self, values: &[u8], width: usize) -> Vec<u8> {
        self.framed(values, width, 2, |framed, steps| swept(swept(framed, steps, u8::min), steps, u8::max))
    }

    /// The darkest value in the square around each pixel. Its sides must be odd.
    pub(super) fn darkest(self, values: &[u8], width: usize) -> Vec<u8> {
        self.framed(values, width, 1, |framed, steps| swept(framed, steps, u8::min))
    }

    /// Has `filter` sweep the picture within a frame, so that no square reaches from one row into the next.
    fn framed(self, values: &[u8], width: usize, sweeps: usize, filter: impl Fn(Vec<u8>, Steps) -> Vec<u8>) -> Vec<u8> {
        let (stride, height) = (width + self.across, values.len() / width);
        let start = self.down * stride + self.across;
        let mut framed = vec![WHITE; 2 * start + height * stride];
        for (row, framed) in values.chunks_exact(width).zip(framed[start..].chunks_mut(stride)) {
            framed[..width].copy_from_slice(row);
        }
        let steps = [(1, self.across), (stride, self.down)];
        // Each sweep moves the picture by half a square.
        let shift: usize = steps.iter().map(|(step, count)| step * ((count - 1) * sweeps / 2)).sum();
        let filtered = filter(framed, steps);
        filtered[start - shift..].chunks(stride).take(height).map(|row| &row[..width]).collect::<Vec<_>>().concat()
    }
}

/// Across and down: the distance to the next pixel, and the number of pixels in the square.
type Steps = [(usize, usize); 2];

/// Replaces each value by the extreme of the square that has it at its top left, doubling the reach in each pass.
fn swept(mut values: Vec<u8>, steps: Steps, extreme: impl Fn(u8, u8) -> u8) -> Vec<u8> {
    let mut other = vec![WHITE; values.len()];
    for (step, count) in steps {
        let mut reach = 1;
        while reach < count {
            let more = reach.min(count - reach);
            Cpu::best().run(
                #[inline(always)]
                |_| {
                    for ((out, &near), &far) in other.iter_mut().zip(&values).zip(&values[more * step..]) {
                        *out = extreme(near, far);
                    }
                },
            );
            std::mem::swap(&mut values, &mut other);
            reach += more;
        }
    }
    values
}
