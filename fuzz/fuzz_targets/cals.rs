//! CALS headers and their MMR. The input is a line for each record, a byte of 0, and the data.
#![no_main]

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let mut parts = input.splitn(2, |&byte| byte == 0);
    let mut file = b"srcdocid:".to_vec();
    for line in parts.next().unwrap_or_default().split(|&byte| byte == b'\n') {
        file.resize(file.len().next_multiple_of(128), b' ');
        file.extend(line);
    }
    if let Some(data) = parts.next() {
        file.resize(2048, b' ');
        file.extend(data);
    }
    huff_fax_fuzz::read_all(&file);
});
