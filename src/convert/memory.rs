//! One file to pages in memory, and pages in memory to one file. Both work on the calling thread.

use std::mem;

use super::Error;
use super::findings::{Findings, FindingsBuilder};
use super::heading::Heading;
use super::input::Input;
use super::options::Options;
use super::output::{Access, Destination, Document, Guard, Output};
use super::source::{self, Event, Events};
use super::work::{self, Done};
use crate::formats::StoredPage;
use crate::page::{Page, Picture};

/// The black-and-white pages of an input, one at a time. After an error there are no more.
///
/// A page that gives nothing is passed over, and named in [`take_findings`](Self::take_findings).
pub struct Pages {
    name: String,
    events: Option<Events>,
    options: Options,
    findings: FindingsBuilder,
    has_given_a_page: bool,
}

impl Pages {
    /// Opens the input. The options for the output play no part.
    pub fn new(input: Input, options: &Options) -> Result<Self, Error> {
        let name = input.name.shown();
        let events = Some(source::open(input, true, options, None).map_err(|error| error.about(&name))?);
        Ok(Self {
            name,
            events,
            options: options.clone(),
            findings: FindingsBuilder::default(),
            has_given_a_page: false,
        })
    }

    /// The input's name, safe to print.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// What was found since the last call. Call it once more after the last page.
    pub fn take_findings(&mut self) -> Findings {
        mem::take(&mut self.findings).finish(None)
    }

    fn read(&mut self) -> Result<Option<Page>, Error> {
        let Some(mut events) = self.events.take() else { return Ok(None) };
        while let Some(event) = events.next() {
            match event.then(|source, number, stored| work::to_page(Some(source), number, stored, &self.options, false))
            {
                Event::Page { number, page: Done { page, findings }, .. } => {
                    self.findings.add_page(number, findings);
                    (self.events, self.has_given_a_page) = (Some(events), true);
                    return Ok(Some(page));
                }
                Event::LostPage { number, why } => self.findings.add_lost_page(number, why),
                Event::Failed(error) => return Err(error),
                Event::End => {}
            }
        }
        if self.has_given_a_page { Ok(None) } else { mem::take(&mut self.findings).close().map(|_| None) }
    }
}

impl Iterator for Pages {
    type Item = Result<Page, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        self.read().map_err(|error| error.about(&self.name)).transpose()
    }
}

/// Writes pictures as one document, or as numbered files where the format holds one page.
///
/// At the first error of `pictures`, the output is dropped and that error returned.
pub fn write<E: From<Error>>(
    pictures: impl IntoIterator<Item = Result<Picture, E>>,
    output: Output,
    options: &Options,
) -> Result<Findings, E> {
    let write = options.write_options(output.path(), false)?;
    let heading = Heading::of(options)?;
    let misnomer = output.path().and_then(|path| options.misnomer(path, write.format));
    let mut guard = Guard::new(&[], options.force);
    let target = Destination::new(output)?.only_target()?;
    let mut document = Document::new(target, write, Access::of(&[]), options.read.strict, &guard)?;

    let mut findings = FindingsBuilder::default();
    for (number, picture) in (1..).zip(pictures) {
        let stored = StoredPage::from_picture(picture?, &options.read);
        let done = work::convert(None, number, stored, options, &write)
            .map_err(|error| Error::refused(format!("page {number}: {error}")))?;
        document.add(number, done.page)?;
        findings.add_page(number, done.findings);
    }
    let mut findings = findings.close().map_err(|_| Error::refused("there is no page to write"))?;
    findings.add(document.add_headers(heading.as_ref())?);
    document.commit(&mut guard)?;
    findings.add(misnomer.into_iter().chain(options.missed_turn(findings.pages as u32)));
    Ok(findings)
}
