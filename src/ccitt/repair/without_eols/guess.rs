//! A guess at pixels whose codes are gone, and the small edits that may bring it nearer to the truth.

use std::ops::Range;

use super::codes::CodeReader;
use super::random::Random;
use super::walk::{Entry, Start};
use crate::ccitt::repair::rows::black_runs;

/// Most edits move an edge by no more than this many pixels.
const NUDGE: usize = 3;
/// How many changes beside a suspect one share the suspicion.
const NEIGHBOURS: usize = 2;
/// Changes that lie this many pixels apart have nothing to do with each other.
const FAR: u32 = 64;
/// Most strokes are no wider than this many pixels.
const STROKE: usize = 16;
/// One edit in this many is made at the head's last change, one shift in so many may go further than a nudge, and one
/// new run in so many may be wider than a stroke.
const HEAD_ODDS: usize = 5;
const FAR_SHIFT_ODDS: usize = 3;
const LONG_RUN_ODDS: usize = 4;

#[derive(Clone, Copy)]
enum Edit {
    RemoveRun,
    InsertRun,
    /// Moves this many changes together.
    Shift(usize),
    ShiftMany,
}

/// The edits, each as often as it is to be drawn.
const EDITS: [Edit; 8] = {
    use Edit::{InsertRun, RemoveRun, Shift, ShiftMany};
    [RemoveRun, InsertRun, InsertRun, Shift(1), Shift(1), Shift(1), Shift(2), ShiftMany]
};

/// The length of the longest black run in a row.
pub(super) fn widest_black(row: &[u32], width: u32) -> u32 {
    black_runs(row, width).max().unwrap_or(0)
}

/// How far each change of `row` lies from the nearest of the same colour in any of the `patterns`.
pub(super) fn distances<'a>(row: &'a [u32], patterns: &'a [&[u32]]) -> impl Iterator<Item = u32> + 'a {
    row.iter().enumerate().map(|(index, &x)| distance(x, index % 2, patterns))
}

/// The same for one change. `parity` is that of its index, which tells its colour.
fn distance(x: u32, parity: usize, patterns: &[&[u32]]) -> u32 {
    let mut least = FAR;
    for pattern in patterns {
        let after = pattern.partition_point(|&change| change < x);
        for near in after.saturating_sub(2)..pattern.len().min(after + 2) {
            if near % 2 == parity {
                least = least.min(pattern[near].abs_diff(x));
            }
        }
    }
    least
}

/// A place from which to decode again, with a reference row that is guessed in whole or in part.
#[derive(Clone)]
pub(super) struct Guess {
    /// The reference row. The row that is resumed starts with its first `head` changes.
    pub(super) row: Vec<u32>,
    pub(super) head: usize,
    /// The indices of the changes that are guessed.
    pub(super) free: Range<usize>,
    pub(super) bit: usize,
    /// The number of the row that is resumed, and its coding if `bit` is inside it.
    pub(super) number: u32,
    pub(super) two_dimensional: Option<bool>,
}

impl Guess {
    pub(super) fn start(&self) -> Start<'_> {
        let head = &self.row[..self.head];
        let entry = match self.two_dimensional {
            Some(two_dimensional) => Entry::Within(head, CodeReader::after(head, &self.row, self.bit, two_dimensional)),
            None => Entry::Before(self.bit),
        };
        Start { number: self.number, reference: &self.row, entry }
    }

    /// Makes one random edit, most often near one of the changes `suspects`. Tells whether that left a valid row.
    pub(super) fn edit(&mut self, suspects: &[usize], width: u32, random: &mut Random) -> bool {
        let index = match suspects.get(random.below(suspects.len() * 3 / 2)) {
            // Horizontal mode counts from the head's last change.
            _ if self.head > 0 && random.one_in(HEAD_ODDS) => self.head - 1,
            Some(&suspect) if random.one_in(2) => suspect,
            Some(&suspect) => (suspect + random.below(NEIGHBOURS * 2 + 1)).saturating_sub(NEIGHBOURS),
            None => random.within(self.free.start..self.free.end + 1),
        };
        let index = index.clamp(self.free.start, self.free.end);
        let count = match EDITS[random.below(EDITS.len())] {
            Edit::RemoveRun => return self.remove_run(index),
            Edit::InsertRun => return self.insert_run(index, width, random),
            Edit::Shift(count) => count,
            Edit::ShiftMany => random.size(self.free.len()),
        };
        let first = index.saturating_sub(random.below(count)).max(self.free.start);
        self.shift(first..self.free.end.min(first + count), width, random)
    }

    /// The pixels that the changes `indices` may lie on, between their neighbours.
    fn room(&self, indices: Range<usize>, width: u32) -> Range<usize> {
        let left = indices.start.checked_sub(1).map_or(0, |index| self.row[index] + 1);
        left as usize..self.row.get(indices.end).map_or(width, |&x| x) as usize
    }

    /// Moves some changes together.
    fn shift(&mut self, moved: Range<usize>, width: u32, random: &mut Random) -> bool {
        if moved.is_empty() {
            return false;
        }
        let room = self.room(moved.clone(), width);
        let distance =
            if random.one_in(FAR_SHIFT_ODDS) { random.size(room.len() / 2) } else { random.size(NUDGE) } as i32;
        let distance = if random.one_in(2) { distance } else { -distance };
        self.row[moved.clone()].iter_mut().for_each(|x| *x = x.wrapping_add_signed(distance));
        self.row[moved].iter().all(|&x| room.contains(&(x as usize)))
    }

    fn remove_run(&mut self, first: usize) -> bool {
        // The colour at the head must stay, since the codes go on from it.
        if first + 2 > self.free.end || first + 1 == self.head {
            return false;
        }
        self.row.drain(first..first + 2);
        self.free.end -= 2;
        self.head -= if first < self.head { 2 } else { 0 };
        true
    }

    fn insert_run(&mut self, index: usize, width: u32, random: &mut Random) -> bool {
        let room = self.room(index..index, width);
        let len = if random.one_in(LONG_RUN_ODDS) { random.size(room.len() / 2) } else { random.size(STROKE / 2) };
        if len >= room.len() {
            return false;
        }
        let x = random.within(room.start..room.end - len);
        self.row.splice(index..index, [x as u32, (x + len) as u32]);
        self.free.end += 2;
        let is_before_head = index < self.head || index == self.head && self.two_dimensional.is_some();
        self.head += if is_before_head { 2 } else { 0 };
        true
    }
}
