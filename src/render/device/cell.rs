//! 64 pixels of a row, in three versions of the page.
//!
//! All three take the same paint in the same way, but for text. So where two differ in the end, text shows, and
//! whatever has covered it has faded that difference as it has faded the text. No cover needs to know of this.

use std::ops::Range;

use crate::page::grey::multiply;
use crate::render::colour::{BlendMode, Colour, OPAQUE};

pub(super) const WIDTH: usize = 64;
pub(super) type Colours = [Colour; WIDTH];

/// What a figure is to the reader. It is painted on the version of its own number, and on those after it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Role {
    /// Version 0 is the page without any text.
    Ground,
    /// Version 1 also has the text that is large enough to be read in dots.
    LargeText,
    /// Version 2 has everything: also small text, and whatever else must come out solid.
    Print,
}

/// Which image a pixel shows. Pictures are numbered from 1.
pub(super) type PictureId = u16;
pub(super) const NO_PICTURE: PictureId = 0;
/// This bit is added to the number where translucent paint lies on the picture.
pub(super) const VEILED: PictureId = 1 << 15;

/// Through paint with this alpha, hardly anything is seen.
const COVERING: u8 = 216;
/// Paint with less alpha than this hardly shows, nor does text of which less gets through.
const VEILING: u8 = 16;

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

#[derive(Clone, PartialEq)]
pub(super) struct Pixels {
    ground: Colours,
    /// Versions 1 and 2, unless they equal the ground.
    text: Option<Box<[Colours; 2]>>,
    /// For versions 0 and 1, the pixels that opaque text hides. They are kept even where the colours are the same.
    covered: [u64; 2],
    /// How much of that text still gets through what was painted on it since.
    clearness: [u8; WIDTH],
    pub(super) pictures: [PictureId; WIDTH],
}

/// How colours meet a cell.
#[derive(Clone, Copy)]
pub(super) struct Mixing {
    pub(super) role: Role,
    pub(super) blend_mode: BlendMode,
    /// They take the place of what is there, however translucent they are.
    pub(super) knocks_out: bool,
    pub(super) picture: PictureId,
}

impl Mixing {
    #[inline]
    fn mix(self, source: Colour, backdrop: Colour) -> Colour {
        let replaces = self.knocks_out && source != Colour::CLEAR
            || source.alpha() == OPAQUE && self.blend_mode == BlendMode::Normal;
        if replaces { source } else { source.over(backdrop, self.blend_mode) }
    }

    /// The picture that a pixel shows after `source` has been laid on it.
    #[inline]
    fn picture_after(self, source: Colour, picture: PictureId, before: PictureId) -> PictureId {
        let is_normal = self.blend_mode == BlendMode::Normal;
        let prevails = match (picture, before) {
            (NO_PICTURE, _) => is_normal && source.alpha() >= COVERING,
            (_, NO_PICTURE) => source.alpha() > 0,
            _ => is_normal && source.alpha() > OPAQUE / 2,
        };
        let veils = before != NO_PICTURE && is_normal && source.alpha() >= VEILING;
        if prevails { picture } else { before | if veils { VEILED } else { 0 } }
    }

    /// The pixels from `start` on that these alphas cover.
    fn covering(self, start: usize, alphas: impl Iterator<Item = u8>) -> u64 {
        let mask =
            (start..).zip(alphas).fold(0, |mask, (x, alpha)| mask | u64::from(alpha >= COVERING) << (WIDTH - 1 - x));
        if self.blend_mode == BlendMode::Normal { mask } else { 0 }
    }
}

#[inline]
fn is_set(mask: u64, x: usize) -> bool {
    mask << x >> (WIDTH - 1) == 1
}

/// The runs of set bits, from the highest.
#[inline]
pub(super) fn runs(mut mask: u64) -> impl Iterator<Item = Range<usize>> {
    std::iter::from_fn(move || {
        let start = mask.leading_zeros();
        let end = start + mask.checked_shl(start)?.leading_ones();
        mask &= u64::MAX.checked_shr(end).unwrap_or(0);
        Some(start as usize..end as usize)
    })
}

impl Cell {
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
        self.fill_pixels(mask, colour, role);
    }

    fn fill_pixels(&mut self, mask: u64, colour: Colour, role: Role) {
        let pixels = self.pixels_mut();
        pixels.cover(mask, role);
        for run in runs(mask) {
            pixels.versions_for(role).for_each(|version| version[run.clone()].fill(colour));
            if role == Role::Ground {
                pixels.pictures[run].fill(NO_PICTURE);
            }
        }
    }

    /// Lays `colours` on the pixels from `start` on.
    pub(super) fn paint(&mut self, start: usize, colours: &[Colour], mixing: Mixing) {
        let (all_alphas, any_alpha) =
            colours.iter().fold((OPAQUE, 0), |(all, any), colour| (all & colour.alpha(), any | colour.alpha()));
        if any_alpha == 0 {
            return;
        }
        let replaces = all_alphas == OPAQUE && mixing.blend_mode == BlendMode::Normal;
        let (pixels, range) = (self.pixels_mut(), start..start + colours.len());
        if mixing.role != Role::Ground || pixels.has_text() {
            pixels.cover(mixing.covering(start, colours.iter().map(|colour| colour.alpha())), mixing.role);
        }
        if mixing.role == Role::Ground {
            pixels.dim(range.clone(), mixing, |x| colours[x - start]);
        }
        for version in pixels.versions_for(mixing.role) {
            let version = &mut version[range.clone()];
            if replaces {
                version.copy_from_slice(colours);
                continue;
            }
            version.iter_mut().zip(colours).for_each(|(pixel, &colour)| *pixel = mixing.mix(colour, *pixel));
        }
        match mixing.role {
            Role::Ground if replaces => pixels.pictures[range].fill(mixing.picture),
            Role::Ground => {
                for (picture, &colour) in pixels.pictures[range].iter_mut().zip(colours) {
                    *picture = mixing.picture_after(colour, mixing.picture, *picture);
                }
            }
            _ => {}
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
        let (source, pixels) = (group.to_pixels(), self.pixels_mut());
        for (x, &alpha) in alphas.iter().enumerate() {
            let colour = source.ground[x].faded(alpha);
            pixels.pictures[x] = mixing.picture_after(colour, source.pictures[x], pixels.pictures[x]);
        }
        let opaque = mixing.covering(0, (0..WIDTH).map(|x| source.version(Role::Print)[x].faded(alphas[x]).alpha()));
        // However translucent the group is, its text hides the group's own ground.
        let has_ground = Mixing { blend_mode: BlendMode::Normal, ..mixing }
            .covering(0, source.ground.iter().map(|colour| colour.alpha()));
        pixels.dim(0..WIDTH, mixing, |x| source.ground[x].faded(alphas[x]));
        pixels.take_cover(&source, opaque | has_ground & source.covered[0]);
        pixels.combine(&source, |x, below, above| mixing.mix(above.faded(alphas[x]), below));
    }

    /// Moves this cell by `alphas` towards one that started as its copy, and has been painted since.
    pub(super) fn fade_towards(&mut self, painted: &Self, alphas: &[u8; WIDTH]) {
        if self == painted {
            return;
        }
        let (source, pixels) = (painted.to_pixels(), self.pixels_mut());
        for (x, &alpha) in alphas.iter().enumerate() {
            if alpha > OPAQUE / 2 || pixels.pictures[x] == NO_PICTURE {
                pixels.pictures[x] = source.pictures[x];
            }
        }
        let prevailing = alphas.iter().fold(0, |mask, &alpha| mask << 1 | u64::from(alpha > OPAQUE / 2));
        pixels.take_cover(&source, prevailing);
        pixels.combine(&source, |x, before, after| before.towards(after, alphas[x]));
    }

    /// The pixels of a version that opaque text hides, leftmost highest.
    pub(super) fn covered(&self, version: Role) -> u64 {
        self.pixels().map_or(self.print, |pixels| pixels.covered[version as usize])
    }

    /// The colour of one pixel in a version.
    pub(super) fn colour(&self, version: Role, x: usize) -> Colour {
        match self.pixels() {
            Some(pixels) => pixels.version(version)[x],
            None if is_set(self.black, x) || version == Role::Print && is_set(self.print, x) => Colour::BLACK,
            None if is_set(self.filled, x) => self.fill,
            None => Colour::CLEAR,
        }
    }

    /// Changes a pixel that text hides, in that version alone.
    pub(super) fn set_hidden(&mut self, version: Role, x: usize, colour: Colour) {
        // Black print on black and white is black whatever it hides.
        if self.as_bits().is_none() && self.colour(version, x) != colour {
            let pixels = self.pixels_mut();
            let [large, _] = &mut **pixels.text.get_or_insert_with(|| Box::new([pixels.ground; 2]));
            (if version == Role::Ground { &mut pixels.ground } else { large })[x] = colour;
        }
    }

    /// The pixels of each colour of the ground, in a cell that has no [`Pixels`].
    pub(super) fn flat_grounds(&self) -> [(u64, Colour); 2] {
        [(self.filled, self.fill), (self.black, Colour::BLACK)]
    }

    pub(super) fn has_text(&self) -> bool {
        self.pixels().map_or(self.print != 0, Pixels::has_text)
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

    /// The memory that it takes besides its own.
    pub(super) fn bytes(&self) -> usize {
        self.pixels().map_or(0, |pixels| size_of::<Pixels>() + pixels.text.as_deref().map_or(0, size_of_val))
    }

    pub(super) fn to_pixels(&self) -> std::borrow::Cow<'_, Pixels> {
        self.pixels().map_or_else(|| std::borrow::Cow::Owned(self.expanded()), std::borrow::Cow::Borrowed)
    }

    fn pixels_mut(&mut self) -> &mut Pixels {
        if self.pixels.is_none() {
            *self = Self { pixels: Some(Box::new(self.expanded())), ..Self::default() };
        }
        self.pixels.as_mut().expect("they were just made")
    }

    fn expanded(&self) -> Pixels {
        let laid = |below: &Colours, mask: u64, colour: Colour| -> Colours {
            let mut colours = *below;
            runs(mask).for_each(|run| colours[run].fill(colour));
            colours
        };
        let ground = laid(&laid(&[Colour::CLEAR; WIDTH], self.filled, self.fill), self.black, Colour::BLACK);
        let text = (self.print != 0).then(|| Box::new([ground, laid(&ground, self.print, Colour::BLACK)]));
        Pixels { ground, text, covered: [self.print; 2], clearness: [OPAQUE; WIDTH], pictures: [NO_PICTURE; WIDTH] }
    }
}

impl Pixels {
    /// The version of the page that has everything up to `role`.
    pub(super) fn version(&self, role: Role) -> &Colours {
        match (role, &self.text) {
            (Role::LargeText, Some(text)) => &text[0],
            (Role::Print, Some(text)) => &text[1],
            _ => &self.ground,
        }
    }

    pub(super) fn has_text(&self) -> bool {
        self.text.is_some()
    }

    /// Notes that opaque paint of this role lies on the pixels of `mask`.
    fn cover(&mut self, mask: u64, role: Role) {
        for (version, covered) in self.covered.iter_mut().enumerate() {
            *covered = if version < role as usize { *covered | mask } else { *covered & !mask };
        }
        if role != Role::Ground && self.clearness != [OPAQUE; WIDTH] {
            (0..WIDTH).filter(|&x| is_set(mask, x)).for_each(|x| self.clearness[x] = OPAQUE);
        }
    }

    /// Notes the paint that is laid on text. Text that no longer shows covers nothing, or it would leave a trace.
    fn dim(&mut self, range: Range<usize>, mixing: Mixing, colour_at: impl Fn(usize) -> Colour) {
        let covered = self.covered[0];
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
        (0..WIDTH).filter(|&x| is_set(mask, x)).for_each(|x| self.clearness[x] = other.clearness[x]);
    }

    /// The versions on which a figure of this role is painted.
    fn versions_for(&mut self, role: Role) -> impl Iterator<Item = &mut Colours> {
        if role != Role::Ground {
            self.text.get_or_insert_with(|| Box::new([self.ground; 2]));
        }
        std::iter::once(&mut self.ground)
            .chain(self.text.iter_mut().flat_map(|text| text.iter_mut()))
            .skip(role as usize)
    }

    /// Makes each pixel of each version anew, from itself and from its like in `other`.
    fn combine(&mut self, other: &Self, combine: impl Fn(usize, Colour, Colour) -> Colour) {
        if other.has_text() {
            self.text.get_or_insert_with(|| Box::new([self.ground; 2]));
        }
        for (version, role) in self.versions_for(Role::Ground).zip([Role::Ground, Role::LargeText, Role::Print]) {
            for (x, (pixel, &colour)) in version.iter_mut().zip(other.version(role)).enumerate() {
                *pixel = combine(x, *pixel, colour);
            }
        }
    }
}
