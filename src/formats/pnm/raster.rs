//! The pixels of a Netpbm image.

use std::io::BufRead;

use super::header::{Header, Raster};
use super::scanner::Scanner;
use crate::formats::refusal::cut_short;
use crate::page::grey::{Channels, PictureBuilder};
use crate::page::{Error, Page, Picture};

impl Header {
    /// Reads the pixels that follow this header.
    pub(crate) fn read_raster(self, input: &mut impl BufRead) -> Result<Picture, Error> {
        let mut scanner = Scanner { input, format: self.format };
        match self.raster {
            Raster::RawBits => scanner.raw_bits(&self).map(Picture::Bilevel),
            Raster::PlainBits => scanner.plain_bits(&self).map(Picture::Bilevel),
            Raster::RawSamples | Raster::PlainSamples => scanner.samples(&self),
        }
    }
}

impl<R: BufRead> Scanner<R> {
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
        let (mut raw, mut samples) = (Vec::new(), Vec::new());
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
            picture.push_samples(&samples, channels);
        }
        picture.finish(None)
    }
}
