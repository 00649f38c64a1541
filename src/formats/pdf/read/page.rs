//! From a page of a PDF to black and white.

use std::sync::atomic::AtomicBool;

use hayro_interpret::InterpreterCache;
use hayro_interpret::hayro_syntax::object::{MaybeRef, Object, Stream};
use hayro_interpret::hayro_syntax::page::Page as SourcePage;

use super::annotations;
use super::bilevel::Bilevel;
use super::draw::{self, Glyphs};
use super::findings::Findings;
use super::layer::{Layer, Layers};
use super::limits::Budget;
use super::objects::elements;
use super::scan::{self, Wanted};
use super::sheet::Sheet;
use super::survey::{KnownFonts, Survey};
use crate::formats::{ReadOptions, Report};
use crate::page::{Error, Page, Picture, Resolution};
use crate::prepare::binarize::Method;
use crate::prepare::fit::centre;
use crate::prepare::scale::scale;
use crate::prepare::{self, Binarize};

/// What is kept from one page of a document to the next. It saves work, and never changes a result.
#[derive(Default)]
pub(super) struct Caches<'a> {
    interpreter: InterpreterCache<'a>,
    fonts: KnownFonts,
    glyphs: Glyphs,
    /// All that pages have unpacked since the caches were new: a bound on what they hold.
    pub(super) unpacked_bytes: u64,
}

/// How a page is to be read.
#[derive(Clone)]
pub(super) struct Request {
    pub(super) read: ReadOptions,
    pub(super) prepare: prepare::Options,
    /// This crate wrote the file, so each page is a fax, however little of its sheet that takes.
    pub(super) is_our_own: bool,
    /// What is wrong with the document, and is told with this page.
    pub(super) findings: Findings,
}

pub(super) fn decode<'a>(
    source: &SourcePage<'a>,
    request: Request,
    caches: &mut Caches<'a>,
    abandoned: &AtomicBool,
) -> Result<(Page, Report), Error> {
    let Request { read, prepare, is_our_own, mut findings } = request;
    let mut survey = Survey::new(source.xref(), &read.limits, &mut caches.fonts);
    let mut layers = vec![Layer::new(content(source, &mut survey)?, source.resources().clone())];
    layers.extend(annotations::layers(source, &mut survey)?);
    for layer in &layers {
        survey.add_content(&layer.content, &layer.resources)?;
    }
    findings.extend(&survey.findings);
    caches.unpacked_bytes += survey.weight.bytes;
    let summary = survey.page;
    let layers = Layers { layers, xref: source.xref(), cache: caches.interpreter.clone() };
    let sheet = Sheet::of(source);

    let wanted = match (prepare.fit || prepare.resolution.is_some(), is_our_own) {
        (true, _) => Wanted::FillingThePage,
        (false, true) => Wanted::Any,
        (false, false) => Wanted::WithinMargins,
    };
    let image = if summary.images == 1 { scan::find(&layers, sheet, wanted, &read)? } else { None };
    let (page, mut report) = match image {
        Some(Bilevel { page, report }) => (rescale(page, sheet, &prepare, &read)?, report),
        None => {
            let grid = sheet.grid(&prepare, &read.limits)?;
            let budget = Budget::new(abandoned);
            let job = draw::Job { read: &read, prepare: &prepare, budget: &budget, has_text: summary.has_visible_text };
            let page = draw::draw(&layers, grid, job, &mut caches.glyphs, &mut findings)?;
            let mut page = if prepare.fit { centre(page)? } else { page };
            page.resolution = Some(grid.resolution);
            (page, Report::default())
        }
    };
    report.warnings.extend(findings.into_warnings(read.strict)?);
    Ok((page, report))
}

/// The page's content streams, joined. The parser's own copy would stay in memory as long as the document.
fn content<'a>(page: &SourcePage<'a>, survey: &mut Survey<'a, '_>) -> Result<Vec<u8>, Error> {
    let parts: Vec<Option<Stream>> = match page.raw().get::<Object>("Contents") {
        Some(Object::Array(parts)) => {
            elements(&parts, page.xref()).into_iter().map(|part| part?.into_stream()).collect()
        }
        Some(Object::Stream(stream)) => vec![Some(stream)],
        _ if matches!(page.raw().get_raw::<Object>("Contents"), Some(MaybeRef::Ref(_))) => vec![None],
        _ => Vec::new(),
    };
    let mut content = Vec::new();
    for part in parts {
        match part {
            Some(stream) => content.append(&mut survey.unpack(&stream)?),
            None => survey.findings.left_out("some or all of the page's content is missing from the file"),
        }
        content.push(b'\n');
    }
    Ok(content)
}

/// Brings a page's image to the resolution asked for. Fitting is left to the caller, as for any picture.
fn rescale(image: Page, sheet: Sheet, prepare: &prepare::Options, read: &ReadOptions) -> Result<Page, Error> {
    let is_other = |&resolution: &Resolution| !prepare.fit && image.resolution != Some(resolution);
    let Some(resolution) = prepare.resolution.filter(is_other) else { return Ok(image) };
    let (width, height) = sheet.pixels_at(resolution, &read.limits)?;
    read.limits.check_picture(width.into(), height.into(), 1)?;
    let method = Method { binarize: prepare.binarize.unwrap_or(Binarize::Document), ..prepare.method() };
    let is_same_size = (width, height) == (image.width(), image.height());
    let mut page = if is_same_size { image } else { scale(Picture::Bilevel(image), width, height, method)? };
    page.resolution = Some(resolution);
    Ok(page)
}
