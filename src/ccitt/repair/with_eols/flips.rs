//! Explains a fault by one wrong bit: tries each, and keeps those that make whole rows.

use super::explanation::Explanation;
use super::segments::Segment;
use crate::ccitt::bits::{EOL_ZEROS, next_one};
use crate::ccitt::budget::StepBudget;
use crate::ccitt::decode::cursor::{Cursor, Step};
use crate::ccitt::decode::framing::no_row_follows;
use crate::ccitt::repair::rows::Changes;

/// The cost of saying where a wrong bit is, on a line that has about one in ten thousand.
const FLIP_COST: f32 = 13.0;
/// The most bits of fill and EOL before a row that are tried.
const LEAD_BITS: usize = 32;
/// The steps that trying one bit takes, apart from one for each bit that is decoded.
const STEPS_PER_FLIP: usize = 100;

/// Tries the bits of `segments[0]` and of the EOL before it, up to `last_bit`. `data` is put back as it was.
pub(super) fn explain(
    cursor: &mut Cursor,
    data: &mut [u8],
    segments: &[Segment],
    above: &[u32],
    last_bit: usize,
    budget: &mut StepBudget,
) -> Vec<Explanation> {
    let segment = &segments[0];
    let first = if segment.lead < segment.start { segment.lead + EOL_ZEROS } else { segment.start };
    let bits = first.max(segment.start.saturating_sub(LEAD_BITS))
        ..last_bit.min(segment.limit + EOL_ZEROS + 1).min(data.len() * 8);
    // Each attempt copies the row above, and may look through the zeros after this row.
    let steps = STEPS_PER_FLIP + above.len() / 4 + segment.limit.saturating_sub(segment.end) / 16;
    let mut found = Vec::new();
    for bit in bits {
        if !budget.affords(STEPS_PER_FLIP) {
            break;
        }
        data[bit / 8] ^= 0x80 >> (bit % 8);
        found.extend(decode(cursor, data, segments, above));
        data[bit / 8] ^= 0x80 >> (bit % 8);
        budget.charge(steps + cursor.reached.0.saturating_sub(segment.lead));
    }
    found
}

/// Decodes one row, or two if an EOL has come back, if they end where a segment does.
fn decode(cursor: &mut Cursor, data: &[u8], segments: &[Segment], above: &[u32]) -> Option<Explanation> {
    cursor.position = segments[0].lead;
    cursor.row.set(above);
    let mut rows: Vec<Changes> = Vec::new();
    while rows.len() < 2 && cursor.look(data) == Ok(Step::Row) {
        rows.push(cursor.draft.changes().into());
        cursor.row.set(cursor.draft.changes());
        cursor.position = cursor.reached.0;
        let eol = next_one(data, cursor.position).map(|one| one + 1);
        let ends_here = |segment: &Segment| eol.map_or(data.len() * 8, |end| end - EOL_ZEROS - 1) == segment.limit;
        // The EOL that has come back may be the first of RTC.
        let is_last = segments.len() == 1 && eol.is_some_and(|end| no_row_follows(data, end, cursor.params.coding()));
        if let Some(index) = segments.iter().take(2).position(ends_here).or(is_last.then_some(0)) {
            return Some(Explanation { rows, segments: index + 1, cost: FLIP_COST, has_gap: false });
        }
    }
    None
}
