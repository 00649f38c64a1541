//! The orientation and resolution in an Exif block, as JPEG, PNG and WebP files carry it.

use super::Resolution;

const ORIENTATION: u32 = 274;
const X_RESOLUTION: u32 = 282;
const Y_RESOLUTION: u32 = 283;
const RESOLUTION_UNIT: u32 = 296;

/// What a block states. A broken one states nothing: the pixels are still good.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Exif {
    /// 1 to 8, or 0 if there is none.
    pub(crate) orientation: u8,
    pub(crate) resolution: Option<Resolution>,
}

impl Exif {
    pub(crate) fn parse(block: &[u8]) -> Self {
        let bytes = block.strip_prefix(b"Exif\0\0").unwrap_or(block);
        let directory = match bytes {
            [b'I', b'I', ..] => Directory { bytes, big_endian: false },
            [b'M', b'M', ..] => Directory { bytes, big_endian: true },
            _ => return Self::default(),
        };
        let orientation = directory.value(ORIENTATION).map_or(0, |value| value as u8);
        Self { orientation, resolution: directory.resolution() }
    }
}

/// The first directory of the TIFF structure that an Exif block is.
struct Directory<'a> {
    bytes: &'a [u8],
    big_endian: bool,
}

impl Directory<'_> {
    fn resolution(&self) -> Option<Resolution> {
        let units_per_inch = match self.value(RESOLUTION_UNIT).map(|unit| unit as u32) {
            None | Some(2) => 1.0,
            Some(3) => 2.54,
            Some(_) => return None,
        };
        Resolution::new(self.value(X_RESOLUTION)? * units_per_inch, self.value(Y_RESOLUTION)? * units_per_inch)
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
        assert_eq!(Exif::parse(&exif_block(6)), Exif { orientation: 6, resolution: Resolution::new(300.0, 150.0) });
        let little = b"Exif\0\0II\x2A\0\x08\0\0\0\x01\0\x12\x01\x03\0\x01\0\0\0\x08\0\0\0";
        assert_eq!(Exif::parse(little), Exif { orientation: 8, resolution: None });
    }

    #[test]
    fn a_cut_block_states_no_resolution() {
        let block = exif_block(6);
        assert!((0..block.len()).all(|length| Exif::parse(&block[..length]).resolution.is_none()));
    }
}
