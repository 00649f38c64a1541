//! The words that stand for the options' values, on the command line and in other languages.

use super::Error;
use crate::ccitt::{BitOrder, Coding};
use crate::formats::{Format, Paper};
use crate::prepare::{Binarize, Contrast, Rotation};

/// A value of an option that people choose by a word.
pub trait Word: Copy + PartialEq + 'static {
    /// Each word and its value. Where a value has several words, the first is the usual one.
    const WORDS: &[(&str, Self)];

    /// The usual word for this value. It is empty for a value that cannot be chosen.
    fn word(self) -> &'static str {
        Self::WORDS.iter().find(|(_, value)| *value == self).map_or("", |(word, _)| word)
    }

    /// Reads a word in any letter case. The error names `option`, and lists the words.
    fn from_word(word: &str, option: &str) -> Result<Self, Error> {
        if let Some(&(_, value)) = Self::WORDS.iter().find(|(known, _)| known.eq_ignore_ascii_case(word)) {
            return Ok(value);
        }
        let words: Vec<&str> = Self::WORDS.iter().map(|&(word, _)| word).collect();
        Err(Error::usage(format!("{option} must be one of {}, not {word:?}", words.join(", "))))
    }
}

impl Word for Coding {
    const WORDS: &[(&str, Self)] = &[("mh", Self::Mh), ("mr", Self::Mr), ("mmr", Self::Mmr)];
}

impl Word for BitOrder {
    const WORDS: &[(&str, Self)] = &[("msb", Self::MsbFirst), ("lsb", Self::LsbFirst)];
}

impl Word for Paper {
    const WORDS: &[(&str, Self)] = &[("a4", Self::A4), ("letter", Self::Letter), ("legal", Self::Legal)];
}

impl Word for Binarize {
    const WORDS: &[(&str, Self)] =
        &[("threshold", Self::Threshold), ("document", Self::Document), ("photo", Self::Photo)];
}

impl Word for Contrast {
    const WORDS: &[(&str, Self)] = &[("lighter", Self::Lighter), ("normal", Self::Normal), ("darker", Self::Darker)];
}

impl Word for Rotation {
    const WORDS: &[(&str, Self)] = &[("90", Self::Quarter), ("180", Self::Half), ("270", Self::ThreeQuarters)];
}

/// The formats that can be written.
impl Word for Format {
    const WORDS: &[(&str, Self)] = &[
        ("g3", Self::G3),
        ("g4", Self::G4),
        ("tiff", Self::Tiff),
        ("tif", Self::Tiff),
        ("pdf", Self::Pdf),
        ("png", Self::Png),
        ("pbm", Self::Pbm),
    ];
}
