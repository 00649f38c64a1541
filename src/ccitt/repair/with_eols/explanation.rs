//! What the ways of explaining a fault give to the search.

use crate::ccitt::repair::rows::Changes;

/// What some segments could have held.
pub(super) struct Explanation {
    pub(super) rows: Vec<Changes>,
    pub(super) segments: usize,
    /// The bits that it takes to describe the damage.
    pub(super) cost: f32,
    /// Some pixels are guessed.
    pub(super) has_gap: bool,
}
