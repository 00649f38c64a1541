//! Checking an image against the limits, before it is decoded.

use hayro_interpret::hayro_syntax::Filter;
use hayro_interpret::hayro_syntax::object::{Array, Dict, Stream};

use super::objects::{entry, image_size, one_or_many};
use super::streams::{coded_image, measure};
use crate::page::{Error, Limits};
use crate::render::limits::Limit;

/// The JPEG 2000 decoder keeps each sample as a float.
const JPX_BYTES_PER_SAMPLE: u64 = 4;

/// Returns whether the image's data is sound, as far as that shows without decoding it.
pub(super) fn check_image(stream: &Stream, limits: &Limits) -> Result<bool, Error> {
    let Some((width, height)) = image_size(stream.dict()) else { return Ok(false) };
    // To apply a colour key, the interpreter makes a second copy with two bytes a sample.
    let copies = if stream.dict().get::<Array>("Mask").is_some() { 3 } else { 1 };
    limits.check_picture(width.into(), height.into(), copies * channels(stream.dict()))?;
    let size = measure(stream, Limit { most: limits.max_picture_bytes, unit: "unpacked bytes in a PDF image" })?;

    // A codec goes by its own header, whatever the dictionary says.
    let Some((data, codec)) = coded_image(stream) else { return Ok(!size.is_damaged) };
    match codec.filter {
        Filter::CcittFaxDecode => {
            limits.check_picture(codec.parameters.get::<usize>("Columns").unwrap_or(1728) as u64, height.into(), 1)?;
        }
        Filter::Jbig2Decode => check_jbig2(&data, limits)?,
        Filter::JpxDecode => check_jpx(&data, limits)?,
        Filter::DctDecode if is_cut_jpeg(&data) => return Ok(false),
        _ => {}
    }
    Ok(!size.is_damaged)
}

/// The bytes that a decoded pixel takes.
fn channels(image: &Dict) -> u64 {
    let space = one_or_many(entry(image, "CS", "ColorSpace"));
    let family = space.first().cloned().and_then(|family| family.into_name());
    let detail = space.get(1).cloned();
    match family.as_deref() {
        None | Some(b"G" | b"DeviceGray" | b"CalGray") => 1,
        Some(b"CMYK" | b"DeviceCMYK") => 4,
        Some(b"ICCBased") => {
            detail.and_then(|profile| profile.into_stream()?.dict().get::<u8>("N")).map_or(3, u64::from)
        }
        Some(b"DeviceN") => one_or_many(detail).len().max(3) as u64,
        Some(_) => 3,
    }
}

fn number_at(data: &[u8], at: usize) -> u64 {
    data.get(at..).and_then(|rest| rest.first_chunk()).map_or(0, |&bytes| u32::from_be_bytes(bytes).into())
}

/// Checks the page information segment, which comes first (T.88, 7.4.8).
fn check_jbig2(data: &[u8], limits: &Limits) -> Result<(), Error> {
    const PAGE_INFORMATION: u8 = 48;
    const LONG_PAGE_NUMBER: u8 = 0x40;
    const UNKNOWN_HEIGHT: u64 = u32::MAX as u64;

    let Some(&flags) = data.get(4).filter(|&flags| flags & 0x3F == PAGE_INFORMATION) else { return Ok(()) };
    let header = if flags & LONG_PAGE_NUMBER == 0 { 11 } else { 14 };
    let (width, height) = (number_at(data, header), number_at(data, header + 4));
    limits.check_picture(width, if height == UNKNOWN_HEIGHT { 1 } else { height }, 1)
}

/// Checks the SIZ marker segment, which opens the codestream (T.800, A.5.1).
fn check_jpx(data: &[u8], limits: &Limits) -> Result<(), Error> {
    let Some(start) = memchr::memmem::find(data, &[0xFF, 0x4F, 0xFF, 0x51]) else { return Ok(()) };
    let [right, bottom, left, top] = [8, 12, 16, 20].map(|offset| number_at(data, start + offset));
    let components = number_at(data, start + 40) >> 16;
    limits.check_picture(right.saturating_sub(left), bottom.saturating_sub(top), components * JPX_BYTES_PER_SAMPLE)
}

/// Whether no end-of-image marker follows the first scan. The decoder would fill the rest with grey.
fn is_cut_jpeg(data: &[u8]) -> bool {
    const START_OF_SCAN: &[u8] = &[0xFF, 0xDA];
    const END_OF_IMAGE: &[u8] = &[0xFF, 0xD9];

    memchr::memmem::rfind(data, END_OF_IMAGE) < memchr::memmem::find(data, START_OF_SCAN)
}
