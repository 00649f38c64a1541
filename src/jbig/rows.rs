//! Decodes one row after another, each pixel in the context that the template gives it.

use super::arithmetic::{Decoder, Estimate};
use super::header::Header;
use super::segments::Offset;
use super::template::{ALL_BLACK, CONTEXTS, FIRST_REACH, SECOND_REACH, Template, ThreeRows, TwoRows};
use crate::cpu::Cpu;

/// A row is decoded in spans of this many pixels: the whole bytes that one 64-bit load gives from any column.
const SPAN: u32 = 56;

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
        let up = |distance: usize| {
            let is_on_page = (1..=self.rows).contains(&distance);
            if is_on_page { &earlier[top - distance * stride..][..stride] } else { white }
        };
        let above = Above { first: up(1), second: up(2), adaptive: up(self.adaptive.up.into()) };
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
        let (columns, Offset { left, up }) = (self.header.columns, self.adaptive);
        // So close to the left, the adaptive pixel may be one that is decoded in the same span.
        let feedback = if up == 0 && (1..SPAN as i8).contains(&left) { 1 << (64 - left) } else { 0 };
        let mut context = (-FIRST_REACH..=0).fold(0, |context, x| {
            T::step(context, top(load(above.second, x + SECOND_REACH)), top(load(above.first, x + FIRST_REACH)), 0)
        });

        for start in (0..columns).step_by(SPAN as usize) {
            let (x, len) = (start as isize, SPAN.min(columns - start));
            let mut span = Span {
                second: if T::SECOND == 0 { 0 } else { load(above.second, x + 1 + SECOND_REACH) },
                first: load(above.first, x + 1 + FIRST_REACH),
                adaptive: if MOVED { load(if up == 0 { row } else { above.adaptive }, x - left as isize) } else { 0 },
                feedback,
                decoded: 0,
                todo: len,
            };
            while span.todo > 0 {
                // Most of a page is white amid white, or black amid black. There the context stays as it is.
                if context == 0 || context == ALL_BLACK {
                    let colour = context & 1;
                    let run = span.plain_run::<T, MOVED>(colour);
                    span.advance(colour, decoder.decode_run(self.estimates[context as usize], colour, run));
                    if span.todo == 0 {
                        break;
                    }
                }
                let index = if MOVED { T::with_adaptive(context, top(span.adaptive)) } else { context };
                let pixel = decoder.decode(&mut self.estimates[index as usize % CONTEXTS]);
                context = T::step(context, top(span.second), top(span.first), pixel);
                span.advance(pixel, 1);
            }
            store(&mut row[start as usize / 8..], span.decoded << (64 - len));
        }
        decoder
    }
}

/// The pixels that the rest of a span depends on, each row in a register with the next pixel in its top bit.
struct Span {
    /// What comes into the context with each step.
    second: u64,
    first: u64,
    /// The adaptive pixels, if they have moved.
    adaptive: u64,
    /// The bit of `adaptive` that the last decoded pixel becomes, or 0.
    feedback: u64,
    /// The pixels so far, the last in the lowest bit.
    decoded: u64,
    /// The number still to decode.
    todo: u32,
}

impl Span {
    /// For how many steps only pixels of `colour` come in from above.
    #[inline(always)]
    fn plain_run<T: Template, const MOVED: bool>(&self, colour: u32) -> u32 {
        let plain = u64::from(colour).wrapping_neg();
        let second = if T::SECOND == 0 { 0 } else { self.second ^ plain };
        let adaptive = if MOVED { self.adaptive ^ plain } else { 0 };
        (second | (self.first ^ plain) | adaptive).leading_zeros().min(self.todo)
    }

    /// Moves past `count` pixels of `colour`.
    #[inline(always)]
    fn advance(&mut self, colour: u32, count: u32) {
        let pixels = (u64::from(colour) << count) - u64::from(colour);
        self.second <<= count;
        self.first <<= count;
        self.adaptive = self.adaptive << count | pixels.wrapping_mul(self.feedback);
        self.decoded = self.decoded << count | pixels;
        self.todo -= count;
    }
}

#[inline(always)]
fn top(pixels: u64) -> u32 {
    (pixels >> 63) as u32
}

/// At least a span of `row`'s pixels from column `x` on, the first in the top bit. Those outside the row are white.
#[inline(always)]
fn load(row: &[u8], x: isize) -> u64 {
    // A place before the row wraps round to one far after it.
    let at = (x >> 3).cast_unsigned();
    let bytes = row.get(at..).and_then(<[u8]>::first_chunk).copied().unwrap_or_else(|| load_at_edge(row, at));
    u64::from_be_bytes(bytes) << (x & 7)
}

#[cold]
fn load_at_edge(row: &[u8], at: usize) -> [u8; 8] {
    std::array::from_fn(|i| row.get(at.wrapping_add(i)).copied().unwrap_or(0))
}

/// Writes as many of `pixels` as `row` takes.
#[inline(always)]
fn store(row: &mut [u8], pixels: u64) {
    match row.first_chunk_mut() {
        Some(bytes) => *bytes = pixels.to_be_bytes(),
        None => row.copy_from_slice(&pixels.to_be_bytes()[..row.len()]),
    }
}
