//! Reads a stream for as long as it is clean, which nearly all are to their end.

use super::cursor::{Cursor, Step};
use super::lanes::Lanes;
use crate::ccitt::canvas::Canvas;
use crate::ccitt::{Coding, Error, Fault};
use crate::cpu::Cpu;

/// For fewer bytes than this, making lanes costs more than they save.
const LANES_PAY_FROM: usize = 512;

/// Why reading stopped. The cursor tells how many rows were good.
#[derive(Clone, Copy)]
pub(in crate::ccitt) enum Stop {
    /// The page ends at bit `end`, with or without its end mark.
    End {
        end: usize,
        mark: bool,
    },
    Fault(Fault),
}

/// Appends rows to `pixels`, from the top of the page.
pub(in crate::ccitt) fn paint(cursor: &mut Cursor, data: &[u8], pixels: &mut Vec<u8>) -> Result<Stop, Error> {
    let mut canvas = Canvas::new(pixels, &cursor.params);
    read(
        cursor,
        data,
        #[inline(always)]
        |cursor, count| canvas.paint(&cursor.row, count as usize),
    )
}

/// Goes through the rows from the top of the page. `take` is given the cursor just after each row and the copies that
/// follow it, and their number in all. The draft is then the row above them.
pub(in crate::ccitt) fn read(
    cursor: &mut Cursor,
    data: &[u8],
    mut take: impl FnMut(&Cursor, u32),
) -> Result<Stop, Error> {
    cursor.rewind();
    let (params, max_rows) = (cursor.params, cursor.params.max_rows());
    let last_row = if params.rows > 0 { params.rows.min(max_rows) } else { max_rows };
    let has_lanes = params.coding() == Coding::Mh
        && cursor.framing.eols
        && cursor.framing.align == 1
        && data.len() >= LANES_PAY_FROM;
    let mut lanes = has_lanes.then(|| Lanes::new(params.columns));
    Cpu::best().run(
        #[inline(always)]
        move |cpu| loop {
            let start = cursor.position;
            let plain_row = match &mut lanes {
                _ if cursor.rows == last_row => None,
                // Only the first row may lack its EOL.
                Some(lanes) if cursor.rows > 0 => cursor.look_in_lanes(cpu, data, lanes),
                _ => cursor.look_for_plain_row(cpu, data),
            };
            if plain_row.is_none() {
                match cursor.look(data) {
                    Ok(Step::Row) => params.check_rows(cursor.rows + 1)?,
                    Ok(Step::End { end, mark }) => return Ok(Stop::End { end, mark }),
                    Err(fault) => return Ok(Stop::Fault(fault)),
                }
            }
            cursor.accept();
            let copies = cursor.skip_copies(data, start, last_row - cursor.rows);
            take(cursor, 1 + copies);
        },
    )
}
