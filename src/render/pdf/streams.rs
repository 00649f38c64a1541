//! Unpacking streams within a limit. The parser unpacks whatever it is given, however large or damaged that is.

use std::borrow::Cow;
use std::cell::RefCell;
use std::io::Write;

use flate2::write::ZlibEncoder;
use flate2::{Compression, Decompress, FlushDecompress, Status};
use hayro_interpret::hayro_syntax::Filter;
use hayro_interpret::hayro_syntax::object::{Dict, FromBytes, Stream};
use simd_adler32::Adler32;

use super::objects::{entry, one_or_many};
use crate::page::Error;
use crate::render::limits::Limit;

/// The most bytes that one byte of Deflate can stand for.
const DEFLATE_RATIO: u64 = 1032;
const SCRATCH_BYTES: usize = 32 << 10;

/// What a stream comes to, short of any image codec.
#[derive(Clone, Copy, Default)]
pub(super) struct UnpackedSize {
    /// Exact for a sound stream. For a damaged one, the most that a lenient decoder could make of it.
    pub(super) bytes: u64,
    pub(super) is_damaged: bool,
}

/// One of a stream's filters.
pub(super) struct Stage<'a> {
    pub(super) filter: Filter,
    pub(super) parameters: Dict<'a>,
}

impl Stage<'_> {
    /// The filter's name, unless it is an image codec.
    fn general_name(&self) -> Option<&'static str> {
        match self.filter {
            Filter::AsciiHexDecode => Some("AHx"),
            Filter::Ascii85Decode => Some("A85"),
            Filter::LzwDecode => Some("LZW"),
            Filter::FlateDecode => Some("Fl"),
            Filter::RunLengthDecode => Some("RL"),
            _ => None,
        }
    }

    /// Undoes this filter alone. The parser offers only whole chains, so it is given a stream with a chain of one.
    fn undo(&self, data: &[u8]) -> Option<Vec<u8>> {
        let mut object = format!("<</Length {}/Filter/{}/DecodeParms", data.len(), self.general_name()?).into_bytes();
        let parameters = if self.parameters.is_empty() { b"<<>>" } else { self.parameters.data() };
        object.extend([parameters, b">>stream\n", data, b"\nendstream"].concat());
        Some(Stream::from_bytes(&object)?.decoded_data().ok()?.into_owned())
    }

    /// The bytes up to any damage, and whether those are all.
    fn unpack(&self, data: &[u8], limit: Limit) -> Result<(Vec<u8>, bool), Error> {
        if self.filter != Filter::FlateDecode {
            let size = self.measure(data, limit.most);
            limit.check(size.bytes)?;
            return Ok(self.undo(data).map_or((Vec::new(), false), |bytes| (bytes, !size.is_damaged)));
        }
        let mut bytes = Vec::new();
        let size = inflate(data, limit.most, |piece| bytes.extend_from_slice(piece));
        limit.check(bytes.len() as u64)?;
        if self.parameters.get::<u8>("Predictor").is_some_and(|predictor| predictor > 1) {
            limit.check(self.measure(&[], limit.most).bytes)?;
            // The parser undoes a predictor only as a part of its filter.
            let mut stored = ZlibEncoder::new(Vec::new(), Compression::none());
            stored.write_all(&bytes)?;
            bytes = self.undo(&stored.finish()?).unwrap_or_default();
        }
        Ok((bytes, !size.is_damaged))
    }

    /// Counts no further than `most`.
    fn measure(&self, data: &[u8], most: u64) -> UnpackedSize {
        let number = |key| self.parameters.get::<usize>(key).unwrap_or(1) as u64;
        let predicted_row = number("Columns").saturating_mul(number("Colors"));
        match self.filter {
            _ if predicted_row > most => UnpackedSize { bytes: predicted_row, is_damaged: false },
            Filter::FlateDecode => inflate(data, most, |_| {}),
            Filter::LzwDecode => measure_lzw(data, number("EarlyChange") != 0, most),
            Filter::RunLengthDecode => measure_runs(data),
            // A `z` stands for four bytes.
            Filter::Ascii85Decode => {
                let bytes = data.len() + 3 * memchr::memchr_iter(b'z', data).count();
                UnpackedSize { bytes: bytes as u64, is_damaged: false }
            }
            _ => UnpackedSize { bytes: data.len() as u64, is_damaged: false },
        }
    }
}

fn stages<'a>(stream: &Stream<'a>) -> Vec<Stage<'a>> {
    let mut parameters = one_or_many(entry(stream.dict(), "DP", "DecodeParms")).into_iter();
    let stage =
        |filter| Stage { filter, parameters: parameters.next().and_then(|p| p.into_dict()).unwrap_or_default() };
    stream.filters().into_iter().map(stage).filter(|stage| stage.filter != Filter::Crypt).collect()
}

fn has_unknown_filter(stream: &Stream) -> bool {
    let names = one_or_many(entry(stream.dict(), "F", "Filter")).into_iter().filter_map(|name| name.into_name());
    names.count() > stream.filters().len()
}

/// For a stream that the parser is to unpack. Fails if it, or a step on the way to it, is larger than `limit`.
pub(super) fn measure(stream: &Stream, limit: Limit) -> Result<UnpackedSize, Error> {
    let mut data = stream.raw_data();
    let mut whole = UnpackedSize { bytes: data.len() as u64, is_damaged: has_unknown_filter(stream) };

    let stages = stages(stream);
    let mut general = stages.iter().take_while(|stage| stage.general_name().is_some()).peekable();
    while let Some(stage) = general.next() {
        let size = stage.measure(&data, limit.most);
        limit.check(size.bytes)?;
        whole = UnpackedSize { bytes: size.bytes, is_damaged: whole.is_damaged || size.is_damaged };
        if general.peek().is_some() {
            data = Cow::Owned(stage.undo(&data).unwrap_or_default());
        }
    }
    Ok(whole)
}

/// The bytes of a stream short of any image codec, as far as they can be trusted, and whether it is damaged.
pub(super) fn unpack(stream: &Stream, limit: Limit) -> Result<(Vec<u8>, bool), Error> {
    if has_unknown_filter(stream) {
        return Ok((Vec::new(), true));
    }
    let (mut data, mut is_damaged) = (stream.raw_data(), false);
    for stage in stages(stream).iter().take_while(|stage| stage.general_name().is_some()) {
        let (unpacked, is_sound) = stage.unpack(&data, limit)?;
        (data, is_damaged) = (unpacked.into(), is_damaged || !is_sound);
    }
    Ok((data.into_owned(), is_damaged))
}

/// The image codec that a stream ends with, if any.
pub(super) fn codec<'a>(stream: &Stream<'a>) -> Option<Stage<'a>> {
    stages(stream).pop().filter(|last| last.general_name().is_none())
}

/// Inflates no further than `most`, and gives the pieces to `take`.
fn inflate(data: &[u8], most: u64, take: impl FnMut(&[u8])) -> UnpackedSize {
    thread_local! {
        /// An inflater is aligned, and glibc hardly reuses such blocks: one for each stream would add up to megabytes.
        static INFLATER: RefCell<(Decompress, Vec<u8>)> = RefCell::new((Decompress::new(false), vec![0; SCRATCH_BYTES]));
    }
    INFLATER.with_borrow_mut(|(inflater, scratch)| {
        inflater.reset(false);
        inflate_with(inflater, scratch, data, most, take)
    })
}

fn inflate_with(
    inflater: &mut Decompress,
    scratch: &mut [u8],
    data: &[u8],
    most: u64,
    mut take: impl FnMut(&[u8]),
) -> UnpackedSize {
    /// What a writer leaves that flushes its compressor, and never closes it.
    const EMPTY_BLOCK: &[u8] = &[0, 0, 0xFF, 0xFF];

    let (has_header, body) = match data {
        [method, flags, body @ ..] if method & 15 == 8 && u16::from_be_bytes([*method, *flags]) % 31 == 0 => {
            (true, body)
        }
        _ => (false, data),
    };
    let mut checksum = Adler32::new();
    loop {
        let (read, written) = (inflater.total_in(), inflater.total_out());
        let status = inflater.decompress(&body[read as usize..], scratch, FlushDecompress::None);
        let (rest, bytes) = (&body[inflater.total_in() as usize..], inflater.total_out());
        let piece = &scratch[..(bytes - written) as usize];
        checksum.write(piece);
        take(piece);
        let is_damaged = match status {
            Err(_) => return UnpackedSize { bytes: bytes + rest.len() as u64 * DEFLATE_RATIO, is_damaged: true },
            Ok(Status::StreamEnd) => {
                has_header && rest.first_chunk().is_some_and(|&sum| u32::from_be_bytes(sum) != checksum.finish())
            }
            Ok(_) if bytes > most => false,
            Ok(_) if (read, written) != (inflater.total_in(), bytes) => continue,
            Ok(_) => !body.trim_ascii().is_empty() && !body.ends_with(EMPTY_BLOCK),
        };
        return UnpackedSize { bytes, is_damaged };
    }
}

fn measure_lzw(mut data: &[u8], early_change: bool, most: u64) -> UnpackedSize {
    use weezl::decode::Decoder;
    use weezl::{BitOrder, LzwStatus};

    let new = if early_change { Decoder::with_tiff_size_switch } else { Decoder::new };
    let mut decoder = new(BitOrder::Msb, 8);
    let mut scratch = vec![0; SCRATCH_BYTES];
    let mut bytes = 0;
    loop {
        let step = decoder.decode_bytes(data, &mut scratch);
        data = &data[step.consumed_in..];
        bytes += step.consumed_out as u64;
        if bytes > most || !matches!(step.status, Ok(LzwStatus::Ok)) {
            return UnpackedSize { bytes, is_damaged: step.status.is_err() };
        }
    }
}

fn measure_runs(mut data: &[u8]) -> UnpackedSize {
    const END: u8 = 128;

    let mut bytes = 0;
    while let Some(&length) = data.first().filter(|&&length| length != END) {
        let length = usize::from(length);
        let (run, coded) = if length < 128 { (length + 1, length + 2) } else { (257 - length, 2) };
        bytes += run as u64;
        data = data.get(coded..).unwrap_or_default();
    }
    UnpackedSize { bytes, is_damaged: false }
}
