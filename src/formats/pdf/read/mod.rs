//! Reading PDFs. `hayro` parses the file, loads its fonts and images, and interprets its content.
//!
//! A page takes these steps, on a [`worker`] thread:
//!
//! 1. Its content and its [`annotations`] become [`layer`]s.
//! 2. A [`survey`] holds them against the [`limits`], and finds what is missing.
//! 3. If they show one black-and-white image, that [`scan`] is the page. Otherwise [`draw`] paints them.

mod annotations;
mod bilevel;
mod document;
mod draw;
mod findings;
mod fonts;
mod image_check;
mod layer;
mod limits;
mod objects;
mod page;
mod scan;
mod sheet;
mod streams;
mod survey;
mod weight;
mod worker;

use std::io::Read;
use std::panic::AssertUnwindSafe;
use std::sync::Arc;

use crate::formats::{ReadOptions, Report};
use crate::page::{Error, Picture};
use crate::prepare;
use document::Document;
use limits::Limit;

/// A panic never leaves a document half changed: it is caught on the worker, and the worker is let go.
type Shared = Arc<AssertUnwindSafe<Document>>;

/// The pages of a PDF.
pub(crate) struct PdfPages {
    document: Shared,
    next: usize,
}

impl PdfPages {
    /// Reads the whole file, since a page may use any part of it.
    pub(crate) fn new(input: impl Read, options: &ReadOptions) -> Result<Self, Error> {
        let limits = options.limits;
        let size = Limit { most: limits.max_coded_bytes(), unit: "bytes in a PDF" };
        let mut data = Vec::new();
        input.take(size.most.saturating_add(1)).read_to_end(&mut data)?;
        size.check(data.len() as u64)?;
        let document = worker::run(move || Document::open(data, &limits))?;
        Ok(Self { document: Arc::new(AssertUnwindSafe(document)), next: 0 })
    }

    pub(crate) fn left(&self) -> usize {
        self.document.pages - self.next
    }

    pub(crate) fn read_page(&mut self) -> Option<PdfPage> {
        let page = (self.left() > 0).then(|| PdfPage { document: self.document.clone(), index: self.next })?;
        self.next += 1;
        Some(page)
    }
}

#[derive(Clone)]
pub(crate) struct PdfPage {
    document: Shared,
    index: usize,
}

impl PdfPage {
    /// Gives a black-and-white page. Unless it is one image that is still to be fitted, `prepare` is done with it.
    pub(crate) fn decode(&self, options: &ReadOptions, prepare: &prepare::Options) -> Result<(Picture, Report), Error> {
        let (page, report) = self.document.decode(self.index, *options, *prepare)?;
        Ok((Picture::Bilevel(page), report))
    }
}
