//! A canvas under its clips, on which shapes are painted with colours, patterns and masks.

use std::rc::Rc;

use hayro_interpret::BlendMode;

use super::canvas::{Brush, Canvas, Role, Source};
use super::clip::Clip;
use super::outline::Outline;
use super::plane::{Plane, Span, Window};
use crate::formats::pdf::read::limits::Budget;
use crate::page::Error;

const STEPS_PER_SPAN: u64 = 4;

/// Pixels to be painted.
pub(super) enum Shape<'a> {
    Rectangle(Window),
    Outline {
        outline: &'a Outline,
        with_dropouts: bool,
    },
    /// Spans, and how far they are moved across and down.
    Spans(&'a [Span], (i32, i32)),
}

/// The paint for a shape, ready for use within a window.
pub(super) struct Ink {
    pub(super) source: Source,
    pub(super) window: Window,
    pub(super) blend_mode: BlendMode,
    pub(super) soft_mask: Option<Rc<Plane>>,
}

pub(super) struct Surface {
    pub(super) canvas: Canvas,
    /// Otherwise everything is an area, and the tones are a plain grey picture.
    pub(super) uses_marks: bool,
    pub(super) clip: Clip,
    outer_clips: Vec<Clip>,
}

impl Surface {
    /// A page, on which text and lines are marks if `uses_marks`.
    pub(super) fn page(canvas: Canvas, uses_marks: bool) -> Self {
        Self { clip: Clip::new(canvas.tones.window(), 0), canvas, uses_marks, outer_clips: Vec::new() }
    }

    /// A surface for a mask or a tile that this one needs. Its memory counts together with that of these clips.
    pub(super) fn apart(&self, size: Window, tone: u8) -> Result<Self, Error> {
        /// Its own tones and marks, those of an earlier trial, and a patch.
        const BYTES_PER_PIXEL: u64 = 5;

        let bytes = self.clip.bytes + BYTES_PER_PIXEL * size.pixels();
        let clip = Clip::new(size, bytes).checked()?;
        Ok(Self { clip, ..Self::page(Canvas::new(size.width(), size.height(), tone), false) })
    }

    pub(super) fn window(&self) -> Window {
        self.canvas.tones.window()
    }

    /// Opens a level, in which `clip` may be narrowed.
    pub(super) fn push(&mut self) {
        self.outer_clips.push(self.clip.clone());
    }

    pub(super) fn pop(&mut self) {
        if let Some(outer) = self.outer_clips.pop() {
            self.clip = outer;
        }
    }

    pub(super) fn clip_to(&mut self, outline: &Outline, budget: &Budget) -> Result<(), Error> {
        let window = self.clip.window.intersect(Window::around(outline.bounds));
        budget.spend(outline.steps(window) + self.window().height() as u64)?;
        self.clip = self.clip.inside(outline, self.window())?;
        Ok(())
    }

    pub(super) fn paint(&mut self, shape: Shape, role: Role, ink: &Ink, budget: &Budget) -> Result<(), Error> {
        let brush = Brush {
            source: &ink.source,
            role: if self.uses_marks { role } else { Role::Area },
            opacity: self.clip.opacity,
            blend_mode: self.clip.blending(ink.blend_mode),
            window: ink.window,
            masks: [self.clip.mask.as_deref(), ink.soft_mask.as_deref()],
        };
        let mut steps = 0;
        let mut paint = |span| steps += STEPS_PER_SPAN + self.canvas.paint(span, &brush);
        match shape {
            Shape::Rectangle(window) => window.intersect(ink.window).spans().for_each(paint),
            Shape::Outline { outline, with_dropouts } => {
                budget.spend(outline.steps(ink.window))?;
                outline.spans(ink.window, with_dropouts, paint);
            }
            Shape::Spans(spans, (x, y)) => {
                spans.iter().for_each(|span| paint(Span { y: span.y + y, left: span.left + x, right: span.right + x }));
            }
        }
        budget.spend(steps)
    }
}
