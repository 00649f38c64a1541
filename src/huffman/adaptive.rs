//! The adaptive coder: Faller, Gallager and Knuth's algorithm, with a bound on the tree's weight.
//!
//! Both ends start each block with the same tree and update it after every byte, so no code is sent. A tree is a
//! Huffman tree exactly when it has the *sibling property*: its nodes can be listed by falling weight with each next to
//! its sibling. The tree is stored as that list, and an update keeps it in order.

use std::io;

use bitstream_io::{BigEndian, BitRead, BitReader, BitWrite, BitWriter};

use super::error::Damage;

/// Announces a byte that is not in the tree yet. Its 8 plain bits follow.
const ESCAPE: usize = 256;
const END: usize = 257;
const SYMBOLS: usize = 258;
const MAX_NODES: usize = 2 * SYMBOLS - 1;
const ROOT: usize = 0;

/// The 19th Fibonacci number, which is the least weight of a Huffman tree 17 deep. The root stays below it.
const WEIGHT_LIMIT: u16 = 4181;

/// The payload for `data`, or `None` if it is not shorter.
pub(super) fn encode<'a>(data: &[u8], scratch: &'a mut Vec<u8>) -> Option<&'a [u8]> {
    scratch.clear();
    write_words(data, scratch).expect("a Vec takes every write");
    (scratch.len() < data.len()).then_some(scratch)
}

fn write_words(data: &[u8], out: &mut Vec<u8>) -> io::Result<()> {
    let mut writer = BitWriter::endian(out, BigEndian);
    let mut tree = Tree::new();
    for &byte in data {
        let symbol = usize::from(byte);
        if tree.has(symbol) {
            let (bits, length) = tree.word(symbol);
            writer.write_var(length, bits)?;
        } else {
            let (bits, length) = tree.word(ESCAPE);
            writer.write_var(length + 8, bits << 8 | u32::from(byte))?;
        }
        tree.update(symbol);
    }
    let (bits, length) = tree.word(END);
    writer.write_var(length, bits)?;
    writer.byte_align()
}

/// Fills `out`.
pub(super) fn decode(payload: &[u8], out: &mut [u8]) -> Result<(), Damage> {
    const WRONG_END: Damage = "the adaptive code does not end where it should";
    let mut reader = BitReader::endian(payload, BigEndian);
    let mut tree = Tree::new();
    for byte in out {
        *byte = match tree.read(&mut reader) {
            Ok(END) | Err(_) => return Err(WRONG_END),
            Ok(ESCAPE) => match reader.read::<8, u8>() {
                Ok(new) if tree.has(new.into()) => return Err("the adaptive code announces a byte twice"),
                new => new.map_err(|_| WRONG_END)?,
            },
            Ok(known) => known as u8,
        };
        tree.update(usize::from(*byte));
    }
    let mut ends_well = matches!(tree.read(&mut reader), Ok(END));
    while !reader.byte_aligned() {
        ends_well &= matches!(reader.read_bit(), Ok(false));
    }
    if ends_well && reader.into_reader().is_empty() { Ok(()) } else { Err(WRONG_END) }
}

/// What hangs at a place in the list.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Node {
    Leaf(u16),
    /// The place of the child for bit 0, which is odd. The child for bit 1 follows it.
    Branch(u16),
}

struct Tree {
    len: usize,
    nodes: [Node; MAX_NODES],
    weights: [u16; MAX_NODES],
    parents: [u16; MAX_NODES],
    /// The place of each symbol's leaf, or the root's if it has none.
    leaves: [u16; SYMBOLS],
}

impl Tree {
    fn new() -> Self {
        let nodes = [Node::Leaf(0); MAX_NODES];
        let mut tree = Self { len: 3, nodes, weights: [0; MAX_NODES], parents: [0; MAX_NODES], leaves: [0; SYMBOLS] };
        tree.weights[..3].copy_from_slice(&[2, 1, 1]);
        tree.place(ROOT, Node::Branch(1));
        tree.place(1, Node::Leaf(ESCAPE as u16));
        tree.place(2, Node::Leaf(END as u16));
        tree
    }

    fn has(&self, symbol: usize) -> bool {
        usize::from(self.leaves[symbol]) != ROOT
    }

    /// A symbol's code word and its length.
    fn word(&self, symbol: usize) -> (u32, u32) {
        let (mut bits, mut length) = (0, 0);
        let mut at = usize::from(self.leaves[symbol]);
        while at != ROOT {
            bits |= u32::from(at % 2 == 0) << length;
            length += 1;
            at = self.parents[at].into();
        }
        (bits, length)
    }

    fn read(&self, reader: &mut impl BitRead) -> io::Result<usize> {
        let mut at = ROOT;
        loop {
            match self.nodes[at] {
                Node::Leaf(symbol) => return Ok(symbol.into()),
                Node::Branch(children) => at = usize::from(children) + usize::from(reader.read_bit()?),
            }
        }
    }

    /// Counts one more of `symbol`.
    fn update(&mut self, symbol: usize) {
        if self.weights[ROOT] + 1 == WEIGHT_LIMIT {
            self.rescale();
        }
        if !self.has(symbol) {
            self.add(symbol);
        }
        let mut at = usize::from(self.leaves[symbol]);
        while at != ROOT {
            // A node may grow only when it is the first of its weight, so it first trades places with that one.
            let weight = self.weights[at];
            let first = self.weights[..at].iter().rposition(|&other| other > weight).map_or(at, |heavier| heavier + 1);
            if first != at {
                let (node, other) = (self.nodes[at], self.nodes[first]);
                self.place(first, node);
                self.place(at, other);
            }
            self.weights[first] += 1;
            at = self.parents[first].into();
        }
        self.weights[ROOT] += 1;
    }

    /// Splits the last node, a leaf of weight 1, into itself and a new leaf of weight 0.
    fn add(&mut self, symbol: usize) {
        let last = self.len - 1;
        self.len += 2;
        self.weights[last + 1] = self.weights[last];
        self.place(last + 1, self.nodes[last]);
        self.place(last + 2, Node::Leaf(symbol as u16));
        self.place(last, Node::Branch(last as u16 + 1));
    }

    /// Halves the leaves' weights, rounding up, and builds the list again from its end by Huffman's algorithm.
    fn rescale(&mut self) {
        let (old_nodes, old_weights) = (self.nodes, self.weights);
        let mut leaves = (0..self.len).rev().filter(|&at| matches!(old_nodes[at], Node::Leaf(_))).peekable();
        // The last two nodes that have no parent yet start here.
        let mut pair = self.len - 2;
        for at in (0..self.len).rev() {
            let joined = if pair > at { self.weights[pair] + self.weights[pair + 1] } else { u16::MAX };
            if let Some(leaf) = leaves.next_if(|&leaf| old_weights[leaf].div_ceil(2) <= joined) {
                self.weights[at] = old_weights[leaf].div_ceil(2);
                self.place(at, old_nodes[leaf]);
            } else {
                self.weights[at] = joined;
                self.place(at, Node::Branch(pair as u16));
                pair = pair.saturating_sub(2);
            }
        }
    }

    /// Puts a node, with all that hangs from it, at a place in the list.
    fn place(&mut self, at: usize, node: Node) {
        self.nodes[at] = node;
        match node {
            Node::Leaf(symbol) => self.leaves[usize::from(symbol)] = at as u16,
            Node::Branch(children) => self.parents[usize::from(children)..][..2].fill(at as u16),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::huffman::MAX_CODE_LENGTH;

    /// Checks the sibling property and the links, and gives the length of the longest word.
    fn check(tree: &Tree) -> u32 {
        let weights = &tree.weights[..tree.len];
        assert!(weights.is_sorted_by(|a, b| a >= b), "out of order: {weights:?}");
        assert!(weights[ROOT] < WEIGHT_LIMIT && weights[tree.len - 1] == 1);
        let mut depths = [0; MAX_NODES];
        for at in 0..tree.len {
            assert!(at == ROOT || depths[at] > 0, "node {at} has no parent");
            match tree.nodes[at] {
                Node::Leaf(symbol) => assert_eq!(usize::from(tree.leaves[usize::from(symbol)]), at),
                Node::Branch(first) => {
                    let first = usize::from(first);
                    assert!(first > at && first % 2 == 1);
                    assert_eq!(weights[at], weights[first] + weights[first + 1]);
                    assert_eq!(tree.parents[first..first + 2], [at as u16; 2]);
                    depths[first] = depths[at] + 1;
                    depths[first + 1] = depths[at] + 1;
                }
            }
        }
        depths.into_iter().max().unwrap()
    }

    /// Checks the tree after every update and every rescale, and gives the longest word that it ever had.
    fn follow(symbols: impl IntoIterator<Item = usize>) -> u32 {
        let mut tree = Tree::new();
        let mut longest = check(&tree);
        for symbol in symbols {
            if tree.weights[ROOT] + 1 == WEIGHT_LIMIT {
                let mut rescaled = Tree { ..tree };
                rescaled.rescale();
                longest = longest.max(check(&rescaled));
            }
            tree.update(symbol);
            longest = longest.max(check(&tree));
        }
        longest
    }

    /// Symbol 0 `a` times, symbol 1 `b` times, and each later one as often as the two before it together.
    fn fibonacci_counts(a: usize, b: usize, symbols: usize) -> Vec<usize> {
        let counts = std::iter::successors(Some((a, b)), |&(a, b)| Some((b, a + b))).take(symbols);
        counts.enumerate().flat_map(|(symbol, (count, _))| std::iter::repeat_n(symbol, count)).collect()
    }

    fn noise() -> impl Iterator<Item = usize> {
        std::iter::successors(Some(1_u64), |x| Some(x.wrapping_mul(6364136223846793005).wrapping_add(1)))
            .map(|x| (x >> 33) as usize)
    }

    #[test]
    fn fibonacci_counts_keep_the_sibling_property_and_the_cap() {
        for symbols in [19, 24, 30] {
            let mut data = fibonacci_counts(1, 1, symbols);
            assert!(follow(data.iter().copied()) <= MAX_CODE_LENGTH);
            for (at, random) in (1..data.len()).zip(noise()) {
                data.swap(at, random % (at + 1));
            }
            assert!(follow(data) <= MAX_CODE_LENGTH);
        }
    }

    #[test]
    fn the_deepest_trees_reach_the_cap_and_stop_there() {
        let starts = [(1, 2), (1, 3), (2, 3), (3, 4)];
        let longest = starts.map(|(a, b)| follow(fibonacci_counts(a, b, 20)));
        assert_eq!(longest.into_iter().max(), Some(MAX_CODE_LENGTH), "{longest:?}");
    }

    #[test]
    fn a_full_alphabet_keeps_the_sibling_property() {
        assert!(follow(noise().take(20_000).map(|random| random % 256)) <= MAX_CODE_LENGTH);
        assert!(follow(noise().take(20_000).map(|random| (random % 256) >> (random / 256 % 8))) <= MAX_CODE_LENGTH);
    }
}
