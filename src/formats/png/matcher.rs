//! Finding the repeats in rows of 1-bit pixels.
//!
//! A byte of such a row takes few bits even as a literal, so the short matches that a general compressor hunts for
//! gain nothing. Only four places are tried: the byte before, the row above, the last other distance that served,
//! and the last place that began with the same eight bytes.

use super::deflate::Token;
use crate::cpu::Cpu;

/// How far back Deflate can copy from, and how many bytes are taken at a time.
pub(super) const WINDOW: usize = 1 << 15;
const MAX_MATCH: usize = 258;
const HASH_BITS: u32 = 13;

pub(super) struct Matcher {
    /// The window, the new bytes, and room to read a word from the last of them.
    buffer: Box<[u8; 2 * WINDOW + 8]>,
    /// Where the stream starts in the buffer: 0 once the window has filled.
    first: usize,
    /// The last position of each hash of eight bytes. Only its remainder by the window's size counts.
    recent: Box<[u16; 1 << HASH_BITS]>,
    /// The distance to the row above.
    above: usize,
    /// The last distance other than the two usual ones. Repeated figures go on at the same one.
    last_far: usize,
}

#[derive(Clone, Copy)]
struct Match {
    length: usize,
    distance: usize,
}

impl Matcher {
    pub(super) fn new(line_bytes: usize) -> Self {
        let above = if line_bytes <= WINDOW { line_bytes } else { 1 };
        let (buffer, recent) = (Box::new([0; 2 * WINDOW + 8]), Box::new([0; 1 << HASH_BITS]));
        Self { buffer, first: WINDOW, recent, above, last_far: 1 }
    }

    /// Appends the tokens for `bytes`, which are [`WINDOW`] long unless they are the last.
    pub(super) fn push(&mut self, bytes: &[u8], tokens: &mut Vec<Token>) {
        let end = WINDOW + bytes.len();
        self.buffer[WINDOW..end].copy_from_slice(bytes);
        Cpu::best().run(
            #[inline(always)]
            |_| {
                let mut at = WINDOW;
                while let Some((start, hashed)) = self.next_candidate(at, end, tokens) {
                    at = start + self.take_match(start, end, hashed, tokens);
                }
            },
        );
        self.buffer.copy_within(WINDOW..2 * WINDOW, 0);
        self.first = 0;
    }

    /// Appends literals up to where a match may start. Also gives the hash table's distance for that place.
    #[inline(always)]
    fn next_candidate(&mut self, from: usize, end: usize, tokens: &mut Vec<Token>) -> Option<(usize, usize)> {
        for at in from..end {
            let word = self.word(at);
            let slot = &mut self.recent[(word.wrapping_mul(0x9E37_79B9_7F4A_7C15) >> (64 - HASH_BITS)) as usize];
            let hashed = (at - 1).wrapping_sub(usize::from(*slot)) % WINDOW + 1;
            *slot = at as u16;
            // The two usual distances get short code words, so four bytes are enough for them.
            let starts_like = |distance: usize| word as u32 == self.word(at - distance) as u32;
            let repeats = |distance: usize| word == self.word(at - distance);
            if starts_like(1) | starts_like(self.above) | repeats(hashed) | repeats(self.last_far) {
                return Some((at, hashed));
            }
            tokens.push(Token::literal(word as u8));
        }
        None
    }

    /// Appends the best token for `at`, and tells how many bytes from there it covers.
    #[inline(always)]
    fn take_match(&mut self, at: usize, end: usize, hashed: usize, tokens: &mut Vec<Token>) -> usize {
        let limit = MAX_MATCH.min(end - at);
        let (run, above) = (self.measure(at, 1, limit), self.measure(at, self.above, limit));
        let mut best = if above.length > run.length + 1 { above } else { run };
        if best.length < limit {
            for distance in [self.last_far, hashed] {
                // It has to win by enough to pay for its distance, and one look shows whether it can.
                let needed = (best.length + 3).max(8);
                if needed <= limit && self.word(at + needed - 8) == self.word(at + needed - 8 - distance) {
                    let other = self.measure(at, distance, limit);
                    if other.length >= needed {
                        (best, self.last_far) = (other, distance);
                    }
                }
            }
        }
        if best.length < 4 {
            tokens.push(Token::literal(self.buffer[at]));
            return 1;
        }

        // A match is often found late, after a white margin that it could have covered too.
        let mut start = at;
        while let Some(before) = tokens.last().map(|token| token.length())
            && at - start + before + best.length <= MAX_MATCH
            && start >= self.first + best.distance + before
            && self.measure(start - before, best.distance, before).length == before
        {
            start -= before;
            tokens.pop();
        }
        tokens.push(Token::copy(at - start + best.length, best.distance));
        best.length
    }

    /// The match at `at` for one distance, up to `limit` bytes long.
    #[inline(always)]
    fn measure(&self, at: usize, distance: usize, limit: usize) -> Match {
        let limit = if at < self.first + distance { 0 } else { limit };
        let mut length = 0;
        while length < limit {
            let differences =
                [0, 8].map(|offset| self.word(at + length + offset) ^ self.word(at + length + offset - distance));
            let equal = (u128::from(differences[1]) << 64 | u128::from(differences[0])).trailing_zeros() as usize / 8;
            if equal < 16 {
                length += equal;
                break;
            }
            length += 16;
        }
        Match { length: length.min(limit), distance }
    }

    /// Eight bytes, the first one lowest. The remainder changes nothing, but spares a bounds check.
    #[inline(always)]
    fn word(&self, at: usize) -> u64 {
        let at = at % (2 * WINDOW);
        u64::from_le_bytes(self.buffer[at..at + 8].try_into().expect("eight bytes"))
    }
}
