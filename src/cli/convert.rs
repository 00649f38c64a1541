//! `encode` and `decode`: pages from the inputs, through the plan, to the outputs.

use std::mem;
use std::path::Path;

use huff_fax::formats::{EncodedPage, Error, Format, Page, Picture, Report};
use huff_fax::prepare;

use crate::document::Document;
use crate::failure::Failure;
use crate::input::{self, Event, Source};
use crate::messages::{Progress, counted};
use crate::names::{Guard, Target, with_extension};
use crate::plan::Plan;
use crate::tally::{Remarks, Tally};
use crate::{Outcome, pipeline};

pub fn run(plan: &Plan) -> Result<Outcome, Failure> {
    let mut run = Run {
        plan,
        guard: Guard::new(&plan.inputs.paths, plan.destination.force),
        progress: Progress::new(plan.quiet),
        document: None,
        tally: Tally::default(),
        outcomes: Vec::new(),
        pages: 0,
    };
    let work = |event| Event::decode(event, |source, picture, report| convert(plan, source, picture, &report));
    pipeline::run(plan.threads, plan.inputs.events(), work, |event| run.take(event))?;
    Ok(run.finish())
}

/// The work on one page, which may run on any thread.
fn convert(plan: &Plan, source: &Source, picture: Picture, report: &Report) -> Result<(EncodedPage, Remarks), Error> {
    let limits = &plan.inputs.options.limits;
    let mut remarks = Remarks::new(if let Picture::Bilevel(page) = &picture { Some(page) } else { None }, report);
    if !matches!(picture, Picture::Bilevel(_)) {
        let hint =
            if plan.expects_greys || plan.inputs.faxes_only { "" } else { " at 50%; see --binarize for other ways" };
        remarks.notes.push(format!("greys were turned to black and white{hint}"));
    }
    if source.ignores_hints {
        remarks.notes.push("a TIFF describes itself, so the options for raw streams were ignored".into());
    }

    let mut page = if plan.fit {
        prepare::fit(picture, plan.resolution, plan.binarize, limits)?
    } else {
        let mut page = prepare::binarize(picture, plan.binarize);
        page.resolution = plan.resolution.or(page.resolution);
        page
    };
    remarks.notes.extend(hint(plan, source, &page));
    if plan.square_pixels {
        page = prepare::square_pixels(page, limits)?;
    }
    Ok((plan.write.encode(page)?, remarks))
}

/// A warning, if the page will not look as the user expects.
fn hint(plan: &Plan, source: &Source, page: &Page) -> Option<String> {
    let format = plan.write.format;
    match page.resolution {
        None if plan.square_pixels => {
            Some("the resolution is not known, so nothing was stretched; give --resolution".into())
        }
        None if source.is_fax && matches!(format, Format::Tiff | Format::Pdf) => Some(
            "the resolution is not known, so fine was assumed; if the page looks squashed, give --resolution standard"
                .into(),
        ),
        Some(dpi) if format == Format::Png && !plan.square_pixels && dpi.x_dpi() > 1.5 * dpi.y_dpi() => {
            let (x, y) = (dpi.x_dpi().round(), dpi.y_dpi().round());
            Some(format!("at {x} x {y} dpi the page looks squashed in most viewers; --square-pixels stretches it"))
        }
        _ if format == Format::G4 && page.width() != 1728 => {
            let align = if plan.write.byte_align { " --byte-align" } else { "" };
            Some(format!(
                "a G4 stream does not state its width; decode it with --coding mmr --width {}{align}",
                page.width()
            ))
        }
        _ => None,
    }
}

/// Takes the results in order, so files and messages are the same for any number of threads.
struct Run<'a> {
    plan: &'a Plan,
    guard: Guard,
    progress: Progress,
    document: Option<Document>,
    tally: Tally,
    /// One for each input that has ended.
    outcomes: Vec<Outcome>,
    /// Pages of those inputs that were written.
    pages: usize,
}

impl Run<'_> {
    /// Whether all inputs go to one document.
    fn joins(&self) -> bool {
        self.plan.destination.output.is_some()
    }

    fn take(&mut self, event: Event<(EncodedPage, Remarks)>) -> Result<(), Failure> {
        let paths = &self.plan.inputs.paths;
        match event {
            Event::End(path) => return self.end_input(path),
            _ if self.tally.failure.is_some() => {}
            Event::Failed(failure) => self.tally.add_failure(failure, self.plan.inputs.options.strict),
            Event::Page { source, number, page: (page, remarks) } => {
                match self.write(source.path, number, page) {
                    Ok(()) => self.tally.add_page(number, remarks),
                    Err(failure) => self.fail_output(failure)?,
                }
                match paths.len() {
                    1 => self.progress.show(self.tally.pages, source.pages, "pages"),
                    files => self.progress.show(self.outcomes.len(), Some(files), "files"),
                }
            }
        }
        // With one output there is nothing more to save.
        let is_last_chance = self.joins() || paths.len() == 1;
        let failure = self.tally.failure.take_if(|_| is_last_chance);
        failure.map_or(Ok(()), |failure| Err(failure.about(&input::name(&paths[self.outcomes.len()]))))
    }

    fn write(&mut self, input: &Path, number: u32, page: EncodedPage) -> Result<(), Failure> {
        let Plan { inputs, destination, write, .. } = self.plan;
        // Numbered files keep the input's page numbers where those are unique and in order.
        let is_ascending = inputs.selection.as_ref().is_none_or(|pages| pages.is_ascending());
        let before = if self.joins() { self.pages } else { 0 };
        let keeps_numbers = is_ascending && (!self.joins() || inputs.paths.len() == 1);
        let number = if keeps_numbers { number } else { (before + self.tally.pages + 1) as u32 };

        let document = match &mut self.document {
            Some(document) => document,
            None => {
                let extension =
                    if write.format == Format::Tiff { "tif".into() } else { write.format.to_string().to_lowercase() };
                let target = Target::new(input, destination, |input| Ok(with_extension(input, &extension)))?;
                self.document.insert(Document::new(target, *write, inputs.options.strict, &self.guard)?)
            }
        };
        document.add(number, page)
    }

    /// In a batch, an output that fails costs only its own input.
    fn fail_output(&mut self, failure: Failure) -> Result<(), Failure> {
        if self.joins() || self.plan.inputs.paths.len() == 1 || matches!(failure, Failure::ClosedPipe) {
            return Err(failure);
        }
        self.tally.fail(failure);
        Ok(())
    }

    fn end_input(&mut self, path: &Path) -> Result<(), Failure> {
        self.tally.close();
        let is_complete = !self.joins() || self.outcomes.len() + 1 == self.plan.inputs.paths.len();
        if let Some(document) = self.document.take_if(|_| is_complete)
            && self.tally.failure.is_none()
            && let Err(failure) = document.commit(&mut self.guard)
        {
            self.fail_output(failure)?;
        }

        let (name, mut tally) = (input::name(path), mem::take(&mut self.tally));
        self.outcomes.push(tally.outcome());
        let lines: Vec<String> = match tally.failure.take() {
            Some(failure) if self.joins() => return Err(failure.about(&name)),
            Some(failure) => vec![failure.to_string()],
            None => {
                self.pages += tally.pages;
                let notes = tally.notes(self.plan.quiet);
                let lost = tally.lost.iter().map(|text| format!("{text}; it was left out"));
                notes.chain(lost).chain(tally.damage().map(|text| text + "; `huff-fax info` lists them")).collect()
            }
        };
        lines.iter().for_each(|line| self.progress.print(&format!("{name}: {line}")));
        Ok(())
    }

    fn finish(self) -> Outcome {
        let count = |outcome| self.outcomes.iter().filter(|&&other| other == outcome).count();
        let (files, damaged, failed) = (self.outcomes.len(), count(Outcome::Damaged), count(Outcome::Failed));
        if files > 1 && !self.joins() && !self.plan.quiet {
            let pages = counted(self.pages, "page");
            self.progress.print(&format!(
                "{} of {files} files converted, {pages}; {damaged} damaged, {failed} failed",
                files - failed
            ));
        }
        self.outcomes.iter().copied().max().unwrap_or_default()
    }
}
