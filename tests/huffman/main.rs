//! The byte coders and the `.huf` container, through the library.

mod codes;
mod damage;
mod format;
mod second_decoder;
mod streams;

use huff_fax::huffman::{self, Mode};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

const MODES: [Mode; 2] = [Mode::TwoPass, Mode::Adaptive];
const BLOCK: usize = 128 * 1024;

fn seeded(cases: u32) -> ProptestConfig {
    ProptestConfig { cases, rng_seed: RngSeed::Fixed(4181), failure_persistence: None, ..Default::default() }
}

/// Knuth's MMIX generator. The stored files hold its output, so it must never change.
fn noise(seed: u64) -> impl Iterator<Item = u32> {
    let next = |state: &u64| Some(state.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407));
    std::iter::successors(next(&seed), next).map(|state| (state >> 32) as u32)
}

fn random(size: usize) -> Vec<u8> {
    noise(1).take(size).map(|number| number as u8).collect()
}

/// Bytes of all values, the small ones far more often.
fn skewed(size: usize) -> Vec<u8> {
    noise(2).take(size).map(|number| number as u8 >> (number >> 29)).collect()
}

/// Compresses `data`, and checks that it comes back.
fn round_trip(data: &[u8], mode: Mode) -> Vec<u8> {
    let file = huffman::compress(data, mode);
    assert!(huffman::decompress(&file).unwrap() == data, "{mode:?} changed {} bytes", data.len());
    file
}

#[test]
fn the_smallest_inputs_come_back() {
    for mode in MODES {
        assert_eq!(round_trip(&[], mode).len(), 16);
        round_trip(b"x", mode);
        round_trip(b"xx", mode);
        round_trip(&(0..=255).collect::<Vec<_>>(), mode);
    }
}

#[test]
fn every_short_size_and_those_around_a_block_come_back() {
    let data = skewed(2 * BLOCK + 1);
    let narrow: Vec<_> = data[..600].iter().map(|byte| byte % 3).collect();
    for mode in MODES {
        for size in 0..narrow.len() {
            round_trip(&narrow[..size], mode);
        }
        for size in [BLOCK - 1, BLOCK, BLOCK + 1, 2 * BLOCK + 1] {
            assert!(round_trip(&data[..size], mode).len() < size);
        }
    }
}

/// The second decoder refuses any word of more than 16 bits.
#[test]
fn fibonacci_counts_come_back_with_no_word_over_16_bits() {
    for values in [19, 24, 30] {
        let counts = std::iter::successors(Some((1, 1)), |&(a, b)| Some((b, a + b)));
        let sorted: Vec<u8> = (0..values).zip(counts).flat_map(|(value, (count, _))| vec![value; count]).collect();
        let mut shuffled = sorted.clone();
        for (at, number) in (1..shuffled.len()).zip(noise(3)) {
            shuffled.swap(at, number as usize % (at + 1));
        }
        for (data, mode) in [&sorted, &shuffled].into_iter().flat_map(|data| MODES.map(|mode| (data, mode))) {
            let file = round_trip(data, mode);
            assert!(file.len() < data.len() / 2);
            assert!(second_decoder::decode(&file).as_ref() == Some(data));
        }
    }
}

#[test]
fn random_bytes_barely_grow_and_runs_cost_almost_nothing() {
    for mode in MODES {
        assert_eq!(round_trip(&random(2 * BLOCK), mode).len(), 2 * BLOCK + 16 + 2 * 11);
        assert_eq!(round_trip(&vec![7; 10 * BLOCK], mode).len(), 16 + 10 * 12);
    }
}

#[test]
fn two_pass_is_within_a_hundredth_of_the_entropy() {
    let data = skewed(BLOCK);
    let counts = (0..=255).map(|value| data.iter().filter(|&&byte| byte == value).count() as f64);
    let entropy: f64 =
        counts.filter(|&count| count > 0.0).map(|count| count * (BLOCK as f64 / count).log2() / 8.0).sum();
    assert!((entropy..entropy * 1.01).contains(&(round_trip(&data, Mode::TwoPass).len() as f64)));
}

#[test]
fn unlike_halves_get_a_block_each() {
    let half = BLOCK / 2;
    let data = [random(half), vec![0; half]].concat();
    assert_eq!(round_trip(&data, Mode::TwoPass).len(), 16 + (11 + half) + 12);
}

#[test]
fn streams_of_very_different_speeds_come_back() {
    // Each half has one stream with only the longest words, and three with only the shortest.
    let half = [random(BLOCK / 8), vec![0; 3 * BLOCK / 8]].concat();
    assert!(round_trip(&half.repeat(2), Mode::TwoPass).len() < BLOCK / 2);
}

proptest! {
    #![proptest_config(seeded(96))]

    #[test]
    fn any_mixture_comes_back_from_both_decoders(
        pieces in proptest::collection::vec((0..3000_usize, any::<u8>(), any::<u8>(), 1..24_u32), 0..5),
    ) {
        let mut numbers = noise(4);
        let mut data = Vec::new();
        for (size, base, mask, skew) in pieces {
            let bytes = numbers.by_ref().take(size).map(|number| (number % 256) >> ((number >> 8) % skew));
            data.extend(bytes.map(|byte| base.wrapping_add(byte as u8 & mask)));
        }
        for mode in MODES {
            prop_assert!(second_decoder::decode(&round_trip(&data, mode)).as_ref() == Some(&data));
        }
    }
}
