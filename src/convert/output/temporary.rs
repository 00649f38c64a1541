//! Files under a hidden name, which are removed unless they get their final one.

use std::collections::BTreeSet;
use std::fs::{self, File, Metadata};
use std::path::{Path, PathBuf};
use std::sync::Mutex;
use std::{io, mem};

use tempfile::TempPath;

use super::access::Access;
use crate::convert::pipeline::lock;

static LIVE: Mutex<BTreeSet<PathBuf>> = Mutex::new(BTreeSet::new());

/// Removes the hidden files of all outputs under way, for a program that is about to end on a signal.
///
/// Any thread that goes on to start or finish an output waits for ever, so that no new file can appear.
pub fn abandon_outputs() {
    let live = lock(&LIVE);
    live.iter().for_each(|path| drop(fs::remove_file(path)));
    mem::forget(live);
}

pub(in crate::convert) struct Temporary {
    path: TempPath,
    entry: Entry,
    /// Only its owner may read it, until it gets its name.
    is_private: bool,
    as_made: Metadata,
}

/// A path's place in `LIVE`.
struct Entry(PathBuf);

impl Drop for Entry {
    fn drop(&mut self) {
        lock(&LIVE).remove(&self.0);
    }
}

impl Temporary {
    /// Makes a file in the folder of `target`, so that it can be renamed to that.
    pub(super) fn beside(target: &Path, is_private: bool) -> io::Result<(File, Self)> {
        let folder = target.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
        let mut options = File::options();
        options.write(true).create_new(true);
        #[cfg(unix)]
        std::os::unix::fs::OpenOptionsExt::mode(&mut options, if is_private { 0o600 } else { 0o666 });

        let mut live = lock(&LIVE);
        let made =
            tempfile::Builder::new().prefix(".huff-fax-").suffix(".tmp").make_in(folder, |path| options.open(path));
        let (file, path) = made?.into_parts();
        let as_made = file.metadata()?;
        live.insert(path.to_path_buf());
        Ok((file, Self { entry: Entry(path.to_path_buf()), path, is_private, as_made }))
    }

    /// Gives the file its final name, and the permissions that go with that.
    pub(super) fn rename(self, target: &Path, may_replace: bool, access: Access) -> io::Result<()> {
        if let Some(old) = target.symlink_metadata().ok().filter(Metadata::is_file) {
            let file = self.reopen()?;
            access.grant(&file, &old, true)?;
            // Otherwise a power cut could leave neither the old data nor the new.
            file.sync_all()?;
        } else if self.is_private {
            // The umask and the folder decide what a new file gets, and an empty one shows it.
            let (_, usual) = Self::beside(target, false)?;
            access.grant(&self.reopen()?, &usual.as_made, false)?;
        }
        let Self { path, entry: _entry, .. } = self;
        Ok(if may_replace { path.persist(target) } else { path.persist_noclobber(target) }?)
    }

    /// A document of many files cannot keep them all open. In a shared folder, the name may meanwhile be another's.
    fn reopen(&self) -> io::Result<File> {
        let file = File::options().read(true).write(cfg!(not(unix))).open(&self.path)?;
        #[cfg(unix)]
        {
            use std::os::unix::fs::MetadataExt;
            let now = file.metadata()?;
            if (now.dev(), now.ino()) != (self.as_made.dev(), self.as_made.ino()) {
                return Err(io::Error::other("its temporary file was replaced by another program"));
            }
        }
        Ok(file)
    }
}
