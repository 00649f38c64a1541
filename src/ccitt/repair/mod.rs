//! Saves what it can of a damaged page.
//!
//! EOLs cut the data into `segments`, normally one for each row. The rows that decode teach a `model` what this page
//! looks like. Around each fault, `search` then weighs explanations by their length in bits: what the rows cost under
//! the model, plus what it takes to describe the noise. The explanations are one wrong bit (`flips`), or a burst with
//! good codes on both sides (`splice`, from the `paths` through a row). Either may have made or destroyed an EOL.

mod budget;
mod flips;
mod model;
mod paths;
mod search;
mod segments;
mod splice;

use std::rc::Rc;

use super::decode::cursor::{Cursor, Step};
use super::{Coding, Error};
pub(super) use budget::Budget;
use search::Search;
use segments::Segments;

/// The changes of a row, shared between the explanations that agree on it.
type Changes = Rc<[u32]>;

/// Takes a row's changes, and whether it is damaged.
type Emit<'a> = dyn FnMut(&[u32], bool) -> Result<(), Error> + 'a;

/// Emits the rows from the cursor on. Returns the bit where the page ends, and whether an end mark stands there.
pub(super) fn repair(
    cursor: &mut Cursor,
    data: &[u8],
    budget: &mut Budget,
    emit: &mut Emit,
) -> Result<(usize, bool), Error> {
    if !cursor.framing.eols || cursor.params.coding() == Coding::Mmr {
        // Nothing marks a place to start again, so the page ends with the row that fails.
        while cursor.look(data) == Ok(Step::Row) {
            cursor.accept();
            emit(cursor.row.changes(), false)?;
        }
        emit(&finish_row(cursor, &[]), true)?;
        return Ok((cursor.reached.0, false));
    }

    let params = cursor.params;
    let mut wanted = if params.rows == 0 { u32::MAX } else { params.rows - cursor.rows };
    let above: Changes = cursor.row.changes().into();
    let segments = Segments::read(cursor, data)?;
    let result = Search::new(cursor, data, &segments.list, budget).run(above, &mut |changes, damaged| {
        // Rows past the stated height were made by noise.
        if wanted == 0 {
            return Ok(());
        }
        wanted -= 1;
        emit(changes, damaged)
    });
    cursor.params = params;
    result.map(|()| (segments.end, segments.end_mark))
}

/// The cursor's draft as far as it decoded, and from there on the row `rest`.
fn finish_row(cursor: &Cursor, rest: &[u32]) -> Vec<u32> {
    let x = cursor.reached.1;
    let mut changes: Vec<u32> = cursor.draft.changes().iter().copied().filter(|&change| change < x).collect();
    let passed = rest.partition_point(|&change| change <= x);
    if changes.len() % 2 != passed % 2 && x < cursor.params.columns {
        changes.push(x);
    }
    changes.extend(&rest[passed..]);
    changes
}
