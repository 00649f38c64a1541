//! Where output goes, and which files it may replace.

use std::collections::HashSet;
use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::{fs, io};

use crate::args::Destination;
use crate::failure::Failure;
use crate::input::is_standard;
use crate::messages::shown;
use crate::temporary::Temporary;

/// The place for one output.
#[derive(Clone)]
pub struct Target {
    pub path: PathBuf,
    /// The user gave this very name, so a file that has it may be replaced.
    pub given: bool,
}

impl Target {
    /// The place for `input`'s output. `rename` makes the output's file name from the input's.
    pub fn new(
        input: &Path,
        to: &Destination,
        rename: impl FnOnce(&Path) -> Result<OsString, Failure>,
    ) -> Result<Self, Failure> {
        let (path, given) = match (&to.output, &to.out_dir) {
            (Some(path), _) => (path.clone(), true),
            (None, None) if is_standard(input) => (input.into(), true),
            (None, None) => (input.with_file_name(rename(input)?), false),
            (None, Some(folder)) => {
                fs::create_dir_all(folder).map_err(|error| Failure::io(folder, error))?;
                (folder.join(rename(if is_standard(input) { Path::new("stdin") } else { input })?), false)
            }
        };
        if path.is_dir() || path.as_os_str().as_encoded_bytes().ends_with(b"/") {
            let hint = if given { "; to write into it, use --out-dir" } else { "" };
            return Err(Failure::Other(format!("{} is a folder{hint}", shown(&path))));
        }
        Ok(Self { path, given })
    }

    /// Whether this is standard output, a pipe or a device, which cannot be replaced by renaming.
    pub fn is_stream(&self) -> bool {
        let is_descriptor =
            ["/dev/stdout", "/dev/stderr", "/dev/fd", "/proc/self/fd"].iter().any(|name| self.path.starts_with(name));
        is_standard(&self.path)
            || self.given && (is_descriptor || fs::metadata(&self.path).is_ok_and(|file| !file.is_file()))
    }

    /// `fax.png` as `fax-07.png`.
    pub fn numbered(&self, number: u32, digits: usize) -> Self {
        let mut name = self.path.file_stem().unwrap_or_default().to_owned();
        name.push(format!("-{number:0digits$}"));
        if let Some(extension) = self.path.extension() {
            name.push(".");
            name.push(extension);
        }
        Self { path: self.path.with_file_name(name), given: false }
    }

    /// The file to write: for a link that the user named, the file that it points to.
    pub fn resolved(&self) -> PathBuf {
        fs::canonicalize(&self.path).ok().filter(|_| self.given).unwrap_or_else(|| self.path.clone())
    }
}

/// `input`'s file name with another extension. One made of digits, as in `fax.001`, tells files apart and is kept.
pub fn with_extension(input: &Path, extension: &str) -> OsString {
    let is_number = input.extension().is_some_and(|old| old.as_encoded_bytes().iter().all(u8::is_ascii_digit));
    let mut name = if is_number { input.file_name() } else { input.file_stem() }.unwrap_or_default().to_owned();
    name.push(".");
    name.push(extension);
    name
}

/// What makes a file the same under any name.
#[cfg(unix)]
type Identity = (u64, u64);
#[cfg(not(unix))]
type Identity = PathBuf;

#[cfg(unix)]
fn identity(path: &Path, standard: impl std::os::fd::AsFd) -> Option<Identity> {
    use std::os::unix::fs::MetadataExt;
    let file = if is_standard(path) {
        crate::input::duplicate(standard).and_then(|file| file.metadata())
    } else {
        fs::metadata(path)
    };
    file.ok().filter(fs::Metadata::is_file).map(|file| (file.dev(), file.ino()))
}

#[cfg(not(unix))]
fn identity<S>(path: &Path, _standard: S) -> Option<Identity> {
    fs::canonicalize(path).ok()
}

/// Keeps a run from replacing its inputs, its own outputs, or files that the user did not name.
pub struct Guard {
    inputs: HashSet<Identity>,
    outputs: HashSet<Identity>,
    force: bool,
}

impl Guard {
    pub fn new(inputs: &[PathBuf], force: bool) -> Self {
        Self {
            inputs: inputs.iter().filter_map(|path| identity(path, io::stdin())).collect(),
            outputs: HashSet::new(),
            force,
        }
    }

    pub fn check(&self, target: &Target) -> Result<(), Failure> {
        let problem = match identity(&target.path, io::stdout()) {
            Some(file) if self.inputs.contains(&file) => {
                "is an input, which is never replaced; choose another name with -o or --out-dir"
            }
            Some(file) if self.outputs.contains(&file) => {
                "was just written from another input; convert this one by itself, with -o"
            }
            _ if !target.given && target.path.is_dir() => "is a folder",
            _ if !target.given && !self.force && target.path.symlink_metadata().is_ok() => {
                "exists; use --force to replace it"
            }
            _ => return Ok(()),
        };
        Err(Failure::Other(format!("{} {problem}", shown(&target.path))))
    }

    /// Gives files their final names, if all of these are free.
    pub fn commit(&mut self, files: Vec<(Temporary, Target)>) -> Result<(), Failure> {
        files.iter().try_for_each(|(_, target)| self.check(target))?;
        for (file, target) in files {
            file.rename(&target.resolved(), target.given || self.force)
                .map_err(|error| Failure::io(&target.path, error))?;
            self.outputs.extend(identity(&target.path, io::stdout()));
        }
        Ok(())
    }
}
