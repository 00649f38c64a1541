//! Finds changes by two rounds of look-ups: first the bytes that hold any, and then the changes of each.

use fearless_simd::prelude::*;
use fearless_simd::{u8x64, u32x8};

use crate::cpu::ones::{BLOCK, ONES, SPARE_PLACES, list_ones};
use crate::cpu::vectors::fetch_ahead;

/// Bytes of edges that are held. It is a power of two, so that a remainder can stand for a test of bounds.
const HELD: usize = 4096;
/// The most bytes of a row that are taken together. The edges after them are always 0.
pub(super) const SPAN: usize = HELD - BLOCK;
/// Bytes that are looked up in one turn of the loop.
const AT_ONCE: usize = 4;

#[repr(align(32))]
struct Pixels([[u32; 8]; 256]);

/// For each byte, its pixels that are 1, counted from the left.
const PIXELS: Pixels = {
    let (mut table, mut index) = ([[0; 8]; 256], 0);
    while index < 8 * 256 {
        let (byte, i) = (index / 8, index % 8);
        table[byte][i] = ONES.places[(byte as u8).reverse_bits() as usize][i] as u32;
        index += 1;
    }
    Pixels(table)
};

/// Room for the edges of a span.
#[repr(C, align(64))]
pub(crate) struct Edges {
    /// Blocks start at the second byte. One that is stored across two cache lines is slow to be read again.
    _gap: [u8; BLOCK - 1],
    bytes: [u8; HELD],
    /// Those of the bytes that are not 0.
    places: [u16; HELD + SPARE_PLACES],
}

impl Edges {
    pub(crate) fn new() -> Box<Self> {
        Box::new(Self { _gap: [0; _], bytes: [0; _], places: [0; _] })
    }

    #[inline(always)]
    pub(super) fn find_changes<S: Simd>(&mut self, simd: S, row: &[u8], white: u8, changes: &mut [u32]) -> usize {
        let (mut len, mut before) = (0, white);
        for (index, span) in row.chunks(SPAN).enumerate() {
            let count = self.list_bytes(simd, span, before);
            let found = self.list_changes(simd, count, &mut changes[len..]);
            if index > 0 {
                changes[len..][..found].iter_mut().for_each(|x| *x += (index * SPAN * 8) as u32);
            }
            (len, before) = (len + found, span[span.len() - 1]);
        }
        len
    }

    /// Finds the edges of a span that follows the byte `before`, and returns the number of places.
    #[inline(always)]
    fn list_bytes<S: Simd>(&mut self, simd: S, span: &[u8], before: u8) -> usize {
        let mut padded;
        let span = if span.len() > BLOCK {
            span
        } else {
            // The last colour goes on, which makes no edge.
            padded = [(span[span.len() - 1] & 1).wrapping_neg(); 1 + BLOCK];
            padded[..span.len()].copy_from_slice(span);
            &padded
        };
        // Blocks start at the second byte, so that each has a byte before it.
        (self.bytes[0], self.places[0]) = (span[0] ^ (span[0] >> 1 | before << 7), 0);
        let (mut count, mut start) = (usize::from(self.bytes[0] != 0), 1);
        let (blocks, tail) = span[1..].as_chunks();
        for ((earlier, block), edges) in span.as_chunks().0.iter().zip(blocks).zip(self.bytes[1..].as_chunks_mut().0) {
            let wanted = find_edges(simd, earlier, block, edges);
            if wanted != 0 {
                count += list_ones(simd, wanted, BLOCK, start, &mut self.places[count % HELD..]);
            }
            start += BLOCK as u16;
        }
        // The last block overlaps the one before, so that it is whole.
        if !tail.is_empty() {
            let edges = last_block_mut(&mut self.bytes[..span.len()]);
            let wanted = find_edges(simd, last_block(&span[..span.len() - 1]), last_block(span), edges);
            let wanted = wanted >> (BLOCK - tail.len());
            count += list_ones(simd, wanted, tail.len(), start, &mut self.places[count % HELD..]);
        }
        // A byte without edges fills up the last turn of the next loop.
        self.places[count % HELD..][..AT_ONCE].fill(HELD as u16 - 1);
        count
    }

    /// Stores the changes of the first `count` places, and returns their number.
    #[inline(always)]
    fn list_changes<S: Simd>(&self, simd: S, count: usize, changes: &mut [u32]) -> usize {
        let mut len = 0_u32;
        for places in &self.places.as_chunks::<AT_ONCE>().0[..count.div_ceil(AT_ONCE)] {
            // The compiler can see that counts below 16 stay within these slots.
            let (slots, mut found) = (&mut changes[len as usize..len as usize + 16 * AT_ONCE], 0);
            for &place in places {
                let edges = usize::from(self.bytes[usize::from(place) % HELD]);
                // Eight are always stored, and only the real ones are counted.
                let eight = u32x8::load_array_ref(simd, &PIXELS.0[edges]) + 8 * u32::from(place);
                eight.store_slice(&mut slots[found..found + 8]);
                found += usize::from(ONES.counts[edges]) % 16;
            }
            len += found as u32;
        }
        len as usize
    }
}

/// Stores the edges of a block, and sets bit n of the result if its byte n has any. `earlier` starts one byte before it.
#[inline(always)]
fn find_edges<S: Simd>(simd: S, earlier: &[u8; BLOCK], block: &[u8; BLOCK], edges: &mut [u8; BLOCK]) -> u64 {
    fetch_ahead(block);
    let (earlier, bytes) = (u8x64::load_array_ref(simd, earlier), u8x64::load_array_ref(simd, block));
    let found = bytes ^ (bytes >> 1 | earlier << 7);
    found.store_array(edges);
    !found.simd_eq(0).to_bitmask()
}

#[inline(always)]
fn last_block(bytes: &[u8]) -> &[u8; BLOCK] {
    bytes.last_chunk().expect("a span is longer than a block")
}

#[inline(always)]
fn last_block_mut(bytes: &mut [u8]) -> &mut [u8; BLOCK] {
    bytes.last_chunk_mut().expect("a span is longer than a block")
}
