//! Errors as the user sees them: the cause, and what to try.

use std::path::Path;
use std::{fmt, io};

use huff_fax::{ccitt, formats};

use crate::messages::{quoted, shown};

#[derive(Debug)]
pub enum Failure {
    /// The arguments make no sense.
    Usage(String),
    /// A fax page is too damaged to give anything. The other pages are still worth having.
    LostPage(String),
    Other(String),
    /// Whoever reads our output has had enough.
    ClosedPipe,
}

impl Failure {
    /// A failure to open, read or write `path`.
    pub fn io(path: &Path, error: io::Error) -> Self {
        Self::from(error).about(&shown(path))
    }

    /// A failure to write `path`.
    pub fn writing(path: &Path, error: formats::Error) -> Self {
        match error {
            formats::Error::Io(error) => Self::io(path, error),
            error => Self::Other(format!("{}: {error}", shown(path))),
        }
    }

    /// A failure to make sense of the input `path`. The text does not name the file yet.
    pub fn reading(path: &Path, error: formats::Error, is_fax: bool) -> Self {
        use formats::Error::{Ccitt, Foreign, Io, Malformed, TooLarge, WrongHints};
        let file = quoted(path);
        let hint = match &error {
            Io(error) => return Self::Other(cause(error)),
            Foreign { kind: "a PDF", .. } => {
                format!("; to fax it, run: pdftoppm -gray -r 300 {file} | huff-fax encode - --fit -o out.tif")
            }
            Foreign { kind: "PostScript", .. } => "; ghostscript's pgmraw device turns it into pictures".into(),
            Foreign { kind: "a .huf file", .. } => format!("; try: huff-fax decompress {file}"),
            Ccitt(ccitt::Error::NotFax) => {
                " and is no supported picture; if it is a raw stream, give `huff-fax decode` its --coding and --width"
                    .into()
            }
            Ccitt(ccitt::Error::UnknownWidth) => "; give `huff-fax decode` its --width".into(),
            WrongHints { .. } => "; try without --coding, --width, --bit-order and --byte-align".into(),
            TooLarge { unit: "pixels a page", .. } | Ccitt(ccitt::Error::TooLarge { .. }) => {
                "; see --max-pixels".into()
            }
            Malformed { .. } | Ccitt(ccitt::Error::Damaged { .. }) if is_fax => {
                return Self::LostPage(error.to_string());
            }
            _ => String::new(),
        };
        Self::Other(format!("{error}{hint}"))
    }

    /// Puts a file or page in front of the text.
    pub fn about(self, subject: &str) -> Self {
        match self {
            Self::Usage(text) => Self::Usage(format!("{subject}: {text}")),
            Self::LostPage(text) => Self::LostPage(format!("{subject}: {text}")),
            Self::Other(text) => Self::Other(format!("{subject}: {text}")),
            Self::ClosedPipe => self,
        }
    }
}

impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Self {
        if error.kind() == io::ErrorKind::BrokenPipe { Self::ClosedPipe } else { Self::Other(cause(&error)) }
    }
}

/// The system's words, without its error number.
fn cause(error: &io::Error) -> String {
    let text = error.to_string();
    text.split(" (os error").next().unwrap_or(&text).into()
}

impl fmt::Display for Failure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Usage(text) | Self::LostPage(text) | Self::Other(text) => f.write_str(text),
            Self::ClosedPipe => f.write_str("the output was closed"),
        }
    }
}
