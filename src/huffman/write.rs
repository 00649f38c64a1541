//! Writing `.huf` files.

use std::io::{self, Write};
use std::{fmt, mem};

use super::block::{self, Header, Kind};
use super::{adaptive, counts, two_pass};
use crate::cpu::Cpu;

/// How bytes are coded. The file says which, so a decoder need not be told.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Mode {
    /// Count a block's bytes, then send the best code for them and the data. This is by far the faster.
    #[default]
    TwoPass,
    /// Send no code: both ends update theirs after every byte. This is smaller when the data keeps changing.
    Adaptive,
}

/// The `.huf` file for `data`. It is at most 16 bytes longer, and 22 for each 128 KiB begun.
pub fn compress(data: &[u8], mode: Mode) -> Vec<u8> {
    let mut encoder = Encoder::new(Vec::with_capacity(data.len() / 2), mode);
    encoder.write_all(data).and_then(|()| encoder.finish()).expect("a Vec takes every write")
}

/// Compresses what is written to it, in constant memory. It writes whole blocks, so `W` needs no buffer.
///
/// Call [`finish`](Self::finish) at the end. Dropping an encoder leaves a file that decoders reject as truncated, so
/// half a job is never taken for a whole one. After an error from `W`, every later call fails.
pub struct Encoder<W: Write> {
    file: Container<W>,
    mode: Mode,
    /// Bytes that wait for their block to fill.
    pending: Vec<u8>,
    /// Room for a payload.
    scratch: Vec<u8>,
}

impl<W: Write> Encoder<W> {
    /// An encoder that sends a `.huf` file to `writer`.
    pub fn new(writer: W, mode: Mode) -> Self {
        let file = Container { writer, checksum: crc32fast::Hasher::new(), started: false, failed: false };
        Self { file, mode, pending: Vec::new(), scratch: Vec::new() }
    }

    /// Ends the file, flushes the writer and gives it back.
    ///
    /// # Errors
    ///
    /// If the writer fails, or has failed before.
    pub fn finish(mut self) -> io::Result<W> {
        self.write_pending()?;
        self.file.put(Kind::End, &[], Some(&[]))?;
        self.file.writer.flush()?;
        Ok(self.file.writer)
    }

    fn write_pending(&mut self) -> io::Result<()> {
        if !self.pending.is_empty() {
            let pending = mem::take(&mut self.pending);
            self.write_blocks(&pending)?;
            self.pending = pending;
            self.pending.clear();
        }
        Ok(())
    }

    /// Codes at least one byte, and at most a full block.
    fn write_blocks(&mut self, data: &[u8]) -> io::Result<()> {
        if is_run(data) {
            return self.file.put(Kind::Run, data, Some(&data[..1]));
        }
        match self.mode {
            Mode::Adaptive => self.file.put(Kind::Adaptive, data, adaptive::encode(data, &mut self.scratch)),
            Mode::TwoPass => counts::blocks(data).into_iter().try_for_each(|(data, counts)| {
                if is_run(data) {
                    return self.file.put(Kind::Run, data, Some(&data[..1]));
                }
                self.file.put(Kind::TwoPass, data, two_pass::encode(Cpu::best(), data, &counts, &mut self.scratch))
            }),
        }
    }
}

impl<W: Write> Write for Encoder<W> {
    fn write(&mut self, data: &[u8]) -> io::Result<usize> {
        self.file.check()?;
        if self.pending.len() == block::MAX_SIZE {
            self.write_pending()?;
        }
        let taken = &data[..data.len().min(block::MAX_SIZE - self.pending.len())];
        if taken.len() == block::MAX_SIZE {
            self.write_blocks(taken)?;
        } else {
            self.pending.extend_from_slice(taken);
        }
        Ok(taken.len())
    }

    /// Ends the block early, so that a decoder can give all that was written so far. Short blocks compress less well.
    fn flush(&mut self) -> io::Result<()> {
        self.file.check()?;
        self.write_pending()?;
        self.file.writer.flush()
    }
}

impl<W: Write> fmt::Debug for Encoder<W> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Encoder").field("mode", &self.mode).finish_non_exhaustive()
    }
}

/// Puts blocks in the container.
struct Container<W> {
    writer: W,
    checksum: crc32fast::Hasher,
    started: bool,
    failed: bool,
}

impl<W: Write> Container<W> {
    /// A failed write may have sent part of a block, and nothing can follow that.
    fn check(&self) -> io::Result<()> {
        if self.failed { Err(io::Error::other("an earlier write of this .huf file failed")) } else { Ok(()) }
    }

    /// Writes the block for `data`. Without a payload, it is stored as it is.
    fn put(&mut self, kind: Kind, data: &[u8], payload: Option<&[u8]>) -> io::Result<()> {
        self.check()?;
        let (kind, payload) = payload.map_or((Kind::Stored, data), |payload| (kind, payload));
        self.checksum.update(data);
        let checksum = self.checksum.clone().finalize();
        let header = Header { kind, size: data.len(), payload_size: payload.len(), checksum };

        self.failed = true;
        if !mem::replace(&mut self.started, true) {
            self.writer.write_all(&block::SIGNATURE)?;
        }
        self.writer.write_all(&header.to_bytes())?;
        self.writer.write_all(payload)?;
        self.failed = false;
        Ok(())
    }
}

/// Whether there are two or more bytes, each equal to the one before it.
fn is_run(data: &[u8]) -> bool {
    data.len() > 1 && data.starts_with(&data[1..])
}
