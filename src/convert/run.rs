//! Pages from the inputs, through the work on each, to the outputs.

use std::mem;
use std::ops::ControlFlow;

use super::converted::Converted;
use super::findings::{Findings, FindingsBuilder};
use super::heading::{Heading, Outgoing};
use super::input::{Input, Name};
use super::options::Options;
use super::output::{Access, Destination, Document, Guard, Output, with_extension};
use super::source::{self, Event};
use super::work::{self, Done};
use super::{Error, ErrorKind, pipeline};
use crate::formats::WriteOptions;
use crate::page::{Finding, FindingKind};

/// How far a conversion has come. These come in order, but not always on the calling thread.
#[derive(Debug)]
#[non_exhaustive]
pub enum Progress<'a> {
    /// A page has been written.
    #[non_exhaustive]
    Page {
        /// The pages of this input so far.
        done: usize,
        /// The pages that it has, if that is known.
        total: Option<usize>,
    },
    /// An input has ended.
    Input(&'a Converted),
}

/// Converts the inputs, and says what became of each.
///
/// An error means that nothing was written, except to a stream. Only where several inputs each get an output of their
/// own does a bad one leave the others standing; its error is then in its [`Converted`].
pub fn convert(inputs: Vec<Input>, output: Output, options: &Options) -> Result<Vec<Converted>, Error> {
    convert_watched(inputs, output, options, |_| ControlFlow::Continue(()))
}

/// Like [`convert`], but tells `watch` of each page and input. If it breaks, the output under way is dropped, and the
/// error is [`ErrorKind::Stopped`].
pub fn convert_watched(
    inputs: Vec<Input>,
    output: Output,
    options: &Options,
    mut watch: impl FnMut(Progress) -> ControlFlow<()> + Send,
) -> Result<Vec<Converted>, Error> {
    if inputs.is_empty() {
        return Err(Error::usage("there is no input"));
    }
    let has_text = inputs.iter().any(|input| options.is_text(input.path(), inputs.len() == 1));
    let write = options.write_options(output.path(), has_text)?;
    let names: Vec<Name> = inputs.iter().map(|input| input.name.clone()).collect();
    // Threads read one at a time, so in a batch they would wait for each other's coding.
    let banding = work::banding(options, &write).filter(|_| inputs.len() == 1);
    let events = source::events(inputs, options, banding)?;
    let mut run = Run {
        options,
        write,
        misnomer: output.path().and_then(|path| options.misnomer(path, write.format)),
        heading: Heading::of(options)?,
        destination: Destination::new(output)?,
        guard: Guard::new(&names, options.force),
        names,
        document: None,
        findings: FindingsBuilder::default(),
        failure: None,
        converted: Vec::new(),
        pages: 0,
        watch: &mut watch,
    };
    let work = |event: Event<_>| {
        event.then(|source, number, stored| work::convert(Some(source), number, stored, options, &write))
    };
    pipeline::run(options.threads, events, work, |event| run.take(event))?;
    Ok(run.converted)
}

/// Takes the results in order, so files and findings are the same for any number of threads.
struct Run<'a> {
    options: &'a Options,
    write: WriteOptions,
    /// A note about the output's name, until it has been given.
    misnomer: Option<Finding>,
    heading: Option<Heading>,
    destination: Destination,
    guard: Guard,
    names: Vec<Name>,
    document: Option<Document>,
    findings: FindingsBuilder,
    /// Why the present input gives nothing.
    failure: Option<Error>,
    /// One for each input that has ended.
    converted: Vec<Converted>,
    /// Pages that have gone into the present document.
    pages: u32,
    watch: &'a mut (dyn FnMut(Progress) -> ControlFlow<()> + Send),
}

impl Run<'_> {
    fn name(&self) -> &Name {
        &self.names[self.converted.len()]
    }

    fn take(&mut self, event: Event<Done<Outgoing>>) -> Result<(), Error> {
        match event {
            Event::End => self.end_input(),
            _ if self.failure.is_some() => Ok(()),
            Event::Failed(error) => self.fail(error.about(&self.name().shown())),
            Event::LostPage { number, why } => {
                self.findings.add_lost_page(number, why);
                Ok(())
            }
            Event::Page { source, number, page: Done { page, findings } } => {
                if let Err(error) = self.write(number, page) {
                    return self.fail_output(error);
                }
                self.findings.add_page(number, findings);
                stop_if_asked((self.watch)(Progress::Page { done: self.findings.pages, total: source.pages }))
            }
        }
    }

    fn is_batch(&self) -> bool {
        !self.destination.joins() && self.names.len() > 1
    }

    /// In a batch a failure costs only its own input. With one output there is nothing more to save.
    fn fail(&mut self, error: Error) -> Result<(), Error> {
        if !self.is_batch() || error.kind() == ErrorKind::ClosedPipe {
            return Err(error);
        }
        self.failure.get_or_insert(error);
        Ok(())
    }

    fn fail_output(&mut self, error: Error) -> Result<(), Error> {
        self.fail(if self.is_batch() { error.about(&self.name().shown()) } else { error })
    }

    fn write(&mut self, number: u32, page: Outgoing) -> Result<(), Error> {
        self.pages += 1;
        // Numbered files keep the input's page numbers where those are unique and in order.
        let is_ascending = self.options.pages.as_ref().is_none_or(|pages| pages.is_ascending());
        let is_alone = !self.destination.joins() || self.names.len() == 1;
        let number = if is_ascending && is_alone { number } else { self.pages };

        let document = match &mut self.document {
            Some(document) => document,
            None => {
                let index = self.converted.len();
                let sources = if self.destination.joins() { &self.names[..] } else { &self.names[index..=index] };
                let rename = |input: &_| Ok(with_extension(input, self.write.format));
                let target = self.destination.target(&self.names[index], rename)?;
                let (access, strict) = (Access::of(sources), self.options.read.strict);
                self.document.insert(Document::new(target, self.write, access, strict, &self.guard)?)
            }
        };
        document.add(number, page)
    }

    fn end_input(&mut self) -> Result<(), Error> {
        let input = self.name().shown();
        let mut findings = Findings::default();
        match mem::take(&mut self.findings).close() {
            Ok(found) => findings = found,
            Err(error) => self.fail(error.about(&input))?,
        }

        let lost = findings.lines.iter().filter(|line| line.kind == FindingKind::PageLost).count();
        findings.add(self.options.missed_turn((findings.pages + lost) as u32));

        let mut outputs = Vec::new();
        if !self.destination.joins() || self.converted.len() + 1 == self.names.len() {
            self.pages = 0;
            if let Some(mut document) = self.document.take().filter(|_| self.failure.is_none()) {
                let headed = document.add_headers(self.heading.as_ref()).map(|found| findings.add(found));
                match headed.and_then(|()| document.commit(&mut self.guard)) {
                    Ok(written) => outputs = written,
                    Err(error) => self.fail_output(error)?,
                }
            }
        }

        findings.add(self.misnomer.take());
        let converted = Converted {
            input,
            path: self.name().path.clone(),
            outputs,
            result: self.failure.take().map_or(Ok(findings), Err),
        };
        let flow = (self.watch)(Progress::Input(&converted));
        self.converted.push(converted);
        // After the last input there is nothing left to stop.
        if self.converted.len() == self.names.len() { Ok(()) } else { stop_if_asked(flow) }
    }
}

fn stop_if_asked(flow: ControlFlow<()>) -> Result<(), Error> {
    if flow.is_break() { Err(Error::new(ErrorKind::Stopped, "the conversion was stopped")) } else { Ok(()) }
}
