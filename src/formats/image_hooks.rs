//! Lets the `image` crate open fax files.

use std::io::{Seek, SeekFrom};

use image::error::{DecodingError, ImageFormatHint, LimitError, LimitErrorKind};
use image::hooks::{self, GenericReader};
use image::{ColorType, GrayImage, ImageDecoder, ImageError, ImageFormat, ImageReader, ImageResult};

use super::{Error, Format, Picture, Reader};
use crate::page::ReadOptions;

const EXTENSIONS: [&str; 10] = ["g3", "g4", "fax", "tif", "tiff", "jbg", "jbig", "sff", "cal", "cals"];

/// The marks that `ImageReader::with_guessed_format` can go by. Raw streams and JBIG have none.
const SIGNATURES: [(&str, &[u8]); 6] = [
    ("tif", b"II*\0"),
    ("tif", b"MM\0*"),
    ("tif", b"II+\0"),
    ("tif", b"MM\0+"),
    ("sff", b"Sfff"),
    ("g3", b"\0PC Research"),
];

/// From now on `image::open` reads raw fax streams, TIFF, JBIG, SFF and CALS, as 8-bit greys.
///
/// `image` takes one picture from a file, and has no place for a [`Report`](super::Report). So it gets the first page,
/// with pixels that may not be square, and hears of damage only if `options` are strict. For more, use a [`Reader`].
///
/// A TIFF that is no fax goes to `image`'s own decoder, if that is built in. An extension that already has a hook
/// keeps it, so a second call changes nothing.
///
/// ```
/// huff_fax::formats::register_image_hooks(&Default::default());
/// assert_eq!(image::open("samples/letter-netpbm.g3")?.width(), 1728);
/// # Ok::<(), image::ImageError>(())
/// ```
pub fn register_image_hooks(options: &ReadOptions) {
    let options = *options;
    for extension in EXTENSIONS {
        if hooks::register_decoding_hook(extension.into(), Box::new(move |input| open(input, &options))) {
            for (_, signature) in SIGNATURES.iter().filter(|(owner, _)| *owner == extension) {
                hooks::register_format_detection_hook(extension.into(), signature, None);
            }
        }
    }
}

fn open<'a>(mut input: GenericReader<'a>, options: &ReadOptions) -> ImageResult<Box<dyn ImageDecoder + 'a>> {
    let start = input.stream_position()?;
    let mut reader = Reader::new(&mut input, options).map_err(to_image_error)?;
    if !reader.is_fax() && reader.format() == Format::Tiff && ImageFormat::Tiff.reading_enabled() {
        drop(reader);
        input.seek(SeekFrom::Start(start))?;
        return Ok(Box::new(ImageReader::with_format(input, ImageFormat::Tiff).into_decoder()?));
    }
    let decoded = reader.next().unwrap_or(Err(Error::Empty)).and_then(|stored| stored.decode());
    Ok(Box::new(FirstPage(decoded.map_err(to_image_error)?.0)))
}

fn to_image_error(error: Error) -> ImageError {
    match error {
        Error::Io(error) => ImageError::IoError(error),
        Error::TooLarge { .. } => ImageError::Limits(LimitError::from_kind(LimitErrorKind::DimensionError)),
        error => ImageError::Decoding(DecodingError::new(ImageFormatHint::Name("fax".into()), error)),
    }
}

/// Only decoding shows the size of a raw stream, so that is done before `image` asks.
struct FirstPage(Picture);

impl ImageDecoder for FirstPage {
    fn dimensions(&self) -> (u32, u32) {
        self.0.size()
    }

    fn color_type(&self) -> ColorType {
        ColorType::L8
    }

    fn read_image(self, buffer: &mut [u8]) -> ImageResult<()> {
        buffer.copy_from_slice(&GrayImage::from(self.0));
        Ok(())
    }

    fn read_image_boxed(self: Box<Self>, buffer: &mut [u8]) -> ImageResult<()> {
        (*self).read_image(buffer)
    }
}
