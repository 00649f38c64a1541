//! Plain one-dimensional rows, several at once.
//!
//! Within a row each look-up must wait for the one before, which tells where the next code starts, and the processor
//! is idle most of that time. But EOLs show where later rows start, so it can work on those meanwhile.

use std::ops::Range;
use std::{array, mem};

use super::attempt::read_1d;
use super::codes::RowBuilder;
use super::eols::RowStarts;
use super::framing::Framing;
use crate::ccitt::bits::window;
use crate::ccitt::row::{Row, rises};
use crate::ccitt::tables::{PAIR_BITS, PAIRS};
use crate::ccitt::{Coding, Params};
use crate::cpu::{Cpu, Pair};

/// Rows that are read together. Fewer leave the processor waiting, and more wait longer for the longest.
const LANES: usize = 6;
/// Look-ups that one load of bits is enough for.
const STEPS: usize = 56 / PAIR_BITS as usize;
/// No more of a row is read, so that its pixels can be counted in 32 bits.
const MAX_BLOCKS: usize = 1 << 14;
/// Lanes repay their making after this many bytes, and one more for each pixel of a row.
const BYTES_TO_REPAY: usize = 512;
/// A shorter stream would leave most lanes empty.
const LEAST_BYTES: usize = 128;

/// Sixteen pairs of each row.
type Block = [[Pair; 16]; LANES];

/// Rows that were decoded ahead.
pub(super) struct Lanes {
    starts: RowStarts,
    blocks: Vec<Block>,
    lanes: [Lane; LANES],
    /// The first lane that has not been asked for.
    next: usize,
}

struct Lane {
    /// The row's first bit.
    start: usize,
    /// The bit after it, if the row is plain.
    end: Option<usize>,
    row: Box<Row>,
}

impl Lanes {
    /// Whether a stream has EOLs to find its rows by, and is long enough. `total` counts the strips before it too.
    pub(super) fn suit(params: &Params, framing: Framing, len: usize, total: usize) -> bool {
        let is_long = len >= LEAST_BYTES && total >= BYTES_TO_REPAY + params.columns as usize;
        params.coding() != Coding::Mmr && framing.eols && framing.align == 1 && is_long
    }

    pub(super) fn new(params: &Params) -> Self {
        let lanes = array::from_fn(|_| Lane { start: 0, end: None, row: Row::new(params.columns).into() });
        Self { starts: RowStarts::new(params.coding()), blocks: Vec::new(), lanes, next: LANES }
    }

    /// Makes the lanes ready for another stream.
    pub(super) fn rewind(&mut self) {
        self.starts.rewind();
        self.next = LANES;
    }

    /// Exchanges `row` for the one after the EOL at `position`, and returns the bits of its code words if it is plain.
    /// Rows must be asked for in order.
    #[inline(always)]
    pub(super) fn take(&mut self, cpu: Cpu, data: &[u8], position: usize, row: &mut Box<Row>) -> Option<Range<usize>> {
        loop {
            let Some(lane) = self.lanes.get_mut(self.next) else {
                self.read_ahead(cpu, data, position);
                continue;
            };
            self.next += 1;
            if lane.start > position {
                mem::swap(row, &mut lane.row);
                return Some(lane.start..lane.end?);
            }
        }
    }

    /// Fills the lanes with the rows after `position`.
    #[inline(always)]
    fn read_ahead(&mut self, cpu: Cpu, data: &[u8], position: usize) {
        let starts = self.starts.after(cpu, data, position);
        // Given AVX-512, the compiler would make a slow gather of the look-ups.
        let ends = cpu.without_gathers().run_apart(
            #[inline(always)]
            |_| look_up(data, starts, &mut self.blocks),
        );
        cpu.run_apart(
            #[inline(always)]
            |cpu| {
                for (index, lane) in self.lanes.iter_mut().enumerate() {
                    lane.start = starts[index];
                    lane.end =
                        make_row(cpu, self.blocks.iter().map(|block| &block[index]), data, ends[index], &mut lane.row);
                }
            },
        );
        self.next = 0;
    }
}

/// Reads pairs from each of `positions` on, until none is left, and returns where they end.
#[inline(always)]
fn look_up(data: &[u8], mut positions: [usize; LANES], blocks: &mut Vec<Block>) -> [usize; LANES] {
    let mut pairs = [Pair::default(); LANES];
    blocks.clear();
    while blocks.len() < MAX_BLOCKS {
        let index = blocks.len();
        blocks.push(Block::default());
        let block = &mut blocks[index];
        for round in 0..16 / STEPS {
            // The 1 at the bottom moves up with the other bits, and so counts those that were used.
            let mut bits = [0; LANES];
            for lane in 0..LANES {
                bits[lane] = window(data, positions[lane]) | 1;
            }
            for step in 0..STEPS {
                for lane in 0..LANES {
                    // A row that has come to no pair stays there.
                    pairs[lane] = PAIRS[pairs[lane].next_table() | (bits[lane] >> (64 - PAIR_BITS)) as usize];
                    block[lane][round * STEPS + step] = pairs[lane];
                    bits[lane] = bits[lane].wrapping_shl(pairs[lane].len());
                }
            }
            let mut last = Pair::default();
            for lane in 0..LANES {
                positions[lane] += bits[lane].trailing_zeros() as usize;
                last = last.merge(pairs[lane]);
            }
            if last.is_empty() {
                return positions;
            }
        }
    }
    positions
}

/// Makes a row of a lane's pairs, which end at bit `end` of the data. Returns the bit after the row, if it is plain.
#[inline(always)]
fn make_row<'a>(
    cpu: Cpu,
    pairs: impl Iterator<Item = &'a [Pair; 16]>,
    data: &[u8],
    end: usize,
    row: &mut Row,
) -> Option<usize> {
    let (mut len, mut a0, mut seen) = (0, 0, [Pair::default(); 16]);
    let slots = &mut row.slots[..];
    for pairs in pairs {
        len += cpu.place_pairs(pairs, &mut a0, slots.get_mut(len + 1..)?.first_chunk_mut()?);
        seen.iter_mut().zip(pairs).for_each(|(seen, &pair)| *seen = seen.merge(pair));
    }
    // A run of 0 is plain only at the start or after a make-up code, where it leaves the changes rising.
    let has_zero = seen.iter().fold(Pair::default(), |all, &pair| all.merge(pair)).is_zero_run();
    if has_zero && !rises(&slots[1..=len]) {
        return None;
    }
    if a0 < row.width {
        // The longest make-up codes are too long for a pair.
        let mut builder = RowBuilder::new(row);
        (builder.len, builder.a0) = (len, a0);
        return read_1d(cpu, data, end, builder).close_plain(row);
    }
    // The last run ends at the edge, where there is no change.
    if a0 > row.width || slots[len] != a0 {
        return None;
    }
    row.close(len - 1);
    Some(end)
}
