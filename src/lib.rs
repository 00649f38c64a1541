//! CCITT Group 3 and Group 4 fax coding, fax files, and Huffman coding for any bytes.

mod cpu;

pub mod huffman;

pub mod ccitt;

#[cfg(feature = "formats")]
pub mod formats;

#[cfg(feature = "formats")]
pub mod prepare;
