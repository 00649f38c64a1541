//! Where the bytes of an input come from.

use std::fs::{self, File, Metadata};
use std::io::{self, Read, Seek};
use std::path::{Path, PathBuf};

use super::text::shown;

pub(super) trait Stream: Read + Seek + Send {}

impl<T: Read + Seek + Send> Stream for T {}

/// A file to read. It is known by its content, and opened when its turn comes.
pub struct Input {
    pub(super) name: Name,
    reader: Option<Box<dyn Stream>>,
}

impl Input {
    /// The file at `path`.
    pub fn file(path: impl Into<PathBuf>) -> Self {
        Self { name: Name { path: path.into(), origin: Origin::File }, reader: None }
    }

    /// Standard input.
    pub fn stdin() -> Self {
        Self { name: Name { path: "-".into(), origin: Origin::Stdin }, reader: None }
    }

    /// The bytes of `reader` from where it stands, under `name` in messages. Seeking may fail, as on a pipe.
    pub fn reader(name: impl Into<PathBuf>, reader: impl Read + Seek + Send + 'static) -> Self {
        Self { name: Name { path: name.into(), origin: Origin::Reader }, reader: Some(Box::new(reader)) }
    }

    /// The path or name that was given; `-` for standard input.
    pub fn path(&self) -> &Path {
        &self.name.path
    }

    pub(super) fn open(self) -> io::Result<Box<dyn Stream>> {
        Ok(match (self.reader, self.name.origin) {
            (Some(reader), _) => reader,
            (None, Origin::Stdin) => Box::new(duplicate(io::stdin())?),
            (None, _) => Box::new(File::open(self.name.path)?),
        })
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Origin {
    File,
    Stdin,
    Reader,
}

/// What an input is called.
#[derive(Clone)]
pub(super) struct Name {
    /// As it stands on a command line.
    pub(super) path: PathBuf,
    pub(super) origin: Origin,
}

impl Name {
    /// The name in a message.
    pub(super) fn shown(&self) -> String {
        if self.origin == Origin::Stdin { "standard input".into() } else { shown(&self.path) }
    }

    /// What the system knows of the input, if it is a regular file.
    pub(super) fn metadata(&self) -> Option<Metadata> {
        let metadata = match self.origin {
            Origin::File => fs::metadata(&self.path),
            Origin::Stdin => duplicate(io::stdin()).and_then(|file| file.metadata()),
            Origin::Reader => return None,
        };
        metadata.ok().filter(Metadata::is_file)
    }
}

/// A standard stream as a file of its own, without the buffer and the lock.
#[cfg(not(any(windows, target_family = "wasm")))]
pub(super) fn duplicate(stream: impl std::os::fd::AsFd) -> io::Result<File> {
    Ok(stream.as_fd().try_clone_to_owned()?.into())
}

#[cfg(windows)]
pub(super) fn duplicate(stream: impl std::os::windows::io::AsHandle) -> io::Result<File> {
    Ok(stream.as_handle().try_clone_to_owned()?.into())
}

#[cfg(target_family = "wasm")]
pub(super) fn duplicate<S>(_stream: S) -> io::Result<File> {
    Err(io::ErrorKind::Unsupported.into())
}
