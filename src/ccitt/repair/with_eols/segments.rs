//! Cuts a page at its EOLs, and decodes what can be trusted.

use std::ops::RangeInclusive;

use crate::ccitt::bits::{EOL_LEN, EOL_ZEROS, TAGGED_EOL_LEN, after_last_one, next_eol, next_one};
use crate::ccitt::decode::cursor::{Cursor, Step};
use crate::ccitt::repair::rows::Changes;
use crate::ccitt::{Coding, Error};

/// The most zeros that a code word ends with (T.4, tables 2 and 3).
pub(super) const MOST_LAST_ZEROS: usize = 3;
/// If more than one row in this many has fill, the sender uses it.
const ROWS_PER_FILLED_ONE: usize = 10;
/// The bits before a row when the blank MR row above it has lost its only 1: a tag bit, that bit, and two EOLs.
const HIDDEN_ROW_ZEROS: RangeInclusive<usize> = 2 * TAGGED_EOL_LEN - 1..=2 * TAGGED_EOL_LEN - 1 + MOST_LAST_ZEROS;
/// The length of RTC in MR (T.4, 4.2.4).
const RTC_BITS: usize = 6 * TAGGED_EOL_LEN;

/// The bits between two EOLs.
pub(super) struct Segment {
    /// Where the zeros of the EOL before it start, and where that EOL ends. Without one, both are the same.
    pub(super) lead: usize,
    pub(super) start: usize,
    /// A row that fills the segment ends between these bits: after the last 1, and before the next EOL.
    pub(super) end: usize,
    pub(super) limit: usize,
    /// Its coding, by its tag bit.
    pub(super) two_dimensional: bool,
    /// It holds nothing but a tag bit.
    pub(super) is_empty: bool,
    /// The zeros before it could hide a row, in a stream that has no fill elsewhere.
    pub(super) odd_fill: bool,
    /// Its row, if it decodes and so does each row that it depends on.
    pub(super) row: Option<Changes>,
}

pub(super) struct Segments {
    pub(super) list: Vec<Segment>,
    /// The bit where the page ends.
    pub(super) end: usize,
    pub(super) end_mark: bool,
}

impl Segments {
    /// Reads the page from the cursor on. The cursor is left set up to decode any one segment.
    pub(super) fn read(cursor: &mut Cursor, data: &[u8]) -> Result<Self, Error> {
        let mut page = Self::split(cursor, data)?;
        let tagged = cursor.params.coding() == Coding::Mr;
        // Blank MR rows are a single 1 bit. If noise clears it, only the zeros show.
        let zeros = |segment: &Segment| segment.start - segment.lead;
        let filled = page.list.iter().filter(|segment| zeros(segment) > EOL_ZEROS + MOST_LAST_ZEROS + 1).count();
        let has_fill = filled * ROWS_PER_FILLED_ONE > page.list.len();

        (cursor.params.rows, cursor.rows) = (0, 0);
        let mut trusted = true;
        for (index, segment) in page.list.iter_mut().enumerate() {
            segment.odd_fill = tagged && !has_fill && index > 0 && HIDDEN_ROW_ZEROS.contains(&zeros(segment));
            cursor.position = segment.lead;
            trusted = (trusted || !segment.two_dimensional)
                && !segment.is_empty
                && !segment.odd_fill
                && cursor.look(data) == Ok(Step::Row);
            if trusted {
                segment.row = Some(cursor.draft.changes().into());
                cursor.row.set(cursor.draft.changes());
            }
        }
        page.drop_broken_end_mark();
        // A second EOL in MH hides nothing: no one error clears a whole row.
        page.list.retain(|segment| tagged || !segment.is_empty);
        Ok(page)
    }

    fn split(cursor: &Cursor, data: &[u8]) -> Result<Self, Error> {
        let params = &cursor.params;
        let tagged = params.coding() == Coding::Mr;
        let heeds_mark = params.end_of_block || params.rows == 0;
        let mut list: Vec<Segment> = Vec::new();
        let (mut lead, mut start, mut bare_eols) = (cursor.position, cursor.position, 0);
        while let Some(first_one) = next_one(data, start) {
            let next = next_eol(data, start);
            let (end, limit) = match next {
                Some((zeros, end)) => (zeros, end - EOL_LEN),
                None => (after_last_one(data), data.len() * 8),
            };
            let is_empty = end == start || tagged && end == start + 1;
            if !is_empty || !list.is_empty() || cursor.rows > 0 && lead < start {
                let two_dimensional = tagged && first_one > start && (lead < start || cursor.framing.tags);
                list.push(Segment { lead, start, end, limit, two_dimensional, is_empty, odd_fill: false, row: None });
                params.check_rows((list.len() / 2) as u32)?;
                bare_eols = if is_empty { bare_eols + 1 } else { 0 };
            }
            let Some(next) = next else { break };
            (lead, start) = next;
            if heeds_mark && bare_eols + 1 == params.coding().eols_in_end_mark() as usize {
                list.truncate(list.len() - bare_eols);
                return Ok(Self { list, end: start + usize::from(tagged), end_mark: true });
            }
        }
        Ok(Self { list, end: data.len() * 8, end_mark: false })
    }

    /// Removes bare EOLs at the end, and the scraps that noise has left among them.
    fn drop_broken_end_mark(&mut self) {
        let Some(last) = self.list.last().map(|segment| segment.end).filter(|_| !self.end_mark) else { return };
        let is_scrap =
            |segment: &&Segment| segment.is_empty || segment.row.is_none() && last - segment.start < RTC_BITS;
        let tail = self.list.len() - self.list.iter().rev().take_while(is_scrap).count();
        // The mark begins with a bare EOL or one with a wrong bit. Anything longer before it is a damaged row.
        let first = self.list[tail..].iter().position(|segment| segment.end - segment.start <= TAGGED_EOL_LEN + 1);
        if let Some(first) = first.filter(|_| self.list[tail..].iter().any(|segment| segment.is_empty)) {
            self.list.truncate(tail + first);
        }
    }
}

/// The distance from one MH row to the next, if three quarters of the page agree on it.
pub(super) fn usual_k(segments: &[Segment]) -> Option<usize> {
    let mut distances: Vec<usize> = segments.chunk_by(|_, next| next.two_dimensional).map(<[Segment]>::len).collect();
    distances.sort_unstable();
    let median = *distances.get(distances.len() / 2)?;
    (distances.iter().filter(|&&distance| distance == median).count() * 4 > distances.len() * 3).then_some(median)
}
