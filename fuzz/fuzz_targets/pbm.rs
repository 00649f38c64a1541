//! Netpbm streams. The input follows a good image, so that it is never taken for another format.
#![no_main]

libfuzzer_sys::fuzz_target!(|input: &[u8]| huff_fax_fuzz::read_all(&[b"P4 1 1 \0", input].concat()));
