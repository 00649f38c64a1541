//! What a fax file is, and whether it can be sent.

mod facts;
mod json;
mod prose;
mod verdict;

use std::mem;

pub use facts::{Info, PageInfo};

use super::input::{Input, Name};
use super::options::{Direction, Options};
use super::source::{self, Event, Source};
use super::tally::{Remarks, Tally};
use super::work::{self, Done};
use super::{Error, pipeline};
use crate::ccitt;
use crate::formats::{self, Format, StoredPage};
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
    let work = |event: Event<_>| event.then(examine);
    pipeline::run(options.threads, source::events(inputs, options, None)?, work, |event| {
        match event {
            Event::Page { source, number, page: Done { page, remarks } } => {
                file.format = Some(source.format);
                file.pages.push(PageInfo { number, ..page });
                file.tally.add_page(number, remarks);
            }
            Event::LostPage(why) => file.tally.add_lost_page(why),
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

fn examine(source: &Source, stored: StoredPage) -> Result<Done<PageInfo>, formats::Error> {
    let page = check(&stored).map_or_else(|| decode(stored), Ok)?;
    let mut remarks = Remarks::new(&page.damaged_rows, &page.report);
    work::note_source(source, &mut remarks);
    verdict::caution(page.resolution).into_iter().for_each(|note| remarks.note(note));
    Ok(Done { page, remarks })
}

/// Clean fax data needs no painting.
fn check(stored: &StoredPage) -> Option<PageInfo> {
    let coded = stored.coded()?;
    let ends = ccitt::check(&coded.strips, &coded.params).filter(|ends| coded.is_clean(ends))?;
    let (width, height) = (coded.params.columns, ends.iter().map(|end| end.rows).sum());
    let (resolution, metadata, report) = (coded.resolution, *coded.metadata, coded.report);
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
    tally: Tally,
    failure: Option<Error>,
}

impl File {
    fn close(self, name: &Name, options: &Options) -> Result<Info, Error> {
        let Self { format, pages, tally, failure } = self;
        failure.map_or(Ok(()), Err)?;
        let gaps: Vec<String> = tally.gaps().collect();
        let findings = tally.close()?;
        let format = format.expect("an input that closes has given a page");
        let problems: Vec<String> = verdict::problems(format, &pages).into_iter().chain(gaps).collect();
        let mend = (!problems.is_empty()).then(|| verdict::mend(&name.path, format, &pages, &options.read.hints));
        Ok(Info { file: name.path.clone(), name: name.shown(), format, pages, problems, mend, findings })
    }
}
