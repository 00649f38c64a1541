//! A row as its list of colour changes: the form that every coding reads and writes.

use crate::cpu::{self, Cpu, Edges};

/// Copies of the width that follow the changes, so that b1, b2 and a few after them exist wherever a0 is. The first
/// is the imaginary change after the last pixel (T.4, 4.2.1.3.4).
const SENTINELS: usize = 8;

/// The changing elements of a row (T.4, 4.2.1.3.1): each pixel whose colour differs from the one before it, starting
/// from white.
///
/// The list rises strictly and stays below the width, so the colour after n changes is n mod 2.
pub(super) struct Row {
    /// A 0, the changes, the sentinels, and room for code that stores ahead of what it keeps.
    pub(super) slots: Vec<u32>,
    /// The number of changes.
    pub(super) len: usize,
    pub(super) width: u32,
}

impl Row {
    /// A white row.
    pub(super) fn new(width: u32) -> Self {
        Self::with_room(width, width as usize)
    }

    /// A white row that will never have more than `changes` changes.
    pub(super) fn with_room(width: u32, changes: usize) -> Self {
        let mut row = Self { slots: vec![0; 1 + changes + SENTINELS + cpu::SPARE_CHANGES], len: 0, width };
        row.close(0);
        row
    }

    #[inline(always)]
    pub(super) fn changes(&self) -> &[u32] {
        &self.slots[1..=self.len]
    }

    /// Whether the changes lie so close that the next row will seldom follow them one for one.
    #[inline(always)]
    pub(super) fn is_halftone(&self) -> bool {
        self.len * 6 > self.width as usize
    }

    /// Ends the list after `len` changes.
    #[inline(always)]
    pub(super) fn close(&mut self, len: usize) {
        self.len = len;
        self.slots[1 + len..][..SENTINELS].fill(self.width);
    }

    pub(super) fn set(&mut self, changes: &[u32]) {
        self.slots[1..=changes.len()].copy_from_slice(changes);
        self.close(changes.len());
    }

    /// Becomes `row` with black and white exchanged.
    #[cfg(feature = "formats")]
    pub(super) fn set_inverse(&mut self, row: &Self) {
        match row.changes() {
            [0, rest @ ..] => self.set(rest),
            // The 0 that stands before the changes becomes one of them.
            _ => self.set(&row.slots[..=row.len]),
        }
    }

    /// Takes the changes from packed pixels, in which `white` is a byte of white.
    #[inline(always)]
    pub(super) fn scan(&mut self, cpu: Cpu, pixels: &[u8], white: u8, edges: &mut Edges) {
        let mut len = cpu.find_changes(pixels, white, edges, &mut self.slots[1..]);
        // The spare bits of the last byte may hold anything.
        while self.slots[len] >= self.width {
            len -= 1;
        }
        self.close(len);
    }
}

/// Whether changes rise strictly, as those of a row must. A decoder may leave this test to the end of the row.
#[inline(always)]
pub(super) fn rises(changes: &[u32]) -> bool {
    // Signed numbers are quicker to compare in vectors.
    changes.iter().zip(&changes[1..]).fold(true, |rises, (&a, &b)| rises & ((a as i32) < b as i32))
}

/// The slot of b1: the first from `slot` on, in steps of two, that is to the right of `a0`, which is inside the row.
#[inline(always)]
pub(super) fn next_b1(slots: &[u32], mut slot: usize, a0: u32) -> usize {
    // A few steps are common and hard to predict, so they are taken without a branch.
    loop {
        let near = &slots[slot..slot + 7];
        let steps = usize::from(near[0] <= a0) + usize::from(near[2] <= a0) + usize::from(near[4] <= a0);
        if near[6] > a0 {
            return slot + 2 * steps;
        }
        slot += 8;
    }
}
