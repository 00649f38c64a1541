//! Code words to one row, whatever they are: this knows every mode, quirk and fault.

use std::hint::select_unpredictable;

use crate::ccitt::Fault;
use crate::ccitt::bits::{BitReader, EOL_ZEROS};
use crate::ccitt::row::{Row, next_b1};
pub(in crate::ccitt) use crate::ccitt::tables::FIRST_MAKE_UP;
use crate::ccitt::tables::{
    LITERALS, MODE_BITS, MODES, Mode, PAIR_BITS, PAIRS, RUN_BITS, UNCOMPRESSED_1D, UNCOMPRESSED_2D, run_entry,
};

/// Reads one terminating or make-up code, from bits that are already refilled.
#[inline(always)]
pub(in crate::ccitt) fn read_run_code(bits: &mut BitReader, colour: usize) -> Option<u32> {
    let entry = run_entry(colour, bits.peek(RUN_BITS));
    bits.skip(entry);
    (entry != 0).then_some(entry >> 6)
}

/// A row being decoded. After a fault it holds the part before the fault.
pub(in crate::ccitt) struct RowBuilder<'a> {
    /// The slots of a [`Row`].
    pub(super) slots: &'a mut [u32],
    /// The number of changes so far.
    pub(in crate::ccitt) len: usize,
    /// The pixel reached.
    pub(in crate::ccitt) a0: u32,
    width: u32,
    pub(super) quirks: Quirks,
}

/// What a row has that not every decoder reads as we do.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) struct Quirks {
    /// A run of 0 between two others, or a pass to the right edge.
    pub(super) odd_code: bool,
    pub(super) uncompressed_mode: bool,
}

impl<'a> RowBuilder<'a> {
    #[inline(always)]
    pub(in crate::ccitt) fn new(row: &'a mut Row) -> Self {
        Self { slots: &mut row.slots, len: 0, a0: 0, width: row.width, quirks: Quirks::default() }
    }

    #[inline(always)]
    pub(in crate::ccitt) fn colour(&self) -> usize {
        self.len % 2
    }

    /// Changes colour at a0. After a run of 0 that undoes the last change, which keeps the list rising.
    #[inline(always)]
    fn change(&mut self) {
        if self.slots[self.len] == self.a0 && self.len > 0 {
            self.len -= 1;
            self.quirks.odd_code = true;
        } else if self.a0 < self.width {
            self.len += 1;
            self.slots[self.len] = self.a0;
        }
    }

    #[inline(always)]
    fn advance(&mut self, run: u32) -> Result<(), Fault> {
        if self.a0 + run > self.width {
            return Err(Fault::TooLong);
        }
        self.a0 += run;
        Ok(())
    }

    /// Reads a whole run: any make-up codes and a terminating code (T.4, 4.1.1).
    #[inline(always)]
    fn read_run(&mut self, bits: &mut BitReader, colour: usize) -> Result<(), Fault> {
        loop {
            let run = read_run_code(bits, colour).ok_or_else(|| no_code(*bits))?;
            self.advance(run)?;
            if run < FIRST_MAKE_UP {
                self.change();
                return Ok(());
            }
            bits.refill();
        }
    }

    /// One-dimensional decoding (T.4, 4.1), to the end of the row.
    #[inline(always)]
    pub(in crate::ccitt) fn read_1d(&mut self, bits: &mut BitReader) -> Result<(), Fault> {
        loop {
            self.read_pairs(bits);
            // The last run is no change. If there is none at the edge, a make-up code got there, and 0 must follow.
            if self.slots[self.len] == self.width {
                self.len -= 1;
                return Ok(());
            }
            bits.refill();
            if bits.take(UNCOMPRESSED_1D) {
                self.read_uncompressed(bits)?;
            } else {
                self.read_run(bits, self.colour())?;
            }
            if self.a0 == self.width {
                return Ok(());
            }
        }
    }

    /// Reads plain codes, up to two changes a look-up. It stops at the right edge, and before anything that needs
    /// care: a rare code, a run of 0, or a run that is too long.
    #[inline(always)]
    fn read_pairs(&mut self, bits: &mut BitReader) {
        let mut table = self.colour() << PAIR_BITS;
        loop {
            bits.refill();
            let Some(slots) = self.slots[self.len..].first_chunk_mut::<16>() else { return };
            let mut count = 0;
            for _ in 0..56 / PAIR_BITS {
                let pair = PAIRS[table | bits.peek(PAIR_BITS)];
                let end = self.a0 + pair.total();
                if pair.total() == 0 || end > self.width {
                    self.len += count;
                    return;
                }
                // Both are stored, and only the real changes are counted, so there is nothing to mispredict.
                (slots[count + 1], slots[count + 2]) = (end - pair.second(), end);
                count += pair.changes();
                self.a0 = end;
                table = pair.next_table();
                bits.skip(pair.len());
            }
            self.len += count;
        }
    }

    /// Two-dimensional decoding (T.4, 4.2; T.6, 2.2) of a whole row.
    #[inline(always)]
    pub(in crate::ccitt) fn read_2d(&mut self, bits: &mut BitReader, reference: &Row) -> Result<(), Fault> {
        let reference = &reference.slots[..];
        // The slot of b1. At first a0 is just left of the row (T.4, 4.2.1.3.4), so b1 may be pixel 0.
        let mut b = 1;
        loop {
            bits.refill();
            let (mode, len) = MODES[bits.peek(MODE_BITS)];
            bits.skip(len.into());
            match mode {
                // T.4, 4.2.1.3.2 b; T.6, 2.2.3.2: a1 lies near b1.
                Mode::Vertical(offset) => {
                    let a1 = reference[b].wrapping_add_signed(offset.into());
                    self.advance(u32::try_from(a1 as i32 - self.a0 as i32).map_err(|_| Fault::Backwards)?)?;
                    self.change();
                    b = select_unpredictable(reference[b - 1] > a1, b - 1, b + 1);
                }
                // T.4, 4.2.1.3.2 c; T.6, 2.2.3.3: the runs a0a1 and a1a2 follow.
                Mode::Horizontal => {
                    let colour = self.colour();
                    self.read_run(bits, colour)?;
                    self.read_run(bits, colour ^ 1)?;
                }
                // T.4, 4.2.1.3.2 a; T.6, 2.2.3.1: a0 moves to below b2, and keeps its colour.
                Mode::Pass => {
                    self.a0 = reference[b + 1];
                    self.quirks.odd_code |= self.a0 == self.width;
                }
                Mode::Other if bits.take(UNCOMPRESSED_2D) => {
                    self.read_uncompressed(bits)?;
                    b = if b % 2 == self.colour() { b - 1 } else { b };
                }
                Mode::Other => return Err(no_code(*bits)),
            }
            if self.a0 == self.width {
                return Ok(());
            }
            b = next_b1(reference, b, self.a0);
        }
    }

    /// Uncompressed mode (T.4, table 5), up to and with its exit.
    #[inline(always)]
    fn read_uncompressed(&mut self, bits: &mut BitReader) -> Result<(), Fault> {
        self.quirks.uncompressed_mode = true;
        loop {
            bits.refill();
            let literal = LITERALS.iter().find(|literal| bits.take(literal.code)).ok_or_else(|| no_code(*bits))?;
            for (colour, run) in [(0, literal.white), (1, literal.black.into())] {
                if run > 0 {
                    self.turn(colour);
                    self.advance(run)?;
                }
            }
            if literal.exit {
                self.turn(bits.peek(1));
                bits.skip(1);
                return Ok(());
            }
        }
    }

    #[inline(always)]
    fn turn(&mut self, colour: usize) {
        if self.colour() != colour {
            self.change();
        }
    }
}

/// Why no code word matches.
#[inline(always)]
fn no_code(bits: BitReader) -> Fault {
    if bits.peek(EOL_ZEROS as u32) == 0 { Fault::TooShort } else { Fault::InvalidCode }
}
