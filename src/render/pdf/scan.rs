//! Pages that are scans, or faxes that came by mail. One that is a black-and-white image is not drawn, but read.

use std::rc::Rc;

use hayro_interpret::kurbo::{Affine, Rect, Size};

use crate::page::orient::orient_page;
use crate::page::{Page, Report, Resolution};
use crate::render::colour::Colour;
use crate::render::device::{POINTS_PER_INCH, prints_as};
use crate::render::image::{Image, Samples};
use crate::render::list::{Drawing, Figure, Item, Paint};
use crate::render::sheet::Sheet;

/// How far an image may reach past the page or a clip, in points. Writers round the sizes of pages.
const OVERHANG: f64 = 1.5;
/// An image that spans this share of the page both ways has no margins to speak of.
const FULL_SPAN: f64 = 0.97;
/// An image that spans this share of the page one way is a scan within margins. A smaller one is an illustration.
const LEAST_SPAN: f64 = 0.75;

/// Which images are taken for the page.
#[derive(Clone, Copy)]
pub(super) enum Wanted {
    Any,
    WithinMargins,
    FillingThePage,
}

impl Wanted {
    fn takes(self, image: Size, sheet: Size) -> bool {
        let (across, down) = (image.width / sheet.width, image.height / sheet.height);
        match self {
            Self::Any => true,
            Self::WithinMargins => across.max(down) >= LEAST_SPAN,
            Self::FillingThePage => across.min(down) >= FULL_SPAN,
        }
    }
}

/// The page's one image, upright and with its resolution, if that is black and white and nothing else shows. Then it is
/// taken from `items`.
///
/// The resolution follows from the image's size on the page, unless it is given.
pub(super) fn take(
    items: &mut Vec<Item>,
    sheet: Sheet,
    wanted: Wanted,
    resolution: Option<Resolution>,
) -> Option<(Page, Report)> {
    let (image, transform, paint) = only_image(items)?;
    let (place, orientation) = (transform.transform_rect_bbox(Rect::new(0.0, 0.0, 1.0, 1.0)), orientation(transform)?);
    if !is_black_and_white(image, paint) || !wanted.takes(place.size(), sheet.size) {
        return None;
    }
    let image = image.clone();
    items.clear();
    let Image { samples: Samples::Stencil(mut page) | Samples::TwoColours { bits: mut page, .. }, report, .. } =
        Rc::unwrap_or_clone(image)
    else {
        return None;
    };
    page.resolution = resolution;
    let mut page = orient_page(page, orientation);
    let x_dpi = dots_per_inch(page.width(), place.width(), sheet.size.width);
    let y_dpi = dots_per_inch(page.height(), place.height(), sheet.size.height);
    page.resolution = page.resolution.or(Resolution::new(x_dpi, y_dpi));
    Some((page, report))
}

/// The part of the sheet that shows a scan or a photo, and the resolution to draw it at, unless the page is mostly
/// something else. The scan may be stored in strips or layers, and may have been stamped or marked since.
pub(super) fn extent(items: &[Item], sheet: Sheet) -> Option<(Rect, Resolution)> {
    /// A stamp or a page number has fewer characters, and a page that was set on a background has more.
    const MOST_GLYPHS: usize = 200;
    /// Coarser would lose what has been drawn on the scan, and finer gains nothing for a fax. In dpi.
    const COARSEST: f64 = 200.0;
    const FINEST: f64 = 400.0;

    let (mut shown, mut dpi, mut image_area, mut glyphs) = (None::<Rect>, COARSEST, 0.0, 0);
    for item in items {
        let Item::Draw(Drawing { figure, paint, compositing }) = item else { continue };
        let bounds = figure.bounds().intersect(compositing.clip.bounds);
        match (figure, paint) {
            (Figure::Image(image, transform), _) => {
                let pixels = f64::from(image.size().0) * f64::from(image.size().1);
                dpi = dpi.max((pixels / transform.determinant().abs()).sqrt() * POINTS_PER_INCH);
                image_area += bounds.area();
                // Some OCR programs hide their text under the image.
                glyphs = if image.is_opaque() && 2.0 * bounds.area() >= sheet.size.area() { 0 } else { glyphs };
            }
            (_, Paint::Colour(Colour::WHITE)) => continue,
            (Figure::Text(text), _) => glyphs += text.glyphs.len(),
            _ => {}
        }
        shown = Some(shown.map_or(bounds, |shown| shown.union(bounds)));
    }
    let shown = shown?.intersect(sheet.size.to_rect());
    let is_scan = glyphs <= MOST_GLYPHS
        && 2.0 * image_area > shown.area()
        && Wanted::WithinMargins.takes(shown.size(), sheet.size);
    let dpi = dpi.min(FINEST).round();
    Some((shown, Resolution::new(dpi, dpi)?)).filter(|_| is_scan)
}

/// The last item, if it is an image that shows whole and unchanged, and none of the others shows.
fn only_image(items: &[Item]) -> Option<(&Rc<Image>, Affine, &Paint)> {
    let (Item::Draw(Drawing { figure: figure @ Figure::Image(image, transform), paint, compositing }), before) =
        items.split_last()?
    else {
        return None;
    };
    let (place, clip) = (figure.bounds(), &compositing.clip);
    let is_whole =
        compositing.is_plain() && clip.path.is_none() && clip.bounds.inflate(OVERHANG, OVERHANG).contains_rect(place);
    // Some OCR programs hide their text under the image.
    let cover = if image.is_opaque() { place.inflate(OVERHANG, OVERHANG) } else { Rect::ZERO };
    let is_unseen = |item: &Item| {
        let Item::Draw(Drawing { figure, paint, compositing }) = item else { return false };
        let is_white = matches!(paint, Paint::Colour(Colour::WHITE)) && !matches!(figure, Figure::Image(..));
        is_white && compositing.is_plain() || cover.contains_rect(figure.bounds().intersect(compositing.clip.bounds))
    };
    (is_whole && before.iter().all(is_unseen)).then_some((image, *transform, paint))
}

fn is_black_and_white(image: &Image, paint: &Paint) -> bool {
    let (ink, paper) = match (&image.samples, paint) {
        (&Samples::TwoColours { ink, paper, .. }, _) => (ink, paper),
        (Samples::Stencil(_), &Paint::Colour(ink)) => (ink, Colour::CLEAR),
        _ => return false,
    };
    image.mask.is_none() && prints_as(ink) == Some(Colour::BLACK) && prints_as(paper) == Some(Colour::WHITE)
}

/// The orientation number that has the effect of `transform`, if that keeps rows and columns straight.
fn orientation(transform: Affine) -> Option<u8> {
    let [a, b, c, d, ..] = transform.as_coeffs();
    let is_slight = |skew: f64, scale: f64| skew.abs() < 1e-5 * scale.abs();
    if is_slight(b, a) && is_slight(c, d) {
        return Some([[1, 4], [2, 3]][usize::from(a < 0.0)][usize::from(d < 0.0)]);
    }
    (is_slight(a, b) && is_slight(d, c)).then(|| [[5, 8], [6, 7]][usize::from(c < 0.0)][usize::from(b < 0.0)])
}

/// The resolution that a writer started from, before it rounded the image's length and the page's, in points.
fn dots_per_inch(pixels: u32, image: f64, page: f64) -> f64 {
    /// An image this close to the page's length, in pixels, was meant to fill it.
    const INSET: f64 = 0.1;

    let inches_times_dpi = f64::from(pixels) * POINTS_PER_INCH;
    let length = if (page - image).abs() < INSET * image / f64::from(pixels) { page } else { image };
    let exact = inches_times_dpi / length;
    let rounding = if length.fract() == 0.0 { 1.0 } else { (1e-4 * length).min(0.01) };
    let is_whole = (inches_times_dpi / exact.round() - length).abs() < rounding;
    if is_whole { exact.round() } else { (exact * 1e4).round() / 1e4 }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn rounded_sizes_give_the_scanner_s_resolution() {
        assert_eq!(dots_per_inch(3507, 841.0, 841.0), 300.0);
        assert_eq!(dots_per_inch(1728, 609.88, 609.88), 204.0);
        assert_eq!(dots_per_inch(1000, 736.27, 736.27), 97.7902);
    }
}
