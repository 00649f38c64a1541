//! How large a pixel is.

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
}
