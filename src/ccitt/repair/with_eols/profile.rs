//! The model's view of a single row: prices runs, and guesses the pixels of a gap.

use crate::ccitt::repair::model::{Model, Odds};
use crate::ccitt::repair::rows::{Line, turn_to};

/// The two rows above a row.
pub(super) type Above<'a> = [&'a Line; 2];

/// The model's view of one row, summed so that any run is priced in constant time.
pub(super) struct Profile {
    /// What each pixel may be, after a white and after a black one.
    odds: Vec<[Odds; 2]>,
    /// The cost of a white and a black run from the left edge up to a pixel.
    runs: Vec<[f32; 2]>,
    /// The changes that the neighbours have to the left of a pixel.
    changes: Vec<f32>,
}

impl Profile {
    /// What to expect of the row between these.
    pub(super) fn new(model: &Model, [up_two, above]: Above, below: Option<&Line>) -> Self {
        let odds = model.odds([&up_two.pixels, &above.pixels], below.map(|line| &line.pixels));
        let mut runs = Vec::with_capacity(odds.len() + 1);
        let mut sums = [0.0; 2];
        runs.push(sums);
        for [after_white, after_black] in &odds {
            sums = [sums[0] + after_white.costs[0], sums[1] + after_black.costs[1]];
            runs.push(sums);
        }
        let mut changes = vec![0.0; odds.len() + 1];
        for line in [above, below.unwrap_or(above)] {
            // Each of the two neighbours counts half.
            for &x in line.changes.iter() {
                changes[x as usize + 1] += 0.5;
            }
        }
        for x in 1..changes.len() {
            changes[x] += changes[x - 1];
        }
        Self { odds, runs, changes }
    }

    pub(super) fn width(&self) -> u32 {
        self.odds.len() as u32
    }

    pub(super) fn run(&self, colour: usize, from: u32, to: u32) -> f32 {
        self.runs[to as usize][colour] - self.runs[from as usize][colour]
    }

    /// The extra cost of starting a run of `colour` at `x`.
    pub(super) fn turn(&self, colour: usize, x: u32) -> f32 {
        self.odds.get(x as usize).map_or(0.0, |odds| odds[colour ^ 1].costs[colour] - odds[colour].costs[colour])
    }

    pub(super) fn changes(&self, from: u32, to: u32) -> f32 {
        self.changes[to as usize] - self.changes[from as usize]
    }

    /// Goes on with `changes` from `from` to `to`, giving each pixel its likelier colour.
    ///
    /// The pixel at `to` has the colour `last`. This is the forward-backward algorithm on a chain of two states.
    pub(super) fn fill(&self, changes: &mut Vec<u32>, from: u32, to: u32, last: usize) {
        let step = |x: u32, left: usize| {
            let black = self.odds[x as usize][left].black;
            [1.0 - black, black]
        };
        // How well each colour of a pixel leads to the pixels on its right.
        let mut ahead = vec![[1.0; 2]; (to - from) as usize];
        let mut weights = if to < self.width() { [0, 1].map(|left| step(to, left)[last]) } else { [1.0; 2] };
        for x in (from..to).rev() {
            ahead[(x - from) as usize] = weights;
            let [white, black] = [0, 1].map(|left| step(x, left)[0] * weights[0] + step(x, left)[1] * weights[1]);
            weights = [white / (white + black), black / (white + black)];
        }
        let mut black = (changes.len() % 2) as f32;
        for (x, ahead) in (from..to).zip(ahead) {
            black = (1.0 - black) * step(x, 0)[1] + black * step(x, 1)[1];
            turn_to(changes, x, usize::from(black * ahead[1] > (1.0 - black) * ahead[0]));
        }
        if to < self.width() {
            turn_to(changes, to, last);
        }
    }
}
