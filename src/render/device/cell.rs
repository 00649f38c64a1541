//! 64 pixels of a row, in three versions of the page.
//!
//! All three take the same paint in the same way, but for text. So where two differ in the end, text shows, and
//! whatever has covered it has faded that difference as it has faded the text. No cover needs to know of this.

use std::borrow::Cow;

use super::mask::{Colours, WIDTH, even_colour, is_set, set_colours};
use super::mixing::{Mixing, PictureId, Role};
use super::pixels::Pixels;
use crate::render::colour::{BlendMode, Colour, OPAQUE};

/// Most cells hold black, black print and one other colour at most. They stay three masks, leftmost pixel highest.
#[derive(Clone, Default, PartialEq)]
pub(super) struct Cell {
    print: u64,
    black: u64,
    filled: u64,
    fill: Colour,
    /// Once there are these, the masks count no longer.
    pixels: Option<Box<Pixels>>,
}

impl Cell {
    /// Black print, and nothing else.
    pub(super) fn of_print(print: u64) -> Self {
        Self { print, ..Self::default() }
    }

    /// Paints the pixels of `mask` in an opaque colour that replaces what is there.
    #[inline]
    pub(super) fn fill(&mut self, mask: u64, colour: Colour, role: Role) {
        if role == Role::Ground && mask == u64::MAX {
            *self = Self::default();
        }
        match role {
            _ if self.pixels.is_some() => {}
            Role::Print if colour == Colour::BLACK => return self.print |= mask,
            Role::Ground if colour == Colour::BLACK => {
                (self.print, self.black, self.filled) = (self.print & !mask, self.black | mask, self.filled & !mask);
                return;
            }
            Role::Ground if self.fill == colour || self.filled & !mask == 0 => {
                (self.print, self.black, self.filled) = (self.print & !mask, self.black & !mask, self.filled | mask);
                self.fill = colour;
                return;
            }
            _ => {}
        }
        self.pixels_mut().fill(mask, colour, role);
    }

    /// Lays `colours` on the pixels from `start` on.
    pub(super) fn paint(&mut self, start: usize, colours: &[Colour], mixing: Mixing) {
        let (all_alphas, any_alpha) =
            colours.iter().fold((OPAQUE, 0), |(all, any), colour| (all & colour.alpha(), any | colour.alpha()));
        if any_alpha != 0 {
            self.pixels_mut().paint(start, colours, all_alphas == OPAQUE, mixing);
        }
    }

    /// Lays the cell of a group on this one, each version on its own, after fading it by `alphas`.
    pub(super) fn paint_group(&mut self, group: &Self, alphas: &[u8; WIDTH], mixing: Mixing) {
        if group.is_clear() {
            return;
        }
        if group.pixels.is_none() && mixing.blend_mode == BlendMode::Normal && *alphas == [OPAQUE; WIDTH] {
            let parts = group.flat_grounds().map(|(mask, colour)| (mask, colour, Role::Ground));
            for (mask, colour, role) in parts.into_iter().chain([(group.print, Colour::BLACK, Role::Print)]) {
                if mask != 0 {
                    self.fill(mask, colour, role);
                }
            }
            return;
        }
        self.pixels_mut().paint_group(&group.to_pixels(), alphas, mixing);
    }

    /// Moves this cell by `alphas` towards one that started as its copy, and has been painted since.
    pub(super) fn fade_towards(&mut self, painted: &Self, alphas: &[u8; WIDTH]) {
        if self != painted {
            self.pixels_mut().fade_towards(&painted.to_pixels(), alphas);
        }
    }

    /// The pixels of a version that opaque text hides, leftmost highest.
    pub(super) fn covered(&self, version: Role) -> u64 {
        self.pixels().map_or(self.print, |pixels| pixels.covered(version))
    }

    /// The colour of one pixel in a version.
    #[inline]
    pub(super) fn colour(&self, version: Role, x: usize) -> Colour {
        match self.pixels() {
            Some(pixels) => pixels.version(version)[x],
            None if is_set(self.black, x) || version == Role::Print && is_set(self.print, x) => Colour::BLACK,
            None if is_set(self.filled, x) => self.fill,
            None => Colour::CLEAR,
        }
    }

    /// The colours of all the pixels in a version.
    #[inline]
    pub(super) fn colours(&self, version: Role) -> Colours {
        if let Some(pixels) = self.pixels() {
            return *pixels.version(version);
        }
        let black = if version == Role::Print { self.black | self.print } else { self.black };
        let mut colours = [Colour::CLEAR; WIDTH];
        for (mask, colour) in [(self.filled, self.fill), (black, Colour::BLACK)] {
            if mask != 0 {
                set_colours(&mut colours, mask, colour);
            }
        }
        colours
    }

    /// The colour that all the pixels have in a version without print, if they do.
    #[inline]
    pub(super) fn even_colour(&self, version: Role) -> Option<Colour> {
        match (self.pixels(), self.filled, self.black) {
            (Some(pixels), ..) => even_colour(pixels.version(version)),
            (None, 0, 0) => Some(Colour::CLEAR),
            (None, u64::MAX, _) => Some(self.fill),
            (None, _, black) => (black == u64::MAX).then_some(Colour::BLACK),
        }
    }

    /// Changes a pixel that text hides, in that version alone.
    pub(super) fn set_hidden(&mut self, version: Role, x: usize, colour: Colour) {
        // Black print on black and white is black whatever it hides.
        if self.as_bits().is_none() && self.colour(version, x) != colour {
            self.pixels_mut().set_hidden(version, x, colour);
        }
    }

    /// The pixels of each colour of the ground, in a cell that has no [`Pixels`].
    pub(super) fn flat_grounds(&self) -> [(u64, Colour); 2] {
        [(self.filled, self.fill), (self.black, Colour::BLACK)]
    }

    /// The pixels in which text makes a difference.
    pub(super) fn text_mask(&self) -> u64 {
        self.pixels().map_or(self.print & !self.black, Pixels::text_mask)
    }

    pub(super) fn is_clear(&self) -> bool {
        self.pixels.is_none() && self.print | self.black | self.filled == 0
    }

    /// Its black pixels, if all others are white.
    #[inline]
    pub(super) fn as_bits(&self) -> Option<u64> {
        (self.pixels.is_none() && (self.filled == 0 || self.fill == Colour::WHITE)).then_some(self.print | self.black)
    }

    pub(super) fn pixels(&self) -> Option<&Pixels> {
        self.pixels.as_deref()
    }

    /// The picture that each pixel shows, unless none does.
    #[inline]
    pub(super) fn pictures(&self) -> Option<&[PictureId; WIDTH]> {
        self.pixels()?.pictures()
    }

    /// The memory that it takes besides its own.
    pub(super) fn bytes(&self) -> usize {
        self.pixels().map_or(0, Pixels::bytes)
    }

    fn to_pixels(&self) -> Cow<'_, Pixels> {
        self.pixels().map_or_else(|| Cow::Owned(*Pixels::new(self.flat_grounds(), self.print)), Cow::Borrowed)
    }

    #[inline]
    fn pixels_mut(&mut self) -> &mut Pixels {
        if self.pixels.is_none() {
            *self = Self { pixels: Some(Pixels::new(self.flat_grounds(), self.print)), ..Self::default() };
        }
        self.pixels.as_mut().expect("they were just made")
    }
}
