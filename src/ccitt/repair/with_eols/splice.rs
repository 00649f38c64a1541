//! Explains a fault by a burst: keeps the codes on both sides of it, and guesses the pixels between.

use std::cell::Cell;
use std::ops::RangeInclusive;
use std::rc::Rc;

use super::explanation::Explanation;
use super::paths::{Exit, PathFinder, Point};
use super::profile::{Above, Profile};
use crate::ccitt::bits::{EOL_LEN, TAGGED_EOL_LEN};
use crate::ccitt::repair::model::Model;
use crate::ccitt::repair::rows::{Changes, Line};

/// The longest gap, in bits, that is tried with every pair of ends.
const WINDOW: usize = 128;
/// Ways of joining the ends that are handed on, for the rows below to choose from.
const CHOICES: usize = 4;
/// The fewest bits of a gap that hides an EOL, and the most whole rows that it may hide.
const SHORTEST_EOL_GAP: usize = 8;
const MOST_HIDDEN_ROWS: usize = 2;

// Costs in bits. They were tuned on the CCITT test pages, with random bursts.
/// Saying where a burst is and how long, and saying that a gap in the row above goes on in this one.
const BURST_COST: f32 = 18.0;
const INHERITED_COST: f32 = 3.0;
/// A bit of noise. More than 1, to offset that guessed pixels look likelier to the model than true ones.
const NOISE_BIT_COST: f32 = 1.3;
/// Each bit by which a gap differs from the expected length of the codes that it hides.
const MISMATCH_COST: f32 = 0.5;
/// A burst of 40 bits and the two codes that it cuts into. Longer gaps cost extra.
const USUAL_GAP: f32 = 52.0;
/// What each bit beyond that adds, and the most that all do.
const LONG_GAP_BIT_COST: f32 = 0.3;
const MOST_LONG_GAP_COST: f32 = 20.0;
/// Saying that a gap hides a whole row.
const HIDDEN_ROW_COST: f32 = 2.0;
/// Giving up the rest of a row, for each bit that its codes should have taken.
const LOST_BIT_COST: f32 = 0.3;

/// The usual bits for a change, in each coding.
const BITS_PER_CHANGE_1D: f32 = 5.0;
const BITS_PER_CHANGE_2D: f32 = 2.7;
/// The pixels for which long runs take one more bit in MH, up to the bits of a blank row of 1728.
const PIXELS_PER_RUN_BIT: f32 = 16.0;
const BLANK_ROW_BITS: f32 = 17.0;

/// A way to go on after a gap.
#[derive(Clone, Copy)]
struct Joint {
    /// What it costs in all, and the part of that which describes the noise.
    cost: f32,
    noise: f32,
    exit: Point,
    two_dimensional: bool,
}

/// Bits that hold one damaged row, or several whose EOLs were hit.
pub(super) struct Stretch<'a> {
    pub(super) data: &'a [u8],
    pub(super) model: &'a Model,
    /// The first bit after the EOL and its tag.
    pub(super) start: usize,
    /// The bits at which the last row may end.
    pub(super) ends: RangeInclusive<usize>,
    /// The stream is MR, and the first row's tag says two-dimensional.
    pub(super) tagged: bool,
    pub(super) two_dimensional: bool,
    pub(super) above: Above<'a>,
    pub(super) below: Option<&'a Line>,
    /// The row above has a guessed gap. That is reason enough for a row coded against it to fail.
    pub(super) inherits_gap: bool,
    /// The run codes that the budget allows to be followed.
    pub(super) codes_left: Cell<usize>,
}

impl Stretch<'_> {
    /// The stretch as one row, and as several.
    pub(super) fn explain(&self, segments: usize) -> Vec<Explanation> {
        let profile = Profile::new(self.model, self.above, self.below);
        let entry = self
            .finder(&profile, self.above[1], self.two_dimensional)
            .forward(Point { bit: self.start, x: 0, colour: 0, cost: 0.0 }, true);
        let mut found = self.as_one_row(&profile, &entry, segments);
        found.extend(self.as_several_rows(&profile, &entry));
        found.into_iter().map(|(rows, cost)| Explanation { rows, segments, cost, has_gap: true }).collect()
    }

    fn finder<'a>(&'a self, profile: &'a Profile, above: &'a Line, two_dimensional: bool) -> PathFinder<'a> {
        PathFinder {
            data: self.data,
            profile,
            reference: two_dimensional.then_some(&above.changes),
            codes_left: &self.codes_left,
        }
    }

    /// The codings that a row may have when its tag bit is in doubt.
    fn codings(&self) -> &'static [bool] {
        if self.tagged { &[false, true] } else { &[false] }
    }

    /// A finder's exits, and the right edge itself.
    fn exits(&self, finder: &PathFinder, start: usize) -> Vec<Exit> {
        let mut exits = finder.exits(start, self.ends.clone());
        let bit = *self.ends.end();
        exits.push(Exit { point: Point { bit, x: finder.profile.width(), colour: 0, cost: 0.0 }, first_bit: bit });
        exits
    }

    fn as_one_row(&self, profile: &Profile, entry: &[Point], segments: usize) -> Vec<(Vec<Changes>, f32)> {
        let is_new_burst = !(self.inherits_gap && self.two_dimensional) || segments > 1;
        let mut joints = Vec::new();
        for &two_dimensional in self.codings() {
            // In the other coding, the burst must have hit the tag and the row's first codes.
            let keeps_tag = two_dimensional == self.two_dimensional;
            let entry = if keeps_tag { entry } else { &entry[..1] };
            let exits = self.exits(&self.finder(profile, self.above[1], two_dimensional), self.start);
            let cost_from_start = |exit: &Exit| exit.point.cost + exit.first_bit as f32;
            let best_exit = exits.iter().min_by(|a, b| cost_from_start(a).total_cmp(&cost_from_start(b)));
            let best_entry = surest(entry, profile, two_dimensional);
            for (index, left) in entry.iter().enumerate() {
                let later = &exits[exits.partition_point(|exit| exit.first_bit < left.bit)..];
                let near = later.iter().take_while(|exit| exit.first_bit < left.bit + WINDOW || index == best_entry);
                let mut best: Option<Joint> = None;
                for &exit in near.chain(best_exit) {
                    if exit.point.x < left.x || exit.first_bit < left.bit {
                        continue;
                    }
                    let expected = coded_bits(profile, left.x, exit.point.x, two_dimensional);
                    let gap = exit.first_bit - left.bit;
                    let noise = noise_cost(gap, expected, is_new_burst || !keeps_tag)
                        + if segments > 1 { eol_cost(gap) } else { 0.0 };
                    let cost = left.cost + exit.point.cost + noise;
                    if best.is_none_or(|best| cost < best.cost) {
                        best = Some(Joint { cost, noise, exit: exit.point, two_dimensional });
                    }
                }
                joints.extend(best.map(|joint| (index, joint)));
            }
        }
        joints.sort_by(|(_, a), (_, b)| a.cost.total_cmp(&b.cost));
        let mut found = Vec::new();
        for &(index, joint) in joints.iter().take(CHOICES) {
            let finder = self.finder(profile, self.above[1], joint.two_dimensional);
            found.push((vec![join(&finder, &entry[..=index], joint.exit)], joint.noise));
        }
        found
    }

    /// The burst took the end of one row, an EOL, perhaps some short rows, and the start of another.
    fn as_several_rows(&self, profile: &Profile, entry: &[Point]) -> Option<(Vec<Changes>, f32)> {
        let width = profile.width();
        let entry = &entry[..=surest(entry, profile, self.two_dimensional)];
        let left = entry[entry.len() - 1];
        let edge = Point { bit: left.bit, x: width, colour: 0, cost: 0.0 };
        let first = Line::new(join(&self.finder(profile, self.above[1], self.two_dimensional), entry, edge), width);
        let lost_tail = if left.x < width { coded_bits(profile, left.x, width, self.two_dimensional) } else { 0.0 };

        let profile = &Profile::new(self.model, [self.above[1], &first], self.below);
        let eol_bits = if self.tagged { TAGGED_EOL_LEN } else { EOL_LEN } as f32;
        let whole_row = eol_bits + coded_bits(profile, 0, width, self.tagged);
        let mut best: Option<(usize, Joint)> = None;
        for &two_dimensional in self.codings() {
            for exit in self.exits(&self.finder(profile, &first, two_dimensional), left.bit + SHORTEST_EOL_GAP) {
                let Some(gap) = exit.first_bit.checked_sub(left.bit) else { continue };
                let expected = lost_tail + eol_bits + coded_bits(profile, 0, exit.point.x, two_dimensional);
                let between = (((gap as f32 - expected) / whole_row).round() as usize).min(MOST_HIDDEN_ROWS);
                let noise = noise_cost(gap, expected + between as f32 * whole_row, true)
                    + eol_cost(gap)
                    + HIDDEN_ROW_COST * between as f32;
                let cost = exit.point.cost + noise;
                if best.is_none_or(|(_, best)| cost < best.cost) {
                    best = Some((between, Joint { cost, noise, exit: exit.point, two_dimensional }));
                }
            }
        }
        let (between, Joint { noise, exit, two_dimensional, .. }) = best?;
        let mut rows = vec![Rc::clone(&first.changes); 1 + between];
        rows.push(join(&self.finder(profile, &first, two_dimensional), &[], exit));
        Some((rows, noise))
    }
}

/// The point up to which the codes make more sense as pixels than as noise.
fn surest(entry: &[Point], profile: &Profile, two_dimensional: bool) -> usize {
    let cost = |point: &Point| {
        let lost = if point.x < profile.width() {
            coded_bits(profile, point.x, profile.width(), two_dimensional)
        } else {
            0.0
        };
        point.cost - (point.bit - entry[0].bit) as f32 * NOISE_BIT_COST + LOST_BIT_COST * lost
    };
    (0..entry.len()).min_by(|&a, &b| cost(&entry[a]).total_cmp(&cost(&entry[b]))).unwrap_or(0)
}

/// About how many bits the pixels between two points take, going by the rows around them.
fn coded_bits(profile: &Profile, from: u32, to: u32, two_dimensional: bool) -> f32 {
    let (changes, pixels) = (profile.changes(from, to), (to - from) as f32);
    if two_dimensional {
        BITS_PER_CHANGE_2D * changes + f32::from(u8::from(to == profile.width()))
    } else {
        // Long runs need make-up codes.
        BITS_PER_CHANGE_1D * changes + (pixels / PIXELS_PER_RUN_BIT).min(BLANK_ROW_BITS)
    }
}

/// The cost of calling `gap` bits noise, where the lost pixels should have taken `expected` bits.
fn noise_cost(gap: usize, expected: f32, is_new_burst: bool) -> f32 {
    let gap = gap as f32;
    let burst = if is_new_burst {
        BURST_COST + (LONG_GAP_BIT_COST * (gap - USUAL_GAP)).clamp(0.0, MOST_LONG_GAP_COST)
    } else {
        INHERITED_COST
    };
    burst + gap * NOISE_BIT_COST + MISMATCH_COST * (gap - expected).abs()
}

/// The extra cost of saying that a gap made or destroyed an EOL. A long gap is more likely two errors that did not.
fn eol_cost(gap: usize) -> f32 {
    (gap as f32 - 2.0 * USUAL_GAP).max(0.0)
}

/// A row made of a path from the left, a guess, and the codes from `exit` on.
fn join(finder: &PathFinder, entry: &[Point], exit: Point) -> Changes {
    let mut changes = Vec::new();
    finder.trace(entry, &mut changes);
    finder.profile.fill(&mut changes, entry.last().map_or(0, |point| point.x), exit.x, exit.colour);
    finder.trace(&finder.forward(exit, false), &mut changes);
    changes.into()
}
