//! Decodes one row after another, each pixel in the context that the template gives it.

use super::arithmetic::{Decoder, Estimate};
use super::header::Header;
use super::segments::Offset;
use super::template::{CONTEXTS, Template, ThreeRows, TwoRows, Window};
use crate::cpu::Cpu;

/// All that passes from row to row, and from stripe to stripe unless SDRST stands between them.
pub(super) struct RowDecoder<'a> {
    header: &'a Header,
    estimates: [Estimate; CONTEXTS],
    adaptive: Offset,
    /// Whether the last row repeated the one above it: the opposite of LNTP.
    is_typical: bool,
    /// The rows decoded so far. Any before them count as white.
    rows: usize,
}

/// The rows that a row is decoded against.
#[derive(Clone, Copy)]
struct Above<'a> {
    first: &'a [u8],
    second: &'a [u8],
    /// The row of an adaptive pixel that has moved up.
    adaptive: &'a [u8],
}

impl<'a> RowDecoder<'a> {
    pub(super) fn new(header: &'a Header) -> Self {
        let estimates = [Estimate::default(); CONTEXTS];
        Self { header, estimates, adaptive: Offset::default(), is_typical: false, rows: 0 }
    }

    pub(super) fn move_adaptive_pixel(&mut self, offset: Offset) {
        self.adaptive = offset;
    }

    /// Decodes a row, and adds it to `pixels`, which ends with the rows before it. `white` is a white row.
    pub(super) fn append(&mut self, decoder: &mut Decoder, pixels: &mut Vec<u8>, white: &[u8]) {
        let (top, stride) = (pixels.len(), white.len());
        pixels.resize(top + stride, 0);
        let (earlier, row) = pixels.split_at_mut(top);
        let up = |rows: usize| if (1..=self.rows).contains(&rows) { &earlier[top - rows * stride..] } else { white };
        let above = Above { first: &up(1)[..stride], second: &up(2)[..stride], adaptive: up(self.adaptive.up.into()) };
        self.rows += 1;

        match (self.header.two_rows, self.adaptive != Offset::default()) {
            (false, false) => self.decode::<ThreeRows, false>(decoder, above, row),
            (false, true) => self.decode::<ThreeRows, true>(decoder, above, row),
            (true, false) => self.decode::<TwoRows, false>(decoder, above, row),
            (true, true) => self.decode::<TwoRows, true>(decoder, above, row),
        }
    }

    /// Fills `row`, which is white. `MOVED` tells whether the adaptive pixel has left its usual place.
    fn decode<T: Template, const MOVED: bool>(&mut self, decoder: &mut Decoder, above: Above, row: &mut [u8]) {
        if self.header.typical_prediction {
            let is_as_before = decoder.decode(&mut self.estimates[T::TYPICAL]) == 1;
            self.is_typical ^= !is_as_before;
            if self.is_typical {
                return row.copy_from_slice(above.first);
            }
        }
        // The loop works on its own copy of the decoder, so that all of it stays in registers.
        *decoder = Cpu::best().run(
            #[inline(always)]
            |_| self.decode_pixels::<T, MOVED>(*decoder, above, row),
        );
    }

    #[inline(always)]
    fn decode_pixels<'c, T: Template, const MOVED: bool>(
        &mut self,
        mut decoder: Decoder<'c>,
        above: Above,
        row: &mut [u8],
    ) -> Decoder<'c> {
        let Offset { left, up } = self.adaptive;
        // So close to the left, the adaptive pixel may lie in the byte that is being decoded.
        let near = if MOVED && up == 0 && (1..8).contains(&left) { 1 << (left - 1) } else { 0 };
        let byte_at = |row: &[u8], index: usize| Window::from(row.get(index).copied().unwrap_or(0));
        let (mut second, mut first) = (byte_at(above.second, 0), byte_at(above.first, 0));
        // The pixels to the left, the nearest in the lowest bit.
        let mut recent = 0;

        for index in 0..row.len() {
            second = second << 8 | byte_at(above.second, index + 1);
            first = first << 8 | byte_at(above.first, index + 1);
            let count = (self.header.columns - 8 * index as u32).min(8);
            let source = if up == 0 { &*row } else { &above.adaptive[..row.len()] };
            let far = if MOVED { eight_pixels(source, 8 * index as isize - isize::from(left)) } else { 0 };

            // Most of a page is white amid white, where every pixel has context 0.
            let is_amid_white = T::is_white_above(second, first) && recent & T::LEFT == 0 && far == 0;
            if is_amid_white && decoder.skip_zeros(self.estimates[0], count) {
                recent = 0;
                continue;
            }
            for bit in 0..count {
                let mut context = T::above(second << bit, first << bit) | recent & T::LEFT;
                if MOVED {
                    let adaptive = far << bit & 0x80 | recent & near != 0;
                    context = context & !(1 << T::ADAPTIVE) | u32::from(adaptive) << T::ADAPTIVE;
                }
                recent = recent << 1 | decoder.decode(&mut self.estimates[context as usize]);
            }
            row[index] = (recent << (8 - count)) as u8;
        }
        decoder
    }
}

/// The eight pixels of `row` from column `x` on. Those outside it are white.
#[inline(always)]
fn eight_pixels(row: &[u8], x: isize) -> u32 {
    let byte_at = |index: isize| u32::from(row.get(index.cast_unsigned()).copied().unwrap_or(0));
    let pair = byte_at(x >> 3) << 8 | byte_at((x >> 3) + 1);
    pair << (x & 7) >> 8 & 0xFF
}
