//! Raw streams, without the searches of repair. The last three bytes choose between detection and given settings.
#![no_main]

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let Some((data, &settings)) = input.split_last_chunk() else { return };
    if settings[0] & 3 == 3 {
        return huff_fax_fuzz::read_all(data);
    }
    let mut params = huff_fax_fuzz::params(settings);
    params.max_repair_steps = 0;
    huff_fax_fuzz::decode(data, &params);
    huff_fax_fuzz::decode_rows(data, &params);
});
