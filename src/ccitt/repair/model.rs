//! What this page looks like: how likely a pixel is to be black, given the pixels around it.
//!
//! ```text
//!       . . x x x . .     two rows up
//!       x x x x x x x     the row above
//!           x ?
//!         x x x x x       the row below, where it is known
//! ```

use super::Changes;

const ABOVE_CONTEXTS: usize = 1 << 11;
const BELOW_CONTEXTS: usize = 1 << 5;
/// How many observations a coarser estimate is worth.
const PRIOR_WEIGHT: f32 = 2.0;

/// A row as changes and as bits, the leftmost pixel highest, with a white word at each end.
pub(super) struct Line {
    pub(super) changes: Changes,
    words: Vec<u64>,
}

impl Line {
    pub(super) fn new(changes: Changes, width: u32) -> Self {
        let mut words = vec![0_u64; width as usize / 64 + 3];
        for &x in changes.iter().chain((changes.len() % 2 == 1).then_some(&width)) {
            words[x as usize / 64 + 1] ^= !0 >> (x % 64);
        }
        let mut carry = 0;
        for word in &mut words {
            *word ^= carry;
            carry = (*word & 1).wrapping_neg();
        }
        Self { changes, words }
    }

    /// The 64 pixels of a word, and four more on each side.
    fn around(&self, word: usize) -> u128 {
        let [before, here, after] = [0, 1, 2].map(|offset| u128::from(self.words[word + offset]));
        (before & 15) << 68 | here << 4 | after >> 60
    }
}

/// The `N` pixels centred on pixel `x` of [`Line::around`].
fn window<const N: usize>(pixels: u128, x: usize) -> usize {
    (pixels >> (67 - x - N / 2)) as usize & ((1 << N) - 1)
}

/// The context from the rows above. Its lowest bit is left free for the pixel to the left.
fn context(up_two: u128, above: u128, x: usize) -> usize {
    window::<3>(up_two, x) << 8 | window::<7>(above, x) << 1
}

/// The two rows above a row.
pub(super) type Above<'a> = [&'a Line; 2];

pub(super) struct Model {
    width: usize,
    /// How often white and black were seen, for each context from above and from below.
    counts: Vec<[u32; 2]>,
    /// The chance of black, and the cost in bits of white and black, by the context from above alone.
    black: Vec<f32>,
    costs: Vec<[f32; 2]>,
}

impl Model {
    /// Learns from groups of four rows in order, the third being the one predicted.
    pub(super) fn learn<'a>(width: u32, groups: impl Iterator<Item = [&'a Line; 4]>) -> Self {
        let mut counts = vec![[0; 2]; ABOVE_CONTEXTS * BELOW_CONTEXTS];
        for lines in groups {
            for word in 0..width.div_ceil(64) as usize {
                let [up_two, above, row, below] = lines.map(|line| line.around(word));
                if up_two | above | row | below == 0 {
                    counts[0][0] += 64;
                    continue;
                }
                for x in 0..(width as usize - word * 64).min(64) {
                    let here = window::<3>(row, x);
                    counts[(context(up_two, above, x) | here >> 2) * BELOW_CONTEXTS + window::<5>(below, x)]
                        [here >> 1 & 1] += 1;
                }
            }
        }
        let chance = |(context, counts): (usize, &[[u32; 2]])| {
            let total = counts.iter().fold([0; 2], |sum, count| [sum[0] + count[0], sum[1] + count[1]]);
            // Where nothing has been seen, a pixel follows its nearest neighbours.
            let votes = 3 * (context & 1) + 3 * (context >> 4 & 1) + (context >> 3 & 1) + (context >> 5 & 1);
            estimate(total, 1.0 / (1.0 + (4.0 - votes as f32).exp()))
        };
        let black: Vec<f32> = counts.chunks(BELOW_CONTEXTS).enumerate().map(chance).collect();
        Self { width: width as usize, costs: black.iter().map(|&black| costs(black)).collect(), black, counts }
    }

    /// The bits that it takes to describe `row`.
    pub(super) fn cost(&self, [up_two, above]: Above, row: &Line) -> f32 {
        let word_cost = |word: usize| {
            let (up_two, above, row) = (up_two.around(word), above.around(word), row.around(word));
            let pixels = (self.width - word * 64).min(64);
            if up_two | above | row == 0 {
                return pixels as f32 * self.costs[0][0];
            }
            let pixel_cost = |x| {
                let here = window::<3>(row, x);
                self.costs[context(up_two, above, x) | here >> 2][here >> 1 & 1]
            };
            (0..pixels).map(pixel_cost).sum()
        };
        let cost: f32 = (0..self.width.div_ceil(64)).map(word_cost).sum();
        // A ruled line surprises the model at every pixel, although a few numbers describe it. Without this, removing
        // such a line would pay for a wrong repair.
        let as_runs = 20.0 + 8.0 * row.changes.len() as f32;
        if cost > as_runs { as_runs + 0.1 * (cost - as_runs) } else { cost }
    }

    /// What to expect of the row between these.
    pub(super) fn profile(&self, [up_two, above]: Above, below: Option<&Line>) -> Profile {
        let mut profile =
            Profile { black: Vec::new(), runs: vec![[0.0; 2]], turns: Vec::new(), changes: vec![0.0; self.width + 1] };
        for x in 0..self.width {
            let (word, bit) = (x / 64, x % 64);
            let from_above = context(up_two.around(word), above.around(word), bit);
            let black = [from_above, from_above | 1].map(|context| match below {
                Some(below) => estimate(
                    self.counts[context * BELOW_CONTEXTS + window::<5>(below.around(word), bit)],
                    self.black[context],
                ),
                None => self.black[context],
            });
            let [after_white, after_black] = black.map(costs);
            let [white_run, black_run] = profile.runs[x];
            profile.runs.push([white_run + after_white[0], black_run + after_black[1]]);
            profile.turns.push([after_black[0] - after_white[0], after_white[1] - after_black[1]]);
            profile.black.push(black);
        }
        for line in [above, below.unwrap_or(above)] {
            line.changes.iter().for_each(|&x| profile.changes[x as usize + 1] += 0.5);
        }
        (1..=self.width).for_each(|x| profile.changes[x] += profile.changes[x - 1]);
        profile
    }
}

fn estimate([white, black]: [u32; 2], prior: f32) -> f32 {
    ((black as f32 + PRIOR_WEIGHT * prior) / (white as f32 + black as f32 + PRIOR_WEIGHT)).clamp(1e-5, 1.0 - 1e-5)
}

fn costs(black: f32) -> [f32; 2] {
    [-(1.0 - black).log2(), -black.log2()]
}

/// The model's view of one row, summed so that any run is priced in constant time.
pub(super) struct Profile {
    /// The chance that a pixel is black, after a white and after a black one.
    black: Vec<[f32; 2]>,
    /// The cost of a white and a black run from the left edge up to a pixel.
    runs: Vec<[f32; 2]>,
    /// The extra cost of starting a white or a black run at a pixel.
    turns: Vec<[f32; 2]>,
    /// The changes that the neighbours have to the left of a pixel.
    changes: Vec<f32>,
}

impl Profile {
    pub(super) fn width(&self) -> u32 {
        self.black.len() as u32
    }

    pub(super) fn run(&self, colour: usize, from: u32, to: u32) -> f32 {
        self.runs[to as usize][colour] - self.runs[from as usize][colour]
    }

    pub(super) fn turn(&self, colour: usize, x: u32) -> f32 {
        self.turns.get(x as usize).map_or(0.0, |turn| turn[colour])
    }

    pub(super) fn changes(&self, from: u32, to: u32) -> f32 {
        self.changes[to as usize] - self.changes[from as usize]
    }

    /// Goes on with `changes` from `from` to `to`, giving each pixel its likelier colour.
    ///
    /// The pixel at `to` has the colour `last`. This is the forward-backward algorithm on a chain of two states.
    pub(super) fn fill(&self, changes: &mut Vec<u32>, from: u32, to: u32, last: usize) {
        let step = |x: u32, left: usize| {
            let black = self.black[x as usize][left];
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

/// Makes the pixels from `x` on `colour`.
pub(super) fn turn_to(changes: &mut Vec<u32>, x: u32, colour: usize) {
    if changes.len() % 2 != colour && changes.pop_if(|last| *last == x).is_none() {
        changes.push(x);
    }
}
