//! A page's fax data as the file has it, for copying without painting.

use crate::ccitt::{Params, Strip, StripEnd};
use crate::page::{Metadata, Report, Resolution};

/// A page that is upright, black on white, and so far as its tags and marks show in no need of correction.
///
/// The data has not been decoded. Unless it proves [clean](Self::is_clean), the page must be decoded after all.
pub(crate) struct Coded<'a> {
    /// The settings of every strip. `rows` is that of the whole page, or 0 if only the data shows it.
    pub(crate) params: Params,
    pub(crate) strips: Vec<Strip<'a>>,
    pub(crate) resolution: Option<Resolution>,
    pub(crate) metadata: Box<Metadata>,
    /// What decoding reports, if the data is clean.
    pub(crate) report: Report,
}

impl Coded<'_> {
    /// Whether decoding would have nothing to add to `report`, given how the strips end.
    pub(crate) fn is_clean(&self, ends: &[StripEnd]) -> bool {
        self.strips.iter().zip(ends).all(|(strip, end)| {
            let is_all_read = self.params.is_only_eols(&strip.data[end.bytes_used..]);
            is_all_read && (strip.rows > 0 || end.end_mark) && !end.met_uncompressed_mode
        })
    }
}
