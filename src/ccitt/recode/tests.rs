use proptest::collection::vec;
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

use super::*;
use crate::ccitt::{BitOrder, Coding, decode, encode};

const COLUMNS: u32 = 93;
const STRIDE: usize = COLUMNS.div_ceil(8) as usize;

/// Rows of runs and noise, some of them repeated.
fn pixels() -> impl Strategy<Value = Vec<u8>> {
    let row = prop_oneof![Just(vec![0; STRIDE]), vec(prop_oneof![Just(0), Just(0xFF), any::<u8>()], STRIDE)];
    vec((row, 1..5_usize), 1..9).prop_map(|rows| rows.iter().flat_map(|(row, count)| row.repeat(*count)).collect())
}

fn params() -> impl Strategy<Value = Params> {
    (prop::sample::select(&[-1, -1, 0, 2, 4][..]), any::<[bool; 4]>(), 0..6).prop_map(|(k, flags, inverted)| Params {
        k,
        columns: COLUMNS,
        end_of_line: flags[0],
        encoded_byte_align: flags[1],
        end_of_block: flags[2],
        bit_order: if flags[3] { BitOrder::LsbFirst } else { BitOrder::MsbFirst },
        black_is_1: inverted != 0,
        ..Params::default()
    })
}

/// Packs a string of 0s and 1s, ignoring spaces. `E` stands for an EOL.
fn bits(text: &str) -> Vec<u8> {
    let text = text.replace('E', "000000000001").replace(' ', "");
    let byte = |bits: &[u8]| bits.iter().zip(0..).map(|(bit, i)| (bit - b'0') << (7 - i)).sum();
    text.as_bytes().chunks(8).map(byte).collect()
}

fn recoded(text: &str, params: &Params) -> Option<Vec<u8>> {
    Some(recode(&[Strip { data: &bits(text), rows: 0 }], params, params)?.data)
}

proptest! {
    #![proptest_config(Config {
        cases: 2000, rng_seed: RngSeed::Fixed(16), failure_persistence: None, ..Config::default()
    })]

    #[test]
    fn strips_give_the_stream_that_their_pixels_give(
        pixels in pixels(), from in params(), to in params(), rows_per_strip in 1..40_usize,
    ) {
        let bands = pixels.chunks(rows_per_strip * STRIDE);
        let coded: Vec<_> = bands.map(|band| (encode(band, &from).unwrap(), (band.len() / STRIDE) as u32)).collect();
        let strips: Vec<_> = coded.iter().map(|(data, rows)| Strip { data, rows: *rows }).collect();
        // A dialect that the first rows do not show is left to `decode`.
        let is_usual = from.end_of_line == (from.k >= 0) && !from.encoded_byte_align;
        let Some(page) = recode(&strips, &from, &to) else {
            prop_assert!(!is_usual);
            return Ok(());
        };
        prop_assert_eq!(page.data, encode(&pixels, &to)?);
        prop_assert_eq!(page.rows as usize, pixels.len() / STRIDE);
        let end = |strip: &Strip| StripEnd {
            rows: strip.rows,
            bytes_used: strip.data.len(),
            end_mark: from.end_of_block,
            met_uncompressed_mode: false,
        };
        prop_assert_eq!(&page.ends, &strips.iter().map(end).collect::<Vec<_>>());
        prop_assert_eq!(check(&strips, &from), Some(page.ends));
    }

    #[test]
    fn a_changed_stream_is_refused_or_keeps_its_pixels(
        pixels in pixels(), k in -1..3, to in params(), bit in any::<prop::sample::Index>(),
    ) {
        let from = Params { k, end_of_line: k >= 0, strict: true, ..Params::new(Coding::Mh, COLUMNS) };
        let mut data = encode(&pixels, &from)?;
        let bit = bit.index(data.len() * 8);
        data[bit / 8] ^= 1 << (bit % 8);
        if let Some(page) = recode(&[Strip { data: &data, rows: 0 }], &from, &to) {
            let expected = encode(&decode(&data, &from)?.pixels, &to)?;
            let to = Params { rows: page.rows, ..to };
            prop_assert_eq!(decode(&page.data, &to)?.pixels, decode(&expected, &to)?.pixels);
        }
    }
}

#[test]
fn lanes_serve_one_strip_after_another() {
    let pixels: Vec<u8> =
        (0..900 * STRIDE as u32).map(|i| (i.wrapping_mul(i).wrapping_mul(0x9E37_79B9) >> 24) as u8).collect();
    let to = Params::new(Coding::Mmr, COLUMNS);
    for coding in [Coding::Mh, Coding::Mr] {
        let from = Params { end_of_block: false, ..Params::new(coding, COLUMNS) };
        let coded: Vec<_> = pixels.chunks(45 * STRIDE).map(|band| encode(band, &from).unwrap()).collect();
        let strips: Vec<_> = coded.iter().map(|data| Strip { data, rows: 45 }).collect();
        assert_eq!(recode(&strips, &from, &to).unwrap().data, encode(&pixels, &to).unwrap());
    }
}

#[test]
fn plain_code_words_are_copied() {
    // The second row takes horizontal mode, where the standard has V0 twice.
    let text = "001 0111 10 1  001 0111 10 1  EE";
    assert_eq!(recoded(text, &Params::new(Coding::Mmr, 16)), Some(bits(text)));
}

#[test]
fn quirks_are_not_copied() {
    let mh = Params::new(Coding::Mh, 64);
    let white = "E 11011 00110101";
    for quirk in [
        // No terminating code, runs of 0 after the row and inside it, and uncompressed mode.
        "E 11011",
        "E 11011 00110101 0000110111",
        "E 00011011 0000110111 00011011",
        "E 000000001111 00000000001 0 01001011",
    ] {
        let expected = bits(&format!("{white} {white} {white} EEEEEE"));
        assert_eq!(recoded(&format!("{white} {quirk} {white} EEEEEE"), &mh), Some(expected), "{quirk}");
    }
    // A pass to the right edge, runs of 0, and uncompressed mode.
    for quirk in ["0001", "001 0111 0000110111 1", "0000001111 00000000001 0 1"] {
        assert_eq!(recoded(&format!("1 {quirk} 1 EE"), &Params::new(Coding::Mmr, 64)), Some(bits("111 EE")), "{quirk}");
    }
}

#[test]
fn damaged_short_empty_and_oversized_pages_are_refused() {
    let params = Params::new(Coding::Mmr, 16);
    let is_clean = |text, rows, params: &Params| check(&[Strip { data: &bits(text), rows }; 2], params).is_some();
    assert!(is_clean("111 EE", 3, &params));
    assert!(!is_clean("1 011 1 EE", 3, &params));
    assert!(!is_clean("111 EE", 4, &params));
    assert!(!is_clean("EE", 0, &params));
    assert!(!is_clean("111 EE", 3, &Params { max_pixels: 5 * 16, ..params }));
}
