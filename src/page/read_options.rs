//! How to read a file.

use super::Limits;
use crate::ccitt::Hints;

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
