//! Bit input and output, most significant bit first, through a 64-bit register.

use std::borrow::Cow;

use super::BitOrder;
use super::tables::{Code, EOL};
use crate::cpu::Cpu;

/// The bits of an EOL (T.4, 4.1.2), and those of one with the tag bit that follows it in MR (4.2.2).
pub(super) const EOL_LEN: usize = EOL.len() as usize;
pub(super) const TAGGED_EOL_LEN: usize = EOL_LEN + 1;
/// The 0 bits of an EOL. No run of other code words has as many.
pub(super) const EOL_ZEROS: usize = EOL_LEN - 1;

/// The bits that a [`window`] is sure to have.
pub(super) const WINDOW_BITS: usize = 57;

impl BitOrder {
    /// Turns bytes of this order into MSB-first ones, or back.
    pub(crate) fn convert(self, bytes: &mut [u8]) {
        if self == Self::LsbFirst {
            Cpu::best().run(
                #[inline(always)]
                |_| bytes.iter_mut().for_each(|byte| *byte = byte.reverse_bits()),
            );
        }
    }

    /// The same bits as MSB-first bytes.
    pub(super) fn to_msb_first(self, bytes: &[u8]) -> Cow<'_, [u8]> {
        let mut bytes = Cow::from(bytes);
        if self == Self::LsbFirst {
            self.convert(bytes.to_mut());
        }
        bytes
    }
}

/// Reads bits from a slice. Past the end it reads zeros, which no code word matches, so loops need no end test.
#[derive(Clone, Copy)]
pub(super) struct BitReader<'a> {
    data: &'a [u8],
    /// The first bit that `count` does not cover. It starts a byte.
    next: usize,
    /// The coming bits, from the top. Those below the first `count` are either right or 0.
    register: u64,
    /// Only its low six bits count.
    count: u32,
}

impl<'a> BitReader<'a> {
    /// Starts at bit `position`, with at least 49 bits ready.
    #[inline(always)]
    pub(super) fn new(data: &'a [u8], position: usize) -> Self {
        Self { data, next: position / 8 * 8 + 56, register: window(data, position), count: 56 - position as u32 % 8 }
    }

    /// Bits consumed since the start of the data.
    #[inline(always)]
    pub(super) fn position(&self) -> usize {
        self.next - self.count as usize % 64
    }

    /// Makes at least 56 bits ready for `peek` and `skip`.
    ///
    /// It always loads eight bytes: doing that again for bits already held is cheaper than a branch.
    #[inline(always)]
    pub(super) fn refill(&mut self) {
        self.register |= load(self.data, self.next / 8).wrapping_shr(self.count);
        self.next += (!self.count & 56) as usize;
        self.count |= 56;
    }

    #[inline(always)]
    pub(super) fn peek(&self, len: u32) -> usize {
        (self.register >> (64 - len)) as usize
    }

    /// Only the low six bits of `len` count, so a table entry can be given as it is.
    #[inline(always)]
    pub(super) fn skip(&mut self, len: u32) {
        self.register = self.register.wrapping_shl(len);
        self.count = self.count.wrapping_sub(len);
    }

    /// Consumes `code` if it comes next.
    #[inline(always)]
    pub(super) fn take(&mut self, code: Code) -> bool {
        let found = self.peek(code.len()) as u64 == code.bits();
        if found {
            self.skip(code.len());
        }
        found
    }
}

/// Eight bytes from `at` on, with zeros for those past the end.
#[inline(always)]
fn load(data: &[u8], at: usize) -> u64 {
    #[cold]
    fn load_tail(data: &[u8], at: usize) -> u64 {
        (at..at + 8).fold(0, |word, at| word << 8 | u64::from(data.get(at).copied().unwrap_or(0)))
    }
    match data.get(at..at + 8).and_then(<[u8]>::first_chunk) {
        Some(bytes) => u64::from_be_bytes(*bytes),
        None => load_tail(data, at),
    }
}

/// At least 57 bits from `position` on, at the top of a word.
#[inline(always)]
pub(super) fn window(data: &[u8], position: usize) -> u64 {
    load(data, position / 8) << (position % 8)
}

/// The position of the first 1 bit from `position` on.
#[inline(always)]
pub(super) fn next_one(data: &[u8], mut position: usize) -> Option<usize> {
    while position < data.len() * 8 {
        match window(data, position) {
            0 => position += 56,
            bits => return Some(position + bits.leading_zeros() as usize),
        }
    }
    None
}

/// The bit after the last 1, or 0 if there is none.
pub(super) fn after_last_one(data: &[u8]) -> usize {
    let Some(at) = data.iter().rposition(|&byte| byte != 0) else { return 0 };
    at * 8 + 8 - data[at].trailing_zeros() as usize
}

/// The first EOL from `position` on: where its zeros, fill (T.4, 4.1.3) included, start, and where it ends.
pub(super) fn next_eol(data: &[u8], mut position: usize) -> Option<(usize, usize)> {
    const STEP: usize = WINDOW_BITS - EOL_ZEROS;
    while position < data.len() * 8 {
        // Each step leaves a bit set only where twice as many zeros start: 2, 4, 8, and then 11.
        let zeros = !window(data, position);
        let zeros = [1, 2, 4, EOL_ZEROS - 8].iter().fold(zeros, |zeros, shift| zeros & zeros << shift);
        let offset = zeros.leading_zeros() as usize;
        if offset < STEP {
            return Some((position + offset, next_one(data, position + offset)? + 1));
        }
        position += STEP;
    }
    None
}

/// Every EOL in the data, as [`next_eol`] gives them.
pub(super) fn eols(data: &[u8]) -> impl Iterator<Item = (usize, usize)> {
    std::iter::successors(next_eol(data, 0), |&(_, end)| next_eol(data, end))
}

/// The bits that a [`BitWriter`] can take between two stores. It may hold seven already.
pub(super) const MOST_AT_ONCE: u32 = 64 - 7 - Code::LEN_BITS;

/// Writes bits into a buffer that the caller has made long enough, with eight bytes to spare.
pub(super) struct BitWriter<'a> {
    buffer: &'a mut [u8],
    /// The last byte that a store can start at. With it, one comparison checks the bounds.
    last: usize,
    /// The first byte that is not yet complete.
    next: usize,
    /// Its bits so far are the highest `count` of these. The lowest hold what is left of the codes' lengths.
    register: u64,
    count: u32,
}

impl<'a> BitWriter<'a> {
    /// Goes on after the first `position` bits of `buffer`.
    #[inline(always)]
    pub(super) fn new(buffer: &'a mut [u8], position: usize) -> Self {
        let (next, count) = (position / 8, position as u32 % 8);
        let last = buffer.len().checked_sub(8).expect("there are bytes to spare");
        Self { register: u64::from(buffer[next] & !(0xFF >> count)) << 56, buffer, last, next, count }
    }

    #[inline(always)]
    pub(super) fn position(&self) -> usize {
        self.next * 8 + self.count as usize
    }

    /// Adds a code without storing it. At most [`MOST_AT_ONCE`] bits may be added between two flushes.
    #[inline(always)]
    pub(super) fn add(&mut self, code: Code) {
        self.register |= code.word() >> self.count;
        self.count += code.len();
    }

    /// Adds a code, after a flush if there is no room for it.
    #[inline(always)]
    pub(super) fn push(&mut self, code: Code) {
        if self.count + code.len() > 7 + MOST_AT_ONCE {
            cold();
            self.flush();
        }
        self.add(code);
    }

    /// Stores all bits. An unfinished byte ends in zeros.
    #[inline(always)]
    pub(super) fn flush(&mut self) {
        let word = self.register & !0 << Code::LEN_BITS;
        assert!(self.next <= self.last);
        self.buffer[self.next..self.next + 8].copy_from_slice(&word.to_be_bytes());
        self.register = word << (self.count & 56);
        self.next += self.count as usize / 8;
        self.count %= 8;
    }

    #[inline(always)]
    pub(super) fn put(&mut self, code: Code) {
        self.add(code);
        self.flush();
    }

    /// Appends some bits of `data`.
    #[cfg(feature = "formats")]
    #[inline(always)]
    pub(super) fn copy(&mut self, data: &[u8], bits: std::ops::Range<usize>) {
        for start in bits.clone().step_by(MOST_AT_ONCE as usize) {
            let len = (bits.end - start).min(MOST_AT_ONCE as usize) as u32;
            self.register |= (window(data, start) & !(u64::MAX >> len)) >> self.count;
            self.count += len;
            self.flush();
        }
    }

    /// Adds zeros, so that `len` more bits will end a byte.
    #[inline(always)]
    pub(super) fn fill_for(&mut self, len: u32) {
        let zeros = (self.count + len).wrapping_neg() % 8;
        if zeros > 0 {
            self.put(Code::new(0, zeros));
        }
    }
}

/// Marks a path as rare.
#[cold]
#[inline(always)]
pub(super) fn cold() {}
