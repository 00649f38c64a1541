//! Files of format version 1 must open for ever, and the format's page must be true.

use huff_fax::huffman;

use crate::{MODES, random, second_decoder, skewed};

const STORED: [&[u8]; 2] = [include_bytes!("../data/two-pass-v1.huf"), include_bytes!("../data/adaptive-v1.huf")];

#[test]
fn stored_files_open() {
    // A coded block that is long enough to be rescaled, a run, and a stored block.
    let data = [skewed(7001), vec![b'-'; 1000], random(50)].concat();
    for file in STORED {
        assert!(huffman::decompress(file).unwrap() == data);
        assert!(second_decoder::decode(file).unwrap() == data);
    }
    assert_eq!(STORED.map(|file| file[5]), [3, 4], "the kinds of the first blocks");
}

#[test]
fn the_documented_examples_open() {
    let page = include_str!("../../docs/huf-format.md");
    let listings: Vec<_> = page.split("```text").skip(1).map(|rest| rest.split("```").next().unwrap()).collect();
    assert_eq!(listings.len(), MODES.len());
    let data = format!("{}bcc", "a".repeat(37)).into_bytes();
    for (listing, mode) in listings.into_iter().zip(MODES) {
        let digits = listing.lines().flat_map(|line| line.split("  ").next().unwrap().split_whitespace());
        let file: Vec<_> = digits.map(|byte| u8::from_str_radix(byte, 16).unwrap()).collect();
        assert_eq!(huffman::compress(&data, mode), file);
        assert_eq!(second_decoder::decode(&file).unwrap(), data);
    }
}
