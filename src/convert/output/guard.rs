//! Keeps a run from replacing its inputs, its own outputs, or files that the user did not name.

use std::collections::HashSet;
use std::path::{Path, PathBuf};
use std::{fs, io};

use super::access::Access;
use super::target::{FileName, Target};
use super::temporary::Temporary;
use crate::convert::Error;
use crate::convert::input::{Name, duplicate};
use crate::convert::text::shown;

/// What makes a file the same under any name.
#[cfg(unix)]
type Identity = (u64, u64);
#[cfg(not(unix))]
type Identity = PathBuf;

#[cfg(unix)]
fn identity(_path: &Path, file: Option<fs::Metadata>) -> Option<Identity> {
    use std::os::unix::fs::MetadataExt;
    file.filter(fs::Metadata::is_file).map(|file| (file.dev(), file.ino()))
}

#[cfg(not(unix))]
fn identity(path: &Path, file: Option<fs::Metadata>) -> Option<Identity> {
    file.and(fs::canonicalize(path).ok())
}

pub(in crate::convert) struct Guard {
    inputs: HashSet<Identity>,
    outputs: HashSet<Identity>,
    pub(super) force: bool,
}

impl Guard {
    pub(in crate::convert) fn new(inputs: &[Name], force: bool) -> Self {
        let inputs = inputs.iter().filter_map(|input| identity(&input.path, input.metadata())).collect();
        Self { inputs, outputs: HashSet::new(), force }
    }

    pub(in crate::convert) fn check(&self, target: &Target) -> Result<(), Error> {
        let path = target.path();
        match target {
            Target::File(name) => self.check_file(name),
            Target::Device(_) => self.check_identity(path, fs::metadata(path).ok()),
            Target::Stdout => self.check_identity(path, duplicate(io::stdout()).and_then(|out| out.metadata()).ok()),
            Target::Writer(_) => Ok(()),
        }
    }

    fn check_identity(&self, path: &Path, file: Option<fs::Metadata>) -> Result<(), Error> {
        match identity(path, file) {
            Some(file) if self.inputs.contains(&file) => {
                refuse(path, "is an input, which is never replaced; choose another name with -o or --out-dir")
            }
            Some(file) if self.outputs.contains(&file) => {
                refuse(path, "was just written from another input; convert this one by itself, with -o")
            }
            _ => Ok(()),
        }
    }

    fn check_file(&self, FileName { path, is_given }: &FileName) -> Result<(), Error> {
        self.check_identity(path, fs::metadata(path).ok())?;
        if *is_given {
            return Ok(());
        }
        if path.is_dir() {
            return refuse(path, "is a folder");
        }
        if !self.force && path.symlink_metadata().is_ok() {
            return refuse(path, "exists; use --force to replace it");
        }
        Ok(())
    }

    /// Gives files their final names, if all of these are free. `access` is that of their inputs.
    pub(in crate::convert) fn commit(
        &mut self,
        files: Vec<(Temporary, FileName)>,
        access: Access,
    ) -> Result<Vec<PathBuf>, Error> {
        files.iter().try_for_each(|(_, name)| self.check_file(name))?;
        let mut written = Vec::new();
        for (file, name) in files {
            let access = if name.is_given { Access::Everyone } else { access };
            file.rename(&name.resolved(), name.is_given || self.force, access)
                .map_err(|error| Error::io(&name.path, error))?;
            self.outputs.extend(identity(&name.path, fs::metadata(&name.path).ok()));
            written.push(name.path);
        }
        Ok(written)
    }
}

fn refuse(path: &Path, problem: &str) -> Result<(), Error> {
    Err(Error::refused(format!("{} {problem}", shown(path))))
}
