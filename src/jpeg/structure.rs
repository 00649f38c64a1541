//! What a JPEG's segments say about it.

use super::frame::Frame;
use super::marker::{self, Segment, Segments};
use crate::page::Error;

/// What a JPEG's components are.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Colours {
    Rgb,
    YCbCr,
    Cmyk,
    /// CMYK, with C, M and Y coded as the YCbCr of their opposites.
    Ycck,
}

pub(crate) struct Jpeg<'a> {
    pub(super) frame: Frame,
    pub(super) segments: Vec<Segment<'a>>,
    /// The stream has an EOI, though perhaps only by chance, in what follows the picture.
    pub(crate) is_closed: bool,
    /// Its last scan is followed by the EOI, as the standard wants.
    pub(crate) ends_well: bool,
}

impl<'a> Jpeg<'a> {
    /// Reads streams that together make one picture, such as shared tables and a strip.
    pub(crate) fn parse(streams: &[&'a [u8]]) -> Result<Self, Error> {
        let (mut segments, mut is_closed) = (Vec::new(), false);
        for stream in streams {
            let mut all = Segments::new(stream);
            is_closed = all.any(|segment| {
                segments.push(segment);
                segment.marker == marker::EOI
            });
        }
        let first_scan = segments.iter().position(|segment| segment.marker == marker::SOS);
        let headers = &segments[..first_scan.unwrap_or(segments.len())];
        let header = headers.iter().rfind(|segment| marker::is_frame(segment.marker));
        let lacks = |what| if is_closed { format!("it has no {what}") } else { "the file is cut short".into() };
        let mut frame = Frame::parse(header.ok_or_else(|| Error::malformed("JPEG", lacks("frame header")))?)?;
        let first_scan = first_scan.ok_or_else(|| Error::malformed("JPEG", lacks("scan")))?;

        // Without an EOI, whatever follows the picture would be taken for more of its segments.
        let ids: Vec<u8> = frame.components.iter().map(|component| component.id).collect();
        let last_scans: Option<Vec<usize>> = ids.iter().map(|&id| last_scan(&frame, &segments, id)).collect();
        let end = last_scans.and_then(|scans| scans.into_iter().max()).map_or(segments.len(), |scan| scan + 1);
        let ends_well = is_closed && segments[end..].iter().all(|segment| !segment.follows_junk);
        // A sheet-fed scanner learns the height only at the end (T.81, B.2.5).
        let lines = segments.get(first_scan + 1).filter(|segment| segment.marker == marker::DNL);
        if let Some(Ok(lines)) = lines.map(|segment| segment.body.try_into()) {
            frame.height = u16::from_be_bytes(lines);
        }
        segments.truncate(end);
        Ok(Self { frame, segments, is_closed, ends_well })
    }

    pub(crate) fn width(&self) -> u32 {
        self.frame.width.into()
    }

    /// 0 if it is not stated.
    pub(crate) fn height(&self) -> u32 {
        self.frame.height.into()
    }

    pub(crate) fn components(&self) -> usize {
        self.frame.components.len()
    }

    /// What follows `name` in the first application segment that starts with it.
    pub(crate) fn application(&self, marker: u8, name: &[u8]) -> Option<&'a [u8]> {
        self.segments.iter().filter(|segment| segment.marker == marker).find_map(|s| s.body.strip_prefix(name))
    }

    #[cfg(feature = "pdf")]
    pub(crate) fn has_adobe_segment(&self) -> bool {
        self.application(marker::APP14, b"Adobe").is_some()
    }

    /// What three or four components are, if the stream shows it.
    pub(crate) fn colours(&self) -> Option<Colours> {
        /// The place of the colour transform in Adobe's segment.
        const TRANSFORM: usize = 6;
        let transform = self.application(marker::APP14, b"Adobe").and_then(|body| body.get(TRANSFORM));
        let is_named_rgb = self.frame.components.iter().map(|component| &component.id).eq(b"RGB");
        let is_jfif = self.application(marker::APP0, b"JFIF\0").is_some();
        match (self.components(), transform) {
            (3, _) if is_named_rgb => Some(Colours::Rgb),
            (3, Some(0)) => Some(Colours::Rgb),
            (3, Some(_)) => Some(Colours::YCbCr),
            (3, None) if is_jfif || self.frame.is_subsampled() => Some(Colours::YCbCr),
            (4, Some(0)) => Some(Colours::Cmyk),
            (4, Some(2)) => Some(Colours::Ycck),
            _ => None,
        }
    }

    /// Whether the scans of a progressive picture bring every bit of each coefficient of its first component.
    pub(super) fn has_all_scans(&self) -> bool {
        last_scan(&self.frame, &self.segments, self.frame.components[0].id).is_some()
    }

    /// The picture without those bytes at the end of its last scan that cannot be its data. Where the EOI is missing,
    /// nothing else marks where a trailer starts.
    pub(crate) fn without_trailer(&self) -> Self {
        let mut segments = self.segments.clone();
        if let Some(last) = segments.iter().rposition(|segment| segment.marker == marker::SOS) {
            let scan = segments[last].up_to_stray_marker(restart_interval(&segments[..last]) > 0);
            segments[last] = Segment { data: without_padding(scan.data), ..scan };
        }
        Self { frame: self.frame.clone(), segments, ..*self }
    }
}

/// A file that was never filled ends in zeros, which would decode as pixels. Real data ends in 1 bits.
fn without_padding(data: &[u8]) -> &[u8] {
    let end = data.iter().rposition(|&byte| byte != 0).map_or(0, |last| last + 1 + usize::from(data[last] == 0xFF));
    &data[..end.min(data.len())]
}

/// The units from one restart marker to the next in a scan that follows these segments, or 0 if it has no restarts.
pub(super) fn restart_interval(segments: &[Segment]) -> u16 {
    segments.iter().rfind(|segment| segment.marker == marker::DRI).map_or(0, stated_interval)
}

/// The interval in a DRI segment.
pub(super) fn stated_interval(segment: &Segment) -> u16 {
    segment.body.first_chunk().map_or(0, |&bytes| u16::from_be_bytes(bytes))
}

/// The index of the scan that completes a component, unless a scan is missing.
fn last_scan(frame: &Frame, segments: &[Segment], id: u8) -> Option<usize> {
    // The low bits that each coefficient still lacks, once it has had its first scan.
    let mut lacking = [None; 64];
    for (index, scan) in segments.iter().enumerate() {
        if scan.marker != marker::SOS || !scan_ids(scan).contains(&id) {
            continue;
        }
        if !frame.is_progressive() {
            return Some(index);
        }
        let &[start, end, approximation] = scan.body.last_chunk()?;
        let (before, after) = (Some(approximation >> 4).filter(|&bits| bits > 0), approximation & 15);
        for bits in lacking.iter_mut().take(usize::from(end) + 1).skip(start.into()) {
            if bits.replace(after) != before {
                return None;
            }
        }
        if lacking == [Some(0); 64] {
            return Some(index);
        }
    }
    None
}

/// The components in a scan.
pub(super) fn scan_ids(scan: &Segment) -> Vec<u8> {
    let Some((&count, selectors)) = scan.body.split_first() else { return Vec::new() };
    selectors.iter().step_by(2).take(count.into()).copied().collect()
}
