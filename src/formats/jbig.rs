//! JBIG images as pages: one after another in a raw file, or as the strips of a TIFF page.

use std::borrow::Cow;

use crate::ccitt::{self, BitOrder, MAX_SIDE};
use crate::jbig::{self, Decoded, Fault};
use crate::page::{Error, Finding, FindingKind, Page, Picture, ReadOptions, Report};

const NAME: &str = "JBIG";
/// A header's third byte counts the planes. This is the 1 of a fax, with its bits reversed.
const ONE_PLANE_REVERSED: u8 = 0x80;
/// Bytes that are enough to tell an image.
const HEAD: usize = 1024;
/// Up to this many bytes after an image can be neither another image nor a stripe with anything on it.
const MAX_NOISE: usize = 3;

/// Whether a file starts with a JBIG image, in either bit order.
pub(super) fn is_jbig(data: &[u8]) -> bool {
    jbig::starts_image(&to_msb_first(&data[..data.len().min(HEAD)]))
}

/// Writers disagree on the bit order, and on what FillOrder means here, so only the header counts.
fn bit_order(image: &[u8]) -> BitOrder {
    if image.get(2) == Some(&ONE_PLANE_REVERSED) { BitOrder::LsbFirst } else { BitOrder::MsbFirst }
}

fn to_msb_first(image: &[u8]) -> Cow<'_, [u8]> {
    let mut bytes = Cow::from(image);
    if bit_order(image) == BitOrder::LsbFirst {
        BitOrder::LsbFirst.convert(bytes.to_mut());
    }
    bytes
}

/// Splits a raw file into its images.
pub(super) struct JbigPages {
    /// The file, MSB first.
    data: Vec<u8>,
    bit_order: BitOrder,
    /// Where the next image starts.
    next: Option<usize>,
}

impl JbigPages {
    pub(super) fn new(mut data: Vec<u8>) -> Self {
        let bit_order = bit_order(&data);
        bit_order.convert(&mut data);
        Self { data, bit_order, next: Some(0) }
    }

    pub(super) fn read_page(&mut self) -> Option<JbigPage> {
        let start = self.next?;
        let end = start + jbig::image_len(&self.data[start..]);
        let rest = &self.data[end..];
        // Padding may stand between images, and a header itself starts with two bytes of 0.
        let padding = rest.iter().take_while(|&&byte| byte == 0).count().saturating_sub(2);
        let head = &rest[padding..rest.len().min(padding + HEAD)];
        self.next = jbig::starts_image(head).then_some(end + padding);
        let after = if self.next.is_none() { finding_on_rest(rest) } else { None };
        Some(JbigPage { data: self.data[start..end].to_vec(), bit_order: self.bit_order, after })
    }
}

/// One image of a raw file.
#[derive(Clone)]
pub(super) struct JbigPage {
    /// MSB first, whatever the file's order.
    data: Vec<u8>,
    bit_order: BitOrder,
    /// What follows the last image.
    after: Option<Finding>,
}

impl JbigPage {
    pub(super) fn decode(self, options: &ReadOptions) -> Result<(Picture, Report), Error> {
        let image = decode_image(&self.data, options.hints.rows.unwrap_or(0), options)?;
        let (page, report) = finish(image, self.bit_order, Vec::from_iter(self.after))?;
        Ok((Picture::Bilevel(page), report))
    }
}

/// What the tags of a TIFF page say. A size is 0 if its tag is missing.
#[derive(Clone, Copy)]
pub(super) struct Stated {
    pub(super) width: u32,
    pub(super) height: u32,
    /// A pixel of 0 is black.
    pub(super) inverted: bool,
}

/// Decodes a TIFF page. Where its tags and its images disagree on the size, the images are right.
pub(super) fn decode_strips(strips: &[&[u8]], tags: Stated, options: &ReadOptions) -> Result<(Page, Report), Error> {
    // Each strip may be an image of its own, or a piece of one.
    let images: Vec<Vec<u8>> = strips.chunk_by(|_, next| !is_jbig(next)).map(<[_]>::concat).collect();
    let known_rows = if images.len() == 1 && tags.height <= MAX_SIDE { tags.height } else { 0 };
    let mut page = Decoded::default();
    let mut findings = Vec::new();
    for data in &images {
        let data = to_msb_first(data);
        let mut image = decode_image(&data, known_rows, options)?;
        findings.extend(finding_on_rest(&data[image.bytes_used..]));
        if tags.inverted {
            invert(&mut image);
        }
        options.limits.check_page(image.columns.into(), u64::from(page.rows) + u64::from(image.rows))?;
        page = stack(page, image)?;
    }
    let Some(first) = images.first() else { return Err(Error::malformed(NAME, "the page has no strips")) };

    if page.columns != tags.width {
        let text = format!("the data is {} pixels wide, but ImageWidth is {}", page.columns, tags.width);
        findings.push(Finding::new(FindingKind::WrongTag, text));
    }
    if page.rows != tags.height {
        let text = format!("the data has {} rows, but ImageLength is {}", page.rows, tags.height);
        // One whole image is a whole page. Of several, the last may be missing.
        let lacks_strips = strips.len() > 1 && page.rows < tags.height;
        findings.push(if lacks_strips {
            Finding::new(FindingKind::DataLeftOut, text)
        } else {
            Finding::new(FindingKind::WrongTag, text)
        });
    }
    finish(page, bit_order(first), findings)
}

/// Swaps black and white, but leaves lost rows blank.
fn invert(image: &mut Decoded) {
    let rows = image.pixels.chunks_exact_mut(image.columns.div_ceil(8) as usize);
    for (row, y) in rows.zip(0..) {
        if image.lost_rows.binary_search(&y).is_err() {
            row.iter_mut().for_each(|byte| *byte = !*byte);
        }
    }
}

/// Sets `image` under the rows of `page`.
fn stack(mut page: Decoded, image: Decoded) -> Result<Decoded, Error> {
    if page.rows == 0 {
        return Ok(image);
    }
    if image.columns != page.columns {
        return Err(Error::malformed(NAME, "the strips of the page differ in width"));
    }
    page.pixels.extend(image.pixels);
    page.damaged_rows.extend(image.damaged_rows.iter().map(|row| page.rows + row));
    page.rows += image.rows;
    page.bytes_used += image.bytes_used;
    page.fault = page.fault.or(image.fault);
    Ok(page)
}

/// What to say of the bytes after the last image, unless they are padding.
fn finding_on_rest(rest: &[u8]) -> Option<Finding> {
    let len = rest.iter().rposition(|&byte| byte != 0)? + 1;
    if len <= MAX_NOISE {
        return Some(Finding::trailing_bytes(len));
    }
    Some(Finding::new(
        FindingKind::DataLeftOut,
        format!("{len} bytes after the last row of the JBIG image could not be read"),
    ))
}

fn decode_image(data: &[u8], rows: u32, options: &ReadOptions) -> Result<Decoded, Error> {
    let limits = &options.limits;
    let settings = jbig::Options { rows, strict: options.strict, max_pixels: limits.max_pixels };
    jbig::decode(data, &settings).map_err(|error| match error {
        jbig::Error::Progressive { .. } | jbig::Error::Planes { .. } => {
            Error::Unsupported(format!("{error}, which no fax is; jbgtopbm turns it into a picture that can be read"))
        }
        jbig::Error::TooLarge { columns, rows } => {
            limits.check_page(columns.into(), rows.into()).err().unwrap_or_else(|| Error::malformed(NAME, error))
        }
        _ => Error::malformed(NAME, error),
    })
}

fn finish(image: Decoded, bit_order: BitOrder, mut findings: Vec<Finding>) -> Result<(Page, Report), Error> {
    if image.fault == Some(Fault::Aborted) {
        findings.push(Finding::new(FindingKind::BadReception, Fault::Aborted.to_string()));
    }
    let fault = image.fault.map(|fault| match fault {
        Fault::Cut | Fault::Aborted => ccitt::Fault::Cut,
        Fault::Corrupt => ccitt::Fault::InvalidCode,
    });
    let report = Report {
        other_coding: Some(NAME),
        bit_order: Some(bit_order),
        bytes: image.bytes_used as u64,
        fault,
        // Nothing in JBIG can be repaired.
        lost_rows: image.damaged_rows.len() as u32,
        findings,
        ..Report::default()
    };
    let mut page = Page::new(image.columns, image.rows, image.pixels)?;
    page.damaged_rows = image.damaged_rows;
    Ok((page, report))
}
