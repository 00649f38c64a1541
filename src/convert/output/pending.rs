//! One output under way. A file appears whole or not at all.

use std::fs::File;
use std::io::{self, BufReader, BufWriter, IsTerminal, Seek, SeekFrom, Write};

use super::target::Target;
use super::temporary::Temporary;
use crate::convert::Error;
use crate::convert::input::duplicate;

/// Small pages are gathered to this many bytes for each call to the system.
const BUFFER: usize = 64 << 10;

/// What an output needs from a pipe or device.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::convert) enum Content {
    /// It may be text, so a terminal will do.
    Any,
    Coded,
    /// Coded bytes that are held back until they are complete.
    Held,
}

type Stream = Box<dyn Write + Send>;

/// Where bytes are held back. WebAssembly has no files.
#[cfg(not(target_family = "wasm"))]
type Spool = File;
#[cfg(target_family = "wasm")]
type Spool = io::Cursor<Vec<u8>>;

pub(in crate::convert) enum Pending {
    File(BufWriter<File>, Box<Temporary>),
    Held(BufWriter<Spool>, Stream),
    Direct(BufWriter<Stream>),
}

impl Pending {
    /// `is_private` keeps a file from others until it gets its name. One that will replace another always is.
    pub(in crate::convert) fn open(target: Target, content: Content, is_private: bool) -> Result<Self, Error> {
        let path = target.path().to_owned();
        let failure = |error| Error::io(&path, error);
        let device = match target {
            Target::File(name) => {
                let path = name.resolved();
                let (file, temporary) = Temporary::beside(&path, is_private || path.exists()).map_err(failure)?;
                return Ok(Self::File(BufWriter::with_capacity(BUFFER, file), Box::new(temporary)));
            }
            Target::Writer(writer) => return Self::to_stream(writer, content).map_err(failure),
            Target::Stdout => duplicate(io::stdout()).map_err(failure)?,
            Target::Device(path) => File::options().append(true).open(path).map_err(failure)?,
        };
        if content != Content::Any && device.is_terminal() {
            return Err(Error::refused(
                "coded bytes are not written to a terminal; name a file with -o, or use a pipe",
            ));
        }
        Self::to_stream(Box::new(device), content).map_err(failure)
    }

    fn to_stream(stream: Stream, content: Content) -> io::Result<Self> {
        Ok(match content {
            #[cfg(not(target_family = "wasm"))]
            Content::Held => Self::Held(BufWriter::with_capacity(BUFFER, tempfile::tempfile()?), stream),
            #[cfg(target_family = "wasm")]
            Content::Held => Self::Held(BufWriter::new(Spool::default()), stream),
            _ => Self::Direct(BufWriter::new(stream)),
        })
    }

    /// Closes the output, and returns it if it still needs its name.
    pub(in crate::convert) fn finish(mut self) -> io::Result<Option<Temporary>> {
        self.flush()?;
        match self {
            Self::File(_, temporary) => return Ok(Some(*temporary)),
            Self::Held(file, mut stream) => {
                let mut file = file.into_inner()?;
                file.rewind()?;
                io::copy(&mut BufReader::with_capacity(BUFFER, file), &mut stream)?;
                stream.flush()?;
            }
            Self::Direct(_) => {}
        }
        Ok(None)
    }

    fn writer(&mut self) -> &mut dyn Write {
        match self {
            Self::File(file, _) => file,
            Self::Held(spool, _) => spool,
            Self::Direct(stream) => stream,
        }
    }
}

impl Write for Pending {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.writer().write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.writer().flush()
    }
}

impl Seek for Pending {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        match self {
            Self::File(file, _) => file.seek(to),
            Self::Held(spool, _) => spool.seek(to),
            Self::Direct(_) => Err(io::ErrorKind::NotSeekable.into()),
        }
    }
}
