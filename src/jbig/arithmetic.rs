//! The QM arithmetic decoder (T.82, 6.8).
//!
//! The code is a binary fraction that lies in an interval. Each decision splits the interval: a small upper part, of
//! size LSZ, stands for the less probable symbol (LPS), and the rest for the more probable one (MPS). The part that
//! holds the code is the next interval. Whenever that falls below half its range it is doubled, which takes in a bit
//! of code, and only then does the estimate of LSZ change. So most decisions are one subtraction and one comparison.

const WHOLE: u32 = 0x1_0000;
const HALF: u32 = 0x8000;
/// The bits of code that are compared with the interval: CHIGH in the standard.
const WINDOW: u32 = 16;

/// What has been learnt about one context: a line of `tables/probability.txt`, and which symbol is more probable.
#[derive(Clone, Copy)]
#[repr(align(8))]
pub(super) struct Estimate {
    lsz: u32,
    mps: u16,
    /// The places in `ESTIMATES` of what follows each symbol.
    after_mps: u8,
    after_lps: u8,
}

static ESTIMATES: [Estimate; 226] = include!(concat!(env!("OUT_DIR"), "/probability.rs"));

impl Estimate {
    const fn new(lsz: u32, mps: u16, after_mps: u8, after_lps: u8) -> Self {
        Self { lsz, mps, after_mps, after_lps }
    }
}

impl Default for Estimate {
    fn default() -> Self {
        ESTIMATES[0]
    }
}

/// Decodes the decisions of one stripe. Past the end of the code it reads zeros, as the standard has it.
#[derive(Clone, Copy)]
pub(super) struct Decoder<'a> {
    code: &'a [u8],
    /// The first byte that is not in `c` yet.
    next: usize,
    /// The size of the interval.
    a: u32,
    /// How far the code lies above the bottom of the interval, in the top `WINDOW` bits, and the coming bits.
    c: u64,
    /// The number of those coming bits.
    ct: u32,
    /// While `a` stays at least this large, the code lies in the lower part and nothing needs doubling.
    fence: u32,
}

impl<'a> Decoder<'a> {
    pub(super) fn new(code: &'a [u8]) -> Self {
        let c = u64::from(word(code, 0)) << 32;
        Self { code, next: 4, a: WHOLE, c, ct: 32 - WINDOW, fence: fence(c) }
    }

    /// The next decision, 0 or 1, in the context that `estimate` belongs to.
    #[inline(always)]
    pub(super) fn decode(&mut self, estimate: &mut Estimate) -> u32 {
        let Estimate { lsz, mps, after_mps, after_lps } = *estimate;
        self.a -= lsz;
        if self.a >= self.fence {
            return mps.into();
        }

        let lower = self.a;
        let is_upper = chigh(self.c) >= lower;
        self.c -= u64::from(if is_upper { lower } else { 0 }) << (64 - WINDOW);
        self.a = if is_upper { lsz } else { lower };
        // The conditional exchange: where the lower part has become the smaller one, the two swap their meanings.
        let is_lps = is_upper != (lower < lsz);
        *estimate = ESTIMATES[usize::from(if is_lps { after_lps } else { after_mps })];
        self.renormalize();
        u32::from(mps) ^ u32::from(is_lps)
    }

    /// Takes up to `most` decisions at once, as long as they give `symbol` and leave `estimate` as it is.
    /// Returns their number.
    #[inline(always)]
    pub(super) fn decode_run(&mut self, estimate: Estimate, symbol: u32, most: u32) -> u32 {
        if u32::from(estimate.mps) != symbol {
            return 0;
        }
        let room = self.a - self.fence;
        let count = if most * estimate.lsz <= room { most } else { room / estimate.lsz };
        self.a -= count * estimate.lsz;
        count
    }

    #[inline(always)]
    fn renormalize(&mut self) {
        if self.ct < WINDOW {
            self.c |= u64::from(word(self.code, self.next)) << (32 - WINDOW - self.ct);
            self.next += 4;
            self.ct += 32;
        }
        let doublings = self.a.leading_zeros() - HALF.leading_zeros();
        self.a <<= doublings;
        self.c <<= doublings;
        self.ct -= doublings;
        self.fence = fence(self.c);
    }

    /// The length of the code.
    pub(super) fn bits_written(&self) -> usize {
        self.code.len() * 8
    }

    /// The bits that have come into the window, with any zeros after the end of the code.
    pub(super) fn bits_seen(&self) -> usize {
        self.next * 8 - self.ct as usize
    }

    /// Whether the decisions so far may depend on bytes after the end of the code.
    pub(super) fn is_past_end(&self) -> bool {
        self.bits_seen() > self.bits_written()
    }

    /// Whether the code lies at the very bottom of the interval.
    pub(super) fn is_at_bottom(&self) -> bool {
        self.c == 0
    }
}

#[inline(always)]
fn chigh(c: u64) -> u32 {
    (c >> (64 - WINDOW)) as u32
}

#[inline(always)]
fn fence(c: u64) -> u32 {
    HALF.max(chigh(c) + 1)
}

/// Four bytes of `code`, with zeros for those after its end.
#[inline(always)]
fn word(code: &[u8], at: usize) -> u32 {
    match code.get(at..).and_then(<[u8]>::first_chunk) {
        Some(&bytes) => u32::from_be_bytes(bytes),
        None => last_word(code, at),
    }
}

#[cold]
fn last_word(code: &[u8], at: usize) -> u32 {
    u32::from_be_bytes([0, 1, 2, 3].map(|i| code.get(at + i).copied().unwrap_or(0)))
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The test sequence of T.82, 7.1: 256 decisions in two contexts.
    #[test]
    fn decodes_the_test_sequence_of_the_standard() {
        let pixels: [u16; 16] = [
            0x05E0, 0x0000, 0x8B00, 0x01C4, 0x1700, 0x0034, 0x7FFF, 0x1A3F, 0x951B, 0x05D8, 0x1D17, 0xE770, 0x0000,
            0x0000, 0x0656, 0x0E6A,
        ];
        let contexts: [u16; 16] = [0x0FE0, 0, 0x0F00, 0x00F0, 0xFF00, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0];
        let code = [
            0x69, 0x89, 0x99, 0x5C, 0x32, 0xEA, 0xFA, 0xA0, 0xD5, 0xFF, 0x52, 0x7F, 0xFF, 0xFF, 0xFF, 0xC0, 0x00, 0x00,
            0x00, 0x3F, 0xFF, 0x2D, 0x20, 0x82, 0x91,
        ];

        let mut decoder = Decoder::new(&code);
        let mut estimates = [Estimate::default(); 2];
        let decoded = contexts.map(|word| {
            let contexts = (0..16).rev().map(|bit| usize::from(word >> bit & 1));
            contexts.fold(0, |pixels, context| pixels << 1 | decoder.decode(&mut estimates[context]) as u16)
        });
        assert_eq!(decoded, pixels);
    }
}
