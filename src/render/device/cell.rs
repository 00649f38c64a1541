//! 64 pixels of a row, in three versions of the page.
//!
//! All three take the same paint in the same way, but for text. So where two differ in the end, text shows, and
//! whatever has covered it has faded that difference as it has faded the text. No cover needs to know of this.

use std::borrow::Cow;

use super::mask::{Colours, Layer, WIDTH, even_colour, is_set, set_colours};
use super::mixing::{Mixing, PictureId, Role};
use super::pixels::Pixels;
use crate::render::colour::{BlendMode, Colour, OPAQUE};

/// Most cells hold a few opaque colours, and stay a mask for each.
#[derive(Clone, Default, PartialEq)]
pub(super) struct Cell {
    /// The ground: black, and two other colours. No pixel has more than one.
    black: u64,
    fills: [Layer; 2],
    /// The print on it: black, and one other colour. No pixel has both.
    print: u64,
    ink: Layer,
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
        let has_room = match role {
            _ if self.pixels.is_some() => false,
            Role::Ground => self.fill_ground(mask, colour),
            Role::LargeText => false,
            Role::Print => self.fill_print(mask, colour),
        };
        if !has_room {
            self.pixels_mut().fill(mask, colour, role);
        }
    }

    /// Does nothing, and returns false, if there is no mask left for the colour.
    #[inline]
    fn fill_ground(&mut self, mask: u64, colour: Colour) -> bool {
        if colour == Colour::BLACK {
            self.erase(mask);
            self.black |= mask;
            return true;
        }
        let Some(index) = self.fills.iter().position(|fill| fill.can_take(mask, colour)) else { return false };
        self.erase(mask);
        self.fills[index].add(mask, colour);
        true
    }

    /// The same for print.
    #[inline]
    fn fill_print(&mut self, mask: u64, colour: Colour) -> bool {
        if colour == Colour::BLACK {
            self.ink.mask &= !mask;
            self.print |= mask;
        } else if self.ink.can_take(mask, colour) {
            self.print &= !mask;
            self.ink.add(mask, colour);
        } else {
            return false;
        }
        true
    }

    #[inline]
    fn erase(&mut self, mask: u64) {
        let [first, second] = &mut self.fills;
        for layer in [&mut self.black, &mut first.mask, &mut second.mask, &mut self.print, &mut self.ink.mask] {
            *layer &= !mask;
        }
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
        if group.is_simple() && mixing.blend_mode == BlendMode::Normal && *alphas == [OPAQUE; WIDTH] {
            for (layers, role) in [(&group.grounds()[..], Role::Ground), (&group.prints(), Role::Print)] {
                for layer in layers.iter().filter(|layer| layer.mask != 0) {
                    self.fill(layer.mask, layer.colour, role);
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
        self.pixels().map_or(self.print | self.ink.mask, |pixels| pixels.covered(version))
    }

    /// The colour of one pixel in a version.
    #[inline]
    pub(super) fn colour(&self, version: Role, x: usize) -> Colour {
        match self.pixels() {
            Some(pixels) => pixels.version(version)[x],
            None if version == Role::Print && is_set(self.print, x) => Colour::BLACK,
            None if version == Role::Print && is_set(self.ink.mask, x) => self.ink.colour,
            None if is_set(self.black, x) => Colour::BLACK,
            None if is_set(self.fills[0].mask, x) => self.fills[0].colour,
            None if is_set(self.fills[1].mask, x) => self.fills[1].colour,
            None => Colour::CLEAR,
        }
    }

    /// The colours of all the pixels in a version.
    #[inline]
    pub(super) fn colours(&self, version: Role) -> Colours {
        if let Some(pixels) = self.pixels() {
            return *pixels.version(version);
        }
        let prints = if version == Role::Print { self.prints() } else { Default::default() };
        let mut colours = [Colour::CLEAR; WIDTH];
        for layer in self.grounds().iter().chain(&prints).filter(|layer| layer.mask != 0) {
            set_colours(&mut colours, layer.mask, layer.colour);
        }
        colours
    }

    /// The colour that all the pixels have in a version without print, if they do.
    #[inline]
    pub(super) fn even_colour(&self, version: Role) -> Option<Colour> {
        if let Some(pixels) = self.pixels() {
            return even_colour(pixels.version(version));
        }
        let grounds = self.grounds();
        let first = grounds.iter().find(|layer| layer.mask != 0);
        first.map_or(Some(Colour::CLEAR), |layer| (layer.mask == u64::MAX).then_some(layer.colour))
    }

    /// Changes a pixel that text hides, in that version alone.
    pub(super) fn set_hidden(&mut self, version: Role, x: usize, colour: Colour) {
        // Black print on black and white is black whatever it hides.
        if self.as_bits().is_none() && self.colour(version, x) != colour {
            self.pixels_mut().set_hidden(version, x, colour);
        }
    }

    /// The pixels of each colour of the ground, in a cell that has no [`Pixels`].
    #[inline]
    pub(super) fn grounds(&self) -> [Layer; 3] {
        [self.fills[0], self.fills[1], Layer { mask: self.black, colour: Colour::BLACK }]
    }

    /// The same for the print.
    fn prints(&self) -> [Layer; 2] {
        [self.ink, Layer { mask: self.print, colour: Colour::BLACK }]
    }

    /// The pixels in which text may make a difference.
    pub(super) fn text_mask(&self) -> u64 {
        self.pixels().map_or(self.print | self.ink.mask, Pixels::text_mask)
    }

    pub(super) fn is_clear(&self) -> bool {
        self.is_simple() && self.print | self.black | self.fills[0].mask == 0
    }

    /// Whether it has held no more than black and one other colour of the ground, since it was last filled whole.
    ///
    /// A colour that has been painted over still counts, which only sends a cell the long way.
    #[inline]
    fn is_simple(&self) -> bool {
        self.pixels.is_none() && self.fills[1].colour == Colour::CLEAR && self.ink.colour == Colour::CLEAR
    }

    /// Its black pixels, if all others are white.
    #[inline]
    pub(super) fn as_bits(&self) -> Option<u64> {
        let is_white = self.fills[0].mask == 0 || self.fills[0].colour == Colour::WHITE;
        (self.is_simple() && is_white).then_some(self.print | self.black)
    }

    /// Its black pixels and its coloured print, if that stands on white and all other pixels are white.
    #[inline]
    pub(super) fn as_ink_on_paper(&self) -> Option<(u64, Layer)> {
        let is_white = self.fills.iter().all(|fill| fill.mask == 0 || fill.colour == Colour::WHITE);
        let is_on_paper = self.pixels.is_none() && is_white && self.ink.mask & self.black == 0;
        is_on_paper.then_some((self.print | self.black, self.ink))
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
        self.pixels().map_or_else(|| Cow::Owned(*Pixels::new(&self.grounds(), &self.prints())), Cow::Borrowed)
    }

    #[inline]
    fn pixels_mut(&mut self) -> &mut Pixels {
        if self.pixels.is_none() {
            *self = Self { pixels: Some(Pixels::new(&self.grounds(), &self.prints())), ..Self::default() };
        }
        self.pixels.as_mut().expect("they were just made")
    }
}

#[cfg(test)]
mod tests {
    use proptest::collection::vec;
    use proptest::prelude::*;
    use proptest::sample::select;

    use super::*;

    const ROLES: [Role; 3] = [Role::Ground, Role::LargeText, Role::Print];

    proptest! {
        #[test]
        fn masks_hold_what_pixels_would(
            coats in vec(
                (
                    select(vec![u64::MAX, u64::MAX << 20, 0xFFFF, 0xFF00, 0x0F0F_0F0F_0F0F_0F0F]),
                    select(vec![Colour::BLACK, Colour::WHITE, Colour::grey(90), Colour::rgb([255, 0, 0])]),
                    select(vec![Role::Ground, Role::Print]),
                ),
                1..8,
            ),
        ) {
            let (mut cell, mut pixels) = (Cell::default(), Pixels::new(&[], &[]));
            for (mask, colour, role) in coats {
                cell.fill(mask, colour, role);
                pixels.fill(mask, colour, role);
            }
            for version in ROLES {
                let wanted = *pixels.version(version);
                prop_assert_eq!(cell.colours(version), wanted);
                prop_assert_eq!(std::array::from_fn(|x| cell.colour(version, x)), wanted);
                prop_assert_eq!(*cell.to_pixels().version(version), wanted);
            }
            prop_assert_eq!(cell.covered(Role::Ground), pixels.covered(Role::Ground));
            prop_assert_eq!(pixels.text_mask() & !cell.text_mask(), 0);
        }
    }
}
