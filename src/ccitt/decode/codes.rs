//! Code words to one row.

use crate::ccitt::Fault;
use crate::ccitt::bits::{BitReader, EOL_ZEROS};
use crate::ccitt::row::Row;
use crate::ccitt::tables::{
    LITERALS, MODE_BITS, MODES, Mode, PAIR_BITS, PAIRS, RUN_BITS, RUNS, UNCOMPRESSED_1D, UNCOMPRESSED_2D,
};

/// Runs below this have a terminating code; the others are make-up codes.
pub(in crate::ccitt) const FIRST_MAKE_UP: u32 = 64;

/// Reads one terminating or make-up code, from bits that are already refilled.
#[inline(always)]
pub(in crate::ccitt) fn read_run_code(bits: &mut BitReader, colour: usize) -> Option<u32> {
    let entry = u32::from(RUNS[colour][bits.peek(RUN_BITS)]);
    bits.skip(entry & 15);
    (entry != 0).then_some(entry >> 4)
}

/// A row being decoded. After a fault it holds the part before the fault.
pub(in crate::ccitt) struct Pen<'a> {
    /// The slots of a [`Row`].
    slots: &'a mut [u32],
    /// The number of changes so far.
    pub(in crate::ccitt) len: usize,
    /// The pixel reached.
    pub(in crate::ccitt) a0: u32,
    width: u32,
}

impl<'a> Pen<'a> {
    #[inline(always)]
    pub(in crate::ccitt) fn new(row: &'a mut Row) -> Self {
        Self { slots: &mut row.slots, len: 0, a0: 0, width: row.width }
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

    /// Reads a whole run: any make-up codes and a terminating code.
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

    /// Reads plain codes, up to two changes a look-up, and stops before anything that needs care:
    /// a rare code, a run of 0, or the end of the row.
    #[inline(always)]
    fn read_pairs(&mut self, bits: &mut BitReader) {
        let mut colour = self.colour();
        loop {
            bits.refill();
            for _ in 0..56 / PAIR_BITS {
                let pair = PAIRS[colour << PAIR_BITS | bits.peek(PAIR_BITS)];
                let end = u64::from(self.a0) + pair.total();
                if end >= self.width.into() {
                    return;
                }
                // Both are stored, and only the real changes are counted, so there is nothing to mispredict.
                self.slots[self.len + 1..self.len + 3].copy_from_slice(&[self.a0 + pair.first(), end as u32]);
                self.len += pair.changes();
                self.a0 = end as u32;
                colour = pair.next_colour();
                bits.skip(pair.len());
            }
        }
    }

    /// Two-dimensional decoding (T.4, 4.2) of a whole row.
    #[inline(always)]
    pub(in crate::ccitt) fn read_2d(&mut self, bits: &mut BitReader, reference: &Row) -> Result<(), Fault> {
        let reference = &reference.slots[..];
        // The slot of b1. At first a0 is just left of the row, so b1 may be pixel 0.
        let mut b = 1;
        loop {
            bits.refill();
            let (mode, len) = MODES[bits.peek(MODE_BITS)];
            bits.skip(len.into());
            match mode {
                Mode::Vertical(offset) => {
                    let a1 = reference[b].wrapping_add_signed(offset.into());
                    if a1 > self.a0 && a1 < self.width {
                        self.a0 = a1;
                        self.len += 1;
                        self.slots[self.len] = a1;
                    } else {
                        self.advance(u32::try_from(a1 as i32 - self.a0 as i32).map_err(|_| Fault::Backwards)?)?;
                        self.change();
                    }
                    b = if reference[b - 1] > a1 { b - 1 } else { b + 1 };
                }
                Mode::Pass => self.a0 = reference[b + 1],
                Mode::Horizontal => {
                    let colour = self.colour();
                    self.read_run(bits, colour)?;
                    self.read_run(bits, colour ^ 1)?;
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
            while reference[b] <= self.a0 {
                b += 2;
            }
        }
    }

    /// Uncompressed mode (T.4, table 5), up to and with its exit.
    #[inline(always)]
    fn read_uncompressed(&mut self, bits: &mut BitReader) -> Result<(), Fault> {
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
