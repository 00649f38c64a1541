//! What can go wrong with a file, and with a code.

use std::io;

use super::limits::{self, MAX_CODE_LENGTH};

/// Why a `.huf` file could not be opened. Offsets count bytes from the start of that file.
///
/// A [`Decoder`](super::Decoder) wraps this in an [`io::Error`]; [`io::Error::downcast`] gets it back.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The input does not start with the magic number.
    #[error("not a .huf file: it does not start with the .huf magic number")]
    NotHuf,
    /// The file is in a later version of the format.
    #[error(
        "the file is in .huf format version {version}, which is newer than version {}; a newer huff-fax may open it",
        limits::VERSION
    )]
    NewerVersion {
        /// The file's version.
        version: u8,
    },
    /// The file stops before its end block.
    #[error("the file is truncated: it stops after {length} bytes, before its end mark")]
    Truncated {
        /// The bytes that there are.
        length: u64,
    },
    /// The file breaks a rule of the format.
    #[error("the file is damaged at or after byte {offset}: {cause}")]
    Damaged {
        /// Where the faulty header or block starts.
        offset: u64,
        /// The rule, in words for people. The wording may change.
        cause: &'static str,
    },
    /// A block decodes to other bytes than were written.
    #[error(
        "the file is damaged: the block at byte {offset} has checksum {stored:08x}, but the data gives {computed:08x}"
    )]
    Checksum {
        /// Where the block starts.
        offset: u64,
        /// The checksum in the file.
        stored: u32,
        /// The checksum of the decoded bytes.
        computed: u32,
    },
    /// Something follows the end block.
    #[error("there are trailing bytes after the end of the compressed data, from byte {offset} on")]
    TrailingBytes {
        /// Where the file should have ended.
        offset: u64,
    },
    /// The decoded bytes would pass the limit, or would not fit in memory.
    #[error("the file stands for {size} bytes, too many to hold in memory (the limit is {limit})")]
    TooLarge {
        /// The decoded size that the file claims.
        size: u64,
        /// The limit in force.
        limit: usize,
    },
}

impl From<Error> for io::Error {
    fn from(error: Error) -> Self {
        let kind = match error {
            Error::Truncated { .. } => io::ErrorKind::UnexpectedEof,
            Error::TooLarge { .. } => io::ErrorKind::OutOfMemory,
            _ => io::ErrorKind::InvalidData,
        };
        Self::new(kind, error)
    }
}

/// The rule that a block breaks. The reader adds the block's place, to make an [`Error::Damaged`].
pub(super) type Damage = &'static str;

/// Why a code could not be built or used. Symbols and letters are counted from 0.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum CodeError {
    /// A weight is negative, huge or not a number.
    #[error("symbol {symbol} has weight {weight:?}, but a weight must be from 0 to {:e}", limits::MAX_WEIGHT)]
    Weight {
        /// The symbol.
        symbol: usize,
        /// Its weight.
        weight: f64,
    },
    /// A length or a cap on lengths is out of range.
    #[error("a code word must have 1 to {MAX_CODE_LENGTH} bits, not {length}")]
    Length {
        /// The length asked for.
        length: u32,
    },
    /// There are more symbols than code words of the greatest length.
    #[error(
        "a maximum length of {max_length} is too small for {symbols} symbols: they need at least {} bits",
        usize::BITS - symbols.saturating_sub(1).leading_zeros()
    )]
    CapTooSmall {
        /// The symbols that have a weight.
        symbols: usize,
        /// The cap.
        max_length: u32,
    },
    /// The lengths break Kraft's inequality.
    #[error("no prefix code has these lengths: there are too many words of up to {length} bits")]
    Oversubscribed {
        /// The length at which the words run out.
        length: u32,
    },
    /// A Varn code has fewer than two letters.
    #[error("a code needs at least 2 letters, not {letters}")]
    TooFewLetters {
        /// The letters given.
        letters: usize,
    },
    /// A letter's cost is tiny, huge or not a number.
    #[error("letter {letter} costs {cost:?}, but a cost must be from {:e} to {:e}", limits::MIN_COST, limits::MAX_COST)]
    Cost {
        /// The letter.
        letter: usize,
        /// Its cost.
        cost: f64,
    },
    /// No full tree has this many leaves.
    #[error("no Varn code over {letters} letters has {symbols} symbols: {}", nearest(*below, *above))]
    VarnSize {
        /// The size asked for.
        symbols: usize,
        /// The number of letters.
        letters: usize,
        /// The nearest smaller size that works, if there is one.
        below: Option<usize>,
        /// The nearest larger size that works.
        above: usize,
    },
    /// A Varn code would have more than [`VarnCode::MAX_SYMBOLS`](super::VarnCode::MAX_SYMBOLS) words.
    #[error("a Varn code can have at most {} symbols, not {symbols}", limits::MAX_VARN_SYMBOLS)]
    TooManySymbols {
        /// The size asked for.
        symbols: usize,
    },
    /// A Varn code would have a word longer than [`VarnCode::MAX_WORD_LENGTH`](super::VarnCode::MAX_WORD_LENGTH).
    #[error(
        "the letter costs are too unequal for {symbols} symbols: a word would have more than {} letters",
        limits::MAX_VARN_WORD_LENGTH
    )]
    WordTooLong {
        /// The size asked for.
        symbols: usize,
    },
    /// A message has a symbol that the code lacks.
    #[error("there is no symbol {symbol} in a code of {symbols} symbols")]
    UnknownSymbol {
        /// The symbol.
        symbol: usize,
        /// The size of the code.
        symbols: usize,
    },
    /// A coded message has a letter that the code lacks.
    #[error("there is no letter {letter} in a code of {letters} letters")]
    UnknownLetter {
        /// The letter.
        letter: usize,
        /// The number of letters.
        letters: usize,
    },
    /// A coded message stops inside a word.
    #[error("the message stops inside a code word, after {symbols} whole symbols")]
    UnfinishedWord {
        /// The symbols decoded before it.
        symbols: usize,
    },
}

fn nearest(below: Option<usize>, above: usize) -> String {
    match below {
        Some(below) => format!("the nearest sizes that work are {below} and {above}"),
        None => format!("the nearest size that works is {above}"),
    }
}
