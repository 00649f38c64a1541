//! Rows to a stream: which rows are one-dimensional, and what stands between and after them.

mod codes;

use std::io::Write;
use std::mem;

use super::bits::BitWriter;
use super::row::Row;
use super::tables::{Code, EOL};
use super::{Coding, Error, Params};
use crate::cpu::Cpu;

/// Room for an EOL or an end mark, fill bits, and the writer's eight spare bytes.
const FRAMING_BYTES: usize = 32;
/// An [`Encoder`] passes its bytes on when it has this many.
const BATCH_BYTES: usize = 8192;

/// Encodes a whole page. `pixels` is rows of [`Params::stride`] bytes, the leftmost pixel in the highest bit.
///
/// Fails if that is not a whole number of rows, or not `params.rows` of them where that is given.
pub fn encode(pixels: &[u8], params: &Params) -> Result<Vec<u8>, Error> {
    let mut stream = Stream::new(params)?;
    let rows = if params.rows > 0 { params.rows.into() } else { pixels.len().div_ceil(params.stride()) as u64 };
    check_size(rows * params.stride() as u64, pixels.len() as u64)?;
    stream.buffer.reserve(pixels.len() / 4);
    stream.put_rows(pixels);
    stream.end();
    stream.buffer.truncate(stream.position / 8);
    params.bit_order.convert(&mut stream.buffer);
    Ok(stream.buffer)
}

/// Encodes a page row by row, in constant memory. Call [`finish`](Self::finish) after the last row.
pub struct Encoder<W> {
    stream: Stream,
    writer: W,
}

impl<W: Write> Encoder<W> {
    /// Starts a stream. The encoder does its own buffering.
    pub fn new(writer: W, params: &Params) -> Result<Self, Error> {
        Ok(Self { stream: Stream::new(params)?, writer })
    }

    /// Encodes the next row, which must be [`Params::stride`] bytes long.
    pub fn write_row(&mut self, row: &[u8]) -> Result<(), Error> {
        check_size(self.stream.params.stride() as u64, row.len() as u64)?;
        self.stream.put_rows(row);
        if self.stream.position / 8 >= BATCH_BYTES { self.drain() } else { Ok(()) }
    }

    /// Writes the end mark and the last bytes, and returns the writer.
    ///
    /// Fails if `params.rows` was given and another number of rows was written.
    pub fn finish(mut self) -> Result<W, Error> {
        let Stream { params, rows, .. } = self.stream;
        if params.rows > 0 {
            check_size(u64::from(params.rows) * params.stride() as u64, rows * params.stride() as u64)?;
        }
        self.stream.end();
        self.drain()?;
        self.writer.flush()?;
        Ok(self.writer)
    }

    /// Passes on all complete bytes.
    fn drain(&mut self) -> Result<(), Error> {
        let Stream { buffer, position, params, .. } = &mut self.stream;
        let whole = *position / 8;
        params.bit_order.convert(&mut buffer[..whole]);
        let written = self.writer.write_all(&buffer[..whole]);
        buffer[0] = buffer[whole];
        *position %= 8;
        Ok(written?)
    }
}

fn check_size(expected: u64, actual: u64) -> Result<(), Error> {
    if expected == actual { Ok(()) } else { Err(Error::BufferSize { expected, actual }) }
}

/// A stream under way, MSB first.
struct Stream {
    params: Params,
    row: Box<Row>,
    reference: Box<Row>,
    rows: u64,
    /// Rows that may still be two-dimensional before MR needs an MH row.
    rows_to_1d: i32,
    buffer: Vec<u8>,
    /// Bits of `buffer` in use.
    position: usize,
}

impl Stream {
    fn new(params: &Params) -> Result<Self, Error> {
        params.check_columns()?;
        let (row, reference) = (Row::new(params.columns).into(), Row::new(params.columns).into());
        Ok(Self { params: *params, row, reference, rows: 0, rows_to_1d: 0, buffer: Vec::new(), position: 0 })
    }

    fn put_rows(&mut self, pixels: &[u8]) {
        let cpu = Cpu::best();
        for pixels in pixels.chunks_exact(self.params.stride()) {
            cpu.run(
                #[inline(always)]
                |cpu| self.row.scan(cpu, pixels, self.params.white()),
            );
            cpu.run(
                #[inline(always)]
                |_| self.put_row(),
            );
        }
    }

    #[inline(always)]
    fn put_row(&mut self) {
        let coding = self.params.coding();
        let one_dimensional = coding != Coding::Mmr && self.rows_to_1d == 0;
        if coding == Coding::Mr {
            self.rows_to_1d = if one_dimensional { self.params.k } else { self.rows_to_1d } - 1;
        }

        let mut bits = writer(&mut self.buffer, self.position, codes::max_bytes(&self.row, &self.reference));
        if self.params.encoded_byte_align {
            bits.fill_for(if self.params.end_of_line { EOL.len() } else { 0 });
        }
        if self.params.end_of_line {
            bits.put(EOL);
        }
        if coding == Coding::Mr {
            bits.put(Code::new(one_dimensional.into(), 1));
        }
        if one_dimensional {
            codes::put_1d(&mut bits, &self.row);
        } else {
            codes::put_2d(&mut bits, &self.row, &self.reference);
        }
        self.position = bits.position();
        self.rows += 1;
        mem::swap(&mut self.row, &mut self.reference);
    }

    /// Writes RTC or EOFB, if one is wanted, and completes the last byte.
    fn end(&mut self) {
        let coding = self.params.coding();
        let mut bits = writer(&mut self.buffer, self.position, 0);
        if self.params.end_of_block {
            // The first EOL of the mark stands where the next row would start.
            if self.params.encoded_byte_align {
                bits.fill_for(if self.params.end_of_line { EOL.len() } else { 0 });
            }
            for _ in 0..coding.eols_in_end_mark() {
                bits.put(EOL);
                if coding == Coding::Mr {
                    bits.put(Code::new(1, 1));
                }
            }
        }
        bits.fill_for(0);
        self.position = bits.position();
    }
}

/// A writer at `position`, with room for framing and `bytes` more.
#[inline(always)]
fn writer(buffer: &mut Vec<u8>, position: usize, bytes: usize) -> BitWriter<'_> {
    let needed = position / 8 + bytes + FRAMING_BYTES;
    if buffer.len() < needed {
        buffer.resize(needed + BATCH_BYTES, 0);
    }
    BitWriter::new(buffer, position)
}
