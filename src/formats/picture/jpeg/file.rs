//! A JPEG file to a picture.

use crate::formats::density::{from_pixels_per_metre, pixel_aspect};
use crate::formats::exif::Exif;
use crate::formats::refusal::cut_short;
use crate::jpeg::{Colours, Jpeg, Samples, Wanted, marker};
use crate::page::grey::{Channels, GreyPixels, classify};
use crate::page::orient::orient;
use crate::page::{Error, Finding, FindingKind, Limits, Picture, Resolution};

/// JFIF's units of density.
const NO_UNIT: u8 = 0;
const INCH: u8 = 1;
const CENTIMETRE: u8 = 2;

/// Reads a picture and sets it upright. The finding tells of damage, or of a missing end.
///
/// Unless it `needs_colour`, only the brightness is decoded, which is much quicker.
pub(in crate::formats::picture) fn read(
    data: &[u8],
    needs_colour: bool,
    limits: &Limits,
) -> Result<(Picture, Option<Finding>), Error> {
    let jpeg = Jpeg::parse(&[data])?;
    let (width, height) = (jpeg.width(), jpeg.height());
    let samples = if jpeg.ends_well {
        decode(&jpeg, needs_colour, limits)?
    } else {
        match decode(&jpeg.without_trailer(), needs_colour, limits) {
            Ok(samples) if !samples.is_suspect => samples,
            // What looked like a trailer may be damage, with more of the picture after it.
            _ if jpeg.is_closed => decode(&jpeg, needs_colour, limits)?,
            Ok(_) | Err(Error::Malformed { .. }) => return Err(cut_short("JPEG")),
            Err(error) => return Err(error),
        }
    };
    if samples.bytes.is_empty() {
        return Err(Error::malformed("JPEG", "no row of the picture can be read"));
    }
    let finding = if samples.is_suspect {
        let text = "the picture's data is broken or ends early; what it lacks was left white";
        Some(Finding::new(FindingKind::ImageDamaged, text))
    } else {
        let text = "the JPEG has no end marker, but all its pixels are there";
        (!jpeg.ends_well).then(|| Finding::new(FindingKind::NoEndMark, text))
    };

    let mut pixels = reduce(samples, jpeg.colours());
    pixels.greys.resize(width as usize * height as usize, 255);
    let mut page = pixels.into_page(width, height)?;
    let exif = jpeg.application(marker::APP1, b"Exif\0\0").map(Exif::parse).unwrap_or_default();
    let density = jfif_density(&jpeg);
    page.resolution = density.and_then(Density::resolution).or(exif.resolution);
    if page.resolution.is_none() {
        page.metadata.pixel_aspect = density.and_then(Density::pixel_aspect).or(exif.pixel_aspect);
    }
    Ok((orient(classify(page), exif.orientation), finding))
}

fn decode(jpeg: &Jpeg, needs_colour: bool, limits: &Limits) -> Result<Samples, Error> {
    let is_luma = jpeg.components() == 3 && jpeg.colours() != Some(Colours::Rgb);
    match is_luma {
        true if needs_colour => jpeg.decode_ycbcr(jpeg.height(), limits),
        true => jpeg.decode(Wanted::First, jpeg.height(), limits),
        false => jpeg.decode(Wanted::All, jpeg.height(), limits),
    }
}

fn reduce(mut samples: Samples, colours: Option<Colours>) -> GreyPixels {
    let channels = match (samples.components, colours) {
        (1, _) => return GreyPixels { greys: samples.bytes, chromas: Vec::new() },
        (2, _) => Channels::GreyAlpha,
        (3, Some(Colours::Rgb)) => Channels::Rgb,
        (3, _) => Channels::YCbCr,
        (_, Some(Colours::Ycck)) => Channels::Ycck,
        _ => {
            // Files follow Photoshop, in which 0 is full ink.
            samples.bytes.iter_mut().for_each(|byte| *byte = !*byte);
            Channels::Cmyk
        }
    };
    let mut pixels = GreyPixels::default();
    pixels.extend(&samples.bytes, channels);
    pixels
}

#[derive(Clone, Copy)]
struct Density {
    unit: u8,
    x: u16,
    y: u16,
}

fn jfif_density(jpeg: &Jpeg) -> Option<Density> {
    let &[_, _, unit, x0, x1, y0, y1] = jpeg.application(marker::APP0, b"JFIF\0")?.first_chunk()?;
    Some(Density { unit, x: u16::from_be_bytes([x0, x1]), y: u16::from_be_bytes([y0, y1]) })
}

impl Density {
    fn resolution(self) -> Option<Resolution> {
        match self.unit {
            INCH => Resolution::new(self.x.into(), self.y.into()),
            CENTIMETRE => from_pixels_per_metre(u32::from(self.x) * 100, u32::from(self.y) * 100),
            _ => None,
        }
    }

    fn pixel_aspect(self) -> Option<f64> {
        pixel_aspect(self.x.into(), self.y.into()).filter(|_| self.unit == NO_UNIT)
    }
}
