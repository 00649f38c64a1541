//! Weighs a proposal for a stream's settings against others, and against chance.

use super::detection::{Detection, Hints};
use crate::ccitt::Coding;
use crate::ccitt::bits::{eols, next_one};
use crate::ccitt::decode::trial::Trial;

/// Bytes of a stream with EOLs that are tried when a glance is not enough.
pub(super) const SAMPLE: usize = 256 << 10;
/// Fewer rows than any real page has, and more than noise ever passes for.
pub(super) const PAGE_ROWS: u32 = 100;
/// The widths of T.4, at 8, 12 and 16 pixels a millimetre.
pub(super) const FAX_WIDTHS: [u32; 11] = [1728, 2048, 2432, 864, 1216, 2592, 3072, 3456, 3648, 4096, 4864];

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
            return self.trial.is_clean() && (end_mark || varied_rows >= 16);
        }
        // Damage ends a trial without EOLs, but no wrong settings would have come this far.
        self.is_a_page() || varied_rows >= PAGE_ROWS
    }

    /// Whether there are so many rows, up to the end of the data or of a long sample, that they may all be alike.
    fn is_a_page(&self) -> bool {
        self.trial.is_clean()
            && self.trial.good_rows >= PAGE_ROWS
            && (!self.trial.cut || self.trial.good_bits >= SAMPLE * 4)
    }

    /// Whether this explains the data better than an earlier proposal, which is of a commoner kind.
    pub(super) fn beats(&self, earlier: &Self) -> bool {
        let (new, old) = (&self.trial, &earlier.trial);
        let (new_end, old_end) = (self.detection.start * 8 + new.end, earlier.detection.start * 8 + old.end);
        match (new.is_whole(), old.is_whole()) {
            // Almost anything can be read as a single row.
            (true, true) => {
                new_end > old_end + 16 || new_end + 16 >= old_end && old.good_rows == 1 && new.good_rows > 1
            }
            (true, false) => new.good_bits * 2 > old.good_bits,
            (false, true) => new.good_bits > old.good_bits * 2,
            (false, false) => new.good_bits > old.good_bits,
        }
    }

    /// Whether chance is ruled out for the MSB-first `data`. The more freedom the search had, the more that takes.
    pub(super) fn is_convincing(&self, hints: &Hints, data: &[u8]) -> bool {
        let Trial { good_rows, bad_rows, good_bits, varied_rows, end_mark, end, eols, .. } = self.trial;
        let params = &self.detection.params;

        let (clean, whole) = (self.trial.is_clean(), self.trial.is_whole());
        if good_rows == 0 || clean && (end_mark || hints.rows == Some(good_rows) && end + 64 >= data.len() * 8) {
            return good_rows > 0;
        }
        if eols {
            // Each good row has hit the width and an EOL exactly, which noise does about once in a million.
            let expected = hints.columns.is_some() || FAX_WIDTHS.contains(&params.columns);
            return expected && (clean || good_rows >= 3 && good_bits * 20 >= end)
                || clean && (varied_rows >= 4 || good_rows >= PAGE_ROWS / 4 && params.columns >= 200)
                || varied_rows >= 12 && good_bits * 4 >= end
                || end_mark && good_rows > bad_rows && good_bits * 2 >= end;
        }
        // Without EOLs, noise often passes for a few rows, and a repeated byte for many.
        let described = hints.coding.is_some() && hints.columns.is_some();
        let distinct_bytes = || (0..=255).filter(|byte| data[..data.len().min(end.div_ceil(8))].contains(byte)).count();
        described && (whole || good_bits >= 512 || good_bits >= data.len() * 4)
            || good_bits >= 64 && params.coding() == Coding::Mmr && ends_with_eofb(data)
            || self.is_a_page() && distinct_bytes() >= if params.columns == 1728 { 2 } else { 4 }
            || varied_rows >= if whole { 16 } else { 48 } && distinct_bytes() >= 48
    }
}

/// Whether the data has EOFB at its end, and few other EOLs.
pub(super) fn ends_with_eofb(data: &[u8]) -> bool {
    let eols: Vec<_> = eols(data).take(9).collect();
    matches!(eols[..], [.., (_, first), (_, last)] if eols.len() < 9 && last - first == 12 && next_one(data, last).is_none())
}
