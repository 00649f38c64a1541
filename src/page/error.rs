//! What can go wrong with a file.

use std::io;

use crate::ccitt::{self, BitOrder, Params};

/// Why a file or a page could not be read, prepared or written.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The reader or writer failed.
    #[error(transparent)]
    Io(#[from] io::Error),
    /// Fax data could not be recognised, decoded or encoded.
    #[error(transparent)]
    Ccitt(#[from] ccitt::Error),
    /// The file has no bytes.
    #[error("the file is empty")]
    Empty,
    /// The file is known to be something that cannot be read.
    #[error("this is {kind}, not a fax or a supported picture")]
    #[non_exhaustive]
    Foreign {
        /// What it is, such as "text" or "a PDF".
        kind: &'static str,
    },
    /// A raw stream does not decode as it was described, but does with other settings.
    #[error(
        "the data does not decode as described; it looks like {}, {} pixels wide, {} first",
        found.coding(), found.columns, if found.bit_order == BitOrder::MsbFirst { "MSB" } else { "LSB" }
    )]
    #[non_exhaustive]
    WrongHints {
        /// The settings that fit.
        found: Params,
    },
    /// The file breaks the rules of its format, or is cut short.
    #[error("broken {format}: {cause}")]
    #[non_exhaustive]
    Malformed {
        /// The format's usual name, such as `PNG`.
        format: &'static str,
        /// What is wrong.
        cause: String,
    },
    /// The file is of a kind, or uses a feature, that this crate does not handle.
    #[error("{0}")]
    Unsupported(String),
    /// A page is past one of the [`Limits`](super::Limits).
    #[error("{width} x {height} pixels is over the limit of {limit} {unit}")]
    #[non_exhaustive]
    TooLarge {
        /// The page's width in pixels.
        width: u64,
        /// The page's height in pixels.
        height: u64,
        /// The limit that was passed.
        limit: u64,
        /// What the limit counts.
        unit: &'static str,
    },
    /// A file has more pages, or a page more coded bytes, than the [`Limits`](super::Limits) allow.
    #[error("the file is over the limit of {limit} {unit}")]
    #[non_exhaustive]
    TooLong {
        /// The limit that was passed.
        limit: u64,
        /// What the limit counts.
        unit: &'static str,
    },
    /// A buffer does not hold the pixels of a page of the stated size, or that size is zero.
    #[error("{bytes} bytes do not make a page of {width} x {height} pixels")]
    #[non_exhaustive]
    WrongSize {
        /// The stated width.
        width: u32,
        /// The stated height.
        height: u32,
        /// The buffer's length.
        bytes: usize,
    },
}

impl Error {
    pub(crate) fn malformed(format: &'static str, cause: impl ToString) -> Self {
        Self::Malformed { format, cause: cause.to_string() }
    }

    /// Puts another crate's message on one line.
    pub(crate) fn from_decoder(format: &'static str, error: &dyn std::fmt::Display) -> Self {
        let message = error.to_string();
        let words: Vec<_> =
            message.split(|c: char| c.is_whitespace() || c.is_control()).filter(|w| !w.is_empty()).collect();
        Self::malformed(format, words.join(" ").trim_end_matches('.'))
    }
}
