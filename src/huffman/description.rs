//! The code lengths of a two-pass block, written in Fibonacci codes.
//!
//! Runs of absent and of present byte values take turns. Each present value has its length, as a step from the length
//! before it, because neighbouring values tend to be about equally common.

use std::num::NonZeroU64;
use std::sync::LazyLock;

use bitstream_io::{BigEndian, BitWrite, BitWriter};

use super::error::Damage;
use super::fibonacci;
use super::limits::MAX_LENGTH;

/// The length from which the first step is taken.
const START: u32 = 8;

/// The Fibonacci word of each number from 0 to 256, and its length. Fibonacci codes start from 1, so 1 is added.
static WORDS: LazyLock<[(u16, u8); 257]> = LazyLock::new(|| {
    std::array::from_fn(|number| {
        let word = fibonacci::encode(NonZeroU64::MIN.saturating_add(number as u64));
        word.fold((0, 0), |(bits, length), bit| (bits << 1 | u16::from(bit), length + 1))
    })
});

/// Appends the description of 256 lengths, filled up to a whole byte.
pub(super) fn write(lengths: &[u32], out: &mut Vec<u8>) {
    let mut writer = BitWriter::endian(out, BigEndian);
    let mut put = |number: usize| {
        let (bits, length) = WORDS[number];
        writer.write_var(length.into(), bits).expect("a Vec takes every write");
    };
    if lengths[0] != 0 {
        put(0);
    }
    let mut previous = START;
    for run in lengths.chunk_by(|&a, &b| (a == 0) == (b == 0)) {
        put(run.len());
        for &length in run.iter().filter(|&&length| length != 0) {
            // The steps 0, -1, 1, -2, 2, ... are numbered 0, 1, 2, 3, 4, ...
            put((2 * length.abs_diff(previous) - u32::from(length < previous)) as usize);
            previous = length;
        }
    }
    writer.byte_align().expect("a Vec takes every write");
}

/// Takes a description off the front of `input`. The lengths are those of a complete prefix code.
pub(super) fn read(input: &mut &[u8]) -> Result<[u32; 256], Damage> {
    const MALFORMED: Damage = "the description of the code is malformed";
    // The next 16 bits, which hold any word. A word ends in a 1, so none reaches into the zeros after the input.
    let window = |position: usize| {
        let byte = |offset| input.get(position / 8 + offset).copied().unwrap_or(0);
        (u32::from_be_bytes([byte(0), byte(1), byte(2), 0]) << (position % 8) >> 16) as u16
    };
    let mut position = 0;
    let mut take = || {
        let (number, length) = fibonacci::decode_short(window(position)).ok_or(MALFORMED)?;
        position += length;
        Ok::<_, &str>(number - 1)
    };
    let mut lengths = [0; 256];
    let (mut value, mut present, mut previous) = (0, false, START);
    while value < lengths.len() {
        let end = value + usize::from(take()?);
        if end > lengths.len() || (end == value && (present || value > 0)) {
            return Err(MALFORMED);
        }
        if present {
            for length in &mut lengths[value..end] {
                let step = u32::from(take()?);
                // An odd step goes down. A branch on that would be mispredicted half of the time.
                previous = previous.wrapping_add((step >> 1) ^ (step & 1).wrapping_neg());
                if !(1..=MAX_LENGTH).contains(&previous) {
                    return Err("a code length is out of range");
                }
                *length = previous;
            }
        }
        (value, present) = (end, !present);
    }
    let fill = position.next_multiple_of(8) - position;
    if (window(position).leading_zeros() as usize) < fill {
        return Err(MALFORMED);
    }
    *input = &input[position.div_ceil(8)..];
    let kraft_sum: u32 = lengths.iter().filter(|&&length| length != 0).map(|length| 1 << (MAX_LENGTH - length)).sum();
    if kraft_sum == 1 << MAX_LENGTH { Ok(lengths) } else { Err("the code lengths do not make a complete prefix code") }
}
