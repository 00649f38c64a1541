//! Netpbm streams.
#![no_main]

libfuzzer_sys::fuzz_target!(|file: &[u8]| {
    if matches!(file, [b'P', b'1'..=b'7', ..]) {
        huff_fax_fuzz::read_all(file);
    }
});
