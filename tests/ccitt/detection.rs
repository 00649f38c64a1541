//! Streams that come without settings.

use huff_fax::ccitt::{self, BitOrder, Coding, Error, Hints, Params};

use crate::{CODINGS, letter, noise, pack, unpack};

/// The letter cut to `width`, through its text where that is narrow.
fn cropped(width: usize) -> Vec<u8> {
    letter().chunks(216).flat_map(|row| pack(&unpack(row)[..width])).collect()
}

#[test]
fn every_kind_of_stream_is_recognised() {
    for (width, coding, flags) in [1728, 1001]
        .into_iter()
        .flat_map(|w| CODINGS.map(|c| (w, c)))
        .flat_map(|(w, c)| (0..16).map(move |f| (w, c, f)))
    {
        let pixels = cropped(width);
        let mut params = Params::new(coding, width as u32);
        [params.end_of_line, params.encoded_byte_align, params.end_of_block] = [1, 2, 4].map(|bit| flags & bit != 0);
        params.bit_order = if flags & 8 != 0 { BitOrder::LsbFirst } else { BitOrder::MsbFirst };
        let stream = [&[0; 5], &ccitt::encode(&pixels, &params).unwrap()[..], &[0; 9]].concat();

        let found = ccitt::detect(&stream, &Hints::default()).unwrap_or_else(|error| panic!("{params:?}: {error}"));
        let page = ccitt::decode(&stream[found.start..], &found.params).unwrap();
        assert!(page.pixels == pixels && page.damaged_rows.is_empty(), "{params:?} was taken for {found:?}");
        assert_eq!((found.params.coding(), found.params.bit_order), (coding, params.bit_order));
    }
}

#[test]
fn pages_whose_rows_are_all_alike_are_recognised() {
    for (byte, coding, width) in
        [0, 0xFF, 0x88].into_iter().flat_map(|b| [(b, Coding::Mh, 2552), (b, Coding::Mr, 1728), (b, Coding::Mmr, 1728)])
    {
        let mut params = Params::new(coding, width);
        params.end_of_block = false;
        let pixels = vec![byte; params.stride() * 301];
        let stream = ccitt::encode(&pixels, &params).unwrap();
        let found =
            ccitt::detect(&stream, &Hints::default()).unwrap_or_else(|error| panic!("{byte} {coding}: {error}"));
        assert!(ccitt::decode(&stream[found.start..], &found.params).unwrap().pixels == pixels, "{byte} {coding}");
    }
}

#[test]
fn the_start_of_a_long_halftone_is_enough() {
    let mut params = Params::new(Coding::Mh, 1728);
    params.end_of_line = false;
    let stream = ccitt::encode(&[[0x88; 216], [0x22; 216]].concat().repeat(400), &params).unwrap();
    assert_eq!(ccitt::detect(&stream[..200_001], &Hints::default()).unwrap().params, params);
}

#[test]
fn damaged_streams_are_recognised() {
    for (coding, order) in
        [Coding::Mh, Coding::Mr].into_iter().flat_map(|c| [(c, BitOrder::MsbFirst), (c, BitOrder::LsbFirst)])
    {
        let mut params = Params::new(coding, 1001);
        params.bit_order = order;
        let (mut stream, mut random) = (ccitt::encode(&cropped(1001), &params).unwrap(), noise(5));
        let len = stream.len();
        (0..len / 60).for_each(|_| stream[random() % len] ^= 1 << (random() % 8));
        stream[..6].copy_from_slice(b"\x9A\x41\xF0\x17\x63\xC5");
        assert_eq!(ccitt::detect(&stream, &Hints::default()).unwrap().params, params);
    }
}

#[test]
fn damaged_mmr_keeps_its_settings() {
    let params = Params::new(Coding::Mmr, 1728);
    let (clean, mut random) = (ccitt::encode(&letter(), &params).unwrap(), noise(3));
    for (at, len) in [(60, 1), (90, 5), (140, 512), (700, 1), (3000, 5), (5000, 512)] {
        let mut stream = clean.clone();
        stream[at..at + len].fill_with(|| if len < 512 { random() as u8 } else { 0 });
        assert_eq!(ccitt::detect(&stream, &Hints::default()).unwrap().params, params, "{len} bytes at {at}");
    }
}

#[test]
fn mmr_says_when_its_width_is_not_in_the_data() {
    let detect = |pixels: &[u8], width| {
        ccitt::detect(&ccitt::encode(pixels, &Params::new(Coding::Mmr, width)).unwrap(), &Hints::default())
    };
    let bar = |at: usize, stride: usize| {
        (0..stride * 100).map(|i| if i % stride == at { 0xFF } else { 0 }).collect::<Vec<u8>>()
    };
    let found = detect(&bar(10, 125), 1000).unwrap();
    assert_eq!((found.params.columns, found.width_assumed), (1728, true));
    let found = detect(&cropped(1001), 1001).unwrap();
    assert_eq!((found.params.columns, found.width_assumed), (1001, false));
    // Ink beyond 1728, and a white margin.
    assert!(matches!(detect(&bar(300, 310), 2480), Err(Error::UnknownWidth)));
}

#[test]
fn hints_are_kept_to() {
    let stream = ccitt::encode(&[0; 216 * 50], &Params::new(Coding::Mmr, 1728)).unwrap();
    let mut hints = Hints::default();
    hints.columns = Some(2048);
    let found = ccitt::detect(&stream, &hints).unwrap();
    assert_eq!((found.params.columns, found.width_assumed), (2048, false));
    hints.coding = Some(Coding::Mh);
    assert!(matches!(ccitt::detect(&stream, &hints), Err(Error::NotFax)));
}

#[test]
fn noise_and_patterns_are_no_fax() {
    let mut random = noise(9);
    let mut files: Vec<Vec<u8>> = (0..=255).map(|byte| vec![byte; 300]).collect();
    files.extend((0..150).map(|i| (0..1 + i * 20).map(|_| random() as u8).collect()));
    files.push((0..2000_u32).flat_map(u32::to_le_bytes).collect());
    files.push(include_bytes!("reference.rs").to_vec());
    files.push(letter());
    for file in files {
        let found = ccitt::detect(&file, &Hints::default());
        assert!(matches!(found, Err(Error::NotFax)), "{:02X?}: {found:?}", &file[..file.len().min(8)]);
    }
}
