//! Clean streams: the standard's own values, the reference coder, and every option.

use std::io::{self, Read};

use huff_fax::ccitt::{self, BitOrder, Coding, Decoder, Encoder, Error, Params};
use proptest::collection::vec;
use proptest::prelude::*;

use crate::{CODINGS, bits, letter, pack, reference, seeded};

/// Pages of runs, noise, stripes, and rows that resemble the row above.
fn page() -> impl Strategy<Value = Vec<Vec<bool>>> {
    let width = prop_oneof![4 => 1..70_usize, 3 => 70..1100_usize, 1 => 2500..8000_usize];
    let run = prop_oneof![6 => 1..8_usize, 3 => 1..200_usize, 1 => 1..6000_usize, 1 => Just(64)];
    (width, vec((0..6_u8, any::<bool>(), vec(run, 1..40)), 1..14)).prop_map(|(width, recipes)| {
        let mut rows: Vec<Vec<bool>> = Vec::new();
        for (kind, black, runs) in recipes {
            let above = rows.last().cloned().unwrap_or(vec![false; width]);
            let from_runs = runs.iter().cycle().enumerate().flat_map(|(i, &run)| vec![black ^ (i % 2 == 1); run]);
            rows.push(match kind {
                0 => vec![black; width],
                1 => (0..width).map(|x| black ^ (x % 2 == 1)).collect(),
                2 => (0..width)
                    .map(|x| above[(x + runs[x / 9 % runs.len()] % 8).saturating_sub(4).min(width - 1)])
                    .collect(),
                3 => (0..width).map(|x| above[x] ^ (black && x == runs[0] % width)).collect(),
                _ => from_runs.take(width).collect(),
            });
        }
        rows
    })
}

fn page_and_params() -> impl Strategy<Value = (Vec<Vec<bool>>, Params)> {
    (page(), prop::sample::select(&[-1, -1, 0, 0, 1, 2, 4, 99][..]), any::<[bool; 6]>()).prop_map(|(rows, k, flags)| {
        let mut params = Params::default();
        (params.k, params.columns, params.rows) =
            (k, rows[0].len() as u32, if flags[0] { rows.len() as u32 } else { 0 });
        [params.end_of_line, params.encoded_byte_align, params.end_of_block, params.black_is_1] =
            [1, 2, 3, 4].map(|i| flags[i]);
        params.bit_order = if flags[5] { BitOrder::LsbFirst } else { BitOrder::MsbFirst };
        (rows, params)
    })
}

fn pixels(rows: &[Vec<bool>], params: &Params) -> Vec<u8> {
    rows.iter().flat_map(|row| pack(row)).map(|byte| if params.black_is_1 { byte } else { !byte }).collect()
}

/// Hands out a few bytes at a time, as a pipe may.
struct Trickle<'a>(&'a [u8]);

impl Read for Trickle<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let len = buffer.len().min(7);
        self.0.read(&mut buffer[..len])
    }
}

fn decode_by_rows(stream: &[u8], params: &Params) -> Result<(Vec<u8>, u64, Vec<u32>), Error> {
    let (mut decoder, mut pixels) = (Decoder::new(Trickle(stream), params)?, Vec::new());
    while let Some(row) = decoder.read_row()? {
        pixels.extend(row);
    }
    Ok((pixels, decoder.bytes_used(), decoder.damaged_rows().to_vec()))
}

proptest! {
    #![proptest_config(seeded(1500))]

    #[test]
    fn the_tuned_coder_agrees_with_the_reference((rows, params) in page_and_params()) {
        let (pixels, stream) = (pixels(&rows, &params), reference::encode(&rows, &params));
        prop_assert_eq!(&ccitt::encode(&pixels, &params)?, &stream);
        let page = ccitt::decode(&stream, &params)?;
        prop_assert_eq!((page.pixels, page.rows, page.damaged_rows), (pixels, rows.len() as u32, vec![]));
        prop_assert_eq!((page.bytes_used, page.end_mark), (stream.len(), params.end_of_block));
    }

    #[test]
    fn rows_one_at_a_time_give_the_same((rows, params) in page_and_params()) {
        let pixels = pixels(&rows, &params);
        let mut encoder = Encoder::new(Vec::new(), &params)?;
        pixels.chunks(params.stride()).try_for_each(|row| encoder.write_row(row))?;
        let stream = encoder.finish()?;
        prop_assert_eq!(&stream, &ccitt::encode(&pixels, &params)?);
        prop_assert_eq!(decode_by_rows(&stream, &params)?, (pixels, stream.len() as u64, vec![]));
    }

    #[test]
    fn what_follows_a_stream_is_left_alone((rows, mut params) in page_and_params()) {
        params.rows = if params.end_of_block { params.rows } else { rows.len() as u32 };
        let pixels = pixels(&rows, &params);
        let stream = ccitt::encode(&pixels, &params)?;
        let page = ccitt::decode(&[&stream[..], b"\nendstream"].concat(), &params)?;
        prop_assert_eq!((page.pixels, page.bytes_used, page.damaged_rows), (pixels, stream.len(), vec![]));
    }

    #[test]
    fn the_reference_decoder_reads_our_mh(rows in page()) {
        let params = Params::new(Coding::Mh, rows[0].len() as u32);
        let stream = ccitt::encode(&pixels(&rows, &params), &params)?;
        prop_assert_eq!(reference::decode_mh(&stream, rows[0].len(), rows.len()), rows);
    }

    #[test]
    fn any_bytes_give_whole_rows_or_an_error(
        (_, params) in page_and_params(),
        data in vec(prop_oneof![3 => any::<u8>(), 1 => Just(0), 1 => Just(1)], 0..200),
    ) {
        if let Ok(page) = ccitt::decode(&data, &params) {
            prop_assert_eq!(page.pixels.len(), page.rows as usize * params.stride());
            prop_assert!(params.rows == 0 || page.rows == params.rows);
            prop_assert!(page.bytes_used <= data.len() && page.damaged_rows.is_sorted_by(|a, b| a < b));
        }
        if let Ok((pixels, ..)) = decode_by_rows(&data, &params) {
            prop_assert!(params.rows == 0 || pixels.len() == params.rows as usize * params.stride());
        }
    }
}

#[test]
fn code_words_are_those_of_the_standard() {
    // A white fax row is make-up 1728 and terminating 0. RTC is six EOLs.
    assert_eq!(ccitt::encode(&[0; 216], &Params::new(Coding::Mh, 1728)).unwrap(), bits("E 010011011 00110101 EEEEEE"));
    // Horizontal with white 2 and black 3, V0; then VR1, VL1, V0; then pass, V0.
    let rows = [0b0011_1000, 0, 0b0001_0000, 0, 0, 0];
    assert_eq!(
        ccitt::encode(&rows, &Params::new(Coding::Mmr, 16)).unwrap(),
        bits("001 0111 10 1  011 010 1  0001 1  EE")
    );
    // A row that starts black starts with white 0. In MR a tag bit follows each EOL.
    let expected = bits("E1 00110101 11 1110  E0 1 1 1  E1E1E1E1E1E1");
    assert_eq!(ccitt::encode(&[0b1100_0000; 2], &Params::new(Coding::Mr, 8)).unwrap(), expected);
}

#[test]
fn black_runs_of_any_length_start_anywhere() {
    // Each shares its first byte with the run before it, and the longest reach the edge.
    let row =
        |start: usize, len: usize| (0..157).map(|x| x + 2 == start || (start..start + len).contains(&x)).collect();
    let rows: Vec<Vec<bool>> = (0..18).flat_map(|start| (1..145).map(move |len| row(start, len))).collect();
    for black_is_1 in [true, false] {
        let mut params = Params::new(Coding::Mmr, 157);
        params.black_is_1 = black_is_1;
        assert_eq!(ccitt::decode(&reference::encode(&rows, &params), &params).unwrap().pixels, pixels(&rows, &params));
    }
}

#[test]
fn a_single_pixel_ends_any_stretch_of_white_rows() {
    for (width, k) in [(1, 4), (9, 0), (520, -1), (1728, 4), (5201, 0)] {
        let mut rows = Vec::new();
        for (white_rows, x) in [(1, 0), (2, width - 1), (3, 0), (128, width - 1), (129, 0), (130, width / 2), (300, 0)]
        {
            rows.extend(vec![vec![false; width]; white_rows]);
            rows.push((0..width).map(|pixel| pixel == x).collect());
        }
        rows.extend(vec![vec![false; width]; 5]);
        for flag in [true, false] {
            let mut params = Params::default();
            (params.k, params.columns, params.end_of_line) = (k, width as u32, true);
            (params.black_is_1, params.encoded_byte_align) = (flag, flag);
            assert_eq!(ccitt::encode(&pixels(&rows, &params), &params).unwrap(), reference::encode(&rows, &params));
        }
    }
}

#[test]
fn spare_bits_are_not_pixels() {
    for coding in CODINGS {
        let params = Params::new(coding, 11);
        assert_eq!(
            ccitt::encode(&[0xF0, 0b0011_0101], &params).unwrap(),
            ccitt::encode(&[0xF0, 0b0010_0000], &params).unwrap()
        );
    }
}

#[test]
fn a_long_stream_is_read_through_a_small_window() {
    let pixels = letter().repeat(12);
    for coding in CODINGS {
        let params = Params::new(coding, 1728);
        let mut encoder = Encoder::new(Vec::new(), &params).unwrap();
        pixels.chunks(216).for_each(|row| encoder.write_row(row).unwrap());
        let stream = encoder.finish().unwrap();
        assert!(decode_by_rows(&stream, &params).unwrap() == (pixels.clone(), stream.len() as u64, vec![]));
    }
}

#[test]
fn wrong_sizes_are_errors() {
    let mut params = Params::new(Coding::Mh, 0);
    assert!(matches!(ccitt::encode(&[], &params), Err(Error::Columns { columns: 0, .. })));
    params.columns = 16;
    assert!(matches!(ccitt::encode(&[0; 3], &params), Err(Error::BufferSize { expected: 4, actual: 3, .. })));
    params.rows = 2;
    let mut encoder = Encoder::new(Vec::new(), &params).unwrap();
    assert!(matches!(encoder.write_row(&[0]), Err(Error::BufferSize { .. })));
    encoder.write_row(&[0, 0]).unwrap();
    assert!(matches!(encoder.finish(), Err(Error::BufferSize { expected: 4, actual: 2, .. })));
}

#[test]
fn the_pixel_limit_stops_a_decoder() {
    let mut params = Params::new(Coding::Mmr, 1000);
    params.max_pixels = 80_000;
    assert_eq!(ccitt::decode(&[0xFF; 10], &params).unwrap().rows, 80);
    assert!(matches!(ccitt::decode(&[0xFF; 11], &params), Err(Error::TooLarge { max_rows: 80, .. })));
    assert!(matches!(decode_by_rows(&[0xFF; 11], &params), Err(Error::TooLarge { .. })));
    params.rows = 81;
    assert!(matches!(ccitt::decode(&[], &params), Err(Error::TooLarge { .. })));
}
