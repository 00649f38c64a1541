//! Reads one row with the quickest means that can, and tells how far it got.

use super::codes::{Quirks, RowBuilder};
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
    fn new(result: Result<(), Fault>, bits: &BitReader, builder: &RowBuilder) -> Self {
        Self { result, end: bits.position(), len: builder.len, a0: builder.a0, quirks: builder.quirks }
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

/// Reads a one-dimensional row from bit `start` on, where `builder` has got to.
#[inline(always)]
pub(super) fn read_1d(cpu: Cpu, data: &[u8], start: usize, builder: RowBuilder) -> Attempt {
    cpu.run_apart(
        #[inline(always)]
        move |_| {
            // As locals, both stay in registers.
            let (mut bits, mut builder) = (BitReader::new(data, start), builder);
            Attempt::new(builder.read_1d(&mut bits), &bits, &builder)
        },
    )
}

pub(super) fn read_2d(cpu: Cpu, data: &[u8], start: usize, reference: &Row, row: &mut Row) -> Attempt {
    if let Some(end) = modes::read_plain(cpu, data, start, reference, row) {
        return Attempt { result: Ok(()), end, len: row.len, a0: row.width, quirks: Quirks::default() };
    }
    let (mut bits, mut builder) = (BitReader::new(data, start), RowBuilder::new(row));
    Attempt::new(builder.read_2d(&mut bits, reference), &bits, &builder)
}
