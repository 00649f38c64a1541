//! A canvas under its clips, on which shapes are painted with colours, patterns and masks.

use std::rc::Rc;

use hayro_interpret::BlendMode;

use super::canvas::{Brush, COVERING_ALPHA, Canvas, Role, Source};
use super::clip::Clip;
use super::colour::OPAQUE;
use super::outline::Outline;
use super::plane::{Plane, Span, Window};
use crate::page::Error;
use crate::render::limits::Budget;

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
    levels: Vec<Level>,
}

/// A clip or group that is open.
struct Level {
    outer_clip: Clip,
    /// For a translucent group: the canvas as it was before, and the group's opacity.
    backdrop: Option<(Canvas, u8)>,
}

impl Surface {
    /// A page, on which text and lines are marks if `uses_marks`.
    pub(super) fn page(canvas: Canvas, uses_marks: bool) -> Self {
        Self { clip: Clip::new(canvas.tones.window(), 0), canvas, uses_marks, levels: Vec::new() }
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
        self.levels.push(Level { outer_clip: self.clip.clone(), backdrop: None });
    }

    /// Makes the level that was just opened a group.
    pub(super) fn group(&mut self, opacity: u8, blend_mode: BlendMode) -> Result<(), Error> {
        let clip = self.clip.clone();
        // Its objects hide each other before they fade together. With little fading, the order hardly shows.
        let Some(level) = self.levels.last_mut().filter(|_| opacity < COVERING_ALPHA) else {
            self.clip = clip.grouped(opacity, blend_mode);
            return Ok(());
        };
        level.backdrop = Some((self.canvas.clone(), opacity));
        self.clip = clip.grouped(OPAQUE, blend_mode).fading_later(opacity, 2 * self.window().pixels())?;
        Ok(())
    }

    pub(super) fn pop(&mut self, budget: &Budget) -> Result<(), Error> {
        let Some(Level { outer_clip, backdrop }) = self.levels.pop() else { return Ok(()) };
        self.clip = outer_clip;
        budget.spend(backdrop.map_or(0, |(backdrop, opacity)| self.canvas.fade(&backdrop, opacity)))
    }

    pub(super) fn clip_to(&mut self, outline: &Outline, budget: &Budget) -> Result<(), Error> {
        let window = self.clip.window.intersect(Window::around(outline.bounds));
        budget.spend(outline.steps(window) + self.window().height() as u64)?;
        self.clip = self.clip.inside(outline, self.window())?;
        Ok(())
    }

    pub(super) fn paint(&mut self, shape: Shape, role: Role, ink: &Ink, budget: &Budget) -> Result<(), Error> {
        let role = if self.uses_marks { role } else { Role::Area };
        let brush = Brush {
            source: &ink.source,
            role,
            // A mark is black or white, and cannot be faded later.
            opacity: if role == Role::Area { self.clip.opacity } else { self.clip.final_opacity() },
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
