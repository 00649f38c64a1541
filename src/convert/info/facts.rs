//! What `info` finds, as values.

use std::path::PathBuf;

use crate::ccitt::BitOrder;
use crate::convert::findings::Findings;
use crate::convert::{Word, call_time};
use crate::formats::{Format, Report};
use crate::page::{Metadata, Resolution, Text};

/// What a fax file is, and whether it can be sent.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Info {
    /// The input's path; `-` for standard input.
    pub file: PathBuf,
    /// The input's name, safe to print.
    pub name: String,
    /// The kind of file.
    pub format: Format,
    /// The pages that could be read.
    pub pages: Vec<PageInfo>,
    /// Why a fax server cannot send the file as it is, to any machine. The wording may change.
    pub problems: Vec<String>,
    /// If there are problems, a shell command that makes a file without them.
    pub mend: Option<String>,
    /// What was assumed, overruled or damaged.
    pub findings: Findings,
}

impl Info {
    /// Whether a fax server can send the file as it is, to any machine.
    pub fn is_sendable(&self) -> bool {
        self.problems.is_empty()
    }

    /// How long the data of all pages takes at 14,400 bit/s. `None` if a page is in no fax coding.
    pub fn seconds_at_14400(&self) -> Option<f64> {
        self.pages.iter().map(PageInfo::fax_bytes).sum::<Option<u64>>().map(call_time::seconds)
    }
}

/// A page without its pixels.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct PageInfo {
    /// Its place in the file, from 1.
    pub number: u32,
    /// Pixels in a row.
    pub width: u32,
    /// Rows.
    pub height: u32,
    /// The resolution, where the file states one.
    pub resolution: Option<Resolution>,
    /// The rows, counted from 0, that were repaired or lost.
    pub damaged_rows: Vec<u32>,
    /// Sender, date and the like.
    pub metadata: Metadata,
    /// How the page is stored.
    pub report: Report,
}

/// The value of a tag that is shown.
pub(super) enum Tag<'a> {
    Text(&'a Text),
    Number(u32),
}

impl PageInfo {
    /// How long its data takes at 14,400 bit/s. `None` if it is in no fax coding.
    pub fn seconds_at_14400(&self) -> Option<f64> {
        self.fax_bytes().map(call_time::seconds)
    }

    fn fax_bytes(&self) -> Option<u64> {
        self.coding().map(|_| self.report.bytes)
    }

    pub(super) fn coding(&self) -> Option<String> {
        self.report.coding.map(|coding| coding.to_string()).or(self.report.other_coding.map(String::from))
    }

    pub(super) fn bit_order(&self) -> Option<&'static str> {
        self.report.bit_order.map(BitOrder::word)
    }

    /// What the file says about the page, by the names that it has in JSON.
    pub(super) fn tags(&self) -> impl Iterator<Item = (&'static str, Tag<'_>)> {
        let said = &self.metadata;
        let tags = [
            ("sender", said.image_description.as_ref().map(Tag::Text)),
            ("date", said.date_time.as_ref().map(Tag::Text)),
            ("subaddress", said.fax_sub_address.as_ref().map(Tag::Text)),
            ("make", said.make.as_ref().map(Tag::Text)),
            ("model", said.model.as_ref().map(Tag::Text)),
            ("receive_seconds", said.fax_recv_time.map(Tag::Number)),
            ("receive_params", said.fax_recv_params.map(Tag::Number)),
            ("dcs", said.fax_dcs.as_ref().map(Tag::Text)),
            ("bad_lines", said.bad_fax_lines.map(Tag::Number)),
            ("consecutive_bad_lines", said.consecutive_bad_fax_lines.map(Tag::Number)),
            ("clean_fax_data", said.clean_fax_data.map(|value| Tag::Number(value.into()))),
        ];
        tags.into_iter().filter_map(|(name, value)| Some((name, value?)))
    }
}
