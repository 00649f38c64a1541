//! The JBIG decoder, against the standard's figures and a plain encoder.

use huff_fax::jbig::{Decoded, Error, Fault, Options, decode};
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

use crate::reference::{Image, Settings, encode};

/// 1728 x 1088, in stripes of 128 rows.
const LETTER: &[u8] = include_bytes!("../../samples/letter-t85.jbg");
/// 1001 x 680, in stripes of 50 rows that each end with SDRST.
const DRAWING: &[u8] = include_bytes!("../../samples/drawing-t82-resets.jbg");
const VLENGTH: u8 = 0x20;

fn read(data: &[u8]) -> Result<Decoded, Error> {
    decode(data, &Options::default())
}

/// The letter, with a header that leaves its height open.
fn letter_of_height(rows: u32) -> Vec<u8> {
    let mut data = LETTER.to_vec();
    data[8..12].copy_from_slice(&rows.to_be_bytes());
    data[19] |= VLENGTH;
    data
}

/// The rows in which two pages differ, and that `page` does not list as damaged.
fn silently_wrong(page: &Decoded, truth: &Decoded) -> Vec<u32> {
    let stride = truth.columns.div_ceil(8) as usize;
    let rows = page.pixels.chunks(stride).zip(truth.pixels.chunks(stride)).zip(0..);
    rows.filter(|((is, should), y)| is != should && !page.damaged_rows.contains(y)).map(|(_, y)| y).collect()
}

/// T.82 gives the black pixels of its test image in 7.2.1, and the lengths of its codings in 7.2.2.
#[test]
fn the_test_image_of_the_standard_has_its_lengths_and_decodes() {
    let image = Image::of_the_standard();
    assert_eq!(image.0.iter().flatten().filter(|&&black| black).count(), 861_965);
    for (two_rows, len) in [(false, 317_384), (true, 317_132)] {
        let data = encode(&image, &Settings { two_rows, ..Settings::stripes_of(1951) });
        assert_eq!(data.len(), len);
        let page = read(&data).unwrap();
        assert!(page.pixels == image.packed() && page.fault.is_none());
    }
}

/// Rows of short and long runs, some of them repeated.
fn images() -> impl Strategy<Value = Image> {
    let runs = prop::collection::vec(prop_oneof![1..4_usize, 0..200_usize], 1..8);
    (1..300_usize, prop::collection::vec((runs, 1..4_usize), 1..16)).prop_map(|(width, rows)| {
        let row = |runs: &[usize]| -> Vec<bool> {
            let pixels = runs.iter().cycle().take(2 * width).zip(0..).flat_map(|(&run, i)| vec![i % 2 == 1; run]);
            pixels.chain(std::iter::repeat(false)).take(width).collect()
        };
        Image(rows.iter().flat_map(|(runs, copies)| vec![row(runs); *copies]).collect())
    })
}

fn settings() -> impl Strategy<Value = Settings> {
    let place = prop_oneof![(Just(0), Just(0)), (3..=127_i8, Just(0)), (3..12_i8, Just(0)), (-127..=127_i8, 1..9_u8)];
    let moves = prop::collection::vec((0..30_usize, place).prop_map(|(row, (left, up))| (row, left, up)), 0..4);
    (1..40_usize, any::<[bool; 3]>(), moves).prop_map(|(stripe_rows, [two_rows, typical_prediction, resets], moves)| {
        Settings { stripe_rows, two_rows, typical_prediction, resets, moves }
    })
}

proptest! {
    #![proptest_config(Config { cases: 1000, rng_seed: RngSeed::Fixed(82), failure_persistence: None, ..Config::default() })]

    #[test]
    fn any_image_decodes_with_any_settings(image in images(), settings in settings()) {
        let data = encode(&image, &settings);
        let page = read(&data).unwrap();
        prop_assert_eq!((page.pixels, page.fault, page.bytes_used), (image.packed(), None, data.len()));
    }
}

#[test]
fn newlen_counts_wherever_it_stands() {
    let truth = read(LETTER).unwrap();
    let newlen = [0xFF, 5, 0, 0, 4, 64];
    for stated in [0, 1089, 9999, u32::MAX] {
        let data = letter_of_height(stated);
        let early = [&data[..20], &newlen, &data[20..]].concat();
        let late = [&data[..], &newlen].concat();
        let with_empty_stripe = [&late[..], &[0xFF, 2]].concat();
        for data in [early, late, with_empty_stripe] {
            let mut options = Options::default();
            options.max_pixels = 1728 * 1088;
            let page = decode(&data, &options).unwrap();
            assert!(page.pixels == truth.pixels && page.fault.is_none() && page.bytes_used == data.len());
            assert_eq!(page.pixels.capacity(), truth.pixels.len());
        }
    }
}

#[test]
fn a_known_height_stands_in_for_newlen_but_drops_no_stripe() {
    let truth = read(LETTER).unwrap();
    let mut options = Options::default();
    options.rows = 1088;
    assert_eq!(decode(&letter_of_height(u32::MAX), &options).unwrap(), truth);
    options.rows = 300;
    assert_eq!(decode(LETTER, &options).unwrap(), truth);
    let page = decode(&letter_of_height(u32::MAX), &options).unwrap();
    assert!(page.pixels.starts_with(&truth.pixels) && page.fault.is_some());
}

#[test]
fn a_private_table_for_higher_layers_is_passed_over() {
    let mut data = [&LETTER[..20], &[0xFF; 1728], &LETTER[20..]].concat();
    data[19] |= 0x06;
    assert_eq!(read(&data).unwrap().pixels, read(LETTER).unwrap().pixels);
}

#[test]
fn a_cut_page_keeps_its_rows() {
    let truth = read(LETTER).unwrap();
    let mut kept = 0;
    for len in (200..LETTER.len()).step_by(61).chain(LETTER.len() - 2..LETTER.len()) {
        let page = read(&LETTER[..len]).unwrap();
        assert_eq!((page.rows, page.fault), (1088, Some(Fault::Cut)), "{len}");
        assert_eq!(silently_wrong(&page, &truth), [], "{len}");
        assert!(page.damaged_rows == page.lost_rows && page.lost_rows[0] >= kept);
        kept = page.lost_rows[0];

        let open = read(&letter_of_height(u32::MAX)[..len]).unwrap();
        assert_eq!((open.rows, open.lost_rows), (kept + 1, vec![kept]));
    }
    assert!(kept >= 1024);
    assert!(matches!(read(&LETTER[..20]), Err(Error::Damaged { row: 0, fault: Fault::Cut, .. })));
    assert_eq!(read(&LETTER[..19]), Err(Error::Header));
}

#[test]
fn an_aborted_page_keeps_its_rows_unless_decoding_is_strict() {
    let data = [&LETTER[..3000], &[0xFF, 4], b"more"].concat();
    let (page, cut) = (read(&data).unwrap(), read(&LETTER[..3000]).unwrap());
    assert_eq!((page.fault, page.bytes_used), (Some(Fault::Aborted), 3002));
    assert!(page.pixels == cut.pixels);

    let mut options = Options::default();
    options.strict = true;
    let error = decode(&data, &options).unwrap_err();
    assert_eq!(error.to_string(), format!("row {} is damaged: the sender aborted the page", cut.lost_rows[0]));
}

/// The code has no checksum. Noise now and then ends just where its stripe does, but then the next stripe shows it.
#[test]
fn a_wrong_bit_is_noticed() {
    let truth = read(LETTER).unwrap();
    for at in (20..LETTER.len() * 3 / 4).step_by(23) {
        let mut data = LETTER.to_vec();
        data[at] ^= 1 << (at % 8);
        let page = read(&data).unwrap();
        assert!(page.fault.is_some() || page.pixels == truth.pixels, "byte {at}");
    }
}

/// The code of this row of a dithered photo ends 140 bits before its pixels do, although it is sound.
#[test]
fn a_regular_pattern_that_outlasts_its_code_is_not_corrupt() {
    let bytes = [&[0x7F; 120][..], &[0x7F, 0x77].repeat(4), &[0x77; 23]].concat();
    let regular: Vec<bool> = (0..1203).map(|x| bytes[x / 8] << (x % 8) >= 0x80).collect();
    let irregular = (0..1203_u32).map(|x| (x * x).count_ones() % 2 == 0).collect();
    let image = Image(vec![regular, irregular]);
    let page = read(&encode(&image, &Settings::stripes_of(1))).unwrap();
    assert_eq!((page.pixels, page.fault), (image.packed(), None));
}

#[test]
fn decoding_starts_again_after_a_reset() {
    let mut data = DRAWING.to_vec();
    data[DRAWING.len() / 2] ^= 0x10;
    let page = read(&data).unwrap();
    assert_eq!((page.fault, page.damaged_rows.len()), (Some(Fault::Corrupt), 50));
    assert_eq!(silently_wrong(&page, &read(DRAWING).unwrap()), []);
}

#[test]
fn a_few_bytes_cannot_ask_for_more_than_the_limit() {
    let image = |columns: u32, rows: u32| {
        [[0, 0, 1, 0], columns.to_be_bytes(), rows.to_be_bytes(), [0xFF; 4], [0; 4], [0xFF, 2, 0, 0]].concat()
    };
    for (columns, rows) in [(u32::MAX, 1), (1, u32::MAX), (1 << 20, 1 << 20)] {
        assert!(matches!(read(&image(columns, rows)), Err(Error::TooLarge { .. })));
    }
    let mut options = Options::default();
    options.max_pixels = 1728 * 1088 - 1;
    assert!(matches!(decode(LETTER, &options), Err(Error::TooLarge { columns: 1728, rows: 1088, .. })));
    assert!(matches!(decode(&LETTER[..999], &options), Err(Error::TooLarge { .. })));
}

#[path = "../../build/jbig.rs"]
mod build;

#[test]
fn a_faulty_probability_table_fails_the_build_by_line() {
    let folder = std::path::Path::new(env!("CARGO_TARGET_TMPDIR")).join("probability");
    std::fs::create_dir_all(&folder).unwrap();
    for (line, message) in [
        ("3     1114  16    3     0", ":12: expected state 2"),
        ("2     8000  16    3     0", ":12: LSZ must be"),
        ("2     1114  113   3     0", ":12: NLPS and NMPS must be below 113"),
        ("2     1114  16    1     0", ":12: NMPS makes"),
        ("2     1114  4     3     0", ":12: NLPS does not"),
        ("2     1114  16    4     0", ":13: no state leads"),
    ] {
        let table = include_str!("../../tables/probability.txt").replace("2     1114  16    3     0", line);
        std::fs::write(folder.join("probability.txt"), table).unwrap();
        let error = build::generate(&folder).unwrap_err();
        assert!(error.contains(message), "{error}");
    }
}
