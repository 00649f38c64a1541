//! Writes TIFF-F (RFC 2306 and RFC 3949): for each page a directory, and then one strip.

use std::io::{Seek, SeekFrom, Write};

use super::ifd::{self, Value};
use super::{compression, tag};
use crate::ccitt::{BitOrder, Coding};
use crate::formats::Error;
use crate::formats::fax_page::FaxPage;
use crate::page::Metadata;

pub(in crate::formats) struct TiffWriter<W> {
    out: W,
    /// Where the file starts in `out`.
    base: u64,
    len: u32,
    /// Where each page states the total of pages, which is known only at the end.
    totals: Vec<u64>,
    /// Where the last page links to the next.
    link: u64,
}

impl<W: Write + Seek> TiffWriter<W> {
    pub(in crate::formats) fn new(mut out: W) -> Result<Self, Error> {
        let base = out.stream_position()?;
        out.write_all(&ifd::HEADER)?;
        Ok(Self { out, base, len: ifd::HEADER.len() as u32, totals: Vec::new(), link: 0 })
    }

    pub(in crate::formats) fn write_page(&mut self, page: &FaxPage) -> Result<(), Error> {
        if self.totals.len() == usize::from(u16::MAX) {
            return Err(Error::TooLong { limit: u16::MAX.into(), unit: "pages in a TIFF" });
        }
        let entries = entries(page, self.totals.len() as u16);
        let start = u64::from(self.len);
        // Directories stand on even offsets.
        let padding = &[0][..page.data.len() % 2];
        let end = u32::try_from(start + ifd::len(&entries) + (page.data.len() + padding.len()) as u64)
            .map_err(|_| Error::TooLong { limit: u32::MAX.into(), unit: "bytes in a TIFF" })?;
        for part in [&ifd::to_bytes(&entries, self.len, end)[..], &page.data, padding] {
            self.out.write_all(part)?;
        }
        let page_number = entries.partition_point(|&(tag, _)| tag < tag::PAGE_NUMBER);
        self.totals.push(start + ifd::value_position(page_number) + 2);
        (self.link, self.len) = (start + ifd::link_position(&entries), end);
        Ok(())
    }

    pub(in crate::formats) fn finish(mut self) -> Result<W, Error> {
        let total = (self.totals.len() as u16).to_le_bytes();
        let patches = self.totals.iter().map(|&position| (position, &total[..]));
        for (position, bytes) in patches.chain([(self.link, &[0; 4][..]), (self.len.into(), &[])]) {
            self.out.seek(SeekFrom::Start(self.base + position))?;
            self.out.write_all(bytes)?;
        }
        Ok(self.out)
    }
}

fn entries(page: &FaxPage, number: u16) -> Vec<(u16, Value<'_>)> {
    let FaxPage { data, params, resolution, damaged_rows, metadata } = page;
    let (compression, options) = match params.coding() {
        Coding::Mmr => (compression::T6, (tag::T6_OPTIONS, Value::Long(0))),
        coding => {
            let options = u32::from(coding == Coding::Mr) | u32::from(params.encoded_byte_align) << 2;
            (compression::T4, (tag::T4_OPTIONS, Value::Long(options)))
        }
    };
    let dpi = |dpi: f64| {
        let denominator = if dpi.fract() == 0.0 { 1 } else { 10_000 };
        Value::Rational((dpi * f64::from(denominator)).round() as u32, denominator)
    };
    let mut entries = vec![
        (tag::NEW_SUBFILE_TYPE, Value::Long(2)),
        (tag::IMAGE_WIDTH, Value::Long(params.columns)),
        (tag::IMAGE_LENGTH, Value::Long(params.rows)),
        (tag::BITS_PER_SAMPLE, Value::Short(1)),
        (tag::COMPRESSION, Value::Short(compression as u16)),
        (tag::PHOTOMETRIC, Value::Short(0)),
        (tag::FILL_ORDER, Value::Short(if params.bit_order == BitOrder::LsbFirst { 2 } else { 1 })),
        (tag::STRIP_OFFSETS, Value::DataOffset),
        (tag::ORIENTATION, Value::Short(1)),
        (tag::SAMPLES_PER_PIXEL, Value::Short(1)),
        (tag::ROWS_PER_STRIP, Value::Long(params.rows)),
        (tag::STRIP_BYTE_COUNTS, Value::Long(data.len() as u32)),
        (tag::X_RESOLUTION, dpi(resolution.x_dpi())),
        (tag::Y_RESOLUTION, dpi(resolution.y_dpi())),
        (tag::PLANAR_CONFIGURATION, Value::Short(1)),
        options,
        (tag::RESOLUTION_UNIT, Value::Short(2)),
        (tag::PAGE_NUMBER, Value::Shorts([number, 0])),
    ];
    entries.extend(said(metadata));
    entries.extend(bad_lines(metadata, damaged_rows));
    entries.sort_by_key(|&(tag, _)| tag);
    entries
}

/// What the source said about the call.
fn said(metadata: &Metadata) -> impl Iterator<Item = (u16, Value<'_>)> {
    let texts = [
        (tag::IMAGE_DESCRIPTION, &metadata.image_description),
        (tag::MAKE, &metadata.make),
        (tag::MODEL, &metadata.model),
        (tag::DATE_TIME, &metadata.date_time),
        (tag::FAX_SUB_ADDRESS, &metadata.fax_sub_address),
        (tag::FAX_DCS, &metadata.fax_dcs),
    ];
    let numbers = [(tag::FAX_RECV_PARAMS, metadata.fax_recv_params), (tag::FAX_RECV_TIME, metadata.fax_recv_time)];
    let texts = texts.into_iter().filter_map(|(tag, text)| Some((tag, Value::Ascii(text.as_ref()?.as_bytes()))));
    texts.chain(numbers.into_iter().filter_map(|(tag, number)| Some((tag, Value::Long(number?)))))
}

/// The rows that the receiver found bad, or those that were found damaged here if they are more: they may be the same.
fn bad_lines<'a>(metadata: &Metadata, damaged_rows: &[u32]) -> impl Iterator<Item = (u16, Value<'a>)> {
    const REGENERATED: u16 = 1;
    let longest = damaged_rows.chunk_by(|&row, &next| row.wrapping_add(1) == next).map(|run| run.len() as u32).max();
    let count = longest.and(Some(damaged_rows.len() as u32));
    let entries = [
        (tag::BAD_FAX_LINES, count.max(metadata.bad_fax_lines).map(Value::Long)),
        (tag::CLEAN_FAX_DATA, longest.and(Some(REGENERATED)).or(metadata.clean_fax_data).map(Value::Short)),
        (tag::CONSECUTIVE_BAD_FAX_LINES, longest.max(metadata.consecutive_bad_fax_lines).map(Value::Long)),
    ];
    entries.into_iter().filter_map(|(tag, value)| Some((tag, value?)))
}
