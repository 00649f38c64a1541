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
        self.filtered(values, width, &[Extreme::Lightest, Extreme::Darkest])
    }

    /// The picture without such light parts.
    pub(super) fn opening(self, values: &[u8], width: usize) -> Vec<u8> {
        self.filtered(values, width, &[Extreme::Darkest, Extreme::Lightest])
    }

    /// The darkest value in the square around each pixel. Its sides must be odd.
    pub(super) fn darkest(self, values: &[u8], width: usize) -> Vec<u8> {
        self.filtered(values, width, &[Extreme::Darkest])
    }

    /// Sweeps the picture once for each extreme. It is put in a frame, so that no square reaches into the next row.
    fn filtered(self, values: &[u8], width: usize, extremes: &[Extreme]) -> Vec<u8> {
        let (stride, height) = (width + self.across, values.len() / width);
        // Each sweep moves the picture up and to the left by half a square. So it starts that far from the corner.
        let shift = (self.down - 1) * extremes.len() / 2 * stride + (self.across - 1) * extremes.len() / 2;
        let length = 2 * shift + height * stride + VECTOR;
        let mut framed = Vec::with_capacity(length);
        for (y, row) in values.chunks_exact(width).enumerate() {
            framed.resize(shift + y * stride, WHITE);
            framed.extend_from_slice(row);
        }
        framed.resize(length, WHITE);

        for &extreme in extremes {
            sweep(&mut framed, 1, self.across, extreme);
            sweep(&mut framed, stride, self.down, extreme);
        }
        for y in 1..height {
            framed.copy_within(y * stride..y * stride + width, y * width);
        }
        framed.truncate(values.len());
        framed
    }
}

/// So many values are worked out at once. As many must be to spare behind those that count.
const VECTOR: usize = 64;

#[derive(Clone, Copy)]
enum Extreme {
    Darkest,
    Lightest,
}

/// Replaces each value by the extreme of `count` values, which start with itself and lie `step` apart.
fn sweep(values: &mut [u8], step: usize, count: usize, extreme: Extreme) {
    // Each pass joins three of the stretches that the one before has made. They may overlap.
    let mut reach = 1;
    while reach < count {
        let far = (2 * reach).min(count - reach);
        let (near, far_off) = (far.div_ceil(2) * step, far * step);
        Cpu::best().run(
            #[inline(always)]
            |_| match extreme {
                Extreme::Darkest => join(values, near, far_off, u8::min),
                Extreme::Lightest => join(values, near, far_off, u8::max),
            },
        );
        reach += far;
    }
}

/// Works in place, since a value depends only on those after it.
#[inline(always)]
fn join(values: &mut [u8], near: usize, far: usize, extreme: impl Fn(u8, u8) -> u8) {
    let mut rest = values;
    while let Some(third) = rest.get(far..).and_then(<[u8]>::first_chunk::<VECTOR>) {
        let (first, second) = (&rest[..VECTOR], &rest[near..][..VECTOR]);
        let mut joined = [0; VECTOR];
        for x in 0..VECTOR {
            joined[x] = extreme(extreme(first[x], second[x]), third[x]);
        }
        let (done, after) = rest.split_at_mut(VECTOR);
        done.copy_from_slice(&joined);
        rest = after;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The `outer` extreme, over all squares that hold a pixel, of the `inner` extreme of each.
    fn by_definition(values: &[u8], width: usize, square: Square, [inner, outer]: [fn(u8, u8) -> u8; 2]) -> Vec<u8> {
        let offsets = || (0..square.down).flat_map(|down| (0..square.across).map(move |across| (across, down)));
        let value =
            |x: usize, y: usize| if x < width && y < values.len() / width { values[y * width + x] } else { WHITE };
        let of_square = |left: usize, top: usize| {
            offsets().map(|(x, y)| value(left.wrapping_add(x), top.wrapping_add(y))).reduce(inner).unwrap()
        };
        let of_pixel = |at: usize| {
            let squares = offsets().map(|(x, y)| of_square((at % width).wrapping_sub(x), (at / width).wrapping_sub(y)));
            squares.reduce(outer).unwrap()
        };
        (0..values.len()).map(of_pixel).collect()
    }

    #[test]
    fn the_sweeps_give_what_the_definitions_say() {
        for (width, height) in [(1, 1), (3, 20), (64, 2), (37, 15)] {
            let noise = |at: u32| (at.wrapping_mul(at).wrapping_mul(0x9E37_79B9) >> 24) as u8;
            let values: Vec<u8> = (1..=(width * height) as u32).map(noise).collect();
            for (across, down) in [(2, 2), (3, 5), (9, 8), (4, 10), (29, 2)] {
                let square = Square { across, down };
                assert_eq!(square.closing(&values, width), by_definition(&values, width, square, [u8::max, u8::min]));
                assert_eq!(square.opening(&values, width), by_definition(&values, width, square, [u8::min, u8::max]));
            }
        }
    }

    #[test]
    fn a_dark_pixel_spreads_to_the_square_around_it() {
        let mut values = [WHITE; 20];
        values[9] = 7;
        let dark = |values: Vec<u8>| (0..20).filter(|&at| values[at] == 7).collect::<Vec<_>>();
        assert_eq!(dark(Square { across: 3, down: 3 }.darkest(&values, 5)), [3, 4, 8, 9, 13, 14]);
    }
}
