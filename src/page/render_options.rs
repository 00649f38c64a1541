//! What it takes to draw pages that have no pixels of their own.

use std::path::PathBuf;

/// How PDFs are opened and drawn. Without the feature `pdf` it has no effect.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct RenderOptions {
    /// Folders with fonts, for characters that neither the file nor the built-in fonts have. They are searched before
    /// the system's fonts, and only when such a character occurs.
    pub font_dirs: Vec<PathBuf>,
    /// Whether the system's fonts are searched too, as they are by default. Without them a page is the same on every
    /// machine.
    pub system_fonts: bool,
}

impl Default for RenderOptions {
    fn default() -> Self {
        Self { font_dirs: Vec::new(), system_fonts: true }
    }
}
