//! The pages that go to one target: as one file, or as numbered files where a format holds one page.

use std::mem;
use std::path::PathBuf;

use super::access::Access;
use super::guard::Guard;
use super::pending::{Content, Pending};
use super::target::{FileName, Target};
use super::temporary::Temporary;
use crate::convert::Error;
use crate::convert::heading::{Heading, Outgoing, Spool};
use crate::formats::{EncodedPage, Format, WriteOptions, Writer};
use crate::page::Finding;

pub(in crate::convert) struct Document {
    /// The name in messages.
    path: PathBuf,
    /// The name of the file, unless the target is a stream.
    file: Option<FileName>,
    options: WriteOptions,
    access: Access,
    is_private: bool,
    /// Each page gets a file.
    is_split: bool,
    open: Option<Writer<Pending>>,
    has_a_page: bool,
    waiting: Spool,
    /// Complete files, with the numbers of their pages.
    staged: Vec<(Temporary, u32)>,
}

impl Document {
    pub(in crate::convert) fn new(
        target: Target,
        options: WriteOptions,
        access: Access,
        strict: bool,
        guard: &Guard,
    ) -> Result<Self, Error> {
        let (path, file) = (target.path().to_owned(), target.file().cloned());
        let is_split = matches!(options.format, Format::Png | Format::G3 | Format::G4) && file.is_some();
        if !is_split {
            guard.check(&target)?;
        }
        // Numbered files may come to replace others, whose names are not known yet.
        let is_private = !access.is_open() || is_split && guard.force;
        // TIFF goes back to count its pages, and a second page makes a PNG fail.
        let is_held = strict || matches!(options.format, Format::Tiff | Format::Png);
        let pending = Pending::open(target, if is_held { Content::Held } else { Content::Coded }, is_private)?;
        let open = Some(Writer::new(pending, &options).map_err(|error| Error::writing(&path, error))?);
        Ok(Self {
            path,
            file,
            options,
            access,
            is_private,
            is_split,
            open,
            has_a_page: false,
            waiting: Spool::new(),
            staged: Vec::new(),
        })
    }

    /// Adds a page. If it gets a file of its own, `number` goes into the name.
    pub(in crate::convert) fn add(&mut self, number: u32, page: Outgoing) -> Result<(), Error> {
        match page {
            Outgoing::Ready(page) => self.write(number, page),
            Outgoing::Waiting(data, facts) => self.waiting.push(number, &data, facts),
        }
    }

    /// Writes the pages that waited for their headers, and returns what there is to say about those.
    pub(in crate::convert) fn add_headers(&mut self, heading: Option<&Heading>) -> Result<Vec<Finding>, Error> {
        let Some(heading) = heading else { return Ok(Vec::new()) };
        let (waiting, options) = (mem::replace(&mut self.waiting, Spool::new()), self.options);
        waiting.drain(heading, &options, |number, page| self.write(number, page))
    }

    fn write(&mut self, number: u32, page: EncodedPage) -> Result<(), Error> {
        let failure = |error| Error::writing(&self.path, error);
        if self.options.format == Format::Png && self.has_a_page && !self.is_split {
            return Err(Error::refused("a PNG holds one page; choose one with --pages, or use --format pbm or pdf"));
        }
        let writer = match &mut self.open {
            Some(writer) => writer,
            None => {
                let name = self.file.clone().expect("only numbered files are closed early");
                let pending = Pending::open(Target::File(name), Content::Coded, self.is_private)?;
                self.open.insert(Writer::new(pending, &self.options).map_err(failure)?)
            }
        };
        writer.write_encoded(page).map_err(failure)?;
        self.has_a_page = true;
        if self.is_split { self.close(number) } else { Ok(()) }
    }

    fn close(&mut self, number: u32) -> Result<(), Error> {
        let Some(writer) = self.open.take() else { return Ok(()) };
        let pending = writer.finish().map_err(|error| Error::writing(&self.path, error))?;
        let staged = pending.finish().map_err(|error| Error::io(&self.path, error))?;
        self.staged.extend(staged.map(|file| (file, number)));
        Ok(())
    }

    /// Completes the document, and returns the files that it has become.
    pub(in crate::convert) fn commit(mut self, guard: &mut Guard) -> Result<Vec<PathBuf>, Error> {
        self.close(0)?;
        let Some(file) = self.file else { return Ok(Vec::new()) };
        // Only now is it known whether there are several files, and how many digits make them sort.
        let digits = self.staged.last().filter(|_| self.staged.len() > 1).map(|(_, number)| number.to_string().len());
        let name = |number| digits.map_or_else(|| file.clone(), |digits| file.numbered(number, digits));
        guard.commit(self.staged.into_iter().map(|(staged, number)| (staged, name(number))).collect(), self.access)
    }
}
