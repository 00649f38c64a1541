//! Prices readings of the data by the page model, to choose among those that decode equally well.

use super::track::Track;
use super::walk::{Height, Rules, Start, Walker};
use crate::ccitt::repair::model::Model;
use crate::ccitt::repair::rows::Pixels;

/// The pixels that the model learns from, above a fault and again below it.
const SAMPLE_PIXELS: usize = 2 << 20;
/// A page changes on its way down, so the model learns again after this many bits.
const FRESH_FOR: usize = 100_000;
/// About what the model makes of a coded bit. It evens out readings whose rows end at different bits.
pub(super) const COST_PER_BIT: f32 = 0.9;
const STEPS_PER_CHANGE: usize = 6;

pub(super) struct Judge {
    width: u32,
    model: Model,
    /// The bit around which the model learned.
    learned_at: usize,
    /// The two rows above the one being priced, and that row.
    rows: [Pixels; 3],
}

impl Judge {
    /// Learns from the rows of `track`, from those that follow `ahead`, and from the packed rows of `earlier` strips.
    pub(super) fn learn(walker: &mut Walker, track: &Track, ahead: Option<Start>, earlier: &[u8]) -> Self {
        let params = walker.stream.params;
        let width = params.columns;
        let row_steps = 2 * width as usize + 100;
        let wanted = (SAMPLE_PIXELS / (width as usize + 64)).min(walker.budget.left() / row_steps / 8);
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
    pub(super) fn start_below(&mut self, up_two: &[u32], above: &[u32]) {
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

    /// The steps that pricing a row takes, apart from its changes.
    pub(super) fn row_steps(&self) -> usize {
        self.width as usize / 4 + 20
    }

    /// The cost of the rows from `start` up to bit `until`.
    pub(super) fn rest(&mut self, walker: &mut Walker, start: Start, height: Height, until: usize) -> f32 {
        let (mut cost, mut end, mut steps) = (0.0, start.bit(), 0);
        let affordable = walker.budget.left();
        walker.walk(start, &Rules::lenient(height), |row| {
            cost += self.next_row(row.changes);
            steps += self.row_steps() + STEPS_PER_CHANGE * row.changes.len();
            end = row.end;
            end < until && steps < affordable
        });
        walker.budget.charge(steps + self.row_steps());
        cost + COST_PER_BIT * (until as i64 - end as i64) as f32
    }
}
