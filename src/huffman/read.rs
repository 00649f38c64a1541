//! Reading `.huf` files.

use std::fmt;
use std::io::{self, BufRead, Read};
use std::ops::Range;

use super::block::{self, Header, Kind};
use super::{Error, adaptive, two_pass};
use crate::cpu::Cpu;

/// The bytes that a `.huf` file stands for, up to 1 GiB.
///
/// There is a limit because a file can stand for 10,000 times its size. For more, use [`decompress_with_limit`], or a
/// [`Decoder`], which needs none.
///
/// # Errors
///
/// If `file` is not exactly one whole, undamaged `.huf` file, or stands for more than the limit.
pub fn decompress(file: &[u8]) -> Result<Vec<u8>, Error> {
    decompress_with_limit(file, 1 << 30)
}

/// Like [`decompress`], for up to `limit` decoded bytes.
///
/// # Errors
///
/// As for [`decompress`]. A file over the limit is refused before any of it is decoded.
pub fn decompress_with_limit(file: &[u8], limit: usize) -> Result<Vec<u8>, Error> {
    let mut size = 0;
    for_each_block(file, |block, _| {
        size += block.header.size as u64;
        Ok(())
    })?;
    let mut data = Vec::new();
    if size > limit as u64 || data.try_reserve_exact(size as usize).is_err() {
        return Err(Error::TooLarge { size, limit });
    }
    let mut checksum = crc32fast::Hasher::new();
    for_each_block(file, |block, payload| {
        let start = data.len();
        data.resize(start + block.header.size, 0);
        block.decode(payload, &mut data[start..], &mut checksum)
    })?;
    Ok(data)
}

fn for_each_block(file: &[u8], mut visit: impl FnMut(Block, &[u8]) -> Result<(), Error>) -> Result<(), Error> {
    block::check_signature(file)?;
    let truncated = || Error::Truncated { length: file.len() as u64 };
    let mut offset = block::SIGNATURE.len();
    loop {
        let (header, rest) = file[offset..].split_first_chunk().ok_or_else(truncated)?;
        let block = Block::parse(*header, offset as u64)?;
        visit(block, rest.get(..block.header.payload_size).ok_or_else(truncated)?)?;
        offset += Header::SIZE + block.header.payload_size;
        if block.header.kind == Kind::End {
            return if offset == file.len() { Ok(()) } else { Err(Error::TrailingBytes { offset: offset as u64 }) };
        }
    }
}

/// A header, and where it was found.
#[derive(Clone, Copy)]
struct Block {
    header: Header,
    offset: u64,
}

impl Block {
    fn parse(bytes: [u8; Header::SIZE], offset: u64) -> Result<Self, Error> {
        Ok(Self { header: Header::parse(bytes).map_err(|cause| Error::Damaged { offset, cause })?, offset })
    }

    /// Fills `out` and checks it. `checksum` has seen the blocks before this one.
    fn decode(self, payload: &[u8], out: &mut [u8], checksum: &mut crc32fast::Hasher) -> Result<(), Error> {
        let Self { header, offset } = self;
        let damaged = |cause| Error::Damaged { offset, cause };
        match header.kind {
            Kind::End => {}
            Kind::Stored => out.copy_from_slice(payload),
            Kind::Run => out.fill(payload[0]),
            Kind::TwoPass => two_pass::decode(Cpu::best(), payload, out).map_err(damaged)?,
            Kind::Adaptive => adaptive::decode(payload, out).map_err(damaged)?,
        }
        checksum.update(out);
        match checksum.clone().finalize() {
            computed if computed == header.checksum => Ok(()),
            computed => Err(Error::Checksum { offset, stored: header.checksum, computed }),
        }
    }
}

/// Reads the bytes that a `.huf` file stands for, in constant memory. It reads whole blocks, so `R` needs no buffer.
///
/// No byte is given out before its block has passed the checksum, and the end is reported only if the file is whole and
/// nothing follows it. A fault in the file is an [`io::Error`] that wraps an [`Error`]. After any error, every later
/// read fails.
pub struct Decoder<R: Read> {
    reader: R,
    /// The bytes taken from `reader` so far.
    offset: u64,
    checksum: crc32fast::Hasher,
    payload: Vec<u8>,
    data: Vec<u8>,
    /// The part of `data` that is checked and not yet given out.
    ready: Range<usize>,
    state: State,
}

enum State {
    Reading,
    Ended,
    BadFile(Error),
    ReaderFailed(io::ErrorKind),
}

impl<R: Read> Decoder<R> {
    /// A decoder for the file that `reader` gives. Nothing is read yet.
    pub fn new(reader: R) -> Self {
        let checksum = crc32fast::Hasher::new();
        Self { reader, offset: 0, checksum, payload: Vec::new(), data: Vec::new(), ready: 0..0, state: State::Reading }
    }

    /// Gives the reader back.
    pub fn into_inner(self) -> R {
        self.reader
    }

    /// Replaces `payload` with the next `count` bytes, or with fewer at the end of the input.
    fn fetch(&mut self, count: usize) -> io::Result<()> {
        self.payload.clear();
        self.payload.reserve(count);
        self.offset += self.reader.by_ref().take(count as u64).read_to_end(&mut self.payload)? as u64;
        Ok(())
    }

    fn read_block(&mut self) -> io::Result<()> {
        if self.offset == 0 {
            self.fetch(block::SIGNATURE.len())?;
            block::check_signature(&self.payload)?;
        }
        let offset = self.offset;
        self.fetch(Header::SIZE)?;
        let block = Block::parse(*self.payload.first_chunk().ok_or(Error::Truncated { length: self.offset })?, offset)?;
        let Header { kind, size, payload_size, .. } = block.header;
        self.fetch(payload_size)?;
        let payload = self.payload.get(..payload_size).ok_or(Error::Truncated { length: self.offset })?;
        self.data.resize(size, 0);
        block.decode(payload, &mut self.data, &mut self.checksum)?;
        if kind == Kind::End {
            let offset = self.offset;
            self.fetch(1)?;
            if !self.payload.is_empty() {
                return Err(Error::TrailingBytes { offset }.into());
            }
            self.state = State::Ended;
        }
        self.ready = 0..size;
        Ok(())
    }
}

impl<R: Read> BufRead for Decoder<R> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        match &self.state {
            State::Reading if self.ready.is_empty() => {
                self.ready = 0..0;
                self.read_block().inspect_err(|error| {
                    let fault = error.get_ref().and_then(|inner| inner.downcast_ref()).cloned();
                    self.state = fault.map_or(State::ReaderFailed(error.kind()), State::BadFile);
                })?;
            }
            State::Reading | State::Ended => {}
            State::BadFile(error) => return Err(error.clone().into()),
            // Not the same kind again: a caller would retry `WouldBlock` for ever.
            State::ReaderFailed(kind) => return Err(io::Error::other(format!("an earlier read failed: {kind}"))),
        }
        Ok(&self.data[self.ready.clone()])
    }

    fn consume(&mut self, amount: usize) {
        self.ready.start += amount.min(self.ready.len());
    }
}

impl<R: Read> Read for Decoder<R> {
    fn read(&mut self, buf: &mut [u8]) -> io::Result<usize> {
        let count = self.fill_buf()?.read(buf)?;
        self.consume(count);
        Ok(count)
    }
}

impl<R: Read> fmt::Debug for Decoder<R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Decoder").field("offset", &self.offset).finish_non_exhaustive()
    }
}
