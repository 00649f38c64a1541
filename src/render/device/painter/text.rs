//! Painting runs of glyphs.

use hayro_interpret::FillRule;
use hayro_interpret::kurbo::Affine;

use super::coat::Coat;
use super::{Job, Painter, STEPS_PER_ITEM, STEPS_PER_NEW_PIXEL, Workshop};
use crate::page::Error;
use crate::render::colour::Colour;
use crate::render::device::brush::{Brush, Ink};
use crate::render::device::glyphs::{Bitmap, is_small};
use crate::render::device::mixing::Role;
use crate::render::device::roles;
use crate::render::device::window::round;
use crate::render::limits::Budget;
use crate::render::list::{GlyphForm, Item, Paint, Text, UNITS_PER_EM};

impl Painter {
    pub(super) fn text(&mut self, text: &Text, job: Job, shop: &mut Workshop) -> Result<(), Error> {
        let scale = (job.transform * text.scale).with_translation((0.0, 0.0).into());
        let [_, _, across, down, ..] = scale.as_coeffs();
        let size = UNITS_PER_EM * (across * shop.pixel.width).hypot(down * shop.pixel.height);
        let colour = flat_colour(job);
        let role = roles::of_text(size, colour);
        // One colour serves the whole run. A pattern is only worked out for each glyph's own pixels.
        let shared = if colour.is_some() { self.coat(job, self.page.window(), role, shop)? } else { None };
        let brush = shared.as_ref().map(Coat::brush);

        for (glyph, origin) in &text.glyphs {
            shop.budget.spend(STEPS_PER_ITEM)?;
            let exact = (job.transform * *origin).to_vec2();
            let is_stroked = text.pen.is_some() && matches!(glyph.form, GlyphForm::Outline(_));
            if !is_stroked && let Some(bitmap) = shop.glyphs.bitmap(glyph, scale, shop.budget)? {
                let (x, y) = (round(exact.x), round(exact.y));
                if let Some((coat, brush)) = shared.as_ref().zip(brush.as_ref()) {
                    self.bitmap(bitmap, (x, y), coat, brush, shop.budget)?;
                } else if colour.is_none() {
                    let window = bitmap.window.moved(x, y);
                    // A pattern may have text of its own, so the cache is lent out and the glyph looked up again.
                    if let Some(coat) = self.coat(job, window, role, shop)?
                        && let Some(bitmap) = shop.glyphs.bitmap(glyph, scale, shop.budget)?
                    {
                        self.bitmap(bitmap, (x, y), &coat, &coat.brush(), shop.budget)?;
                    }
                }
                continue;
            }
            let transform = scale.with_translation(if is_small(scale) { exact.round() } else { exact });
            match (&glyph.form, &text.pen) {
                (GlyphForm::Outline(outline), Some(pen)) => {
                    let from_pen = job.transform * pen.transform;
                    let path = from_pen.inverse() * transform * shop.glyphs.path(outline, scale);
                    let outline = shop.stroker.stroke(&path, &pen.style, from_pen, false)?;
                    self.outline(&outline, true, role, job, shop)?;
                }
                (GlyphForm::Outline(outline), None) => {
                    self.fill(&(transform * shop.glyphs.path(outline, scale)), FillRule::NonZero, role, job, shop)?;
                }
                (GlyphForm::Procedure(items), _) => self.procedure(items, transform, job, shop)?,
            }
        }
        Ok(())
    }

    /// Paints a glyph from the cache, with its origin at a pixel. The brush is the coat's.
    fn bitmap(
        &mut self,
        bitmap: &Bitmap,
        (x, y): (i32, i32),
        coat: &Coat,
        brush: &Brush,
        budget: &Budget,
    ) -> Result<(), Error> {
        let window = bitmap.window.moved(x, y);
        match (&bitmap.rows, brush.solid) {
            (Some(rows), Some(colour)) if coat.region.is_none() && coat.window.contains(window) => {
                self.top().stamp(window.left as usize, window.top as usize, rows, colour, brush.mixing.role);
                Ok(())
            }
            _ => self.lay(bitmap.spans.iter().map(|span| span.moved(x, y)), coat, budget),
        }
    }

    /// Draws a Type 3 glyph that is a picture of its own.
    fn procedure(&mut self, items: &[Item], transform: Affine, job: Job, shop: &mut Workshop) -> Result<(), Error> {
        let size = self.page.window();
        let canvas = self.apart(size, shop, |painter, shop| painter.paint(items, transform, job.paint, shop))?;
        let window = canvas.painted_window();
        let Some(coat) = self.coat(Job { paint: &Paint::Inherited, ..job }, window, Role::Ground, shop)? else {
            return Ok(());
        };
        shop.budget.spend(coat.window.pixels() * STEPS_PER_NEW_PIXEL)?;
        let coat = Coat { ink: Ink::Patch(canvas.patch(coat.window)), ..coat };
        self.lay(coat.window.spans(), &coat, shop.budget)
    }
}

fn flat_colour(job: Job) -> Option<Colour> {
    if let Paint::Colour(colour) = job.paint { Some(colour.faded(job.compositing.opacity)) } else { None }
}
