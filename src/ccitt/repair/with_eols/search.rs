//! Finds the cheapest explanation of each damaged zone, by a beam search over its segments.
//!
//! Several explanations are kept at each EOL, because only the rows below can tell which is right.

use std::cell::Cell;
use std::ops::Range;
use std::rc::Rc;

use super::explanation::Explanation;
use super::flips;
use super::segments::{MOST_LAST_ZEROS, Segment, usual_k};
use super::splice::Stretch;
use super::state::{Link, State};
use crate::ccitt::budget::StepBudget;
use crate::ccitt::decode::cursor::{Cursor, Step};
use crate::ccitt::repair::model::Model;
use crate::ccitt::repair::rows::{Changes, Emit, Health, Line, Pixels, finish_row};
use crate::ccitt::{Coding, Error, Fault};

/// Explanations that are kept at an EOL, and how many of those may suppose further damage.
const BEAM: usize = 24;
const BRANCHING: usize = 3;
/// With fewer steps left than this, only the best reading is searched, and only where it fails.
const RESERVED_STEPS: usize = 20_000_000;
/// Segments that are searched at once.
const LONGEST_ZONE: usize = 24;
/// How many MR rows before a fault its cause is looked for.
const LOOK_BACK: usize = 8;
/// Good rows after a zone that have a say in it.
const WITNESSES: usize = 2;
/// The cost of taking a suspicious run of zeros for plain fill.
const ODD_FILL_COST: f32 = 25.0;
/// The cost of an MH row out of turn, on a page that otherwise keeps to one K.
const OUT_OF_TURN_COST: f32 = 25.0;
/// The model codes true rows in fewer bits than MR does. A reading that costs more than this for each bit is in doubt.
const CONVINCING_COST_PER_BIT: f32 = 0.8;
/// The cost of giving up on a segment, besides its bits.
const ROUGH_COST: f32 = 40.0;
/// The cost of a change, when the budget does not run to the model.
const CHANGE_COST: f32 = 4.0;
/// The bits after a fault that may have caused it: a code, and one more.
const LONGEST_CODE: usize = 14;
/// A segment of up to this many bits may be a scrap that an invented EOL has cut off the good row after it.
const SHORT_SEGMENT: usize = 64;
/// The bytes after the last row that are kept, for the end mark.
const TAIL_BYTES: usize = 64;
/// The steps of weighing an explanation, for each pixel of a row.
const STEPS_PER_EXPLAINED_PIXEL: usize = 2;
/// The steps of adding a row to a reading, apart from those for its pixels.
const STEPS_PER_ROW: usize = 200;
/// The steps of a splice: for each bit, for each bit and change of the row above, for each pixel, and for each run
/// code that is followed.
const SPLICE_STEPS_PER_BIT: usize = 300;
const SPLICE_STEPS_PER_ANCHOR: usize = 8;
const SPLICE_STEPS_PER_PIXEL: usize = 60;
const SPLICE_STEPS_PER_CODE: usize = 20;
/// The most pixels that the model learns from. It takes no more than one in so many of the steps that are left.
const TRAINING_PIXELS: usize = 32 << 20;
const TRAINING_SHARE: usize = 4;

/// The damage that is looked for.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Noise {
    Flips,
    Any,
}

pub(super) struct BeamSearch<'a> {
    cursor: &'a mut Cursor,
    /// A copy in which bits can be flipped.
    data: Vec<u8>,
    segments: &'a [Segment],
    /// There is none if the budget does not run to it. Then each bad row is finished from the row above.
    model: Option<Model>,
    budget: &'a mut StepBudget,
    width: u32,
    /// The distance between MH rows, if it is nearly always the same.
    k: Option<usize>,
    /// The zones so far that wrong bits explained, and those that needed a guess.
    flipped_zones: usize,
    guessed_zones: usize,
}

impl<'a> BeamSearch<'a> {
    pub(super) fn new(
        cursor: &'a mut Cursor,
        data: &[u8],
        segments: &'a [Segment],
        budget: &'a mut StepBudget,
    ) -> Self {
        let width = cursor.params.columns;
        let bits = segments.last().map_or(0, |segment| segment.end);
        Self {
            cursor,
            data: data[..data.len().min(bits / 8 + TAIL_BYTES)].to_vec(),
            segments,
            model: learn(segments, width, budget),
            budget,
            width,
            k: usual_k(segments),
            flipped_zones: 0,
            guessed_zones: 0,
        }
    }

    pub(super) fn run(mut self, above: Changes, emit: &mut Emit) -> Result<(), Error> {
        let segments = self.segments;
        // The last two rows, whether the last is damaged, and whether it has a gap.
        let (mut last, mut is_damaged, mut has_gap) = ([Rc::clone(&above), above], false, false);
        let (mut at, mut since_1d) = (0, None);
        while at < segments.len() {
            let is_spoiled = is_damaged && segments[at].two_dimensional;
            let good =
                if is_spoiled { 0 } else { segments[at..].iter().take_while(|segment| segment.row.is_some()).count() };
            let fault = at + good;
            // A wrong MR row often decodes, and the fault shows only in a row that is coded against it.
            let mut start = fault;
            while fault < segments.len() && start > at && fault - start < LOOK_BACK && segments[start].two_dimensional {
                start -= 1;
            }
            for segment in &segments[at..start] {
                let Some(row) = &segment.row else { continue };
                emit(row, Health::Sound)?;
                since_1d = if segment.two_dimensional { since_1d.map(|rows| rows + 1) } else { Some(1) };
                (last, is_damaged, has_gap) = ([Rc::clone(&last[1]), Rc::clone(row)], false, false);
            }
            if start == segments.len() {
                break;
            }

            self.budget.reach(segments[segments.len().min(fault + LOOK_BACK) - 1].end);
            let health = if is_damaged { Health::Repaired } else { Health::Sound };
            let links = last.map(|row| Rc::new(Link { line: Line::new(row, self.width), health, above: None }));
            let end = self.zone_end(start, fault);
            let best =
                self.explain_zone(State { last: links, cost: 0.0, has_gap, is_guessed: false, since_1d }, start..end);
            since_1d = best.since_1d;
            for row in best.rows() {
                emit(&row.line.changes, row.health)?;
            }
            (last, is_damaged, has_gap) =
                (best.above().map(|line| Rc::clone(&line.changes)), best.is_damaged(), best.has_gap);
            at = end;
        }
        Ok(())
    }

    /// The segment after the zone that starts at `start`.
    fn zone_end(&self, start: usize, fault: usize) -> usize {
        let segments = self.segments;
        let last = segments.len().min(start + LONGEST_ZONE);
        // The zone ends after good rows, where the next does not depend on them.
        for end in fault + 1 + WITNESSES..last {
            let dependent = segments[end..].iter().take(LOOK_BACK).take_while(|next| next.two_dimensional).count();
            if segments[end - WITNESSES..end + dependent].iter().all(|segment| segment.row.is_some()) {
                return end;
            }
        }
        last
    }

    /// The best reading of a zone. Bursts take most of the work in MR, so on a line that flips single bits they are
    /// looked for only where wrong bits explain too little.
    fn explain_zone(&mut self, state: State, zone: Range<usize>) -> State {
        let is_flipping = self.flipped_zones > self.guessed_zones + 1;
        if is_flipping && self.cursor.params.coding() == Coding::Mr {
            let best = self.search_zone(state.clone(), zone.clone(), Noise::Flips);
            let bits = self.segments[zone.end - 1].end.saturating_sub(self.segments[zone.start].start);
            if !best.is_guessed && best.cost < CONVINCING_COST_PER_BIT * bits as f32 {
                self.flipped_zones += 1;
                return best;
            }
        }
        let best = self.search_zone(state, zone, Noise::Any);
        *if best.is_guessed { &mut self.guessed_zones } else { &mut self.flipped_zones } += 1;
        best
    }

    fn search_zone(&mut self, state: State, Range { start, end }: Range<usize>, noise: Noise) -> State {
        let segments = self.segments;
        let mut beams: Vec<Vec<State>> = vec![Vec::new(); end - start + 1];
        beams[0].push(state);
        for at in start..end {
            let mut beam = std::mem::take(&mut beams[at - start]);
            beam.sort_by(|a, b| a.cost.total_cmp(&b.cost));
            let mut kept: Vec<State> = Vec::new();
            for state in beam {
                if kept.len() < BEAM && !kept.iter().any(|other| other.is_like(&state)) {
                    kept.push(state);
                }
            }
            for (rank, state) in kept.iter().enumerate() {
                if rank > 0
                    && !self.budget.spend(STEPS_PER_ROW + self.width as usize + segments[at].limit - segments[at].lead)
                {
                    break;
                }
                for (len, next) in self.successors(state, &segments[at..end], at + 1 < segments.len(), rank, noise) {
                    beams[at + len - start].push(next);
                }
            }
        }
        let best = beams.pop().into_iter().flatten().min_by(|a, b| a.cost.total_cmp(&b.cost));
        best.expect("the best state at each EOL has a successor")
    }

    /// The ways to go on from `state` into `segments`, each with the number of segments that it takes.
    fn successors(
        &mut self,
        state: &State,
        segments: &[Segment],
        has_next: bool,
        rank: usize,
        noise: Noise,
    ) -> Vec<(usize, State)> {
        let segment = &segments[0];
        let above = &state.above()[1].changes;
        self.cursor.position = segment.lead;
        self.cursor.row.set(above);
        let plain = if segment.is_empty { Err(Fault::TooShort) } else { self.cursor.look(&self.data) };
        let is_cut = plain == Err(Fault::Cut) && !has_next;
        let rough: Changes = match plain {
            _ if segment.is_empty => Rc::clone(above),
            _ if is_cut => self.finish_draft(&[]).into(),
            _ => self.finish_draft(above).into(),
        };
        let last_bit = if segment.is_empty { segment.end } else { self.cursor.reached.0 } + LONGEST_CODE;

        let mut found = Vec::new();
        let decodes = plain == Ok(Step::Row);
        let is_spoiled = segment.two_dimensional && state.is_damaged();
        if decodes {
            let cost = if segment.odd_fill { ODD_FILL_COST } else { 0.0 };
            let plain =
                Explanation { rows: vec![Rc::clone(&rough)], segments: 1, cost, has_gap: is_spoiled && state.has_gap };
            let (len, mut next) = self.extend(state, plain, if is_spoiled { Health::Repaired } else { Health::Sound });
            if segment.row.is_some() && !segment.two_dimensional {
                // This shows whether the damage before it was read as the right number of rows.
                let is_out_of_turn = self.k.zip(state.since_1d).is_some_and(|(k, rows)| rows % k != 0);
                next.cost += if is_out_of_turn { OUT_OF_TURN_COST } else { 0.0 };
                next.since_1d = Some(1);
            }
            found.push((len, next));
        }
        // A row that decodes is in doubt only if a row that is coded against it does not.
        let misleads = || segments[1..].iter().take_while(|next| next.two_dimensional).any(|next| next.row.is_none());
        let is_in_doubt = !decodes || segment.odd_fill || !is_spoiled && rank == 0 && misleads();
        let is_worth_a_search = is_in_doubt && !is_cut && self.model.is_some() && rank < BRANCHING;
        if is_worth_a_search && (rank == 0 && !decodes || self.budget.affords(RESERVED_STEPS)) {
            let mut explanations = flips::explain(self.cursor, &mut self.data, segments, above, last_bit, self.budget);
            if noise == Noise::Any {
                explanations.extend(self.bursts(state, segments));
            }
            for mut explanation in explanations {
                explanation.has_gap |= is_spoiled && state.has_gap;
                if self.budget.spend(STEPS_PER_EXPLAINED_PIXEL * self.width as usize) {
                    found.push(self.extend(state, explanation, Health::Repaired));
                }
            }
        }
        if rank == 0 && found.iter().all(|&(len, _)| len > 1) {
            let cost = ROUGH_COST + (segment.end - segment.start) as f32;
            found.push(self.extend(
                state,
                Explanation { rows: vec![rough], segments: 1, cost, has_gap: true },
                if segment.is_empty { Health::Lost } else { Health::Repaired },
            ));
        }
        found
    }

    /// Explanations by a burst, in this segment or across its end.
    fn bursts(&mut self, state: &State, segments: &[Segment]) -> Vec<Explanation> {
        let Some(model) = &self.model else { return Vec::new() };
        let tagged = self.cursor.params.coding() == Coding::Mr;
        let first = &segments[0];
        let mut found = Vec::new();
        for (index, last) in segments.iter().enumerate().take(2) {
            // Two rows that both decode are not one, and neither are two long ones with a good second.
            if index > 0 && (first.row.is_some() || last.row.is_some() && first.end - first.start > SHORT_SEGMENT) {
                break;
            }
            let ends = last.end..=last.limit.min(last.end + MOST_LAST_ZEROS);
            let per_bit = SPLICE_STEPS_PER_BIT
                + if tagged { SPLICE_STEPS_PER_ANCHOR * state.above()[1].changes.len() } else { 0 };
            if !self
                .budget
                .spend((last.end - first.start).saturating_mul(per_bit) + SPLICE_STEPS_PER_PIXEL * self.width as usize)
            {
                break;
            }
            let below = segments.get(index + 1).and_then(|next| Some(Line::new(next.row.clone()?, self.width)));
            let codes = self.budget.left() / SPLICE_STEPS_PER_CODE;
            let stretch = Stretch {
                data: &self.data,
                model,
                start: first.start.next_multiple_of(self.cursor.framing.align) + usize::from(tagged),
                ends,
                tagged,
                two_dimensional: first.two_dimensional,
                above: state.above(),
                below: below.as_ref(),
                inherits_gap: state.has_gap,
                codes_left: Cell::new(codes),
            };
            found.extend(stretch.explain(index + 1));
            self.budget.charge(SPLICE_STEPS_PER_CODE * (codes - stretch.codes_left.get()));
        }
        found
    }

    fn finish_draft(&self, rest: &[u32]) -> Vec<u32> {
        finish_row(self.cursor.draft.changes(), self.cursor.reached.1, rest, self.width)
    }

    fn extend(&mut self, state: &State, explanation: Explanation, health: Health) -> (usize, State) {
        let mut next = State { cost: state.cost + explanation.cost, has_gap: explanation.has_gap, ..state.clone() };
        next.is_guessed |= explanation.has_gap;
        for row in explanation.rows {
            let line = Line::new(row, self.width);
            next.cost += match &self.model {
                Some(model) if self.budget.spend(self.width as usize + STEPS_PER_ROW) => {
                    model.cost(next.above().map(|line| &line.pixels), &line.pixels, line.changes.len())
                }
                _ => CHANGE_COST * line.changes.len() as f32,
            };
            next.push(line, health);
        }
        (explanation.segments, next)
    }
}

/// A model of the page, from as many of its first rows as the budget allows.
fn learn(segments: &[Segment], width: u32, budget: &mut StepBudget) -> Option<Model> {
    if !budget.spend(Model::STEPS) {
        return None;
    }
    let affordable = budget.left() / TRAINING_SHARE / Model::row_steps(width);
    let mut rows = Vec::new();
    for segment in segments.iter().take(affordable.min(TRAINING_PIXELS / width as usize)) {
        rows.push(segment.row.as_ref().map(|row| Pixels::new(row, width)));
    }
    budget.charge(rows.len() * Model::row_steps(width));
    let groups = rows.windows(4).filter_map(|group| match group {
        [Some(a), Some(b), Some(c), Some(d)] => Some([a, b, c, d]),
        _ => None,
    });
    Some(Model::learn(width, groups))
}
