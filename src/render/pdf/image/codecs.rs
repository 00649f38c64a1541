//! From an image's stream to its samples, through whichever codec it names.

use hayro_interpret::hayro_syntax::Filter;
use hayro_interpret::hayro_syntax::object::stream::ImageDecodeParams;
use hayro_interpret::hayro_syntax::object::{Dict, Stream};

use super::jbig2;
use super::raster::Raster;
use crate::ccitt::{self, Params};
use crate::jpeg::{Colours, Jpeg, Wanted};
use crate::page::{Error, ReadOptions, Report};
use crate::render::limits::{Budget, Limit};
use crate::render::pdf::streams::{codec, unpack};

/// Some writers code rows that are padded to whole bytes, or to words of up to this many bits.
const WIDEST_PADDING: u32 = 32;

/// What the image's dictionary says.
#[derive(Clone, Copy)]
pub(super) struct Stated {
    pub(super) width: u32,
    pub(super) height: u32,
    pub(super) bits: u8,
    /// Unless only the codec knows.
    pub(super) components: Option<usize>,
    pub(super) is_indexed: bool,
    /// Which sample of a fax is to be coded as its black. Repair counts on white paper.
    pub(super) one_is_ink: bool,
    /// The pixels that it will be shown at. Some codecs can save work with that.
    pub(super) shown_size: Option<(u32, u32)>,
}

/// Gives `None` if nothing can be read. The image must have been checked against the limits.
pub(super) fn read(
    stream: &Stream,
    stated: Stated,
    options: &ReadOptions,
    budget: &Budget,
) -> Result<Option<Raster>, Error> {
    let Stated { width, height, bits, .. } = stated;
    let limit = Limit { most: options.limits.max_picture_bytes, unit: "unpacked bytes in a PDF image" };
    let (data, is_suspect) = unpack(stream, limit)?;
    let Some(codec) = codec(stream) else {
        let components = stated.components.unwrap_or(1);
        return Ok(Some(Raster { width, height, components, bits, data, is_suspect, ..Raster::default() }));
    };
    let raster = match codec.filter {
        Filter::CcittFaxDecode => read_fax(&data, &codec.parameters, stated, options, budget)?,
        Filter::Jbig2Decode => jbig2::read(&data, &codec.parameters, options, budget)?,
        Filter::DctDecode => read_jpeg(&data, &codec.parameters, stated, options)?.or_else(|| {
            // That decoder puts up with more, and so must not be believed about a stream that is cut.
            let raster = read_by_hayro(stream, stated)?;
            Some(Raster { is_suspect: !data.trim_ascii_end().ends_with(b"\xFF\xD9"), ..raster })
        }),
        _ => read_by_hayro(stream, stated).map(|raster| Raster { is_suspect: is_cut_jpx(&data), ..raster }),
    };
    let raster = raster.filter(|raster| raster.stride() > 0 && raster.height > 0);
    Ok(raster.map(|raster| Raster { is_suspect: raster.is_suspect || is_suspect, ..raster }))
}

fn read_fax(
    data: &[u8],
    parameters: &Dict,
    stated: Stated,
    options: &ReadOptions,
    budget: &Budget,
) -> Result<Option<Raster>, Error> {
    let usual = Params::default();
    let params = Params {
        k: parameters.get("K").unwrap_or(usual.k),
        columns: parameters.get("Columns").unwrap_or(usual.columns),
        // Where `Rows` differs from the image's height, viewers go by the height.
        rows: stated.height,
        end_of_line: parameters.get("EndOfLine").unwrap_or(usual.end_of_line),
        encoded_byte_align: parameters.get("EncodedByteAlign").unwrap_or(usual.encoded_byte_align),
        end_of_block: parameters.get("EndOfBlock").unwrap_or(usual.end_of_block),
        black_is_1: parameters.get("BlackIs1").unwrap_or(usual.black_is_1),
        strict: options.strict,
        max_pixels: options.limits.max_pixels,
        ..usual
    };
    let decoded = match budget.decode_fax(data, &params) {
        Err(error) if options.strict || matches!(error, ccitt::Error::TooLarge { .. }) => return Err(error.into()),
        Err(_) => return Ok(None),
        Ok(decoded) => decoded,
    };
    let report = Report {
        fault: decoded.fault,
        lost_rows: decoded.lost_rows.len() as u32,
        ..Report::of_fax(&params, data.len())
    };
    let mut pixels = decoded.pixels;
    // A row that is lost is blank in the coding, which the image may show as ink.
    for &row in &decoded.lost_rows {
        pixels[row as usize * params.stride()..][..params.stride()].fill(if stated.one_is_ink { 0 } else { 0xFF });
    }
    let (width, height) = (params.columns, decoded.rows);
    let raster = Raster {
        width,
        height,
        components: 1,
        bits: 1,
        data: pixels,
        damaged_rows: decoded.damaged_rows,
        report,
        ..Raster::default()
    };
    // Where it is not clear which width is right, none of the data is dropped.
    Ok(Some(match width.checked_sub(stated.width) {
        Some(0..WIDEST_PADDING) => raster.with_width(stated.width, 0),
        Some(_) => Raster { is_suspect: true, ..raster },
        None => raster,
    }))
}

fn read_jpeg(data: &[u8], parameters: &Dict, stated: Stated, options: &ReadOptions) -> Result<Option<Raster>, Error> {
    let Ok(jpeg) = Jpeg::parse(&[data]) else { return Ok(None) };
    let height = Some(jpeg.height()).filter(|height| (1..=stated.height).contains(height)).unwrap_or(stated.height);
    let transforms = parameters.get::<u8>("ColorTransform") != Some(0);
    let colours = match (jpeg.components(), jpeg.colours()) {
        (3, None) if transforms => Some(Colours::YCbCr),
        (3, Some(Colours::YCbCr)) if !transforms && !jpeg.has_adobe_segment() => None,
        (_, colours) => colours,
    };
    // A colour space of one component takes the brightness of a JPEG that has three.
    let is_grey = stated.components == Some(1) && colours == Some(Colours::YCbCr);
    let mut samples = match jpeg.decode(if is_grey { Wanted::First } else { Wanted::All }, height, &options.limits) {
        Err(error @ Error::TooLarge { .. }) => return Err(error),
        Err(_) => return Ok(None),
        Ok(samples) => samples,
    };
    if !is_grey && matches!(colours, Some(Colours::YCbCr | Colours::Ycck)) {
        samples.undo_colour_transform();
    }
    let (width, components, is_suspect) = (samples.width as u32, samples.components, samples.is_suspect);
    // One that is larger than the image says is shown whole, and a taller one only if it is wider too.
    if width > stated.width && jpeg.height() > stated.height {
        return read_jpeg(data, parameters, Stated { width, height: jpeg.height(), ..stated }, options);
    }
    // One that is smaller both ways was scaled down. One that is only shorter lacks rows.
    let height = if width == stated.width { stated.height } else { height };
    Ok(Some(Raster { width, height, components, bits: 8, data: samples.bytes, is_suspect, ..Raster::default() }))
}

fn read_by_hayro(stream: &Stream, stated: Stated) -> Option<Raster> {
    let params = ImageDecodeParams {
        is_indexed: stated.is_indexed,
        bpc: Some(stated.bits),
        num_components: stated.components.map(|components| components as u8),
        target_dimension: stated.shown_size.filter(|_| stated.bits > 1),
        width: stated.width,
        height: stated.height,
    };
    let decoded = stream.decoded_image(&params).ok()?;
    let (image, data) = (decoded.image_data?, decoded.data.into_owned());
    let (width, height, bits) = (image.width, image.height, image.bits_per_component);
    let components = if bits == 8 { data.len().checked_div(width as usize * height as usize)? } else { 1 };
    Some(Raster { width, height, components, bits, data, alphas: image.alpha, ..Raster::default() })
}

/// Whether a JPEG 2000 codestream lacks the marker that ends it (T.800, A.4.4). Its decoder shows what it has, blurred.
fn is_cut_jpx(data: &[u8]) -> bool {
    const START_OF_TILE: &[u8] = b"\xFF\x90\0\x0A";
    const END: &[u8] = b"\xFF\xD9";

    memchr::memmem::rfind(data, END) < memchr::memmem::rfind(data, START_OF_TILE)
}
