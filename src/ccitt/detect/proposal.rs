//! Weighs a proposal for a stream's settings against others, and against chance.

use super::detection::{Detection, Hints};
use crate::ccitt::Coding;
use crate::ccitt::bits::{EOL_LEN, eols, next_one};
use crate::ccitt::decode::trial::Trial;

/// Bytes of a stream with EOLs that are tried when a glance is not enough.
pub(super) const SAMPLE: usize = 256 << 10;
/// Fewer rows than any real page has, and more than noise ever passes for.
pub(super) const PAGE_ROWS: u32 = 100;
/// Varied rows that wrong settings do not give without a fault.
pub(super) const TELLING_ROWS: u32 = 16;
/// Bits that noise may pass for, at one given width.
pub(super) const CHANCE: usize = 512;
/// Fewer EOLs in a row than the six of RTC (T.4, 4.1.4), but too many for noise.
pub(super) const SHORT_RTC: u32 = 4;
/// The most bits that follow the last row of a stream that has no end mark.
const PADDING_BITS: usize = 64;
/// Two readings that end within this many bits of each other explain the same data.
const SAME_END_BITS: usize = 16;
/// The pixels across A4, which every fax machine takes.
pub(super) const USUAL_WIDTH: u32 = 1728;
/// The widths of T.4, at 8, 12 and 16 pixels a millimetre.
pub(super) const T4_WIDTHS: [u32; 11] = [1728, 2048, 2432, 864, 1216, 2592, 3072, 3456, 3648, 4096, 4864];

/// Settings, and how they fared.
#[derive(Clone, Copy)]
pub(super) struct Proposal {
    pub(super) detection: Detection,
    pub(super) trial: Trial,
    /// The data decodes, but only at widths that nothing speaks for.
    pub(super) width_unknown: bool,
}

impl Proposal {
    /// Whether no other proposal can do better.
    pub(super) fn is_certain(&self) -> bool {
        let Trial { end_mark, eols, varied_rows, .. } = self.trial;
        if eols {
            return self.trial.is_clean() && (end_mark || varied_rows >= TELLING_ROWS);
        }
        // Damage ends a trial without EOLs, but no wrong settings would have come this far.
        self.is_a_page() || varied_rows >= PAGE_ROWS
    }

    /// Whether there are so many rows, up to the end of the data or of a long sample, that they may all be alike.
    fn is_a_page(&self) -> bool {
        self.trial.is_clean()
            && self.trial.good_rows >= PAGE_ROWS
            && (!self.trial.cut || self.trial.good_bits * 2 >= SAMPLE * 8)
    }

    /// Whether this explains the data better than an earlier proposal, which is of a commoner kind.
    pub(super) fn beats(&self, earlier: &Self) -> bool {
        let (new, old) = (&self.trial, &earlier.trial);
        let (new_end, old_end) = (self.detection.start * 8 + new.end, earlier.detection.start * 8 + old.end);
        match (new.is_whole(), old.is_whole()) {
            // Almost anything can be read as a single row.
            (true, true) => {
                new_end > old_end + SAME_END_BITS
                    || new_end + SAME_END_BITS >= old_end && old.good_rows == 1 && new.good_rows > 1
            }
            (true, false) => new.good_bits * 2 > old.good_bits,
            (false, true) => new.good_bits > old.good_bits * 2,
            (false, false) => new.good_bits > old.good_bits,
        }
    }

    /// Whether chance is ruled out for the MSB-first `data`. The more freedom the search had, the more that takes.
    pub(super) fn is_convincing(&self, hints: &Hints, data: &[u8]) -> bool {
        let Trial { good_rows, end_mark, end, eols, .. } = self.trial;
        if good_rows == 0 {
            return false;
        }
        let fills_the_height = hints.rows == Some(good_rows) && end + PADDING_BITS >= data.len() * 8;
        if self.trial.is_clean() && (end_mark || fills_the_height) {
            return true;
        }
        if eols { self.convinces_with_eols(hints) } else { self.convinces_without_eols(hints, data) }
    }

    /// Each good row has hit the width and an EOL exactly, which noise does about once in a million.
    fn convinces_with_eols(&self, hints: &Hints) -> bool {
        /// The good rows that damaged data needs, and the least share of its bits that they must have, as 1 in so
        /// many: at a width that was to be expected, and at any other.
        const AT_EXPECTED_WIDTH: (u32, usize) = (3, 20);
        const AT_OTHER_WIDTH: (u32, usize) = (12, 4);
        /// Clean data at an odd width needs this many varied rows, or many rows of at least so many pixels.
        const VARIED_ROWS: u32 = 4;
        const PLAIN_ROWS: u32 = PAGE_ROWS / 4;
        const NARROWEST: u32 = 200;

        let Trial { good_rows, bad_rows, good_bits, varied_rows, end_mark, end, .. } = self.trial;
        let (columns, is_clean) = (self.detection.params.columns, self.trial.is_clean());
        let is_expected = hints.columns.is_some() || T4_WIDTHS.contains(&columns);
        let suffice = |rows: u32, (least, share): (u32, usize)| rows >= least && good_bits * share >= end;
        is_expected && (is_clean || suffice(good_rows, AT_EXPECTED_WIDTH))
            || is_clean && (varied_rows >= VARIED_ROWS || good_rows >= PLAIN_ROWS && columns >= NARROWEST)
            || suffice(varied_rows, AT_OTHER_WIDTH)
            || end_mark && good_rows > bad_rows && good_bits * 2 >= end
    }

    /// Without EOLs, noise often passes for a few rows, and a repeated byte for many.
    fn convinces_without_eols(&self, hints: &Hints, data: &[u8]) -> bool {
        /// The good bits that are needed when EOFB ends the data.
        const BITS_WITH_EOFB: usize = 64;
        /// The varied rows that are needed when a fault follows them.
        const ROWS_BEFORE_FAULT: u32 = 48;
        /// The distinct values among the bytes of a plain page at the usual width, at any other, and of varied rows.
        const VALUES_AT_USUAL_WIDTH: usize = 2;
        const VALUES_AT_OTHER_WIDTH: usize = 4;
        const VALUES_IN_VARIED_ROWS: usize = 48;

        let Trial { good_bits, varied_rows, end, .. } = self.trial;
        let (params, is_whole) = (&self.detection.params, self.trial.is_whole());
        let is_described = hints.coding.is_some() && hints.columns.is_some();
        let is_half_good = good_bits * 2 >= data.len() * 8;
        let read = &data[..data.len().min(end.div_ceil(8))];
        let plain_values = if params.columns == USUAL_WIDTH { VALUES_AT_USUAL_WIDTH } else { VALUES_AT_OTHER_WIDTH };
        let least_varied = if is_whole { TELLING_ROWS } else { ROWS_BEFORE_FAULT };
        is_described && (is_whole || good_bits >= CHANCE || is_half_good)
            || good_bits >= BITS_WITH_EOFB && params.coding() == Coding::Mmr && ends_with_eofb(data)
            || self.is_a_page() && distinct_values(read) >= plain_values
            || varied_rows >= least_varied && distinct_values(read) >= VALUES_IN_VARIED_ROWS
    }
}

fn distinct_values(bytes: &[u8]) -> usize {
    let mut is_seen = [false; 256];
    for &byte in bytes {
        is_seen[usize::from(byte)] = true;
    }
    is_seen.into_iter().filter(|&is_seen| is_seen).count()
}

/// Whether the data has EOFB (T.6, 2.4.1.1) at its end, and few other EOLs.
pub(super) fn ends_with_eofb(data: &[u8]) -> bool {
    /// Damage makes a few EOLs in MMR. More than this are those of another coding.
    const MOST_EOLS: usize = 8;
    let eols: Vec<_> = eols(data).take(MOST_EOLS + 1).collect();
    let [.., (_, first), (_, last)] = eols[..] else { return false };
    eols.len() <= MOST_EOLS && last - first == EOL_LEN && next_one(data, last).is_none()
}
