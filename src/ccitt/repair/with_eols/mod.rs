//! Repairs MH and MR that have EOLs.
//!
//! EOLs cut the data into `segments`, normally one for each row. Around each fault, `search` weighs each
//! `explanation`: one wrong bit (`flips`), or a burst with good codes on both sides (`splice`, from the `paths`
//! through a row, priced by its `profile`). Either may have made or destroyed an EOL.

mod explanation;
mod flips;
mod paths;
mod profile;
mod search;
mod segments;
mod splice;
mod state;

use super::rows::{Changes, Emit, PageEnd};
use crate::ccitt::Error;
use crate::ccitt::budget::StepBudget;
use crate::ccitt::decode::cursor::Cursor;
use search::BeamSearch;
use segments::Segments;

/// Emits the rows from the cursor on.
pub(super) fn repair(
    cursor: &mut Cursor,
    data: &[u8],
    budget: &mut StepBudget,
    emit: &mut Emit,
) -> Result<PageEnd, Error> {
    let params = cursor.params;
    let mut wanted = if params.rows == 0 { u32::MAX } else { params.rows - cursor.rows };
    let above: Changes = cursor.row.changes().into();
    let segments = Segments::read(cursor, data)?;
    let result = BeamSearch::new(cursor, data, &segments.list, budget).run(above, &mut |changes, health| {
        // Rows past the stated height were made by noise.
        if wanted == 0 {
            return Ok(());
        }
        wanted -= 1;
        emit(changes, health)
    });
    cursor.params = params;
    result.map(|()| PageEnd { bit: segments.end, mark: segments.end_mark })
}
