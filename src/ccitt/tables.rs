//! The look-up tables that `build/ccitt.rs` generates from `tables/`, and the types of their entries.
//!
//! | table | index | entry |
//! |---|---|---|
//! | `RUN_CODES` | colour, run | make-up and terminating code, joined |
//! | `VERTICAL` | a1 - b1 + 3 | the mode's code |
//! | `RUNS` | colour, long or short code, next bits | see [`run_entry`] |
//! | `PAIRS` | colour and next bits, joined | a [`Pair`] |
//! | `BATCHES` | next bits | a [`Batch`] |
//! | `BATCH_LENS` | next bits | the length of that batch's codes. The next look-up waits for it, so it has a small table |
//! | `BATCH_STARTS` | next bits | the bit at which each vertical code of that batch starts, four bits apiece |
//! | `STROKE_CODES` | colour and next bits, joined | a [`StrokeCode`] |
//! | `STROKES` | the number in a [`StrokeCode`] | a [`Stroke`] |
//! | `MODES` | next bits | a [`Mode`] and its code's length |
//!
//! As an index, white is 0 and black is 1.

use std::hint::select_unpredictable;

use crate::cpu::Pair;

include!(concat!(env!("OUT_DIR"), "/tables.rs"));

const _: () = assert!(Pair::new(0, 0, 1, 0, 0).next_table() == 1 << PAIR_BITS, "a pair must lead to its part of PAIRS");

/// Runs below this have a terminating code; the others are make-up codes (T.4, 4.1.1, tables 2 and 3).
pub(super) const FIRST_MAKE_UP: u32 = 64;

/// The code word that the next `RUN_BITS` bits start with, as `run << 6 | length`, or 0 if there is none.
///
/// Only codes that start with four zeros are longer than nine bits, so two small tables do in place of one that would
/// not stay in the nearest cache. Both are read, because to choose first would take longer.
#[inline(always)]
pub(super) fn run_entry(colour: usize, bits: usize) -> u32 {
    let [long, short] = &RUNS[colour];
    select_unpredictable(bits < long.len(), long[bits % long.len()], short[bits >> LONG_RUN_ZEROS])
}

/// A code word, or a make-up code and a terminating code: up to 25 bits at the top, and their number at the bottom.
#[derive(Clone, Copy)]
pub(super) struct Code(u64);

impl Code {
    pub(super) const NONE: Self = Self(0);
    /// The bits at the bottom that the length can take.
    pub(super) const LEN_BITS: u32 = 5;

    pub(super) const fn new(bits: u32, len: u32) -> Self {
        Self((bits as u64) << (64 - len) | len as u64)
    }

    #[inline(always)]
    pub(super) const fn bits(self) -> u64 {
        self.0 >> (64 - self.len())
    }

    #[inline(always)]
    pub(super) const fn len(self) -> u32 {
        self.0 as u32
    }

    /// The code from the top of a word on. The lowest [`LEN_BITS`](Self::LEN_BITS) must be ignored.
    #[inline(always)]
    pub(super) const fn word(self) -> u64 {
        self.0
    }
}

/// One mode of a two-dimensional row, with its runs if it is horizontal. Any other mode may have a lead: pass codes, up
/// to four of V0 and VL1, and pass codes again. After each of those the next b1 is known without a test.
///
/// Bits that are none of this are given as horizontal mode that goes nowhere.
#[repr(C, align(32))]
pub(super) struct Stroke {
    /// a1 - b1 for each vertical code of the lead.
    pub(super) lead: [i32; 4],
    /// The lead leaves a0 this far to the right of the last change that it uses up. Without one it is `NO_LEAD`.
    pub(super) lead_end: i32,
    /// Where a0 goes: this far to the right of b1 in vertical mode, of b2 in pass mode, and of a0 in horizontal mode.
    pub(super) offset: i32,
    /// The changes that all the codes make.
    pub(super) changes: u32,
    /// The changes of the reference row that the first pass codes use up.
    pub(super) skipped: u8,
    /// The vertical codes in the lead.
    pub(super) verticals: u8,
    /// The changes of the reference row that the lead uses up, and one more unless the mode is vertical.
    pub(super) advance: u8,
    /// The second run of horizontal mode. In the others it is 0.
    pub(super) second: u8,
}

/// What the next look-up waits for, and the number of a [`Stroke`]. So small an entry stays in the nearest cache.
#[derive(Clone, Copy)]
pub(super) struct StrokeCode(u16);

impl StrokeCode {
    const fn new(len: u16, next_colour: u16, number: u16) -> Self {
        assert!(number < 1 << 9, "a stroke's number has nine bits");
        Self(number << 7 | next_colour << 6 | len)
    }

    /// The length of all the codes, in the low six bits.
    #[inline(always)]
    pub(super) fn len(self) -> u32 {
        self.0.into()
    }

    /// Where the part of `STROKE_CODES` for the next colour starts.
    #[inline(always)]
    pub(super) fn next_table(self) -> usize {
        usize::from(self.0 >> 6 & 1) << STROKE_BITS
    }

    #[inline(always)]
    pub(super) fn stroke(self) -> &'static Stroke {
        &STROKES[usize::from(self.0 >> 7)]
    }
}

/// What the next `BATCH_BITS` bits of a two-dimensional row hold: up to seven vertical codes, and perhaps a pass code.
#[repr(align(16))]
pub(super) struct Batch {
    /// For each vertical code, 16 times a1 - b1, plus a gap. The codes take one change of the reference row after
    /// another only if each of those is that far past the one before. The change after the last has a gap too.
    pub(super) steps: [i8; 8],
    /// The number of vertical codes.
    pub(super) count: u8,
    /// The changes of the reference row that are used up: one by each vertical code, and two by a pass.
    pub(super) advance: u8,
    /// a1 - b1 for the first code.
    pub(super) first_offset: i8,
    /// a0 ends this far to the right of the last change that is used up.
    pub(super) last_offset: i8,
}

/// A mode of two-dimensional coding (T.4, 4.2.1.3.2 and table 4; T.6, 2.2.3 and table 1).
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Mode {
    /// a1 is this far to the right of b1.
    Vertical(i8),
    Pass,
    Horizontal,
    /// An extension, an EOL or no code at all.
    Other,
}

/// A code of uncompressed mode (T.4, table 5): some white pixels, then perhaps a black one or the exit.
pub(super) struct Literal {
    pub(super) code: Code,
    pub(super) white: u32,
    pub(super) black: bool,
    pub(super) exit: bool,
}
