//! What was found for a code in an outline font.

use crate::page::Finding;
use crate::render::fonts::{Found, Outline};

#[derive(Default)]
pub(super) struct Choice {
    pub(super) outline: Option<Outline>,
    /// It should have ink, and has none or the wrong one.
    pub(super) is_lost: bool,
    /// Its own width, for a font that states none.
    pub(super) width: f64,
    pub(super) note: Option<Finding>,
}

impl From<Found> for Choice {
    fn from(found: Found) -> Self {
        Self { note: found.note(), outline: Some(found.outline), is_lost: false, width: found.width }
    }
}
