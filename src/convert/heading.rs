//! Putting the header line above the pages of a document.
//!
//! The number of pages is known only after the last, since any page may turn out to be lost. So the pages wait in their
//! fax coding, in a temporary file once they are many.

use std::io::{Read, Seek, Write};

use tempfile::SpooledTempFile;

use super::Error;
use super::header::Header;
use super::options::Options;
use super::text::escaped;
use crate::ccitt::{self, Coding, Params};
use crate::formats::{EncodedPage, WriteOptions};
use crate::page::{self, Finding, Metadata, Page, ReadOptions, Resolution};
#[cfg(feature = "pdf")]
use crate::render::Typewriter;

/// WebAssembly has no files.
const BYTES_IN_MEMORY: usize = if cfg!(target_family = "wasm") { usize::MAX } else { 4 << 20 };

/// A page on its way into a document.
pub(super) enum Outgoing {
    Ready(EncodedPage),
    /// It still lacks its header.
    Waiting(Vec<u8>, Facts),
}

/// All of a page but its data.
pub(super) struct Facts {
    params: Params,
    resolution: Option<Resolution>,
    damaged_rows: Vec<u32>,
    metadata: Box<Metadata>,
}

impl Outgoing {
    pub(super) fn new(page: Page, options: &Options, write: &WriteOptions) -> Result<Self, page::Error> {
        if options.header.is_none() {
            return write.encode(page).map(Self::Ready);
        }
        let (columns, rows, resolution) = (page.width(), page.height(), page.resolution);
        let params = write.params(columns, rows, resolution).unwrap_or(Params::new(Coding::Mmr, columns));
        let params = Params { rows, max_pixels: u64::MAX, ..params };
        let data = ccitt::encode(page.pixels(), &params)?;
        Ok(Self::Waiting(data, Facts { params, resolution, damaged_rows: page.damaged_rows, metadata: page.metadata }))
    }

    pub(super) fn fax_bytes(&self) -> usize {
        match self {
            Self::Ready(page) => page.fax_bytes(),
            Self::Waiting(data, _) => data.len(),
        }
    }
}

/// Draws the header, for all documents of a conversion.
pub(super) struct Heading {
    header: Header,
    read: ReadOptions,
    #[cfg(feature = "pdf")]
    typewriter: Typewriter,
}

impl Heading {
    pub(super) fn of(options: &Options) -> Result<Option<Self>, Error> {
        let Some(header) = options.header.clone() else { return Ok(None) };
        Ok(Some(Self {
            header: header.dated()?,
            read: options.read,
            #[cfg(feature = "pdf")]
            typewriter: Typewriter::new(&options.render).map_err(|error| Error::refused(error.to_string()))?,
        }))
    }

    #[cfg_attr(not(feature = "pdf"), expect(unused_variables))]
    fn draw(
        &self,
        parts: &[String; 3],
        width: u32,
        resolution: Resolution,
    ) -> Result<(Page, Vec<Finding>), page::Error> {
        #[cfg(not(feature = "pdf"))]
        return Err(page::Error::Unsupported(
            "a header needs the fonts of the feature `pdf`, which this build lacks".into(),
        ));
        #[cfg(feature = "pdf")]
        self.typewriter.header(parts, width, resolution, &self.read)
    }

    /// Makes the page whose place among all pages is given.
    fn head(&self, data: &[u8], facts: Facts, place: usize, pages: usize) -> Result<(Page, Vec<Finding>), page::Error> {
        let Facts { params, resolution, damaged_rows, metadata } = facts;
        let parts = self.header.parts(place, pages);
        let (line, findings) = self.draw(&parts, params.columns, resolution.unwrap_or(Resolution::FINE))?;
        let added = line.height();
        self.read.limits.check_page(params.columns.into(), (params.rows + added).into())?;
        let mut pixels = line.into_pixels();
        pixels.append(&mut ccitt::decode(data, &params)?.pixels);
        let mut page = Page::new(params.columns, params.rows + added, pixels)?;
        (page.resolution, page.metadata) = (resolution, metadata);
        page.damaged_rows = damaged_rows.iter().map(|row| row + added).collect();
        Ok((page, findings))
    }
}

/// The pages of one document that wait for their headers.
pub(super) struct Spool {
    file: SpooledTempFile,
    /// The number for each page's file name, and the length of its data.
    pages: Vec<(u32, usize, Facts)>,
}

impl Spool {
    pub(super) fn new() -> Self {
        Self { file: SpooledTempFile::new(BYTES_IN_MEMORY), pages: Vec::new() }
    }

    pub(super) fn push(&mut self, number: u32, data: &[u8], facts: Facts) -> Result<(), Error> {
        self.file.write_all(data).map_err(|error| Error::from(error).about("a temporary file"))?;
        self.pages.push((number, data.len(), facts));
        Ok(())
    }

    /// Gives each page with its header to `take`, and returns what there is to say about the headers.
    pub(super) fn drain(
        mut self,
        heading: &Heading,
        write: &WriteOptions,
        mut take: impl FnMut(u32, EncodedPage) -> Result<(), Error>,
    ) -> Result<Vec<Finding>, Error> {
        let refusal = |error: page::Error| Error::refused(error.to_string());
        let (pages, mut all) = (self.pages.len(), Vec::<Finding>::new());
        self.file.rewind()?;
        for (place, (number, length, facts)) in (1..).zip(self.pages) {
            let mut data = vec![0; length];
            self.file.read_exact(&mut data)?;
            let (page, findings) = heading.head(&data, facts, place, pages).map_err(refusal)?;
            take(number, write.encode(page).map_err(refusal)?)?;
            for finding in findings {
                let finding = Finding { text: escaped(&finding.text), ..finding };
                if !all.contains(&finding) {
                    all.push(finding);
                }
            }
        }
        Ok(all)
    }
}
