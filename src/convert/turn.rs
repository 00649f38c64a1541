//! Which pages to turn, and how far.

use std::str::FromStr;

use super::Error;
use super::selection::Selection;
use super::words::Word;
use crate::prepare::Rotation;

/// A rotation for some or all pages of each input. It is parsed from `90`, or `180:2,4-6`.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Turn {
    /// How far, clockwise.
    pub rotation: Rotation,
    /// The pages, by their numbers in the input. `None` is all.
    pub pages: Option<Selection>,
}

impl FromStr for Turn {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let (degrees, pages) = text.split_once(':').map_or((text, None), |(degrees, pages)| (degrees, Some(pages)));
        Ok(Self {
            rotation: Rotation::from_word(degrees.trim(), "the angle")?,
            pages: pages.map(str::parse).transpose()?,
        })
    }
}
