//! The work of repair, counted in steps.

use huff_fax::ccitt::{self, Coding, Decoder, Params};

use crate::{CODINGS, bits, letter, noise};

/// The letter, with one wrong byte in every `spacing` after the first few rows.
fn spoiled(params: &Params, spacing: usize) -> Vec<u8> {
    let (mut stream, mut random) = (ccitt::encode(&letter(), params).unwrap(), noise(19));
    let end = stream.len() - 20;
    stream[1003..end].iter_mut().step_by(spacing).for_each(|byte| *byte = random() as u8);
    stream
}

#[test]
fn repair_keeps_to_its_steps_and_says_when_they_ran_out() {
    for coding in CODINGS {
        let mut params = Params::new(coding, 1728);
        let stream = spoiled(&params, 40);
        for steps in [0, 1_000_000, 20_000_000] {
            params.max_repair_steps = steps;
            let page = ccitt::decode(&stream, &params).unwrap();
            // The passes that are made in any case count too.
            let most = steps + 100 * stream.len() as u64;
            assert!((steps / 4..=most).contains(&page.repair_steps), "{coding}: {} of {steps}", page.repair_steps);
            assert!(page.repair_cut_short && page.fault.is_some(), "{coding}, {steps}");

            let mut decoder = Decoder::new(&stream[..], &params).unwrap();
            while decoder.read_row().unwrap().is_some() {}
            assert!(decoder.repair_cut_short(), "{coding}, {steps}");
        }
    }
}

#[test]
fn clean_data_takes_no_steps_and_one_fault_does_not_take_all() {
    for coding in CODINGS {
        let params = Params::new(coding, 1728);
        let clean = ccitt::decode(&ccitt::encode(&letter(), &params).unwrap(), &params).unwrap();
        assert_eq!((clean.repair_steps, clean.repair_cut_short), (0, false));
        let page = ccitt::decode(&spoiled(&params, usize::MAX), &params).unwrap();
        assert!(page.repair_steps > 0, "{coding}");
        assert_eq!((page.repair_cut_short, page.lost_rows), (false, vec![]), "{coding}: {}", page.repair_steps);
    }
}

#[test]
fn without_a_search_damage_between_eols_costs_only_its_row() {
    let mut params = Params::new(Coding::Mh, 1728);
    params.max_repair_steps = 0;
    let (letter, page) = (letter(), ccitt::decode(&spoiled(&params, usize::MAX), &params).unwrap());
    let rows = (0..).zip(page.pixels.chunks(216).zip(letter.chunks(216)));
    let wrong: Vec<u32> = rows.filter(|(_, (found, sent))| found != sent).map(|(row, _)| row).collect();
    assert!(page.rows == 1088 && wrong.len() <= 1 && wrong.iter().all(|row| page.damaged_rows.contains(row)));
    assert_eq!((page.repair_steps, page.damaged_rows.len()), (0, 1));
}

#[test]
fn a_restart_that_finishes_no_row_is_not_taken_again_and_again() {
    // After each hole, enough horizontal modes to confirm a restart, but far too few for a row.
    let scrap = format!("{} {}", "0".repeat(200), "001 1011 011".repeat(200));
    let stream = bits(&format!("1111 {} {}1", scrap.repeat(3), "0".repeat(200)));
    let page = ccitt::decode(&stream, &Params::new(Coding::Mmr, 20_000)).unwrap();
    assert!((5..20).contains(&page.rows), "{} rows", page.rows);
}
