//! Fibonacci codes of degree 2: a prefix code for all whole numbers from 1 up, short for small ones.
//!
//! Every number is a sum of Fibonacci numbers (1, 2, 3, 5, 8, ...) of which no two are neighbours. Its word has a bit
//! for each, smallest first, and one more 1. So `11` ends every word, and occurs nowhere else in it.
//!
//! ```
//! use huff_fax::huffman::fibonacci;
//! use std::num::NonZeroU64;
//!
//! let four = NonZeroU64::new(4).unwrap();
//! let word: Vec<bool> = fibonacci::encode(four).collect();
//! assert_eq!(word, [true, false, true, true]);
//! assert_eq!(fibonacci::decode(word), Some(four));
//! ```

use std::num::NonZeroU64;

/// What each bit is worth: all the Fibonacci numbers that fit in 64 bits.
const PLACES: [u64; 92] = {
    let mut places = [1; 92];
    places[1] = 2;
    let mut place = 2;
    while place < places.len() {
        places[place] = places[place - 1] + places[place - 2];
        place += 1;
    }
    places
};

/// The bits of the word for `number`, in the order in which they are sent.
pub fn encode(number: NonZeroU64) -> impl Iterator<Item = bool> {
    let mut rest = number.get();
    let places = PLACES.iter().take_while(|&&worth| worth <= rest).count();
    let mut word = 1_u128 << places;
    for (place, &worth) in PLACES[..places].iter().enumerate().rev() {
        if worth <= rest {
            rest -= worth;
            word |= 1 << place;
        }
    }
    (0..=places).map(move |place| word >> place & 1 == 1)
}

/// Takes one word from `bits`, and nothing after it. Pass `&mut` an iterator to read word after word.
///
/// Gives `None` if the bits stop inside the word, or the number does not fit in 64 bits.
pub fn decode(bits: impl IntoIterator<Item = bool>) -> Option<NonZeroU64> {
    let mut number = 0_u64;
    let mut previous = false;
    for (place, bit) in bits.into_iter().enumerate() {
        if bit && previous {
            return NonZeroU64::new(number);
        }
        number = number.checked_add(PLACES.get(place)? * u64::from(bit))?;
        previous = bit;
    }
    None
}

/// The number whose word is at the top of `window`, and the word's length. This is [`decode`] without a branch a bit.
#[inline]
pub(super) fn decode_short(window: u16) -> Option<(u16, usize)> {
    let places = (window & window << 1).leading_zeros() as usize + 1;
    let digits = window & !u16::MAX.unbounded_shr(places as u32);
    let worth = |place: usize| if digits & 0x8000 >> place == 0 { 0 } else { PLACES[place] as u16 };
    (places < 16).then(|| ((0..16).map(worth).sum(), places + 1))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn both_decoders_agree_on_every_window() {
        for window in 0..=u16::MAX {
            let mut bits = (0..16).rev().map(|place| window >> place & 1 == 1);
            let expected = decode(&mut bits).map(|number| (number.get() as u16, 16 - bits.len()));
            assert_eq!(decode_short(window), expected, "{window:016b}");
        }
    }
}
