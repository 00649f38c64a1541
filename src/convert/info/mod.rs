//! What a fax file is, and whether it can be sent.

mod facts;
mod json;
mod prose;
mod verdict;

use std::mem;

pub use facts::{Info, PageInfo};

use super::findings::FindingsBuilder;
use super::input::{Input, Name};
use super::options::{Direction, Options};
use super::source::{self, Event, Source};
use super::work::{self, Done};
use super::{Error, pipeline};
use crate::ccitt;
use crate::formats::{self, Format, StoredPage};
use crate::page::{FindingKind, Severity};
use crate::prepare::{self, Binarize};

/// Reads every page of a fax file or PDF. Of the options, `read`, `pages` and `threads` play a part.
pub fn info(input: Input, options: &Options) -> Result<Info, Error> {
    let mut found = Err(Error::usage("there is no input"));
    info_each(vec![input], options, |info| {
        found = info;
        Ok(())
    })?;
    found
}

/// Like [`info`] for many files at once. `take` gets the results in order, until it fails.
pub fn info_each(
    inputs: Vec<Input>,
    options: &Options,
    mut take: impl FnMut(Result<Info, Error>) -> Result<(), Error> + Send,
) -> Result<(), Error> {
    let options = &Options { direction: Direction::Decode, ..options.clone() };
    let names: Vec<Name> = inputs.iter().map(|input| input.name.clone()).collect();
    let (mut file, mut ended) = (File::default(), 0);
    let work = |event: Event<_>| event.then(|source, _, stored| examine(source, stored, options));
    pipeline::run(options.threads, source::events(inputs, options, None)?, work, |event| {
        match event {
            Event::Page { source, number, page: Done { page, findings } } => {
                file.format = Some(source.format);
                file.pages.push(PageInfo { number, ..page });
                file.findings.add_page(number, findings);
            }
            Event::LostPage { number, why } => file.findings.add_lost_page(number, why),
            Event::Failed(error) => file.failure = file.failure.take().or(Some(error)),
            Event::End => {
                let name = &names[ended];
                ended += 1;
                take(mem::take(&mut file).close(name, options).map_err(|error| error.about(&name.shown())))?;
            }
        }
        Ok(())
    })
}

fn examine(source: &Source, stored: StoredPage, options: &Options) -> Result<Done<PageInfo>, formats::Error> {
    let page = check(&stored).map_or_else(|| decode(stored), Ok)?;
    let mut findings = work::complete(Some(source), page.report.findings.clone(), options);
    findings.extend(verdict::caution(page.resolution));
    Ok(Done { page, findings })
}

/// Clean fax data needs no painting.
fn check(stored: &StoredPage) -> Option<PageInfo> {
    let coded = stored.coded()?;
    let ends = ccitt::check(&coded.strips, &coded.params).filter(|ends| coded.is_clean(ends))?;
    let (width, height) = (coded.params.columns, ends.iter().map(|end| end.rows).sum());
    let (resolution, metadata, report) = (coded.resolution, *coded.metadata, coded.report.with_warnings());
    Some(PageInfo { number: 0, width, height, resolution, damaged_rows: Vec::new(), metadata, report })
}

fn decode(stored: StoredPage) -> Result<PageInfo, formats::Error> {
    let (picture, report) = stored.decode()?;
    let page = prepare::binarize(picture, Binarize::Threshold);
    let (width, height, resolution) = (page.width(), page.height(), page.resolution);
    Ok(PageInfo {
        number: 0,
        width,
        height,
        resolution,
        damaged_rows: page.damaged_rows,
        metadata: *page.metadata,
        report,
    })
}

/// A file whose pages are still coming.
#[derive(Default)]
struct File {
    format: Option<Format>,
    pages: Vec<PageInfo>,
    findings: FindingsBuilder,
    failure: Option<Error>,
}

impl File {
    fn close(self, name: &Name, options: &Options) -> Result<Info, Error> {
        let Self { format, pages, findings, failure } = self;
        failure.map_or(Ok(()), Err)?;
        let findings = findings.close()?;
        let format = format.expect("an input that closes has given a page");
        // Damaged rows are among the problems of the pages.
        let is_rows = |kind| matches!(kind, FindingKind::RowsRepaired | FindingKind::RowsLost);
        let gaps = findings.lines.iter().filter(|line| line.severity == Severity::Damage && !is_rows(line.kind));
        let mut problems = verdict::problems(format, &pages);
        problems.extend(gaps.map(|gap| gap.text.clone()));
        let mend = (!problems.is_empty()).then(|| verdict::mend(&name.path, format, &pages, &options.read.hints));
        Ok(Info { file: name.path.clone(), name: name.shown(), format, pages, problems, mend, findings })
    }
}
