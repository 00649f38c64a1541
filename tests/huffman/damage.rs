//! A cut, altered or extended file is always an error.

use std::io::{ErrorKind, Read, Write};

use huff_fax::huffman::{self, Decoder, Encoder, Error, Mode};

use crate::{BLOCK, MODES, noise, random, second_decoder, skewed};

/// A file with a block for each piece.
fn file_of(pieces: &[&[u8]], mode: Mode) -> Vec<u8> {
    let mut encoder = Encoder::new(Vec::new(), mode);
    for piece in pieces {
        encoder.write_all(piece).unwrap();
        encoder.flush().unwrap();
    }
    encoder.finish().unwrap()
}

/// A file with every kind of block that the mode has, and its data.
fn sample(mode: Mode) -> (Vec<u8>, Vec<u8>) {
    let coded: Vec<_> = skewed(700).iter().map(|byte| byte % 40).collect();
    let pieces = [&coded[..], &[9; 30], &random(20), b"x"];
    let file = file_of(&pieces, mode);
    assert!(file.len() < coded.len());
    (file, pieces.concat())
}

/// The error for a bad file. A stream must end in the same one, and give only true data before it.
fn fault(file: &[u8], data: &[u8]) -> Error {
    let error = huffman::decompress(file).expect_err("the file opened");
    let mut given = Vec::new();
    let streamed = Decoder::new(file).read_to_end(&mut given).unwrap_err();
    assert_eq!(streamed.downcast::<Error>().unwrap(), error);
    assert!(data.starts_with(&given));
    error
}

#[test]
fn every_cut_is_named() {
    for (file, data) in MODES.map(sample) {
        for length in 1..file.len() {
            assert_eq!(fault(&file[..length], &data), Error::Truncated { length: length as u64 });
        }
    }
}

#[test]
fn every_flipped_bit_is_caught() {
    for (mut file, data) in MODES.map(sample) {
        for bit in 0..8 * file.len() {
            file[bit / 8] ^= 1 << (bit % 8);
            fault(&file, &data);
            file[bit / 8] ^= 1 << (bit % 8);
        }
    }
}

#[test]
fn trailing_bytes_are_named() {
    for (file, data) in MODES.map(sample) {
        for extra in [&[0][..], &file] {
            assert_eq!(fault(&[&file, extra].concat(), &data), Error::TrailingBytes { offset: file.len() as u64 });
        }
    }
}

#[test]
fn lost_repeated_and_swapped_blocks_are_caught() {
    let file = file_of(&[b"aaa", b"bbb"], Mode::TwoPass);
    let (signature, first, second, end) = (&file[..5], &file[5..17], &file[17..29], &file[29..]);
    for blocks in [&[first][..], &[second], &[second, first], &[first, first, second], &[]] {
        let error = fault(&[signature, &blocks.concat(), end].concat(), b"aaabbb");
        assert!(matches!(error, Error::Checksum { .. }), "{error}");
    }
}

#[test]
fn other_files_and_newer_versions_are_named() {
    for file in [&b""[..], b"P4", b"\x89PNG\r\n\x1a\n"] {
        assert_eq!(fault(file, &[]), Error::NotHuf);
    }
    let error = fault(b"\x89HUF\x02", &[]);
    assert_eq!(error, Error::NewerVersion { version: 2 });
    assert!(error.to_string().contains("version 2, which is newer"));
}

#[test]
fn an_error_is_never_followed_by_a_clean_end() {
    let (file, _) = sample(Mode::TwoPass);
    let mut decoder = Decoder::new(&file[..100]);
    for size in [10, 2 * BLOCK, 10] {
        assert_eq!(decoder.read(&mut vec![0; size]).unwrap_err().kind(), ErrorKind::UnexpectedEof);
    }
}

#[test]
fn a_small_file_cannot_fill_the_memory() {
    let file = huffman::compress(&vec![0; BLOCK], Mode::TwoPass);
    assert_eq!(huffman::decompress_with_limit(&file, BLOCK).unwrap().len(), BLOCK);
    assert_eq!(huffman::decompress_with_limit(&file, 99), Err(Error::TooLarge { size: BLOCK as u64, limit: 99 }));
    let bomb = [&file[..5], &file[5..17].repeat(1 << 16)].concat();
    assert_eq!(huffman::decompress(&bomb), Err(Error::TooLarge { size: 1 << 33, limit: 1 << 30 }));
}

/// With the checksums mended, only the format's other rules stand between damage and the caller.
#[test]
fn both_decoders_apply_the_same_rules_below_the_checksums() {
    for (original, _) in MODES.map(sample) {
        let (mut opened, mut refused) = (0, 0);
        for number in noise(5).take(3000) {
            let mut file = original.clone();
            file[(number >> 3) as usize % original.len()] ^= 1 << (number % 8);
            let result = loop {
                match huffman::decompress(&file) {
                    Err(Error::Checksum { offset, computed, .. }) => {
                        file[offset as usize + 7..][..4].copy_from_slice(&computed.to_be_bytes());
                    }
                    result => break result.ok(),
                }
            };
            assert!(result == second_decoder::decode(&file));
            *if result.is_some() { &mut opened } else { &mut refused } += 1;
        }
        assert!(opened > 100 && refused > 100, "{opened} opened, {refused} refused");
    }
}
