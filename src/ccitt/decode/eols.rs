//! Finds where one-dimensional rows start, by their EOLs, hundreds of bytes at a time.

use std::mem;

use crate::ccitt::Coding;
use crate::ccitt::bits::window;
use crate::cpu::{Cpu, GROUP, Places};

/// The bits that follow EOLs, or in MR those that follow an EOL and a tag bit of 1.
pub(super) struct RowStarts {
    has_tags: bool,
    /// In rising order.
    found: Vec<usize>,
    /// How many of them were handed out or passed over.
    used: usize,
    /// The bytes that were searched.
    searched: usize,
    places: Box<Places>,
}

impl RowStarts {
    pub(super) fn new(coding: Coding) -> Self {
        Self { has_tags: coding == Coding::Mr, found: Vec::new(), used: 0, searched: 0, places: Box::default() }
    }

    pub(super) fn rewind(&mut self) {
        self.found.clear();
        (self.used, self.searched) = (0, 0);
    }

    /// The next starts after bit `position`. When they run out, a bit past the data stands in.
    #[inline(always)]
    pub(super) fn after<const N: usize>(&mut self, cpu: Cpu, data: &[u8], position: usize) -> [usize; N] {
        loop {
            while self.found.get(self.used).is_some_and(|&start| start <= position) {
                self.used += 1;
            }
            if let Some(&starts) = self.found[self.used..].first_chunk() {
                self.used += N;
                return starts;
            }
            self.found.drain(..mem::take(&mut self.used));
            self.searched = self.searched.max(position / 8);
            if self.searched >= data.len() {
                self.found.extend([position.max(data.len() * 8) + 1; N]);
                continue;
            }
            cpu.run_apart(
                #[inline(always)]
                |cpu| self.search(cpu, data),
            );
        }
    }

    /// Searches the next group of bytes.
    #[inline(always)]
    fn search(&mut self, cpu: Cpu, data: &[u8]) {
        let from = self.searched;
        self.searched += GROUP;
        // The group and the two bytes before it. Beyond either end of the data there are no zeros.
        let mut padded;
        let bytes = match data.get(from.wrapping_sub(2)..).and_then(<[u8]>::first_chunk) {
            Some(bytes) => bytes,
            None => {
                let known = &data[from.saturating_sub(2)..data.len().min(from + GROUP)];
                padded = [0xFF; 2 + GROUP];
                padded[2_usize.saturating_sub(from)..][..known.len()].copy_from_slice(known);
                &padded
            }
        };
        let places = cpu.find_eols(bytes, &mut self.places);
        let after_eol =
            |&place: &u16| (from + usize::from(place)) * 8 + bytes[2 + usize::from(place)].leading_zeros() as usize + 1;
        if self.has_tags {
            for tag in places.iter().map(after_eol) {
                if window(data, tag) >> 63 == 1 {
                    self.found.push(tag + 1);
                }
            }
        } else {
            places.iter().for_each(|place| self.found.push(after_eol(place)));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::ccitt::bits::eols;

    #[test]
    fn the_starts_are_those_that_a_search_bit_by_bit_finds() {
        // Gaps of every length up to 40 bits, at every place in a byte, across several groups.
        let ones = (0..2000).scan(0, |bit, i| Some(mem::replace(bit, *bit + 1 + i * 7 % 41)));
        let mut data = vec![0; 6000];
        ones.for_each(|bit| data[bit / 8] |= 0x80 >> (bit % 8));
        for cpu in Cpu::supported() {
            let (mut starts, mut position) = (RowStarts::new(Coding::Mh), 0);
            for (_, expected) in eols(&data) {
                [position] = starts.after(cpu, &data, position);
                assert_eq!(position, expected);
            }
            assert_eq!(starts.after(cpu, &data, position), [data.len() * 8 + 1]);
        }
    }
}
