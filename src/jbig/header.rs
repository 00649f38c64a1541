//! The bi-level image header, BIH (T.82, 6.2).

use super::error::Error;

const LEN: usize = 20;
/// The length of a private table for deterministic prediction, which only higher layers use.
const DPTABLE_LEN: usize = 1728;
const MAX_MX: u8 = 127;
const RESERVED_ORDER: u8 = 0xF0;

// The bits of the options byte.
const RESERVED_OPTION: u8 = 0x80;
const LRLTWO: u8 = 0x40;
const VLENGTH: u8 = 0x20;
const TPBON: u8 = 0x08;
const DPON: u8 = 0x04;
const DPPRIV: u8 = 0x02;
const DPLAST: u8 = 0x01;

#[derive(Clone, Copy)]
pub(super) struct Header {
    /// D + 1.
    pub(super) layers: u32,
    /// P.
    pub(super) planes: u32,
    /// XD.
    pub(super) columns: u32,
    /// YD. A height of 0 is taken as the greatest: both mean that the sender did not know it.
    pub(super) rows: u32,
    /// L0.
    pub(super) stripe_rows: u32,
    /// VLENGTH: NEWLEN may follow, so `rows` is only a bound.
    pub(super) variable_length: bool,
    /// LRLTWO: the template spans two rows, not three.
    pub(super) two_rows: bool,
    /// TPBON: each row starts with a decision that tells whether it repeats the row above.
    pub(super) typical_prediction: bool,
    /// The bytes before the first stripe or marker.
    pub(super) len: usize,
}

impl Header {
    pub(super) fn read(data: &[u8]) -> Result<Self, Error> {
        let bytes: &[u8; LEN] = data.first_chunk().ok_or(Error::Header)?;
        let [dl, d, p, fill, .., mx, _my, order, options] = *bytes;
        let [xd, yd, l0] = [4, 8, 12].map(|at| u32::from_be_bytes([0, 1, 2, 3].map(|i| bytes[at + i])));
        if fill != 0 || order & RESERVED_ORDER != 0 || options & RESERVED_OPTION != 0 {
            return Err(Error::Header);
        }
        if dl > d || p == 0 || xd == 0 || l0 == 0 || mx > MAX_MX {
            return Err(Error::Header);
        }
        let has_table = options & (DPON | DPPRIV | DPLAST) == DPON | DPPRIV;
        Ok(Self {
            layers: u32::from(d) + 1,
            planes: p.into(),
            columns: xd,
            rows: if yd == 0 { u32::MAX } else { yd },
            stripe_rows: l0,
            variable_length: options & VLENGTH != 0,
            two_rows: options & LRLTWO != 0,
            typical_prediction: options & TPBON != 0,
            len: if has_table { LEN + DPTABLE_LEN } else { LEN },
        })
    }

    /// Fails unless the image has one layer and one plane.
    pub(super) fn check_supported(&self) -> Result<(), Error> {
        match *self {
            Self { planes: planes @ 2.., .. } => Err(Error::Planes { planes }),
            Self { layers: layers @ 2.., .. } => Err(Error::Progressive { layers }),
            _ => Ok(()),
        }
    }

    /// Bytes in a row of pixels.
    pub(super) fn stride(&self) -> usize {
        self.columns.div_ceil(8) as usize
    }
}
