//! The fax coders, through the library's public interface.

mod budget;
mod coding;
mod damage;
mod detection;
mod dialects;
mod group4_damage;
mod reference;
mod tables;

use huff_fax::ccitt::{self, Coding, Params};
use proptest::test_runner::{Config, RngSeed};

const CODINGS: [Coding; 3] = [Coding::Mh, Coding::Mr, Coding::Mmr];

fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(1728), failure_persistence: None, ..Config::default() }
}

/// The sample letter, 1728 x 1088 pixels, from the stream that netpbm wrote.
fn letter() -> Vec<u8> {
    ccitt::decode(include_bytes!("../../samples/letter-netpbm.g3"), &Params::new(Coding::Mh, 1728)).unwrap().pixels
}

/// Packs a string of 0s and 1s, ignoring spaces. `E` stands for an EOL.
fn bits(text: &str) -> Vec<u8> {
    pack(&text.replace('E', "000000000001").chars().filter(|&c| c != ' ').map(|c| c == '1').collect::<Vec<_>>())
}

fn pack(bits: &[bool]) -> Vec<u8> {
    bits.chunks(8).map(|byte| byte.iter().zip(0..).map(|(&bit, i)| u8::from(bit) << (7 - i)).sum()).collect()
}

fn unpack(bytes: &[u8]) -> Vec<bool> {
    (0..bytes.len() * 8).map(|i| bytes[i / 8] << (i % 8) >= 0x80).collect()
}

/// Numbers that look random, and are the same in every run.
fn noise(seed: u64) -> impl FnMut() -> usize {
    let mut state = seed;
    move || {
        state = state.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
        (state >> 33) as usize
    }
}
