//! What the tests of several routines share.

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

use super::Cpu;

/// Each level of this processor, and then `None` for the plain twin of a routine.
pub(super) fn levels_and_twin() -> impl Iterator<Item = Option<Cpu>> {
    Cpu::supported().into_iter().map(Some).chain([None])
}

pub(super) fn seeded() -> Config {
    Config { rng_seed: RngSeed::Fixed(4), failure_persistence: None, ..Config::default() }
}

/// Short and long stretches of white, black, stripes and other bytes.
pub(super) fn row() -> impl Strategy<Value = Vec<u8>> {
    let run = (prop_oneof![Just(0), Just(0xFF), Just(0x55), any::<u8>()], prop_oneof![1..4_usize, 1..300_usize]);
    vec(run, 1..20).prop_map(|runs| runs.into_iter().flat_map(|(byte, len)| vec![byte; len]).collect())
}
