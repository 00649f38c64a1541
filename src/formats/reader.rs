//! Reads any supported file, page by page.

use std::io::{self, BufRead, BufReader, Chain, Cursor, Read, Seek, SeekFrom};

use super::banded::BandedPage;
use super::foreign::refuse_foreign;
use super::jbig::JbigPages;
#[cfg(feature = "pdf")]
use super::pdf::PdfPages;
use super::picture::Pictures;
use super::raw::RawPages;
use super::sff::SffPages;
use super::shares::Shares;
use super::stored::{Stored, StoredPage};
#[cfg(feature = "pdf")]
use super::text::TextPages;
use super::tiff::TiffPages;
use super::{Error, Format, Paper, pnm};
use crate::ccitt::Params;
use crate::page::{ReadOptions, RenderOptions};

/// Bytes that are read to tell the format.
const HEAD: u64 = 1024;

/// The bytes that were read to tell the format, and the rest.
type Rejoined<R> = Chain<Cursor<Vec<u8>>, R>;

enum PageReader<R> {
    Raw(RawPages<Rejoined<R>>),
    Tiff(TiffPages<R>),
    SpooledTiff(TiffPages<std::fs::File>),
    Jbig(JbigPages),
    Sff(SffPages),
    #[cfg(feature = "pdf")]
    Pdf(PdfPages),
    #[cfg(feature = "pdf")]
    Text(Box<TextPages<R>>),
    Pnm(BufReader<Rejoined<R>>),
    Pictures(Pictures<Rejoined<R>>),
    /// A file of one drawing.
    Cals(Vec<u8>),
    Done,
}

/// The pages of a file, which is known by its content.
///
/// Taking a page only reads its bytes. [`StoredPage::to_page`] does the work, and may run on another thread.
/// After an error here there are no more pages; an error in `to_page` concerns that page alone.
///
/// # PDFs
///
/// A PDF is a program from a stranger, so the memory and the work that it asks for are counted against limits, which
/// `docs/pdf.md` lists.
///
/// - Opening a PDF, and decoding a page of it, each return within [`Limits::max_pdf_time`](super::Limits::max_pdf_time).
///   Past a limit the error is [`Error::TooLarge`]
///   or [`Error::TooLong`].
/// - The work is done on threads named `huff-fax-pdf`, while the caller waits. A panic there comes back as
///   [`Error::Io`], after the program's panic hook has run.
/// - Encrypted object streams, and what a font or image decoder allocates beyond the sizes in its header, escape the
///   count. A server that must survive any file should also limit its process's memory.
pub struct Reader<R> {
    pages: PageReader<R>,
    format: Format,
    options: ReadOptions,
    pages_read: u32,
    shares: Shares,
    banding: Option<Params>,
}

impl<R: Read + Seek> Reader<R> {
    /// Opens a file. The reader does its own buffering.
    ///
    /// Only TIFF needs to seek. If that fails, as on a pipe, the input is copied to a temporary file.
    pub fn new(input: R, options: &ReadOptions) -> Result<Self, Error> {
        Self::with_render_options(input, options, &RenderOptions::default())
    }

    /// The same, with a say in how a PDF is opened and drawn.
    #[cfg_attr(not(feature = "pdf"), expect(unused_variables))]
    pub fn with_render_options(mut input: R, options: &ReadOptions, render: &RenderOptions) -> Result<Self, Error> {
        let mut head = Vec::with_capacity(HEAD as usize);
        input.by_ref().take(HEAD).read_to_end(&mut head)?;
        if head.is_empty() {
            return Err(Error::Empty);
        }
        let (format, pages) = match Format::sniff(&head) {
            #[cfg(feature = "pdf")]
            Some(Format::Pdf) => (Format::Pdf, PageReader::Pdf(PdfPages::new(head.chain(input), options, render)?)),
            #[cfg(not(feature = "pdf"))]
            Some(Format::Pdf) => return Err(Error::Foreign { kind: "a PDF" }),
            Some(Format::Pbm) => (Format::Pbm, PageReader::Pnm(BufReader::new(Cursor::new(head).chain(input)))),
            Some(Format::Tiff) if input.seek(SeekFrom::Current(-(head.len() as i64))).is_ok() => {
                (Format::Tiff, PageReader::Tiff(TiffPages::new(input, options)?))
            }
            Some(Format::Tiff) => {
                let mut spool = tempfile::tempfile()?;
                io::copy(&mut head.chain(input), &mut spool)?;
                spool.rewind()?;
                (Format::Tiff, PageReader::SpooledTiff(TiffPages::new(spool, options)?))
            }
            Some(format @ (Format::Png | Format::Jpeg | Format::Bmp | Format::Gif | Format::Webp)) => {
                (format, PageReader::Pictures(Pictures::new(Cursor::new(head).chain(input), options)))
            }
            Some(format) => {
                let limit = options.limits.max_coded_bytes();
                input.take(limit).read_to_end(&mut head)?;
                options.limits.check_coded(head.len())?;
                let pages = match format {
                    Format::Jbig => PageReader::Jbig(JbigPages::new(head)),
                    Format::Sff => PageReader::Sff(SffPages::new(head)?),
                    _ => PageReader::Cals(head),
                };
                (format, pages)
            }
            None => {
                // A few bytes of MMR can look like anything, so a full description is believed.
                if options.hints.coding.is_none() || options.hints.columns.is_none() || head.len() > 16 {
                    refuse_foreign(&head)?;
                }
                let pages = RawPages::new(Cursor::new(head).chain(input), options)?;
                (pages.format(), PageReader::Raw(pages))
            }
        };
        Ok(Self::of(pages, format, options))
    }

    /// Opens plain text in UTF-8, UTF-16 or Windows-1252, to be set in 80 columns on `paper`.
    ///
    /// It needs the feature `pdf`, for its fonts. Empty text and binary data give an error in place of a page.
    #[cfg_attr(not(feature = "pdf"), expect(unused_variables))]
    pub fn text(input: R, paper: Paper, options: &ReadOptions, render: &RenderOptions) -> Result<Self, Error> {
        #[cfg(not(feature = "pdf"))]
        return Err(Error::Unsupported("text needs the fonts of the feature `pdf`, which this build lacks".into()));
        #[cfg(feature = "pdf")]
        Ok(Self::of(PageReader::Text(Box::new(TextPages::new(input, paper, options, render)?)), Format::Text, options))
    }

    fn of(pages: PageReader<R>, format: Format, options: &ReadOptions) -> Self {
        Self { pages, format, options: *options, pages_read: 0, shares: Shares::new(), banding: None }
    }

    /// Has raw PBM pages coded with these settings, but for their size, while they are read.
    pub(crate) fn with_banding(self, banding: Option<Params>) -> Self {
        Self { banding, ..self }
    }

    /// The kind of file.
    pub fn format(&self) -> Format {
        self.format
    }

    /// Whether this is a raw stream, a JBIG, SFF, CALS or PDF file, or a TIFF with a black-and-white page.
    pub fn is_fax(&self) -> bool {
        match &self.pages {
            PageReader::Tiff(pages) => pages.has_bilevel_page(),
            PageReader::SpooledTiff(pages) => pages.has_bilevel_page(),
            _ => matches!(
                self.format,
                Format::G3 | Format::G4 | Format::Tiff | Format::Jbig | Format::Sff | Format::Cals | Format::Pdf
            ),
        }
    }

    fn read_page(&mut self) -> Result<Option<Stored>, Error> {
        let page = match &mut self.pages {
            PageReader::Raw(pages) => pages.read_page(self.pages_read == 0)?.map(Stored::Raw),
            PageReader::Tiff(pages) => pages.read_page()?.map(Stored::Tiff),
            PageReader::SpooledTiff(pages) => pages.read_page()?.map(Stored::Tiff),
            PageReader::Jbig(pages) => pages.read_page().map(Stored::Jbig),
            PageReader::Sff(pages) => pages.read_page().map(Stored::Sff),
            #[cfg(feature = "pdf")]
            PageReader::Pdf(pages) => pages.read_page().map(Stored::Pdf),
            #[cfg(feature = "pdf")]
            PageReader::Text(pages) => pages.read_page()?.map(Stored::Text),
            PageReader::Pnm(input) => read_pnm(input, &self.options, self.banding, self.pages_read == 0)?,
            PageReader::Pictures(pictures) => pictures.read_page()?.map(Stored::Picture),
            PageReader::Cals(data) => (!data.is_empty()).then(|| Stored::Cals(std::mem::take(data))),
            PageReader::Done => None,
        };
        if page.is_some() {
            self.pages_read = self.pages_read.saturating_add(1);
            self.options.limits.check_pages(self.pages_read as usize)?;
        }
        Ok(page)
    }

    /// Gives a page that has just been read its share of the steps for repair.
    fn with_share(&mut self, stored: Stored) -> StoredPage {
        let pages_after = match &self.pages {
            PageReader::Raw(pages) if pages.has_more() => None,
            PageReader::Sff(pages) if pages.has_more() => None,
            _ => Some(self.size_hint().1.unwrap_or(0)),
        };
        let share = self.shares.take(stored.own_bytes(), pages_after);
        StoredPage::new(stored, self.options, share)
    }
}

fn read_pnm(
    input: &mut impl BufRead,
    options: &ReadOptions,
    banding: Option<Params>,
    is_first: bool,
) -> Result<Option<Stored>, Error> {
    /// Later pages up to this size reuse the memory of earlier ones, and are better coded on another thread.
    const USUAL_PIXELS: u64 = 16 << 20;
    let Some(header) = pnm::read_header(input, &options.limits)? else { return Ok(None) };
    Ok(Some(match banding.zip(header.raw_bits_size()) {
        Some((params, (columns, rows))) if is_first || u64::from(columns) * u64::from(rows) > USUAL_PIXELS => {
            Stored::Banded(BandedPage::read(input, Params { columns, rows, ..params })?)
        }
        _ => Stored::InMemory(header.read_raster(input)?),
    }))
}

impl<R: Read + Seek> Iterator for Reader<R> {
    type Item = Result<StoredPage, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        let page = self.read_page();
        if page.is_err() {
            self.pages = PageReader::Done;
        }
        page.map(|page| page.map(|stored| self.with_share(stored))).transpose()
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        match &self.pages {
            PageReader::Tiff(pages) => (0, Some(pages.left())),
            PageReader::SpooledTiff(pages) => (0, Some(pages.left())),
            #[cfg(feature = "pdf")]
            PageReader::Pdf(pages) => (0, Some(pages.left())),
            _ => (0, None),
        }
    }
}
