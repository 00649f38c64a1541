//! The clips and transparency groups that are open.
//!
//! A group's mask and blend mode go to each object in it, which lets its text stay sharp. That differs from the
//! standard only where its objects overlap.

use std::rc::Rc;

use hayro_interpret::BlendMode;

use super::colour::OPAQUE;
use super::outline::Outline;
use super::plane::{Plane, Window};
use crate::page::Error;
use crate::page::grey::multiply;
use crate::render::limits::MASK_BYTES;

#[derive(Clone)]
pub(super) struct Clip {
    pub(super) window: Window,
    /// The share of paint that gets through, within the window.
    pub(super) mask: Option<Rc<Plane>>,
    pub(super) opacity: u8,
    /// The opacity of the groups whose tones are faded as a whole, when they end.
    pub(super) later_opacity: u8,
    pub(super) blend_mode: BlendMode,
    /// The memory of this mask, and of those that it replaced.
    pub(super) bytes: u64,
}

impl Clip {
    /// `bytes` is what the masks of the painters around this one take.
    pub(super) fn new(window: Window, bytes: u64) -> Self {
        Self { window, mask: None, opacity: OPAQUE, later_opacity: OPAQUE, blend_mode: BlendMode::Normal, bytes }
    }

    pub(super) fn within(&self, window: Window) -> Self {
        Self { window: self.window.intersect(window), ..self.clone() }
    }

    /// `canvas` is the window of the whole canvas.
    pub(super) fn inside(&self, outline: &Outline, canvas: Window) -> Result<Self, Error> {
        let clip = self.within(Window::around(outline.bounds));
        let mut mask = Plane::new(canvas.width(), canvas.height(), 0);
        outline.spans(clip.window, true, |span| {
            let y = span.y as usize;
            match self.mask.as_ref().map(|outer| (outer.row(y), outer.blank)) {
                Some((Some(outer), _)) => mask.row_mut(y)[span.columns()].copy_from_slice(&outer[span.columns()]),
                Some((None, blank)) => mask.fill(span, blank),
                None => mask.fill(span, OPAQUE),
            }
        });
        clip.with_mask(Rc::new(mask))
    }

    pub(super) fn masked(&self, mask: Rc<Plane>) -> Result<Self, Error> {
        let combined = self.mask.as_ref().map(|outer| Rc::new(outer.zip(&mask, multiply)));
        self.clone().with_mask(combined.unwrap_or(mask))
    }

    pub(super) fn grouped(self, opacity: u8, blend_mode: BlendMode) -> Self {
        Self { opacity: multiply(self.opacity, opacity), blend_mode: self.blending(blend_mode), ..self }
    }

    /// For a group that keeps a backdrop of `bytes`.
    pub(super) fn fading_later(self, opacity: u8, bytes: u64) -> Result<Self, Error> {
        Self { later_opacity: multiply(self.later_opacity, opacity), bytes: self.bytes + bytes, ..self }.checked()
    }

    /// How much is left of opaque paint in the end.
    pub(super) fn final_opacity(&self) -> u8 {
        multiply(self.opacity, self.later_opacity)
    }

    /// The blend mode of an object that states `own`.
    pub(super) fn blending(&self, own: BlendMode) -> BlendMode {
        if own == BlendMode::Normal { self.blend_mode } else { own }
    }

    fn with_mask(self, mask: Rc<Plane>) -> Result<Self, Error> {
        Self { bytes: self.bytes + mask.bytes(), mask: Some(mask), ..self }.checked()
    }

    pub(super) fn checked(self) -> Result<Self, Error> {
        MASK_BYTES.check(self.bytes).map(|()| self)
    }
}
