//! The header of a Netpbm image.

use std::io::BufRead;

use super::scanner::{Scanner, is_space};
use crate::page::{Error, Limits};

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

/// Reads the next image's header and checks its size. Gives `None` if only white space and comments are left.
pub(crate) fn read_header(input: &mut impl BufRead, limits: &Limits) -> Result<Option<Header>, Error> {
    let mut scanner = Scanner { input, format: "PNM" };
    if !scanner.finds_more()? {
        return Ok(None);
    }
    let header = scanner.header()?;
    let (width, height) = (header.width.into(), header.height.into());
    match header.raster {
        Raster::RawBits | Raster::PlainBits => limits.check_page(width, height)?,
        Raster::RawSamples | Raster::PlainSamples => limits.check_picture(width, height, header.depth.into())?,
    }
    Ok(Some(header))
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Raster {
    PlainBits,
    RawBits,
    PlainSamples,
    RawSamples,
}

pub(crate) struct Header {
    /// The name to use in errors.
    pub(super) format: &'static str,
    pub(super) raster: Raster,
    pub(super) width: u32,
    pub(super) height: u32,
    /// Samples in a pixel.
    pub(super) depth: u32,
    /// The value of a sample at full brightness.
    pub(super) maxval: u32,
    pub(super) cmyk: bool,
}

impl Header {
    /// The width and height of a raw PBM, whose rows can be taken as they are.
    pub(crate) fn raw_bits_size(&self) -> Option<(u32, u32)> {
        (self.raster == Raster::RawBits).then_some((self.width, self.height))
    }
}

impl<R: BufRead> Scanner<R> {
    /// Passes over what may stand between images. Pixels below a wrong height must not pass for a comment.
    fn finds_more(&mut self) -> Result<bool, Error> {
        let mut is_comment = false;
        while let Some(byte) = self.peek()? {
            is_comment = (is_comment || byte == b'#') && !matches!(byte, b'\n' | b'\r');
            let is_blank = is_space(byte) || is_comment && !byte.is_ascii_control();
            if !is_blank {
                return Ok(true);
            }
            self.input.consume(1);
        }
        Ok(false)
    }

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
        let mut header = Header { format: self.format, raster, width: 0, height: 0, depth, maxval: 1, cmyk: false };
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
}
