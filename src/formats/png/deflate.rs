//! Literals and matches to a zlib stream (RFC 1950 and RFC 1951), in blocks with Huffman codes of their own.

use crate::cpu::Cpu;
use crate::huffman::{Limit, canonical_codes, limited_lengths};

/// Deflate with a 32 KiB window, and a check value that makes the pair a multiple of 31.
const ZLIB_HEADER: [u8; 2] = [0x78, 0x01];
const END_OF_BLOCK: usize = 256;
const LITERAL_AND_LENGTH_SYMBOLS: usize = 286;
const DISTANCE_SYMBOLS: usize = 30;
/// The order in which a block lists the lengths of the code for its code lengths.
const LENGTH_CODE_ORDER: [usize; 19] = [16, 17, 18, 0, 8, 7, 9, 6, 10, 5, 11, 4, 12, 3, 13, 2, 14, 1, 15];
/// A block is written once it has this many tokens, enough to pay for its codes.
const BLOCK_TOKENS: usize = 1 << 14;

/// A literal byte, or a copy of earlier bytes.
///
/// From the lowest bit: the head (9 bits), the distance's symbol (5) and its extra bits. A literal has all of these
/// too, so that neither counting nor writing has to branch.
#[derive(Clone, Copy)]
pub(super) struct Token(u32);

impl Token {
    #[inline(always)]
    pub(super) fn literal(byte: u8) -> Self {
        Self(u32::from(byte) | (DISTANCE_SYMBOLS as u32) << 9)
    }

    /// Copies 3 to 258 bytes from 1 to 32,768 bytes back.
    #[inline(always)]
    pub(super) fn copy(length: usize, distance: usize) -> Self {
        let (symbol, extra, _) = split(distance as u32 - 1, 1);
        Self((256 + length - 3) as u32 | (symbol as u32) << 9 | extra << 14)
    }

    /// How many bytes it stands for.
    #[inline(always)]
    pub(super) fn length(self) -> usize {
        if self.head() < 256 { 1 } else { self.head() - 256 + 3 }
    }

    /// A byte, or 256 plus a length less 3.
    #[inline(always)]
    fn head(self) -> usize {
        self.0 as usize % 512
    }

    /// For a literal, this is one past the last symbol.
    #[inline(always)]
    fn distance_symbol(self) -> usize {
        (self.0 as usize >> 9) % 32
    }

    #[inline(always)]
    fn distance_extra(self) -> u32 {
        self.0 >> 14
    }
}

/// Splits a number as floating point does, into a symbol, and the value and count of the extra bits.
///
/// The symbol tells where the highest bit is, and the `precision` bits below it.
#[inline(always)]
fn split(value: u32, precision: u32) -> (usize, u32, u32) {
    let extra_bits = (value | 1 << precision).ilog2() - precision;
    (((extra_bits << precision) + (value >> extra_bits)) as usize, value & ((1 << extra_bits) - 1), extra_bits)
}

/// The symbol and extra bits of a token's head.
fn split_head(head: usize) -> (usize, u32, u32) {
    match head {
        ..256 => (head, 0, 0),
        // The longest match has a symbol to itself.
        511 => (285, 0, 0),
        _ => {
            let (symbol, extra, extra_bits) = split(head as u32 - 256, 2);
            (257 + symbol, extra, extra_bits)
        }
    }
}

/// Bits to write, the first one lowest.
#[derive(Clone, Copy, Default)]
struct Bits {
    value: u32,
    count: u32,
}

/// Writes a zlib stream.
pub(super) struct Deflater {
    tokens: Vec<Token>,
    out: BitWriter,
}

impl Deflater {
    pub(super) fn new() -> Self {
        Self { tokens: Vec::new(), out: BitWriter { bytes: ZLIB_HEADER.to_vec(), pending: 0, count: 0 } }
    }

    /// The list to append tokens to.
    pub(super) fn tokens(&mut self) -> &mut Vec<Token> {
        if self.tokens.len() >= BLOCK_TOKENS {
            self.write_block(false);
        }
        &mut self.tokens
    }

    /// Ends the stream with the Adler-32 of the bytes that the tokens stand for.
    pub(super) fn finish(mut self, checksum: u32) -> Vec<u8> {
        self.write_block(true);
        self.out.put(0, self.out.count.wrapping_neg() % 8);
        self.out.bytes.extend(checksum.to_be_bytes());
        self.out.bytes
    }

    fn write_block(&mut self, last: bool) {
        let (mut head_counts, mut distance_counts) = ([0u32; 512], [0u32; 32]);
        for token in &self.tokens {
            head_counts[token.head()] += 1;
            distance_counts[token.distance_symbol()] += 1;
        }
        let mut symbol_counts = [0; LITERAL_AND_LENGTH_SYMBOLS];
        symbol_counts[END_OF_BLOCK] = 1;
        head_counts.iter().enumerate().for_each(|(head, count)| symbol_counts[split_head(head).0] += count);
        let symbol_code = huffman_code(&symbol_counts, 15);
        let distance_code = huffman_code(&distance_counts[..DISTANCE_SYMBOLS], 15);

        self.out.put(u32::from(last) | 2 << 1, 3);
        self.write_codes(&symbol_code, &distance_code);

        let heads: [Bits; 512] = std::array::from_fn(|head| {
            let (symbol, extra, extra_bits) = split_head(head);
            let word = symbol_code[symbol];
            Bits { value: word.value | extra << word.count, count: word.count + extra_bits }
        });
        // The word, and the count of bits together with the extra ones. A literal's entry is empty.
        let distances: [(Bits, u32); 32] = std::array::from_fn(|symbol| {
            let extra_bits = (symbol as u32 / 2).saturating_sub(1);
            distance_code.get(symbol).map_or_else(Default::default, |&word| (word, word.count + extra_bits))
        });
        let words = self.tokens.iter().map(|token| {
            let head = heads[token.head()];
            let (word, count) = distances[token.distance_symbol()];
            let distance = word.value | token.distance_extra() << word.count;
            (u64::from(head.value) | u64::from(distance) << head.count, head.count + count)
        });
        Cpu::best().run(
            #[inline(always)]
            |_| self.out.put_all(words),
        );
        self.out.put(symbol_code[END_OF_BLOCK].value, symbol_code[END_OF_BLOCK].count);
        self.tokens.clear();
    }

    /// Describes both codes by their word lengths, which are run-length coded and then Huffman coded themselves.
    fn write_codes(&mut self, symbol_code: &[Bits], distance_code: &[Bits]) {
        let used = |code: &[Bits]| code.iter().rposition(|word| word.count > 0).map_or(0, |last| last + 1);
        let (symbols, distances) = (used(symbol_code), used(distance_code));
        let lengths: Vec<u32> =
            symbol_code[..symbols].iter().chain(&distance_code[..distances]).map(|word| word.count).collect();

        let mut steps = Vec::new();
        let mut at = 0;
        while let Some(&length) = lengths.get(at) {
            let run = lengths[at..].iter().take(138).take_while(|&&other| other == length).count() as u32;
            let (symbol, extra, covered) = match (length, run) {
                (0, 11..) => (18, Bits { value: run - 11, count: 7 }, run),
                (0, 3..) => (17, Bits { value: run - 3, count: 3 }, run),
                (_, 3..) if at > 0 && lengths[at - 1] == length => {
                    (16, Bits { value: run.min(6) - 3, count: 2 }, run.min(6))
                }
                _ => (length as usize, Bits::default(), 1),
            };
            steps.push((symbol, extra));
            at += covered as usize;
        }
        let mut counts = [0; LENGTH_CODE_ORDER.len()];
        steps.iter().for_each(|&(symbol, _)| counts[symbol] += 1);
        let code = huffman_code(&counts, 7);
        let listed = LENGTH_CODE_ORDER.map(|symbol| code[symbol]);
        let listed = &listed[..used(&listed).max(4)];

        self.out.put(symbols as u32 - 257, 5);
        self.out.put(distances as u32 - 1, 5);
        self.out.put(listed.len() as u32 - 4, 4);
        listed.iter().for_each(|word| self.out.put(word.count, 3));
        for (symbol, extra) in steps {
            self.out.put(code[symbol].value, code[symbol].count);
            self.out.put(extra.value, extra.count);
        }
    }
}

/// The best code for these counts, with each word reversed: Deflate sends a word's highest bit first.
fn huffman_code(counts: &[u32], max_length: u32) -> Vec<Bits> {
    let mut weights: Vec<f64> = counts.iter().map(|&count| count.into()).collect();
    // Some decoders refuse a code that is not complete, and that takes two words.
    if counts.iter().filter(|&&count| count > 0).count() < 2 {
        weights[..2].fill(1.0);
    }
    let code = limited_lengths(&weights, max_length, Limit::Optimal).and_then(|lengths| canonical_codes(&lengths));
    let words = code.expect("Deflate's alphabets fit its word lengths").into_iter();
    words
        .map(|word| Bits { value: u32::from(word.bits().reverse_bits()) >> (16 - word.length()), count: word.length() })
        .collect()
}

struct BitWriter {
    bytes: Vec<u8>,
    /// The `count` bits, fewer than 8, that do not fill a byte yet.
    pending: u64,
    count: u32,
}

impl BitWriter {
    fn put(&mut self, value: u32, count: u32) {
        self.put_all([(value.into(), count)].into_iter());
    }

    /// Writes values of up to 48 bits. Each stores a whole word, and moves on by the bytes that it has filled.
    #[inline(always)]
    fn put_all(&mut self, values: impl ExactSizeIterator<Item = (u64, u32)>) {
        let (mut at, mut pending, mut count) = (self.bytes.len(), self.pending, self.count);
        self.bytes.resize(at + 6 * values.len() + 8, 0);
        let bytes = &mut self.bytes[..];
        for (value, bits) in values {
            pending |= value << count;
            count += bits;
            bytes[at..at + 8].copy_from_slice(&pending.to_le_bytes());
            at += count as usize / 8;
            pending >>= count & !7;
            count %= 8;
        }
        self.bytes.truncate(at);
        (self.pending, self.count) = (pending, count);
    }
}
