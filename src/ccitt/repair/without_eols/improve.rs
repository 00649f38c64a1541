//! Improves guesses by trial and error, with the rows below as the test.
//!
//! A guess that is nearly right decodes further than a wrong one, meets fewer strays, and gives rows that the model
//! likes better. Each guess keeps the edits that raise this merit. After each round the worse half of the guesses is
//! dropped, and the others get their share of the work.

use std::cmp::Reverse;
use std::ops::Range;

use super::blame;
use super::guess::{Guess, distances, widest_black};
use super::pricer::Pricer;
use super::random::Random;
use super::score::{CONFIRMED, Height, Rules, STRAY_PENALTY};
use super::track::Track;
use super::walk::{Outcome, Stop, Walker};
use crate::ccitt::budget::Allowance;

/// The evidence that a guess is tried on at first, and at last.
pub(super) const HORIZON: i32 = 5000;
const FAR_HORIZON: i32 = 80_000;
/// The strays in a row that a guess may meet, and what a slight one costs it.
const PATIENCE: i32 = 3;
const SLIGHT_PENALTY: i32 = 80;
/// Bits after a guess whose rows are priced.
const PRICED_BITS: usize = 1500;
/// The points of score that a bit of cost under the model is worth.
const POINTS_PER_BIT: f32 = 12.0;
/// About half of what misread bits cost more than true ones, for each bit.
const PAR_MARGIN: f32 = 0.22;
/// The cost of moving an edge twice as far from the patterns, in bits.
const DRIFT_COST: u32 = 5;
/// The points that one edit may lose, and that all since the best guess may. A step down can lead to a larger one up.
const STEP_DOWN: usize = 40;
const DEEPEST: i32 = 120;
/// The guesses that go on once one meets no stray at all, when it only remains to make it look right.
const FLAWLESS_KEPT: usize = 4;
/// One time in this many, two edits are made at once.
const TWO_EDITS_ODDS: usize = 3;
/// How often refining looks further ahead.
const REFINING_STAGES: usize = 8;
/// The steps that making an edit takes, apart from copying the row.
const EDIT_STEPS: usize = 80;

/// The rules for a first look at a guess.
pub(super) fn rules(height: Height) -> Rules {
    Rules { horizon: HORIZON, patience: PATIENCE, slight_penalty: SLIGHT_PENALTY, ..Rules::strict(height) }
}

/// What stays the same while a guess is edited.
#[derive(Clone, Copy)]
pub(super) struct Constraints<'a> {
    pub(super) rules: Rules,
    /// The two rows above the first that is guessed, or rows that it should look like.
    pub(super) above: [&'a [u32]; 2],
    /// Rows whose edges the guessed row is likely to have, if it lies far below those.
    pub(super) patterns: &'a [&'a [u32]],
    /// The reference row is a row of the page, and not only the row above with the guess in it.
    pub(super) has_own_row: bool,
    /// The bit at which the first guessed row starts, and the bits from there on that are taken for noise.
    pub(super) first_bit: usize,
    pub(super) given_up: usize,
    /// No black run may be wider. The codes would fit edges that are far apart as well as those of a thin line.
    pub(super) widest_black: u32,
    /// Points of its score that are no merit.
    pub(super) handicap: i32,
}

/// A guess with its record. `origin` is what its maker needs to know of it later.
#[derive(Clone)]
pub(super) struct Contender<'a, T> {
    pub(super) guess: Guess,
    pub(super) origin: T,
    pub(super) outcome: Outcome,
    constraints: Constraints<'a>,
    /// The points that the model takes off, once it has been asked.
    misfit: i32,
}

impl<'a, T> Contender<'a, T> {
    pub(super) fn new(guess: Guess, origin: T, outcome: Outcome, constraints: Constraints<'a>) -> Self {
        Self { guess, origin, outcome, constraints, misfit: 0 }
    }

    pub(super) fn merit(&self) -> i32 {
        self.outcome.score - self.constraints.handicap - self.misfit
    }

    /// Whether nothing was wrong up to the horizon.
    pub(super) fn is_flawless(&self) -> bool {
        self.outcome.score == self.constraints.rules.horizon
    }
}

/// Keeps the `kept` best. Of those that go astray at the same bit it keeps one, since they are much alike.
fn select<T>(contenders: &mut Vec<Contender<T>>, kept: usize) {
    let path = |contender: &Contender<T>| (contender.outcome.bit, contender.guess.number);
    contenders.sort_by_key(|contender| (path(contender), Reverse(contender.merit())));
    contenders.dedup_by(|worse, better| path(worse) == path(better) && worse.outcome.score < CONFIRMED);
    contenders.sort_by_key(|contender| Reverse(contender.merit()));
    contenders.truncate(kept);
}

/// What improving guesses takes.
pub(super) struct Improver<'b> {
    pub(super) walker: &'b mut Walker,
    pub(super) random: &'b mut Random,
    pricer: &'b mut Pricer,
    /// A cost for a coded bit that true rows stay below, and misread ones do not.
    par: f32,
}

impl<'b> Improver<'b> {
    /// For guesses that follow `track`.
    pub(super) fn new(track: &Track, walker: &'b mut Walker, pricer: &'b mut Pricer, random: &'b mut Random) -> Self {
        let par = pricer.cost_per_bit(track, walker) + PAR_MARGIN;
        Self { walker, random, pricer, par }
    }

    /// The points that each of these rows of the track has earned with the model.
    pub(super) fn earnings(&mut self, track: &Track, rows: Range<usize>) -> Vec<i32> {
        let costs = self.pricer.costs(track, rows.clone(), self.walker);
        let mut earnings = Vec::new();
        for (row, cost) in rows.zip(costs) {
            earnings.push((POINTS_PER_BIT * (self.par * track.bits_of(row) as f32 - cost)) as i32);
        }
        earnings
    }

    /// How much more than par the first rows of a guess cost, in points, up to the row where that is least.
    fn misfit(&mut self, guess: &Guess, outcome: &Outcome, constraints: &Constraints) -> i32 {
        let mut cost = constraints.given_up as f32;
        self.pricer.start_below(constraints.above);
        if constraints.has_own_row {
            cost += self.pricer.next_row(&guess.row);
        }
        if !constraints.patterns.is_empty() {
            // The codes fit a part of the page as well wherever it lies. Only the lines above can hold it in place.
            let doublings = distances(&guess.row, constraints.patterns).map(|distance| (distance / 2 + 1).ilog2());
            cost += (DRIFT_COST * doublings.sum::<u32>()) as f32;
        }
        let until = outcome.bit.clamp(guess.bit, guess.bit + PRICED_BITS);
        let mut least: Option<f32> = None;
        self.pricer.price(self.walker, guess.start(), until, |row_cost, end| {
            cost += row_cost;
            let excess = cost - self.par * (end - constraints.first_bit) as f32;
            least = Some(least.map_or(excess, |least| least.min(excess)));
        });
        (POINTS_PER_BIT * least.unwrap_or(cost)) as i32
    }

    /// `parent` after an edit or two, unless they have spoiled it.
    fn child<'a, T: Copy>(&mut self, parent: &Contender<'a, T>, suspects: &[usize]) -> Option<Contender<'a, T>> {
        let (constraints, width) = (parent.constraints, self.walker.stream.width());
        self.walker.budget.charge(EDIT_STEPS + parent.guess.row.len());
        let mut guess = parent.guess.clone();
        let edits = if self.random.one_in(TWO_EDITS_ODDS) { 2 } else { 1 };
        let is_valid = (0..edits).all(|_| guess.edit(suspects, width, self.random));
        if !is_valid || widest_black(&guess.row, width) > constraints.widest_black {
            return None;
        }
        let outcome = self.walker.score(guess.start(), &constraints.rules);
        // The model is slow, and seldom makes up for more than a stray.
        if outcome.score + STRAY_PENALTY.min(parent.outcome.score / 2) < parent.outcome.score {
            return None;
        }
        let misfit = self.misfit(&guess, &outcome, &constraints);
        Some(Contender { guess, origin: parent.origin, outcome, constraints, misfit })
    }

    /// Tries edits until the allowance is used up.
    fn improve<T: Copy>(&mut self, best: &mut Contender<T>, allowance: Allowance) {
        let mut current = best.clone();
        let mut suspects = None;
        while self.walker.budget.covers(allowance) {
            let blame = || blame::suspects(&current.guess, current.outcome.bit, self.walker);
            let blamed = suspects.get_or_insert_with(blame);
            let Some(child) = self.child(&current, blamed) else { continue };
            if child.merit() > best.merit() {
                best.clone_from(&child);
            }
            let floor = current.merit() - self.random.below(STEP_DOWN) as i32;
            if child.merit() > floor.max(best.merit() - DEEPEST) {
                let faults = |of: &Contender<T>| (of.guess.row.len(), of.outcome.bit, of.outcome.score);
                suspects = suspects.filter(|_| faults(&child) == faults(&current));
                current = child;
            }
        }
    }

    /// The best that can be made of `most` of the `contenders`, which come in the order of their promise.
    pub(super) fn best_of<'a, T: Copy>(
        &mut self,
        mut contenders: Vec<Contender<'a, T>>,
        most: usize,
        allowance: Allowance,
    ) -> Option<Contender<'a, T>> {
        let round_steps = self.walker.budget.rest_of(allowance) / (most.ilog2() as usize + 1);
        let pricing = self.walker.budget.allow(round_steps);
        let mut priced = 0;
        while let Some(contender) = contenders.get_mut(priced)
            && self.walker.budget.covers(pricing)
        {
            contender.misfit = self.misfit(&contender.guess, &contender.outcome, &contender.constraints);
            priced += 1;
        }
        contenders.truncate(priced);
        select(&mut contenders, most);
        while contenders.len() > 1 {
            let (share, half) = (round_steps / contenders.len(), contenders.len() / 2);
            for contender in &mut contenders {
                self.improve(contender, self.walker.budget.allow(share));
            }
            select(&mut contenders, half);
            if contenders[0].is_flawless() {
                contenders.truncate(FLAWLESS_KEPT);
            }
        }
        contenders.pop()
    }

    /// Improves a good guess by ever more of the page. An edge that is out of place may show only far below.
    pub(super) fn refine<T: Copy>(&mut self, contender: &mut Contender<T>, allowance: Allowance) {
        let stage_steps = self.walker.budget.rest_of(allowance) / REFINING_STAGES;
        for _ in 0..REFINING_STAGES {
            self.improve(contender, self.walker.budget.allow(stage_steps));
            if contender.outcome.stop != Stop::Horizon {
                continue;
            }
            // The horizon moves on to just past the next stray, so that no more is decoded than can tell edits apart.
            let rules = &mut contender.constraints.rules;
            let far = Rules { horizon: FAR_HORIZON, strays_from: contender.outcome.bit, patience: 0, ..*rules };
            let ahead = self.walker.score(contender.guess.start(), &far);
            rules.horizon = (ahead.score + HORIZON).clamp(rules.horizon, FAR_HORIZON);
            contender.outcome = self.walker.score(contender.guess.start(), rules);
            if contender.outcome.score == FAR_HORIZON || !self.walker.budget.covers(allowance) {
                return;
            }
        }
    }
}
