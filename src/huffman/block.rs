//! The `.huf` container: a signature, then blocks that each have a header and a payload. See `docs/huf-format.md`.

use super::Error;
use super::error::Damage;
use super::limits::VERSION;

/// The magic number and the version.
pub(super) const SIGNATURE: [u8; 5] = [0x89, b'H', b'U', b'F', VERSION];

/// The most bytes that a block stands for.
pub(super) const MAX_SIZE: usize = 128 * 1024;

/// Room for a block or its payload. The size is fixed, with some to spare, so that the compiler can prove that the
/// inner loops stay inside it and drop their bounds checks.
pub(super) type Buffer = [u8; MAX_SIZE + 1024];

pub(super) fn buffer() -> Box<Buffer> {
    vec![0; size_of::<Buffer>()].try_into().expect("the sizes are equal")
}

/// Checks the start of a file: as many bytes as the signature has, or all of a shorter file.
pub(super) fn check_signature(start: &[u8]) -> Result<(), Error> {
    let (magic, version) = start.split_at(start.len().min(4));
    match *version {
        _ if magic.is_empty() || !SIGNATURE.starts_with(magic) => Err(Error::NotHuf),
        [] => Err(Error::Truncated { length: start.len() as u64 }),
        [0, ..] => Err(Error::Damaged { offset: 4, cause: "there is no format version 0" }),
        [VERSION, ..] => Ok(()),
        [version, ..] => Err(Error::NewerVersion { version }),
    }
}

/// How a block's payload stands for its bytes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    End = 0,
    Stored = 1,
    Run = 2,
    TwoPass = 3,
    Adaptive = 4,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Header {
    pub(super) kind: Kind,
    /// The number of bytes that the block stands for.
    pub(super) size: usize,
    pub(super) payload_size: usize,
    /// The CRC-32 of the data from the start of the file, so that blocks cannot be lost or swapped unnoticed.
    pub(super) checksum: u32,
}

impl Header {
    pub(super) const SIZE: usize = 11;

    pub(super) fn to_bytes(self) -> [u8; Self::SIZE] {
        let [.., s0, s1, s2] = self.size.to_be_bytes();
        let [.., p0, p1, p2] = self.payload_size.to_be_bytes();
        let [c0, c1, c2, c3] = self.checksum.to_be_bytes();
        [self.kind as u8, s0, s1, s2, p0, p1, p2, c0, c1, c2, c3]
    }

    pub(super) fn parse(bytes: [u8; Self::SIZE]) -> Result<Self, Damage> {
        let [kind, s0, s1, s2, p0, p1, p2, checksum @ ..] = bytes;
        let size = u32::from_be_bytes([0, s0, s1, s2]) as usize;
        let payload_size = u32::from_be_bytes([0, p0, p1, p2]) as usize;
        let (kind, sizes_agree) = match kind {
            0 => (Kind::End, size == 0 && payload_size == 0),
            1 => (Kind::Stored, size > 0 && payload_size == size),
            2 => (Kind::Run, size > 1 && payload_size == 1),
            3 => (Kind::TwoPass, payload_size < size),
            4 => (Kind::Adaptive, payload_size < size),
            _ => return Err("the block is of no known kind"),
        };
        if size > MAX_SIZE || !sizes_agree {
            return Err("the block's sizes are impossible");
        }
        Ok(Self { kind, size, payload_size, checksum: u32::from_be_bytes(checksum) })
    }
}
