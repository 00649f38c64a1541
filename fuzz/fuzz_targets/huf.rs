//! `.huf` files. Each input is tried as a file, as one block's payload, and as data to compress and then damage.
#![no_main]

use std::io::Read;

use huff_fax::huffman::{self, Decoder, Error, Mode};
use libfuzzer_sys::fuzz_target;

const LIMIT: usize = 1 << 20;

fuzz_target!(|input: &[u8]| {
    let &[choice, a, b, c, ref rest @ ..] = input else { return };
    let number = u32::from_be_bytes([0, a, b, c]) as usize;
    let mode = if choice & 4 == 0 { Mode::TwoPass } else { Mode::Adaptive };
    match choice % 4 {
        0 => open(rest.to_vec()),
        1 => open(wrap(mode, number % 140_000, rest)),
        2 => round_trip(rest, mode, number),
        // Repeating the data reaches full blocks and rescaling. It is slow, so it is rare.
        _ if choice >= 248 => round_trip(&rest.repeat(number % 300_000 / rest.len().max(1)), mode, number),
        _ => round_trip(&rest.iter().flat_map(|byte| [byte >> 6, byte >> 4, *byte]).collect::<Vec<_>>(), mode, number),
    }
});

/// A file with one coded block and blank checksums.
fn wrap(mode: Mode, size: usize, payload: &[u8]) -> Vec<u8> {
    let kind = if mode == Mode::TwoPass { 3 } else { 4 };
    let [size, payload_size] = [size, payload.len()].map(|size| (size as u32).to_be_bytes());
    [b"\x89HUF\x01", &[kind][..], &size[1..], &payload_size[1..], &[0; 4], payload, &[0; 11]].concat()
}

fn round_trip(data: &[u8], mode: Mode, damage: usize) {
    let mut file = huffman::compress(data, mode);
    assert!(huffman::decompress(&file).unwrap() == data);
    let place = damage / 8 % file.len();
    file[place] ^= 1 << (damage % 8);
    assert!(huffman::decompress(&file).is_err());
    open(file);
}

/// Mends the checksums, so that decoding gets past them, and checks that both ways of reading agree.
fn open(mut file: Vec<u8>) {
    for _ in 0..8 {
        match huffman::decompress_with_limit(&file, LIMIT) {
            Err(Error::Checksum { offset, computed, .. }) => {
                file[offset as usize + 7..][..4].copy_from_slice(&computed.to_be_bytes());
            }
            Err(Error::TooLarge { .. }) => return,
            whole => {
                let mut data = Vec::with_capacity(1 << 18);
                let streamed = Decoder::new(&file[..]).read_to_end(&mut data);
                return assert!(streamed.map(|_| data).map_err(|error| error.downcast::<Error>().unwrap()) == whole);
            }
        }
    }
}
