//! What the appearances that we make have in common: borders, colours and simple figures.

use std::rc::Rc;

use hayro_interpret::hayro_syntax::object::{Array, Dict};
use hayro_interpret::kurbo::{Affine, BezPath, PathEl, Point, Shape};
use hayro_interpret::{FillRule, StrokeProps};

use crate::render::colour::Colour;
use crate::render::list::{self, Figure};
use crate::render::pdf::colour_space::device_colour;
use crate::render::pdf::objects::{has_name, numbers};

/// No dash pattern of a border has more lengths than this.
const MOST_DASHES: usize = 16;

/// Figures in the page's own space, from the bottom up.
pub(super) type Sketch = Vec<(Figure, Colour)>;

/// The colour under `key`, unless that is transparent.
pub(super) fn colour(dict: &Dict, key: &str) -> Option<Colour> {
    Some(numbers(dict, key)).filter(|colour| !colour.is_empty()).map(|colour| device_colour(&colour))
}

pub(super) fn border_width(annotation: &Dict) -> f32 {
    let of_style = annotation.get::<Dict>("BS").map(|style| style.get("W").unwrap_or(1.0));
    of_style.or_else(|| annotation.get::<Array>("Border")?.iter::<f32>().nth(2)).unwrap_or(1.0).max(0.0)
}

/// Makes a sketch whose lines are as an annotation's border style says.
pub(super) struct Pen {
    pub(super) sketch: Sketch,
    pub(super) width: f64,
    dashes: Vec<f32>,
}

impl Pen {
    pub(super) fn new(annotation: &Dict) -> Self {
        let style = annotation.get::<Dict>("BS").filter(|style| has_name(style, "S", "D"));
        let dashes =
            style.map(|style| Some(numbers(&style, "D")).filter(|dashes| !dashes.is_empty()).unwrap_or(vec![3.0]));
        Self { sketch: Vec::new(), width: border_width(annotation).into(), dashes: dashes.unwrap_or_default() }
    }

    /// Goes on with solid lines of this width.
    pub(super) fn set_width(&mut self, width: f64) {
        (self.width, self.dashes) = (width, Vec::new());
    }

    /// Fills and strokes a shape, in the colours that are given.
    pub(super) fn draw(&mut self, shape: &impl Shape, fill: Option<Colour>, stroke: Option<Colour>) {
        let path = shape.to_path(0.1);
        self.sketch.extend(fill.map(|colour| (Figure::Fill(path.clone(), FillRule::NonZero), colour)));
        if let Some(colour) = stroke.filter(|_| self.width > 0.0) {
            let dash_array = self.dashes.iter().copied().take(MOST_DASHES).collect();
            let style = Rc::new(StrokeProps { line_width: self.width as f32, dash_array, ..StrokeProps::default() });
            self.sketch.push((Figure::Stroke(path, list::Pen { style, transform: Affine::IDENTITY }), colour));
        }
    }
}

/// Straight lines through `points`.
pub(super) fn polyline(points: impl IntoIterator<Item = Point>) -> BezPath {
    let element = |(index, point)| if index == 0 { PathEl::MoveTo(point) } else { PathEl::LineTo(point) };
    points.into_iter().enumerate().map(element).collect()
}
