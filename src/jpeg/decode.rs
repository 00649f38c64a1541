//! Scans to samples.

use zune_jpeg::JpegDecoder;
use zune_jpeg::errors::DecodeErrors;
use zune_jpeg::zune_core::bytestream::ZCursor;
use zune_jpeg::zune_core::colorspace::ColorSpace;
use zune_jpeg::zune_core::options::DecoderOptions;

use super::frame::Frame;
use super::marker::{self, Segment};
use super::samples::Samples;
use super::structure::{Jpeg, restart_interval, scan_ids, stated_interval};
use crate::page::{Error, Limits};

/// 1 bits, stuffed. No Huffman code is all ones, so a decoder that needs more data than a scan has fails on these.
const TRIPWIRE: [u8; 16] = *b"\xFF\0\xFF\0\xFF\0\xFF\0\xFF\0\xFF\0\xFF\0\xFF\0";
/// What the decoder puts in the rows that it does not reach.
const FILLER: u8 = 128;

/// The components that are needed.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Wanted {
    /// In YCbCr, that is the brightness.
    First,
    All,
}

impl Jpeg<'_> {
    /// Decodes the first `rows` rows, or as many as there are.
    pub(crate) fn decode(&self, wanted: Wanted, rows: u32, limits: &Limits) -> Result<Samples, Error> {
        let rows = u16::try_from(rows).unwrap_or(u16::MAX);
        let scans: Vec<usize> = (0..self.segments.len()).filter(|&i| self.segments[i].marker == marker::SOS).collect();
        let is_progressive = self.frame.is_progressive();
        // The last strip of a TIFF may state more rows than it has. Only a sequential scan can be left early.
        let height = match self.frame.height {
            0 => rows,
            stated if is_progressive => stated,
            stated => stated.min(rows),
        };
        if height == 0 {
            return Err(Error::malformed("JPEG", "it has no height"));
        }
        let frame = Frame { height, ..self.frame.clone() };
        // A progressive picture is held as 16-bit coefficients until its last scan.
        let copies = if is_progressive { 3 } else { 1 };
        limits.check_picture(frame.width.into(), height.into(), self.components() as u64 * copies)?;

        if is_progressive {
            let samples = decode_frame(&frame, &self.segments, wanted)?;
            return Ok(Samples { is_suspect: samples.is_suspect || !self.has_all_scans(), ..samples });
        }
        if scan_ids(&self.segments[scans[0]]).len() >= self.components() {
            return decode_frame(&frame, &self.segments[..=scans[0]], wanted);
        }
        let count = if wanted == Wanted::First { 1 } else { self.components() };
        let planes = frame.components[..count].iter().map(|component| self.decode_alone(&frame, component.id));
        Ok(Samples::interleave(planes.collect::<Result<_, _>>()?))
    }

    /// Decodes Y, Cb and Cr. Where that meets a fault it gives Y alone, which may have none.
    pub(crate) fn decode_ycbcr(&self, rows: u32, limits: &Limits) -> Result<Samples, Error> {
        if let Ok(samples @ Samples { is_suspect: false, .. }) = self.decode(Wanted::All, rows, limits) {
            return Ok(samples);
        }
        self.decode(Wanted::First, rows, limits)
    }

    /// One component of a picture that has several sequential scans. Its scan is taken for a picture by itself.
    fn decode_alone(&self, frame: &Frame, id: u8) -> Result<Samples, Error> {
        let is_its_scan = |segment: &Segment| segment.marker == marker::SOS && scan_ids(segment).contains(&id);
        let at = self.segments.iter().position(is_its_scan);
        let at = at.ok_or_else(|| Error::malformed("JPEG", "one of its components has no scan"))?;
        let tables = self.segments[..at].iter().filter(|segment| segment.marker != marker::SOS);
        let segments: Vec<Segment> = tables.chain([&self.segments[at]]).copied().collect();

        let part = frame.part(&scan_ids(&self.segments[at]));
        let index = part.components.iter().take_while(|component| component.id != id).count();
        let samples = decode_frame(&part, &segments, Wanted::All)?;
        Ok(samples.component(index, frame.width.into(), (frame.height.into(), part.height.into())))
    }
}

/// Decodes a frame from the tables and scans among `segments`.
fn decode_frame(frame: &Frame, segments: &[Segment], wanted: Wanted) -> Result<Samples, Error> {
    let ids: Vec<u8> = frame.components.iter().map(|component| component.id).collect();
    let frame = &frame.part(&ids);
    // The decoder refuses a factor of 3, and garbles a picture whose first component is not its finest.
    if frame.components[0].sampling != frame.sampling() || frame.sampling().0 == 3 {
        return Err(Error::Unsupported("JPEG with such unusual subsampling is not supported".into()));
    }
    let stream = assemble(frame, segments);
    // The decoder can leave out Cb and Cr, but does so rightly only for the usual subsamplings.
    let skips_chroma = wanted == Wanted::First
        && matches!(frame.components[..], [y, cb, cr] if
            matches!(y.sampling, (1, 1) | (2, 1) | (2, 2)) && [cb.sampling, cr.sampling] == [(1, 1); 2]);
    let components = if skips_chroma { 1 } else { frame.components.len() };
    let width = usize::from(frame.width);
    let mut bytes = vec![0; width * usize::from(frame.height) * components];

    // It takes two components only when it is lenient, and then missing data shows by the filler alone.
    let can_be_strict = components != 2;
    let is_clean = can_be_strict && run(&stream, components, true, &mut bytes).is_ok();
    let mut missing_rows = 0;
    if !is_clean {
        bytes.fill(FILLER);
        run(&stream, components, false, &mut bytes).map_err(|error| Error::from_decoder("JPEG", &error))?;
        let rows = bytes.rchunks_exact(width * components);
        missing_rows = rows.take_while(|row| row.iter().all(|&byte| byte == FILLER)).count();
        bytes.truncate(bytes.len() - missing_rows * width * components);
    }
    let has_wrong_restarts = lacks_restarts(frame, segments) || has_stray_restart(segments);
    let is_suspect = can_be_strict && !is_clean || missing_rows > 0 || has_wrong_restarts;
    let samples = Samples { bytes, width, components, is_suspect };
    Ok(if wanted == Wanted::First { samples.component(0, width, (1, 1)) } else { samples })
}

/// A stream with nothing in it but what decoding needs.
fn assemble(frame: &Frame, segments: &[Segment]) -> Vec<u8> {
    let mut stream = Vec::with_capacity(segments.iter().map(|segment| segment.data.len()).sum::<usize>() + 4096);
    stream.extend([0xFF, marker::SOI]);
    if !segments.iter().any(|segment| segment.marker == marker::DHT) {
        // Motion JPEG leaves out the standard's own tables, and this is how it says so.
        marker::write(marker::APP0, b"AVI1\0\0\0\0", &mut stream);
    }
    frame.write(&mut stream);
    let mut is_first_scan = true;
    for segment in segments {
        if matches!(segment.marker, marker::DQT | marker::DHT | marker::DRI | marker::SOS) {
            marker::write(segment.marker, segment.body, &mut stream);
        }
        if segment.marker == marker::SOS {
            let fill = segment.data.iter().rev().take_while(|&&byte| byte == 0xFF).count();
            stream.extend_from_slice(&segment.data[..segment.data.len() - fill]);
            // After the first scan of several, the decoder insists on a marker.
            if !(is_first_scan && frame.is_progressive()) {
                stream.extend(TRIPWIRE);
            }
            is_first_scan = false;
        }
    }
    stream.extend([0xFF, marker::EOI]);
    stream
}

/// Decodes `components` components as they are, without any change of colour space.
fn run(stream: &[u8], components: usize, strict: bool, out: &mut [u8]) -> Result<(), DecodeErrors> {
    let options =
        DecoderOptions::default().set_strict_mode(strict).set_max_width(usize::MAX).set_max_height(usize::MAX);
    let mut decoder = JpegDecoder::new_with_options(ZCursor::new(stream), options);
    decoder.decode_headers()?;
    let space = match (components, decoder.input_colorspace()) {
        (2, _) => ColorSpace::LumaA,
        (3 | 4, Some(its_guess)) => its_guess,
        _ => ColorSpace::Luma,
    };
    decoder.set_options(options.jpeg_set_out_colorspace(space));
    decoder.decode_into(out)
}

/// Whether whole restart intervals are missing from a sequential scan, which the decoder would not notice.
fn lacks_restarts(frame: &Frame, segments: &[Segment]) -> bool {
    match (restart_interval(segments), segments.last()) {
        (interval @ 1.., Some(scan)) if !frame.is_progressive() => {
            scan.restarts + 1 < frame.units().div_ceil(interval.into())
        }
        _ => false,
    }
}

/// Whether a scan has a restart marker where none belongs. The decoder makes up the data after one, without a word.
fn has_stray_restart(segments: &[Segment]) -> bool {
    let mut has_restarts = false;
    for segment in segments {
        if segment.marker == marker::DRI {
            has_restarts = stated_interval(segment) > 0;
        }
        if segment.restarts == 0 {
            continue;
        }
        // Some writers close a strip with one more, which has no data after it.
        let rest = &segment.data[segment.up_to_stray_marker(has_restarts).data.len()..];
        if matches!(rest, [_, marker::RST0..=marker::RST7, _, ..]) {
            return true;
        }
    }
    false
}
