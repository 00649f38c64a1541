//! Saves what it can of a damaged page.

use super::Error;
use super::decode::cursor::{Cursor, Step};

pub(super) fn repair(
    cursor: &mut Cursor,
    data: &[u8],
    emit: &mut dyn FnMut(&[u32], bool) -> Result<(), Error>,
) -> Result<(usize, bool), Error> {
    while cursor.look_cold(data) == Ok(Step::Row) {
        cursor.accept();
        emit(cursor.row.changes(), false)?;
    }
    emit(cursor.draft.changes(), true)?;
    Ok((data.len() * 8, false))
}
