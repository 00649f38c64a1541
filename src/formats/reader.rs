//! Reads any supported file, page by page.

use std::io::{self, BufReader, Chain, Cursor, Read, Seek, SeekFrom};

use super::foreign::refuse_foreign;
use super::jbig::{JbigPage, JbigPages};
use super::picture::{Pictures, StoredPicture};
use super::raw::{RawPage, RawPages};
use super::sff::{SffPage, SffPages};
use super::tiff::{TiffPage, TiffPages};
use super::{Error, Format, Picture, ReadOptions, Report, cals, pnm};
use crate::prepare;

/// Bytes that are read to tell the format.
const HEAD: u64 = 1024;

/// The bytes that were read to tell the format, and the rest.
type Rejoined<R> = Chain<Cursor<Vec<u8>>, R>;

enum Source<R> {
    Raw(RawPages<Rejoined<R>>),
    Tiff(TiffPages<R>),
    SpooledTiff(TiffPages<std::fs::File>),
    Jbig(JbigPages),
    Sff(SffPages),
    Pnm(BufReader<Rejoined<R>>),
    Pictures(Pictures<Rejoined<R>>),
    /// A file of one drawing.
    Cals(Vec<u8>),
    Done,
}

/// The pages of a file, which is known by its content.
///
/// Taking a page only reads its bytes. [`StoredPage::decode`] does the work, and may run on another thread.
/// After an error here there are no more pages; an error in `decode` concerns that page alone.
pub struct Reader<R> {
    source: Source<R>,
    format: Format,
    options: ReadOptions,
    pages_read: u32,
}

impl<R: Read + Seek> Reader<R> {
    /// Opens a file. The reader does its own buffering.
    ///
    /// Only TIFF needs to seek. If that fails, as on a pipe, the input is copied to a temporary file.
    pub fn new(mut input: R, options: &ReadOptions) -> Result<Self, Error> {
        let mut head = Vec::new();
        input.by_ref().take(HEAD).read_to_end(&mut head)?;
        if head.is_empty() {
            return Err(Error::Empty);
        }
        let (format, source) = match Format::sniff(&head) {
            Some(Format::Pdf) => return Err(Error::Foreign { kind: "a PDF" }),
            Some(Format::Pbm) => (Format::Pbm, Source::Pnm(BufReader::new(Cursor::new(head).chain(input)))),
            Some(Format::Tiff) if input.seek(SeekFrom::Current(-(head.len() as i64))).is_ok() => {
                (Format::Tiff, Source::Tiff(TiffPages::new(input, options)?))
            }
            Some(Format::Tiff) => {
                let mut spool = tempfile::tempfile()?;
                io::copy(&mut head.chain(input), &mut spool)?;
                spool.rewind()?;
                (Format::Tiff, Source::SpooledTiff(TiffPages::new(spool, options)?))
            }
            Some(format @ (Format::Png | Format::Jpeg | Format::Bmp | Format::Gif | Format::Webp)) => {
                (format, Source::Pictures(Pictures::new(Cursor::new(head).chain(input), options)))
            }
            Some(format) => {
                let limit = options.limits.max_coded_bytes();
                input.take(limit).read_to_end(&mut head)?;
                options.limits.check_coded(head.len())?;
                let source = match format {
                    Format::Jbig => Source::Jbig(JbigPages::new(head)),
                    Format::Sff => Source::Sff(SffPages::new(head)?),
                    _ => Source::Cals(head),
                };
                (format, source)
            }
            None => {
                // A few bytes of MMR can look like anything, so a full description is believed.
                if options.hints.coding.is_none() || options.hints.columns.is_none() || head.len() > 16 {
                    refuse_foreign(&head)?;
                }
                let pages = RawPages::new(Cursor::new(head).chain(input), options)?;
                (pages.format(), Source::Raw(pages))
            }
        };
        Ok(Self { source, format, options: *options, pages_read: 0 })
    }

    /// The kind of file.
    pub fn format(&self) -> Format {
        self.format
    }

    /// Whether this is a raw stream, a JBIG, SFF or CALS file, or a TIFF with a black-and-white page.
    pub fn is_fax(&self) -> bool {
        match &self.source {
            Source::Tiff(pages) => pages.has_bilevel_page(),
            Source::SpooledTiff(pages) => pages.has_bilevel_page(),
            _ => matches!(
                self.format,
                Format::G3 | Format::G4 | Format::Tiff | Format::Jbig | Format::Sff | Format::Cals
            ),
        }
    }

    fn read_page(&mut self) -> Result<Option<Stored>, Error> {
        let page = match &mut self.source {
            Source::Raw(pages) => pages.read_page(self.pages_read == 0)?.map(Stored::Raw),
            Source::Tiff(pages) => pages.read_page()?.map(Stored::Tiff),
            Source::SpooledTiff(pages) => pages.read_page()?.map(Stored::Tiff),
            Source::Jbig(pages) => pages.read_page().map(Stored::Jbig),
            Source::Sff(pages) => pages.read_page().map(Stored::Sff),
            Source::Pnm(input) => pnm::read(input, &self.options.limits)?.map(Stored::Plain),
            Source::Pictures(pictures) => pictures.read_page()?.map(Stored::Picture),
            Source::Cals(data) => (!data.is_empty()).then(|| Stored::Cals(std::mem::take(data))),
            Source::Done => None,
        };
        if page.is_some() {
            self.pages_read = self.pages_read.saturating_add(1);
            self.options.limits.check_pages(self.pages_read as usize)?;
        }
        Ok(page)
    }
}

impl<R: Read + Seek> Iterator for Reader<R> {
    type Item = Result<StoredPage, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        let page = self.read_page();
        if page.is_err() {
            self.source = Source::Done;
        }
        page.map(|page| page.map(|stored| StoredPage { stored, options: self.options })).transpose()
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        match &self.source {
            Source::Tiff(pages) => (0, Some(pages.left())),
            Source::SpooledTiff(pages) => (0, Some(pages.left())),
            _ => (0, None),
        }
    }
}

/// A page that has been read, but not decoded.
#[derive(Clone)]
pub struct StoredPage {
    stored: Stored,
    options: ReadOptions,
}

#[derive(Clone)]
enum Stored {
    Raw(RawPage),
    Tiff(TiffPage),
    Jbig(JbigPage),
    Sff(SffPage),
    Cals(Vec<u8>),
    Picture(StoredPicture),
    Plain(Picture),
}

impl StoredPage {
    /// Decodes the page and sets it upright.
    pub fn decode(self) -> Result<(Picture, Report), Error> {
        self.decode_for(&prepare::Options::default())
    }

    /// Decodes a page that [`prepare::Options::apply`] is to take next.
    ///
    /// A page that has no pixels of its own is drawn as `options` want it, so that nothing is left to scale.
    pub fn decode_for(self, options: &prepare::Options) -> Result<(Picture, Report), Error> {
        let (mut picture, report) = self.decode_as_stored(options)?;
        if let Picture::Bilevel(page) = &mut picture {
            page.is_fax_coded = report.coding.is_some() || report.other_coding.is_some();
        }
        Ok((picture, report))
    }

    fn decode_as_stored(self, _options: &prepare::Options) -> Result<(Picture, Report), Error> {
        match self.stored {
            Stored::Raw(page) => page.decode(&self.options),
            Stored::Tiff(page) => page.decode(&self.options),
            Stored::Jbig(page) => page.decode(&self.options),
            Stored::Sff(page) => page.decode(&self.options),
            Stored::Cals(data) => cals::decode(&data, &self.options),
            Stored::Picture(picture) => picture.decode(&self.options),
            Stored::Plain(picture) => Ok((picture, Report::default())),
        }
    }
}
