//! The ways into a damaged row from its left edge, and out of it to its right edge.
//!
//! A prefix code falls back into step by itself, so the codes after a burst can be read from almost any bit. Where
//! they lie in the row follows from the EOL, at which they must reach the right edge.

use std::cell::Cell;
use std::ops::RangeInclusive;

use super::profile::Profile;
use crate::ccitt::bits::BitReader;
use crate::ccitt::decode::codes::{FIRST_MAKE_UP, read_run_code};
use crate::ccitt::repair::rows::turn_to;
use crate::ccitt::tables::{MODE_BITS, MODES, Mode};

/// A point between two codes.
#[derive(Clone, Copy)]
pub(super) struct Point {
    pub(super) bit: usize,
    /// The pixel reached, and its colour.
    pub(super) x: u32,
    pub(super) colour: usize,
    /// The cost of the pixels between here and the edge that the path is tied to.
    pub(super) cost: f32,
}

/// A point from which the codes fill the row exactly.
#[derive(Clone, Copy)]
pub(super) struct Exit {
    pub(super) point: Point,
    /// The first bit that it explains. A vertical or pass code before `point` is what ties it to the row above.
    pub(super) first_bit: usize,
}

/// Reads the codes of one row in one coding.
pub(super) struct PathFinder<'a> {
    pub(super) data: &'a [u8],
    pub(super) profile: &'a Profile,
    /// The row above, if the coding is two-dimensional.
    pub(super) reference: Option<&'a [u32]>,
    /// The run codes that may still be followed. A row of horizontal modes is read again from each bit and each b1.
    pub(super) codes_left: &'a Cell<usize>,
}

impl PathFinder<'_> {
    /// The change of the reference row with this index, or the right edge.
    fn reference_at(&self, index: usize) -> u32 {
        self.reference.and_then(|changes| changes.get(index).copied()).unwrap_or(self.profile.width())
    }

    /// The index of b1 (T.4, 4.2.1.3.1).
    fn b1(&self, point: Point, is_first: bool) -> usize {
        let changes = self.reference.unwrap_or_default();
        let index = if is_first { 0 } else { changes.partition_point(|&change| change <= point.x) };
        index + usize::from(index % 2 != point.colour)
    }

    fn mode(&self, bit: usize) -> (Mode, usize) {
        let (mode, len) = MODES[BitReader::new(self.data, bit).peek(MODE_BITS)];
        (mode, bit + usize::from(len))
    }

    /// Draws up to `x`, and changes colour there if `turns`.
    fn draw(&self, from: Point, bit: usize, x: u32, turns: bool) -> Option<Point> {
        (from.x..=self.profile.width()).contains(&x).then(|| {
            let colour = from.colour ^ usize::from(turns);
            let turn = if turns { self.profile.turn(colour, x) } else { 0.0 };
            Point { bit, x, colour, cost: from.cost + self.profile.run(from.colour, from.x, x) + turn }
        })
    }

    /// Follows one make-up or terminating code.
    fn run_code(&self, from: Point) -> Option<Point> {
        self.codes_left.set(self.codes_left.get().checked_sub(1)?);
        let mut bits = BitReader::new(self.data, from.bit);
        let run = read_run_code(&mut bits, from.colour)?;
        self.draw(from, bits.position(), from.x + run, run < FIRST_MAKE_UP)
    }

    /// Follows the two runs of horizontal mode, and returns the point after each.
    fn horizontal(&self, from: Point) -> Option<[Point; 2]> {
        let first = self.run(from)?;
        Some([first, self.run(first)?])
    }

    /// Follows any make-up codes and a terminating code (T.4, 4.1.1).
    fn run(&self, from: Point) -> Option<Point> {
        let mut point = from;
        while point.colour == from.colour {
            point = self.run_code(point)?;
        }
        Some(point)
    }

    /// Each point from `start` on, until the row is full or the codes fail.
    pub(super) fn forward(&self, start: Point, is_row_start: bool) -> Vec<Point> {
        let mut path = vec![start];
        while let Some(&point) = path.last().filter(|point| point.x < self.profile.width()) {
            let b1 = self.b1(point, is_row_start && path.len() == 1);
            let len = path.len();
            match self.mode(point.bit) {
                _ if self.reference.is_none() => path.extend(self.run_code(point)),
                (Mode::Vertical(offset), bit) => {
                    path.extend(self.draw(point, bit, self.reference_at(b1).wrapping_add_signed(offset.into()), true))
                }
                (Mode::Pass, bit) => path.extend(self.draw(point, bit, self.reference_at(b1 + 1), false)),
                (Mode::Horizontal, bit) => path.extend(self.horizontal(Point { bit, ..point }).into_iter().flatten()),
                (Mode::Other, _) => {}
            }
            if path.len() == len {
                break;
            }
        }
        path
    }

    /// Adds the changes of a path to a row.
    pub(super) fn trace(&self, path: &[Point], changes: &mut Vec<u32>) {
        for point in path.iter().filter(|point| point.x < self.profile.width()) {
            turn_to(changes, point.x, point.colour);
        }
    }

    /// Every exit from bit `start` on, in the order of their first bits. The row must end at one of the bits `ends`.
    pub(super) fn exits(&self, start: usize, ends: RangeInclusive<usize>) -> Vec<Exit> {
        // For each bit, the exits that start there, by their colour or by the index of b1.
        let mut table: Vec<Vec<(usize, Exit)>> = vec![Vec::new(); ends.end().saturating_sub(start)];
        for bit in (start..*ends.end()).rev() {
            let known = |bit: usize, key: usize| {
                let exits = table.get(bit - start)?;
                exits.binary_search_by_key(&key, |&(key, _)| key).ok().map(|index| exits[index].1.point)
            };
            table[bit - start] = match self.reference {
                None => (0..2).filter_map(|colour| Some((colour, self.exit_1d(bit, colour, &ends, known)?))).collect(),
                Some(reference) => self.exits_2d(
                    bit,
                    reference.len(),
                    &ends,
                    |bit| table.get(bit - start).is_some_and(|exits| !exits.is_empty()),
                    known,
                ),
            };
        }
        table.into_iter().flatten().map(|(_, exit)| exit).collect()
    }

    fn exit_1d(
        &self,
        bit: usize,
        colour: usize,
        ends: &RangeInclusive<usize>,
        known: impl Fn(usize, usize) -> Option<Point>,
    ) -> Option<Exit> {
        let mut bits = BitReader::new(self.data, bit);
        let run = read_run_code(&mut bits, colour)?;
        let turns = run < FIRST_MAKE_UP;
        let edge = Point { bit: bits.position(), x: self.profile.width(), colour, cost: 0.0 };
        let next = if ends.contains(&edge.bit) && turns { edge } else { known(edge.bit, colour ^ usize::from(turns))? };
        let point = Point { bit, x: next.x.checked_sub(run)?, colour, cost: 0.0 };
        let cost = self.draw(point, next.bit, next.x, turns)?.cost + next.cost;
        Some(Exit { point: Point { cost, ..point }, first_bit: bit })
    }

    fn exits_2d(
        &self,
        first_bit: usize,
        changes: usize,
        ends: &RangeInclusive<usize>,
        has_exits: impl Fn(usize) -> bool,
        known: impl Fn(usize, usize) -> Option<Point>,
    ) -> Vec<(usize, Exit)> {
        // Horizontal modes count from a0, so they are followed here instead of being looked up.
        let finish = |start: Point| {
            let mut point = start;
            while let (true, (Mode::Horizontal, bit)) = (point.x < self.profile.width(), self.mode(point.bit)) {
                point = self.horizontal(Point { bit, ..point })?[1];
            }
            let cost = if point.x == self.profile.width() {
                ends.contains(&point.bit).then_some(point.cost)?
            } else {
                let next = known(point.bit, self.b1(point, false))?;
                self.draw(point, next.bit, next.x, next.colour != point.colour)?.cost + next.cost
            };
            Some(Exit { point: Point { cost, ..start }, first_bit })
        };
        let (mode, bit) = self.mode(first_bit);
        let is_hopeless = !has_exits(bit) && !ends.contains(&bit) && self.mode(bit).0 != Mode::Horizontal;
        let anchored = |b1: usize| {
            let (x, colour) = match mode {
                Mode::Vertical(offset) => (self.reference_at(b1).wrapping_add_signed(offset.into()), !b1 & 1),
                _ => (self.reference_at(b1 + 1), b1 & 1),
            };
            (x <= self.profile.width())
                .then_some(Point { bit, x, colour, cost: 0.0 })
                .and_then(finish)
                .map(|exit| (b1, exit))
        };
        match mode {
            Mode::Vertical(_) | Mode::Pass if !is_hopeless => (0..changes + 2).filter_map(anchored).collect(),
            // Only the left edge can tie down a horizontal mode. No b1 has this key.
            Mode::Horizontal => finish(Point { bit: first_bit, x: 0, colour: 0, cost: 0.0 })
                .map(|exit| (usize::MAX, exit))
                .into_iter()
                .collect(),
            _ => Vec::new(),
        }
    }
}
