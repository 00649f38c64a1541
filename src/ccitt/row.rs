//! A row as its list of colour changes: the form that every coding reads and writes.

use crate::cpu::{self, Cpu};

/// Copies of the width that follow the changes, so that b1 and b2 exist wherever a0 is.
const SENTINELS: usize = 4;

/// The changing elements of a row: each pixel whose colour differs from the one before it, starting from white.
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

    /// Takes the changes from packed pixels, in which `white` is a byte of white.
    #[inline(always)]
    pub(super) fn scan(&mut self, cpu: Cpu, pixels: &[u8], white: u8) {
        let mut len = cpu.find_changes(pixels, white, &mut self.slots[1..]);
        // The spare bits of the last byte may hold anything.
        while self.slots[len] >= self.width {
            len -= 1;
        }
        self.close(len);
    }
}

/// Turns rows into packed pixels.
pub(super) struct Painter {
    /// One word for 64 pixels; all 0 between calls.
    words: Vec<u64>,
    width: u32,
    white: u8,
}

impl Painter {
    pub(super) fn new(width: u32, white: u8) -> Self {
        Self { words: vec![0; width as usize / 64 + 1], width, white }
    }

    /// Appends a row's pixels to `out`. The spare bits of its last byte are white.
    #[inline(always)]
    pub(super) fn paint(&mut self, _cpu: Cpu, changes: &[u32], out: &mut Vec<u8>) {
        let start = out.len();
        out.resize(start + self.width.div_ceil(8) as usize, self.white);
        if changes.is_empty() {
            return;
        }
        // A change inverts the rest of its word here, and the words after it through `carry` below.
        let words = &mut self.words[..];
        for &x in changes {
            words[x as usize / 64] ^= !0 >> (x % 64);
        }
        words[self.width as usize / 64] ^= (changes.len() as u64 % 2).wrapping_neg() >> (self.width % 64);
        let mut carry = u64::from_ne_bytes([self.white; 8]);
        let (whole, tail) = out[start..].as_chunks_mut::<8>();
        for (bytes, word) in whole.iter_mut().zip(words.iter_mut()) {
            *bytes = (*word ^ carry).to_be_bytes();
            carry ^= (*word & 1).wrapping_neg();
            *word = 0;
        }
        if let Some(word) = words.get_mut(whole.len()) {
            tail.iter_mut().zip((*word ^ carry).to_be_bytes()).for_each(|(out, byte)| *out = byte);
            *word = 0;
        }
    }
}
