//! Text that prints, on a box that does not.
//!
//! The box becomes white. That would bring out black text on a black box, and lose white text on it. So such text gets
//! the colour that keeps it hidden, or seen.

use hayro_interpret::kurbo::{Point, Rect};

use crate::render::colour::Colour;
use crate::render::device::shows;
use crate::render::list::{Drawing, Figure, Paint, Text, UNITS_PER_EM, as_rectangle};

/// Only the latest are looked at, which keeps the work linear.
const MOST_AREAS: usize = 256;

/// The areas of a list from the first box that does not print on. Those that print have no colour here.
#[derive(Default)]
pub(super) struct Backdrops(Vec<(Rect, Option<Colour>)>);

impl Backdrops {
    /// Takes note of a drawing as the sender saw it.
    pub(super) fn add(&mut self, Drawing { figure, paint, compositing }: &Drawing, prints: bool) {
        let colour = match (figure, paint) {
            (Figure::Fill(path, _), &Paint::Colour(colour)) if !prints && compositing.is_plain() => {
                as_rectangle(path.elements()).map(|_| colour)
            }
            _ => None,
        };
        if colour.is_some() || !self.0.is_empty() && matches!(figure, Figure::Fill(..) | Figure::Image(..)) {
            self.0.drain(..self.0.len() / MOST_AREAS * (MOST_AREAS / 2));
            self.0.push((figure.bounds().intersect(compositing.clip.bounds), colour));
        }
    }

    /// The parts that a drawing must be painted in, unless it can stay as it is.
    pub(super) fn recolour(&self, drawing: &Drawing) -> Option<Vec<Drawing>> {
        let (Figure::Text(text), &Paint::Colour(own), false) = (&drawing.figure, &drawing.paint, self.0.is_empty())
        else {
            return None;
        };
        let into_glyph = text.scale * Point::new(0.25 * UNITS_PER_EM, 0.25 * UNITS_PER_EM) - text.scale * Point::ZERO;
        let colour_at = |origin: Point| {
            let below = self.0.iter().rfind(|(area, _)| area.contains(origin + into_glyph)).and_then(|area| area.1);
            match below {
                Some(below) if !shows(own, below, false) => Colour::CLEAR,
                Some(_) if !shows(own, Colour::WHITE, false) => Colour::BLACK,
                _ => own,
            }
        };
        let runs = text.glyphs.chunk_by(|one, next| colour_at(one.1) == colour_at(next.1));
        let part = |glyphs: &[(_, Point)]| Drawing {
            paint: Paint::Colour(colour_at(glyphs[0].1)),
            figure: Figure::Text(Text { scale: text.scale, glyphs: glyphs.to_vec(), pen: text.pen.clone() }),
            compositing: drawing.compositing.clone(),
        };
        Some(runs.map(part).collect())
    }
}
