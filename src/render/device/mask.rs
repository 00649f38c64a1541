//! Sets of the 64 pixels of a cell, as the bits of a word. The leftmost pixel is the highest bit.

use std::ops::Range;

use crate::render::colour::Colour;

pub(super) const WIDTH: usize = 64;
pub(super) type Colours = [Colour; WIDTH];

/// Pixels that have one colour.
#[derive(Clone, Copy, Default, PartialEq)]
pub(super) struct Layer {
    pub(super) mask: u64,
    pub(super) colour: Colour,
}

impl Layer {
    /// Whether it would still have one colour with these pixels added.
    #[inline]
    pub(super) fn can_take(self, mask: u64, colour: Colour) -> bool {
        self.colour == colour || self.mask & !mask == 0
    }

    #[inline]
    pub(super) fn add(&mut self, mask: u64, colour: Colour) {
        *self = Self { mask: self.mask | mask, colour };
    }
}

/// The mask of some pixels side by side. There must be at least one.
#[inline]
pub(super) fn mask_of_run(start: usize, len: usize) -> u64 {
    u64::MAX << (WIDTH - len) >> start
}

#[inline]
pub(super) fn is_set(mask: u64, x: usize) -> bool {
    mask << x >> (WIDTH - 1) == 1
}

/// The runs of set bits, from the highest.
#[inline]
pub(super) fn runs(mut mask: u64) -> impl Iterator<Item = Range<usize>> {
    std::iter::from_fn(move || {
        let start = mask.leading_zeros();
        let end = start + mask.checked_shl(start)?.leading_ones();
        mask &= u64::MAX.checked_shr(end).unwrap_or(0);
        Some(start as usize..end as usize)
    })
}

/// The pixels of a mask, from the left.
#[inline]
pub(super) fn places(mask: u64) -> impl Iterator<Item = usize> {
    let mut rest = mask.reverse_bits();
    std::iter::from_fn(move || {
        let x = (rest != 0).then_some(rest.trailing_zeros())?;
        rest &= rest - 1;
        Some(x as usize)
    })
}

/// The bit of each pixel in its half of a mask. Vector instructions test several of these at once.
const BITS: [u32; WIDTH / 2] = {
    let (mut bits, mut x) = ([0; WIDTH / 2], 0);
    while x < bits.len() {
        bits[x] = 1 << (WIDTH / 2 - 1 - x);
        x += 1;
    }
    bits
};

/// Gives a colour to the pixels of a mask. There is no branch to mispredict, however ragged that is.
#[inline(always)]
pub(super) fn set_colours(colours: &mut Colours, mask: u64, colour: Colour) {
    for (colours, half) in colours.as_chunks_mut::<{ WIDTH / 2 }>().0.iter_mut().zip([mask >> (WIDTH / 2), mask]) {
        for (old, bit) in colours.iter_mut().zip(BITS) {
            let chosen = if half as u32 & bit == 0 { 0 } else { u32::MAX };
            *old = Colour::from_word(old.word() & !chosen | colour.word() & chosen);
        }
    }
}

/// The same for a byte to each pixel.
#[inline(always)]
pub(super) fn set_bytes(bytes: &mut [u8], mask: u64, value: u8) {
    /// For each mask of eight pixels, bytes that are all ones where it is set.
    const CHOSEN: [u64; 256] = {
        let (mut table, mut at) = ([0; 256], 0);
        while at < 256 * 8 {
            let (mask, x) = (at / 8, at % 8);
            table[mask] |= if mask & (0x80 >> x) == 0 { 0 } else { 0xFF << (8 * x) };
            at += 1;
        }
        table
    };

    for (eight, mask) in bytes[..WIDTH].as_chunks_mut().0.iter_mut().zip(mask.to_be_bytes()) {
        let chosen = CHOSEN[usize::from(mask)];
        *eight = (u64::from_le_bytes(*eight) & !chosen | u64::from_le_bytes([value; 8]) & chosen).to_le_bytes();
    }
}

/// The pixels whose colours differ.
#[inline(always)]
pub(super) fn differences(one: &Colours, other: &Colours) -> u64 {
    let mut mask = 0;
    for start in [0, WIDTH / 2] {
        let mut half = 0;
        for (x, bit) in (start..).zip(BITS) {
            half |= if one[x].word() == other[x].word() { 0 } else { bit };
        }
        mask = mask << (WIDTH / 2) | u64::from(half);
    }
    mask
}

/// The colour that all the pixels have, if they do.
#[inline(always)]
pub(super) fn even_colour(colours: &Colours) -> Option<Colour> {
    let mut unlike = 0;
    for colour in colours {
        unlike |= colour.word() ^ colours[0].word();
    }
    (unlike == 0).then_some(colours[0])
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_routine_takes_the_same_pixels_for_a_mask() {
        let single_pixels = (0..WIDTH).map(|x| mask_of_run(x, 1));
        for mask in single_pixels.chain([0, u64::MAX, 0xF0A5_0001_8000_3C7E]) {
            let wanted: Vec<usize> = (0..WIDTH).filter(|&x| is_set(mask, x)).collect();
            assert_eq!(places(mask).collect::<Vec<_>>(), wanted);
            assert_eq!(runs(mask).flatten().collect::<Vec<_>>(), wanted);

            let (mut bytes, mut colours) = ([7; WIDTH], [Colour::grey(7); WIDTH]);
            set_bytes(&mut bytes, mask, 200);
            set_colours(&mut colours, mask, Colour::grey(200));
            assert_eq!(bytes, std::array::from_fn(|x| if is_set(mask, x) { 200 } else { 7 }));
            assert_eq!(colours, bytes.map(Colour::grey));
            assert_eq!(differences(&colours, &[Colour::grey(7); WIDTH]), mask);
            assert_eq!(even_colour(&colours).is_some(), mask == 0 || mask == u64::MAX);
        }
    }
}
