//! Pages to and from the pictures of the `image` crate, which state no resolution.

use image::{DynamicImage, GrayImage};

use super::grey::{Channels, from_samples, unpack_row};
use super::{Error, GreyPage, Page, Picture};

/// Black becomes 0, and white 255.
impl From<&Page> for GrayImage {
    fn from(page: &Page) -> Self {
        let mut greys = Vec::with_capacity(page.width() as usize * page.height() as usize);
        page.rows().for_each(|row| unpack_row(row, page.width() as usize, &mut greys));
        Self::from_raw(page.width(), page.height(), greys).expect("there is a grey for each pixel")
    }
}

impl From<Page> for GrayImage {
    fn from(page: Page) -> Self {
        Self::from(&page)
    }
}

impl From<GreyPage> for GrayImage {
    fn from(page: GreyPage) -> Self {
        Self::from_raw(page.width(), page.height(), page.into_pixels()).expect("there is a grey for each pixel")
    }
}

impl From<Picture> for GrayImage {
    fn from(picture: Picture) -> Self {
        match picture {
            Picture::Bilevel(page) => page.into(),
            Picture::Grey(page) => page.into(),
        }
    }
}

impl From<Page> for DynamicImage {
    fn from(page: Page) -> Self {
        Self::ImageLuma8(page.into())
    }
}

impl From<GreyPage> for DynamicImage {
    fn from(page: GreyPage) -> Self {
        Self::ImageLuma8(page.into())
    }
}

impl From<Picture> for DynamicImage {
    fn from(picture: Picture) -> Self {
        Self::ImageLuma8(picture.into())
    }
}

/// Fails if a side is 0, or more than [`MAX_SIDE`](crate::ccitt::MAX_SIDE).
impl TryFrom<GrayImage> for GreyPage {
    type Error = Error;

    fn try_from(image: GrayImage) -> Result<Self, Error> {
        let (width, height) = image.dimensions();
        let mut greys = image.into_raw();
        // An image's buffer may be longer than its pixels.
        greys.truncate(width as usize * height as usize);
        Self::new(width, height, greys)
    }
}

/// Gives [`Picture::Bilevel`] if there is only pure black and white. Otherwise `prepare` makes a [`Page`] of it.
impl TryFrom<GrayImage> for Picture {
    type Error = Error;

    fn try_from(image: GrayImage) -> Result<Self, Error> {
        Self::try_from(&DynamicImage::ImageLuma8(image))
    }
}

/// Colours become their brightness, and transparent parts white, as when a file is read.
impl TryFrom<&DynamicImage> for Picture {
    type Error = Error;

    fn try_from(image: &DynamicImage) -> Result<Self, Error> {
        let (width, height, colour) = (image.width(), image.height(), image.color());
        let has_bytes = colour.bytes_per_pixel() == colour.channel_count();
        let Some(channels) = Channels::from_count(colour.channel_count().into()).filter(|_| has_bytes) else {
            return Self::try_from(&DynamicImage::ImageRgba8(image.to_rgba8()));
        };
        // An image's buffer may be longer than its pixels.
        let len = width as usize * height as usize * usize::from(colour.channel_count());
        from_samples(width, height, &image.as_bytes()[..len], channels)
    }
}

impl TryFrom<DynamicImage> for Picture {
    type Error = Error;

    fn try_from(image: DynamicImage) -> Result<Self, Error> {
        Self::try_from(&image)
    }
}
