//! Old-style JPEG (compression 6), whose headers may be anywhere: in a stream of their own, in the strips, or in tags.

use crate::formats::tiff::photometric;
use crate::formats::tiff::stored::Stored;
use crate::jpeg::marker::{self, Segments};

/// The header is read again for each chunk, so its length is bounded.
const MAX_HEADER: usize = 1 << 18;

/// The stream that JPEGInterchangeFormat points to, if it holds the whole page.
pub(super) fn whole_stream(page: &Stored) -> Option<&[u8]> {
    let stream = page.interchange();
    let mut from_scan = Segments::new(stream).skip_while(|segment| segment.marker != marker::SOS);
    let has_data = !from_scan.next()?.data.is_empty();
    let is_closed = from_scan.any(|segment| segment.marker == marker::EOI);
    (has_data && (is_closed || page.chunks().all(<[u8]>::is_empty))).then_some(stream)
}

/// What the chunks of a page lack to be JPEG files.
pub(super) struct Header {
    /// The tables and the frame header.
    pub(super) tables: Vec<u8>,
    scan: Vec<u8>,
}

impl Header {
    /// Takes each part from the data if it is there, since the tags are often wrong.
    pub(super) fn new(page: &Stored, cell_width: u32) -> Self {
        let first = Some(page.chunk(0)).filter(|chunk| starts_with_header(chunk)).unwrap_or_default();
        let segments: Vec<_> = Segments::new(page.interchange()).chain(Segments::new(first)).collect();
        let find = |wanted: fn(u8) -> bool| segments.iter().find(|segment| wanted(segment.marker));

        let tags = &page.tags;
        let components = if tags.planar { 1 } else { tags.samples.clamp(1, 4) as u8 };
        let mut tables = Vec::new();
        for kind in [marker::DQT, marker::DHT] {
            if !segments.iter().any(|segment| segment.marker == kind) {
                let stated = Segments::new(&tags.jpeg_tables).filter(|segment| segment.marker == kind);
                stated.for_each(|segment| marker::write(kind, segment.body, &mut tables));
            }
        }
        if let Ok(interval @ 1..) = u16::try_from(tags.jpeg_restart_interval) {
            marker::write(marker::DRI, &interval.to_be_bytes(), &mut tables);
        }
        if find(marker::is_frame).is_none() {
            let is_subsampled = tags.photometric == Some(photometric::YCBCR) && components == 3;
            let sampling = if is_subsampled { tags.subsampling } else { (1, 1) };
            marker::write(marker::SOF0, &frame_header(cell_width, components, sampling), &mut tables);
        }
        for segment in segments.iter().filter(|segment| !segment.body.is_empty() && segment.marker != marker::SOS) {
            marker::write(segment.marker, segment.body, &mut tables);
        }

        tables.truncate(MAX_HEADER);

        let body = find(|marker| marker == marker::SOS).map_or_else(|| scan_header(&tables), |scan| scan.body.to_vec());
        let mut scan = Vec::new();
        marker::write(marker::SOS, &body, &mut scan);
        Self { tables, scan }
    }

    /// A chunk with its scan header. Each chunk starts afresh, as after a restart marker.
    pub(super) fn scan_of(&self, chunk: &[u8]) -> Vec<u8> {
        match chunk {
            _ if starts_with_header(chunk) => chunk.to_vec(),
            [0xFF, marker::RST0..=marker::RST7, data @ ..] | data => [&self.scan, data].concat(),
        }
    }
}

fn starts_with_header(chunk: &[u8]) -> bool {
    matches!(chunk, [0xFF, marker::SOF0..marker::RST0 | marker::SOI..=marker::COM, ..])
}

/// A frame of 8 bits whose height is left open, and in which component N has the tables numbered N.
fn frame_header(width: u32, components: u8, (across, down): (u32, u32)) -> Vec<u8> {
    let [high, low] = u16::try_from(width).unwrap_or(0).to_be_bytes();
    let sampling = |id| if id == 0 { (across << 4 | down) as u8 } else { 0x11 };
    [8, 0, 0, high, low, components].into_iter().chain((0..components).flat_map(|id| [id, sampling(id), id])).collect()
}

/// One scan of all the frame's components. Where there are fewer Huffman tables than those, the last is shared.
fn scan_header(tables: &[u8]) -> Vec<u8> {
    let of_kind = |wanted: fn(u8) -> bool| Segments::new(tables).filter(move |segment| wanted(segment.marker));
    let components = of_kind(marker::is_frame).next().and_then(|frame| frame.body.get(6..)).unwrap_or_default();
    let last_table = of_kind(|marker| marker == marker::DHT).map(|segment| last_table(segment.body)).fold(0, u8::max);
    let selectors =
        (0..=u8::MAX).zip(components.chunks_exact(3)).flat_map(|(n, part)| [part[0], n.min(last_table) * 0x11]);
    let all_coefficients = [0, 63, 0];
    [(components.len() / 3) as u8].into_iter().chain(selectors).chain(all_coefficients).collect()
}

/// The highest number among the Huffman tables of a segment. Each has its number, 16 counts, and that many values.
fn last_table(mut tables: &[u8]) -> u8 {
    let mut last = 0;
    while let Some(([id, counts @ ..], rest)) = tables.split_first_chunk::<17>() {
        last = last.max(id & 3);
        tables = rest.get(counts.iter().map(|&count| usize::from(count)).sum()..).unwrap_or_default();
    }
    last
}
