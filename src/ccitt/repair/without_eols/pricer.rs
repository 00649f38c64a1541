//! Prices readings of the data by the page model, to choose among those that decode equally well.

use std::ops::Range;

use super::score::{Height, Rules};
use super::track::Track;
use super::walk::{Start, Walker};
use crate::ccitt::repair::model::Model;
use crate::ccitt::repair::rows::Pixels;

/// The pixels that the model learns from, above a fault and again below it.
const SAMPLE_PIXELS: usize = 2 << 20;
/// The pixels that a row counts for besides its own, which keeps the sample of a narrow page small.
const ROW_OVERHEAD: usize = 64;
/// Each of those two samples takes no more than one in so many of the steps that are left.
const TRAINING_SHARE: usize = 8;
/// A page changes on its way down, so the model learns again after this many bits.
const FRESH_FOR: usize = 100_000;
/// The bits that tell what a coded bit costs just now. The usual cost weighs as much as [`USUAL_WEIGHT`] of them.
const RECENT_BITS: usize = 8000;
const USUAL_WEIGHT: f32 = 2000.0;
/// What a coded bit of a true row usually costs under the model, in bits.
pub(super) const USUAL_COST_PER_BIT: f32 = 0.85;
// What pricing a row costs, as timed.
const STEPS_PER_ROW: usize = 24;
const PIXELS_PER_STEP: usize = 8;
const STEPS_PER_CHANGE: usize = 6;

pub(super) struct Pricer {
    width: u32,
    model: Model,
    /// The bit around which the model learned.
    learned_at: usize,
    /// The two rows above the one being priced, and that row.
    rows: [Pixels; 3],
}

impl Pricer {
    /// Learns from the rows of `track`, from those that follow `ahead`, and from the packed rows of `earlier` strips.
    pub(super) fn learn(walker: &mut Walker, track: &Track, ahead: Option<Start>, earlier: &[u8]) -> Self {
        let params = walker.stream.params;
        let width = params.columns;
        let row_steps = Model::row_steps(width);
        let wanted =
            (SAMPLE_PIXELS / (width as usize + ROW_OVERHEAD)).min(walker.budget.left() / TRAINING_SHARE / row_steps);
        let own = track.len().saturating_sub(wanted)..track.len();
        let earlier = earlier.chunks_exact(params.stride());
        let unwanted = earlier.len().saturating_sub(wanted - own.len());
        let mut rows: Vec<_> =
            earlier.skip(unwanted).map(|row| Pixels::from_bytes(row, params.white(), width)).collect();
        rows.extend(own.map(|index| Pixels::new(track.row(index), width)));
        if let Some(start) = ahead {
            let most = rows.len() + wanted;
            walker.walk(start, &Rules::strict(track.height), |row| {
                rows.push(Pixels::new(row.changes, width));
                rows.len() < most
            });
        }
        walker.budget.charge(Model::STEPS + rows.len() * row_steps);
        let model = Model::learn(width, rows.windows(4).map(|rows| [&rows[0], &rows[1], &rows[2], &rows[3]]));
        Self {
            model,
            width,
            learned_at: track.start(track.len()).bit(),
            rows: [(); 3].map(|()| Pixels::new(&[], width)),
        }
    }

    pub(super) fn is_fresh_at(&self, bit: usize) -> bool {
        bit < self.learned_at + FRESH_FOR
    }

    /// Makes these the two rows above the next to be priced.
    pub(super) fn start_below(&mut self, [up_two, above]: [&[u32]; 2]) {
        self.rows[1].set(up_two);
        self.rows[2].set(above);
    }

    /// The cost of the next row, in bits.
    pub(super) fn next_row(&mut self, changes: &[u32]) -> f32 {
        self.rows.rotate_left(1);
        let [up_two, above, row] = &mut self.rows;
        row.set(changes);
        self.model.cost([up_two, above], row, changes.len())
    }

    fn row_steps(&self, changes: &[u32]) -> usize {
        STEPS_PER_ROW + self.width as usize / PIXELS_PER_STEP + STEPS_PER_CHANGE * changes.len()
    }

    /// The cost of each of these rows of the track, as far as the budget goes.
    pub(super) fn costs(&mut self, track: &Track, rows: Range<usize>, walker: &mut Walker) -> Vec<f32> {
        self.start_below(track.above(rows.start));
        let mut costs = Vec::new();
        for row in rows {
            let changes = track.row(row);
            costs.push(if walker.budget.spend(self.row_steps(changes)) { self.next_row(changes) } else { 0.0 });
        }
        costs
    }

    /// What a coded bit costs under the model in the last rows of the track.
    pub(super) fn cost_per_bit(&mut self, track: &Track, walker: &mut Walker) -> f32 {
        let end = track.start(track.len()).bit();
        let first = track.index_at(end.saturating_sub(RECENT_BITS));
        let cost: f32 = self.costs(track, first..track.len(), walker).iter().sum();
        let bits = (end - track.start(first).bit()) as f32;
        (cost + USUAL_COST_PER_BIT * USUAL_WEIGHT) / (bits + USUAL_WEIGHT)
    }

    /// Shows `each` the cost and the end of the rows from `start` through the one that holds bit `until`.
    pub(super) fn price(&mut self, walker: &mut Walker, start: Start, until: usize, mut each: impl FnMut(f32, usize)) {
        let (mut steps, affordable) = (self.row_steps(&[]), walker.budget.left());
        walker.walk(start, &Rules::lenient(Height::AtMost(u32::MAX)), |row| {
            each(self.next_row(row.changes), row.end);
            steps += self.row_steps(row.changes);
            row.end < until && steps < affordable
        });
        walker.budget.charge(steps);
    }
}
