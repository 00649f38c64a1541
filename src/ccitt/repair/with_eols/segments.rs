//! Cuts a page at its EOLs, and decodes what can be trusted.

use crate::ccitt::bits::{EOL_ZEROS, next_eol, next_one};
use crate::ccitt::decode::cursor::{Cursor, Step};
use crate::ccitt::repair::rows::Changes;
use crate::ccitt::{Coding, Error};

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
        let filled = page.list.iter().filter(|segment| zeros(segment) > EOL_ZEROS + 4).count();
        let has_fill = filled * 10 > page.list.len();

        (cursor.params.rows, cursor.rows) = (0, 0);
        let mut trusted = true;
        for (index, segment) in page.list.iter_mut().enumerate() {
            segment.odd_fill = tagged && !has_fill && index > 0 && (25..=28).contains(&zeros(segment));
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
            let last_one = || {
                data.iter().rposition(|&byte| byte != 0).map_or(0, |at| at * 8 + 8 - data[at].trailing_zeros() as usize)
            };
            let (end, limit) =
                next.map_or_else(|| (last_one(), data.len() * 8), |(zeros, end)| (zeros, end - EOL_ZEROS - 1));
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
        const RTC_BITS: usize = 6 * 13;
        let Some(last) = self.list.last().map(|segment| segment.end).filter(|_| !self.end_mark) else { return };
        let is_scrap =
            |segment: &&Segment| segment.is_empty || segment.row.is_none() && last - segment.start < RTC_BITS;
        let tail = self.list.len() - self.list.iter().rev().take_while(is_scrap).count();
        // The mark begins with a bare EOL or one with a wrong bit. Anything longer before it is a damaged row.
        let first = self.list[tail..].iter().position(|segment| segment.end - segment.start <= 14);
        if let Some(first) = first.filter(|_| self.list[tail..].iter().any(|segment| segment.is_empty)) {
            self.list.truncate(tail + first);
        }
    }
}

/// The distance from one MH row to the next, if most of the page agrees on it.
pub(super) fn usual_k(segments: &[Segment]) -> Option<usize> {
    let mut distances: Vec<usize> = segments.chunk_by(|_, next| next.two_dimensional).map(<[Segment]>::len).collect();
    distances.sort_unstable();
    let median = *distances.get(distances.len() / 2)?;
    (distances.iter().filter(|&&distance| distance == median).count() * 4 > distances.len() * 3).then_some(median)
}
