//! Appearances for comments and drawings that have none (ISO 32000, 12.5.6).

use hayro_interpret::hayro_syntax::object::{Dict, Object};
use hayro_interpret::kurbo::{Affine, Ellipse, Line, Point, Rect, Vec2};

use super::face::Faces;
use super::field::as_text;
use super::layout::{Flow, Setting, TextBox};
use super::pen::{Pen, Sketch, colour, polyline};
use crate::page::{Error, Finding, FindingKind};
use crate::render::colour::{Colour, OPAQUE};
use crate::render::findings::quoted;
use crate::render::pdf::content::Interpreter;
use crate::render::pdf::objects::{one_or_many, rectangle};

const BLACK: Option<Colour> = Some(Colour::BLACK);
const YELLOW: Option<Colour> = Some(Colour([255, 255, 0, OPAQUE]));
/// The side of the sign for a note or an attachment, in points.
const ICON: f64 = 18.0;

/// The annotation's looks, and what is missing from those.
pub(super) fn sketch<'a>(
    annotation: &Dict<'a>,
    kind: &[u8],
    rect: Rect,
    faces: &mut Faces<'a>,
    page: &mut Interpreter<'a, '_>,
) -> Result<(Sketch, Option<Finding>), Error> {
    let mut pen = Pen::new(annotation);
    let (stated, interior) = (colour(annotation, "C"), colour(annotation, "IC"));
    let line = if annotation.contains_key("C") { stated } else { BLACK };
    let inner = rect.inset(-pen.width / 2.0);
    let mut text = None;
    match kind {
        b"Link" => pen.draw(&inner, None, line),
        b"Square" => pen.draw(&inner, interior, line),
        b"Circle" => pen.draw(&Ellipse::from_rect(inner), interior, line),
        b"Line" => open_line(annotation, &points(annotation.get("L")), line, &mut pen),
        b"PolyLine" => open_line(annotation, &points(annotation.get("Vertices")), line, &mut pen),
        b"Polygon" => {
            let corners = points(annotation.get("Vertices"));
            pen.draw(&polyline(corners.iter().chain(corners.first()).copied()), interior, line);
        }
        b"Ink" => {
            for stroke in one_or_many(annotation.get("InkList")) {
                pen.draw(&polyline(points(Some(stroke))), None, line);
            }
        }
        b"Highlight" | b"Underline" | b"Squiggly" | b"StrikeOut" => {
            quadrilaterals(annotation).into_iter().for_each(|corners| mark_text(kind, corners, stated, &mut pen));
        }
        b"Text" | b"FileAttachment" | b"Sound" | b"Caret" => icon(rect, &mut pen),
        b"FreeText" => {
            let has_border = annotation.contains_key("BS") || annotation.contains_key("Border");
            pen.draw(&inner, stated, has_border.then_some(Colour::BLACK));
            text = annotation.get("Contents").and_then(as_text).map(|text| (text, annotation.get("Q").unwrap_or(0)));
        }
        b"Stamp" if annotation.contains_key("Name") && !annotation.contains_key("AP") => {
            pen.draw(&inner, None, line);
            text = annotation.get("Name").and_then(as_text).map(|name| (name, 1));
        }
        _ => {
            let text = format!("a {} annotation has no appearance, and cannot be drawn", quoted(kind));
            return Ok((Sketch::new(), Some(Finding::new(FindingKind::ContentLeftOut, text))));
        }
    }

    let Some((text, quadding)) = text else { return Ok((pen.sketch, None)) };
    let appearance = annotation.get::<Object>("DA").and_then(Object::into_string);
    let appearance = appearance.as_deref().unwrap_or_default();
    let (flow, bounds) = (if kind == b"Stamp" { Flow::OneLine } else { Flow::Wrapped }, rect.inset(-pen.width - 1.0));
    let Setting { figure, colour, loss } =
        TextBox { text: &text, appearance, quadding, flow, bounds }.set(faces, page)?;
    pen.sketch.push((figure, colour));
    Ok((pen.sketch, loss.map(|loss| Finding::new(FindingKind::TextLeftOut, format!("in a comment, {loss}")))))
}

/// Black on all that is marked for redaction.
pub(super) fn redaction(annotation: &Dict) -> Sketch {
    let mut pen = Pen::new(annotation);
    quadrilaterals(annotation).into_iter().for_each(|corners| pen.draw(&polyline(corners), BLACK, None));
    pen.sketch
}

/// The pieces of text that an annotation is about, each by its corners: clockwise from the top left.
fn quadrilaterals(annotation: &Dict) -> Vec<[Point; 4]> {
    // Writers give the top corners first, though the standard goes round from the bottom.
    let in_order = |&[a, b, c, d]: &[Point; 4]| if (b - a).dot(d - c) < 0.0 { [d, c, b, a] } else { [a, b, d, c] };
    let stated: Vec<[Point; 4]> = points(annotation.get("QuadPoints")).as_chunks().0.iter().map(in_order).collect();
    let whole =
        |rect: Rect| [(rect.x0, rect.y1), (rect.x1, rect.y1), (rect.x1, rect.y0), (rect.x0, rect.y0)].map(Point::from);
    if stated.is_empty() { rectangle(annotation, "Rect").map(whole).into_iter().collect() } else { stated }
}

fn points(array: Option<Object>) -> Vec<Point> {
    let numbers: Vec<f64> = one_or_many(array).into_iter().filter_map(Object::into_f32).map(f64::from).collect();
    numbers.as_chunks().0.iter().map(|&[x, y]| Point::new(x, y)).collect()
}

/// A line through `points`, with the arrows that the annotation asks for.
fn open_line(annotation: &Dict, points: &[Point], colour: Option<Colour>, pen: &mut Pen) {
    pen.draw(&polyline(points.iter().copied()), None, colour);
    let (Some(&[first, second]), Some(&[last_but_one, last])) = (points.first_chunk(), points.last_chunk()) else {
        return;
    };
    let endings = one_or_many(annotation.get("LE")).into_iter().map(as_text);
    for (ending, (tip, from)) in endings.zip([(first, second), (last, last_but_one)]) {
        if ending.is_some_and(|name| name.ends_with("Arrow")) && tip != from {
            let back = ((from - tip).normalize() * 6.0 * pen.width.max(1.0)).to_point();
            let [left, right] = [0.5, -0.5].map(|angle| tip + (Affine::rotate(angle) * back).to_vec2());
            pen.draw(&polyline([left, tip, right]), None, colour);
        }
    }
}

/// Marks one line of text.
fn mark_text(kind: &[u8], corners: [Point; 4], colour: Option<Colour>, pen: &mut Pen) {
    let [top_left, top_right, bottom_right, bottom_left] = corners;
    let at_height = |share: f64| Line::new(bottom_left.lerp(top_left, share), bottom_right.lerp(top_right, share));
    pen.set_width((top_left.distance(bottom_left) / 14.0).max(0.5));
    match kind {
        b"Highlight" => pen.draw(&polyline(corners), colour.or(YELLOW), None),
        b"StrikeOut" => pen.draw(&at_height(0.45), None, colour.or(BLACK)),
        _ => pen.draw(&at_height(0.1), None, colour.or(BLACK)),
    }
}

/// A small sheet with lines on it, in the top left corner.
fn icon(rect: Rect, pen: &mut Pen) {
    let side = rect.size().min_side().min(ICON);
    let corner = Point::new(rect.x0, rect.y1);
    pen.set_width(0.5);
    pen.draw(&Rect::from_points(corner, corner + Vec2::new(side, -side)), None, BLACK);
    for down in [0.3, 0.5, 0.7] {
        let at = |across: f64| corner + Vec2::new(across, -down) * side;
        pen.draw(&Line::new(at(0.2), at(0.8)), None, BLACK);
    }
}
