//! Making a drawing's paint and clip ready, and laying them on spans.

use std::rc::Rc;

use super::{Job, Painter, STEPS_PER_NESTED_LIST, STEPS_PER_NEW_PIXEL, Workshop};
use crate::page::Error;
use crate::render::colour::Colour;
use crate::render::device::brush::{Brush, Fading, Ink};
use crate::render::device::canvas::Canvas;
use crate::render::device::clip::Region;
use crate::render::device::mixing::{Mixing, Role};
use crate::render::device::pattern::{Tile, shade};
use crate::render::device::plane::Plane;
use crate::render::device::window::{Span, Window};
use crate::render::limits::Budget;
use crate::render::list::{Compositing, Paint};

const STEPS_PER_SPAN: u64 = 4;

/// A drawing's paint and clip, ready for use within a window.
pub(super) struct Coat {
    pub(super) ink: Ink,
    pub(super) window: Window,
    pub(super) region: Option<Rc<Region>>,
    pub(super) opacity: u8,
    pub(super) soft_mask: Option<Rc<Plane>>,
    pub(super) mixing: Mixing,
}

impl Coat {
    pub(super) fn brush(&self) -> Brush<'_> {
        let fading = Fading { opacity: self.opacity, soft_mask: self.soft_mask.as_deref() };
        Brush::new(&self.ink, fading, self.mixing)
    }

    /// Paints as much of a span as the clip leaves, with the coat's own brush. Returns the work, in a budget's steps.
    #[inline]
    pub(super) fn lay(&self, span: Span, brush: &Brush, canvas: &mut Canvas) -> u64 {
        let Some(span) = self.window.cut(span) else { return 0 };
        let mut steps = 0;
        let mut paint = |span| steps += STEPS_PER_SPAN + canvas.paint(span, brush);
        match &self.region {
            Some(region) => region.cut(span, paint),
            None => paint(span),
        }
        steps
    }
}

impl Painter {
    /// The coat for a figure within `bounds`, unless nothing of those can be seen.
    pub(super) fn coat(
        &mut self,
        job: Job,
        bounds: Window,
        role: Role,
        shop: &mut Workshop,
    ) -> Result<Option<Coat>, Error> {
        let Compositing { clip, opacity, blend_mode, soft_mask } = job.compositing;
        let window = self.window_of(job.compositing, job.transform).intersect(bounds);
        if window.pixels() == 0 {
            return Ok(None);
        }
        let region =
            clip.path.as_ref().map(|path| self.regions.of(path, job.transform, self.page.window(), shop.budget));
        let soft_mask = soft_mask.as_ref().map(|mask| self.soft_mask(mask, job.transform, shop)).transpose()?;
        let mut mixing = self.mixing(role, *blend_mode);
        let ink = match job.paint {
            Paint::Colour(colour) => Ink::Flat(*colour),
            Paint::Inherited => Ink::Flat(Colour::CLEAR),
            Paint::Shading(shading, transform, transfer) => {
                shop.budget.spend(window.pixels() * STEPS_PER_NEW_PIXEL)?;
                Ink::Patch(shade(shading, transfer.as_deref(), job.transform * *transform, window, shop.budget)?)
            }
            Paint::Tiling(tiling, transform, colour) => {
                shop.budget.spend(window.pixels() * STEPS_PER_NEW_PIXEL)?;
                let tile = Tile::new(tiling, job.transform * *transform, window);
                let canvas = self.apart(tile.size(), shop, |painter, shop| {
                    for copy in tile.copies() {
                        shop.budget.spend(STEPS_PER_NESTED_LIST)?;
                        painter.paint(&tiling.items, copy, &Paint::Colour(*colour), shop)?;
                    }
                    Ok(())
                })?;
                if canvas.has_picture() {
                    mixing.picture = self.picture_for(window);
                }
                Ink::Patch(tile.repeat(&canvas.patch(canvas.window()), window))
            }
        };
        Ok(Some(Coat { ink, window, region: region.transpose()?, opacity: *opacity, soft_mask, mixing }))
    }

    pub(super) fn lay(
        &mut self,
        spans: impl IntoIterator<Item = Span>,
        coat: &Coat,
        budget: &Budget,
    ) -> Result<(), Error> {
        let (canvas, brush) = (self.top(), coat.brush());
        budget.spend(spans.into_iter().map(|span| coat.lay(span, &brush, canvas)).sum())
    }
}
