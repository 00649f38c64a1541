//! Reading `.huf` files.

use std::fmt;
use std::io::{self, BufRead, Read};
use std::ops::Range;

use super::block::{self, Buffer, Header, Kind};
use super::error::Damage;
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
    let size = claimed_size(file);
    let mut data = Vec::new();
    if size > limit as u64 || data.try_reserve_exact(size as usize).is_err() {
        return Err(Error::TooLarge { size, limit });
    }
    let mut decoder = Decoder::new(file);
    loop {
        let block = decoder.fill_buf().map_err(|error| error.downcast::<Error>().expect("a slice cannot fail"))?;
        if block.is_empty() {
            return Ok(data);
        }
        data.extend_from_slice(block);
        decoder.consume(usize::MAX);
    }
}

/// The sum of the blocks' sizes, as far as they can be followed. Faults are left for the decoder to name.
fn claimed_size(file: &[u8]) -> u64 {
    let mut size = 0;
    let mut rest = file.strip_prefix(&block::SIGNATURE).unwrap_or_default();
    while let Some(Ok(header)) = rest.first_chunk().copied().map(Header::parse) {
        size += header.size as u64;
        rest = rest.get(Header::SIZE + header.payload_size..).unwrap_or_default();
    }
    size
}

/// Reads the bytes that a `.huf` file stands for, in constant memory. It reads whole blocks, so `R` needs no buffer.
///
/// No byte is given out before its block has passed the checksum, and the end is reported only if the file is whole and
/// nothing follows it. A fault in the file is an [`io::Error`] that wraps an [`Error`]. After any error, every later
/// read fails.
///
/// Reading through [`BufRead`], or into a buffer of 256 KiB or more, saves a copy.
pub struct Decoder<R: Read> {
    reader: R,
    /// The bytes taken from `reader` so far.
    offset: u64,
    checksum: crc32fast::Hasher,
    payload: Box<Buffer>,
    data: Box<Buffer>,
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
        let (payload, data) = (block::buffer(), block::buffer());
        Self { reader, offset: 0, checksum, payload, data, ready: 0..0, state: State::Reading }
    }

    /// Gives the reader back.
    pub fn into_inner(self) -> R {
        self.reader
    }

    /// Decodes the next block into `out`, or else into `data`, and gives its size: 0 at the end.
    fn next_block(&mut self, out: Option<&mut Buffer>) -> io::Result<usize> {
        match &self.state {
            State::Reading => self.read_block(out).inspect_err(|error| {
                let fault = error.get_ref().and_then(|inner| inner.downcast_ref()).cloned();
                self.state = fault.map_or(State::ReaderFailed(error.kind()), State::BadFile);
            }),
            State::Ended => Ok(0),
            State::BadFile(error) => Err(error.clone().into()),
            // Not the same kind again: a caller would retry `WouldBlock` for ever.
            State::ReaderFailed(kind) => Err(io::Error::other(format!("an earlier read failed: {kind}"))),
        }
    }

    /// Reads `count` bytes into `payload`, or fewer at the end of the input.
    fn fetch(&mut self, count: usize) -> io::Result<&[u8]> {
        let mut filled = 0;
        while filled < count {
            match self.reader.read(&mut self.payload[filled..count]) {
                Ok(0) => break,
                Ok(read) => filled += read,
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                Err(error) => return Err(error),
            }
        }
        self.offset += filled as u64;
        Ok(&self.payload[..filled])
    }

    fn read_block(&mut self, out: Option<&mut Buffer>) -> io::Result<usize> {
        if self.offset == 0 {
            block::check_signature(self.fetch(block::SIGNATURE.len())?)?;
        }
        let offset = self.offset;
        let header = self.fetch(Header::SIZE)?.try_into().map_err(|_| Error::Truncated { length: self.offset })?;
        let header = Header::parse(header).map_err(|cause| Error::Damaged { offset, cause })?;
        if self.fetch(header.payload_size)?.len() < header.payload_size {
            return Err(Error::Truncated { length: self.offset }.into());
        }
        let out = out.unwrap_or(&mut self.data);
        decode_block(header, &self.payload, out).map_err(|cause| Error::Damaged { offset, cause })?;

        self.checksum.update(&out[..header.size]);
        let computed = self.checksum.clone().finalize();
        if computed != header.checksum {
            return Err(Error::Checksum { offset, stored: header.checksum, computed }.into());
        }
        if header.kind == Kind::End {
            let offset = self.offset;
            if !self.fetch(1)?.is_empty() {
                return Err(Error::TrailingBytes { offset }.into());
            }
            self.state = State::Ended;
        }
        Ok(header.size)
    }
}

fn decode_block(header: Header, payload: &Buffer, data: &mut Buffer) -> Result<(), Damage> {
    let Header { size, payload_size, .. } = header;
    match header.kind {
        Kind::End => {}
        Kind::Stored => data[..size].copy_from_slice(&payload[..size]),
        Kind::Run => data[..size].fill(payload[0]),
        Kind::TwoPass => two_pass::decode(Cpu::best(), payload, payload_size, data, size)?,
        Kind::Adaptive => adaptive::decode(&payload[..payload_size], &mut data[..size])?,
    }
    Ok(())
}

impl<R: Read> BufRead for Decoder<R> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        if self.ready.is_empty() {
            self.ready = 0..self.next_block(None)?;
        }
        Ok(&self.data[self.ready.clone()])
    }

    fn consume(&mut self, amount: usize) {
        self.ready.start += amount.min(self.ready.len());
    }
}

impl<R: Read> Read for Decoder<R> {
    fn read(&mut self, buf: &mut [u8]) -> io::Result<usize> {
        // A large buffer takes the block directly, which saves a copy.
        if let (true, Some(out)) = (self.ready.is_empty(), buf.first_chunk_mut()) {
            return self.next_block(Some(out));
        }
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
