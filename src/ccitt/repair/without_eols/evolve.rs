//! Improves guesses by trial and error, with the rows below as the test.
//!
//! A guess that is nearly right decodes further than a wrong one, meets fewer strays, and gives rows that the model
//! likes better. Each guess keeps the edits that raise this merit. After each round the worse half of the guesses is
//! dropped, and the others get their share of the work.

use std::cmp::Reverse;

use super::blame;
use super::dice::Dice;
use super::guess::Guess;
use super::judge::{COST_PER_BIT, Judge};
use super::walk::{Height, Outcome, Rules, STRAY_PENALTY, Stop, Walker};
use crate::ccitt::repair::budget::Allowance;

/// The evidence that a guess is tried on at first, and at last.
pub(super) const HORIZON: i32 = 5000;
const FAR_HORIZON: i32 = 80_000;
/// The strays in a row that a guess may meet.
const PATIENCE: i32 = 3;
/// Bits after a guess whose rows are priced.
const PRICED_BITS: usize = 1500;
/// The points of score that a bit of cost under the model is worth.
pub(super) const POINTS_PER_BIT: f32 = 12.0;
/// The steps that making an edit takes, apart from copying the row.
const EDIT_STEPS: usize = 50;

/// The rules for a first look at a guess.
pub(super) fn rules(height: Height) -> Rules {
    Rules { horizon: HORIZON, patience: PATIENCE, ..Rules::strict(height) }
}

/// What stays the same while a guess is edited.
#[derive(Clone, Copy)]
pub(super) struct Setting<'a> {
    pub(super) rules: Rules,
    /// The two rows above the first that is guessed, or rows that it should look like.
    pub(super) above: [&'a [u32]; 2],
    /// The reference row is a row of the page, and not only the row above with the guess in it.
    pub(super) has_own_row: bool,
    /// Points that count against it, for the data that it gives up.
    pub(super) handicap: i32,
}

/// A guess with its record. `T` is what its maker needs to know of it later.
pub(super) struct Contender<'a, T> {
    pub(super) guess: Guess,
    pub(super) origin: T,
    pub(super) outcome: Outcome,
    setting: Setting<'a>,
    /// The points that the model takes off, once it has been asked.
    misfit: i32,
}

impl<'a, T> Contender<'a, T> {
    pub(super) fn new(guess: Guess, origin: T, outcome: Outcome, setting: Setting<'a>) -> Self {
        Self { guess, origin, outcome, setting, misfit: 0 }
    }

    pub(super) fn merit(&self) -> i32 {
        self.outcome.score - self.setting.handicap - self.misfit
    }

    /// Whether nothing was wrong up to the horizon.
    pub(super) fn is_flawless(&self) -> bool {
        self.outcome.score == self.setting.rules.horizon
    }
}

/// What improving guesses takes.
pub(super) struct Breeder<'a> {
    pub(super) walker: &'a mut Walker,
    pub(super) judge: &'a mut Judge,
    pub(super) dice: &'a mut Dice,
}

impl Breeder<'_> {
    /// How much more the first rows of a guess cost than rows of their length should, in points.
    fn misfit(&mut self, guess: &Guess, outcome: &Outcome, setting: &Setting) -> i32 {
        self.judge.start_below(setting.above[0], setting.above[1]);
        let own = if setting.has_own_row { self.judge.next_row(&guess.row) } else { 0.0 };
        let until = outcome.bit.clamp(guess.bit, guess.bit + PRICED_BITS);
        let cost = own + self.judge.rest(self.walker, guess.start(), setting.rules.height, until);
        (POINTS_PER_BIT * (cost - COST_PER_BIT * (until - guess.bit) as f32)) as i32
    }

    /// Tries edits until the allowance is used up.
    fn improve<T>(&mut self, contender: &mut Contender<T>, allowance: Allowance) {
        let (setting, width) = (contender.setting, self.walker.stream.width());
        let mut suspects = None;
        while self.walker.budget.covers(allowance) {
            let Contender { guess, outcome: old, .. } = contender;
            let blamed = suspects.get_or_insert_with(|| blame::suspects(guess, old.bit, self.walker));
            self.walker.budget.charge(EDIT_STEPS + guess.row.len() / 4);
            let mut edited = guess.clone();
            let edits = if self.dice.one_in(3) { 2 } else { 1 };
            if !(0..edits).all(|_| edited.edit(blamed, width, self.dice)) {
                continue;
            }
            let outcome = self.walker.score(edited.start(), &setting.rules);
            // The model is slow, and seldom makes up for more than a stray.
            if outcome.score + STRAY_PENALTY.min(old.score / 2) < old.score {
                continue;
            }
            let misfit = self.misfit(&edited, &outcome, &setting);
            if outcome.score - misfit > old.score - contender.misfit {
                (contender.guess, contender.outcome, contender.misfit) = (edited, outcome, misfit);
                suspects = None;
            }
        }
    }

    /// The best that can be made of `most` of the `contenders`, which come in the order of their promise.
    pub(super) fn evolve<'a, T>(
        &mut self,
        mut contenders: Vec<Contender<'a, T>>,
        most: usize,
        allowance: Allowance,
    ) -> Option<Contender<'a, T>> {
        let rank = |contenders: &mut Vec<Contender<T>>, kept: usize| {
            contenders.sort_by_key(|contender| (Reverse(contender.merit()), contender.outcome.bit));
            contenders.truncate(kept);
        };
        let rounds = most.ilog2() as usize;
        let round_steps = self.walker.budget.rest_of(allowance) / (rounds + 1);
        let pricing = self.walker.budget.allow(round_steps);
        contenders.retain_mut(|contender| {
            let is_affordable = self.walker.budget.covers(pricing);
            if is_affordable {
                contender.misfit = self.misfit(&contender.guess, &contender.outcome, &contender.setting);
            }
            is_affordable
        });
        rank(&mut contenders, most);
        while contenders.len() > 1 {
            let share = round_steps / contenders.len();
            for contender in &mut contenders {
                self.improve(contender, self.walker.budget.allow(share));
            }
            let half = contenders.len() / 2;
            rank(&mut contenders, half);
            // Once a guess meets no stray at all, it only remains to make it look right.
            if contenders[0].is_flawless() {
                contenders.truncate(FLAWLESS_KEPT);
            }
        }
        contenders.pop()
    }

    /// Improves a good guess by ever more of the page. An edge that is out of place may show only far below.
    pub(super) fn refine<T>(&mut self, contender: &mut Contender<T>, allowance: Allowance) {
        let stage_steps = self.walker.budget.rest_of(allowance) / REFINING_STAGES;
        while self.walker.budget.covers(allowance) {
            self.improve(contender, self.walker.budget.allow(stage_steps));
            // The horizon moves on to just past the next stray, so that no more is decoded than can tell edits apart.
            let rules = &mut contender.setting.rules;
            let from = contender.outcome.bit;
            if contender.outcome.stop != Stop::Horizon {
                continue;
            }
            let far = Rules { horizon: FAR_HORIZON, strays_from: from, patience: 0, ..*rules };
            let ahead = self.walker.score(contender.guess.start(), &far);
            rules.horizon = (ahead.score + HORIZON).min(FAR_HORIZON).max(rules.horizon);
            contender.outcome = self.walker.score(contender.guess.start(), rules);
            if ahead.score == FAR_HORIZON && contender.is_flawless() {
                return;
            }
        }
    }
}

const FLAWLESS_KEPT: usize = 4;
const REFINING_STAGES: usize = 8;
