//! Netpbm's formats: PBM, PGM and PPM, plain or raw, and PAM. A stream may hold several images.

use std::io::{self, BufRead, Read, Write};

use super::refusal::cut_short;
use crate::page::grey::{Channels, PictureBuilder, grow, to_greys};
use crate::page::{Error, Limits, Page, Picture};

/// Windows editors put this before a plain file that they save.
const BYTE_ORDER_MARK: &[u8] = b"\xEF\xBB\xBF";

/// Whether a file that starts with `head` has a Netpbm header, as far as `head` goes.
pub(crate) fn is_pnm(head: &[u8]) -> bool {
    let head = head.strip_prefix(BYTE_ORDER_MARK).unwrap_or(head);
    let [b'P', kind @ b'1'..=b'7', rest @ ..] = head else { return false };
    if !rest.first().is_some_and(|&byte| is_space(byte) || byte == b'#') {
        return false;
    }
    let mut scanner = Scanner { input: rest, format: "PNM" };
    if *kind == b'7' {
        let known = |word: &str| ["WIDTH", "HEIGHT", "DEPTH", "MAXVAL", "TUPLTYPE"].contains(&word);
        return scanner.word().map_or(true, |word| known(&word) || scanner.input.is_empty());
    }
    // Comments can push the size past the end of `head`.
    (0..2).all(|_| scanner.number("size").is_ok() || scanner.input.is_empty())
}

/// Reads the next image of a stream, or `None` if only white space is left.
pub(crate) fn read(input: &mut impl BufRead, limits: &Limits) -> Result<Option<Picture>, Error> {
    let mut scanner = Scanner { input, format: "PNM" };
    if scanner.skip_blanks()?.is_none() {
        return Ok(None);
    }
    let header = scanner.header()?;
    let (width, height) = (header.width.into(), header.height.into());
    match header.raster {
        Raster::RawBits | Raster::PlainBits => limits.check_page(width, height)?,
        Raster::RawSamples | Raster::PlainSamples => limits.check_picture(width, height, header.depth.into())?,
    }
    Ok(Some(match header.raster {
        Raster::RawBits => Picture::Bilevel(scanner.raw_bits(&header)?),
        Raster::PlainBits => Picture::Bilevel(scanner.plain_bits(&header)?),
        Raster::RawSamples | Raster::PlainSamples => scanner.samples(&header)?,
    }))
}

/// Writes a raw PBM image.
pub(crate) fn write_pbm(page: &Page, out: &mut impl Write) -> io::Result<()> {
    out.write_all(format!("P4\n{} {}\n", page.width(), page.height()).as_bytes())?;
    out.write_all(page.pixels())
}

#[derive(Clone, Copy, PartialEq)]
enum Raster {
    PlainBits,
    RawBits,
    PlainSamples,
    RawSamples,
}

struct Header {
    raster: Raster,
    width: u32,
    height: u32,
    /// Samples in a pixel.
    depth: u32,
    /// The value of a sample at full brightness.
    maxval: u32,
    cmyk: bool,
}

struct Scanner<R> {
    input: R,
    /// The name to use in errors.
    format: &'static str,
}

impl<R: BufRead> Scanner<R> {
    fn header(&mut self) -> Result<Header, Error> {
        for &byte in BYTE_ORDER_MARK {
            self.skip_if(byte)?;
        }
        let magic = [self.byte()?, self.byte()?];
        let (raster, depth);
        (self.format, raster, depth) = match &magic {
            b"P1" => ("PBM", Raster::PlainBits, 1),
            b"P2" => ("PGM", Raster::PlainSamples, 1),
            b"P3" => ("PPM", Raster::PlainSamples, 3),
            b"P4" => ("PBM", Raster::RawBits, 1),
            b"P5" => ("PGM", Raster::RawSamples, 1),
            b"P6" => ("PPM", Raster::RawSamples, 3),
            b"P7" => ("PAM", Raster::RawSamples, 0),
            _ => return Err(self.error("there is data that is not the start of an image")),
        };
        let mut header = Header { raster, width: 0, height: 0, depth, maxval: 1, cmyk: false };
        let crlf = self.peek()? == Some(b'\r') && {
            self.input.consume(1);
            self.peek()? == Some(b'\n')
        };
        if &magic == b"P7" {
            self.pam_fields(&mut header)?;
        } else {
            header.width = self.number("width")?;
            header.height = self.number("height")?;
            if matches!(raster, Raster::PlainSamples | Raster::RawSamples) {
                header.maxval = self.number("maximum value")?;
            }
        }
        if header.width == 0 || header.height == 0 {
            return Err(self.error(format!("a size of {} x {} holds no pixels", header.width, header.height)));
        }
        if !(1..=65_535).contains(&header.maxval) {
            return Err(self.error(format!("the maximum value {} is not between 1 and 65535", header.maxval)));
        }

        // One white space ends the header. A line feed after a carriage return may be a pixel, so it is
        // passed over only if the first line ended that way too.
        if self.peek()? == Some(b'#') {
            self.skip_comment()?;
        }
        if self.byte()? == b'\r' && crlf {
            self.skip_if(b'\n')?;
        }
        Ok(header)
    }

    fn pam_fields(&mut self, header: &mut Header) -> Result<(), Error> {
        header.maxval = 0;
        loop {
            match self.word()?.as_str() {
                "WIDTH" => header.width = self.number("width")?,
                "HEIGHT" => header.height = self.number("height")?,
                "DEPTH" => header.depth = self.number("depth")?,
                "MAXVAL" => header.maxval = self.number("maximum value")?,
                "TUPLTYPE" => header.cmyk = self.word()? == "CMYK",
                "ENDHDR" => return Ok(()),
                word => return Err(self.error(format!("the header has an unknown field {word:?}"))),
            }
        }
    }

    fn raw_bits(&mut self, header: &Header) -> Result<Page, Error> {
        let mut pixels = Vec::new();
        self.read_bytes(header.width.div_ceil(8) as usize * header.height as usize, &mut pixels)?;
        Page::new(header.width, header.height, pixels)
    }

    fn plain_bits(&mut self, header: &Header) -> Result<Page, Error> {
        let mut pixels = Vec::new();
        for row in 0..header.height {
            for first in (0..header.width).step_by(8) {
                let mut byte = 0;
                for bit in 0..(header.width - first).min(8) {
                    match self.skip_blanks()?.ok_or_else(|| cut_short(self.format))? {
                        b'0' => {}
                        b'1' => byte |= 0x80 >> bit,
                        other => {
                            let found = other.escape_ascii();
                            return Err(self.error(format!("row {} has '{found}' in place of 0 or 1", row + 1)));
                        }
                    }
                    self.input.consume(1);
                }
                pixels.push(byte);
            }
        }
        Page::new(header.width, header.height, pixels)
    }

    fn samples(&mut self, header: &Header) -> Result<Picture, Error> {
        let channels = match Channels::from_count(header.depth as usize) {
            Some(Channels::Rgba) if header.cmyk => Channels::Cmyk,
            Some(channels) => channels,
            None => return Err(self.error(format!("a depth of {} is neither grey nor colour", header.depth))),
        };
        let maxval = header.maxval;
        let levels: Vec<u8> = (0..=maxval).map(|value| ((value * 255 + maxval / 2) / maxval) as u8).collect();
        let format = self.format;
        let level = |value: u32| {
            let too_high = || Error::malformed(format, format!("the sample {value} is over the maximum of {maxval}"));
            levels.get(value as usize).copied().ok_or_else(too_high)
        };

        let count = header.width as usize * header.depth as usize;
        let mut picture = PictureBuilder::new(header.width, header.height);
        let (mut raw, mut samples, mut greys) = (Vec::new(), Vec::new(), Vec::new());
        for _ in 0..header.height {
            samples.clear();
            if header.raster == Raster::PlainSamples {
                for _ in 0..count {
                    samples.push(level(self.number("sample")?)?);
                }
            } else if maxval == 255 {
                self.read_bytes(count, &mut samples)?;
            } else {
                let size = if maxval > 255 { 2 } else { 1 };
                self.read_bytes(count * size, &mut raw)?;
                for bytes in raw.chunks_exact(size) {
                    samples.push(level(bytes.iter().fold(0, |value, &byte| value << 8 | u32::from(byte)))?);
                }
            }
            greys.clear();
            to_greys(&samples, channels, &mut greys);
            picture.push_row(&greys);
        }
        picture.finish(None)
    }

    /// Replaces `out` with the next `count` bytes. It grows only as they arrive, and is never zeroed first.
    fn read_bytes(&mut self, count: usize, out: &mut Vec<u8>) -> Result<(), Error> {
        out.clear();
        while out.len() < count {
            grow(out, 1, count);
            let step = out.capacity().min(count) - out.len();
            if self.input.by_ref().take(step as u64).read_to_end(out)? < step {
                return Err(cut_short(self.format));
            }
        }
        Ok(())
    }

    /// Reads a decimal number, up to the white space or comment that follows it.
    fn number(&mut self, what: &str) -> Result<u32, Error> {
        self.skip_blanks()?.ok_or_else(|| cut_short(self.format))?;
        let mut number = 0u32;
        while let Some(byte) = self.peek()?.filter(|&byte| !is_space(byte) && byte != b'#') {
            if !byte.is_ascii_digit() {
                return Err(self.error(format!("'{}' stands where a {what} should be", byte.escape_ascii())));
            }
            let longer = number.checked_mul(10).and_then(|tens| tens.checked_add((byte - b'0').into()));
            number = longer.ok_or_else(|| self.error(format!("the {what} is too large")))?;
            self.input.consume(1);
        }
        Ok(number)
    }

    /// Reads a word of a PAM header. One that is longer than any known word is cut.
    fn word(&mut self) -> Result<String, Error> {
        self.skip_blanks()?.ok_or_else(|| cut_short(self.format))?;
        let mut word = String::new();
        while word.len() < 32 && self.peek()?.is_some_and(|byte| !is_space(byte)) {
            word.push(self.byte()?.into());
        }
        Ok(word)
    }

    /// Passes over white space and comments, and shows the byte after them.
    fn skip_blanks(&mut self) -> io::Result<Option<u8>> {
        loop {
            match self.peek()? {
                Some(b'#') => self.skip_comment()?,
                Some(byte) if is_space(byte) => self.input.consume(1),
                next => return Ok(next),
            }
        }
    }

    fn skip_comment(&mut self) -> io::Result<()> {
        while !matches!(self.peek()?, None | Some(b'\n' | b'\r')) {
            self.input.consume(1);
        }
        Ok(())
    }

    fn skip_if(&mut self, byte: u8) -> io::Result<()> {
        if self.peek()? == Some(byte) {
            self.input.consume(1);
        }
        Ok(())
    }

    fn byte(&mut self) -> Result<u8, Error> {
        let byte = self.peek()?.ok_or_else(|| cut_short(self.format))?;
        self.input.consume(1);
        Ok(byte)
    }

    fn peek(&mut self) -> io::Result<Option<u8>> {
        loop {
            match self.input.fill_buf() {
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                result => return result.map(|buffer| buffer.first().copied()),
            }
        }
    }

    fn error(&self, cause: impl ToString) -> Error {
        Error::malformed(self.format, cause)
    }
}

/// White space as C has it, which includes the vertical tab.
fn is_space(byte: u8) -> bool {
    matches!(byte, b' ' | b'\t'..=b'\r')
}

#[cfg(test)]
mod tests;
