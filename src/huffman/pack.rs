//! The two-pass encoder's inner loops: counting bytes, and packing their code words.

use super::CodeWord;
use super::two_pass::{MAX_LENGTH, MAX_SEGMENT};
use crate::cpu::Cpu;

/// A power of two above the size of any stream, so that a mask can stand in for a bounds check.
const SPAN: usize = (MAX_SEGMENT * MAX_LENGTH as usize / 8).next_power_of_two();

/// The bytes that [`Table::pack`] may write to.
pub(super) const ROOM: usize = SPAN + 8;

/// How often each byte value occurs.
pub(super) fn count(data: &[u8]) -> [u32; 256] {
    // With one table, a run of equal bytes would wait for each store before the next load.
    let mut tables = [[0_u32; 256]; 8];
    let (groups, rest) = data.as_chunks::<8>();
    for group in groups {
        for (table, &byte) in tables.iter_mut().zip(group) {
            table[usize::from(byte)] += 1;
        }
    }
    for &byte in rest {
        tables[0][usize::from(byte)] += 1;
    }
    std::array::from_fn(|value| tables.iter().map(|table| table[value]).sum())
}

/// The code word of each byte value.
pub(super) struct Table {
    bits: [u64; 256],
    lengths: [u8; 256],
}

impl Table {
    pub(super) fn new(words: &[CodeWord]) -> Self {
        Self {
            bits: std::array::from_fn(|value| words[value].bits().into()),
            lengths: std::array::from_fn(|value| words[value].length() as u8),
        }
    }

    /// Writes the stream for a segment at the start of `out`, which has [`ROOM`], and gives its size.
    pub(super) fn pack(&self, cpu: Cpu, segment: &[u8], out: &mut [u8]) -> usize {
        let out = out.first_chunk_mut().expect("the caller leaves room");
        cpu.run(
            #[inline(always)]
            |_| {
                let mut writer = Writer { out, recent: 0, position: 0 };
                let (groups, rest) = segment.as_chunks::<4>();
                for group in groups {
                    writer.put(self.join(group));
                }
                writer.put(self.join(rest));
                writer.position.div_ceil(8)
            },
        )
    }

    /// The words of up to four bytes as one, and its length.
    #[inline(always)]
    fn join(&self, bytes: &[u8]) -> (u64, usize) {
        bytes.iter().fold((0, 0), |(bits, total), &byte| {
            let length = usize::from(self.lengths[usize::from(byte)]);
            (bits << length | self.bits[usize::from(byte)], total + length)
        })
    }
}

/// Writes bits without a branch: each step stores eight bytes, and the next step overwrites the unfinished ones.
struct Writer<'a> {
    out: &'a mut [u8; ROOM],
    /// The latest bits, the last in the lowest place.
    recent: u64,
    /// The number of bits written.
    position: usize,
}

impl Writer<'_> {
    /// Appends up to 56 bits.
    #[inline(always)]
    fn put(&mut self, (bits, length): (u64, usize)) {
        if length == 0 {
            return;
        }
        let at = self.position / 8 % SPAN;
        let unfinished = self.position % 8 + length;
        self.recent = self.recent << length | bits;
        self.position += length;
        self.out[at..at + 8].copy_from_slice(&(self.recent << (64 - unfinished)).to_be_bytes());
    }
}
