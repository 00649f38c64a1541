//! What a figure is painted with.

use super::cell::Cell;
use super::mask::WIDTH;
use super::mixing::Mixing;
use super::plane::Plane;
use super::window::{Span, Window};
use crate::page::grey::multiply;
use crate::render::colour::{BlendMode, Colour, OPAQUE};

/// A colour for each pixel of a window.
pub(super) struct Patch {
    pub(super) window: Window,
    pub(super) colours: Vec<Colour>,
}

impl Patch {
    pub(super) fn from_fn(window: Window, mut colour_at: impl FnMut(i32, i32) -> Colour) -> Self {
        let mut colours = Vec::with_capacity(window.pixels() as usize);
        for y in window.top..window.bottom {
            colours.extend((window.left..window.right).map(|x| colour_at(x, y)));
        }
        Self { window, colours }
    }

    fn along(&self, span: Span) -> &[Colour] {
        let start = (span.y - self.window.top) as usize * self.window.width() + (span.left - self.window.left) as usize;
        &self.colours[start..][..span.columns().len()]
    }
}

pub(super) enum Ink {
    Flat(Colour),
    Patch(Patch),
}

/// How far paint gets through.
#[derive(Clone, Copy)]
pub(super) struct Fading<'a> {
    pub(super) opacity: u8,
    pub(super) soft_mask: Option<&'a Plane>,
}

impl Fading<'_> {
    fn is_none(self) -> bool {
        self.opacity == OPAQUE && self.soft_mask.is_none()
    }

    #[inline]
    pub(super) fn at(self, x: usize, y: usize) -> u8 {
        self.soft_mask.map_or(self.opacity, |mask| multiply(self.opacity, mask.at(x, y)))
    }
}

/// All that decides what becomes of a pixel.
pub(super) struct Brush<'a> {
    ink: &'a Ink,
    fading: Fading<'a>,
    pub(super) mixing: Mixing,
    /// The colour, if the brush simply replaces pixels by one.
    pub(super) solid: Option<Colour>,
}

impl<'a> Brush<'a> {
    pub(super) fn new(ink: &'a Ink, fading: Fading<'a>, mixing: Mixing) -> Self {
        let replaces = |colour: Colour| {
            let hides =
                mixing.blend_mode == BlendMode::Normal || mixing.blend_mode.only_darkens() && colour == Colour::BLACK;
            hides && colour.alpha() == OPAQUE && fading.is_none()
        };
        let solid = match *ink {
            Ink::Flat(colour) if replaces(colour) => Some(colour),
            _ => None,
        };
        Self { ink, fading, mixing, solid }
    }

    /// Paints a span that lies within one cell.
    pub(super) fn paint(&self, cell: &mut Cell, span: Span) {
        let (start, mut buffer) = (span.left as usize % WIDTH, [Colour::CLEAR; WIDTH]);
        let colours = &mut buffer[..span.columns().len()];
        match (self.ink, self.fading.soft_mask) {
            (Ink::Patch(patch), _) if self.fading.is_none() => {
                return cell.paint(start, patch.along(span), self.mixing);
            }
            (Ink::Flat(colour), None) => {
                colours.fill(colour.faded(self.fading.opacity));
                return cell.paint(start, colours, self.mixing);
            }
            (Ink::Flat(colour), _) => colours.fill(*colour),
            (Ink::Patch(patch), _) => colours.copy_from_slice(patch.along(span)),
        }
        for (colour, x) in colours.iter_mut().zip(span.columns()) {
            *colour = colour.faded(self.fading.at(x, span.y as usize));
        }
        cell.paint(start, colours, self.mixing);
    }
}
