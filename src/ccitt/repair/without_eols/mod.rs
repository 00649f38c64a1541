//! Repairs MMR, and MH and MR that have no EOLs.
//!
//! Nothing marks where a row starts, so one wrong bit spoils all that follows. For the same reason a repair is easy to
//! test: after the right one the data decodes on and on, and after a wrong one it soon goes astray.
//!
//! | file | job |
//! |---|---|
//! | `codes`, `stream` | read a code and a row's lead, and notice what an encoder would not have written |
//! | `walk`, `score` | decode from any place, and tell how well that went |
//! | `track`, `habits` | the rows so far, and the encoder's own quirks |
//! | `pricer` | prices rows by the page model |
//! | `correction` | one wrong bit or byte |
//! | `guess`, `improve`, `blame`, `random` | pixels whose codes are gone, improved by trial and error |
//! | `burst`, `restart` | a few lost codes, and many |
//! | `mender` | chooses among these at each trouble |
//! | `layout` | puts the rows at their height |

mod blame;
mod burst;
mod codes;
mod correction;
mod guess;
mod habits;
mod improve;
mod layout;
mod mender;
mod pricer;
mod random;
mod restart;
mod score;
mod stream;
mod track;
mod walk;

use std::mem;

use super::rows::{Emit, PageEnd};
use crate::ccitt::Error;
use crate::ccitt::budget::StepBudget;
use crate::ccitt::decode::cursor::Cursor;
use mender::Mender;
use score::{Height, Rules};
use stream::Stream;
use track::Track;
use walk::{Entry, MOST_STEPS_PER_BYTE, Start, Stop, Walker};

/// Emits the rows from the cursor on. `earlier` is packed rows from further up the page, to learn from.
pub(super) fn repair(
    cursor: &Cursor,
    data: &[u8],
    earlier: &[u8],
    budget: &mut StepBudget,
    emit: &mut Emit,
) -> Result<PageEnd, Error> {
    let params = &cursor.params;
    // Without a stated height, one row past the limit is enough to be refused.
    let height = if params.rows > 0 { Height::Exactly(params.rows) } else { Height::AtMost(params.max_rows() + 1) };
    let track = Track::new(cursor.row.changes(), cursor.position, cursor.rows, height);
    let mut walker = Walker::new(Stream::new(cursor, data), mem::take(budget));
    habits::learn(&mut walker, &track);

    let mut mender = Mender::new(walker, track, earlier);
    let finish = mender.run();
    *budget = mender.walker.budget;
    let most = (height.limit() - cursor.rows) as usize;
    let wanted = (params.rows > 0 && finish.is_bottom).then_some(most);
    layout::emit_rows(&mender.track, &mender.gaps, wanted, most, params.columns, emit)?;
    Ok(finish.end)
}

/// Whether the first `rows` rows of a stream hold a code that the standard would not have chosen. The answer is
/// no if the budget does not run to finding out.
pub(in crate::ccitt) fn has_stray_codes(cursor: &Cursor, data: &[u8], rows: u32, budget: &mut StepBudget) -> bool {
    if !budget.spend(data.len().saturating_mul(MOST_STEPS_PER_BYTE)) {
        return false;
    }
    let mut walker = Walker::new(Stream::new(cursor, data), StepBudget::default());
    let start = Start { number: 0, reference: &[], entry: Entry::Before(0) };
    matches!(walker.score(start, &Rules::strict(Height::AtMost(rows))).stop, Stop::Astray(_))
}
