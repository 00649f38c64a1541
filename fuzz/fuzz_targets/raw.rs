//! Raw streams with detection and repair. The last three bytes choose between that and given settings.
#![no_main]

use huff_fax::ccitt::{self, Decoder, Params};

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let Some((data, &[flags, width, rows])) = input.split_last_chunk() else { return };
    if flags & 3 == 3 {
        return huff_fax_fuzz::read_all(data);
    }
    let mut params = Params::default();
    params.k = [0, 4, -1][usize::from(flags & 3)];
    params.columns = if width == 0 { 1728 } else { width.into() };
    params.rows = if flags & 4 == 0 { 0 } else { rows.into() };
    [params.end_of_line, params.encoded_byte_align, params.end_of_block, params.black_is_1, params.strict] =
        [8, 16, 32, 64, 128].map(|bit| flags & bit != 0);
    params.max_pixels = huff_fax_fuzz::MAX_PIXELS;

    let page = ccitt::decode(data, &params);
    let (mut decoder, mut pixels) = (Decoder::new(data, &params).unwrap(), Vec::new());
    while let Ok(Some(row)) = decoder.read_row() {
        pixels.extend_from_slice(row);
    }
    if let Ok(page) = page {
        assert_eq!(page.pixels.len(), page.rows as usize * params.stride());
        assert!(page.bytes_used <= data.len() && (params.rows == 0 || page.rows == params.rows));
        assert!(page.damaged_rows.is_sorted_by(|a, b| a < b) && page.damaged_rows.iter().all(|&row| row < page.rows));
    }
    assert!(params.rows == 0 || pixels.len() <= params.rows as usize * params.stride());
});
