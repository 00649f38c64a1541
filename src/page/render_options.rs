//! What it takes to draw pages that have no pixels of their own.

use std::fmt;
use std::path::PathBuf;

/// How PDFs and text are opened and drawn. Without the feature `pdf` it has no effect.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct RenderOptions {
    /// Folders with fonts, for characters that neither the file nor the built-in fonts have. They are searched before
    /// the system's fonts, and only when such a character occurs.
    pub font_dirs: Vec<PathBuf>,
    /// Whether the system's fonts are searched too, as they are by default. Without them a page is the same on every
    /// machine.
    pub system_fonts: bool,
    /// The user's or the owner's password, for a PDF that needs one.
    pub password: Option<Password>,
}

impl Default for RenderOptions {
    fn default() -> Self {
        Self { font_dirs: Vec::new(), system_fonts: true, password: None }
    }
}

/// A password, which `Debug` does not show.
#[derive(Clone, PartialEq, Eq)]
pub struct Password(pub(crate) String);

impl Password {
    /// Takes it as it was typed.
    pub fn new(text: impl Into<String>) -> Self {
        Self(text.into())
    }
}

impl fmt::Debug for Password {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Password(..)")
    }
}
