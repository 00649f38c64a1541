//! PNG files to pictures.

use std::io::Cursor;

use png::{BitDepth, ColorType, DecodingError, Info, Transformations, Unit};

use crate::formats::density::{from_pixels_per_metre, pixel_aspect};
use crate::formats::exif::Exif;
use crate::formats::refusal::{animation_error, cut_short};
use crate::page::grey::{Channels, GreyPixels, PictureBuilder};
use crate::page::orient::orient;
use crate::page::{Error, Limits, Page, Picture};

type Reader<'a> = png::Reader<Cursor<&'a [u8]>>;

/// Deflate needs at least two bits for 258 bytes.
const BEST_DEFLATE_RATIO: u64 = 1032;

/// Reads a PNG of any kind, and sets it upright.
pub(crate) fn read(data: &[u8], limits: &Limits) -> Result<Picture, Error> {
    let mut reader = open(data, limits)?;
    let info = reader.info();
    if let Some(animation) = info.animation_control {
        // The picture that plain decoders show may come on top of the frames.
        let frames = u64::from(animation.num_frames) + u64::from(info.frame_control.is_none());
        if frames > 1 {
            return Err(animation_error("PNG", frames));
        }
    }

    let shades = is_indexed(info).then(|| shades(info));
    let mut picture = match shades.as_ref().map(|shades| shades.greys) {
        Some([zero, one, ..]) if info.bit_depth == BitDepth::One && is_black_and_white(zero, one) => {
            Picture::Bilevel(read_bits(&mut reader, zero < 128, one < 128)?)
        }
        _ => read_greys(&mut reader, shades.as_ref(), limits)?,
    };

    // Reading on finds a cut file, and an Exif block behind the pixels.
    reader.finish().map_err(explain)?;
    let info = reader.info();
    let exif = info.exif_metadata.as_deref().map(Exif::parse).unwrap_or_default();
    let density = info.pixel_dims.filter(|density| density.unit == Unit::Meter);
    let resolution = density.and_then(|density| from_pixels_per_metre(density.xppu, density.yppu)).or(exif.resolution);
    match &mut picture {
        Picture::Bilevel(page) => page.resolution = resolution,
        Picture::Grey(page) => page.resolution = resolution,
    }
    if resolution.is_none() {
        let ratio = info.pixel_dims.filter(|density| density.unit == Unit::Unspecified);
        let aspect = ratio.and_then(|ratio| pixel_aspect(ratio.xppu.into(), ratio.yppu.into()));
        picture.metadata_mut().pixel_aspect = aspect.or(exif.pixel_aspect);
    }
    Ok(orient(picture, exif.orientation))
}

/// Reads up to the pixels, once their size has been checked.
fn open<'a>(data: &'a [u8], limits: &Limits) -> Result<Reader<'a>, Error> {
    // The crate's limit covers a row and the chunks that it keeps; this allows the widest row there can be.
    let mut decoder = png::Decoder::new_with_limits(Cursor::new(data), png::Limits { bytes: 192 << 20 });
    decoder.set_ignore_text_chunk(true);
    decoder.set_ignore_iccp_chunk(true);
    let header = decoder.read_header_info().map_err(explain)?;
    let (width, height) = (u64::from(header.width), u64::from(header.height));
    limits.check_page(width, height)?;
    if width * height * header.bits_per_pixel() as u64 / 8 > data.len() as u64 * BEST_DEFLATE_RATIO {
        return Err(cut_short("PNG"));
    }
    if !is_indexed(header) {
        decoder.set_transformations(Transformations::EXPAND | Transformations::STRIP_16);
    }
    decoder.read_info().map_err(explain)
}

/// Whether a table gives each pixel's grey.
fn is_indexed(info: &Info) -> bool {
    info.color_type == ColorType::Indexed || info.bits_per_pixel() < 8
}

/// What each pixel value stands for.
struct Shades {
    greys: [u8; 256],
    chromas: Option<[u8; 256]>,
}

/// A value past the end of the palette is black, as in libpng.
fn shades(info: &Info) -> Shades {
    let mut colours = [[0, 0, 0, 255]; 256];
    let transparency = info.trns.as_deref().unwrap_or_default();
    if info.color_type == ColorType::Indexed {
        let palette = info.palette.as_deref().unwrap_or_default().as_chunks().0;
        for (i, (colour, &[r, g, b])) in colours.iter_mut().zip(palette).enumerate() {
            *colour = [r, g, b, transparency.get(i).copied().unwrap_or(255)];
        }
    } else {
        let white = (1 << info.bit_depth as u8) - 1;
        (0..=white).for_each(|value| colours[value][..3].fill((value * 255 / white) as u8));
        if let Some(&transparent) = transparency.last() {
            colours[usize::from(transparent)] = [255; 4];
        }
    }
    let mut pixels = GreyPixels::default();
    pixels.extend(colours.as_flattened(), Channels::Rgba);
    let table = |values: &[u8]| std::array::from_fn(|value| values[value]);
    Shades { greys: table(&pixels.greys), chromas: pixels.has_colour().then(|| table(&pixels.chromas)) }
}

/// Whether two shades lose nothing as bits: one is dark and one light, or both are the same pure one.
fn is_black_and_white(zero: u8, one: u8) -> bool {
    (zero < 128) != (one < 128) || matches!((zero, one), (0, 0) | (255, 255))
}

/// Decodes 1-bit rows straight into a page.
fn read_bits(reader: &mut Reader, zero_is_black: bool, one_is_black: bool) -> Result<Page, Error> {
    let (width, height) = reader.info().size();
    let mut pixels = vec![0; width.div_ceil(8) as usize * height as usize];
    reader.next_frame(&mut pixels).map_err(explain)?;
    let [zeros, ones] = [zero_is_black, one_is_black].map(|black| if black { 0xFF } else { 0 });
    pixels.iter_mut().for_each(|byte| *byte = (*byte & ones) | (!*byte & zeros));
    Page::new(width, height, pixels)
}

fn read_greys(reader: &mut Reader, shades: Option<&Shades>, limits: &Limits) -> Result<Picture, Error> {
    let (width, height) = reader.info().size();
    let (colour, depth) = reader.output_color_type();
    let channels = Channels::from_count(colour.samples()).expect("PNG pixels have one to four samples");
    let interlaced = reader.info().interlaced;
    limits.check_picture(width.into(), height.into(), colour.samples() as u64)?;

    let mut picture = PictureBuilder::new(width, height);
    let look_up = match depth {
        BitDepth::One => look_up::<8>,
        BitDepth::Two => look_up::<4>,
        BitDepth::Four => look_up::<2>,
        _ => look_up::<1>,
    };
    let mut pixels = GreyPixels::default();
    let mut push_row = |row: &[u8]| {
        let Some(shades) = shades else { return picture.push_samples(row, channels) };
        look_up(row, width as usize, &shades.greys, &mut pixels.greys);
        if let Some(chromas) = &shades.chromas {
            look_up(row, width as usize, chromas, &mut pixels.chromas);
        }
        picture.push_row(&pixels);
    };
    if interlaced {
        let stride = (width as usize * colour.samples() * depth as usize).div_ceil(8);
        let mut samples = vec![0; stride * height as usize];
        reader.next_frame(&mut samples).map_err(explain)?;
        samples.chunks_exact(stride).for_each(push_row);
    } else {
        while let Some(row) = reader.next_row().map_err(explain)? {
            push_row(row.data());
        }
    }
    picture.finish(None)
}

/// Replaces `out` with the shades of a row that has `N` pixels in a byte.
fn look_up<const N: usize>(row: &[u8], width: usize, shades: &[u8; 256], out: &mut Vec<u8>) {
    let depth = 8 / N;
    let shade = |byte: u8, i: usize| shades[usize::from(byte << (i * depth) >> (8 - depth))];
    out.clear();
    out.extend(row.iter().flat_map(|&byte| std::array::from_fn::<u8, N, _>(|i| shade(byte, i))));
    out.truncate(width);
}

fn explain(error: DecodingError) -> Error {
    match error {
        // The data is in memory, so the only way to fail at reading is to reach its end.
        DecodingError::IoError(_) => cut_short("PNG"),
        error => Error::from_decoder("PNG", &error),
    }
}
