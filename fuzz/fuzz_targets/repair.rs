//! The searches of repair, on a small budget. The last four bytes give the settings, the budget and the decoder.
#![no_main]

/// Enough to learn a model of the page, and then to reach each search.
const LEAST_STEPS: u64 = 600_000;
const MORE_STEPS: u64 = 20_000;
/// What the passes through the data may take beyond the budget, even if each bit is a row.
const OVERRUN_PER_BYTE: u64 = 2400;
const OVERRUN: u64 = 100_000;

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let Some((data, &[flags, width, rows, steps])) = input.split_last_chunk() else { return };
    let mut params = huff_fax_fuzz::params([flags, width, rows]);
    params.strict = false;
    params.max_repair_steps = LEAST_STEPS + MORE_STEPS * u64::from(steps / 2);
    if steps % 2 == 1 {
        return huff_fax_fuzz::decode_rows(data, &params);
    }
    if let Some(page) = huff_fax_fuzz::decode(data, &params) {
        assert!(page.repair_steps <= params.max_repair_steps + OVERRUN + OVERRUN_PER_BYTE * data.len() as u64);
    }
});
