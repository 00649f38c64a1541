//! A page between reading and decoding.

use super::banded::BandedPage;
use super::coded::Coded;
use super::jbig::JbigPage;
#[cfg(feature = "pdf")]
use super::pdf::PdfPage;
use super::picture::StoredPicture;
use super::raw::RawPage;
use super::sff::SffPage;
#[cfg(feature = "pdf")]
use super::text::TextPage;
use super::tiff::TiffPage;
use super::{Error, Picture, cals};
use crate::page::{Page, Pixels, ReadOptions, Report};
use crate::prepare;

/// A page that has been read, but not decoded.
#[derive(Clone)]
pub struct StoredPage {
    stored: Stored,
    options: ReadOptions,
    /// Its part of the file's steps for repair. The limit in `options` is no higher.
    share: u64,
}

#[derive(Clone)]
pub(super) enum Stored {
    Raw(RawPage),
    Tiff(TiffPage),
    Jbig(JbigPage),
    Sff(SffPage),
    #[cfg(feature = "pdf")]
    Pdf(PdfPage),
    #[cfg(feature = "pdf")]
    Text(TextPage),
    Cals(Vec<u8>),
    Picture(StoredPicture),
    InMemory(Picture),
    Banded(BandedPage),
}

impl Stored {
    /// The bytes of the file that pay for repairing this page, and no other.
    pub(super) fn own_bytes(&self) -> usize {
        match self {
            Self::Raw(page) => page.own_bytes(),
            Self::Tiff(page) => page.own_bytes,
            Self::Sff(page) => page.own_bytes(),
            #[cfg(feature = "pdf")]
            Self::Pdf(page) => page.own_bytes,
            #[cfg(feature = "pdf")]
            Self::Text(_) => 0,
            Self::Cals(data) => data.len(),
            Self::Jbig(_) | Self::Picture(_) | Self::InMemory(_) | Self::Banded(_) => 0,
        }
    }
}

impl StoredPage {
    pub(super) fn new(stored: Stored, mut options: ReadOptions, share: u64) -> Self {
        options.limits.max_repair_steps = options.limits.max_repair_steps.min(share);
        Self { stored, options, share }
    }

    /// Lets a picture in memory take the same way as a page of a file.
    pub fn from_picture(picture: Picture, options: &ReadOptions) -> Self {
        Self::new(Stored::InMemory(picture), *options, 0)
    }

    /// The page's fax data, if it may be enough to check and copy that.
    pub(crate) fn coded(&self) -> Option<Coded<'_>> {
        match &self.stored {
            Stored::Raw(page) => page.coded(&self.options),
            Stored::Tiff(page) => page.coded(&self.options),
            _ => None,
        }
    }

    pub(crate) fn banded(&self) -> Option<&BandedPage> {
        if let Stored::Banded(page) = &self.stored { Some(page) } else { None }
    }

    /// Makes the black-and-white page that `options` ask for. This is the one way from any file to a fax page.
    ///
    /// A picture is decoded and then prepared. A page that has no pixels of its own, as in a PDF or a text, is drawn straight at
    /// its final size.
    pub fn to_page(self, options: &prepare::Options) -> Result<(Page, Report), Error> {
        let limits = self.options.limits;
        // Without fitting, a drawn page is turned afterwards, like any other that keeps its pixels.
        let drawing = prepare::Options { rotate: options.rotate.filter(|_| options.fit), ..*options };
        let (pixels, mut report) = self.pixels(&drawing, options.needs_colour())?;
        let page = match pixels {
            Pixels::Stored(picture) => options.apply_and_tell(picture, &limits, &mut report.findings)?,
            Pixels::Drawn(page) => match options.rotate {
                Some(rotation) if !options.fit => rotation.turn_page(page),
                _ => page,
            },
        };
        Ok((page, report.with_warnings()))
    }

    /// Gives the pixels that the file holds, greys too, and sets them upright.
    ///
    /// A page that has none is drawn in black and white at fine resolution, and would suffer from being scaled. To make
    /// a fax, use [`to_page`](Self::to_page).
    pub fn decode(self) -> Result<(Picture, Report), Error> {
        self.decode_for(&prepare::Options::default())
    }

    /// The first half of [`to_page`](Self::to_page), for a caller who goes on with [`prepare::Options::apply`].
    pub fn decode_for(self, options: &prepare::Options) -> Result<(Picture, Report), Error> {
        let (pixels, report) = self.pixels(&prepare::Options { rotate: None, ..*options }, true)?;
        let picture = match pixels {
            Pixels::Stored(picture) => picture,
            Pixels::Drawn(page) => Picture::Bilevel(page),
        };
        Ok((picture, report.with_warnings()))
    }

    fn pixels(self, options: &prepare::Options, needs_colour: bool) -> Result<(Pixels, Report), Error> {
        // A page in memory has told of its damage when it was read, and knows what coding it came from.
        let is_new = !matches!(self.stored, Stored::InMemory(_));
        let (mut pixels, mut report) = self.decode_as_stored(options, needs_colour)?;
        if let Pixels::Stored(Picture::Bilevel(page)) | Pixels::Drawn(page) = &mut pixels
            && is_new
        {
            page.is_fax_coded = report.coding.is_some() || report.other_coding.is_some();
            report.add_damaged_rows(&page.damaged_rows);
        }
        Ok((pixels, report))
    }

    #[cfg_attr(not(feature = "pdf"), expect(unused_variables))]
    fn decode_as_stored(self, options: &prepare::Options, needs_colour: bool) -> Result<(Pixels, Report), Error> {
        let (picture, report) = match self.stored {
            Stored::Raw(page) => page.decode(&self.options)?,
            Stored::Tiff(page) => page.decode(&self.options, self.share)?,
            Stored::Jbig(page) => page.decode(&self.options)?,
            Stored::Sff(page) => page.decode(&self.options)?,
            #[cfg(feature = "pdf")]
            Stored::Pdf(page) => return page.decode(&self.options, options),
            #[cfg(feature = "pdf")]
            Stored::Text(page) => return page.decode(&self.options, options),
            Stored::Cals(data) => cals::decode(&data, &self.options)?,
            Stored::Picture(picture) => picture.decode(&self.options, needs_colour)?,
            Stored::InMemory(picture) => (picture, Report::default()),
            Stored::Banded(page) => page.decode()?,
        };
        Ok((Pixels::Stored(picture), report))
    }
}
