//! Choosing a picture's size and direction on a fax page, and putting it there.

use super::binarize::{Binarize, Method};
use super::label::{LEAST_TRUE_DPI, label};
use super::scale::scale_and_tell;
use super::sendable::{fax_resolution, is_same};
use super::stretch::stretch;
use crate::page::orient::orient;
use crate::page::{Error, FAX_WIDTH, FAX_WIDTHS, Finding, Limits, Metadata, Page, Picture, Resolution};

/// The orientation number that turns a wide page anticlockwise, as landscape pages are bound.
const QUARTER_TURN: u8 = 8;

/// Makes a page that any fax machine takes: 1,728 pixels wide at a fax resolution, in true proportion.
///
/// - Nothing is cropped. A wide picture is turned, unless it fits upright at full size or is a fax page.
/// - A picture with a believable physical size keeps it, shrunk only as far as needed, and is centred. Any other
///   fills the width.
/// - The picture is scaled first, and `method` is applied to the result, so thin lines can survive.
///
/// With no `resolution`, a page that can be sent keeps its pixels, and any other becomes
/// [fine](Resolution::FINE). With one, only a page that already has it keeps its pixels. A black-and-white page of
/// the right width that states no resolution is only labelled. So is one that was read from a fax coding and states a
/// screen's resolution: its height tells standard from fine.
///
/// A `resolution` that is not a fax resolution is used as given. Fails if the result would be past `limits`.
pub fn fit(picture: Picture, resolution: Option<Resolution>, method: Binarize, limits: &Limits) -> Result<Page, Error> {
    fit_by(picture, resolution, method.into(), limits, &mut Vec::new())
}

pub(super) fn fit_by(
    mut picture: Picture,
    resolution: Option<Resolution>,
    method: Method,
    limits: &Limits,
    findings: &mut Vec<Finding>,
) -> Result<Page, Error> {
    let mut target = resolution.unwrap_or(Resolution::FINE);
    if let Picture::Bilevel(page) = &mut picture {
        label(page, resolution, findings);
        if page.width() == FAX_WIDTH {
            target = resolution.or(page.resolution.and_then(fax_resolution)).unwrap_or(target);
        }
    }
    let mut picture = match picture {
        Picture::Bilevel(page) if page.width() == FAX_WIDTH && page.resolution.is_some_and(|r| is_same(r, target)) => {
            return Ok(page);
        }
        other => other,
    };

    let Placement { is_turned, width, height } = Original::of(&picture).place(target, limits)?;
    if is_turned {
        picture = orient(picture, QUARTER_TURN);
    }
    let metadata = Metadata { pixel_aspect: None, ..picture.metadata().clone() };

    let page = match picture {
        // Repeating rows is exact, and keeps dithered areas as they are.
        Picture::Bilevel(page) if width == page.width() && height.is_multiple_of(page.height()) => {
            stretch(page, width, height)?
        }
        picture => {
            limits.check_picture(width.into(), height.into(), 1)?;
            scale_and_tell(picture, width, height, method, findings)?
        }
    };
    let mut page = centre(page)?;
    (page.resolution, *page.metadata) = (Some(target), metadata);
    Ok(page)
}

/// How a picture lies on a fax page.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Placement {
    /// It gets a quarter turn anticlockwise.
    pub(crate) is_turned: bool,
    /// Its size after that, in pixels, without the margins that [`centre`] adds.
    pub(crate) width: u32,
    pub(crate) height: u32,
}

/// A picture's size, in pixels and in inches.
#[derive(Clone, Copy)]
pub(crate) struct Original {
    pixels: (u32, u32),
    /// Without a stated resolution, only the ratio of these counts.
    inches: (f64, f64),
    resolution: Option<Resolution>,
    /// The size is certain to be that of the paper.
    is_sheet: bool,
    /// A fax machine scanned it this way up.
    is_fax_page: bool,
}

impl Original {
    /// A drawing of this size in inches, which has no pixels of its own.
    #[cfg(feature = "pdf")]
    pub(crate) fn sheet(width: f64, height: f64) -> Self {
        Self {
            pixels: (u32::MAX, u32::MAX),
            inches: (width, height),
            resolution: None,
            is_sheet: true,
            is_fax_page: false,
        }
    }

    /// Fails if the page would be past `limits`.
    pub(crate) fn place(self, target: Resolution, limits: &Limits) -> Result<Placement, Error> {
        let is_turned = self.wants_turning(target);
        let (width, height) = if is_turned { self.turned() } else { self }.size_at(target);
        limits.check_page(FAX_WIDTH.into(), height)?;
        Ok(Placement { is_turned, width, height: height as u32 })
    }

    fn turned(self) -> Self {
        let resolution = self.resolution.map(Resolution::swapped);
        Self { pixels: (self.pixels.1, self.pixels.0), inches: (self.inches.1, self.inches.0), resolution, ..self }
    }

    fn of(picture: &Picture) -> Self {
        let ((width, height), resolution) = (picture.size(), picture.resolution());
        let ratio = (picture.metadata().pixel_aspect.unwrap_or(1.0), 1.0);
        let (x_dpi, y_dpi) = resolution.map_or(ratio, |r| (r.x_dpi(), r.y_dpi()));
        let inches = (f64::from(width) / x_dpi, f64::from(height) / y_dpi);
        let has_fax_width =
            width == FAX_WIDTH || FAX_WIDTHS.contains(&width) && resolution.and_then(fax_resolution).is_some();
        let is_fax_page = has_fax_width && matches!(picture, Picture::Bilevel(page) if page.is_fax_coded);
        Self { pixels: (width, height), inches, resolution, is_sheet: false, is_fax_page }
    }

    /// Whether the stated size can be that of a piece of paper.
    fn is_believable(&self) -> bool {
        /// A6, A5, half letter, B5, executive and A4, in millimetres. Larger sheets fill the width anyway.
        const SHEETS: [(f64, f64); 6] =
            [(105.0, 148.0), (148.0, 210.0), (140.0, 216.0), (176.0, 250.0), (184.0, 267.0), (210.0, 297.0)];
        const RECEIPT_WIDTHS: [f64; 2] = [57.5, 80.0];

        let Some(resolution) = self.resolution else { return self.is_sheet };
        let (width, height) = (self.inches.0 * 25.4, self.inches.1 * 25.4);
        let (short, long) = (width.min(height), width.max(height));
        if resolution.x_dpi().max(resolution.y_dpi()) >= LEAST_TRUE_DPI {
            // Nobody faxes a postage stamp at its own size.
            return long >= 50.0;
        }
        // Cameras and screenshots claim 72 or 96 dpi whatever they show, so here it takes a known size.
        let is_close = |a: f64, b: f64| (a - b).abs() < 1.5;
        SHEETS.iter().any(|sheet| is_close(short, sheet.0) && is_close(long, sheet.1))
            || (long >= 1.5 * short && RECEIPT_WIDTHS.iter().any(|&roll| is_close(short, roll)))
    }

    fn wants_turning(&self, target: Resolution) -> bool {
        let (width, height) = self.inches;
        let fits_upright = if self.is_believable() {
            // The allowance takes in letter paper, which is a little wider than a fax row.
            width * target.x_dpi() <= 1.03 * f64::from(FAX_WIDTH)
        } else {
            // A strip that loses no pixel upright would only become a very long page.
            width >= 3.0 * height && self.pixels.0 <= FAX_WIDTH
        };
        width > height && !fits_upright && !self.is_fax_page
    }

    /// The size in pixels, without margins.
    fn size_at(&self, target: Resolution) -> (u32, u64) {
        /// Filling the width does not enlarge a sliver past this length: five metres.
        const MAX_INCHES: f64 = 200.0;

        // Between fax resolutions, rows are doubled or halved exactly, although 391 is not twice 196.
        if let Some(stated) = self.resolution.filter(|_| self.pixels.0 <= FAX_WIDTH)
            && let Some(fax) = fax_resolution(stated).filter(|&fax| is_same(stated, fax))
            && fax_resolution(target) == Some(target)
        {
            let ratio = (target.y_dpi() / fax.y_dpi()).log2().round().exp2();
            return (self.pixels.0, (f64::from(self.pixels.1) * ratio).ceil() as u64);
        }

        let (width, height) = (self.inches.0 * target.x_dpi(), self.inches.1 * target.y_dpi());
        let largest =
            if self.is_believable() { 1.0 } else { (MAX_INCHES / self.inches.1).max(f64::from(self.pixels.0) / width) };
        let factor = largest.min(f64::from(FAX_WIDTH) / width);
        (((width * factor).round() as u32).max(1), ((height * factor).round() as u64).max(1))
    }
}

/// Adds white margins up to the fax width. The left one is whole bytes, so rows need no shifting.
pub(crate) fn centre(mut page: Page) -> Result<Page, Error> {
    if page.width() == FAX_WIDTH {
        return Ok(page);
    }
    let stride = FAX_WIDTH as usize / 8;
    let margin = (FAX_WIDTH - page.width() + 7) as usize / 16;
    let mut pixels = vec![0; stride * page.height() as usize];
    for (to, from) in pixels.chunks_exact_mut(stride).zip(page.rows()) {
        to[margin..margin + from.len()].copy_from_slice(from);
    }
    let mut centred = Page::new(FAX_WIDTH, page.height(), pixels)?;
    centred.damaged_rows = std::mem::take(&mut page.damaged_rows);
    Ok(centred)
}
