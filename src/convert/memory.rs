//! One file to pages in memory, and pages in memory to one file. Both work on the calling thread.

use std::mem;

use super::Error;
use super::findings::{Finding, Findings, Severity};
use super::input::Input;
use super::options::Options;
use super::output::{Access, Destination, Document, Guard, Output};
use super::source::{self, Event, Events};
use super::tally::Tally;
use super::work::{self, Done};
use crate::formats::Report;
use crate::page::{Page, Picture};

/// The black-and-white pages of an input, one at a time. After an error there are no more.
///
/// A page that gives nothing is passed over, and named in [`take_findings`](Self::take_findings).
pub struct Pages {
    name: String,
    events: Option<Events>,
    options: Options,
    tally: Tally,
    has_given_a_page: bool,
}

impl Pages {
    /// Opens the input. The options for the output play no part.
    pub fn new(input: Input, options: &Options) -> Result<Self, Error> {
        let name = input.name.shown();
        let events = Some(source::open(input, options, None).map_err(|error| error.about(&name))?);
        Ok(Self { name, events, options: options.clone(), tally: Tally::default(), has_given_a_page: false })
    }

    /// The input's name, safe to print.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// What was found since the last call. Call it once more after the last page.
    pub fn take_findings(&mut self) -> Findings {
        mem::take(&mut self.tally).findings(None)
    }

    fn read(&mut self) -> Result<Option<Page>, Error> {
        let Some(mut events) = self.events.take() else { return Ok(None) };
        while let Some(event) = events.next() {
            let event = event.then(|source, stored| {
                let (picture, report) = stored.decode_for(&self.options.prepare)?;
                let Done { page, mut remarks } = work::make_page(picture, &report, &self.options, false)?;
                work::note_source(source, &mut remarks);
                Ok(Done { page: work::stretch(page, &self.options)?, remarks })
            });
            match event {
                Event::Page { number, page: Done { page, remarks }, .. } => {
                    self.tally.add_page(number, remarks);
                    (self.events, self.has_given_a_page) = (Some(events), true);
                    return Ok(Some(page));
                }
                Event::LostPage(why) => self.tally.add_lost_page(why),
                Event::Failed(error) => return Err(error),
                Event::End => {}
            }
        }
        if self.has_given_a_page { Ok(None) } else { mem::take(&mut self.tally).close().map(|_| None) }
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
    let write = options.write_options(output.path())?;
    let misnomer = output.path().and_then(|path| options.misnomer(path, write.format));
    let mut guard = Guard::new(&[], options.force);
    let target = Destination::new(output)?.only_target()?;
    let mut document = Document::new(target, write, Access::of(&[]), options.read.strict, &guard)?;

    let mut tally = Tally::default();
    for (number, picture) in (1..).zip(pictures) {
        let done = work::make_page(picture?, &Report::default(), options, false)
            .and_then(|page| work::encode(page, false, options, &write))
            .map_err(|error| Error::refused(format!("page {number}: {error}")))?;
        document.add(number, done.page)?;
        // Damage was reported when the page was read.
        tally.add_page(number, done.remarks.without_damage());
    }
    let mut findings = tally.close().map_err(|_| Error::refused("there is no page to write"))?;
    document.commit(&mut guard)?;
    findings.lines.splice(..0, misnomer.map(|text| Finding { severity: Severity::Note, text }));
    Ok(findings)
}
