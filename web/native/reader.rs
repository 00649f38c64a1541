//! The `Document` of the smallest module. It leaves out all that prepares, writes, or words errors for people.

use std::io::Cursor;

use huff_fax::formats::{Picture, ReadOptions, Reader};
use wasm_bindgen::prelude::*;

use crate::host::{self, message};
use crate::job::{Bytes, File, Job};
use crate::page;

#[wasm_bindgen]
pub struct Document {
    file: File,
    options: ReadOptions,
    /// The number of the page that comes next, and the pages from there on.
    rest: Option<(u32, Reader<Cursor<Bytes>>)>,
}

#[wasm_bindgen]
impl Document {
    #[wasm_bindgen(constructor)]
    pub fn new(mut job: Job) -> Result<Self, String> {
        Ok(Self { file: job.files.pop().ok_or("there is no input")?, options: job.options.read, rest: None })
    }

    /// Counts the pages, and those that cannot be read too.
    pub fn count(&mut self) -> Result<usize, String> {
        let reader = self.open()?;
        let Some(pages) = reader.size_hint().1 else { return Ok(reader.count()) };
        self.rest = Some((1, reader));
        Ok(pages)
    }

    /// Decodes the page with this number, from 1.
    pub fn page(&mut self, number: u32) -> Result<JsValue, String> {
        let (next, mut reader) = match self.rest.take() {
            Some((next, reader)) if next <= number => (next, reader),
            _ => (1, self.open()?),
        };
        let stored = reader.nth((number - next) as usize).ok_or("there is no such page")?.map_err(message)?;
        self.rest = Some((number + 1, reader));
        match stored.decode().map_err(message)? {
            (Picture::Bilevel(page), report) if page::has_true_resolution(&page) => {
                Ok(page::to_js(&page, page.resolution, host::findings(&self.file.name, &report.findings)))
            }
            _ => Err("the page must be prepared".into()),
        }
    }
}

impl Document {
    fn open(&self) -> Result<Reader<Cursor<Bytes>>, String> {
        Reader::new(self.file.reader(), &self.options).map_err(message)
    }
}
