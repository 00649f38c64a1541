//! From a page of a PDF to black and white.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use hayro_interpret::RectExt;
use hayro_interpret::hayro_syntax::Pdf;
use hayro_interpret::hayro_syntax::object::{MaybeRef, Object, Stream};
use hayro_interpret::hayro_syntax::page::{A4, Page as SourcePage, Rotation};
use hayro_interpret::kurbo::Affine;

use super::annotations;
use super::content::{self, Content, Interpreter, Recorder, Setting, State};
use super::objects::elements;
use super::own_pages::OwnPage;
use super::scan::{self, Wanted};
use crate::page::{Error, Finding, FindingKind, Limits, Page, Picture, Pixels, ReadOptions, Report, Resolution};
use crate::prepare::binarize::Method;
use crate::prepare::scale::scale;
use crate::prepare::{self, Binarize};
use crate::render::device::{Device, GlyphCache};
use crate::render::findings::FindingSet;
use crate::render::fonts::{Library, MachineFonts};
use crate::render::limits::Budget;
use crate::render::list::{Clip, Item};
use crate::render::sheet::Sheet;

/// What is kept from one page of a document to the next. It saves work, and never changes a result.
pub(super) struct Caches<'a> {
    content: content::Caches<'a>,
    glyphs: GlyphCache,
    /// All that pages have unpacked since the caches were new: a bound on what they hold.
    pub(super) unpacked_bytes: u64,
}

impl<'a> Caches<'a> {
    pub(super) fn new(pdf: &'a Pdf, fonts: &Arc<MachineFonts>) -> Self {
        let content = content::Caches::new(pdf.xref(), Library::new(fonts.clone()));
        Self { content, glyphs: GlyphCache::default(), unpacked_bytes: 0 }
    }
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
    let Request { read, prepare, findings } = request;
    let (source, budget) = (&pdf.pages()[index], Budget::new(read.limits.max_repair_steps, abandoned));
    let sheet = sheet(source);
    // A sheet that is too large to be drawn may still hold a scan that is not.
    let grid = || sheet.grid(&prepare, &read.limits);
    let mut device = None;
    let mut paint = |items: &[Item]| match &mut device {
        None => device.insert(Device::new(grid()?, prepare.contrast, &budget)).paint(items, &mut caches.glyphs),
        Some(device) => device.paint(items, &mut caches.glyphs),
    };

    let setting = Setting {
        read: &read,
        budget: &budget,
        pixels_per_unit: grid().ok().map(|grid| grid.transform.spectral_norm()),
    };
    let mut interpreter = Interpreter::new(pdf.xref(), &mut caches.content, setting, Recorder::overflowing(&mut paint));
    interpreter.findings = findings;
    let (content, state) =
        (content(source, &mut interpreter)?, State::new(sheet.transform, Clip::to(sheet.size.to_rect())));
    interpreter.run(&content, source.resources(), state.clone())?;
    annotations::draw(source, &state, &mut interpreter)?;
    caches.unpacked_bytes += interpreter.weight.bytes;
    let (mut items, mut findings) = interpreter.finish();

    let own = OwnPage::of(pdf, source);
    let wanted = match (&own, prepare.fit || prepare.resolution.is_some()) {
        (Some(_), _) => Wanted::Any,
        (None, true) => Wanted::FillingThePage,
        (None, false) => Wanted::WithinMargins,
    };
    let own_resolution = own.as_ref().and_then(|own| own.resolution);
    let (mut pixels, mut report) = if device.is_none()
        && let Some((page, mut report)) = scan::take(&mut items, sheet, wanted, own_resolution)
    {
        if !read.strict {
            findings.forget_damaged_rows();
        }
        let pixels = match prepare.resolution.filter(|&wanted| !prepare.fit && page.resolution != Some(wanted)) {
            // Fitting is left to the caller, as for any picture.
            None => Pixels::Stored(Picture::Bilevel(page)),
            Some(_) if prepare.straighten => {
                Pixels::Drawn(straighten(Picture::Bilevel(page), &prepare, &read.limits, &mut report.findings)?)
            }
            Some(wanted) => {
                Pixels::Drawn(rescale(page, own.is_none().then_some(sheet), wanted, &prepare, &read.limits)?)
            }
        };
        (pixels, report)
    } else if device.is_none()
        && prepare.straighten
        && let Some((part, resolution)) = scan::extent(&items, sheet)
    {
        let mut device = Device::new(Sheet::grid_of_part(part, resolution, &read.limits)?, prepare.contrast, &budget);
        device.paint(&std::mem::take(&mut items), &mut caches.glyphs)?;
        let mut report = Report::default();
        (Pixels::Drawn(straighten(device.into_picture()?, &prepare, &read.limits, &mut report.findings)?), report)
    } else {
        let mut device = device.map_or_else(|| grid().map(|grid| Device::new(grid, prepare.contrast, &budget)), Ok)?;
        device.paint(&std::mem::take(&mut items), &mut caches.glyphs)?;
        let mut report = Report::default();
        (Pixels::Drawn(device.finish(&prepare, &mut report.findings)?), report)
    };
    if let (Some(own), Pixels::Stored(Picture::Bilevel(page)) | Pixels::Drawn(page)) = (own, &mut pixels) {
        *page.metadata = own.metadata;
    }
    report.findings.splice(..0, findings.finish(read.strict)?);
    let repair = budget.repair.borrow();
    let is_damaged = report.fault.is_some() || report.lost_rows > 0 || report.is_damaged();
    report.findings.extend((repair.ran_out() && is_damaged).then(Finding::repair_cut_short));
    report.repair_steps = repair.spent();
    Ok((pixels, report))
}

fn sheet(page: &SourcePage) -> Sheet {
    let unit = page.raw().get::<f64>("UserUnit").filter(|&unit| unit > 0.0).unwrap_or(1.0);
    let boxes = [page.intersected_crop_box(), page.media_box()].map(|bounds| bounds.to_kurbo());
    let bounds = boxes.into_iter().find(|bounds| bounds.size().min_side() > 0.0).unwrap_or(A4.to_kurbo());
    // The y axis is turned downwards as well.
    let [a, b, c, d] = match page.rotation() {
        Rotation::None => [1.0, 0.0, 0.0, -1.0],
        Rotation::Horizontal => [0.0, 1.0, 1.0, 0.0],
        Rotation::Flipped => [-1.0, 0.0, 0.0, 1.0],
        Rotation::FlippedHorizontal => [0.0, -1.0, -1.0, 0.0],
    };
    Sheet::new(bounds, Affine::new([a, b, c, d, 0.0, 0.0]).then_scale(unit))
}

/// The page's content streams, joined. The parser's own copy would stay in memory as long as the document.
fn content<'a>(page: &SourcePage<'a>, interpreter: &mut Interpreter<'a, '_>) -> Result<Content, Error> {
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
            Some(stream) => content.append(&mut interpreter.unpack(&stream)?),
            None => interpreter
                .findings
                .add(FindingKind::ContentLeftOut, "some or all of the page's content is missing from the file"),
        }
        content.push(b'\n');
    }
    Ok(Content::new(content))
}

/// Makes a scan straight, and brings it to the size that a drawn page would have.
fn straighten(
    scan: Picture,
    prepare: &prepare::Options,
    limits: &Limits,
    findings: &mut Vec<Finding>,
) -> Result<Page, Error> {
    let method = prepare::Options { binarize: prepare.binarize.or(Some(Binarize::Document)), ..*prepare };
    if prepare.fit {
        return method.apply_and_tell(scan, limits, findings);
    }
    let own = prepare::Options { resolution: scan.resolution(), ..method };
    let page = own.apply_and_tell(scan, limits, findings)?;
    rescale(page, None, prepare.resolution.unwrap_or(Resolution::FINE), prepare, limits)
}

/// Brings a page's image to this resolution, and to the size of the `sheet` that it fills, if there is one.
fn rescale(
    image: Page,
    sheet: Option<Sheet>,
    resolution: Resolution,
    prepare: &prepare::Options,
    limits: &Limits,
) -> Result<Page, Error> {
    let (width, height) = sheet.unwrap_or_else(|| Sheet::of_image(&image)).pixels_at(resolution, limits)?;
    limits.check_picture(width.into(), height.into(), 1)?;
    let method = Method { binarize: prepare.binarize.unwrap_or(Binarize::Document), ..prepare.method() };
    let is_same_size = (width, height) == (image.width(), image.height());
    let mut page = if is_same_size { image } else { scale(Picture::Bilevel(image), width, height, method)? };
    page.resolution = Some(resolution);
    Ok(page)
}
