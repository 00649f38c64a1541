//! A page's fax data as the file has it, for copying without painting.

use super::report::Report;
use crate::ccitt::{Params, Strip};
use crate::page::{Metadata, Resolution};

/// A page that is upright, black on white, and so far as its tags and marks show in no need of correction.
///
/// The data has not been decoded. If a strip has a fault, uses uncompressed mode, or holds more than EOLs after its
/// rows ([`Params::is_only_eols`]), the page must be decoded after all.
pub(crate) struct Coded<'a> {
    /// The settings of every strip. `rows` is that of the whole page, or 0 if only the data shows it.
    pub(crate) params: Params,
    pub(crate) strips: Vec<Strip<'a>>,
    pub(crate) resolution: Option<Resolution>,
    pub(crate) metadata: Box<Metadata>,
    /// What decoding reports, if the data is clean.
    pub(crate) report: Report,
}
