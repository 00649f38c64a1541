//! Sends a file through both Huffman coders and back: `cargo run --release --example bytes -- FILE`

use std::error::Error;
use std::fs::{self, File};
use std::io;

use huff_fax::huffman::{self, Encoder, Mode};

fn main() -> Result<(), Box<dyn Error>> {
    let path = std::env::args_os().nth(1).ok_or("usage: bytes FILE")?;
    let data = fs::read(&path)?;
    println!("original: {} bytes", data.len());

    // One call each way, for data that is in memory.
    let two_pass = huffman::compress(&data, Mode::TwoPass);
    assert!(huffman::decompress(&two_pass)? == data);
    println!("two-pass: {} bytes", two_pass.len());

    // Streams of any length, from any reader to any writer.
    let mut encoder = Encoder::new(Vec::new(), Mode::Adaptive);
    io::copy(&mut File::open(&path)?, &mut encoder)?;
    let adaptive = encoder.finish()?;
    let checked = io::copy(&mut huffman::Decoder::new(&adaptive[..]), &mut io::sink())?;
    println!("adaptive: {} bytes, which give back {checked}", adaptive.len());
    Ok(())
}
