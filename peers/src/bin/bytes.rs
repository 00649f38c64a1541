//! The byte coders beside huff0, zstd's Huffman coder: `cargo run --release --bin bytes -- FILE...`
//!
//! Both sides work from memory to memory, into buffers that are used again; only the "one call" row allocates its
//! result. Our times and sizes include the container and its checksums. huff0 has neither.

use std::error::Error;
use std::hint::black_box;
use std::io::{Read, Write};

use huff_fax::huffman::{self, Decoder, Encoder, Mode};
use huff_fax_peers::best_times;

fn main() -> Result<(), Box<dyn Error>> {
    let paths: Vec<_> = std::env::args_os().skip(1).map(std::path::PathBuf::from).collect();
    if paths.is_empty() {
        return Err("usage: bytes FILE...".into());
    }
    println!("| file | coder | bytes | encode MB/s | decode MB/s | size, encode, decode against huff0 |");
    println!("|---|---|--:|--:|--:|---|");
    for path in paths {
        let data = std::fs::read(&path).map_err(|error| format!("{}: {error}", path.display()))?;
        if data.is_empty() {
            return Err(format!("{} is empty", path.display()).into());
        }
        compare(&path.file_name().unwrap_or_default().to_string_lossy(), &data);
    }
    Ok(())
}

fn compare(name: &str, data: &[u8]) {
    let [mut peer, mut peer_again] = [(); 2].map(|()| huff0::Coded::new(data.len()));
    let mut peer_back = vec![0; data.len()];
    peer.encode(data);
    peer.decode(&mut peer_back);
    assert!(peer_back == data, "huff0 changed the data");
    let [two_pass, adaptive] = [Mode::TwoPass, Mode::Adaptive].map(|mode| {
        let (mut file, mut back) = (Vec::new(), vec![0; data.len()]);
        encode(data, mode, &mut file);
        decode(&file, &mut back);
        assert!(back == data, "{mode:?} changed the data");
        assert!(huffman::compress(data, mode) == file && huffman::decompress(&file).unwrap() == data);
        file
    });

    let (mut file, mut back) = (Vec::new(), vec![0; data.len()]);
    let fast = best_times(
        200,
        &mut [
            &mut || peer_again.encode(data),
            &mut || peer.decode(&mut peer_back),
            &mut || encode(data, Mode::TwoPass, &mut file),
            &mut || decode(&two_pass, &mut back),
            &mut || drop(black_box(huffman::compress(data, Mode::TwoPass))),
            &mut || drop(black_box(huffman::decompress(&two_pass))),
        ],
    );
    let slow =
        best_times(3, &mut [&mut || encode(data, Mode::Adaptive, &mut file), &mut || decode(&adaptive, &mut back)]);

    println!("| {name} | none | {} | | | |", data.len());
    let rows = [
        ("huff0", peer.size(), &fast[..2]),
        ("two-pass", two_pass.len(), &fast[2..4]),
        ("two-pass, one call", two_pass.len(), &fast[4..]),
        ("adaptive", adaptive.len(), &slow),
    ];
    for (coder, size, times) in rows {
        let [encode, decode] = [0, 1].map(|way| data.len() as f64 / times[way] / 1e6);
        let ratios = [size as f64 / peer.size() as f64, fast[0] / times[0], fast[1] / times[1]];
        println!(
            "| | {coder} | {size} | {encode:.0} | {decode:.0} | {:.4}, {:.2}x, {:.2}x |",
            ratios[0], ratios[1], ratios[2]
        );
    }
}

fn encode(data: &[u8], mode: Mode, file: &mut Vec<u8>) {
    file.clear();
    let mut encoder = Encoder::new(file, mode);
    encoder.write_all(data).unwrap();
    black_box(encoder.finish().unwrap());
}

fn decode(file: &[u8], data: &mut [u8]) {
    let mut decoder = Decoder::new(file);
    decoder.read_exact(data).unwrap();
    assert_eq!(decoder.read(&mut [0]).unwrap(), 0);
    black_box(data);
}

/// huff0 is internal to zstd, so only the static library has it. These are the signatures of zstd 1.5.4 to 1.5.7.
mod huff0 {
    use std::ffi::{c_int, c_uint};
    use std::ptr::null_mut;

    const BLOCK: usize = 128 * 1024;
    const TABLE_LOG: c_uint = 11;
    const MAX_TABLE_LOG: u32 = 12;

    #[link(name = "zstd", kind = "static", modifiers = "-bundle")]
    unsafe extern "C" {
        safe fn HUF_isError(code: usize) -> c_uint;
        fn HUF_compress4X_repeat(
            dst: *mut u8,
            dst_size: usize,
            src: *const u8,
            src_size: usize,
            max_symbol: c_uint,
            table_log: c_uint,
            workspace: *mut u64,
            workspace_size: usize,
            old_table: *mut usize,
            repeat: *mut c_int,
            flags: c_int,
        ) -> usize;
        fn HUF_decompress4X_hufOnly_wksp(
            table: *mut u32,
            dst: *mut u8,
            dst_size: usize,
            src: *const u8,
            src_size: usize,
            workspace: *mut u64,
            workspace_size: usize,
            flags: c_int,
        ) -> usize;
    }

    /// Turns on huff0's BMI2 and assembly loops, as zstd does.
    fn flags() -> c_int {
        #[cfg(target_arch = "x86_64")]
        return is_x86_feature_detected!("bmi2").into();
        #[cfg(not(target_arch = "x86_64"))]
        0
    }

    /// Blocks one after another. As in zstd, one that does not shrink is stored, and a run is one byte.
    pub struct Coded {
        bytes: Vec<u8>,
        sizes: Vec<usize>,
    }

    impl Coded {
        pub fn new(data_size: usize) -> Self {
            Self { bytes: vec![0; data_size + 2 * BLOCK], sizes: Vec::new() }
        }

        pub fn size(&self) -> usize {
            self.sizes.iter().sum()
        }

        pub fn encode(&mut self, data: &[u8]) {
            let mut workspace = [0_u64; 2048];
            let mut out = &mut self.bytes[..];
            self.sizes.clear();
            for block in data.chunks(BLOCK) {
                // SAFETY: each pointer comes with its buffer's size, and huff0 allows null for the old table.
                let mut size = unsafe {
                    HUF_compress4X_repeat(
                        out.as_mut_ptr(),
                        out.len(),
                        block.as_ptr(),
                        block.len(),
                        255,
                        TABLE_LOG,
                        workspace.as_mut_ptr(),
                        size_of_val(&workspace),
                        null_mut(),
                        null_mut(),
                        flags(),
                    )
                };
                assert_eq!(HUF_isError(size), 0);
                if size == 0 {
                    size = block.len();
                    out[..size].copy_from_slice(block);
                }
                self.sizes.push(size);
                out = &mut out[size..];
            }
        }

        pub fn decode(&self, data: &mut [u8]) {
            let mut workspace = [0_u64; 2048];
            let mut table = [0_u32; 1 + (1 << MAX_TABLE_LOG)];
            let mut rest = &self.bytes[..];
            for (block, &size) in data.chunks_mut(BLOCK).zip(&self.sizes) {
                let coded = rest.split_off(..size).unwrap();
                if size == block.len() {
                    block.copy_from_slice(coded);
                } else if size == 1 {
                    block.fill(coded[0]);
                } else {
                    table[0] = MAX_TABLE_LOG * 0x0100_0001;
                    // SAFETY: each pointer comes with its buffer's size; the table's is in its first word.
                    let result = unsafe {
                        HUF_decompress4X_hufOnly_wksp(
                            table.as_mut_ptr(),
                            block.as_mut_ptr(),
                            block.len(),
                            coded.as_ptr(),
                            size,
                            workspace.as_mut_ptr(),
                            size_of_val(&workspace),
                            flags(),
                        )
                    };
                    assert_eq!(HUF_isError(result), 0);
                }
            }
        }
    }
}
