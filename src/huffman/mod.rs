//! Huffman coding for any bytes, and the codes themselves.
//!
//! # Compressing
//!
//! [`compress`] makes a `.huf` file, and [`decompress`] checks and opens one of either [`Mode`].
//!
//! ```
//! use huff_fax::huffman::{self, Mode};
//!
//! let text = "how much wood would a woodchuck chuck? ".repeat(100);
//! let file = huffman::compress(text.as_bytes(), Mode::TwoPass);
//! assert!(file.len() < text.len() / 2);
//! assert_eq!(huffman::decompress(&file)?, text.as_bytes());
//! # Ok::<(), huffman::Error>(())
//! ```
//!
//! [`Encoder`] and [`Decoder`] do the same for a stream of any length, in constant memory.
//!
//! ```
//! use huff_fax::huffman::{Decoder, Encoder, Mode};
//! use std::io::{self, Write};
//!
//! let mut encoder = Encoder::new(Vec::new(), Mode::Adaptive);
//! encoder.write_all(b"abracadabra")?;
//! let file = encoder.finish()?;
//! assert_eq!(io::read_to_string(Decoder::new(&file[..]))?, "abracadabra");
//! # Ok::<(), io::Error>(())
//! ```
//!
//! # Building codes
//!
//! A Huffman code is built in two steps: lengths from weights, then code words from lengths.
//!
//! ```
//! use huff_fax::huffman::{self, Limit};
//!
//! let weights = [1.0, 2.0, 3.0, 5.0, 8.0];
//! assert_eq!(huffman::optimal_lengths(&weights)?, [4, 4, 3, 2, 1]);
//!
//! let lengths = huffman::limited_lengths(&weights, 3, Limit::Optimal)?;
//! let words: Vec<_> = huffman::canonical_codes(&lengths)?.iter().map(ToString::to_string).collect();
//! assert_eq!(words, ["110", "111", "00", "01", "10"]);
//! # Ok::<(), huffman::CodeError>(())
//! ```
//!
//! [`fibonacci`] codes whole numbers without a table, and [`VarnCode`] is for code letters of unequal cost.

mod adaptive;
mod block;
mod canonical;
mod counts;
mod description;
mod error;
pub mod fibonacci;
mod lengths;
mod limits;
mod lookup;
mod read;
mod two_pass;
mod unpack;
mod varn;
mod write;

pub use canonical::{CodeWord, canonical_codes};
pub use error::{CodeError, Error};
pub use lengths::{Limit, limited_lengths, optimal_lengths};
pub use limits::MAX_CODE_LENGTH;
pub use read::{Decoder, decompress, decompress_with_limit};
pub use varn::VarnCode;
pub use write::{Encoder, Mode, compress};
