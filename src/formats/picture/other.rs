//! BMP, GIF and WebP, decoded by the `image` crate.

use std::error::Error as _;
use std::io::{Cursor, ErrorKind};

use image::{ImageDecoder, ImageError, ImageFormat, ImageReader};

use super::container::{self, sniff};
use crate::formats::exif::Exif;
use crate::formats::refusal::{animation_error, cut_short};
use crate::page::grey::{Channels, PictureBuilder};
use crate::page::orient::orient;
use crate::page::{Error, Limits, Picture};

/// Reads a picture, and sets it upright.
pub(super) fn read(data: &[u8], limits: &Limits) -> Result<Picture, Error> {
    let (name, format, container) = match sniff(data) {
        Some("bmp") => ("BMP", ImageFormat::Bmp, container::bmp(data)),
        Some("gif") => ("GIF", ImageFormat::Gif, container::gif(data)),
        Some("webp") => ("WebP", ImageFormat::WebP, container::webp(data)),
        _ => return Err(Error::Unsupported("not a BMP, GIF or WebP picture".into())),
    };
    let container = container.ok_or_else(|| cut_short(name))?;
    if container.frames > 1 {
        return Err(animation_error(name, container.frames));
    }

    let explain = |error| explain(name, error);
    let mut decoder = ImageReader::with_format(Cursor::new(data), format).into_decoder().map_err(explain)?;
    let (width, height) = decoder.dimensions();
    let colour = decoder.color_type();
    let channels = Channels::from_count(colour.channel_count().into())
        .filter(|_| colour.bytes_per_pixel() == colour.channel_count())
        .ok_or_else(|| Error::Unsupported(format!("{name} with {colour:?} pixels is not supported")))?;
    if width == 0 || height == 0 {
        return Err(Error::malformed(name, format!("a size of {width} x {height} holds no pixels")));
    }
    limits.check_picture(width.into(), height.into(), u64::from(colour.bytes_per_pixel()) * container.copies)?;

    let exif = decoder.exif_metadata().ok().flatten().as_deref().map(Exif::parse).unwrap_or_default();
    let stride = width as usize * usize::from(colour.bytes_per_pixel());
    let mut samples = vec![0; stride * height as usize];
    decoder.read_image(&mut samples).map_err(explain)?;

    let mut picture = PictureBuilder::new(width, height);
    for row in samples.chunks_exact(stride) {
        picture.push_samples(row, channels);
    }
    drop(samples);
    Ok(orient(picture.finish(container.resolution.or(exif.resolution))?, exif.orientation))
}

fn explain(name: &'static str, error: ImageError) -> Error {
    match &error {
        ImageError::IoError(cause) if cause.kind() == ErrorKind::UnexpectedEof => cut_short(name),
        ImageError::Unsupported(cause) => Error::Unsupported(cause.to_string()),
        // The outer message only repeats the name of the format.
        ImageError::Decoding(outer) => {
            outer.source().map_or_else(|| Error::from_decoder(name, outer), |e| Error::from_decoder(name, &e))
        }
        _ => Error::from_decoder(name, &error),
    }
}
