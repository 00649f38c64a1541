//! The quick readers against the careful one, at every level of processor.

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::Index;
use proptest::test_runner::{Config, RngSeed};

use super::codes::{Quirks, RowBuilder};
use super::cursor::Cursor;
use super::lanes::Lanes;
use super::modes::read_plain;
use crate::ccitt::bits::{BitReader, BitWriter};
use crate::ccitt::row::Row;
use crate::ccitt::tables::{Code, HORIZONTAL, PASS, RUN_CODES, V0, VERTICAL};
use crate::ccitt::{Coding, Params, encode};
use crate::cpu::Cpu;

/// The width and the pixels of a page. Each row has runs of its own, or those of the row above, moved a little.
fn page() -> impl Strategy<Value = (u32, Vec<u8>)> {
    let halftone = vec(1..5_i32, 1..50);
    let text = vec(prop_oneof![9 => 1..30_i32, 2 => 1..900_i32, 1 => Just(64)], 1..50);
    let row = (prop_oneof![halftone, text], any::<bool>(), 0..4);
    (prop_oneof![1..200_i32, 1700..2700_i32], vec(row, 1..16)).prop_map(|(width, rows)| {
        let (mut changes, mut pixels) = (Vec::<i32>::new(), Vec::new());
        for (runs, starts_black, kind) in rows {
            let runs = runs.into_iter().cycle();
            if kind == 0 || changes.is_empty() {
                let ends = runs.scan(0, |x, run| Some(std::mem::replace(x, *x + run)));
                changes = ends.skip((!starts_black).into()).take_while(|&x| x < width).collect();
            } else {
                changes.iter_mut().zip(runs).for_each(|(x, run)| *x += run % (2 * kind + 1) - kind);
            }
            let mut toggles = vec![0; (width as usize).next_multiple_of(8)];
            changes.iter().filter(|x| (0..width).contains(x)).for_each(|&x| toggles[x as usize] ^= 1);
            let mut colour = 0;
            pixels.extend(toggles.chunks(8).map(|eight| {
                eight.iter().fold(0_u8, |byte, toggle| {
                    colour ^= toggle;
                    byte << 1 | colour
                })
            }));
        }
        (width as u32, pixels)
    })
}

/// Reads rows for as long as the quick readers find them plain, checks each with the builder, and returns their number.
fn plain_rows(cpu: Cpu, data: &[u8], params: &Params) -> usize {
    let (mut cursor, mut lanes, mut expected) = (Cursor::new(params), Lanes::new(params), Row::new(params.columns));
    loop {
        let lanes = (params.end_of_line && cursor.rows > 0).then_some(&mut lanes);
        if cursor.look_for_plain_row(cpu, data, lanes).is_none() {
            return cursor.rows as usize;
        }
        let codes = cursor.plain_codes.clone().unwrap();
        let (mut bits, mut builder) = (BitReader::new(data, codes.bits.start), RowBuilder::new(&mut expected));
        let result =
            if codes.one_dimensional { builder.read_1d(&mut bits) } else { builder.read_2d(&mut bits, &cursor.row) };
        assert_eq!((result, bits.position()), (Ok(()), codes.bits.end), "{cpu:?}, row {}", cursor.rows);
        assert!(builder.quirks == Quirks::default(), "{cpu:?}, row {}", cursor.rows);
        assert_eq!(&builder.slots[1..=builder.len], cursor.draft.changes(), "{cpu:?}, row {}", cursor.rows);
        cursor.accept();
    }
}

/// Reads `codes` and then enough V0 codes to end the row. If the quick reader takes it, the careful one must agree.
fn is_plain(reference: &Row, codes: &[Code]) -> bool {
    let mut data = vec![0; 4 * codes.len() + reference.width as usize + 16];
    let mut writer = BitWriter::new(&mut data, 0);
    codes.iter().chain(&vec![V0; reference.len + 2]).for_each(|&code| writer.put(code));
    let (mut row, mut expected) = (Row::new(reference.width), Row::new(reference.width));
    let (mut bits, mut builder) = (BitReader::new(&data, 0), RowBuilder::new(&mut expected));
    let is_plain = builder.read_2d(&mut bits, reference).is_ok() && builder.quirks == Quirks::default();
    let mut is_taken = false;
    for cpu in Cpu::supported() {
        if let Some(end) = read_plain(cpu, &data, 0, reference, &mut row) {
            assert_eq!((is_plain, end, row.changes()), (true, bits.position(), &builder.slots[1..=builder.len]));
            is_taken = true;
        }
    }
    is_taken
}

fn row_of_runs(runs: impl Iterator<Item = u32>, width: u32) -> Row {
    let ends = runs.scan(0, |x, run| Some(std::mem::replace(x, *x + run)));
    let mut row = Row::new(width);
    row.set(&ends.skip(1).take_while(|&x| x < width).collect::<Vec<_>>());
    row
}

#[test]
fn any_five_modes_in_a_halftone_are_read_as_the_standard_has_them() {
    let mut modes: Vec<Vec<Code>> = VERTICAL.iter().chain([&PASS]).map(|&code| vec![code]).collect();
    // These runs suit one colour, and are other codes in the other.
    modes.push(vec![HORIZONTAL, RUN_CODES[0][2], RUN_CODES[1][2]]);
    // The short row has its edge among the modes.
    for reference in [40, 13].map(|width| row_of_runs([1, 1, 2, 1, 3, 2, 4].into_iter().cycle(), width)) {
        assert!(reference.is_halftone());
        let mut plain = 0;
        for number in 0..modes.len().pow(5) {
            let five = (0..5).flat_map(|digit| &modes[number / modes.len().pow(digit) % modes.len()]);
            plain += usize::from(is_plain(&reference, &five.copied().collect::<Vec<_>>()));
        }
        assert!(plain > 1000, "only {plain} rows were plain");
    }
}

#[test]
fn runs_of_zero_cannot_outgrow_a_halftone_row() {
    // Each stroke of these makes more changes than it gains pixels.
    let [vl3, vl2, vl1, ..] = VERTICAL;
    assert!(!is_plain(&row_of_runs(std::iter::repeat(2), 4000), &[vl1, vl2, vl3].repeat(4000)));
}

proptest! {
    #![proptest_config(Config {
        cases: 300, rng_seed: RngSeed::Fixed(6), failure_persistence: None, ..Config::default()
    })]

    #[test]
    fn the_quick_readers_take_every_plain_row_and_no_other((width, pixels) in page(), flips in any::<[Index; 4]>()) {
        for coding in [Coding::Mh, Coding::Mr, Coding::Mmr] {
            let params = Params::new(coding, width);
            let data = encode(&pixels, &params)?;
            for cpu in Cpu::supported() {
                prop_assert_eq!(plain_rows(cpu, &data, &params), pixels.len() / params.stride());
                for bit in flips.map(|flip| flip.index(data.len() * 8)) {
                    let mut data = data.clone();
                    data[bit / 8] ^= 1 << (bit % 8);
                    plain_rows(cpu, &data, &params);
                }
            }
        }
    }
}
