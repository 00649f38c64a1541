//! Canonical codes: the lengths alone fix the code words.

use std::fmt;

use super::{CodeError, MAX_CODE_LENGTH};

/// A word of a binary code. It prints as its bits, such as `0110`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct CodeWord {
    bits: u16,
    length: u8,
}

impl CodeWord {
    /// The word as a number. The bit that is sent last is the lowest.
    pub fn bits(self) -> u16 {
        self.bits
    }

    /// The number of bits: 0 for a symbol that has no word.
    pub fn length(self) -> u32 {
        self.length.into()
    }
}

impl fmt::Display for CodeWord {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let digits = format!("{:016b}", self.bits);
        f.pad(&digits[digits.len() - usize::from(self.length)..])
    }
}

/// The canonical code with these lengths: words count upwards, shortest first and in symbol order within a length.
///
/// A symbol of length 0 gets the empty word.
///
/// # Errors
///
/// If a length is over [`MAX_CODE_LENGTH`], or no prefix code has these lengths.
pub fn canonical_codes(lengths: &[u32]) -> Result<Vec<CodeWord>, CodeError> {
    let mut counts = [0_usize; MAX_CODE_LENGTH as usize + 1];
    for &length in lengths {
        *counts.get_mut(length as usize).ok_or(CodeError::Length { length })? += 1;
    }
    let mut next = [0; MAX_CODE_LENGTH as usize + 1];
    let mut free = 0;
    for length in 1..counts.len() {
        next[length] = 2 * free;
        free = next[length] + counts[length];
        if free > 1 << length {
            return Err(CodeError::Oversubscribed { length: length as u32 });
        }
    }
    let word = |&length: &u32| {
        let bits = next[length as usize];
        next[length as usize] += usize::from(length > 0);
        CodeWord { bits: bits as u16, length: length as u8 }
    };
    Ok(lengths.iter().map(word).collect())
}
