//! A page between reading and decoding.

use super::banded::BandedPage;
use super::coded::Coded;
use super::jbig::JbigPage;
#[cfg(feature = "pdf")]
use super::pdf::PdfPage;
use super::picture::StoredPicture;
use super::raw::RawPage;
use super::sff::SffPage;
use super::tiff::TiffPage;
use super::{Error, Picture, ReadOptions, Report, cals};
use crate::prepare;

/// A page that has been read, but not decoded.
#[derive(Clone)]
pub struct StoredPage {
    stored: Stored,
    options: ReadOptions,
}

#[derive(Clone)]
pub(super) enum Stored {
    Raw(RawPage),
    Tiff(TiffPage),
    Jbig(JbigPage),
    Sff(SffPage),
    #[cfg(feature = "pdf")]
    Pdf(PdfPage),
    Cals(Vec<u8>),
    Picture(StoredPicture),
    Plain(Picture),
    Banded(BandedPage),
}

impl StoredPage {
    pub(super) fn new(stored: Stored, options: ReadOptions) -> Self {
        Self { stored, options }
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

    #[cfg_attr(not(feature = "pdf"), expect(unused_variables))]
    fn decode_as_stored(self, options: &prepare::Options) -> Result<(Picture, Report), Error> {
        match self.stored {
            Stored::Raw(page) => page.decode(&self.options),
            Stored::Tiff(page) => page.decode(&self.options),
            Stored::Jbig(page) => page.decode(&self.options),
            Stored::Sff(page) => page.decode(&self.options),
            #[cfg(feature = "pdf")]
            Stored::Pdf(page) => page.decode(&self.options, options),
            Stored::Cals(data) => cals::decode(&data, &self.options),
            Stored::Picture(picture) => picture.decode(&self.options),
            Stored::Plain(picture) => Ok((picture, Report::default())),
            Stored::Banded(page) => page.decode(),
        }
    }
}
