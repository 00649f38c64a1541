//! The inputs and options of one call.

use std::io::Cursor;
use std::path::Path;
use std::sync::Arc;

use huff_fax::ccitt::Coding;
use huff_fax::convert::Options;
use huff_fax::formats::{Error, ReadOptions, Reader};
use wasm_bindgen::prelude::*;

use crate::options;

/// Bytes that several readers share. An `Arc<[u8]>` would have to copy them.
#[derive(Clone)]
pub struct Bytes(Arc<Vec<u8>>);

impl AsRef<[u8]> for Bytes {
    fn as_ref(&self) -> &[u8] {
        &self.0
    }
}

pub struct File {
    pub name: String,
    bytes: Bytes,
}

impl File {
    pub fn new(name: String, bytes: Vec<u8>) -> Self {
        Self { name, bytes: Bytes(Arc::new(bytes)) }
    }

    pub fn reader(&self) -> Cursor<Bytes> {
        Cursor::new(self.bytes.clone())
    }

    #[cfg(feature = "core")]
    pub fn input(&self) -> huff_fax::convert::Input {
        huff_fax::convert::Input::reader(&self.name, self.reader())
    }
}

#[wasm_bindgen]
pub struct Job {
    pub(crate) files: Vec<File>,
    pub(crate) options: Options,
}

#[wasm_bindgen]
impl Job {
    /// `settings` holds an option's name, then its value, and so on.
    #[wasm_bindgen(constructor)]
    pub fn new(settings: Vec<String>) -> Result<Self, String> {
        Ok(Self { files: Vec::new(), options: options::parse(&settings)? })
    }

    pub fn add(&mut self, name: String, bytes: Vec<u8>) {
        self.files.push(File::new(name, bytes));
    }
}

pub fn is_named_as_text(name: &str) -> bool {
    Path::new(name).extension().is_some_and(|extension| extension.eq_ignore_ascii_case("txt"))
}

/// Whether a file that starts with `head` is text or a PDF, which this module cannot read.
#[wasm_bindgen(js_name = needsRenderer)]
pub fn needs_renderer(name: &str, head: &[u8]) -> bool {
    // With these, no time goes into finding the settings of a raw stream.
    let mut options = ReadOptions::default();
    (options.hints.coding, options.hints.columns) = (Some(Coding::Mmr), Some(1));
    is_named_as_text(name)
        || matches!(Reader::new(Cursor::new(head), &options), Err(Error::Foreign { kind: "a PDF", .. }))
}
