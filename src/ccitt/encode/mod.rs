//! Pixels to a stream: `codes` writes the code words of one row, and `stream` what stands between rows.

mod codes;
pub(super) mod stream;

use std::io::Write;
use std::mem;

use super::row::Row;
use super::{Error, Params};
use crate::cpu::{Cpu, Edges};
use stream::StreamWriter;

/// An [`Encoder`] passes its bytes on when it has this many.
const BATCH_BYTES: usize = 8192;
/// Room is made for no more white rows than this at a time.
const WHITE_ROWS_AT_ONCE: usize = 128;

/// Encodes a whole page. `pixels` is rows of [`Params::stride`] bytes, the leftmost pixel in the highest bit.
///
/// Fails if that is not a whole number of rows, or not `params.rows` of them where that is given.
pub fn encode(pixels: &[u8], params: &Params) -> Result<Vec<u8>, Error> {
    let mut scanner = Scanner::new(params)?;
    let rows = if params.rows > 0 { params.rows.into() } else { pixels.len().div_ceil(params.stride()) as u64 };
    check_size(rows * params.stride() as u64, pixels.len() as u64)?;
    let mut stream = StreamWriter::new(params, pixels.len() / 4);
    scanner.put_rows(pixels, &mut stream);
    Ok(stream.finish())
}

/// Encodes a page row by row, in constant memory. Call [`finish`](Self::finish) after the last row.
pub struct Encoder<W> {
    params: Params,
    scanner: Scanner,
    stream: StreamWriter,
    rows: u64,
    writer: W,
}

impl<W: Write> Encoder<W> {
    /// Starts a stream. The encoder does its own buffering.
    pub fn new(writer: W, params: &Params) -> Result<Self, Error> {
        let (scanner, stream) = (Scanner::new(params)?, StreamWriter::new(params, BATCH_BYTES));
        Ok(Self { params: *params, scanner, stream, rows: 0, writer })
    }

    /// Encodes the next row, which must be [`Params::stride`] bytes long.
    pub fn write_row(&mut self, row: &[u8]) -> Result<(), Error> {
        check_size(self.params.stride() as u64, row.len() as u64)?;
        self.write_rows(row)
    }

    /// Encodes a whole number of rows.
    pub(crate) fn write_rows(&mut self, pixels: &[u8]) -> Result<(), Error> {
        self.scanner.put_rows(pixels, &mut self.stream);
        self.rows += (pixels.len() / self.params.stride()) as u64;
        if self.stream.len() >= BATCH_BYTES {
            self.stream.drain(&mut self.writer)?;
        }
        Ok(())
    }

    /// Writes the end mark and the last bytes, and returns the writer.
    ///
    /// Fails if `params.rows` was given and another number of rows was written.
    pub fn finish(mut self) -> Result<W, Error> {
        let stride = self.params.stride() as u64;
        if self.params.rows > 0 {
            check_size(u64::from(self.params.rows) * stride, self.rows * stride)?;
        }
        self.writer.write_all(&self.stream.finish())?;
        self.writer.flush()?;
        Ok(self.writer)
    }
}

fn check_size(expected: u64, actual: u64) -> Result<(), Error> {
    if expected == actual { Ok(()) } else { Err(Error::BufferSize { expected, actual }) }
}

/// Finds the changes in one row of pixels after another.
struct Scanner {
    cpu: Cpu,
    stride: usize,
    white: u8,
    row: Box<Row>,
    reference: Box<Row>,
    edges: Box<Edges>,
}

impl Scanner {
    fn new(params: &Params) -> Result<Self, Error> {
        params.check_columns()?;
        let (row, reference) = (Row::new(params.columns).into(), Row::new(params.columns).into());
        Ok(Self {
            cpu: Cpu::best(),
            stride: params.stride(),
            white: params.white(),
            row,
            reference,
            edges: Edges::new(),
        })
    }

    fn put_rows(&mut self, mut pixels: &[u8], stream: &mut StreamWriter) {
        self.cpu.run(
            #[inline(always)]
            move |cpu| {
                while let Some(row) = pixels.split_off(..self.stride) {
                    self.row.scan(cpu, row, self.white, &mut self.edges);
                    stream.put_row(cpu, &self.row, &self.reference);
                    mem::swap(&mut self.row, &mut self.reference);
                    // White rows come in margins and between lines, where it is quicker to look for their end.
                    if self.reference.len == 0 {
                        let ahead = &pixels[..pixels.len().min(WHITE_ROWS_AT_ONCE * self.stride)];
                        let count = cpu.count_white(ahead, self.white) / self.stride;
                        stream.put_white_rows(cpu, &self.reference, count);
                        pixels = &pixels[count * self.stride..];
                    }
                }
            },
        );
    }
}
