//! Measures how much of a stream given settings explain, without painting or repairing it.

use super::proposal::{T4_WIDTHS, ends_with_eofb};
use crate::ccitt::bits::{EOL_ZEROS, next_one, window};
use crate::ccitt::budget::StepBudget;
use crate::ccitt::decode::cursor::Cursor;
use crate::ccitt::decode::framing::Framing;
use crate::ccitt::{Error, Params};

/// How far a stream decodes.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Reach {
    pub(crate) good_rows: u32,
    /// Bits of the good rows, with their EOLs.
    pub(crate) good_bits: usize,
    /// Good rows that differ from the row before.
    varied_rows: u32,
    /// There are rows, and no fault among them.
    pub(crate) is_whole: bool,
    /// RTC or EOFB follows the rows.
    pub(crate) end_mark: bool,
    /// EOLs stand before the rows.
    pub(crate) eols: bool,
    /// The bit where decoding stopped.
    pub(crate) end: usize,
}

impl Reach {
    /// Good bits that noise hardly ever gives.
    pub(crate) const TELLING_BITS: usize = 512;
    /// Varied rows that a repeated pattern hardly ever gives.
    const LEAST_VARIED_ROWS: u32 = 8;

    /// Whether the rows are fax data, and not something else that passes for it.
    pub(crate) fn is_fax(&self) -> bool {
        self.is_whole && self.end_mark
            || self.good_bits >= Self::TELLING_BITS && self.varied_rows >= Self::LEAST_VARIED_ROWS
    }
}

/// Tries one set of settings on streams, such as the strips of a TIFF page.
pub(crate) struct Probe {
    cursor: Cursor,
    word_aligned: bool,
}

impl Probe {
    /// With `word_aligned`, rows start on 16-bit words, as in TIFF compression 32771.
    pub(crate) fn new(params: &Params, word_aligned: bool) -> Result<Self, Error> {
        params.check_columns()?;
        Ok(Self { cursor: Cursor::new(params), word_aligned })
    }

    /// Decodes `rows` rows, or with 0 all that there are. Where there are EOLs, it goes on after a bad row.
    pub(crate) fn measure(&mut self, data: &[u8], rows: u32) -> Reach {
        self.cursor.params.rows = rows;
        let data = self.cursor.params.bit_order.to_msb_first(data);
        let trial = if self.word_aligned {
            self.cursor.choose_among(&[Framing::WORD_ALIGNED], &data)
        } else {
            self.cursor.choose_framing(&data)
        };
        Reach {
            good_rows: trial.good_rows,
            good_bits: trial.good_bits,
            varied_rows: trial.varied_rows,
            is_whole: trial.is_whole(),
            end_mark: trial.end_mark,
            eols: trial.eols,
            end: trial.end,
        }
    }

    /// Charges `budget` for all that has been measured since the last call.
    pub(crate) fn charge(&mut self, budget: &mut StepBudget) {
        budget.charge(std::mem::take(&mut self.cursor.trial_steps));
    }

    /// Whether EOFB is the last thing in the data, whatever comes before it.
    pub(crate) fn ends_with_eofb(&self, data: &[u8]) -> bool {
        ends_with_eofb(&self.cursor.params.bit_order.to_msb_first(data))
    }

    /// Whether a stream that decodes cleanly has an EOL before its first or second row.
    pub(crate) fn has_eols(&mut self, data: &[u8]) -> bool {
        let first = self.cursor.params.bit_order.to_msb_first(&data[..data.len().min(size_of::<u64>())]);
        let sample = &data[..data.len().min(self.cursor.sample_bytes())];
        window(&first, 0) >> (64 - EOL_ZEROS) == 0 || self.measure(sample, 0).eols
    }
}

impl Params {
    /// The widths that fax machines use.
    pub(crate) const T4_WIDTHS: [u32; 11] = T4_WIDTHS;

    /// Whether the bytes after a stream's last row hold nothing but zeros and EOLs, the first of them perhaps cut.
    pub(crate) fn is_only_eols(&self, rest: &[u8]) -> bool {
        /// The last row may have taken this many of the first EOL's zeros into its last byte.
        const TAKEN: usize = 7;
        let rest = self.bit_order.to_msb_first(rest);
        let (mut position, mut zeros) = (0, EOL_ZEROS - TAKEN);
        while let Some(one) = next_one(&rest, position) {
            if one < position + zeros {
                return false;
            }
            let has_tag = self.k > 0 && next_one(&rest, one + 1) == Some(one + 1);
            (position, zeros) = (one + 1 + usize::from(has_tag), EOL_ZEROS);
        }
        true
    }
}
