//! Where output goes, and what it is called.

use std::ffi::OsString;
use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};

use crate::convert::Error;
use crate::convert::input::{Input, Name, Origin};
use crate::convert::text::shown;
use crate::formats::Format;

/// Where the results go.
///
/// PNG and raw streams hold one page, so several become numbered files: `fax-1.png`, `fax-2.png`.
#[non_exhaustive]
pub enum Output {
    /// One output beside each input, under its name with another extension. Standard input goes to standard output.
    Beside,
    /// One output for each input in this folder, which is made if need be.
    Folder(PathBuf),
    /// All inputs as one document. A file of this name is replaced.
    File(PathBuf),
    /// All inputs as one document, on standard output.
    Stdout,
    /// All inputs as one document, to this writer.
    Writer(Box<dyn Write + Send>),
}

impl Output {
    /// Whether anything would go to standard output, given these inputs.
    pub fn is_standard_output(&self, inputs: &[Input]) -> bool {
        match self {
            Self::Stdout => true,
            Self::File(path) => {
                ["/dev/stdout", "/dev/fd/1", "/proc/self/fd/1"].iter().any(|name| path == Path::new(name))
            }
            Self::Beside => inputs.iter().any(|input| input.name.origin == Origin::Stdin),
            Self::Folder(_) | Self::Writer(_) => false,
        }
    }

    /// The name that was given.
    pub(in crate::convert) fn path(&self) -> Option<&Path> {
        if let Self::File(path) = self { Some(path) } else { None }
    }
}

/// Gives each document its target.
pub(in crate::convert) enum Destination {
    /// The one target, until it has been taken.
    Joined(Option<Target>),
    Beside,
    Folder(PathBuf),
}

impl Destination {
    pub(in crate::convert) fn new(output: Output) -> Result<Self, Error> {
        let target = match output {
            Output::Beside => return Ok(Self::Beside),
            Output::Folder(folder) => return Ok(Self::Folder(folder)),
            Output::Stdout => Target::Stdout,
            Output::Writer(writer) => Target::Writer(writer),
            Output::File(path) if is_folder(&path) => {
                return Err(Error::refused(format!("{} is a folder; to write into it, use --out-dir", shown(&path))));
            }
            Output::File(path) if followed(&path).is_none() => {
                return Err(Error::refused(format!("{} is a link that leads back to itself", shown(&path))));
            }
            Output::File(path) if is_device(&path) => Target::Device(path),
            Output::File(path) => Target::File(FileName { path, is_given: true }),
        };
        Ok(Self::Joined(Some(target)))
    }

    /// Whether all inputs go to one document.
    pub(in crate::convert) fn joins(&self) -> bool {
        matches!(self, Self::Joined(_))
    }

    /// The target of a document that has no input to take its name from.
    pub(in crate::convert) fn only_target(&mut self) -> Result<Target, Error> {
        let target = if let Self::Joined(target) = self { target.take() } else { None };
        target.ok_or_else(|| Error::usage("the output needs a name"))
    }

    /// The target for `input`. `rename` makes the output's file name from the input's.
    pub(in crate::convert) fn target(
        &mut self,
        input: &Name,
        rename: impl FnOnce(&Path) -> Result<OsString, Error>,
    ) -> Result<Target, Error> {
        let path = match (&*self, input.origin) {
            (Self::Joined(_), _) | (Self::Beside, Origin::Reader) => return self.only_target(),
            (Self::Beside, Origin::Stdin) => return Ok(Target::Stdout),
            (Self::Beside, Origin::File) => input.path.with_file_name(rename(&input.path)?),
            (Self::Folder(folder), origin) => {
                fs::create_dir_all(folder).map_err(|error| Error::io(folder, error))?;
                folder.join(rename(if origin == Origin::Stdin { Path::new("stdin") } else { &input.path })?)
            }
        };
        if is_folder(&path) {
            return Err(Error::refused(format!("{} is a folder", shown(&path))));
        }
        Ok(Target::File(FileName { path, is_given: false }))
    }
}

fn is_folder(path: &Path) -> bool {
    path.is_dir() || path.as_os_str().as_encoded_bytes().ends_with(b"/")
}

/// Whether this is a pipe, a device or an open descriptor, which cannot be replaced by renaming.
fn is_device(path: &Path) -> bool {
    ["/dev/stdout", "/dev/stderr", "/dev/fd", "/proc/self/fd"].iter().any(|name| path.starts_with(name))
        || fs::metadata(path).is_ok_and(|file| !file.is_file())
}

/// The place for one document.
pub(in crate::convert) enum Target {
    File(FileName),
    Device(PathBuf),
    Stdout,
    Writer(Box<dyn Write + Send>),
}

impl Target {
    /// The name in a message.
    pub(in crate::convert) fn path(&self) -> &Path {
        match self {
            Self::File(FileName { path, .. }) | Self::Device(path) => path,
            Self::Stdout => Path::new("-"),
            Self::Writer(_) => Path::new("the output"),
        }
    }

    pub(in crate::convert) fn file(&self) -> Option<&FileName> {
        if let Self::File(name) = self { Some(name) } else { None }
    }
}

/// The name of a regular file.
#[derive(Clone)]
pub(in crate::convert) struct FileName {
    pub(super) path: PathBuf,
    /// The user gave this very name, so a file that has it may be replaced.
    pub(super) is_given: bool,
}

impl FileName {
    /// `fax.png` as `fax-07.png`.
    pub(super) fn numbered(&self, number: u32, digits: usize) -> Self {
        let mut name = self.path.file_stem().unwrap_or_default().to_owned();
        name.push(format!("-{number:0digits$}"));
        if let Some(extension) = self.path.extension() {
            name.push(".");
            name.push(extension);
        }
        Self { path: self.path.with_file_name(name), is_given: false }
    }

    /// The file to write: for a link that the user named, the file that it points to, whether that exists or not.
    pub(super) fn resolved(&self) -> PathBuf {
        if self.is_given { followed(&self.path).unwrap_or_else(|| self.path.clone()) } else { self.path.clone() }
    }
}

/// The end of a chain of links, unless they go round in a circle.
fn followed(path: &Path) -> Option<PathBuf> {
    /// As many as Linux follows.
    const MOST_LINKS: usize = 40;

    let mut path = path.to_owned();
    for _ in 0..=MOST_LINKS {
        let Ok(target) = fs::read_link(&path) else { return Some(path) };
        path = path.parent()?.join(target);
    }
    None
}

/// `input`'s file name with the format's extension. One made of digits, as in `fax.001`, tells files apart and is kept.
pub(in crate::convert) fn with_extension(input: &Path, format: Format) -> OsString {
    let is_number = input.extension().is_some_and(|old| old.as_encoded_bytes().iter().all(u8::is_ascii_digit));
    let mut name = if is_number { input.file_name() } else { input.file_stem() }.unwrap_or_default().to_owned();
    name.push(if format == Format::Tiff { ".tif".into() } else { format!(".{format}").to_lowercase() });
    name
}
