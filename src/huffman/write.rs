//! Writing `.huf` files.

use std::fmt;
use std::io::{self, Write};

use super::block::{self, Header, Kind};
use super::{adaptive, two_pass};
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

/// The `.huf` file for `data`. It is at most 16 bytes longer, and 11 for each 128 KiB begun.
pub fn compress(data: &[u8], mode: Mode) -> Vec<u8> {
    let mut encoder = Encoder::new(Vec::with_capacity(data.len() / 2), mode);
    encoder.write_all(data).and_then(|()| encoder.finish()).expect("a Vec takes every write")
}

/// Compresses what is written to it, in constant memory. It writes whole blocks, so `W` needs no buffer.
///
/// Call [`finish`](Self::finish) at the end. Dropping an encoder leaves a file that decoders reject as truncated, so
/// half a job is never taken for a whole one. After an error from `W`, every later call fails.
pub struct Encoder<W: Write> {
    blocks: BlockWriter<W>,
    /// Bytes that wait for their block to fill.
    pending: Vec<u8>,
}

impl<W: Write> Encoder<W> {
    /// An encoder that sends a `.huf` file to `writer`.
    pub fn new(writer: W, mode: Mode) -> Self {
        let checksum = crc32fast::Hasher::new();
        let blocks = BlockWriter { writer, mode, checksum, scratch: Vec::new(), started: false, failed: false };
        Self { blocks, pending: Vec::new() }
    }

    /// Ends the file, flushes the writer and gives it back.
    ///
    /// # Errors
    ///
    /// If the writer fails, or has failed before.
    pub fn finish(mut self) -> io::Result<W> {
        self.write_pending()?;
        self.blocks.write(&[])?;
        self.blocks.writer.flush()?;
        Ok(self.blocks.writer)
    }

    fn write_pending(&mut self) -> io::Result<()> {
        if !self.pending.is_empty() {
            self.blocks.write(&self.pending)?;
            self.pending.clear();
        }
        Ok(())
    }
}

impl<W: Write> Write for Encoder<W> {
    fn write(&mut self, data: &[u8]) -> io::Result<usize> {
        self.blocks.check()?;
        if self.pending.len() == block::MAX_SIZE {
            self.write_pending()?;
        }
        let taken = &data[..data.len().min(block::MAX_SIZE - self.pending.len())];
        if taken.len() == block::MAX_SIZE {
            self.blocks.write(taken)?;
        } else {
            self.pending.extend_from_slice(taken);
        }
        Ok(taken.len())
    }

    /// Ends the block early, so that a decoder can give all that was written so far. Short blocks compress less well.
    fn flush(&mut self) -> io::Result<()> {
        self.blocks.check()?;
        self.write_pending()?;
        self.blocks.writer.flush()
    }
}

impl<W: Write> fmt::Debug for Encoder<W> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Encoder").field("mode", &self.blocks.mode).finish_non_exhaustive()
    }
}

struct BlockWriter<W> {
    writer: W,
    mode: Mode,
    checksum: crc32fast::Hasher,
    scratch: Vec<u8>,
    started: bool,
    failed: bool,
}

impl<W: Write> BlockWriter<W> {
    /// A failed write may have sent part of a block, and nothing can follow that.
    fn check(&self) -> io::Result<()> {
        if self.failed { Err(io::Error::other("an earlier write of this .huf file failed")) } else { Ok(()) }
    }

    /// Writes `data` as one block. No data makes the end block.
    fn write(&mut self, data: &[u8]) -> io::Result<()> {
        self.check()?;
        self.failed = true;
        if !std::mem::replace(&mut self.started, true) {
            self.writer.write_all(&block::SIGNATURE)?;
        }
        self.checksum.update(data);
        let (kind, payload) = encode_block(data, self.mode, &mut self.scratch);
        let checksum = self.checksum.clone().finalize();
        self.writer.write_all(&Header { kind, size: data.len(), payload_size: payload.len(), checksum }.to_bytes())?;
        self.writer.write_all(payload)?;
        self.failed = false;
        Ok(())
    }
}

fn encode_block<'a>(data: &'a [u8], mode: Mode, scratch: &'a mut Vec<u8>) -> (Kind, &'a [u8]) {
    let (kind, payload) = match data {
        [] => return (Kind::End, data),
        [_] => return (Kind::Stored, data),
        // Each byte equals the one before it.
        [_, rest @ ..] if data.starts_with(rest) => return (Kind::Run, &data[..1]),
        _ => match mode {
            Mode::TwoPass => (Kind::TwoPass, two_pass::encode(Cpu::best(), data, scratch)),
            Mode::Adaptive => (Kind::Adaptive, adaptive::encode(data, scratch)),
        },
    };
    payload.map_or((Kind::Stored, data), |payload| (kind, payload))
}
