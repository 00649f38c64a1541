//! The orientation and resolution in an Exif block, as JPEG, PNG and WebP files carry it.

use super::density::pixel_aspect;
use crate::page::Resolution;

const ORIENTATION: u32 = 274;
const X_RESOLUTION: u32 = 282;
const Y_RESOLUTION: u32 = 283;
const RESOLUTION_UNIT: u32 = 296;
const NUMBER_OF_IMAGES: u32 = 0xB001;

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
        let Some(directory) = Directory::new(block) else { return Self::default() };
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
    Directory::new(index).and_then(|directory| directory.value(NUMBER_OF_IMAGES)).map_or(0, |count| count as u32)
}

/// The first directory of the TIFF structure that an Exif block is.
struct Directory<'a> {
    bytes: &'a [u8],
    big_endian: bool,
}

impl<'a> Directory<'a> {
    fn new(bytes: &'a [u8]) -> Option<Self> {
        match bytes {
            [b'I', b'I', ..] => Some(Self { bytes, big_endian: false }),
            [b'M', b'M', ..] => Some(Self { bytes, big_endian: true }),
            _ => None,
        }
    }

    /// The first value of a SHORT, LONG or RATIONAL tag.
    fn value(&self, tag: u32) -> Option<f64> {
        let start = self.number(4, 4)? as usize;
        let mut entries = (0..self.number(start, 2)? as usize).map(|i| start + 2 + 12 * i);
        let entry = entries.find(|&entry| self.number(entry, 2) == Some(tag))?;
        match self.number(entry + 2, 2)? {
            3 => self.number(entry + 8, 2).map(f64::from),
            4 => self.number(entry + 8, 4).map(f64::from),
            5 => {
                let at = self.number(entry + 8, 4)? as usize;
                Some(f64::from(self.number(at, 4)?) / f64::from(self.number(at + 4, 4)?))
            }
            _ => None,
        }
    }

    fn number(&self, at: usize, size: usize) -> Option<u32> {
        let bytes = self.bytes.get(at..)?.get(..size)?.iter();
        let append = |number, &byte| number << 8 | u32::from(byte);
        Some(if self.big_endian { bytes.fold(0, append) } else { bytes.rfold(0, append) })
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
