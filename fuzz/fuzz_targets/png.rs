//! PNG files. In a build for fuzzing, the `png` crate ignores checksums, so changed chunks are still read.
#![no_main]

libfuzzer_sys::fuzz_target!(|file: &[u8]| {
    if file.starts_with(b"\x89PNG\r\n\x1A\n") {
        huff_fax_fuzz::read_pictures(file);
    }
});
