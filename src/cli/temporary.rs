//! Files under a temporary name, which are removed on failure and on interruption.

use std::collections::BTreeSet;
use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};
use std::sync::Mutex;

use tempfile::TempPath;

use crate::pipeline::lock;

static LIVE: Mutex<BTreeSet<PathBuf>> = Mutex::new(BTreeSet::new());

pub struct Temporary {
    path: TempPath,
    entry: Entry,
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
    pub fn beside(target: &Path) -> io::Result<(File, Self)> {
        let folder = target.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
        let mut live = lock(&LIVE);
        // Opening it here gives it the permissions of any new file, where `tempfile` would make it private.
        let open = |path: &Path| File::options().write(true).create_new(true).open(path);
        let (file, path) =
            tempfile::Builder::new().prefix(".huff-fax-").suffix(".tmp").make_in(folder, open)?.into_parts();
        live.insert(path.to_path_buf());
        Ok((file, Self { entry: Entry(path.to_path_buf()), path }))
    }

    /// Gives the file its final name. A file that is replaced passes on its permissions.
    pub fn rename(self, target: &Path, replace: bool) -> io::Result<()> {
        let Self { path, entry: _entry } = self;
        if let Ok(old) = fs::metadata(target) {
            fs::set_permissions(&path, old.permissions())?;
        }
        Ok(if replace { path.persist(target) } else { path.persist_noclobber(target) }?)
    }
}

#[cfg(not(unix))]
pub fn remove_on_signals() {}

/// From now on, an interruption removes the temporary files before it ends the program.
#[cfg(unix)]
pub fn remove_on_signals() {
    use signal_hook::consts::{SIGINT, SIGTERM};
    // Without the watcher an interrupted run leaves a hidden file, which is no reason to refuse the work.
    let _ = std::thread::Builder::new().spawn(|| {
        let Ok(mut signals) = signal_hook::iterator::Signals::new([SIGINT, SIGTERM]) else { return };
        if let Some(signal) = signals.forever().next() {
            // The lock is kept, so no new file can appear.
            let live = lock(&LIVE);
            live.iter().for_each(|path| drop(fs::remove_file(path)));
            let _ = signal_hook::low_level::emulate_default_handler(signal);
        }
    });
}
