//! Reads a row code by code, carries on where it can, and notices each code that an encoder would not have chosen.
//!
//! T.4 (4.2.1.3) and T.6 (2.2) leave an encoder no choice of code. So a stray code is the first sign that bits are
//! being misread, and it comes long before one that cannot be read at all.

use crate::ccitt::MAX_SIDE;
use crate::ccitt::bits::BitReader;
use crate::ccitt::decode::codes::{FIRST_MAKE_UP, read_run_code};
use crate::ccitt::repair::rows::turn_to;
use crate::ccitt::tables::{LITERALS, MODE_BITS, MODES, Mode, UNCOMPRESSED_1D, UNCOMPRESSED_2D};

/// The furthest that vertical mode reaches from b1, in pixels (T.4, 4.2.1.3.2 b).
const VERTICAL_REACH: i32 = 3;

/// How a code departs from the standard, or from what is usual.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Stray {
    /// Horizontal mode where vertical mode was called for.
    Horizontal,
    /// No pass mode where it was called for, or one that runs to the edge.
    Pass,
    /// A run of 0 inside the row.
    EmptyRun,
    /// A change to the left of the one before it. It is moved there.
    Backwards,
    /// A change past the right edge. It is moved there.
    Overrun,
    /// Uncompressed mode, which is legal, but which hardly any encoder uses.
    Uncompressed,
    /// An EOL in a stream that has none, or none in a stream that has them.
    Eol,
}

impl Stray {
    /// Whether an edge that is a pixel or two out of place is enough to cause it.
    pub(super) fn is_slight(self) -> bool {
        matches!(self, Self::Horizontal | Self::EmptyRun | Self::Backwards)
    }

    /// Whether another decoder may make other pixels of it.
    pub(super) fn is_ambiguous(self) -> bool {
        matches!(self, Self::EmptyRun | Self::Backwards | Self::Overrun)
    }
}

/// What a reader made of a code.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Reading {
    Sound,
    Stray(Stray),
    Invalid,
}

/// What all the codes of a row are read with.
#[derive(Clone, Copy)]
pub(super) struct RowContext<'a> {
    pub(super) data: &'a [u8],
    pub(super) reference: &'a [u32],
    pub(super) width: i32,
}

impl RowContext<'_> {
    /// The change of the reference row with this index, or the right edge.
    #[inline(always)]
    fn change(&self, index: usize) -> i32 {
        self.reference.get(index).map_or(self.width, |&x| x as i32)
    }
}

/// A place between two codes of a row. The changes so far are kept apart, so that a place is cheap to remember.
#[derive(Clone, Copy)]
pub(super) struct CodeReader {
    pub(super) bit: usize,
    /// The pixel reached, or -1 before the first code (T.4, 4.2.1.3.4).
    pub(super) a0: i32,
    pub(super) two_dimensional: bool,
    /// The index of b1, or of an earlier change of its colour.
    b: usize,
}

impl CodeReader {
    /// Before the first code of a row.
    pub(super) fn new(bit: usize, two_dimensional: bool) -> Self {
        Self { bit, a0: -1, two_dimensional, b: 0 }
    }

    /// At the last of `changes`.
    pub(super) fn after(changes: &[u32], reference: &[u32], bit: usize, two_dimensional: bool) -> Self {
        let a0 = changes.last().map_or(-1, |&x| x as i32);
        let passed = reference.partition_point(|&x| x as i32 <= a0);
        Self { bit, a0, two_dimensional, b: passed + (passed + changes.len()) % 2 }
    }

    /// The index of b1 (T.4, 4.2.1.3.1). The row must not be full.
    #[inline(always)]
    pub(super) fn b1(&self, context: RowContext) -> usize {
        let mut b = self.b;
        while context.change(b) <= self.a0 {
            b += 2;
        }
        b
    }

    /// Reads one mode, or in a one-dimensional row one run. The row must not be full.
    #[inline(always)]
    pub(super) fn step(&mut self, context: RowContext, changes: &mut Vec<u32>) -> Reading {
        if !self.two_dimensional {
            return self.run(context, changes);
        }
        self.b = self.b1(context);
        let (mode, len) = MODES[BitReader::new(context.data, self.bit).peek(MODE_BITS)];
        let (b1, b2) = (context.change(self.b), context.change(self.b + 1));
        match mode {
            Mode::Vertical(offset) => {
                self.bit += usize::from(len);
                self.b = if self.b > 0 { self.b - 1 } else { 1 };
                let a1 = b1 + i32::from(offset);
                match self.change_at(a1, context, changes) {
                    Reading::Sound if b2 < a1 => Reading::Stray(Stray::Pass),
                    reading => reading,
                }
            }
            Mode::Pass => {
                self.bit += usize::from(len);
                self.a0 = b2;
                if b2 < context.width { Reading::Sound } else { Reading::Stray(Stray::Pass) }
            }
            Mode::Horizontal => {
                self.bit += usize::from(len);
                self.horizontal(b1, b2, context, changes)
            }
            Mode::Other => self.uncompressed(context, changes),
        }
    }

    #[inline(always)]
    fn change_at(&mut self, a1: i32, context: RowContext, changes: &mut Vec<u32>) -> Reading {
        if self.a0 < a1 && a1 <= context.width {
            self.a0 = a1;
            changes.push(a1 as u32);
            return Reading::Sound;
        }
        let stray = match a1 {
            _ if a1 > context.width => Stray::Overrun,
            _ if a1 < self.a0.max(0) => Stray::Backwards,
            _ => Stray::EmptyRun,
        };
        self.a0 = a1.clamp(self.a0.max(0), context.width);
        changes.push(self.a0 as u32);
        Reading::Stray(stray)
    }

    /// Reads any make-up codes and a terminating code (T.4, 4.1.1).
    #[inline(always)]
    fn run_length(&mut self, context: RowContext, colour: usize) -> Option<i32> {
        let mut length = 0;
        while length <= MAX_SIDE {
            let mut bits = BitReader::new(context.data, self.bit);
            let run = read_run_code(&mut bits, colour)?;
            self.bit = bits.position();
            length += run;
            if run < FIRST_MAKE_UP {
                return Some(length as i32);
            }
        }
        None
    }

    #[inline(always)]
    fn run(&mut self, context: RowContext, changes: &mut Vec<u32>) -> Reading {
        match self.run_length(context, changes.len() % 2) {
            Some(length) => self.change_at(self.a0.max(0) + length, context, changes),
            None => self.uncompressed(context, changes),
        }
    }

    #[inline(always)]
    fn horizontal(&mut self, b1: i32, b2: i32, context: RowContext, changes: &mut Vec<u32>) -> Reading {
        let colour = changes.len() % 2;
        let Some(first) = self.run_length(context, colour) else { return Reading::Invalid };
        let Some(second) = self.run_length(context, colour ^ 1) else { return Reading::Invalid };
        let a1 = self.a0.max(0) + first;
        let to_a1 = self.change_at(a1, context, changes);
        // A first run that reaches the edge is followed by one of 0.
        let is_filler = second == 0 && a1 == context.width;
        let to_a2 = if is_filler { Reading::Sound } else { self.change_at(self.a0 + second, context, changes) };
        match (to_a1, to_a2) {
            (Reading::Sound, Reading::Sound) if b2 < a1 => Reading::Stray(Stray::Pass),
            (Reading::Sound, Reading::Sound) if (a1 - b1).abs() <= VERTICAL_REACH => Reading::Stray(Stray::Horizontal),
            (Reading::Sound, reading) | (reading, _) => reading,
        }
    }

    /// Uncompressed mode (T.4, table 5) with its entry and exit: all that may stand where no other code does.
    #[inline(always)]
    fn uncompressed(&mut self, context: RowContext, changes: &mut Vec<u32>) -> Reading {
        let mut bits = BitReader::new(context.data, self.bit);
        if !bits.take(if self.two_dimensional { UNCOMPRESSED_2D } else { UNCOMPRESSED_1D }) {
            return Reading::Invalid;
        }
        let mut x = self.a0.max(0) as u32;
        let is_whole = read_literals(&mut bits, &mut x, context.width as u32, changes);
        (self.bit, self.a0, self.b) = (bits.position(), x as i32, self.b.saturating_sub(2) / 2 * 2 + changes.len() % 2);
        if is_whole { Reading::Stray(Stray::Uncompressed) } else { Reading::Invalid }
    }
}

/// Draws from `x` on, and tells whether an exit came within the row.
#[cold]
fn read_literals(bits: &mut BitReader, x: &mut u32, width: u32, changes: &mut Vec<u32>) -> bool {
    loop {
        bits.refill();
        let Some(literal) = LITERALS.iter().find(|literal| bits.take(literal.code)) else { return false };
        if *x + literal.white + u32::from(literal.black) > width {
            return false;
        }
        for (colour, run) in [(0, literal.white), (1, literal.black.into())] {
            if run > 0 {
                turn_to(changes, *x, colour);
                *x += run;
            }
        }
        if literal.exit {
            turn_to(changes, *x, bits.peek(1));
            bits.skip(1);
            return true;
        }
    }
}
