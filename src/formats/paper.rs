//! Sheets of paper.

/// A sheet that text is set on, or that the pages of a PDF are put on for printing.
///
/// A page stands at the top of its sheet, in the middle. It is shrunk if need be, and never cut, stretched or enlarged.
/// One that is far too wide gets the sheet in landscape.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Paper {
    /// 210 x 297 mm.
    A4,
    /// 8.5 x 11 inches.
    Letter,
    /// 8.5 x 14 inches.
    Legal,
}

impl Paper {
    /// The width and height, in points.
    pub(super) fn size(self) -> [f64; 2] {
        match self {
            Self::A4 => [595.276, 841.89],
            Self::Letter => [612.0, 792.0],
            Self::Legal => [612.0, 1008.0],
        }
    }

    /// The width and height of the sheet for a page of this size, all in points.
    pub(super) fn sheet_for(self, [width, height]: [f64; 2]) -> [f64; 2] {
        /// A fax row is a little wider than A4, and a short fax is still an upright one.
        const SLIGHTLY_WIDER: f64 = 1.1;
        let [short, long] = self.size();
        if width > height && width > SLIGHTLY_WIDER * short { [long, short] } else { [short, long] }
    }
}
