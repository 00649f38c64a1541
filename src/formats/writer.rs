//! Writes pages as any supported file.

use std::io::{Seek, Write};

use super::banded::BandedPage;
use super::coded::Coded;
use super::fax_page::FaxPage;
use super::pdf::PdfWriter;
use super::tiff::TiffWriter;
use super::{Error, Format, Metadata, Page, Paper, Resolution, png, pnm};
use crate::ccitt::{self, BitOrder, Coding, Params};
use crate::page::FAX_WIDTHS;
use crate::prepare::label;

/// How to write a file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct WriteOptions {
    /// The kind of file.
    pub format: Format,
    /// The fax coding. PNG and PBM have none, and ignore this and the next two fields.
    pub coding: Coding,
    /// The order of bits in coded bytes.
    pub bit_order: BitOrder,
    /// Each row's data starts on a byte.
    pub byte_align: bool,
    /// The sheet that each page of a PDF is put on. Without one, a page has its own size.
    pub paper: Option<Paper>,
}

impl WriteOptions {
    /// The usual settings for a format: MMR for G4 and PDF, and otherwise MH.
    pub fn new(format: Format) -> Self {
        let coding = if matches!(format, Format::G4 | Format::Pdf) { Coding::Mmr } else { Coding::Mh };
        Self { format, coding, bit_order: BitOrder::MsbFirst, byte_align: false, paper: None }
    }

    /// Fails if the format cannot be written, or cannot hold these settings.
    pub fn check(&self) -> Result<(), Error> {
        let Self { format, coding, bit_order, byte_align, paper } = *self;
        let problem = match format {
            Format::G3 if coding == Coding::Mmr => "a G3 stream is MH or MR; MMR makes a G4 stream".into(),
            Format::G4 if coding != Coding::Mmr => format!("a G4 stream is MMR; {coding} makes a G3 stream"),
            Format::Pdf if bit_order == BitOrder::LsbFirst => "PDF has no LSB-first bit order".into(),
            Format::Tiff if coding == Coding::Mmr && byte_align => "TIFF has no byte-aligned MMR".into(),
            _ if paper.is_some() && format != Format::Pdf => {
                format!("only a PDF has a paper size, and {format} has not")
            }
            Format::G3 | Format::G4 | Format::Tiff | Format::Pdf | Format::Png | Format::Pbm => return Ok(()),
            _ => format!("{format} cannot be written"),
        };
        Err(Error::Unsupported(problem))
    }

    /// Does the work of writing a page, so that it can run on another thread than the [`Writer`].
    pub fn encode(&self, page: Page) -> Result<EncodedPage, Error> {
        self.check()?;
        if let Some(params) = self.params(page.width(), page.height(), page.resolution) {
            let data = ccitt::encode(page.pixels(), &params)?;
            return Ok(self.wrap(data, params, page.resolution, page.damaged_rows, page.metadata));
        }
        let body = if self.format == Format::Png { Body::Png(png::write(&page)?) } else { Body::Plain(page) };
        Ok(EncodedPage { options: *self, body })
    }

    /// Does what [`encode`](Self::encode) does, for a page that is still coded. `None` if its data is not clean.
    pub(crate) fn recode(&self, coded: &Coded, resolution: Option<Resolution>) -> Option<EncodedPage> {
        let params = self.params(coded.params.columns, coded.params.rows, resolution)?;
        let recoded = ccitt::recode(&coded.strips, &coded.params, &params).filter(|page| coded.is_clean(&page.ends))?;
        let params = Params { rows: recoded.rows, ..params };
        Some(self.wrap(recoded.data, params, resolution, Vec::new(), coded.metadata.clone()))
    }

    /// Does what [`encode`](Self::encode) does, for a page that was read for these very options.
    pub(crate) fn adopt(&self, page: &BandedPage, resolution: Option<Resolution>) -> Option<EncodedPage> {
        let fits = self.params(page.params.columns, page.params.rows, resolution) == Some(page.params);
        fits.then(|| self.wrap(page.data.clone(), page.params, resolution, Vec::new(), Box::default()))
    }

    /// The settings of a page's data, if the format has a fax coding.
    pub(crate) fn params(&self, columns: u32, rows: u32, resolution: Option<Resolution>) -> Option<Params> {
        /// Below this many rows an inch, T.4 lets MR code only every second row against the one above.
        const FINER_THAN_STANDARD: f64 = 150.0;
        if matches!(self.format, Format::Pbm | Format::Png) {
            return None;
        }
        let mut params = Params::new(self.coding, columns);
        (params.rows, params.bit_order, params.encoded_byte_align) = (rows, self.bit_order, self.byte_align);
        if self.coding == Coding::Mr && resolution.is_some_and(|stated| stated.y_dpi() < FINER_THAN_STANDARD) {
            params.k = 2;
        }
        params.end_of_block = self.format != Format::Tiff || self.coding == Coding::Mmr;
        Some(params)
    }

    fn wrap(
        &self,
        data: Vec<u8>,
        params: Params,
        resolution: Option<Resolution>,
        damaged_rows: Vec<u32>,
        metadata: Box<Metadata>,
    ) -> EncodedPage {
        // TIFF-F and PDF need a resolution. In a PDF, a picture that is no fax page keeps its square pixels.
        let is_picture = self.format == Format::Pdf && !FAX_WIDTHS.contains(&params.columns);
        let assumed = Resolution::new(200.0, 200.0).filter(|_| is_picture).unwrap_or(Resolution::FINE);
        let resolution = resolution.or(label::by_aspect(&metadata)).unwrap_or(assumed);
        let page = FaxPage { data, params, resolution, damaged_rows, metadata };
        EncodedPage { options: *self, body: Body::Fax(page) }
    }
}

/// A page that is ready to be written.
pub struct EncodedPage {
    options: WriteOptions,
    body: Body,
}

impl EncodedPage {
    /// The length of its fax data, which is what a call has to carry.
    pub(crate) fn fax_bytes(&self) -> usize {
        if let Body::Fax(page) = &self.body { page.data.len() } else { 0 }
    }
}

enum Body {
    Plain(Page),
    Png(Vec<u8>),
    Fax(FaxPage),
}

/// Writes one file, page by page. It is complete only after [`finish`](Self::finish).
///
/// A PNG holds one page. In PBM and raw streams, pages follow each other. Only TIFF needs to seek.
/// A TIFF keeps each page's metadata, and a PDF each page's sender and date.
/// A page without a resolution is 204 x 196 dpi in TIFF and PDF; in PDF it is 200 x 200 unless it has a fax width.
pub struct Writer<W> {
    options: WriteOptions,
    sink: Sink<W>,
    is_empty: bool,
}

enum Sink<W> {
    Plain(W),
    Tiff(TiffWriter<W>),
    Pdf(PdfWriter<W>),
}

impl<W: Write + Seek> Writer<W> {
    /// Starts a file. Give it a buffered writer if pages are small.
    pub fn new(out: W, options: &WriteOptions) -> Result<Self, Error> {
        options.check()?;
        let sink = match options.format {
            Format::Tiff => Sink::Tiff(TiffWriter::new(out)?),
            Format::Pdf => Sink::Pdf(PdfWriter::new(out, options.paper)),
            _ => Sink::Plain(out),
        };
        Ok(Self { options: *options, sink, is_empty: true })
    }

    /// Encodes and adds a page.
    pub fn write_page(&mut self, page: Page) -> Result<(), Error> {
        self.write_encoded(self.options.encode(page)?)
    }

    /// Adds a page that [`WriteOptions::encode`] made with this writer's options.
    pub fn write_encoded(&mut self, page: EncodedPage) -> Result<(), Error> {
        match (&mut self.sink, page.body) {
            _ if page.options != self.options => {
                return Err(Error::Unsupported("the page was encoded with other options".into()));
            }
            (Sink::Plain(out), Body::Plain(page)) => pnm::write_pbm(&page, out)?,
            (Sink::Plain(out), Body::Png(data)) if self.is_empty => out.write_all(&data)?,
            (Sink::Plain(out), Body::Fax(page)) => out.write_all(&page.data)?,
            (Sink::Tiff(tiff), Body::Fax(page)) => tiff.write_page(&page)?,
            (Sink::Pdf(pdf), Body::Fax(page)) => pdf.write_page(&page)?,
            _ => return Err(Error::Unsupported("a PNG holds only one page".into())),
        }
        self.is_empty = false;
        Ok(())
    }

    /// Completes and flushes the file, and gives the writer back. Fails if there is no page.
    pub fn finish(self) -> Result<W, Error> {
        let mut out = match self.sink {
            _ if self.is_empty => return Err(Error::Unsupported("a file needs at least one page".into())),
            Sink::Plain(out) => out,
            Sink::Tiff(tiff) => tiff.finish()?,
            Sink::Pdf(pdf) => pdf.finish()?,
        };
        out.flush()?;
        Ok(out)
    }
}
