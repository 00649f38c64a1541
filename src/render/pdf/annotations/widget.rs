//! Appearances for form fields that have none.

use hayro_interpret::hayro_syntax::object::Object;
use hayro_interpret::kurbo::{Affine, Circle, Ellipse, Line, Rect, Vec2};

use super::face::Faces;
use super::field::{COMB, COMBO, Field, MULTILINE, RADIO};
use super::layout::{Flow, Setting, TextBox};
use super::pen::{Pen, Sketch, border_width, colour, polyline};
use crate::page::Error;
use crate::render::colour::Colour;
use crate::render::pdf::content::Interpreter;
use crate::render::pdf::objects::has_name;

/// Between a border and the text, in points.
const PADDING: f64 = 1.0;
/// The corners of a tick, from the middle of a box of one unit.
const TICK: [(f64, f64); 3] = [(-0.3, 0.0), (-0.1, -0.27), (0.32, 0.3)];

/// The field's background and border, and the mark of a button that is on.
pub(super) fn frame(field: &Field, rect: Rect, is_on: bool) -> Sketch {
    let looks = field.characteristics();
    let (background, border) = (colour(&looks, "BG"), colour(&looks, "BC"));
    let mut pen = Pen::new(field.widget());
    let inner = rect.inset(-pen.width / 2.0);
    if field.is_button() && field.has_flag(RADIO) {
        pen.draw(&Ellipse::from_rect(inner), background, border);
    } else if has_name(&field.widget().get("BS").unwrap_or_default(), "S", "U") {
        pen.draw(&rect, background, None);
        pen.draw(&Line::new((rect.x0, inner.y0), (rect.x1, inner.y0)), None, border);
    } else {
        pen.draw(&inner, background, border);
    }
    if let Flow::Comb(cells) = flow(field) {
        for x in (1..cells).map(|cell| rect.x0 + rect.width() * cell as f64 / cells as f64) {
            pen.draw(&Line::new((x, rect.y0), (x, rect.y1)), None, border);
        }
    }
    let side = rect.size().min_side();
    pen.set_width(side / 8.0);
    if is_on && field.has_flag(RADIO) {
        pen.draw(&Circle::new(rect.center(), side / 4.0), Some(Colour::BLACK), None);
    } else if is_on {
        pen.draw(&polyline(TICK.map(|corner| rect.center() + Vec2::from(corner) * side)), None, Some(Colour::BLACK));
    }
    pen.sketch
}

/// A field's text.
pub(super) struct Value {
    pub(super) sketch: Sketch,
    pub(super) clip: Rect,
    /// What could not be shown, in words.
    pub(super) loss: Option<String>,
}

pub(super) fn value<'a>(
    field: &Field<'a>,
    text: &str,
    rect: Rect,
    faces: &mut Faces<'a>,
    page: &mut Interpreter<'a, '_>,
) -> Result<Value, Error> {
    // The text is set in an upright box around the origin, and then turned into its place.
    let quarter_turns = field.characteristics().get::<i32>("R").unwrap_or(0).rem_euclid(360) / 90;
    let size = if quarter_turns % 2 == 0 { rect.size() } else { (rect.height(), rect.width()).into() };
    let upright = Rect::from_center_size((0.0, 0.0), size);
    let turn = (0..quarter_turns).fold(Affine::IDENTITY, |turn, _| turn * Affine::new([0.0, 1.0, -1.0, 0.0, 0.0, 0.0]));

    let flow = flow(field);
    let margin = f64::from(border_width(field.widget())) + PADDING;
    let bounds = match flow {
        Flow::Comb(_) => upright,
        Flow::OneLine => upright.inflate(-margin, 0.0),
        Flow::Wrapped => upright.inflate(-margin, -margin),
    };
    let appearance = field.get("DA").and_then(Object::into_string);
    let quadding = if field.is_button() { 1 } else { field.number("Q").unwrap_or(0) };
    let text = TextBox { text, appearance: appearance.as_deref().unwrap_or_default(), quadding, flow, bounds };
    let Setting { figure, colour, loss } = text.set(faces, page)?;
    let transform = turn.then_translate(rect.center().to_vec2());
    // Descenders may hang out of a low box.
    let clip = transform.transform_rect_bbox(upright.inflate(0.0, 2.0 * PADDING));
    Ok(Value { sketch: vec![(figure.transformed(transform), colour)], clip, loss })
}

fn flow(field: &Field) -> Flow {
    /// More cells than this would be too narrow for any character.
    const MOST_CELLS: i32 = 500;

    let is_list = field.is_of_type("Ch") && !field.has_flag(COMBO);
    match field.number("MaxLen") {
        _ if field.is_button() => Flow::OneLine,
        _ if is_list || field.has_flag(MULTILINE) => Flow::Wrapped,
        Some(cells @ 1..=MOST_CELLS) if field.has_flag(COMB) => Flow::Comb(cells as usize),
        _ => Flow::OneLine,
    }
}
