//! Reads a stream for as long as it is clean, which nearly all are to their end.

use super::cursor::{Cursor, Step};
use super::lanes::Lanes;
use crate::ccitt::packer::RowPacker;
use crate::ccitt::{Error, Fault};
use crate::cpu::Cpu;

/// Why reading stopped. The cursor tells how many rows were good.
#[derive(Clone, Copy)]
pub(in crate::ccitt) enum Halt {
    /// The page ends at bit `end`, with or without its end mark.
    End {
        end: usize,
        mark: bool,
    },
    Fault(Fault),
}

/// Appends rows to `pixels`, from the top of the page.
pub(in crate::ccitt) fn paint(cursor: &mut Cursor, data: &[u8], pixels: &mut Vec<u8>) -> Result<Halt, Error> {
    let mut packer = RowPacker::new(pixels, &cursor.params);
    read(
        cursor,
        data,
        #[inline(always)]
        |_, cursor, count| packer.paint(&cursor.row, count as usize),
    )
}

/// Goes through the rows from the top of the page. `take` is given the cursor just after each row and the copies
/// that follow it, and their number in all. The draft is then the row above them.
pub(in crate::ccitt) fn read(
    cursor: &mut Cursor,
    data: &[u8],
    take: impl FnMut(Cpu, &Cursor, u32),
) -> Result<Halt, Error> {
    cursor.rewind();
    cursor.bytes_seen = cursor.bytes_seen.saturating_add(data.len());
    let mut lanes = cursor.spare_lanes.take();
    lanes.iter_mut().for_each(Lanes::rewind);
    let stop = read_rows(cursor, data, &mut lanes, take);
    cursor.spare_lanes = lanes;
    stop
}

fn read_rows(
    cursor: &mut Cursor,
    data: &[u8],
    lanes: &mut Option<Lanes>,
    mut take: impl FnMut(Cpu, &Cursor, u32),
) -> Result<Halt, Error> {
    let (params, max_rows) = (cursor.params, cursor.params.max_rows());
    let last_row = if params.rows > 0 { params.rows.min(max_rows) } else { max_rows };
    let wants_lanes = Lanes::suit(&params, cursor.framing, data.len(), cursor.bytes_seen);
    Cpu::best().run(
        #[inline(always)]
        move |cpu| loop {
            let start = cursor.position;
            // Lanes are no help in a margin, and a blank page should not pay for making them.
            let lanes = (wants_lanes && cursor.row.len > 0).then(|| lanes.get_or_insert_with(|| Lanes::new(&params)));
            if cursor.rows == last_row || cursor.look_for_plain_row(cpu, data, lanes).is_none() {
                match cursor.look(data) {
                    Ok(Step::Row) => params.check_rows(cursor.rows + 1)?,
                    Ok(Step::End { end, mark }) => return Ok(Halt::End { end, mark }),
                    Err(fault) => return Ok(Halt::Fault(fault)),
                }
            }
            cursor.accept();
            let copies = cursor.skip_copies(data, start, last_row - cursor.rows);
            take(cpu, cursor, 1 + copies);
        },
    )
}
