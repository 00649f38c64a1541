//! Finding bar codes and matrix codes among the shapes of a page, so that they are solid in any colour.
//!
//! A code is many slender shapes of one colour that are painted one after another, perhaps in turn with those of a
//! lighter colour, and that leave gaps.

use hayro_interpret::kurbo::{Affine, PathEl, Rect, Shape};

use super::roles::is_slender;
use crate::render::colour::Colour;
use crate::render::list::{Drawing, Figure, Item, Paint, as_rectangle};

/// The shortest codes have this many bars.
const FEWEST_PIECES: usize = 12;
/// Shapes that cover more than this share of the rectangle around them are the strips of an area.
const DENSEST: f64 = 0.8;
/// One bar may be this many times as thick as the bars of a code may be on average.
const WIDEST_BAR: f64 = 2.5;
/// The corners that a piece of a code has on average, where all are traced as one outline.
const CORNERS_PER_PIECE: usize = 5;

/// The shapes of one colour.
#[derive(Clone, Copy)]
struct Pieces {
    colour: Colour,
    count: usize,
    perimeter: f64,
    area: f64,
    bounds: Rect,
}

/// For each item, whether it is a dark part of a code. `to_points` leads from the list's space to that of the paper.
pub(super) fn find(items: &[Item], to_points: Affine) -> Vec<bool> {
    let square_points = to_points.determinant().abs();
    let pieces: Vec<Option<Pieces>> = items.iter().map(|item| pieces_of(item, square_points)).collect();
    let mut is_code = vec![false; items.len()];
    let mut start = 0;
    while start < items.len() {
        let (colours, len) = run_of_two_colours(&pieces[start..]);
        // The lighter colour is that of the gaps, unless it makes a code of its own somewhere else.
        let is_dark = |one: &&Pieces| {
            one.colour != Colour::BLACK
                && colours.iter().all(|other| {
                    other.count < FEWEST_PIECES
                        || other.colour.tone() >= one.colour.tone()
                        || !other.bounds.overlaps(one.bounds)
                })
        };
        let is_a_code = |dark: &&Pieces| {
            let is_fine =
                is_slender(dark.perimeter * square_points.sqrt(), dark.area * square_points, Some(dark.colour));
            is_fine && dark.count >= FEWEST_PIECES && dark.area <= DENSEST * dark.bounds.area()
        };
        for dark in colours.iter().filter(is_dark).filter(is_a_code) {
            for at in start..start + len {
                is_code[at] |= pieces[at].is_some_and(|piece| piece.colour == dark.colour);
            }
        }
        start += len.max(1);
    }
    is_code
}

/// The sum of each colour, and the number of items.
fn run_of_two_colours(pieces: &[Option<Pieces>]) -> (Vec<Pieces>, usize) {
    let mut colours: Vec<Pieces> = Vec::new();
    for (len, piece) in pieces.iter().enumerate() {
        let Some(piece) = piece else { return (colours, len) };
        if let Some(sum) = colours.iter_mut().find(|sum| sum.colour == piece.colour) {
            (sum.count, sum.bounds) = (sum.count + piece.count, sum.bounds.union(piece.bounds));
            (sum.perimeter, sum.area) = (sum.perimeter + piece.perimeter, sum.area + piece.area);
        } else if colours.len() < 2 {
            colours.push(*piece);
        } else {
            return (colours, len);
        }
    }
    (colours, pieces.len())
}

/// `square_points` is the area of a square unit of the list.
fn pieces_of(item: &Item, square_points: f64) -> Option<Pieces> {
    const ACCURACY: f64 = 0.1;

    let Item::Draw(Drawing { figure, paint: Paint::Colour(colour), compositing }) = item else { return None };
    let colour = colour.faded(compositing.opacity);
    let (path, perimeter, area) = match figure {
        Figure::Fill(path, _) => (path, path.perimeter(ACCURACY), path.area().abs()),
        // Bars may be drawn as straight lines.
        Figure::Stroke(path, pen)
            if path.elements().chunks(2).all(|bar| matches!(bar, [PathEl::MoveTo(_), PathEl::LineTo(_)])) =>
        {
            let scale = pen.transform.determinant().abs().sqrt();
            let length = path.perimeter(ACCURACY) * scale;
            (path, 2.0 * length, length * f64::from(pen.style.line_width.abs()) * scale)
        }
        // A piece may be outlined too, to close its seams.
        Figure::Stroke(path, _) if as_rectangle(path.elements()).is_some() => {
            return Some(Pieces { colour, count: 0, perimeter: 0.0, area: 0.0, bounds: figure.bounds() });
        }
        _ => return None,
    };
    let subpaths = path.iter().filter(|element| matches!(element, PathEl::MoveTo(_))).count();
    let corners = path.iter().filter(|element| matches!(element, PathEl::LineTo(_))).count();
    let is_traced =
        corners >= FEWEST_PIECES * CORNERS_PER_PIECE && path.segments().all(|side| side.bounding_box().is_zero_area());
    let count = if is_traced { corners / CORNERS_PER_PIECE } else { subpaths };
    let may_be_a_bar = is_slender(WIDEST_BAR * perimeter * square_points.sqrt(), area * square_points, Some(colour));
    may_be_a_bar.then(|| Pieces { colour, count, perimeter, area, bounds: figure.bounds() })
}
