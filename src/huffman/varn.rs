//! Varn codes: equally likely symbols, spelt in letters of unequal cost.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::CodeError;
use super::limits::{MAX_COST, MAX_VARN_SYMBOLS, MAX_VARN_WORD_LENGTH, MIN_COST};

/// The cheapest exhaustive prefix code for equally likely symbols, when letters differ in cost as Morse's dot and
/// dash do. Symbols and letters are counted from 0, and the words are in dictionary order.
///
/// ```
/// use huff_fax::huffman::VarnCode;
///
/// let code = VarnCode::new(&[1.0, 2.0], 5)?;
/// assert_eq!(code.total_cost(), 17.0);
/// let letters = code.encode(&[4, 0, 2])?;
/// assert_eq!(code.decode(&letters)?, [4, 0, 2]);
/// # Ok::<(), huff_fax::huffman::CodeError>(())
/// ```
#[derive(Clone, Debug)]
pub struct VarnCode {
    letter_costs: Vec<f64>,
    /// The root comes first, and the children of a node stand together in letter order.
    nodes: Vec<Node>,
    /// The node of each symbol.
    leaves: Vec<usize>,
}

#[derive(Clone, Copy, Debug)]
struct Node {
    cost: f64,
    depth: usize,
    parent: usize,
    below: Below,
}

#[derive(Clone, Copy, Debug)]
enum Below {
    Symbol(usize),
    FirstChild(usize),
}

impl VarnCode {
    /// The most symbols that a code can have.
    pub const MAX_SYMBOLS: usize = MAX_VARN_SYMBOLS;

    /// The most letters that a word can have. Only very unequal costs come near it.
    pub const MAX_WORD_LENGTH: usize = MAX_VARN_WORD_LENGTH;

    /// Starts from the root and splits the cheapest leaf, into a child for each letter, until there are `symbols`.
    ///
    /// # Errors
    ///
    /// With r letters, r must be at least 2 and `symbols` one of r, 2r - 1, 3r - 2 and so on. Each cost must be from
    /// 10<sup>-9</sup> to 10<sup>15</sup>, and the code within the two limits above.
    pub fn new(letter_costs: &[f64], symbols: usize) -> Result<Self, CodeError> {
        check(letter_costs, symbols)?;
        let mut nodes = vec![Node { cost: 0.0, depth: 0, parent: 0, below: Below::Symbol(0) }];
        // Costs are not negative, so they are in the order of their bits.
        let mut cheapest = BinaryHeap::from([Reverse((0, 0))]);
        while cheapest.len() < symbols
            && let Some(Reverse((_, parent))) = cheapest.pop()
        {
            let Node { cost, depth, .. } = nodes[parent];
            if depth == Self::MAX_WORD_LENGTH {
                return Err(CodeError::WordTooLong { symbols });
            }
            nodes[parent].below = Below::FirstChild(nodes.len());
            for cost in letter_costs.iter().map(|letter_cost| cost + letter_cost) {
                cheapest.push(Reverse((cost.to_bits(), nodes.len())));
                nodes.push(Node { cost, depth: depth + 1, parent, below: Below::Symbol(0) });
            }
        }

        let mut leaves = Vec::with_capacity(symbols);
        let mut to_visit = vec![0];
        while let Some(node) = to_visit.pop() {
            match &mut nodes[node].below {
                Below::FirstChild(first) => to_visit.extend((*first..*first + letter_costs.len()).rev()),
                Below::Symbol(symbol) => {
                    *symbol = leaves.len();
                    leaves.push(node);
                }
            }
        }
        Ok(Self { letter_costs: letter_costs.to_vec(), nodes, leaves })
    }

    /// The letters and the cost of each word, in symbol order.
    pub fn words(&self) -> impl ExactSizeIterator<Item = (Vec<usize>, f64)> {
        self.leaves.iter().map(|&leaf| (self.spell(leaf), self.nodes[leaf].cost))
    }

    /// The cost of all the words together.
    pub fn total_cost(&self) -> f64 {
        self.leaves.iter().map(|&leaf| self.nodes[leaf].cost).sum()
    }

    /// The mean cost of a word.
    pub fn average_cost(&self) -> f64 {
        self.total_cost() / self.leaves.len() as f64
    }

    /// No code for N symbols has an average cost below this: -log<sub>t</sub> N, with t the [`root`](Self::root).
    pub fn lower_bound(&self) -> f64 {
        (self.leaves.len() as f64).ln() / self.capacity()
    }

    /// The positive t for which the sum of t<sup>cost</sup> over the letters is 1.
    pub fn root(&self) -> f64 {
        (-self.capacity()).exp()
    }

    /// The letters that spell a message.
    ///
    /// # Errors
    ///
    /// If the code lacks one of the symbols.
    pub fn encode(&self, message: &[usize]) -> Result<Vec<usize>, CodeError> {
        let mut letters = Vec::new();
        for &symbol in message {
            let leaf =
                self.leaves.get(symbol).ok_or(CodeError::UnknownSymbol { symbol, symbols: self.leaves.len() })?;
            letters.extend(self.spell(*leaf));
        }
        Ok(letters)
    }

    /// The message that these letters spell.
    ///
    /// # Errors
    ///
    /// If the code lacks one of the letters, or they stop inside a word.
    pub fn decode(&self, letters: &[usize]) -> Result<Vec<usize>, CodeError> {
        const ROOT_CHILDREN: usize = 1;
        let mut message = Vec::new();
        let mut children = ROOT_CHILDREN;
        for &letter in letters {
            if letter >= self.letter_costs.len() {
                return Err(CodeError::UnknownLetter { letter, letters: self.letter_costs.len() });
            }
            children = match self.nodes[children + letter].below {
                Below::FirstChild(first) => first,
                Below::Symbol(symbol) => {
                    message.push(symbol);
                    ROOT_CHILDREN
                }
            };
        }
        if children == ROOT_CHILDREN { Ok(message) } else { Err(CodeError::UnfinishedWord { symbols: message.len() }) }
    }

    fn spell(&self, mut node: usize) -> Vec<usize> {
        let mut letters = vec![0; self.nodes[node].depth];
        for letter in letters.iter_mut().rev() {
            *letter = (node - 1) % self.letter_costs.len();
            node = self.nodes[node].parent;
        }
        letters
    }

    /// -ln t, the information that a unit of cost can carry, found by bisection.
    fn capacity(&self) -> f64 {
        let mut costs = self.letter_costs.clone();
        costs.sort_by(f64::total_cmp);
        let (mut low, mut high) = (0.0, (costs.len() as f64).ln() / costs[0]);
        loop {
            let middle = f64::midpoint(low, high);
            if middle == low || middle == high {
                return middle;
            }
            // The cheapest letter's term can be so near 1 that only `exp_m1` keeps its digits.
            let others: f64 = costs[1..].iter().map(|cost| (-middle * cost).exp()).sum();
            if (-middle * costs[0]).exp_m1() + others > 0.0 { low = middle } else { high = middle }
        }
    }
}

fn check(letter_costs: &[f64], symbols: usize) -> Result<(), CodeError> {
    let letters = letter_costs.len();
    if letters < 2 {
        return Err(CodeError::TooFewLetters { letters });
    }
    if let Some(letter) = letter_costs.iter().position(|cost| !(MIN_COST..=MAX_COST).contains(cost)) {
        return Err(CodeError::Cost { letter, cost: letter_costs[letter] });
    }
    if symbols > VarnCode::MAX_SYMBOLS {
        return Err(CodeError::TooManySymbols { symbols });
    }
    if symbols < letters {
        return Err(CodeError::VarnSize { symbols, letters, below: None, above: letters });
    }
    // Each split adds r - 1 leaves.
    let below = symbols - (symbols - 1) % (letters - 1);
    if below != symbols {
        return Err(CodeError::VarnSize { symbols, letters, below: Some(below), above: below + letters - 1 });
    }
    Ok(())
}
