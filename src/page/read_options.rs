//! How to read a file.

use super::Limits;
use crate::ccitt::{Hints, Params};

/// How to read a file.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct ReadOptions {
    /// What is known about a raw stream. Other files describe themselves.
    pub hints: Hints,
    /// Damage is an error, instead of being repaired and reported.
    pub strict: bool,
    /// Bounds on what a file may hold.
    pub limits: Limits,
}

impl ReadOptions {
    /// The settings of a stream, with what these options say about decoding it.
    pub(crate) fn applied_to(&self, params: Params) -> Params {
        let Limits { max_pixels, max_repair_steps, .. } = self.limits;
        Params { strict: self.strict, max_pixels, max_repair_steps, ..params }
    }
}
