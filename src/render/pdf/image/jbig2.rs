//! JBIG2 (ITU-T T.88). `hayro-jbig2` decodes, and is handed segments that have been checked here.
//!
//! Left to itself it would drop a segment that is cut, and show nonsense for one that is spoiled.

use hayro_interpret::hayro_syntax::object::{Dict, Stream};
use hayro_jbig2::{DecodeSettings, Globals};

use super::raster::Raster;
use crate::ccitt::{self, Coding, Params};
use crate::page::{Error, ReadOptions, Report};
use crate::render::limits::{Budget, PAGE_BYTES};
use crate::render::pdf::streams::unpack;

/// What a file of its own starts with (D.4.1). In a PDF it does not belong, but some writers leave it in.
const FILE_ID: &[u8] = b"\x97JB2\r\n\x1A\n";
/// Segment types (7.3).
const GENERIC_REGIONS: [u8; 2] = [38, 39];
const REGIONS: [u8; 8] = [6, 7, 22, 23, 38, 39, 42, 43];
const PAGE_INFORMATION: u8 = 48;
const END_OF_FILE: u8 = 51;
/// The bytes of a region's size, place and operator (7.4.1). A generic region's flags follow them.
const REGION_HEADER: usize = 17;
const UNKNOWN: u32 = u32::MAX;

#[derive(Clone)]
struct Segment {
    /// Up to the length of its data.
    header: Vec<u8>,
    kind: u8,
    data: Vec<u8>,
    is_cut: bool,
}

fn number_at(data: &[u8], at: usize) -> Option<u32> {
    data.get(at..)?.first_chunk().map(|&bytes| u32::from_be_bytes(bytes))
}

impl Segment {
    /// Reads a header (7.2), and gives the length of the data that it states.
    fn read_header(bytes: &mut &[u8]) -> Option<(Self, u32)> {
        let (number, flags, referred) = (number_at(bytes, 0)?, *bytes.get(4)?, *bytes.get(5)? >> 5);
        let (count, count_len) = match referred {
            7 => number_at(bytes, 5).map(|count| count as usize & 0x1FFF_FFFF).map(|count| (count, 5 + count / 8))?,
            count => (count.into(), 1),
        };
        let number_len = [256, 65_536].iter().position(|&most| number <= most).map_or(4, |index| index + 1);
        let len = 5 + count_len + count * number_len + if flags & 0x40 == 0 { 1 } else { 4 };
        let stated = number_at(bytes, len)?;
        let segment = Self { header: bytes[..len].to_vec(), kind: flags & 0x3F, data: Vec::new(), is_cut: false };
        *bytes = &bytes[len + 4..];
        Some((segment, stated))
    }

    fn read_data(&mut self, bytes: &mut &[u8], stated: u32) {
        // A generic region of unknown length ends with a mark, and the number of its rows (7.2.7).
        let mark: &[u8] =
            if bytes.get(REGION_HEADER).is_some_and(|flags| flags & 1 == 1) { b"\0\0" } else { b"\xFF\xAC" };
        let end =
            || Some(REGION_HEADER + 1 + memchr::memmem::find(bytes.get(REGION_HEADER + 1..)?, mark)? + mark.len());
        let (len, rows) = match (stated == UNKNOWN).then(end) {
            None => (stated as usize, None),
            Some(None) => (usize::MAX, None),
            Some(Some(end)) => (end, bytes.get(end..end + 4)),
        };
        (self.is_cut, self.data) = (len > bytes.len(), bytes[..len.min(bytes.len())].to_vec());
        rows.inspect(|rows| self.data[4..8].copy_from_slice(rows));
        *bytes = &bytes[self.data.len() + rows.map_or(0, <[u8]>::len)..];
    }

    /// A region's width, its height, and the row at which it starts.
    fn region(&self) -> Option<[u32; 3]> {
        REGIONS.contains(&self.kind).then_some([
            number_at(&self.data, 0)?,
            number_at(&self.data, 4)?,
            number_at(&self.data, 12)?,
        ])
    }

    /// Whether a generic region is coded in MMR, and not arithmetically. Any other segment gives `None`.
    fn is_mmr(&self) -> Option<bool> {
        self.data.get(REGION_HEADER).filter(|_| GENERIC_REGIONS.contains(&self.kind)).map(|flags| flags & 1 == 1)
    }
}

/// The segments of a stream, and whether it ends where one does.
fn segments(mut bytes: &[u8]) -> (Vec<Segment>, bool) {
    let mut has_headers_first = false;
    if let Some([flags, rest @ ..]) = bytes.strip_prefix(FILE_ID) {
        (has_headers_first, bytes) =
            (flags & 1 == 0, rest.get(if flags & 2 == 0 { 4 } else { 0 }..).unwrap_or_default());
    }
    let (mut segments, mut lengths) = (Vec::new(), Vec::new());
    while segments.last().is_none_or(|last: &Segment| last.kind != END_OF_FILE)
        && let Some((mut segment, stated)) = Segment::read_header(&mut bytes)
    {
        if has_headers_first {
            lengths.push(stated)
        } else {
            segment.read_data(&mut bytes, stated)
        }
        segments.push(segment);
    }
    segments.iter_mut().zip(lengths).for_each(|(segment, stated)| segment.read_data(&mut bytes, stated));
    let is_whole = segments.iter().all(|segment| !segment.is_cut) && bytes.trim_ascii().iter().all(|&byte| byte == 0);
    (segments, is_whole)
}

fn stream_of(segments: &[Segment]) -> Vec<u8> {
    let parts = segments
        .iter()
        .map(|segment| [&segment.header[..], &(segment.data.len() as u32).to_be_bytes(), &segment.data].concat());
    parts.collect::<Vec<_>>().concat()
}

pub(super) fn read(
    data: &[u8],
    parameters: &Dict,
    options: &ReadOptions,
    budget: &Budget,
) -> Result<Option<Raster>, Error> {
    let (mut all, mut is_whole) = segments(data);
    let mut shared = Vec::new();
    if parameters.contains_key("JBIG2Globals") {
        let Some(stream) = parameters.get::<Stream>("JBIG2Globals") else { return Ok(None) };
        let (data, is_damaged) = unpack(&stream, PAGE_BYTES)?;
        let (found, are_whole) = segments(&data);
        (shared, is_whole) = (stream_of(&found), is_whole && are_whole && !is_damaged);
    }
    for segment in &all {
        let size = segment.region().map(|[width, height, _]| (width, height));
        let page =
            (segment.kind == PAGE_INFORMATION).then(|| number_at(&segment.data, 0).zip(number_at(&segment.data, 4)));
        if let Some((width, height)) = size.or(page.flatten()) {
            options.limits.check_picture(width.into(), if height == UNKNOWN { 1 } else { height.into() }, 1)?;
        }
    }
    let (mut damaged_rows, mut lost_rows) = (Vec::new(), 0);
    for segment in all.iter_mut().filter(|segment| segment.is_mmr() == Some(true)) {
        lost_rows += mend_mmr(segment, &mut damaged_rows, options, budget)?;
    }

    let Some((mut raster, is_sound)) = decode(&all, &shared) else { return Ok(None) };
    let last_region = all.iter().rev().find_map(Segment::region);
    let mut good_rows =
        if is_whole { raster.height } else { last_region.map_or(0, |[_, height, top]| top.saturating_add(height)) };
    let (first_wrong_row, is_spoiled) = test_arithmetic(&all, &shared, &raster);
    good_rows = good_rows.min(first_wrong_row);
    raster.data.truncate(good_rows as usize * raster.stride());

    damaged_rows.retain(|&row| row < good_rows);
    damaged_rows.sort_unstable();
    damaged_rows.dedup();
    let report = Report { other_coding: Some("JBIG2"), bytes: data.len() as u64, lost_rows, ..Report::default() };
    let is_suspect =
        !is_whole || !is_sound || is_spoiled || last_region.is_none() && !all.iter().any(|segment| segment.kind == 49);
    Ok(Some(Raster { damaged_rows, is_suspect, report, ..raster }))
}

/// Has our own decoder read a region that is coded in MMR, and repair it. Returns the number of rows that are lost.
fn mend_mmr(
    segment: &mut Segment,
    damaged_rows: &mut Vec<u32>,
    options: &ReadOptions,
    budget: &Budget,
) -> Result<u32, Error> {
    let Some([width @ (1..), rows @ (1..), top]) = segment.region() else { return Ok(0) };
    let params = Params { rows, max_pixels: options.limits.max_pixels, ..Params::new(Coding::Mmr, width) };
    let data = segment.data.split_off(REGION_HEADER + 1);
    let (pixels, damaged, lost) = match budget.decode_fax(&data, &params) {
        Ok(decoded) => (decoded.pixels, decoded.damaged_rows, decoded.lost_rows.len() as u32),
        Err(_) => (vec![0; params.stride() * rows as usize], (0..rows).collect(), rows),
    };
    damaged_rows.extend(damaged.iter().map(|row| row.saturating_add(top)));
    segment.data.extend(if damaged.is_empty() && !segment.is_cut { data } else { ccitt::encode(&pixels, &params)? });
    Ok(lost)
}

/// Arithmetic decoding never fails. But sound data ends just where its region does, and wrong data hardly ever. So this
/// sees which rows depend on bytes after the end, and whether any depends on the last bytes before it.
///
/// Gives the first row that is known to be wrong, and whether rows above that may be wrong too.
fn test_arithmetic(all: &[Segment], shared: &[u8], page: &Raster) -> (u32, bool) {
    /// An encoder may leave out a few bytes of ones at the end, and add a few that are not needed.
    const ONES: [u8; 7] = [0x7F, 0xFF, 0x7F, 0xFF, 0x7F, 0xFF, 0x7F];
    const SPARE: usize = 16;

    let is_tested =
        |segment: &Segment| segment.is_mmr() == Some(false) && segment.data.len() > REGION_HEADER + 4 * SPARE;
    let Some(longest) = (0..all.len()).filter(|&at| is_tested(&all[at])).max_by_key(|&at| all[at].data.len()) else {
        return (page.height, false);
    };
    let first_change = |changed: &[Segment]| {
        let (other, _) = decode(changed, shared)?;
        page.rows().zip(other.rows()).position(|(row, other)| row != other).map(|row| row as u32)
    };
    let mut longer = all.to_vec();
    for segment in longer.iter_mut().filter(|segment| is_tested(segment)) {
        if let Some(end) = segment.data.len().checked_sub(1).filter(|_| segment.data.ends_with(b"\xFF\xAC")) {
            segment.data.splice(end.., ONES);
        } else if !segment.is_cut {
            continue;
        }
        segment.data.extend([0x55; SPARE]);
    }
    if let Some(row) = first_change(&longer) {
        return (row, true);
    }
    let mut spoiled = all.to_vec();
    let data = &mut spoiled[longest].data;
    let end =
        memchr::memmem::rfind(data, b"\xFF\xAC").filter(|&end| end > REGION_HEADER + 3 * SPARE).unwrap_or(data.len());
    data[end - SPARE..end].iter_mut().for_each(|byte| *byte = !*byte & 0x7F);
    (page.height, first_change(&spoiled).is_none())
}

/// The page, and whether it could be read without leniency.
fn decode(segments: &[Segment], shared: &[u8]) -> Option<(Raster, bool)> {
    let stream = stream_of(segments);
    let attempt = |strict| {
        let settings = DecodeSettings { strict };
        let globals = Globals::new(shared, &settings).ok()?;
        let page = hayro_jbig2::Page::new_embedded(&stream, Some(&globals), &settings).ok()?;
        let mut rows = Rows { bytes: Vec::new(), spare_bits: 0 };
        page.decode(&mut rows).ok()?;
        Some(Raster {
            width: page.width(),
            height: page.height(),
            components: 1,
            bits: 1,
            data: rows.bytes,
            ..Raster::default()
        })
    };
    attempt(true).map(|page| (page, true)).or_else(|| Some((attempt(false)?, false)))
}

/// Packed rows in which black is 0, as PDF has it.
struct Rows {
    bytes: Vec<u8>,
    spare_bits: u8,
}

impl hayro_jbig2::Decoder for Rows {
    fn push_pixel(&mut self, black: bool) {
        if self.spare_bits == 0 {
            self.bytes.push(0xFF);
        }
        self.spare_bits = (self.spare_bits + 7) % 8;
        self.bytes.last_mut().into_iter().for_each(|byte| *byte ^= u8::from(black) << self.spare_bits);
    }

    fn push_pixel_chunk(&mut self, black: bool, bytes: u32) {
        self.bytes.resize(self.bytes.len() + bytes as usize, if black { 0 } else { 0xFF });
    }

    fn next_line(&mut self) {
        self.spare_bits = 0;
    }
}
