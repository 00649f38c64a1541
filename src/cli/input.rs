//! Opens the inputs, and yields their pages as one stream of events.

use std::fs::File;
use std::path::{Path, PathBuf};
use std::{io, iter};

use huff_fax::ccitt::Hints;
use huff_fax::formats::{Format, Picture, ReadOptions, Reader, Report, StoredPage};

use crate::failure::Failure;
use crate::messages::{counted, quoted, shown};
use crate::selection::{Miss, Selection};

pub fn is_standard(path: &Path) -> bool {
    path.as_os_str() == "-"
}

/// An input's name in a message.
pub fn name(path: &Path) -> String {
    if is_standard(path) { "standard input".into() } else { shown(path) }
}

pub fn open(path: &Path) -> io::Result<File> {
    if is_standard(path) { duplicate(io::stdin()) } else { File::open(path) }
}

/// A standard stream as a file of its own, without the buffer and the lock.
#[cfg(unix)]
pub fn duplicate(stream: impl std::os::fd::AsFd) -> io::Result<File> {
    Ok(stream.as_fd().try_clone_to_owned()?.into())
}

#[cfg(windows)]
pub fn duplicate(stream: impl std::os::windows::io::AsHandle) -> io::Result<File> {
    Ok(stream.as_handle().try_clone_to_owned()?.into())
}

pub struct Inputs {
    pub paths: Vec<PathBuf>,
    pub options: ReadOptions,
    pub selection: Option<Selection>,
    /// Pictures are refused.
    pub faxes_only: bool,
}

/// What is known of an input once it is open.
#[derive(Clone, Copy)]
pub struct Source<'a> {
    pub path: &'a Path,
    pub format: Format,
    pub is_fax: bool,
    /// The number of pages that will come, if that is known.
    pub pages: Option<usize>,
    /// It describes itself, so the description of a raw stream was of no use.
    pub ignores_hints: bool,
}

pub enum Event<'a, P> {
    Page {
        source: Source<'a>,
        number: u32,
        page: P,
    },
    /// The input, or a page of it, cannot be read. The text does not name the file.
    Failed(Failure),
    /// The input at this path has no more to give.
    End(&'a Path),
}

impl<'a> Event<'a, StoredPage> {
    /// Decodes a page, and passes it through `work`.
    pub fn decode<T>(
        self,
        work: impl FnOnce(&Source, Picture, Report) -> Result<T, huff_fax::formats::Error>,
    ) -> Event<'a, T> {
        match self {
            Self::Page { source, number, page } => {
                match page.decode().and_then(|(picture, report)| work(&source, picture, report)) {
                    Ok(page) => Event::Page { source, number, page },
                    Err(error) => Event::Failed(source.failure(number, error)),
                }
            }
            Self::Failed(failure) => Event::Failed(failure),
            Self::End(path) => Event::End(path),
        }
    }
}

impl Source<'_> {
    fn failure(&self, number: u32, error: huff_fax::formats::Error) -> Failure {
        let failure = Failure::reading(self.path, error, self.is_fax);
        if self.is_fax || number > 1 { failure.about(&format!("page {number}")) } else { failure }
    }
}

type Events<'a> = Box<dyn Iterator<Item = Event<'a, StoredPage>> + Send + 'a>;

impl Inputs {
    pub fn events(&self) -> impl Iterator<Item = Event<'_, StoredPage>> + Send {
        self.paths.iter().flat_map(|path| {
            let pages = self.pages(path).unwrap_or_else(|failure| Box::new(iter::once(Event::Failed(failure))));
            pages.chain([Event::End(path)])
        })
    }

    fn pages<'a>(&self, path: &'a Path) -> Result<Events<'a>, Failure> {
        let reader = Reader::new(open(path)?, &self.options).map_err(|error| Failure::reading(path, error, false))?;
        let (format, is_fax) = (reader.format(), reader.is_fax());
        if self.faxes_only && !is_fax {
            let file = quoted(path);
            let text = format!(
                "this is a {format} picture, not a fax; to make it one, run: huff-fax encode {file} --fit -o out.tif"
            );
            return Err(Failure::Other(text));
        }
        let pages = reader.size_hint().1.filter(|_| self.selection.is_none());
        let ignores_hints = format == Format::Tiff && self.options.hints != Hints::default();
        let source = Source { path, format, is_fax, pages, ignores_hints };
        let selection = self.selection.clone().unwrap_or_else(Selection::all);
        Ok(Box::new(selection.apply(reader).map(move |(number, page)| match page {
            Ok(page) => Event::Page { source, number, page },
            Err(Miss::Unreadable(error)) => Event::Failed(source.failure(number, error)),
            Err(Miss::PastEnd { pages }) => Event::Failed(Failure::Other(format!(
                "there is no page {number}; the file has {}",
                counted(pages as usize, "page")
            ))),
        })))
    }
}
