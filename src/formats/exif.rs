//! The orientation and resolution in an Exif block, as JPEG, PNG and WebP files carry it.

use std::io::Cursor;

use super::density::pixel_aspect;
use super::tiff::directory::{Directory, TiffFile};
use super::tiff::tag::{ORIENTATION, RESOLUTION_UNIT, X_RESOLUTION, Y_RESOLUTION};
use crate::page::Resolution;

const NUMBER_OF_IMAGES: u16 = 0xB001;

/// What a block states. A broken one states nothing: the pixels are still good.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Exif {
    /// 1 to 8, or 0 if there is none.
    pub(crate) orientation: u8,
    pub(crate) resolution: Option<Resolution>,
    /// A pixel's height over its width, if the resolution has no unit.
    pub(crate) pixel_aspect: Option<f64>,
}

impl Exif {
    pub(crate) fn parse(block: &[u8]) -> Self {
        let block = block.strip_prefix(b"Exif\0\0").unwrap_or(block);
        let Some(mut directory) = Block::new(block) else { return Self::default() };
        let orientation = directory.value(ORIENTATION).map_or(0, |value| value as u8);
        let Some((x, y)) = directory.value(X_RESOLUTION).zip(directory.value(Y_RESOLUTION)) else {
            return Self { orientation, ..Self::default() };
        };
        let (resolution, pixel_aspect) = match directory.value(RESOLUTION_UNIT).map(|unit| unit as u32) {
            None | Some(2) => (Resolution::new(x, y), None),
            Some(3) => (Resolution::new(x * 2.54, y * 2.54), None),
            Some(_) => (None, pixel_aspect(x, y)),
        };
        Self { orientation, resolution, pixel_aspect }
    }
}

/// The pictures that a Multi-Picture Format index lists. It is laid out as an Exif block is.
pub(crate) fn multi_picture_count(index: &[u8]) -> u32 {
    Block::new(index).and_then(|mut directory| directory.value(NUMBER_OF_IMAGES)).map_or(0, |count| count as u32)
}

/// The first directory of the TIFF structure that an Exif block is.
struct Block<'a>(TiffFile<Cursor<&'a [u8]>>, Directory);

impl<'a> Block<'a> {
    fn new(bytes: &'a [u8]) -> Option<Self> {
        let (mut file, first) = TiffFile::open(Cursor::new(bytes)).ok()?;
        let directory = file.directory(first).ok()?;
        Some(Self(file, directory))
    }

    fn value(&mut self, tag: u16) -> Option<f64> {
        self.0.fractions(&self.1, tag, 1).ok()?.first().copied()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::formats::fixtures::exif_block;

    #[test]
    fn reads_both_byte_orders() {
        assert_eq!(
            Exif::parse(&exif_block(6)),
            Exif { orientation: 6, resolution: Resolution::new(300.0, 150.0), pixel_aspect: None }
        );
        let little = b"Exif\0\0II\x2A\0\x08\0\0\0\x01\0\x12\x01\x03\0\x01\0\0\0\x08\0\0\0";
        assert_eq!(Exif::parse(little), Exif { orientation: 8, ..Exif::default() });
    }

    #[test]
    fn a_cut_block_states_no_resolution() {
        let block = exif_block(6);
        assert!((0..block.len()).all(|length| Exif::parse(&block[..length]).resolution.is_none()));
    }
}
