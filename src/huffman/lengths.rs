//! Code lengths from weights: Huffman's algorithm, and two ways to keep its words short.
//!
//! Each algorithm takes two or more weights in rising order and gives the depth of each leaf.

use super::limits::MAX_WEIGHT;
use super::{CodeError, MAX_CODE_LENGTH};

/// What to do when the Huffman tree is deeper than the cap.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Limit {
    /// Find the best code within the cap, by Larmore and Hirschberg's package-merge algorithm.
    #[default]
    Optimal,
    /// Halve all counts, rounding down but never below 1, and rebuild until the tree fits.
    ///
    /// Weights that are not all whole numbers are halved exactly, never below the smallest of them.
    Halving,
}

/// The length of each symbol's word in a Huffman code, however long, in O(n log n) time.
///
/// A symbol of weight 0 gets length 0, which means no word. A lone symbol gets length 1.
///
/// # Errors
///
/// If a weight is not a number from 0 to 10<sup>200</sup>.
pub fn optimal_lengths(weights: &[f64]) -> Result<Vec<u32>, CodeError> {
    Ok(Leaves::sorted(weights)?.lengths(huffman))
}

/// Like [`optimal_lengths`], but no word is longer than `max_length` bits.
///
/// # Errors
///
/// If a weight is out of range, if `max_length` is not from 1 to [`MAX_CODE_LENGTH`], or if more than
/// 2<sup>`max_length`</sup> symbols have a weight.
pub fn limited_lengths(weights: &[f64], max_length: u32, limit: Limit) -> Result<Vec<u32>, CodeError> {
    if !(1..=MAX_CODE_LENGTH).contains(&max_length) {
        return Err(CodeError::Length { length: max_length });
    }
    let leaves = Leaves::sorted(weights)?;
    if leaves.used.len() > 1 << max_length {
        return Err(CodeError::CapTooSmall { symbols: leaves.used.len(), max_length });
    }
    Ok(leaves.lengths(|weights| {
        let depths = huffman(weights);
        match limit {
            _ if depths[0] <= max_length => depths,
            Limit::Optimal => package_merge(weights, max_length),
            Limit::Halving => halving(weights, max_length),
        }
    }))
}

/// The symbols that have a weight, lightest first.
struct Leaves<'a> {
    weights: &'a [f64],
    used: Vec<usize>,
}

impl<'a> Leaves<'a> {
    fn sorted(weights: &'a [f64]) -> Result<Self, CodeError> {
        if let Some(symbol) = weights.iter().position(|weight| !(0.0..=MAX_WEIGHT).contains(weight)) {
            return Err(CodeError::Weight { symbol, weight: weights[symbol] });
        }
        // The sort is stable, so of two equal symbols the earlier never gets the longer word.
        let mut used: Vec<_> = (0..weights.len()).rev().filter(|&symbol| weights[symbol] > 0.0).collect();
        // Positive floats are in the order of their bits.
        used.sort_by_key(|&symbol| weights[symbol].to_bits());
        Ok(Self { weights, used })
    }

    /// Runs an algorithm and puts its depths in symbol order.
    fn lengths(&self, algorithm: impl FnOnce(&[f64]) -> Vec<u32>) -> Vec<u32> {
        let rising: Vec<_> = self.used.iter().map(|&symbol| self.weights[symbol]).collect();
        let depths = if rising.len() < 2 { vec![1] } else { algorithm(&rising) };
        let mut lengths = vec![0; self.weights.len()];
        for (&symbol, depth) in self.used.iter().zip(depths) {
            lengths[symbol] = depth;
        }
        lengths
    }
}

/// Huffman's algorithm with two queues: joined nodes are made in rising order, so they need no heap.
fn huffman(leaves: &[f64]) -> Vec<u32> {
    let count = leaves.len();
    let root = 2 * count - 2;
    let mut weights = leaves.to_vec();
    weights.resize(root + 1, f64::INFINITY);
    let mut parents = vec![root; root];
    let (mut leaf, mut joined) = (0, count);
    for parent in count..=root {
        let mut sum = 0.0;
        for _ in 0..2 {
            // On a tie the leaf goes first, which gives the shallowest of the optimal trees.
            let queue = if leaf < count && weights[leaf] <= weights[joined] { &mut leaf } else { &mut joined };
            sum += weights[*queue];
            parents[*queue] = parent;
            *queue += 1;
        }
        weights[parent] = sum;
    }
    let mut depths = vec![0; root + 1];
    for node in (0..root).rev() {
        depths[node] = depths[parents[node]] + 1;
    }
    depths.truncate(count);
    depths
}

/// Each level of the tree, from the deepest up, has a list: the leaves, merged with the items of the level below
/// packaged in pairs. The best code is made of the 2n - 2 lightest items of the top list, and a leaf's depth is the
/// number of times that it occurs in them.
fn package_merge(leaves: &[f64], max_length: u32) -> Vec<u32> {
    let count = leaves.len();
    let mut list = Vec::with_capacity(2 * count);
    let mut levels = Vec::new();
    for _ in 0..max_length {
        let packages: Vec<f64> = list.as_chunks().0.iter().map(|[a, b]: &[f64; 2]| a + b).collect();
        let mut is_leaf = Vec::with_capacity(2 * count);
        let (mut leaf, mut package) = (0, 0);
        list.clear();
        for _ in 0..count + packages.len() {
            let take_leaf = leaf < count && packages.get(package).is_none_or(|&weight| leaves[leaf] <= weight);
            list.push(if take_leaf { leaves[leaf] } else { packages[package] });
            is_leaf.push(take_leaf);
            leaf += usize::from(take_leaf);
            package += usize::from(!take_leaf);
        }
        levels.push(is_leaf);
    }

    let mut depths = vec![0; count];
    let mut chosen = 2 * count - 2;
    for is_leaf in levels.iter().rev() {
        let chosen_leaves = is_leaf[..chosen].iter().filter(|&&is_leaf| is_leaf).count();
        depths[..chosen_leaves].iter_mut().for_each(|depth| *depth += 1);
        chosen = 2 * (chosen - chosen_leaves);
    }
    depths
}

/// This ends because the weights become equal at last, and the tree is then as shallow as a tree can be.
fn halving(leaves: &[f64], max_length: u32) -> Vec<u32> {
    let whole = leaves.iter().all(|weight| weight.fract() == 0.0);
    let mut weights = leaves.to_vec();
    loop {
        for weight in &mut weights {
            *weight = if whole { (*weight / 2.0).floor().max(1.0) } else { (*weight / 2.0).max(leaves[0]) };
        }
        let depths = huffman(&weights);
        if depths[0] <= max_length {
            return depths;
        }
    }
}
