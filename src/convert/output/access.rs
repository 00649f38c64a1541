//! Who may read an output. A fax is private post, so converting it must not show it to anyone new.

use std::fs::{File, Metadata};
use std::io;

use crate::convert::input::Name;

/// Who besides its owner may read the inputs of a document.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::convert) enum Access {
    Everyone,
    #[cfg_attr(not(unix), expect(dead_code))]
    Group(u32),
    Nobody,
}

impl Access {
    pub(in crate::convert) fn of(inputs: &[Name]) -> Self {
        inputs.iter().filter_map(Name::metadata).map(|file| Self::of_file(&file)).fold(Self::Everyone, Self::and)
    }

    pub(in crate::convert) fn is_open(self) -> bool {
        self == Self::Everyone
    }

    fn and(self, other: Self) -> Self {
        match (self, other) {
            (Self::Everyone, access) | (access, Self::Everyone) => access,
            _ if self == other => self,
            _ => Self::Nobody,
        }
    }
}

#[cfg(unix)]
const GROUP: u32 = 0o070;
#[cfg(unix)]
const OTHERS: u32 = 0o007;

#[cfg(unix)]
impl Access {
    fn of_file(file: &Metadata) -> Self {
        use std::os::unix::fs::MetadataExt;
        let may_read = |class: u32| file.mode() & class & 0o444 != 0;
        match (may_read(GROUP), may_read(OTHERS)) {
            (true, true) => Self::Everyone,
            (true, false) => Self::Group(file.gid()),
            (false, _) => Self::Nobody,
        }
    }

    /// Gives `file` the owner and mode of `model`, less whatever would show it to more people than the inputs.
    ///
    /// `model` is the file that it replaces, or else one that was just made in the same folder.
    pub(super) fn grant(self, file: &File, model: &Metadata, replaces: bool) -> io::Result<()> {
        use std::os::unix::fs::{MetadataExt, PermissionsExt, fchown};
        let group = match self {
            Self::Group(group) if !replaces => group,
            _ => model.gid(),
        };
        // Only root may give a file away, and others only to a group of their own. What is refused stays as it is.
        let has_group =
            fchown(file, Some(model.uid()), Some(group)).or_else(|_| fchown(file, None, Some(group))).is_ok();
        let barred = match self {
            // The group's rights would go to another group, whose members were others until now.
            Self::Everyone if !has_group => GROUP & !(model.mode() << 3),
            Self::Everyone => 0,
            Self::Group(readers) if has_group && readers == group => OTHERS,
            _ => GROUP | OTHERS,
        };
        match file.set_permissions(PermissionsExt::from_mode(model.mode() & 0o7777 & !barred)) {
            // FAT and some network shares have one mode for all files.
            Err(error) if matches!(error.kind(), io::ErrorKind::PermissionDenied | io::ErrorKind::Unsupported) => {
                Ok(())
            }
            result => result,
        }
    }
}

/// Elsewhere a new file takes its rights from its folder.
#[cfg(not(unix))]
impl Access {
    fn of_file(_file: &Metadata) -> Self {
        Self::Everyone
    }

    pub(super) fn grant(self, file: &File, model: &Metadata, _replaces: bool) -> io::Result<()> {
        file.set_permissions(model.permissions())
    }
}
