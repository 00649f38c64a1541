//! CCITT Group 3 and Group 4 fax coding, fax files, and Huffman coding for any bytes.
//!
//! # Any files to a fax that can be sent
//!
//! `convert::convert` does all that the `huff-fax` program does, and says what it found.
//!
//! ```
//! # #[cfg(feature = "formats")] {
//! # let folder = tempfile::tempdir()?;
//! # let fax = folder.path().join("out.tif");
//! use huff_fax::convert::{self, Input, Options, Output};
//!
//! let mut options = Options::default();
//! options.prepare.fit = true;
//! let inputs = vec![Input::file("samples/letter.png"), Input::file("samples/drawing.png")];
//!
//! for converted in convert::convert(inputs, Output::File(fax), &options)? {
//!     let findings = converted.result?;
//!     assert!(findings.pages == 1 && !findings.is_damaged());
//! }
//! # }
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! | module | job | feature |
//! |---|---|---|
//! | `convert` | inputs to an output in one call, as the program does it | `formats` |
//! | `formats` | raw streams, TIFF, PDF, PNG and other pictures to pages and back | `formats`; `pdf` for PDFs and text |
//! | `prepare` | greys to black and white, and fitting to a fax page | `formats` |
//! | `page` | pages in memory, findings, and conversions to and from the `image` crate | `formats` |
//! | [`ccitt`] | rows of pixels to MH, MR and MMR and back, with detection and repair | |
//! | [`jbig`] | JBIG (T.85) to rows of pixels | |
//! | [`huffman`] | Huffman, Fibonacci and Varn codes, and the `.huf` byte coders | |
//!
//! The default features are `pdf` and `cli`, which adds the `huff-fax` program. Each turns `formats` on. With
//! `default-features = false` the crate has only the coders.
//!
//! The crate never prints, and no input should make it panic, with one exception: the PDF interpreter that it uses may
//! panic on a hostile file. That happens on a thread of the crate's own and comes back as an error, unless panics
//! abort. `formats::Reader` says what else holds for PDFs.
//!
//! # Page by page
//!
//! `StoredPage::to_page` is the one way from a page of any file to a fax page.
//!
//! ```
//! # #[cfg(feature = "formats")] {
//! use std::fs::File;
//! use std::io::Cursor;
//!
//! use huff_fax::formats::{Format, ReadOptions, Reader, WriteOptions, Writer};
//! use huff_fax::prepare;
//!
//! let mut fitted = prepare::Options::default();
//! fitted.fit = true;
//! let mut tiff = Writer::new(Cursor::new(Vec::new()), &WriteOptions::new(Format::Tiff))?;
//! for stored in Reader::new(File::open("samples/drawing.png")?, &ReadOptions::default())? {
//!     let (page, report) = stored?.to_page(&fitted)?;
//!     assert!(page.width() == 1728 && !report.is_damaged());
//!     tiff.write_page(page)?;
//! }
//! assert!(tiff.finish()?.get_ref().starts_with(b"II*"));
//! # }
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! # A page to a fax stream and back
//!
//! Pixels are packed rows, as in a PBM file.
//!
//! ```
//! use huff_fax::ccitt::{self, Coding, Params};
//!
//! let params = Params::new(Coding::Mh, 1728);
//! let mut pixels = vec![0; params.stride() * 100];
//! pixels[500..520].fill(0xFF);
//!
//! let stream = ccitt::encode(&pixels, &params)?;
//! assert_eq!(ccitt::decode(&stream, &params)?.pixels, pixels);
//! # Ok::<(), ccitt::Error>(())
//! ```
//!
//! # An image in a PDF, row by row
//!
//! [`ccitt::Params`] has the parameters of the CCITTFaxDecode filter, with the same defaults.
//!
//! ```
//! use huff_fax::ccitt::{Decoder, Params};
//!
//! // /DecodeParms << /K -1 /Columns 8 >>
//! let mut params = Params::default();
//! params.k = -1;
//! params.columns = 8;
//!
//! let mut decoder = Decoder::new(&b"\x2F\x78\x00\x80\x08endstream"[..], &params)?;
//! while let Some(row) = decoder.read_row()? {
//!     assert_eq!(row, [0b1100_0111]);
//! }
//! assert_eq!(decoder.bytes_used(), 5);
//! # Ok::<(), huff_fax::ccitt::Error>(())
//! ```
//!
//! # A stream of unknown kind, from a noisy line
//!
//! ```
//! use huff_fax::ccitt::{self, Hints};
//!
//! let stream = std::fs::read("samples/noisy-letter.g3")?;
//! let found = ccitt::detect(&stream, &Hints::default())?;
//! let page = ccitt::decode(&stream[found.start..], &found.params)?;
//!
//! assert_eq!((found.params.columns, page.rows), (1728, 1088));
//! assert!(page.damaged_rows.len() > 100); // repaired, but still a guess
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! # Any bytes
//!
//! ```
//! use huff_fax::huffman::{self, Mode};
//!
//! let text = b"a fax is a facsimile. ".repeat(100);
//! let packed = huffman::compress(&text, Mode::TwoPass);
//! assert!(packed.len() < text.len() / 2);
//! assert_eq!(huffman::decompress(&packed)?, text);
//! # Ok::<(), huffman::Error>(())
//! ```

mod cpu;

pub mod huffman;

pub mod ccitt;

pub mod jbig;

#[cfg(feature = "formats")]
pub mod page;

#[cfg(feature = "formats")]
mod jpeg;

#[cfg(feature = "formats")]
pub mod prepare;

#[cfg(feature = "pdf")]
mod render;

#[cfg(feature = "formats")]
pub mod formats;

#[cfg(feature = "formats")]
pub mod convert;
