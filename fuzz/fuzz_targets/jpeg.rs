//! JPEG files, with their Exif blocks and whatever follows them.
#![no_main]

libfuzzer_sys::fuzz_target!(|file: &[u8]| {
    if file.starts_with(b"\xFF\xD8\xFF") {
        huff_fax_fuzz::read_pictures(file);
    }
});
