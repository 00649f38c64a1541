//! TIFF directories, strips and tiles.
#![no_main]

libfuzzer_sys::fuzz_target!(|file: &[u8]| {
    if file.starts_with(b"II") || file.starts_with(b"MM") {
        huff_fax_fuzz::read_all(file);
    }
});
