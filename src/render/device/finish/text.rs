//! What becomes of a pixel of text.

use super::part::Part;
use super::sight;
use super::tints::{BLACK, Curve, WHITE};
use crate::render::colour::Colour;

/// Text darker than this is not made white, unless it stands on solid black.
pub(super) const DARKEST_WHITE: u8 = 64;
/// Large text is at least this much darker than its ground, or a pale watermark would get no dots.
const LEAST_LARGE_CONTRAST: u8 = 36;

/// All that has a say. Most pixels of a word have the same.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct TextPixel {
    /// Its colour in each version of the page.
    pub(super) colours: [Colour; 3],
    /// What it would look like, and be, without the text.
    pub(super) tone: u8,
    pub(super) part: Part,
}

/// What a pixel of text needs around it.
#[derive(Clone, Copy)]
pub(super) struct Rim {
    pub(super) tone: u8,
    /// Its ground is solid and has the text's own tone, so more than dots must give way.
    pub(super) is_forced: bool,
}

impl TextPixel {
    /// What it is to look like, what it then is, and the rim that it needs if its ground does not set it off.
    pub(super) fn judge(mut self, curve: &Curve) -> (u8, Part, Option<Rim>) {
        let [ground, large, all] = self.colours;
        if sight::shows(large, ground, self.is_solid_black()) {
            let (tone, below) = (large.tone(), ground.tone());
            let tone = if tone <= below { tone.min(below.saturating_sub(LEAST_LARGE_CONTRAST)) } else { tone };
            (self.tone, self.part) = (curve.at(tone), Part::Tint);
        }
        if !sight::shows(all, large, self.is_solid_black()) {
            return (self.tone, self.part, None);
        }
        let (below, is_dot) = (self.tone, self.part == Part::Dot);
        let is_white = all.tone() > large.tone()
            && (all.tone() >= DARKEST_WHITE || self.is_solid_black())
            && (below != WHITE || is_dot);
        let (tone, rim) = if is_white { (WHITE, BLACK) } else { (BLACK, WHITE) };
        (tone, Part::Text, (below != rim || is_dot).then_some(Rim { tone: rim, is_forced: below == tone && !is_dot }))
    }

    fn is_solid_black(self) -> bool {
        self.tone == BLACK && self.part != Part::Dot
    }
}
