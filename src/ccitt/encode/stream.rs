//! Rows to a stream: which rows are one-dimensional, and what stands between and after them.

use std::io::{self, Write};
#[cfg(feature = "formats")]
use std::ops::Range;

use super::codes;
use crate::ccitt::bits::BitWriter;
use crate::ccitt::row::Row;
use crate::ccitt::tables::{Code, EOL, V0};
use crate::ccitt::{Coding, Params};
use crate::cpu::Cpu;

/// Room for an EOL or an end mark, fill bits, and the writer's eight spare bytes.
const FRAMING_BYTES: usize = 32;
/// The buffer grows by this much more than it must.
const GROWTH: usize = 8192;

/// A stream under way, MSB first.
pub(in crate::ccitt) struct StreamWriter {
    params: Params,
    /// Rows that may still be two-dimensional before MR needs an MH row.
    rows_to_1d: i32,
    buffer: Vec<u8>,
    /// Bits of `buffer` in use.
    position: usize,
}

impl StreamWriter {
    /// Starts a stream that is likely to take no more than `capacity` bytes.
    pub(in crate::ccitt) fn new(params: &Params, capacity: usize) -> Self {
        let buffer = Vec::with_capacity(capacity + GROWTH);
        Self { params: *params, rows_to_1d: 0, buffer, position: 0 }
    }

    /// The number of complete bytes that are held.
    pub(super) fn len(&self) -> usize {
        self.position / 8
    }

    #[inline(always)]
    pub(in crate::ccitt) fn next_is_1d(&self) -> bool {
        is_1d(&self.params, self.rows_to_1d)
    }

    /// Codes the next row. `reference` is the row above it.
    #[inline(always)]
    pub(in crate::ccitt) fn put_row(&mut self, cpu: Cpu, row: &Row, reference: &Row) {
        cpu.run_apart(
            #[inline(always)]
            move |_| {
                let one_dimensional = self.next_is_1d();
                let mut bits = self.start_row(codes::max_bytes(row, reference));
                if one_dimensional {
                    codes::put_1d(&mut bits, row);
                } else {
                    codes::put_2d(&mut bits, row, reference);
                }
                self.position = bits.position();
            },
        );
    }

    /// Whether one row's code words follow those of the last directly, with nothing to count or to put between them.
    #[cfg(feature = "formats")]
    pub(in crate::ccitt) fn rows_abut(&self) -> bool {
        !self.params.end_of_line && !self.params.encoded_byte_align && self.params.coding() != Coding::Mr
    }

    /// Takes the next row's code words from some bits of `data`, or those of many rows if they [abut](Self::rows_abut).
    #[cfg(feature = "formats")]
    pub(in crate::ccitt) fn copy_codes(&mut self, cpu: Cpu, data: &[u8], codes: Range<usize>) {
        cpu.run_apart(
            #[inline(always)]
            |_| {
                let mut bits = self.start_row(codes.len() / 8);
                bits.copy(data, codes);
                self.position = bits.position();
            },
        );
    }

    /// Codes `count` rows like `white`, which is also the row above them.
    #[inline(always)]
    pub(super) fn put_white_rows(&mut self, cpu: Cpu, white: &Row, count: usize) {
        cpu.run_apart(
            #[inline(always)]
            move |_| {
                let (params, mut rows_to_1d, width) = (self.params, self.rows_to_1d, white.width);
                let mut bits = self.writer(count * (codes::max_bytes(white, white) + FRAMING_BYTES));
                for _ in 0..count {
                    if put_framing(&mut bits, &params, &mut rows_to_1d) {
                        let code = codes::last_code(&mut bits, 0, width);
                        bits.put(code);
                    } else {
                        bits.put(V0);
                    }
                }
                (self.position, self.rows_to_1d) = (bits.position(), rows_to_1d);
            },
        );
    }

    /// Writes what stands before a row, and makes room for `bytes` of code words.
    #[inline(always)]
    fn start_row(&mut self, bytes: usize) -> BitWriter<'_> {
        self.make_room(bytes);
        let mut bits = BitWriter::new(&mut self.buffer, self.position);
        put_framing(&mut bits, &self.params, &mut self.rows_to_1d);
        bits
    }

    /// Writes RTC or EOFB, if one is wanted, and returns the bytes that are still held, in their bit order.
    pub(in crate::ccitt) fn finish(mut self) -> Vec<u8> {
        let params = self.params;
        let mut bits = self.writer(0);
        if params.end_of_block {
            // The first EOL of the mark stands where the next row would start.
            align(&mut bits, &params);
            for _ in 0..params.coding().eols_in_end_mark() {
                bits.put(EOL);
                if params.coding() == Coding::Mr {
                    // T.4, 4.2.4: each EOL of RTC has a tag bit of 1.
                    bits.put(Code::new(1, 1));
                }
            }
        }
        bits.fill_for(0);
        let len = bits.position() / 8;
        self.buffer.truncate(len);
        params.bit_order.convert(&mut self.buffer);
        self.buffer
    }

    /// Passes on all complete bytes.
    pub(super) fn drain(&mut self, writer: &mut impl Write) -> io::Result<()> {
        let whole = self.len();
        self.params.bit_order.convert(&mut self.buffer[..whole]);
        let written = writer.write_all(&self.buffer[..whole]);
        self.buffer[0] = self.buffer[whole];
        self.position %= 8;
        written
    }

    /// A writer with room for framing and `bytes` more.
    #[inline(always)]
    fn writer(&mut self, bytes: usize) -> BitWriter<'_> {
        self.make_room(bytes);
        BitWriter::new(&mut self.buffer, self.position)
    }

    #[inline(always)]
    fn make_room(&mut self, bytes: usize) {
        let needed = self.len() + bytes + FRAMING_BYTES;
        if self.buffer.len() < needed {
            self.buffer.resize(needed + GROWTH, 0);
        }
    }
}

#[inline(always)]
fn is_1d(params: &Params, rows_to_1d: i32) -> bool {
    params.coding() != Coding::Mmr && rows_to_1d == 0
}

/// Writes what stands before a row, and tells whether the row is one-dimensional.
#[inline(always)]
fn put_framing(bits: &mut BitWriter, params: &Params, rows_to_1d: &mut i32) -> bool {
    let one_dimensional = is_1d(params, *rows_to_1d);
    align(bits, params);
    if params.end_of_line {
        // T.4, 4.1.2: an EOL stands between rows, and before the first.
        bits.put(EOL);
    }
    if params.coding() == Coding::Mr {
        // T.4, 4.2.2: the tag bit is 1 before a one-dimensional row.
        bits.put(Code::new(one_dimensional.into(), 1));
        *rows_to_1d = if one_dimensional { params.k } else { *rows_to_1d } - 1;
    }
    one_dimensional
}

/// Adds the fill (T.4, 4.1.3) that makes a row start on a byte, if that is wanted.
#[inline(always)]
fn align(bits: &mut BitWriter, params: &Params) {
    if params.encoded_byte_align {
        bits.fill_for(if params.end_of_line { EOL.len() } else { 0 });
    }
}
