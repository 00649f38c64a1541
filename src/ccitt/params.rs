//! The settings of a stream.

use std::fmt;

use super::{Error, MAX_SIDE};

/// One of the three ways to code a row.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Coding {
    /// Modified Huffman, Group 3 one-dimensional (T.4, 4.1): each row is its run lengths.
    Mh,
    /// Modified READ, Group 3 two-dimensional (T.4, 4.2): MH rows, and between them rows coded against the row above.
    Mr,
    /// Modified Modified READ, Group 4 (T.6, 2.2): every row is coded against the row above.
    Mmr,
}

impl Coding {
    /// The EOLs in a row that end a page: RTC (T.4, 4.1.4 and 4.2.4), or EOFB (T.6, 2.4.1.1).
    pub(super) fn eols_in_end_mark(self) -> u32 {
        if self == Self::Mmr { 2 } else { 6 }
    }
}

impl fmt::Display for Coding {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Mh => "MH",
            Self::Mr => "MR",
            Self::Mmr => "MMR",
        })
    }
}

/// Which bit of a coded byte comes first.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum BitOrder {
    /// The most significant, as in PDF and most files.
    #[default]
    MsbFirst,
    /// The least significant, as modems deliver it and TIFF's FillOrder 2 states it.
    LsbFirst,
}

/// How a stream is laid out. The first seven fields are the parameters of PDF's CCITTFaxDecode filter.
///
/// [`Params::default`] has PDF's defaults, to be filled in from a `DecodeParms` dictionary.
/// [`Params::new`] describes a stream as a fax machine writes it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Params {
    /// `K`: 0 for MH, negative for MMR, positive for MR with every Kth row in MH.
    pub k: i32,
    /// `Columns`: pixels in a row, from 1 to [`MAX_SIDE`].
    pub columns: u32,
    /// `Rows`: rows in the page, or 0 if that is not known. Rows that the data lacks are white, and damaged.
    pub rows: u32,
    /// `EndOfLine`: an EOL stands before each row. Decoding goes by what the data has.
    pub end_of_line: bool,
    /// `EncodedByteAlign`: rows start on a byte. With EOLs, fill bits make each EOL end a byte;
    /// decoding also takes padding after the EOL.
    pub encoded_byte_align: bool,
    /// `EndOfBlock`: RTC or EOFB ends the data. Decoding never needs the mark, and passes over an early one
    /// only if this is `false` and `rows` is known.
    pub end_of_block: bool,
    /// `BlackIs1`: in pixel rows 1 is black, as in PBM. Otherwise 0 is.
    pub black_is_1: bool,
    /// The order of bits in coded bytes. Pixel rows always start at the most significant bit.
    pub bit_order: BitOrder,
    /// Decoding fails on damage instead of repairing it.
    pub strict: bool,
    /// Decoding fails on a page with more pixels than this. The default is 2<sup>32</sup>.
    pub max_pixels: u64,
    /// Repair searches for no more than this many steps, each about a nanosecond's work. With 0, damage is still passed
    /// over and reported, but nothing is searched for, and without EOLs the rows below it are lost.
    ///
    /// The default is [`u64::MAX`], which leaves only repair's own limit: 1.25 billion steps, and 2,400 for each byte.
    pub max_repair_steps: u64,
}

impl Default for Params {
    fn default() -> Self {
        Self {
            k: 0,
            columns: 1728,
            rows: 0,
            end_of_line: false,
            encoded_byte_align: false,
            end_of_block: true,
            black_is_1: false,
            bit_order: BitOrder::MsbFirst,
            strict: false,
            max_pixels: 1 << 32,
            max_repair_steps: u64::MAX,
        }
    }
}

impl Params {
    /// A standard fax stream: EOLs in MH and MR, K = 4 in MR, and an end mark. In its pixel rows 1 is black.
    pub fn new(coding: Coding, columns: u32) -> Self {
        let k = match coding {
            Coding::Mh => 0,
            Coding::Mr => 4,
            Coding::Mmr => -1,
        };
        Self { k, columns, end_of_line: k >= 0, black_is_1: true, ..Self::default() }
    }

    /// The coding that `k` stands for.
    pub fn coding(&self) -> Coding {
        match self.k {
            0 => Coding::Mh,
            1.. => Coding::Mr,
            _ => Coding::Mmr,
        }
    }

    /// Bytes in a row of pixels.
    pub fn stride(&self) -> usize {
        self.columns.div_ceil(8) as usize
    }

    /// Eight white pixels.
    pub(super) fn white(&self) -> u8 {
        if self.black_is_1 { 0 } else { 0xFF }
    }

    pub(super) fn check_columns(&self) -> Result<(), Error> {
        if (1..=MAX_SIDE).contains(&self.columns) { Ok(()) } else { Err(Error::Columns { columns: self.columns }) }
    }

    /// Fails if a page of `rows` rows is past the limits.
    pub(super) fn check_rows(&self, rows: u32) -> Result<(), Error> {
        let max_rows = self.max_rows();
        if rows > max_rows { Err(Error::TooLarge { columns: self.columns, max_rows }) } else { Ok(()) }
    }

    pub(super) fn max_rows(&self) -> u32 {
        (self.max_pixels / u64::from(self.columns)).min(MAX_SIDE.into()) as u32
    }
}
