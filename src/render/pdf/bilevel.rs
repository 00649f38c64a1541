//! Images of one bit a pixel, read straight into packed rows.

use hayro_interpret::hayro_syntax::Filter;
use hayro_interpret::hayro_syntax::object::stream::ImageDecodeParams;
use hayro_interpret::hayro_syntax::object::{Dict, Object, Stream};

use super::objects::{entry, image_size, one_or_many};
use super::streams::coded_image;
use crate::ccitt::{self, Params};
use crate::page::{Error, Page};
use crate::page::{ReadOptions, Report};

/// How far from pure black and white the two colours of a palette may be.
const PALETTE_TOLERANCE: u8 = 16;

/// A black-and-white image, or a stencil mask with its painted pixels black.
pub(in crate::render) struct Bilevel {
    pub(in crate::render) page: Page,
    pub(in crate::render) report: Report,
}

/// Gives `None` for any other kind of image. The image must have been checked against the limits.
pub(in crate::render) fn read(stream: &Stream, options: &ReadOptions) -> Result<Option<Bilevel>, Error> {
    let (Some((width, height)), Some(one_is_black)) = (image_size(stream.dict()), one_is_black(stream.dict())) else {
        return Ok(None);
    };
    if let Some((data, codec)) = coded_image(stream) {
        match codec.filter {
            Filter::CcittFaxDecode => {
                let mut params = fax_params(&codec.parameters, height, options);
                // Whichever runs the image shows as black are to come out as ones.
                params.black_is_1 = params.black_is_1 == one_is_black;
                return read_fax(&data, &params, width).map(Some);
            }
            Filter::Jbig2Decode => {}
            _ => return Ok(None),
        }
    }

    // Samples that index a palette are left packed.
    let packed = ImageDecodeParams { is_indexed: true, bpc: Some(1), width, height, ..ImageDecodeParams::default() };
    let decoded = stream.decoded_image(&packed).map_err(|_| Error::malformed("PDF", "an image cannot be decoded"))?;
    let mut report = Report::default();
    if decoded.image_data.is_some() {
        (report.other_coding, report.bytes) = (Some("JBIG2"), stream.raw_data().len() as u64);
    }
    let (width, height) = decoded.image_data.map_or((width, height), |coded| (coded.width, coded.height));
    let mut pixels = decoded.data.into_owned();
    if !one_is_black {
        pixels.iter_mut().for_each(|byte| *byte = !*byte);
    }
    let stride = width.div_ceil(8) as usize;
    let whole_rows = (pixels.len() / stride.max(1)).min(height as usize) as u32;
    pixels.resize(stride * height as usize, 0);

    let mut page = Page::new(width, height, pixels)?;
    if whole_rows == 0 || (options.strict && whole_rows < height) {
        return Err(Error::malformed("PDF", "an image is cut short"));
    }
    (page.damaged_rows, report.lost_rows) = ((whole_rows..height).collect(), height - whole_rows);
    Ok(Some(Bilevel { page, report }))
}

/// Which of the two samples is black, if the image has one bit a pixel and those are black and white.
fn one_is_black(image: &Dict) -> Option<bool> {
    let is_stencil = entry(image, "IM", "ImageMask").and_then(Object::into_bool).unwrap_or(false);
    let bits = entry(image, "BPC", "BitsPerComponent").and_then(Object::into_u8);
    if !is_stencil && (bits != Some(1) || image.contains_key("Mask") || image.contains_key("SMask")) {
        return None;
    }
    let decode: Vec<_> = one_or_many(entry(image, "D", "Decode")).into_iter().filter_map(Object::into_f32).collect();
    let is_inverted = match decode[..] {
        [] | [0.0, 1.0] => false,
        [1.0, 0.0] => true,
        _ => return None,
    };
    let by_colour_space = if is_stencil { false } else { one_is_black_in(entry(image, "CS", "ColorSpace"))? };
    Some(by_colour_space != is_inverted)
}

fn one_is_black_in(space: Option<Object>) -> Option<bool> {
    let space = one_or_many(space);
    let family = space.first()?.clone().into_name()?;
    if [&b"I"[..], b"Indexed"].contains(&&*family) {
        let channels = channels_in(&one_or_many(space.get(1).cloned()))?;
        let palette = match space.get(3)? {
            Object::String(bytes) => bytes.to_vec(),
            Object::Stream(stream) => stream.decoded_data().ok()?.into_owned(),
            _ => return None,
        };
        let (zero, one) = palette.get(..2 * channels)?.split_at(channels);
        let is_all = |colour: &[u8], level: u8| colour.iter().all(|part| part.abs_diff(level) <= PALETTE_TOLERANCE);
        let are_opposites = (is_all(zero, 0) && is_all(one, 255)) || (is_all(zero, 255) && is_all(one, 0));
        return are_opposites.then(|| is_all(one, 0));
    }
    (channels_in(&space)? == 1).then_some(false)
}

/// The channels of a grey or RGB colour space.
fn channels_in(space: &[Object]) -> Option<usize> {
    match &*space.first()?.clone().into_name()? {
        b"G" | b"DeviceGray" | b"CalGray" => Some(1),
        b"RGB" | b"DeviceRGB" | b"CalRGB" => Some(3),
        b"ICCBased" => {
            space.get(1)?.clone().into_stream()?.dict().get("N").filter(|channels| [1, 3].contains(channels))
        }
        _ => None,
    }
}

fn fax_params(parameters: &Dict, height: u32, options: &ReadOptions) -> Params {
    let usual = Params::default();
    Params {
        k: parameters.get("K").unwrap_or(usual.k),
        columns: parameters.get("Columns").unwrap_or(usual.columns),
        // Where `Rows` differs from the image's height, viewers go by the height.
        rows: height,
        end_of_line: parameters.get("EndOfLine").unwrap_or(usual.end_of_line),
        encoded_byte_align: parameters.get("EncodedByteAlign").unwrap_or(usual.encoded_byte_align),
        end_of_block: parameters.get("EndOfBlock").unwrap_or(usual.end_of_block),
        black_is_1: parameters.get("BlackIs1").unwrap_or(usual.black_is_1),
        strict: options.strict,
        max_pixels: options.limits.max_pixels,
        ..usual
    }
}

fn read_fax(data: &[u8], params: &Params, width: u32) -> Result<Bilevel, Error> {
    let decoded = ccitt::decode(data, params)?;
    let mut report = Report::of_fax(params, data.len());
    (report.fault, report.lost_rows) = (decoded.fault, decoded.lost_rows.len() as u32);

    // Some writers code rows that are padded to whole bytes.
    let width = width.min(params.columns);
    let mut pixels = decoded.pixels;
    let stride = width.div_ceil(8) as usize;
    if stride < params.stride() {
        pixels = pixels.chunks_exact(params.stride()).flat_map(|row| &row[..stride]).copied().collect();
    }
    let mut page = Page::new(width, decoded.rows, pixels)?;
    page.damaged_rows = decoded.damaged_rows;
    Ok(Bilevel { page, report })
}
