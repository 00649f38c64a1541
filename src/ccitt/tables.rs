//! The look-up tables that `build/ccitt.rs` generates from `tables/`, and the types of their entries.
//!
//! | table | index | entry |
//! |---|---|---|
//! | `RUN_CODES` | colour, run | make-up and terminating code, joined |
//! | `VERTICAL` | a1 - b1 + 3 | the mode's code |
//! | `RUNS` | colour, next bits | `run << 4 \| code length`; 0 if no code matches |
//! | `PAIRS` | colour, next bits | a [`Pair`] |
//! | `BATCHES` | next bits | a [`Batch`] |
//! | `MODES` | next bits | a [`Mode`] and its code's length |
//!
//! As an index, white is 0 and black is 1.

include!(concat!(env!("OUT_DIR"), "/tables.rs"));

/// A code word of up to 25 bits.
#[derive(Clone, Copy)]
pub(super) struct Code(u32);

impl Code {
    // The length takes six bits because a 64-bit shift ignores the others: it needs no masking.
    pub(super) const fn new(bits: u32, len: u32) -> Self {
        Self(bits << 6 | len)
    }

    #[inline(always)]
    pub(super) const fn bits(self) -> u64 {
        (self.0 >> 6) as u64
    }

    #[inline(always)]
    pub(super) const fn len(self) -> u32 {
        self.0 & 63
    }
}

/// What the next `PAIR_BITS` bits of an MH row hold: whole codes that make up to two changes.
#[derive(Clone, Copy)]
pub(super) struct Pair(u32);

impl Pair {
    /// No plain code. Its total is wider than any row, so the test for the row's end catches it for free.
    const NONE: Self = Self(!0 << 20);

    const fn new(len: u32, changes: u32, next_colour: u32, first: u32, total: u32) -> Self {
        Self(total << 20 | first << 9 | next_colour << 8 | changes << 6 | len)
    }

    /// The length of the codes, in the low six bits.
    #[inline(always)]
    pub(super) fn len(self) -> u32 {
        self.0
    }

    #[inline(always)]
    pub(super) fn changes(self) -> usize {
        (self.0 >> 6 & 3) as usize
    }

    #[inline(always)]
    pub(super) fn black_is_next(self) -> bool {
        self.0 >> 8 & 1 == 1
    }

    /// Pixels up to the first change.
    #[inline(always)]
    pub(super) fn first(self) -> u32 {
        self.0 >> 9 & 0x7FF
    }

    /// Pixels in all the codes.
    #[inline(always)]
    pub(super) fn total(self) -> u64 {
        u64::from((self.0 as i32 >> 20) as u32)
    }
}

/// What the next `BATCH_BITS` bits of a two-dimensional row hold: up to eight vertical codes, and perhaps a pass code.
#[repr(align(16))]
pub(super) struct Batch {
    /// a1 - b1 for each vertical code.
    pub(super) offsets: [i8; 8],
    /// The bit at which each of them starts, four bits apiece.
    pub(super) starts: u32,
    pub(super) count: u8,
    pub(super) pass: bool,
    /// The length of all these codes.
    pub(super) len: u8,
    /// What follows them is known to be neither vertical nor pass.
    pub(super) stops: bool,
}

/// A mode of two-dimensional coding.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Mode {
    /// a1 is this far to the right of b1.
    Vertical(i8),
    Pass,
    Horizontal,
    /// An extension, an EOL or no code at all.
    Other,
}

/// A code of uncompressed mode: some white pixels, then perhaps a black one or the exit.
pub(super) struct Literal {
    pub(super) code: Code,
    pub(super) white: u32,
    pub(super) black: bool,
    pub(super) exit: bool,
}
