//! How large a pixel is.

use std::fmt;
use std::str::FromStr;

use super::Error;

/// Pixels in the 215 mm row of ITU-T T.4, which every fax machine takes.
pub(crate) const FAX_WIDTH: u32 = 1728;
/// That row, and those of machines for B4 and A3 paper.
pub(crate) const FAX_WIDTHS: [u32; 3] = [FAX_WIDTH, 2048, 2432];

/// Pixels per inch along each axis. Fax pixels are not square.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Resolution {
    x_dpi: f64,
    y_dpi: f64,
}

impl Resolution {
    /// 204 x 98 dpi.
    pub const STANDARD: Self = Self { x_dpi: 204.0, y_dpi: 98.0 };
    /// 204 x 196 dpi.
    pub const FINE: Self = Self { x_dpi: 204.0, y_dpi: 196.0 };
    /// 204 x 391 dpi.
    pub const SUPERFINE: Self = Self { x_dpi: 204.0, y_dpi: 391.0 };

    /// Returns `None` unless both lie between 1 and 100,000: files use other values to mean "unknown".
    pub fn new(x_dpi: f64, y_dpi: f64) -> Option<Self> {
        [x_dpi, y_dpi].iter().all(|dpi| (1.0..=100_000.0).contains(dpi)).then_some(Self { x_dpi, y_dpi })
    }

    /// Pixels per inch along a row.
    pub fn x_dpi(self) -> f64 {
        self.x_dpi
    }

    /// Rows per inch.
    pub fn y_dpi(self) -> f64 {
        self.y_dpi
    }

    /// The resolution after a quarter turn.
    pub(crate) fn swapped(self) -> Self {
        Self { x_dpi: self.y_dpi, y_dpi: self.x_dpi }
    }
}

/// As in `204 x 98 dpi`, which [`FromStr`] reads back.
impl fmt::Display for Resolution {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [x, y] = [self.x_dpi, self.y_dpi].map(|dpi| (dpi * 100.0).round() / 100.0);
        write!(f, "{x} x {y} dpi")
    }
}

/// Reads `standard`, `fine`, `superfine`, or dots per inch as in `300` and `204x196`.
impl FromStr for Resolution {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let text = text.trim().to_lowercase();
        let numbers = text.strip_suffix("dpi").unwrap_or(&text);
        let (x, y) = numbers.split_once(['x', '×']).unwrap_or((numbers, numbers));
        let resolution = match (text.as_str(), x.trim().parse(), y.trim().parse()) {
            ("standard", ..) => Some(Self::STANDARD),
            ("fine", ..) => Some(Self::FINE),
            ("superfine", ..) => Some(Self::SUPERFINE),
            (_, Ok(x_dpi), Ok(y_dpi)) => Self::new(x_dpi, y_dpi),
            _ => None,
        };
        let expected = "a resolution is standard, fine, superfine, or 1 to 100000 dpi as in 300 or 204x196";
        resolution.ok_or_else(|| Error::Unsupported(expected.into()))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_and_numbers_are_read_as_people_type_them() {
        for text in ["fine", "Fine", "204x196", "204X196", " 204 × 196 dpi", "204.0x196"] {
            assert_eq!(text.parse().ok(), Some(Resolution::FINE), "{text}");
        }
        assert_eq!("300".parse().ok(), Resolution::new(300.0, 300.0));
        for text in ["", "0", "-300", "204x", "x196", "1x2x3", "nan", "inf", "1e9", "204,196", "best"] {
            assert!(text.parse::<Resolution>().is_err(), "{text}");
        }
    }
}
