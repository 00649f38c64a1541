//! Telling text and lines, which must stay sharp, from areas, which are dithered. Lengths are in points.

use hayro_interpret::kurbo::{BezPath, PathEl, Rect, Size};

use super::canvas::Role;
use super::colour::{BLACK, Colour, WHITE};
use super::outline::Outline;
use super::plane::Window;

/// A rule, a bar of a barcode or the stem of a letter is no thicker than this.
const THICKEST_LINE: f64 = 2.5;
/// The square of a line's perimeter is at least this many times its area. A square has 16, and a triangle 21.
const LEAST_ELONGATION: f64 = 30.0;
/// Larger text is thick enough to be read in dots.
const LARGEST_TEXT: f64 = 48.0;
/// Larger text in a pale tone is a watermark, which would blot out the page if it were black.
const LARGEST_PALE_TEXT: f64 = 20.0;
const PALE: u8 = 170;
const DARK: u8 = 64;

fn is_pale(colour: Option<Colour>) -> bool {
    colour.is_some_and(|colour| (PALE..WHITE).contains(&colour.over(WHITE, Default::default())))
}

/// `colour` is `None` for a pattern.
pub(super) fn of_text(size: f64, colour: Option<Colour>) -> Role {
    let largest = if is_pale(colour) { LARGEST_PALE_TEXT } else { LARGEST_TEXT };
    if size <= largest { Role::Text } else { Role::Area }
}

/// A stencil mask holds scanned print, a signature or a logo.
pub(super) fn of_stencil(height: f64, colour: Option<Colour>) -> Role {
    if colour.is_none() || (is_pale(colour) && height > LARGEST_PALE_TEXT) { Role::Area } else { Role::Line }
}

pub(super) fn of_stroke(width: f64) -> Role {
    if width <= THICKEST_LINE { Role::Line } else { Role::Area }
}

/// Whether dropouts are filled. Among the facets of a shaded figure they would only show as seams.
pub(super) fn keeps_thin_parts(role: Role, colour: Option<Colour>) -> bool {
    role != Role::Area || colour.is_some_and(|colour| colour.tone < DARK)
}

/// A filled shape of one colour.
#[derive(Clone, Copy)]
pub(super) struct Fill {
    perimeter: f64,
    area: f64,
    is_curved: bool,
    /// In pixels.
    bounds: Rect,
    colour: Colour,
}

impl Fill {
    /// `window` is what can be seen of the shape, and `pixel` the size of a pixel.
    pub(super) fn new(path: &BezPath, outline: &Outline, colour: Colour, window: Window, pixel: Size) -> Self {
        let is_curved = path.iter().any(|element| matches!(element, PathEl::CurveTo(..)));
        let (perimeter, area) = outline.perimeter_and_area(pixel);
        let fill = Self { perimeter, area, is_curved, bounds: outline.bounds, colour };
        // Loops that run opposite ways cancel out in the area. A tint that passed for a line would become black.
        let is_large = window.width().min(window.height()) as f64 * pixel.min_side() > 2.0 * THICKEST_LINE;
        if fill.is_thin() && is_large && colour != Colour::opaque(BLACK) {
            return Self { area: area.max(outline.pixels(window) as f64 * pixel.area()), ..fill };
        }
        fill
    }

    fn is_thin(&self) -> bool {
        2.0 * self.area <= THICKEST_LINE * self.perimeter
    }
}

/// Judges filled shapes in the order they come.
///
/// A thin one is a line, or a letter that was turned into outlines.
/// But many programs draw a gradient as thin strips side by side, which must not all be black.
#[derive(Default)]
pub(super) struct Fills {
    last_thin: Option<(Fill, Role)>,
}

impl Fills {
    pub(super) fn role(&mut self, fill: Fill) -> Role {
        let last = self.last_thin.take();

        let is_elongated = fill.perimeter * fill.perimeter >= LEAST_ELONGATION * fill.area;
        let is_dot = fill.is_curved && 4.0 * fill.area <= THICKEST_LINE * fill.perimeter;
        if !(is_dot || (fill.is_thin() && is_elongated)) {
            return Role::Area;
        }
        let is_strip = last.is_some_and(|(last, role)| {
            let is_alike = (fill.perimeter - last.perimeter).abs() < fill.perimeter / 4.0;
            let is_beside = last.bounds.inflate(0.5, 0.5).overlaps(fill.bounds);
            is_alike && is_beside && (role == Role::Area || last.colour != fill.colour || lies_along(last, fill))
        });
        let role = match (is_strip, fill.is_curved) {
            (true, _) => Role::Area,
            (false, true) => Role::Text,
            (false, false) => Role::Line,
        };
        self.last_thin = Some((fill, role));
        role
    }
}

/// Whether two bars share a long side, as the pieces of a table's rules never do.
fn lies_along(first: Fill, second: Fill) -> bool {
    let both = first.bounds.union(second.bounds);
    let (long, short) = (both.size().max_side(), both.size().min_side());
    let is_bar =
        |fill: Fill| fill.bounds.size().max_side() > 0.95 * long && fill.bounds.size().min_side() < 0.75 * short;
    long > 10.0 * short && is_bar(first) && is_bar(second)
}
