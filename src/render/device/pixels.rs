//! The colours of a cell's pixels, one by one, in the three versions of the page.

use std::ops::Range;

use super::mask::{Colours, Layer, WIDTH, differences, is_set, places, runs, set_bytes, set_colours};
use super::mixing::{Mixing, NO_PICTURE, PictureId, Role, VEILING};
use crate::cpu::Cpu;
use crate::page::grey::multiply;
use crate::render::colour::{BlendMode, Colour, OPAQUE};

#[derive(Clone, PartialEq)]
pub(super) struct Pixels {
    ground: Colours,
    /// Versions 1 and 2, unless they equal the ground.
    text: Option<Box<[Colours; 2]>>,
    /// For versions 0 and 1, the pixels that opaque text hides. They are kept even where the colours are the same.
    covered: [u64; 2],
    /// How much of that text still gets through what was painted on it since.
    clearness: [u8; WIDTH],
    /// Until this is set, all of it does.
    is_dimmed: bool,
    pictures: [PictureId; WIDTH],
    /// Until this is set, `pictures` holds none and need not be looked at.
    has_met_picture: bool,
}

impl Pixels {
    /// Print on a ground. All other pixels are clear.
    pub(super) fn new(grounds: &[Layer], prints: &[Layer]) -> Box<Self> {
        let mut pixels = Box::new(Self {
            ground: [Colour::CLEAR; WIDTH],
            text: None,
            covered: [0; 2],
            clearness: [OPAQUE; WIDTH],
            is_dimmed: false,
            pictures: [NO_PICTURE; WIDTH],
            has_met_picture: false,
        });
        for (layers, role) in [(grounds, Role::Ground), (prints, Role::Print)] {
            for layer in layers.iter().filter(|layer| layer.mask != 0) {
                pixels.fill(layer.mask, layer.colour, role);
            }
        }
        pixels
    }

    /// The version of the page that has everything up to `role`.
    #[inline]
    pub(super) fn version(&self, role: Role) -> &Colours {
        match (role, &self.text) {
            (Role::LargeText, Some(text)) => &text[0],
            (Role::Print, Some(text)) => &text[1],
            _ => &self.ground,
        }
    }

    fn has_text(&self) -> bool {
        self.text.is_some()
    }

    /// The pixels in which text makes a difference.
    pub(super) fn text_mask(&self) -> u64 {
        let Some([large, all]) = self.text.as_deref() else { return 0 };
        Cpu::best().run(
            #[inline(always)]
            |_| differences(large, &self.ground) | differences(all, &self.ground),
        )
    }

    pub(super) fn covered(&self, version: Role) -> u64 {
        self.covered[version as usize]
    }

    /// The picture that each pixel shows, unless none does.
    #[inline]
    pub(super) fn pictures(&self) -> Option<&[PictureId; WIDTH]> {
        let has_any = self.has_met_picture && self.pictures.iter().fold(NO_PICTURE, |any, id| any | id) != NO_PICTURE;
        has_any.then_some(&self.pictures)
    }

    pub(super) fn bytes(&self) -> usize {
        size_of::<Self>() + self.text.as_deref().map_or(0, size_of_val)
    }

    /// Paints the pixels of `mask` in an opaque colour that replaces what is there.
    pub(super) fn fill(&mut self, mask: u64, colour: Colour, role: Role) {
        Cpu::best().run(
            #[inline(always)]
            |_| {
                self.cover(mask, role);
                for version in self.versions_for(role).into_iter().flatten() {
                    set_colours(version, mask, colour);
                }
            },
        );
        if role == Role::Ground && self.has_met_picture {
            runs(mask).for_each(|run| self.pictures[run].fill(NO_PICTURE));
        }
    }

    /// Lays `colours` on the pixels from `start` on. `are_opaque` says that all of them are.
    pub(super) fn paint(&mut self, start: usize, colours: &[Colour], are_opaque: bool, mixing: Mixing) {
        let (range, replaces) = (start..start + colours.len(), are_opaque && mixing.blend_mode == BlendMode::Normal);
        if mixing.role != Role::Ground || self.has_text() {
            self.cover(mixing.covering(start, colours.iter().map(|colour| colour.alpha())), mixing.role);
        }
        if mixing.role == Role::Ground {
            self.dim(range.clone(), mixing, |x| colours[x - start]);
        }
        for version in self.versions_for(mixing.role).into_iter().flatten() {
            if replaces {
                version[range.clone()].copy_from_slice(colours);
            } else {
                mixing.mix_all(colours, &mut version[range.clone()]);
            }
        }
        self.has_met_picture |= mixing.picture != NO_PICTURE;
        if mixing.role != Role::Ground || !self.has_met_picture {
            return;
        }
        if replaces {
            return self.pictures[range].fill(mixing.picture);
        }
        for (picture, &colour) in self.pictures[range].iter_mut().zip(colours) {
            *picture = mixing.picture_after(colour, mixing.picture, *picture);
        }
    }

    /// Lays the pixels of a group on these, each version on its own, after fading them by `alphas`.
    pub(super) fn paint_group(&mut self, source: &Self, alphas: &[u8; WIDTH], mixing: Mixing) {
        self.has_met_picture |= source.has_met_picture;
        for (x, &alpha) in alphas.iter().enumerate() {
            let colour = source.ground[x].faded(alpha);
            self.pictures[x] = mixing.picture_after(colour, source.pictures[x], self.pictures[x]);
        }
        let opaque = mixing.covering(0, (0..WIDTH).map(|x| source.version(Role::Print)[x].faded(alphas[x]).alpha()));
        // However translucent the group is, its text hides the group's own ground.
        let has_ground = Mixing { blend_mode: BlendMode::Normal, ..mixing }
            .covering(0, source.ground.iter().map(|colour| colour.alpha()));
        self.dim(0..WIDTH, mixing, |x| source.ground[x].faded(alphas[x]));
        self.take_cover(source, opaque | has_ground & source.covered[0]);
        self.combine(source, |x, below, above| mixing.mix(above.faded(alphas[x]), below));
    }

    /// Moves these pixels by `alphas` towards those of `source`.
    pub(super) fn fade_towards(&mut self, source: &Self, alphas: &[u8; WIDTH]) {
        self.has_met_picture |= source.has_met_picture;
        for (x, &alpha) in alphas.iter().enumerate() {
            if alpha > OPAQUE / 2 || self.pictures[x] == NO_PICTURE {
                self.pictures[x] = source.pictures[x];
            }
        }
        let prevailing = alphas.iter().fold(0, |mask, &alpha| mask << 1 | u64::from(alpha > OPAQUE / 2));
        self.take_cover(source, prevailing);
        self.combine(source, |x, before, after| before.towards(after, alphas[x]));
    }

    /// Changes a pixel that text hides, in that version alone.
    pub(super) fn set_hidden(&mut self, version: Role, x: usize, colour: Colour) {
        let [large, _] = &mut **self.text.get_or_insert_with(|| Box::new([self.ground; 2]));
        (if version == Role::Ground { &mut self.ground } else { large })[x] = colour;
    }

    /// Notes that opaque paint of this role lies on the pixels of `mask`.
    #[inline(always)]
    fn cover(&mut self, mask: u64, role: Role) {
        for (version, covered) in self.covered.iter_mut().enumerate() {
            *covered = if version < role as usize { *covered | mask } else { *covered & !mask };
        }
        if role != Role::Ground && self.is_dimmed {
            set_bytes(&mut self.clearness, mask, OPAQUE);
        }
    }

    /// Notes the paint that is laid on text. Text that no longer shows covers nothing, or it would leave a trace.
    fn dim(&mut self, range: Range<usize>, mixing: Mixing, colour_at: impl Fn(usize) -> Colour) {
        let covered = self.covered[0];
        self.is_dimmed |= covered != 0;
        for x in range.take_while(|_| covered != 0).filter(|&x| is_set(covered, x)) {
            let [on_white, on_black] =
                [Colour::WHITE, Colour::BLACK].map(|below| mixing.mix(colour_at(x), below).tone());
            self.clearness[x] = multiply(self.clearness[x], on_white.abs_diff(on_black));
            if self.clearness[x] < VEILING {
                self.covered = self.covered.map(|covered| covered & !(1 << (WIDTH - 1 - x)));
            }
        }
    }

    /// For the pixels of `mask`, takes over what `other` knows of the text on them.
    fn take_cover(&mut self, other: &Self, mask: u64) {
        self.covered = [0, 1].map(|at| self.covered[at] & !mask | other.covered[at] & mask);
        self.is_dimmed |= other.is_dimmed;
        places(mask).for_each(|x| self.clearness[x] = other.clearness[x]);
    }

    /// The versions on which a figure of this role is painted.
    #[inline(always)]
    fn versions_for(&mut self, role: Role) -> [&mut [Colours]; 2] {
        if role == Role::Ground {
            let text = self.text.as_deref_mut().map_or(&mut [][..], |text| text);
            return [std::slice::from_mut(&mut self.ground), text];
        }
        let text = self.text.get_or_insert_with(|| Box::new([self.ground; 2]));
        [&mut [], &mut text[role as usize - 1..]]
    }

    /// Makes each pixel of each version anew, from itself and from its like in `other`.
    fn combine(&mut self, other: &Self, combine: impl Fn(usize, Colour, Colour) -> Colour) {
        if other.has_text() {
            self.text.get_or_insert_with(|| Box::new([self.ground; 2]));
        }
        let versions = self.versions_for(Role::Ground).into_iter().flatten();
        for (version, role) in versions.zip([Role::Ground, Role::LargeText, Role::Print]) {
            for (x, (pixel, &colour)) in version.iter_mut().zip(other.version(role)).enumerate() {
                *pixel = combine(x, *pixel, colour);
            }
        }
    }
}
