//! JBIG images, by themselves and as a raw file. The last byte is a height that is known from elsewhere.
#![no_main]

use huff_fax::jbig::{self, Options};

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let Some((&rows, data)) = input.split_last() else { return };
    if rows == 0xFF && data.starts_with(&[0, 0]) {
        return huff_fax_fuzz::read_all(data);
    }
    let mut options = Options::default();
    // Every pixel may take a decision, so pages are smaller than for the other codings.
    (options.rows, options.max_pixels) = (rows.into(), huff_fax_fuzz::MAX_PIXELS / 32);
    let Ok(page) = jbig::decode(data, &options) else { return };
    assert_eq!(page.pixels.len(), page.rows as usize * page.columns.div_ceil(8) as usize);
    assert!(page.bytes_used <= data.len() && u64::from(page.columns) * u64::from(page.rows) <= options.max_pixels);
    assert!(page.damaged_rows.is_sorted_by(|a, b| a < b) && page.damaged_rows.last() < Some(&page.rows));
    assert_eq!(page.fault.is_none(), page.damaged_rows.is_empty());

    options.strict = true;
    assert_eq!(jbig::decode(data, &options).is_ok(), page.fault.is_none());
});
