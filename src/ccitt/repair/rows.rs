//! Rows as repair handles them, and as it hands them back.

use std::rc::Rc;

use crate::ccitt::Error;

/// The changes of a row, shared between the explanations that agree on it.
pub(super) type Changes = Rc<[u32]>;

/// How far a row can be trusted.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(in crate::ccitt) enum Health {
    /// It is what its codes say.
    Sound,
    /// Some of its bits were changed, or some of its pixels guessed.
    Repaired,
    /// Nothing of it could be read.
    Lost,
}

/// Takes the rows of a page in order.
pub(in crate::ccitt) type Emit<'a> = dyn FnMut(&[u32], Health) -> Result<(), Error> + 'a;

/// Where a page ends.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::ccitt) struct PageEnd {
    pub(in crate::ccitt) bit: usize,
    /// RTC or EOFB stands before that bit.
    pub(in crate::ccitt) mark: bool,
}

/// Makes the pixels from `x` on `colour`.
pub(super) fn turn_to(changes: &mut Vec<u32>, x: u32, colour: usize) {
    if changes.len() % 2 != colour && changes.pop_if(|last| *last == x).is_none() {
        changes.push(x);
    }
}

/// The lengths of a row's black runs.
pub(super) fn black_runs(changes: &[u32], width: u32) -> impl Iterator<Item = u32> {
    changes.chunks(2).map(move |run| run.get(1).unwrap_or(&width) - run[0])
}

/// The black pixels in a row.
pub(super) fn ink(changes: &[u32], width: u32) -> u32 {
    black_runs(changes, width).sum()
}

/// The row `start` up to pixel `x`, and from there on the row `rest`.
pub(super) fn finish_row(start: &[u32], x: u32, rest: &[u32], width: u32) -> Vec<u32> {
    let mut changes = start[..start.partition_point(|&change| change < x)].to_vec();
    let passed = rest.partition_point(|&change| change <= x);
    if x < width {
        turn_to(&mut changes, x, passed % 2);
    }
    changes.extend(&rest[passed..]);
    changes
}

/// The same pixels without runs of 0, so that the changes rise strictly.
pub(super) fn drop_empty_runs(changes: &mut Vec<u32>) {
    let mut len = 0;
    for index in 0..changes.len() {
        if len > 0 && changes[len - 1] == changes[index] {
            len -= 1;
        } else {
            changes[len] = changes[index];
            len += 1;
        }
    }
    changes.truncate(len);
}

/// A row as bits, the leftmost pixel highest, with a white word at each end.
#[derive(Clone)]
pub(super) struct Pixels {
    words: Vec<u64>,
    width: u32,
}

impl Pixels {
    pub(super) fn new(changes: &[u32], width: u32) -> Self {
        let mut pixels = Self { words: vec![0; width as usize / 64 + 3], width };
        pixels.set(changes);
        pixels
    }

    /// From a packed row, in which `white` is a byte of white.
    pub(super) fn from_bytes(bytes: &[u8], white: u8, width: u32) -> Self {
        let mut words = vec![0; width as usize / 64 + 3];
        for (index, byte) in bytes.iter().enumerate() {
            words[index / 8 + 1] |= u64::from(byte ^ white) << (56 - index % 8 * 8);
        }
        Self { words, width }
    }

    pub(super) fn set(&mut self, changes: &[u32]) {
        self.words.fill(0);
        for &x in changes.iter().chain((changes.len() % 2 == 1).then_some(&self.width)) {
            self.words[x as usize / 64 + 1] ^= !0 >> (x % 64);
        }
        let mut carry = 0;
        for word in &mut self.words {
            *word ^= carry;
            carry = (*word & 1).wrapping_neg();
        }
    }

    /// The row in blocks of [`BLOCK`] pixels, each with [`MARGIN`] more on both sides.
    #[inline(always)]
    pub(super) fn block(&self, index: usize) -> u64 {
        let first = 64 + index * BLOCK - MARGIN;
        let pair = u128::from(self.words[first / 64]) << 64 | u128::from(self.words[first / 64 + 1]);
        (pair << (first % 64) >> (128 - BLOCK - 2 * MARGIN)) as u64
    }
}

/// The pixels that the model takes at once, and those on each side that their contexts reach into.
pub(super) const BLOCK: usize = 32;
pub(super) const MARGIN: usize = 4;

/// A row in both forms.
pub(super) struct Line {
    pub(super) changes: Changes,
    pub(super) pixels: Pixels,
}

impl Line {
    pub(super) fn new(changes: Changes, width: u32) -> Self {
        Self { pixels: Pixels::new(&changes, width), changes }
    }
}
