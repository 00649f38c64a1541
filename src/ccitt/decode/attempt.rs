//! Reads one row with the quickest means that can, and tells how far it got.

use super::codes::{Pen, Quirks};
use super::modes;
use crate::ccitt::Fault;
use crate::ccitt::bits::BitReader;
use crate::ccitt::row::Row;
use crate::cpu::Cpu;

/// What came of a row. Its list of changes is not yet closed.
#[derive(Clone, Copy)]
pub(super) struct Attempt {
    pub(super) result: Result<(), Fault>,
    /// The bit reached.
    pub(super) end: usize,
    /// The number of changes.
    pub(super) len: usize,
    /// The pixel reached.
    pub(super) a0: u32,
    pub(super) quirks: Quirks,
}

impl Attempt {
    #[inline(always)]
    fn new(result: Result<(), Fault>, bits: &BitReader, pen: &Pen) -> Self {
        Self { result, end: bits.position(), len: pen.len, a0: pen.a0, quirks: pen.quirks }
    }

    /// Closes the row, and returns the bit after it if it is plain.
    #[inline(always)]
    pub(super) fn close_plain(self, row: &mut Row) -> Option<usize> {
        row.close(self.len);
        self.is_plain().then_some(self.end)
    }

    /// Whether the row is whole, and any decoder would read it as we do.
    #[inline(always)]
    pub(super) fn is_plain(&self) -> bool {
        self.result.is_ok() && self.quirks == Quirks::default()
    }
}

/// Reads a one-dimensional row from bit `start` on, where `pen` has got to.
#[inline(always)]
pub(super) fn read_1d(cpu: Cpu, data: &[u8], start: usize, pen: Pen) -> Attempt {
    cpu.run_apart(
        #[inline(always)]
        move |_| {
            // As locals, both stay in registers.
            let (mut bits, mut pen) = (BitReader::new(data, start), pen);
            Attempt::new(pen.read_1d(&mut bits), &bits, &pen)
        },
    )
}

pub(super) fn read_2d(cpu: Cpu, data: &[u8], start: usize, reference: &Row, row: &mut Row) -> Attempt {
    if let Some(end) = modes::read_plain(cpu, data, start, reference, row) {
        return Attempt { result: Ok(()), end, len: row.len, a0: row.width, quirks: Quirks::default() };
    }
    let (mut bits, mut pen) = (BitReader::new(data, start), Pen::new(row));
    Attempt::new(pen.read_2d(&mut bits, reference), &bits, &pen)
}
