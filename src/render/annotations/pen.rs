//! What the appearances that we make have in common: borders, colours and simple figures.

use hayro_interpret::hayro_syntax::object::{Array, Dict};
use hayro_interpret::hayro_syntax::page::Resources;
use hayro_interpret::kurbo::{BezPath, PathEl, Point, Shape};
use pdf_writer::Content;

use super::layout::grey_of;
use crate::render::pdf::layer::Layer;
use crate::render::pdf::objects::{has_name, numbers};

/// The brightness of the colour under `key`, unless that is transparent.
pub(super) fn colour(dict: &Dict, key: &str) -> Option<f32> {
    Some(numbers(dict, key)).filter(|colour| !colour.is_empty()).map(|colour| grey_of(&colour))
}

pub(super) fn border_width(annotation: &Dict) -> f32 {
    let of_style = annotation.get::<Dict>("BS").map(|style| style.get("W").unwrap_or(1.0));
    of_style.or_else(|| annotation.get::<Array>("Border")?.iter::<f32>().nth(2)).unwrap_or(1.0).max(0.0)
}

/// Content whose lines are as an annotation's border style says.
pub(super) struct Pen {
    content: Content,
    pub(super) width: f64,
}

impl Pen {
    pub(super) fn new(annotation: &Dict) -> Self {
        let width = border_width(annotation);
        let mut content = Content::new();
        content.set_line_width(width);
        if let Some(style) = annotation.get::<Dict>("BS").filter(|style| has_name(style, "S", "D")) {
            let dashes = Some(numbers(&style, "D")).filter(|dashes| !dashes.is_empty());
            content.set_dash_pattern(dashes.unwrap_or(vec![3.0]), 0.0);
        }
        Self { content, width: width.into() }
    }

    /// Goes on with solid lines of this width.
    pub(super) fn set_width(&mut self, width: f64) {
        self.content.set_line_width(width as f32).set_dash_pattern([], 0.0);
        self.width = width;
    }

    /// Fills and strokes a shape, in the greys that are given.
    pub(super) fn draw(&mut self, shape: &impl Shape, fill: Option<f32>, stroke: Option<f32>) {
        let content = &mut self.content;
        content.set_fill_gray(fill.unwrap_or(0.0)).set_stroke_gray(stroke.unwrap_or(0.0));
        for element in shape.path_elements(0.1) {
            match element {
                PathEl::MoveTo(to) => content.move_to(to.x as f32, to.y as f32),
                PathEl::LineTo(to) | PathEl::QuadTo(_, to) => content.line_to(to.x as f32, to.y as f32),
                PathEl::CurveTo(a, b, to) => {
                    content.cubic_to(a.x as f32, a.y as f32, b.x as f32, b.y as f32, to.x as f32, to.y as f32)
                }
                PathEl::ClosePath => content.close_path(),
            };
        }
        match (fill, stroke.filter(|_| self.width > 0.0)) {
            (Some(_), Some(_)) => content.fill_nonzero_and_stroke(),
            (Some(_), None) => content.fill_nonzero(),
            (None, Some(_)) => content.stroke(),
            (None, None) => content.end_path(),
        };
    }

    pub(super) fn finish<'a>(self) -> Layer<'a> {
        Layer::new(self.content.finish().into_vec(), Resources::new(Dict::empty()))
    }
}

/// Straight lines through `points`.
pub(super) fn polyline(points: impl IntoIterator<Item = Point>) -> BezPath {
    let element = |(index, point)| if index == 0 { PathEl::MoveTo(point) } else { PathEl::LineTo(point) };
    points.into_iter().enumerate().map(element).collect()
}
