//! From inputs to an output in one call: what the `huff-fax` program and the Python package share.
//!
//! | call | job |
//! |---|---|
//! | [`convert`], [`convert_watched`] | files to files, on all cores |
//! | [`Pages`], [`write()`] | one file to pages in memory, and back |
//! | [`info()`] | what a fax file is, and whether it can be sent |
//! | [`compress`], [`decompress`] | any file to a `.huf` file, and back |
//!
//! A file appears whole or not at all, and an input is never replaced. Errors and [`Findings`] are worded for people,
//! with the program's names for the options, and are safe to print.
//!
//! ```
//! use huff_fax::convert::{self, Input, Options, Output};
//!
//! let folder = tempfile::tempdir()?;
//! let fax = folder.path().join("out.tif");
//!
//! let mut options = Options::default();
//! options.prepare.fit = true;
//! let inputs = vec![Input::file("samples/letter.png"), Input::file("samples/drawing.png")];
//! for converted in convert::convert(inputs, Output::File(fax.clone()), &options)? {
//!     assert!(!converted.result?.is_damaged());
//! }
//!
//! let info = convert::info(Input::file(fax), &Options::default())?;
//! assert!(info.pages.len() == 2 && info.is_sendable());
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod advice;
mod bytes;
mod call_time;
mod converted;
mod error;
mod findings;
mod header;
mod heading;
mod info;
mod input;
mod json;
mod memory;
mod options;
mod output;
mod pipeline;
mod run;
mod selection;
mod source;
mod text;
mod turn;
mod words;
mod work;

pub use crate::page::{Finding, FindingKind, Severity};
pub use bytes::{compress, decompress};
pub use converted::Converted;
pub use error::{Error, ErrorKind};
pub use findings::Findings;
pub use header::Header;
pub use info::{Info, PageInfo, info, info_each};
pub use input::Input;
pub use memory::{Pages, write};
pub use options::{Direction, Options};
pub use output::{Output, abandon_outputs};
pub use run::{Progress, convert, convert_watched};
pub use selection::Selection;
pub use text::escaped;
pub use turn::Turn;
pub use words::Word;
