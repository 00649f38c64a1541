//! Findings in the form that version 0.1 gave them, for the programs that match on it.

use std::fmt;

use super::finding::{Detail, Finding, FindingKind, Severity};

/// A [`Finding`] without its kind. New programs are better served by [`Report::findings`](super::Report::findings).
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

impl Warning {
    /// Damaged rows have no warning: the page lists them.
    pub(super) fn of(finding: &Finding) -> Option<Self> {
        Some(match (finding.kind, finding.detail) {
            (_, Detail::Rows(_)) => return None,
            (FindingKind::WidthAssumed, Detail::Count(width)) => Self::WidthAssumed(width as u32),
            (FindingKind::NoEndMark, Detail::Count(_)) => Self::NoEndMark,
            (FindingKind::TrailingBytes, Detail::Count(bytes)) => Self::TrailingBytes(bytes),
            (FindingKind::ExtraRows, Detail::Count(rows)) => Self::ExtraRows(rows as u32),
            (FindingKind::UnreadBytes, Detail::Count(bytes)) => Self::UnreadBytes(bytes),
            (FindingKind::WrongTag, _) => Self::WrongTag(finding.text.clone()),
            _ if finding.severity == Severity::Damage => Self::LeftOut(finding.text.clone()),
            _ => Self::Note(finding.text.clone()),
        })
    }
}

impl fmt::Display for Warning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::WidthAssumed(width) => Finding::width_assumed(*width).fmt(f),
            Self::NoEndMark => Finding::no_end_mark().fmt(f),
            Self::TrailingBytes(bytes) => Finding::trailing_bytes(*bytes).fmt(f),
            Self::ExtraRows(rows) => Finding::extra_rows(*rows).fmt(f),
            Self::UnreadBytes(bytes) => Finding::unread_bytes(*bytes).fmt(f),
            Self::WrongTag(text) | Self::LeftOut(text) | Self::Note(text) => f.write_str(text),
        }
    }
}
