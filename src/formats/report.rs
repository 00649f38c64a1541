//! What reading a page found out, besides its pixels.

use std::fmt;

use crate::ccitt::{BitOrder, Coding, Fault, Params};
use crate::page::Error;

/// How a page was stored, and what was odd about it. Damaged rows are listed in the [`Page`](super::Page).
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Report {
    /// The fax coding, if the page had one.
    pub coding: Option<Coding>,
    /// The name of a fax coding that is none of those three, such as `JBIG`.
    pub other_coding: Option<&'static str>,
    /// The bit order of that coding.
    pub bit_order: Option<BitOrder>,
    /// The length of the coded data of a fax or TIFF page.
    pub bytes: u64,
    /// What was first found wrong with a damaged fax page.
    pub fault: Option<Fault>,
    /// How many of the damaged rows could not be repaired: they are blank, or copies of another row.
    pub lost_rows: u32,
    /// What had to be assumed or overruled.
    pub warnings: Vec<Warning>,
    /// How a TIFF page departs from TIFF-F, in ways that fax servers refuse or get wrong. The wording may change.
    pub departures: Vec<&'static str>,
}

impl Report {
    pub(super) fn of_fax(params: &Params, bytes: usize) -> Self {
        Self {
            coding: Some(params.coding()),
            bit_order: Some(params.bit_order),
            bytes: bytes as u64,
            ..Self::default()
        }
    }

    /// Fails if something was left out of a file of this `format`, which strict reading does not allow.
    pub(super) fn check_complete(&self, format: &'static str) -> Result<(), Error> {
        let left_out = self.warnings.iter().find(|warning| matches!(warning, Warning::LeftOut(_)));
        left_out.map_or(Ok(()), |warning| Err(Error::malformed(format, warning)))
    }
}

/// Something that a user should know about a page that was read.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Warning {
    /// The stream fits several widths, and the usual one was taken.
    WidthAssumed(u32),
    /// The stream ends after a whole row, but without its end mark.
    NoEndMark,
    /// This many bytes after the end of the page are no fax data.
    TrailingBytes(usize),
    /// The data goes on after the stated height, for this many rows.
    ExtraRows(u32),
    /// The page ends at a damaged row, and this many bytes after it could not be read.
    UnreadBytes(usize),
    /// A TIFF tag is missing or does not fit the data. The text says which, and what was done.
    WrongTag(String),
    /// Something on the page, or input that could hold a page, was left out. The text says what. This is damage.
    LeftOut(String),
    /// Anything else, in words. Nothing was lost.
    Note(String),
}

impl fmt::Display for Warning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::WidthAssumed(width) => write!(f, "the data does not show its width, so {width} was assumed"),
            Self::NoEndMark => write!(f, "the stream has no end mark, so it may be cut short"),
            Self::TrailingBytes(bytes) => write!(f, "{bytes} bytes after the end mark were ignored"),
            Self::ExtraRows(rows) => {
                write!(f, "the data has {rows} more rows than the stated height; they were left out")
            }
            Self::UnreadBytes(bytes) => {
                write!(f, "the page ends at its damaged row; {bytes} bytes after that could not be read")
            }
            Self::WrongTag(text) | Self::LeftOut(text) | Self::Note(text) => f.write_str(text),
        }
    }
}
