//! The work on one page, which may run on any thread.

use super::advice::{self, OutgoingPage};
use super::call_time;
use super::heading::Outgoing;
use super::options::Options;
use super::source::Source;
use crate::ccitt::Params;
use crate::formats::{Format, StoredPage, WriteOptions};
use crate::page::{Error, Finding, FindingKind, Page};
use crate::prepare::{self, label};

/// A result, and what there is to say about it.
pub(super) struct Done<T> {
    pub(super) page: T,
    pub(super) findings: Vec<Finding>,
}

/// Takes a page all the way to its place in an output. One from memory has no `source`.
pub(super) fn convert(
    source: Option<&Source>,
    number: u32,
    stored: StoredPage,
    options: &Options,
    write: &WriteOptions,
) -> Result<Done<Outgoing>, Error> {
    if let Some(done) = source.and_then(|source| without_pixels(source, number, &stored, options, write)) {
        return Ok(done);
    }
    // A PDF's page has a size that someone chose.
    let is_sized = write.format == Format::Pdf
        && source.is_some_and(|source| !matches!(source.format, Format::Pdf | Format::Text));
    let Done { page, mut findings } = to_page(source, number, stored, options, is_sized)?;
    let was_fax = source.is_some_and(|source| source.is_fax);
    findings
        .extend(OutgoingPage { width: page.width(), resolution: page.resolution, was_fax, options, write }.findings());
    let fitted = options.prepare.fit.then(|| page.clone());
    let page = Outgoing::new(page, options, write)?;
    if let Some(fitted) = fitted {
        let was_drawn = source.is_some_and(|source| source.format == Format::Pdf) && !fitted.is_fax_coded;
        let had_greys = was_drawn || findings.iter().any(|finding| finding.kind == FindingKind::GreysReduced);
        findings.extend(call_time::finding(&fitted, page.fax_bytes(), had_greys, options, write));
    }
    Ok(Done { page, findings })
}

/// Makes the page that `options` ask for. `is_sized` says that its size on paper is about to be fixed.
pub(super) fn to_page(
    source: Option<&Source>,
    number: u32,
    stored: StoredPage,
    options: &Options,
    is_sized: bool,
) -> Result<Done<Page>, Error> {
    let (mut page, report) = stored.to_page(&options.prepare_page(number))?;
    let mut findings = complete(source, report.findings, options);
    if options.prepare.resolution.is_none() && (is_sized || options.square_pixels) {
        findings.extend(label::replace_screen_resolution(&mut page));
    }
    if options.square_pixels {
        page = prepare::square_pixels(page, &options.read.limits)?;
    }
    Ok(Done { page, findings })
}

/// The short way, for clean fax data that keeps its pixels: code words are copied, or made from lists of changes.
fn without_pixels(
    source: &Source,
    number: u32,
    stored: &StoredPage,
    options: &Options,
    write: &WriteOptions,
) -> Option<Done<Outgoing>> {
    let (page, width, resolution, findings) = if let Some(banded) = stored.banded() {
        let resolution = options.prepare.resolution;
        (write.adopt(banded, resolution)?, banded.params.columns, resolution, Vec::new())
    } else {
        let coded = stored.coded().filter(|_| !options.square_pixels && options.header.is_none())?;
        let (width, stated) = (coded.params.columns, coded.resolution);
        if !options.prepare_page(number).keeps(width, stated) || stated.is_some_and(label::is_a_screens) {
            return None;
        }
        let resolution = options.prepare.resolution_for(stated, &coded.metadata);
        (write.recode(&coded, resolution)?, width, resolution, coded.report.findings)
    };
    // It takes the pixels to find out what would shorten a long call.
    if options.prepare.fit && call_time::is_long(page.fax_bytes()) {
        return None;
    }
    let mut findings = complete(Some(source), findings, options);
    findings.extend(OutgoingPage { width, resolution, was_fax: source.is_fax, options, write }.findings());
    Some(Done { page: Outgoing::Ready(page), findings })
}

/// The settings of the output, if a PBM page can be given them while it is read.
pub(super) fn banding(options: &Options, write: &WriteOptions) -> Option<Params> {
    let prepare::Options { fit, straighten, rotate, .. } = options.prepare;
    let is_turned = rotate.is_some() || !options.turns.is_empty();
    let keeps_pixels = !(fit || straighten || is_turned || options.square_pixels || options.header.is_some());
    write.params(1, 0, options.prepare.resolution).filter(|_| keeps_pixels)
}

/// A page's own findings with their remedies, and those of its file.
pub(super) fn complete(source: Option<&Source>, mut findings: Vec<Finding>, options: &Options) -> Vec<Finding> {
    findings.iter_mut().for_each(|finding| advice::add_remedy(finding, options));
    findings.extend(source.and_then(|source| source.finding.clone()));
    findings
}
