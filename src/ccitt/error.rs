//! What can go wrong in coding.

use std::io;

use super::MAX_SIDE;

/// Why rows could not be encoded or decoded.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The reader or writer failed.
    #[error(transparent)]
    Io(#[from] io::Error),
    /// The width is 0, or more than [`MAX_SIDE`].
    #[error("a row must have 1 to {MAX_SIDE} pixels, not {columns}")]
    #[non_exhaustive]
    Columns {
        /// The width that was asked for.
        columns: u32,
    },
    /// A pixel buffer is not as long as the rows that it should hold.
    #[error("expected {expected} bytes of pixels, got {actual}")]
    #[non_exhaustive]
    BufferSize {
        /// The length that the settings call for.
        expected: u64,
        /// The length that was given.
        actual: u64,
    },
    /// The page is past [`Params::max_pixels`](super::Params::max_pixels), or has more than [`MAX_SIDE`] rows.
    #[error("the page is over the limit of {max_rows} rows of {columns} pixels")]
    #[non_exhaustive]
    TooLarge {
        /// The page's width.
        columns: u32,
        /// The most rows that the limits allow at that width.
        max_rows: u32,
    },
    /// A [`Decoder`](super::Decoder) would have to hold too much coded data to go on.
    #[error("row {row} cannot be decoded without holding more than {limit} bytes")]
    #[non_exhaustive]
    WindowFull {
        /// The row, counted from 0.
        row: u32,
        /// The most that is ever held.
        limit: usize,
    },
    /// The data is damaged, and either decoding is strict or nothing could be saved.
    #[error("row {row} is damaged: {fault}")]
    #[non_exhaustive]
    Damaged {
        /// The first row that does not decode, counted from 0.
        row: u32,
        /// What is wrong with it.
        fault: Fault,
    },
    /// [`detect`](super::detect) found no fax coding in the data.
    #[error("the data does not decode as a fax")]
    NotFax,
    /// [`detect`](super::detect) found fax coding, but the data does not show its width.
    #[error("the data looks like a fax stream, but does not show its width")]
    UnknownWidth,
}

/// What is wrong with a coded row.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Fault {
    /// Some bits are no code word.
    #[error("it holds bits that are no code word")]
    InvalidCode,
    /// An EOL comes before the row is full.
    #[error("it ends before it is full")]
    TooShort,
    /// The runs add up to more than the width.
    #[error("it is longer than the page is wide")]
    TooLong,
    /// A vertical mode puts a change to the left of the one before it.
    #[error("it does not fit the row above")]
    Backwards,
    /// The data ends inside the row, or before it.
    #[error("the data ends too soon")]
    Cut,
    /// Every row decodes, but some were misread: they do not add up to the stated height.
    #[error("the rows do not add up to the page's height")]
    RowCount,
}
