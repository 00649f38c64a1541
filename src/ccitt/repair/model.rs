//! What this page looks like: how likely a pixel is to be black, given the pixels around it.
//!
//! ```text
//!       . . x x x . .     two rows up
//!       x x x x x x x     the row above
//!           x ?
//!         x x x x x       the row below, where it is known
//! ```

use std::cell::OnceCell;
use std::f32::consts::{FRAC_1_SQRT_2, LOG2_E};

use super::rows::{BLOCK, MARGIN, Pixels};

const ABOVE_CONTEXTS: usize = 1 << 11;
const BELOW_CONTEXTS: usize = 1 << 5;
/// Two pixels side by side, with what they see: 4 pixels two rows up, 8 above, and 1 to the left.
const PAIR_CONTEXTS: usize = 1 << 15;
/// A [`Pixels::block`] without a white pixel.
const BLACK_BLOCK: u64 = (1 << (BLOCK + 2 * MARGIN)) - 1;
/// How many observations a coarser estimate is worth.
const PRIOR_WEIGHT: f32 = 2.0;
/// No pixel is taken to be less likely than this, so that one surprise costs at most 17 bits.
const LEAST_CHANCE: f32 = 1e-5;
/// The votes of the pixels straight above and to the left, where the two diagonal ones have one each.
const NEAR_VOTES: usize = 3;
/// The chance of black in a context that was never seen, by its votes for black. Each vote multiplies the odds by e.
const CHANCE_BY_VOTES: [f32; 2 * NEAR_VOTES + 3] = [0.018, 0.047, 0.119, 0.269, 0.5, 0.731, 0.881, 0.953, 0.982];
/// The parts of a bit in which a row's cost is added up.
const UNIT: f32 = 65_536.0;
/// What a row costs as a list of runs, in bits, and the share of any cost beyond that which counts.
const RUNS_BASE_COST: f32 = 20.0;
const RUN_COST: f32 = 8.0;
const EXCESS_SHARE: f32 = 0.1;

/// `N` pixels of a [`Pixels::block`], from `left` pixels before pixel `x` on.
#[inline(always)]
fn window<const N: usize>(block: u64, x: usize, left: usize) -> usize {
    (block >> (BLOCK + MARGIN + left - x - N)) as usize & ((1 << N) - 1)
}

/// The context from the rows above. Its lowest bit is left free for the pixel to the left.
#[inline(always)]
fn context(up_two: u64, above: u64, x: usize) -> usize {
    window::<3>(up_two, x, 1) << 8 | window::<7>(above, x, 3) << 1
}

/// What a pixel may be.
#[derive(Clone, Copy)]
pub(super) struct Odds {
    /// The chance of black.
    pub(super) black: f32,
    /// The bits that it takes to describe white and black.
    pub(super) costs: [f32; 2],
}

impl Odds {
    fn estimate([white, black]: [u32; 2], prior: f32) -> Self {
        let chance = (black as f32 + PRIOR_WEIGHT * prior) / (white as f32 + black as f32 + PRIOR_WEIGHT);
        let black = chance.clamp(LEAST_CHANCE, 1.0 - LEAST_CHANCE);
        Self { black, costs: [-log2(1.0 - black), -log2(black)] }
    }
}

/// The logarithm of a positive number. That of the standard library may differ between machines in its last bit, and
/// so might the choice between two repairs.
fn log2(x: f32) -> f32 {
    const FRACTION_BITS: u32 = f32::MANTISSA_DIGITS - 1;
    // This splits x into a power of two and a factor between the square roots of 1/2 and of 2.
    let exponent = (x.to_bits() as i32 - FRAC_1_SQRT_2.to_bits() as i32) >> FRACTION_BITS;
    let factor = f32::from_bits(x.to_bits().wrapping_add_signed(-exponent << FRACTION_BITS));
    // The series of artanh, which gives half the natural logarithm.
    let z = (factor - 1.0) / (factor + 1.0);
    let series = 1.0 + z * z * (1.0 / 3.0 + z * z * (1.0 / 5.0 + z * z / 7.0));
    exponent as f32 + 2.0 * LOG2_E * z * series
}

/// What a pixel may be in a context from above, given its counts for each context from below.
fn odds_from_above(context: usize, counts: &[[u32; 2]]) -> Odds {
    let mut total = [0; 2];
    for [white, black] in counts {
        total = [total[0] + white, total[1] + black];
    }
    let [left, above_right, above, above_left] = [0, 3, 4, 5].map(|bit| context >> bit & 1);
    Odds::estimate(total, CHANCE_BY_VOTES[NEAR_VOTES * (left + above) + above_left + above_right])
}

/// The cost of the two pixels in one of the [`PAIR_CONTEXTS`], in [`UNIT`]s.
fn pair_cost(from_above: &[Odds], pair: usize) -> u32 {
    let mut cost = 0.0;
    for shift in [1, 0] {
        let (up_two, above, row) =
            (pair >> (11 + shift) & 0b111, pair >> (3 + shift) & 0b111_1111, pair >> shift & 0b11);
        cost += from_above[up_two << 8 | above << 1 | row >> 1].costs[row & 1];
    }
    (cost * UNIT) as u32
}

pub(super) struct Model {
    width: usize,
    /// How often white and black were seen, for each context from above and from below.
    counts: Vec<[u32; 2]>,
    /// By the context from above alone.
    from_above: Vec<Odds>,
    /// By both contexts. Only a guess needs these.
    from_both: OnceCell<Vec<Odds>>,
    /// The cost of two pixels in [`UNIT`]s, which halves the look-ups.
    pair_costs: Vec<u32>,
}

impl Model {
    /// The steps that learning takes, apart from the rows.
    pub(super) const STEPS: usize = 500_000;

    /// The steps that learning takes for each row.
    pub(super) fn row_steps(width: u32) -> usize {
        2 * width as usize + 100
    }

    /// Learns from groups of four rows in order, the third being the one predicted.
    pub(super) fn learn<'a>(width: u32, groups: impl Iterator<Item = [&'a Pixels; 4]>) -> Self {
        let width = width as usize;
        let mut counts = vec![[0; 2]; ABOVE_CONTEXTS * BELOW_CONTEXTS];
        for rows in groups {
            for index in 0..width.div_ceil(BLOCK) {
                let [up_two, above, row, below] = rows.map(|row| row.block(index));
                if up_two | above | row | below == 0 {
                    counts[0][0] += BLOCK as u32;
                    continue;
                }
                for x in 0..BLOCK {
                    let from_above = context(up_two, above, x) | window::<1>(row, x, 1);
                    counts[from_above * BELOW_CONTEXTS + window::<5>(below, x, 2)][window::<1>(row, x, 0)] += 1;
                }
            }
        }
        let mut from_above = Vec::with_capacity(ABOVE_CONTEXTS);
        for (context, counts) in counts.chunks(BELOW_CONTEXTS).enumerate() {
            from_above.push(odds_from_above(context, counts));
        }
        let pair_costs = (0..PAIR_CONTEXTS).map(|pair| pair_cost(&from_above, pair)).collect();
        Self { width, counts, from_above, from_both: OnceCell::new(), pair_costs }
    }

    /// The bits that it takes to describe `row`, which has this many `changes`.
    pub(super) fn cost(&self, [up_two, above]: [&Pixels; 2], row: &Pixels, changes: usize) -> f32 {
        let pair_costs = &self.pair_costs[..PAIR_CONTEXTS];
        let block_cost = |index: usize| {
            let (up_two, above, row) = (up_two.block(index), above.block(index), row.block(index));
            if up_two | above | row == 0 {
                return BLOCK as u32 / 2 * pair_costs[0];
            }
            if up_two & above & row == BLACK_BLOCK {
                return BLOCK as u32 / 2 * pair_costs[PAIR_CONTEXTS - 1];
            }
            let pair = |x| window::<4>(up_two, x, 1) << 11 | window::<8>(above, x, 3) << 3 | window::<3>(row, x, 1);
            (0..BLOCK / 2).map(|index| pair_costs[pair(2 * index)]).sum()
        };
        let cost = (0..self.width.div_ceil(BLOCK)).map(|index| u64::from(block_cost(index))).sum::<u64>() as f32 / UNIT;
        // A ruled line surprises the model at every pixel, although a few numbers describe it. Without this, removing
        // such a line would pay for a wrong repair.
        let as_runs = RUNS_BASE_COST + RUN_COST * changes as f32;
        if cost > as_runs { as_runs + EXCESS_SHARE * (cost - as_runs) } else { cost }
    }

    /// What each pixel of the row between these may be, after a white and after a black pixel.
    pub(super) fn odds(&self, [up_two, above]: [&Pixels; 2], below: Option<&Pixels>) -> Vec<[Odds; 2]> {
        let mut odds = Vec::with_capacity(self.width + BLOCK);
        for index in 0..self.width.div_ceil(BLOCK) {
            let (up_two, above) = (up_two.block(index), above.block(index));
            let contexts = (0..BLOCK).map(|x| context(up_two, above, x));
            let Some(below) = below else {
                odds.extend(contexts.map(|up| [self.from_above[up], self.from_above[up | 1]]));
                continue;
            };
            let (below, table) = (below.block(index), self.with_row_below());
            odds.extend(contexts.enumerate().map(|(x, up)| {
                let after_white = up * BELOW_CONTEXTS + window::<5>(below, x, 2);
                [table[after_white], table[after_white + BELOW_CONTEXTS]]
            }));
        }
        odds.truncate(self.width);
        odds
    }

    fn with_row_below(&self) -> &[Odds] {
        let refine = |(context, &counts): (usize, &[u32; 2])| {
            let coarse = self.from_above[context / BELOW_CONTEXTS];
            if counts == [0; 2] { coarse } else { Odds::estimate(counts, coarse.black) }
        };
        self.from_both.get_or_init(|| self.counts.iter().enumerate().map(refine).collect())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn our_logarithm_is_that_of_the_standard_library() {
        for x in [LEAST_CHANCE, 0.003, 0.25, 0.49, 0.707, 0.708, 0.9, 1.0 - LEAST_CHANCE] {
            assert!((log2(x) / x.log2() - 1.0).abs() < 1e-6, "{x}");
        }
    }
}
