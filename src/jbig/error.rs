//! What can go wrong in decoding.

/// Why an image could not be decoded.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The data does not start with a whole JBIG header.
    #[error("the header is cut short, or is not that of JBIG")]
    Header,
    /// The image is stored in layers of rising resolution.
    #[error("this JBIG image is progressive, in {layers} layers")]
    #[non_exhaustive]
    Progressive {
        /// The number of layers, with the lowest.
        layers: u32,
    },
    /// The image has more than one bit a pixel.
    #[error("this JBIG image has {planes} bit planes")]
    #[non_exhaustive]
    Planes {
        /// The bits in a pixel.
        planes: u32,
    },
    /// The page is past [`Options::max_pixels`](super::Options::max_pixels), or 2<sup>24</sup> pixels a side.
    #[error("a page of {columns} x {rows} pixels is over the limit")]
    #[non_exhaustive]
    TooLarge {
        /// The page's width.
        columns: u32,
        /// The rows that the page has at least.
        rows: u32,
    },
    /// The data is damaged, and either decoding is strict or nothing could be saved.
    #[error("row {row} is damaged: {fault}")]
    #[non_exhaustive]
    Damaged {
        /// The first row that cannot be trusted, counted from 0.
        row: u32,
        /// What is wrong with it.
        fault: Fault,
    },
}

/// What is wrong with the data of an image.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Fault {
    /// The data ends before the last row.
    #[error("the data ends too soon")]
    Cut,
    /// An ABORT marker ends the data before the last row.
    #[error("the sender aborted the page")]
    Aborted,
    /// A stripe is not as an encoder writes one: it holds a stray marker, or its code does not end with its rows.
    #[error("the code of its stripe is corrupt")]
    Corrupt,
}
