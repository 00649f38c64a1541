//! Saves what it can of a damaged page.
//!
//! The rows that decode teach a `model` what this page looks like. Explanations of a fault are then weighed by their
//! length in bits: what their rows cost under the model, plus what it takes to describe the noise. A budget of steps keeps
//! the search in proportion to the data.
//!
//! Where to look depends on the stream. `with_eols`, each row can be found again, and a fault spoils few others.
//! `without_eols`, as in MMR, one fault spoils all that follows, and so all that follows can confirm a repair.
//!
//! Costs are in bits, and scores in points. Unless a comment gives another reason for it, each number in this folder
//! was tuned on the eight CCITT test pages, with the damage that `docs/damage.md` describes. Real scans were used only
//! to check the result. After changing a number, run `.ci/scores`, and measure again as that page says.

mod model;
mod rows;
mod with_eols;
mod without_eols;

use super::budget::StepBudget;
use super::decode::cursor::Cursor;
use super::{Coding, Error};
pub(super) use rows::{Emit, Health, PageEnd};
pub(super) use without_eols::has_stray_codes;

/// Whether a fault in the cursor's stream spoils all the rows below it.
pub(super) fn faults_spread(cursor: &Cursor) -> bool {
    !cursor.framing.eols || cursor.params.coding() == Coding::Mmr
}

/// Emits the rows from the cursor on. `earlier` is packed rows from further up the page, to learn from.
pub(super) fn repair(
    cursor: &mut Cursor,
    data: &[u8],
    earlier: &[u8],
    budget: &mut StepBudget,
    emit: &mut Emit,
) -> Result<PageEnd, Error> {
    if faults_spread(cursor) {
        without_eols::repair(cursor, data, earlier, budget, emit)
    } else {
        with_eols::repair(cursor, data, budget, emit)
    }
}
