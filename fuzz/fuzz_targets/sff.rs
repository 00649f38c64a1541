//! SFF records and pages.
#![no_main]

libfuzzer_sys::fuzz_target!(|file: &[u8]| {
    if file.starts_with(b"Sfff") {
        huff_fax_fuzz::read_all(file);
    }
});
