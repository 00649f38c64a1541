//! One output file under way. It appears whole or not at all.

use std::fs::File;
use std::io::{self, BufWriter, IsTerminal, Seek};

use crate::failure::Failure;
use crate::input::{duplicate, is_standard};
use crate::names::Target;
use crate::temporary::Temporary;

/// What an output needs from a pipe or device.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Content {
    /// It may be text, so a terminal will do.
    Any,
    Coded,
    /// Coded bytes that are held back until they are complete.
    Held,
}

/// What is left to do when the bytes have been written.
pub enum Output {
    Rename(Temporary),
    CopyTo(File),
    Nothing,
}

impl Output {
    pub fn open(target: &Target, content: Content) -> Result<(BufWriter<File>, Self), Failure> {
        let failure = |error| Failure::io(&target.path, error);
        let (file, output) = if target.is_stream() {
            let stream = if is_standard(&target.path) {
                duplicate(io::stdout())
            } else {
                File::options().append(true).open(&target.path)
            };
            let stream = stream.map_err(failure)?;
            match content {
                Content::Coded | Content::Held if stream.is_terminal() => {
                    return Err(Failure::Other(
                        "coded bytes are not written to a terminal; name a file with -o, or use a pipe".into(),
                    ));
                }
                Content::Held => (tempfile::tempfile().map_err(failure)?, Self::CopyTo(stream)),
                _ => (stream, Self::Nothing),
            }
        } else {
            let (file, temporary) = Temporary::beside(&target.resolved()).map_err(failure)?;
            (file, Self::Rename(temporary))
        };
        Ok((BufWriter::new(file), output))
    }

    /// Closes `file`, and returns it if it still needs its name.
    pub fn finish(self, file: BufWriter<File>) -> io::Result<Option<Temporary>> {
        let mut file = file.into_inner()?;
        match self {
            Self::Rename(temporary) => return Ok(Some(temporary)),
            Self::CopyTo(mut stream) => {
                file.rewind()?;
                io::copy(&mut file, &mut stream)?;
            }
            Self::Nothing => {}
        }
        Ok(None)
    }
}
