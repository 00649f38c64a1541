//! Errors as the user sees them: the file, the cause, and what to try.

use std::io;
use std::path::Path;

use super::text::{escaped, quoted, shown};
use crate::{ccitt, formats};

/// Why a conversion failed. It displays as one line that is safe to print.
#[derive(Debug, thiserror::Error)]
#[error("{message}")]
pub struct Error {
    kind: ErrorKind,
    message: String,
    io: Option<io::Error>,
}

/// What sort of [`Error`] it is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The options contradict each other.
    Usage,
    /// The system could not open, read or write a file. [`Error::into_io`] has its reason.
    Io,
    /// An input is broken, unsupported or past a limit, or an output may not be written.
    Refused,
    /// Whoever reads the output has had enough.
    ClosedPipe,
    /// The watcher asked to stop.
    Stopped,
}

impl Error {
    /// What sort of error this is.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    /// The system's error behind [`ErrorKind::Io`] and [`ErrorKind::ClosedPipe`].
    pub fn into_io(self) -> Option<io::Error> {
        self.io
    }

    pub(super) fn new(kind: ErrorKind, message: impl AsRef<str>) -> Self {
        Self { kind, message: escaped(message.as_ref()), io: None }
    }

    pub(super) fn refused(message: impl AsRef<str>) -> Self {
        Self::new(ErrorKind::Refused, message)
    }

    pub(super) fn usage(message: impl AsRef<str>) -> Self {
        Self::new(ErrorKind::Usage, message)
    }

    /// A failure to open, read or write `path`.
    pub(super) fn io(path: &Path, error: io::Error) -> Self {
        Self::from(error).about(&shown(path))
    }

    /// A failure to write `path`.
    pub(super) fn writing(path: &Path, error: formats::Error) -> Self {
        match error {
            formats::Error::Io(error) => Self::io(path, error),
            error => Self::refused(error.to_string()).about(&shown(path)),
        }
    }

    /// A failure to make sense of the input `path`. The text does not name the file yet.
    pub(super) fn reading(path: &Path, error: formats::Error) -> Self {
        use formats::Error::{Ccitt, Foreign, Io, TooLarge, WrongHints};
        let file = quoted(path);
        let hint = match error {
            Io(error) => return error.into(),
            Foreign { kind: "a PDF" } => "; this huff-fax was built without its feature `pdf`".into(),
            Foreign { kind } => formats::advice(kind, &file).map_or(String::new(), |advice| format!("; {advice}")),
            Ccitt(ccitt::Error::NotFax) => {
                " and is no supported picture; if it is a raw stream, give `huff-fax decode` its --coding and --width"
                    .into()
            }
            Ccitt(ccitt::Error::UnknownWidth) => "; give `huff-fax decode` its --width".into(),
            WrongHints { .. } => "; try without --coding, --width, --bit-order and --byte-align".into(),
            TooLarge { unit: "pixels a page", .. } | Ccitt(ccitt::Error::TooLarge { .. }) => {
                "; see --max-pixels".into()
            }
            _ => String::new(),
        };
        Self::refused(format!("{error}{hint}"))
    }

    /// Puts a file or page in front of the text.
    pub(super) fn about(self, subject: &str) -> Self {
        Self { message: format!("{subject}: {}", self.message), ..self }
    }
}

impl From<io::Error> for Error {
    fn from(error: io::Error) -> Self {
        let kind = if error.kind() == io::ErrorKind::BrokenPipe { ErrorKind::ClosedPipe } else { ErrorKind::Io };
        // The system's words, without its error number.
        let text = error.to_string();
        Self { io: Some(error), ..Self::new(kind, text.split(" (os error").next().unwrap_or(&text)) }
    }
}
