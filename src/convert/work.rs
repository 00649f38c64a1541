//! The work on one page, which may run on any thread.

use super::hints::{self, FINE_ASSUMED, Outlook};
use super::options::{Direction, Options};
use super::source::Source;
use super::tally::Remarks;
use crate::ccitt::Params;
use crate::formats::{EncodedPage, Format, Report, StoredPage, WriteOptions};
use crate::page::{Error, Page, Picture, Resolution};
use crate::prepare::{self, label, sendable::FAX_WIDTH};

/// A result, and what there is to say about it.
pub(super) struct Done<T> {
    pub(super) page: T,
    pub(super) remarks: Remarks,
}

pub(super) fn convert(
    source: &Source,
    stored: StoredPage,
    options: &Options,
    write: &WriteOptions,
) -> Result<Done<EncodedPage>, Error> {
    if let Some(done) = without_pixels(source, &stored, options, write) {
        return Ok(done);
    }
    let (picture, report) = stored.decode_for(&options.prepare)?;
    // A PDF's page has a size that someone chose.
    let is_sized = write.format == Format::Pdf && source.format != Format::Pdf;
    let mut done = make_page(picture, &report, options, is_sized)?;
    note_source(source, &mut done.remarks);
    encode(done, source.is_fax, options, write)
}

/// The short way, for clean fax data that keeps its pixels: code words are copied, or made from lists of changes.
fn without_pixels(
    source: &Source,
    stored: &StoredPage,
    options: &Options,
    write: &WriteOptions,
) -> Option<Done<EncodedPage>> {
    let (page, width, resolution, mut remarks) = if let Some(banded) = stored.banded() {
        let resolution = options.prepare.resolution;
        (write.adopt(banded, resolution)?, banded.params.columns, resolution, Remarks::default())
    } else {
        let coded = stored.coded().filter(|_| !options.square_pixels)?;
        let (width, stated) = (coded.params.columns, coded.resolution);
        if !options.prepare.keeps(width, stated) || stated.is_some_and(label::is_a_screens) {
            return None;
        }
        let resolution = options.prepare.resolution.or(stated);
        (write.recode(&coded, resolution)?, width, resolution, Remarks::new(&[], &coded.report))
    };
    note_source(source, &mut remarks);
    let outlook = Outlook { width, resolution, was_fax: source.is_fax, options, write };
    outlook.hints().for_each(|hint| remarks.note(hint));
    Some(Done { page, remarks })
}

/// The settings of the output, if a PBM page can be given them while it is read.
pub(super) fn banding(options: &Options, write: &WriteOptions) -> Option<Params> {
    let keeps_pixels = !options.prepare.fit && !options.square_pixels;
    write.params(1, 0, options.prepare.resolution).filter(|_| keeps_pixels)
}

pub(super) fn note_source(source: &Source, remarks: &mut Remarks) {
    if source.ignores_hints {
        remarks.note(format!("a {} describes itself, so the options for raw streams were ignored", source.format));
    }
}

/// Makes a picture black and white, and fits it. `is_sized` says that the page's size on paper is about to be fixed.
pub(super) fn make_page(
    mut picture: Picture,
    report: &Report,
    options: &Options,
    is_sized: bool,
) -> Result<Done<Page>, Error> {
    let how = &options.prepare;
    let Picture::Bilevel(page) = &mut picture else {
        let page = how.apply(picture, &options.read.limits)?;
        let mut remarks = Remarks::new(&[], report);
        let is_expected = how.fit || how.binarize.is_some() || options.direction == Direction::Decode;
        let hint = if is_expected { "" } else { " at 50%; see --binarize for other ways" };
        remarks.note(format!("greys were turned to black and white{hint}"));
        hints::about_ink(&page, options).into_iter().for_each(|hint| remarks.note(hint));
        return Ok(Done { page, remarks });
    };

    let mut remarks = Remarks::new(&page.damaged_rows, report);
    let needs_true_size = how.fit || how.resolution.is_none() && (is_sized || options.square_pixels);
    if let Some((stated, likely)) = page.resolution.zip(label::for_screen_resolution(page)).filter(|_| needs_true_size)
    {
        let (stated, taken) = (hints::dpi(stated), hints::dpi(likely));
        let name = label::name(likely);
        remarks.note(format!("{stated} is a screen's resolution; by its height the page was taken as {name}, {taken}"));
        page.resolution = Some(likely);
    }
    let may_be_standard = page.is_fax_coded || label::by_height(page.height()) == Resolution::STANDARD;
    let is_unlabelled = page.resolution.is_none() && page.metadata.pixel_aspect.is_none();
    let is_unlabelled_fax = page.width() == FAX_WIDTH && is_unlabelled && may_be_standard;
    let page = how.apply(picture, &options.read.limits)?;
    if is_unlabelled_fax && how.resolution.is_none() && page.resolution == Some(Resolution::FINE) {
        remarks.note(FINE_ASSUMED);
    }
    Ok(Done { page, remarks })
}

pub(super) fn encode(
    Done { page, mut remarks }: Done<Page>,
    was_fax: bool,
    options: &Options,
    write: &WriteOptions,
) -> Result<Done<EncodedPage>, Error> {
    let outlook = Outlook { width: page.width(), resolution: page.resolution, was_fax, options, write };
    outlook.hints().for_each(|hint| remarks.note(hint));
    Ok(Done { page: write.encode(stretch(page, options)?)?, remarks })
}

pub(super) fn stretch(page: Page, options: &Options) -> Result<Page, Error> {
    if options.square_pixels { prepare::square_pixels(page, &options.read.limits) } else { Ok(page) }
}
