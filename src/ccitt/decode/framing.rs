//! What stands between rows: EOLs (T.4, 4.1.2), fill (4.1.3), tag bits (4.2.2) and end marks (4.1.4; T.6, 2.4.1.1).

use crate::ccitt::bits::{EOL_ZEROS, next_one, window};
use crate::ccitt::{Coding, Params};

/// The dialect of a stream. Writers disagree on what [`Params`] means, so this is found by trial.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::ccitt) struct Framing {
    /// An EOL must follow each row. Otherwise one may.
    pub(in crate::ccitt) eols: bool,
    /// A row starts on a multiple of this many bits. Fill before an EOL needs no such rule.
    pub(in crate::ccitt) align: usize,
    /// An MR row has its tag bit even without an EOL. Ghostscript leaves it out, and counts to K.
    pub(in crate::ccitt) tags: bool,
}

/// What comes after a row.
pub(in crate::ccitt) enum Next {
    /// A row, or its tag bit, starts here, after this many EOLs.
    Row { start: usize, eols: u32 },
    /// The page ends here, with or without a whole end mark.
    End { end: usize, mark: bool },
}

impl Framing {
    /// TIFF compression 32771.
    #[cfg(feature = "formats")]
    pub(in crate::ccitt) const WORD_ALIGNED: Self = Self { eols: false, align: 16, tags: false };

    /// The dialects that `params` may stand for, the likeliest first.
    pub(in crate::ccitt) fn candidates(params: &Params) -> Vec<Self> {
        let mut kinds = if params.encoded_byte_align {
            vec![(true, 1), (true, 8), (false, 8)]
        } else {
            vec![(true, 1), (false, 1)]
        };
        if params.coding() == Coding::Mmr && !params.end_of_line {
            kinds.rotate_right(1);
        }
        let tags: &[bool] = if params.coding() == Coding::Mr { &[true, false] } else { &[false] };
        kinds.iter().flat_map(|&(eols, align)| tags.iter().map(move |&tags| Self { eols, align, tags })).collect()
    }

    /// Passes over EOLs from `position` on. An end mark counts only if `marks` is set.
    #[inline(always)]
    pub(in crate::ccitt) fn next(self, data: &[u8], position: usize, coding: Coding, marks: bool) -> Next {
        // The usual cases, a row at once or after one EOL, show in a single word.
        let bits = window(data, position);
        let zeros = bits.leading_zeros() as usize;
        if zeros < EOL_ZEROS {
            return Next::Row { start: self.row_start(position), eols: 0 };
        }
        if self.align == 1 && (EOL_ZEROS..32).contains(&zeros) && bits << (zeros + 2) >> (65 - EOL_ZEROS) != 0 {
            return Next::Row { start: position + zeros + 1, eols: 1 };
        }
        self.pass_eols(data, position, coding, marks)
    }

    /// The first bit from `position` on at which a row may start.
    #[inline(always)]
    fn row_start(self, position: usize) -> usize {
        (position + self.align - 1) & !(self.align - 1)
    }

    fn pass_eols(self, data: &[u8], mut position: usize, coding: Coding, marks: bool) -> Next {
        let mut eols = 0;
        loop {
            let Some(one) = next_one(data, position) else {
                return Next::End { end: position, mark: eols >= coding.eols_in_end_mark() };
            };
            let start = self.row_start(position);
            // Padding and the first code of a row can look like an EOL, but never like two.
            let is_eol = one >= start + EOL_ZEROS
                || one >= position + EOL_ZEROS
                    && self.align <= 8
                    && (self.eols == (eols == 0) || eols > 1 || no_row_follows(data, one + 1, coding));
            if !is_eol {
                return Next::Row { start, eols };
            }
            eols += 1;
            position = one + 1;
            let is_mark = marks && eols == coding.eols_in_end_mark();
            // In RTC each EOL has a tag bit of 1 (T.4, 4.2.4).
            if coding == Coding::Mr && (is_mark || no_row_follows(data, position, coding)) {
                position += (window(data, position) >> 63) as usize;
            }
            if is_mark {
                return Next::End { end: position, mark: true };
            }
        }
    }
}

/// Whether the EOL that ends at `position` is followed by another, or by nothing.
#[inline(always)]
pub(in crate::ccitt) fn no_row_follows(data: &[u8], position: usize, coding: Coding) -> bool {
    let bits = window(data, position);
    let tag = coding == Coding::Mr && bits >> 63 == 1;
    (bits << u32::from(tag)).leading_zeros() as usize >= EOL_ZEROS
}
