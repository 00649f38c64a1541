//! From a page of a PDF to black and white.

use std::sync::atomic::AtomicBool;

use hayro_interpret::InterpreterCache;
use hayro_interpret::hayro_syntax::Pdf;
use hayro_interpret::hayro_syntax::object::{MaybeRef, Object, Stream};
use hayro_interpret::hayro_syntax::page::Page as SourcePage;

use super::bilevel::Bilevel;
use super::layer::{Layer, Layers};
use super::objects::elements;
use super::own_pages::OwnPage;
use super::scan::{self, Wanted};
use super::sheet::Sheet;
use super::survey::{KnownFonts, Survey};
use crate::page::{Error, Page, Picture, Pixels, Resolution};
use crate::page::{FindingKind, ReadOptions, Report};
use crate::prepare::binarize::Method;
use crate::prepare::fit::centre;
use crate::prepare::scale::scale;
use crate::prepare::{self, Binarize};
use crate::render::annotations;
use crate::render::device::{self, Glyphs};
use crate::render::findings::FindingSet;
use crate::render::limits::Budget;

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
    /// What is wrong with the document, and is told with this page.
    pub(super) findings: FindingSet,
}

pub(super) fn decode<'a>(
    pdf: &'a Pdf,
    index: usize,
    request: Request,
    caches: &mut Caches<'a>,
    abandoned: &AtomicBool,
) -> Result<(Pixels, Report), Error> {
    let Request { read, prepare, mut findings } = request;
    let source = &pdf.pages()[index];
    let mut survey = Survey::new(source.xref(), &read.limits, &mut caches.fonts);
    let mut layers = vec![Layer::new(content(source, &mut survey)?, source.resources().clone())];
    layers.extend(annotations::layers(source, &mut survey)?);
    for layer in &layers {
        survey.add_content(&layer.content, &layer.resources)?;
    }
    findings.extend(survey.findings.all());
    caches.unpacked_bytes += survey.weight.bytes;
    let summary = survey.page;
    let layers = Layers { layers, xref: source.xref(), cache: caches.interpreter.clone() };
    let sheet = Sheet::of(source);

    let own = OwnPage::of(pdf, source);
    let wanted = match (&own, prepare.fit || prepare.resolution.is_some()) {
        (Some(_), _) => Wanted::Any,
        (None, true) => Wanted::FillingThePage,
        (None, false) => Wanted::WithinMargins,
    };
    let own_resolution = own.as_ref().and_then(|own| own.resolution);
    let image = if summary.images == 1 { scan::find(&layers, sheet, wanted, own_resolution, &read)? } else { None };
    let (mut pixels, mut report) = match image {
        Some(Bilevel { page, report }) => (rescale(page, own.is_none().then_some(sheet), &prepare, &read)?, report),
        None => {
            let grid = sheet.grid(&prepare, &read.limits)?;
            let budget = Budget::new(abandoned);
            let job =
                device::Job { read: &read, prepare: &prepare, budget: &budget, has_text: summary.has_visible_text };
            let page = device::draw(&layers, grid, job, &mut caches.glyphs, &mut findings)?;
            let mut page = if prepare.fit { centre(page)? } else { page };
            page.resolution = Some(grid.resolution);
            (Pixels::Drawn(page), Report::default())
        }
    };
    if let (Some(own), Pixels::Stored(Picture::Bilevel(page)) | Pixels::Drawn(page)) = (own, &mut pixels) {
        *page.metadata = own.metadata;
    }
    report.findings.extend(findings.finish(read.strict)?);
    Ok((pixels, report))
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
            None => survey
                .findings
                .add(FindingKind::ContentLeftOut, "some or all of the page's content is missing from the file"),
        }
        content.push(b'\n');
    }
    Ok(content)
}

/// Brings a page's image to the resolution asked for, and to the size of the `sheet` that it fills, if there is one.
/// Fitting is left to the caller, as for any picture.
fn rescale(image: Page, sheet: Option<Sheet>, prepare: &prepare::Options, read: &ReadOptions) -> Result<Pixels, Error> {
    let is_other = |&resolution: &Resolution| !prepare.fit && image.resolution != Some(resolution);
    let Some(resolution) = prepare.resolution.filter(is_other) else {
        return Ok(Pixels::Stored(Picture::Bilevel(image)));
    };
    let (width, height) = sheet.unwrap_or_else(|| Sheet::of_image(&image)).pixels_at(resolution, &read.limits)?;
    read.limits.check_picture(width.into(), height.into(), 1)?;
    let method = Method { binarize: prepare.binarize.unwrap_or(Binarize::Document), ..prepare.method() };
    let is_same_size = (width, height) == (image.width(), image.height());
    let mut page = if is_same_size { image } else { scale(Picture::Bilevel(image), width, height, method)? };
    page.resolution = Some(resolution);
    Ok(Pixels::Drawn(page))
}
