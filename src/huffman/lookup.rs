//! The two-pass decoder's table: for each value of the next 12 bits, the whole code words that they start with.

use super::limits::MAX_LENGTH;
use crate::cpu::Cpu;

const INDEX_BITS: usize = MAX_LENGTH as usize;
const ENTRIES: usize = 1 << INDEX_BITS;

/// The most bytes that one look-up yields.
pub(super) const YIELD: usize = 3;

/// From the top: three decoded bytes, their number in 2 bits, and the length of their words in 6.
///
/// A processor takes a shift count from the lowest 6 bits, so the length needs no unpacking.
#[derive(Clone, Copy)]
pub(super) struct Entry(pub(super) u32);

impl Entry {
    /// One word, as the `place`th of an entry. The words of an entry are put together by adding them.
    fn word(value: u8, length: usize, place: usize) -> u32 {
        u32::from(value) << (24 - 8 * place) | 1 << 6 | length as u32
    }

    /// The decoded bytes, then others of no meaning.
    #[inline(always)]
    pub(super) fn bytes(self) -> [u8; 4] {
        self.0.to_be_bytes()
    }

    #[inline(always)]
    pub(super) fn length(self) -> u32 {
        self.0 % 64
    }
}

pub(super) struct Table {
    entries: [u32; ENTRIES],
    /// A load is cheaper than taking the count out of the entry.
    counts: [u8; ENTRIES],
}

impl Table {
    /// The table for a complete code.
    pub(super) fn new(cpu: Cpu, lengths: &[u32; 256]) -> Self {
        // The byte values of each length, which is the order of their canonical words.
        let mut values: [Vec<u8>; INDEX_BITS + 1] = std::array::from_fn(|_| Vec::with_capacity(256));
        for (value, &length) in (0..=255).zip(lengths) {
            values[length as usize].push(value);
        }
        let shortest = (1..INDEX_BITS).find(|&length| !values[length].is_empty()).unwrap_or(INDEX_BITS);

        let mut table = Self { entries: [0; ENTRIES], counts: [0; ENTRIES] };
        cpu.run(
            #[inline(always)]
            |_| {
                // For the places after the first, a table for each number of bits that may be left, at `1 << width`.
                let mut later = vec![0; ENTRIES >> (shortest - 1)];
                for place in (1..YIELD).rev() {
                    // The widest go first, because each is made from narrower ones of the next place.
                    for width in (1..=INDEX_BITS.saturating_sub(place * shortest)).rev() {
                        let (narrower, entries) = later.split_at_mut(1 << width);
                        fill(&mut entries[..1 << width], &values, place, narrower);
                    }
                }
                fill(&mut table.entries, &values, 0, &later);
                for (count, &entry) in table.counts.iter_mut().zip(&table.entries) {
                    *count = entry as u8 >> 6;
                }
            },
        );
        table
    }

    /// The entry for the highest bits of `bits`.
    #[inline(always)]
    pub(super) fn look_up(&self, bits: u64) -> Entry {
        Entry(self.entries[(bits >> (64 - INDEX_BITS)) as usize])
    }

    /// The number of bytes in that entry.
    #[inline(always)]
    pub(super) fn count(&self, bits: u64) -> usize {
        self.counts[(bits >> (64 - INDEX_BITS)) as usize].into()
    }
}

/// The indices that start with a given word stand together, and their entries are that word plus the table for the
/// bits that are left. Indices that start with no whole word come last, and stay 0.
#[inline(always)]
fn fill(mut entries: &mut [u32], values: &[Vec<u8>], place: usize, later: &[u32]) {
    let width = entries.len().ilog2() as usize;
    for (length, values) in values.iter().enumerate().take(width + 1).skip(1) {
        let span = 1 << (width - length);
        for &value in values {
            let word = Entry::word(value, length, place);
            let (group, rest) = entries.split_at_mut(span);
            group.iter_mut().zip(&later[span..]).for_each(|(entry, others)| *entry = word + others);
            entries = rest;
        }
    }
}
