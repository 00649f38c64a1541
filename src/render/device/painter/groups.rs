//! What is painted on a canvas of its own: groups, soft masks and the like.

use std::rc::Rc;

use hayro_interpret::kurbo::Affine;

use super::{Painter, STEPS_PER_NESTED_LIST, STEPS_PER_NEW_PIXEL, Workshop};
use crate::page::Error;
use crate::render::colour::{BlendMode, Colour};
use crate::render::device::brush::Fading;
use crate::render::device::canvas::Canvas;
use crate::render::device::mixing::Role;
use crate::render::device::plane::Plane;
use crate::render::device::window::Window;
use crate::render::list::{Group, Paint, SoftMask};

impl Painter {
    pub(super) fn begin_group(&mut self, group: &Group, transform: Affine, shop: &mut Workshop) -> Result<(), Error> {
        let mask =
            group.compositing.soft_mask.as_ref().map(|mask| self.soft_mask(mask, transform, shop)).transpose()?;
        let window =
            if group.sees_backdrop { self.window_of(&group.compositing, transform) } else { Window::of_size(0, 0) };
        shop.budget.spend((self.page.width * window.height() + self.page.height()) as u64)?;
        let canvas = self.top().copy_within(window);
        self.groups.push((canvas, group.clone(), mask));
        Ok(())
    }

    pub(super) fn end_group(&mut self, shop: &mut Workshop) -> Result<(), Error> {
        let Some((canvas, group, mask)) = self.groups.pop() else { return Ok(()) };
        let mixing = (!group.sees_backdrop).then(|| self.mixing(Role::Ground, group.compositing.blend_mode));
        let fading = Fading { opacity: group.compositing.opacity, soft_mask: mask.as_deref() };
        shop.budget.spend(self.top().paint_group(&canvas, fading, mixing))
    }

    /// Gives what `draw` paints on a canvas of its own.
    pub(super) fn apart(
        &self,
        size: Window,
        shop: &mut Workshop,
        draw: impl FnOnce(&mut Self, &mut Workshop) -> Result<(), Error>,
    ) -> Result<Canvas, Error> {
        shop.budget.spend(STEPS_PER_NESTED_LIST + size.height() as u64)?;
        let held_before = shop.held_bytes;
        // Weighing would take longer than most masks do, so this painter counts as having filled its page once.
        shop.held_bytes += STEPS_PER_NEW_PIXEL * self.page.window().pixels().min(shop.budget.spent());
        let mut painter = Self { weighed_at: shop.budget.spent(), ..Self::new(size.width(), size.height()) };
        draw(&mut painter, shop)?;
        shop.held_bytes = held_before;
        Ok(painter.page)
    }

    pub(super) fn soft_mask(
        &mut self,
        mask: &Rc<SoftMask>,
        transform: Affine,
        shop: &mut Workshop,
    ) -> Result<Rc<Plane>, Error> {
        if let Some((_, _, plane)) =
            self.soft_mask.as_ref().filter(|known| Rc::ptr_eq(&known.0, mask) && known.1 == transform)
        {
            return Ok(plane.clone());
        }
        let black = Paint::Colour(Colour::BLACK);
        let canvas =
            self.apart(self.page.window(), shop, |painter, shop| painter.paint(&mask.items, transform, &black, shop))?;
        let plane = Rc::new(canvas.to_plane(|colour| {
            let value =
                mask.backdrop.map_or(colour.alpha(), |backdrop| colour.over(backdrop, BlendMode::Normal).tone());
            mask.transfer[usize::from(value)]
        }));
        shop.budget.spend(plane.bytes())?;
        self.soft_mask = Some((mask.clone(), transform, plane.clone()));
        Ok(plane)
    }
}
