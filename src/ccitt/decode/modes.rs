//! A plain two-dimensional row, with few branches: a mispredicted one costs as much as ten changes.
//!
//! At anything unusual, be it a fault, a run of 0 or uncompressed mode, this gives up and leaves the row to `codes`.

use std::array;
use std::hint::select_unpredictable;

use crate::ccitt::bits::{BitReader, cold};
use crate::ccitt::row::{Row, next_b1, rises};
use crate::ccitt::tables::{
    BATCH_BITS, BATCH_LENS, BATCH_STARTS, BATCHES, FIRST_MAKE_UP, HORIZONTAL, MODE_BITS, MODES, Mode, NO_LEAD,
    RUN_BITS, STROKE_BITS, STROKE_CODES, Stroke, V0, run_entry,
};
use crate::cpu::Cpu;

/// Batches that one refill is enough for, with the longest horizontal mode in place of the last.
const BATCHES_PER_REFILL: u32 = 1 + (56 - HORIZONTAL.len() - 2 * RUN_BITS) / BATCH_BITS;

/// Slots that must be free before a stroke: enough for it, for one more mode, and to close the row.
const STROKE_ROOM: usize = 32;

/// Decodes the row at bit `start` into `row`, and returns the bit after it.
#[inline(always)]
pub(super) fn read_plain(cpu: Cpu, data: &[u8], start: usize, reference: &Row, row: &mut Row) -> Option<usize> {
    if reference.is_halftone() {
        read_as::<true>(cpu, data, start, reference, row)
    } else {
        read_as::<false>(cpu, data, start, reference, row)
    }
}

#[inline(always)]
fn read_as<const HALFTONE: bool>(cpu: Cpu, data: &[u8], start: usize, reference: &Row, row: &mut Row) -> Option<usize> {
    cpu.run_apart(
        #[inline(always)]
        move |cpu| {
            let mut reader = Reader::new(data, start, reference, row);
            let stop = loop {
                if let Err(stop) = if HALFTONE { reader.read_halftone() } else { reader.read_line_art(cpu) } {
                    break stop;
                }
            };
            let (len, end) = (reader.len, reader.bits.position());
            row.close(len as usize);
            (stop == Halt::Edge && (!HALFTONE || rises(&row.slots[1..=row.len + 1]))).then_some(end)
        },
    )
}

/// Why a row goes no further.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Halt {
    Edge,
    Unusual,
}

/// A row under way. Slots are counted in 32 bits, so that bounds checks need no test for overflow.
struct Reader<'a> {
    bits: BitReader<'a>,
    reference: &'a [u32],
    /// The number of changes in the reference row.
    reference_len: u32,
    /// The slot before that of b1.
    passed: u32,
    slots: &'a mut [u32],
    len: u32,
    /// At first it is -1, just left of the row.
    a0: i32,
    width: i32,
}

impl<'a> Reader<'a> {
    #[inline(always)]
    fn new(data: &'a [u8], start: usize, reference: &'a Row, row: &'a mut Row) -> Self {
        Self {
            bits: BitReader::new(data, start),
            reference: &reference.slots,
            reference_len: reference.len as u32,
            passed: 0,
            slots: &mut row.slots,
            len: 0,
            a0: -1,
            width: row.width as i32,
        }
    }

    /// Reads some more of a row that mostly follows the reference row change for change, as in text and drawings.
    #[inline(always)]
    fn read_line_art(&mut self, cpu: Cpu) -> Result<(), Halt> {
        self.bits.refill();
        for _ in 0..BATCHES_PER_REFILL {
            if self.bits.take(HORIZONTAL) {
                return self.read_horizontal();
            }
            if !self.read_batch(cpu)? {
                return self.read_vertical_or_pass();
            }
        }
        Ok(())
    }

    /// Reads some more of a row in which no mode tells anything about the next.
    #[inline(always)]
    fn read_halftone(&mut self) -> Result<(), Halt> {
        self.bits.refill();
        if self.bits.take(HORIZONTAL) {
            self.read_horizontal()?;
        } else {
            self.read_vertical_or_pass()?;
        }
        self.read_strokes()
    }

    /// Reads several vertical codes and perhaps a pass code at one look-up, if each takes the next change of the
    /// reference row and stays inside the row. Otherwise it reads those that surely do, and returns `false`.
    #[inline(always)]
    fn read_batch(&mut self, cpu: Cpu) -> Result<bool, Halt> {
        let index = self.bits.peek(BATCH_BITS);
        let (batch, len) = (&BATCHES[index], BATCH_LENS[index]);
        let above: &[u32; 16] = window(self.reference, self.passed);
        let [_, changes @ ..] = window_mut::<9>(self.slots, self.len);
        let too_close = cpu.add_offsets(window(above, 0), &batch.steps, changes);
        if above[1] as i32 + i32::from(batch.first_offset) <= self.a0 {
            cold();
            return Ok(false);
        }
        let passed = self.passed + u32::from(batch.advance);
        if passed > self.reference_len {
            // Nearly every row ends with V0, after the last change of the reference row.
            let last = self.reference_len.wrapping_sub(self.passed);
            let is_v0 = last < batch.count.into() && batch.steps[last as usize % 8] >> 4 == 0;
            if is_v0 && too_close.trailing_zeros() > last {
                self.len += last;
                self.bits.skip((BATCH_STARTS[index] >> (4 * last) & 15) + V0.len());
                return Err(Halt::Edge);
            }
        } else if too_close == 0 && len > 0 {
            self.a0 = above[usize::from(batch.advance) % 16] as i32 + i32::from(batch.last_offset);
            (self.len, self.passed) = (self.len + u32::from(batch.count), passed);
            self.bits.skip(len.into());
            return Ok(true);
        }
        cold();
        // A gap matters to the changes on both sides of it.
        let taken = (u32::from(too_close) | 1 << batch.count).trailing_zeros().saturating_sub(1);
        self.a0 = select_unpredictable(taken > 0, changes[(taken as usize).wrapping_sub(1) % 8] as i32, self.a0);
        (self.len, self.passed) = (self.len + taken, self.passed + taken);
        self.bits.skip(BATCH_STARTS[index] >> (4 * taken) & 15);
        Ok(false)
    }

    /// Reads one [`Stroke`] after another, without a branch between the modes. It stops before one that has a long
    /// run, reaches the edge, or goes past many changes of the reference row.
    ///
    /// A VL1 in a lead may make a run of 0, so the finished row must be tested for that.
    #[inline(always)]
    fn read_strokes(&mut self) -> Result<(), Halt> {
        let mut table = (self.len as usize % 2) << STROKE_BITS;
        loop {
            self.bits.refill();
            for _ in 0..56 / STROKE_BITS {
                let code = STROKE_CODES[table | self.bits.peek(STROKE_BITS)];
                if !self.take_stroke(code.stroke())? {
                    return Ok(());
                }
                self.bits.skip(code.len());
                table = code.next_table();
            }
        }
    }

    /// Makes the changes of a stroke, unless it is one to stop before.
    #[inline(always)]
    fn take_stroke(&mut self, stroke: &Stroke) -> Result<bool, Halt> {
        let above: &[u32; 12] = window(self.reference, self.passed);
        // With runs of 0 a row can outgrow its slots.
        let slots = self.slots.get_mut(self.len as usize..self.len as usize + STROKE_ROOM).ok_or(Halt::Unusual)?;
        // The b1 after the stroke is in slot 0, 2 or 4 of these.
        let next = &above[usize::from(stroke.advance) % 8..];
        let from = select_unpredictable(stroke.second > 0, self.a0 as u32, next[1]);
        let end = from.wrapping_add_signed(stroke.offset);
        let after_lead = next[0].wrapping_add_signed(stroke.lead_end) as i32;
        let a0 = select_unpredictable(stroke.lead_end == NO_LEAD, self.a0, after_lead);
        if end as i32 <= a0 || end as i32 >= self.width || next[4] <= end {
            return Ok(false);
        }

        let b1s = &above[1 + usize::from(stroke.skipped) % 8..];
        let lead: [u32; 4] = array::from_fn(|i| b1s[i].wrapping_add_signed(stroke.lead[i]));
        slots[1..5].copy_from_slice(&lead);
        let verticals = usize::from(stroke.verticals) % 8;
        (slots[verticals + 1], slots[verticals + 2]) = (end - u32::from(stroke.second), end);
        (self.len, self.a0) = (self.len + stroke.changes, end as i32);
        let not_reached = u32::from(end < next[0]) + u32::from(end < next[2]);
        self.passed = self.passed + u32::from(stroke.advance) + 3 - 2 * not_reached;
        Ok(true)
    }

    #[inline(always)]
    fn read_vertical_or_pass(&mut self) -> Result<(), Halt> {
        let (mode, len) = MODES[self.bits.peek(MODE_BITS)];
        self.bits.skip(len.into());
        let &[before, b1, b2] = window(self.reference, self.passed);
        match mode {
            Mode::Vertical(offset) => {
                self.change_at(b1 as i32 + i32::from(offset))?;
                self.passed = if before as i32 > self.a0 { self.passed - 1 } else { self.passed + 1 };
            }
            Mode::Pass if (b2 as i32) < self.width => self.a0 = b2 as i32,
            _ => return Err(Halt::Unusual),
        }
        self.find_b1();
        Ok(())
    }

    /// Reads the two runs that follow the code of horizontal mode.
    #[inline(always)]
    fn read_horizontal(&mut self) -> Result<(), Halt> {
        let colour = self.len as usize % 2;
        let a1 = self.read_run(colour, self.a0.max(0))?;
        let a2 = self.read_run(colour ^ 1, a1)?;
        if a1 <= self.a0 || a2 <= a1 || a2 >= self.width {
            cold();
            if a2 > self.width {
                return Err(Halt::Unusual);
            }
            self.change_at(a1)?;
            return self.change_at(a2);
        }
        let [_, changes @ ..] = window_mut::<3>(self.slots, self.len);
        *changes = [a1 as u32, a2 as u32];
        (self.len, self.a0) = (self.len + 2, a2);
        self.find_b1();
        Ok(())
    }

    /// Reads a run from pixel `x` on, and returns its end.
    #[inline(always)]
    fn read_run(&mut self, colour: usize, mut x: i32) -> Result<i32, Halt> {
        loop {
            let entry = run_entry(colour, self.bits.peek(RUN_BITS));
            self.bits.skip(entry);
            x += (entry >> 6) as i32;
            if (1..FIRST_MAKE_UP << 6).contains(&entry) {
                return Ok(x);
            }
            if entry == 0 || x > self.width {
                return Err(Halt::Unusual);
            }
            self.bits.refill();
        }
    }

    #[inline(always)]
    fn change_at(&mut self, x: i32) -> Result<(), Halt> {
        if x == self.width {
            return Err(Halt::Edge);
        }
        if x <= self.a0 || x > self.width {
            return Err(Halt::Unusual);
        }
        (self.len, self.a0) = (self.len + 1, x);
        self.slots[self.len as usize] = x as u32;
        Ok(())
    }

    #[inline(always)]
    fn find_b1(&mut self) {
        self.passed = next_b1(self.reference, self.passed as usize + 1, self.a0 as u32) as u32 - 1;
    }
}

/// `N` slots from `at` on. A row has room for them wherever its changes end.
#[inline(always)]
fn window<const N: usize>(slots: &[u32], at: u32) -> &[u32; N] {
    slots[at as usize..at as usize + N].first_chunk().expect("the range is N long")
}

#[inline(always)]
fn window_mut<const N: usize>(slots: &mut [u32], at: u32) -> &mut [u32; N] {
    slots[at as usize..at as usize + N].first_chunk_mut().expect("the range is N long")
}
