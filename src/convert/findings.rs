//! What a user should hear about an input that was read.

use std::fmt;

/// How much a [`Finding`] matters.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Severity {
    /// Something was assumed or overruled, or may not look as expected.
    Note,
    /// Data outside the page, such as rows past a given height, was left out.
    Omission,
    /// Rows were damaged, or a page or a part of one was left out.
    Damage,
}

/// One line about an input. It does not name the file.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Finding {
    /// How much it matters.
    pub severity: Severity,
    /// The line, which is safe to print. The wording may change.
    pub text: String,
}

impl fmt::Display for Finding {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text)
    }
}

/// What there is to say about one input. Pages with the same finding share a line.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Findings {
    /// The pages that the input gave.
    pub pages: usize,
    /// The lines, the gravest last.
    pub lines: Vec<Finding>,
}

impl Findings {
    /// Whether the result is incomplete or partly a guess: the program's exit status 3.
    pub fn is_damaged(&self) -> bool {
        self.lines.iter().any(|line| line.severity == Severity::Damage)
    }
}
