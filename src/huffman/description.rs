//! The code lengths of a two-pass block, written in Fibonacci codes.
//!
//! Runs of absent and of present byte values take turns. Each present value has its length, as a step from the length
//! before it, because neighbouring values tend to be about equally common.

use std::num::NonZeroU64;

use bitstream_io::{BigEndian, BitRead, BitReader, BitWrite, BitWriter};

use super::error::Damage;
use super::fibonacci;
use super::two_pass::MAX_LENGTH;

/// The length from which the first step is taken.
const START: u32 = 8;

/// Appends the description of 256 lengths, filled up to a whole byte.
pub(super) fn write(lengths: &[u32], out: &mut Vec<u8>) {
    let mut writer = BitWriter::endian(out, BigEndian);
    // Fibonacci codes start from 1.
    let mut put = |number: usize| {
        let mut word = fibonacci::encode(NonZeroU64::MIN.saturating_add(number as u64));
        word.try_for_each(|bit| writer.write_bit(bit)).expect("a Vec takes every write");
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
    let mut reader = BitReader::endian(input, BigEndian);
    let mut take = || {
        let number = fibonacci::decode(std::iter::from_fn(|| reader.read_bit().ok()));
        number.and_then(|number| u16::try_from(number.get() - 1).ok()).ok_or(MALFORMED)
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
                previous = if step % 2 == 0 { previous + step / 2 } else { previous.saturating_sub(step / 2 + 1) };
                if !(1..=MAX_LENGTH).contains(&previous) {
                    return Err("a code length is out of range");
                }
                *length = previous;
            }
        }
        (value, present) = (end, !present);
    }
    while !reader.byte_aligned() {
        if reader.read_bit().unwrap_or(true) {
            return Err(MALFORMED);
        }
    }
    let kraft_sum: u32 = lengths.iter().filter(|&&length| length != 0).map(|length| 1 << (MAX_LENGTH - length)).sum();
    if kraft_sum == 1 << MAX_LENGTH { Ok(lengths) } else { Err("the code lengths do not make a complete prefix code") }
}
