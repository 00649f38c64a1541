//! What paint is to the reader, and how it meets the pixels under it.

use super::mask::WIDTH;
use crate::cpu::Cpu;
use crate::render::colour::{BlendMode, Colour, OPAQUE};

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
pub(super) const VEILING: u8 = 16;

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
    pub(super) fn mix(self, source: Colour, backdrop: Colour) -> Colour {
        let replaces = self.knocks_out && source != Colour::CLEAR
            || source.alpha() == OPAQUE && self.blend_mode == BlendMode::Normal;
        if replaces { source } else { source.over(backdrop, self.blend_mode) }
    }

    /// Lays each of `sources` on its pixel.
    pub(super) fn mix_all(self, sources: &[Colour], pixels: &mut [Colour]) {
        // Without the choices of `mix`, the usual case is a loop of vector instructions.
        if self.blend_mode == BlendMode::Normal && !self.knocks_out {
            return Cpu::best().run(
                #[inline(always)]
                |_| {
                    for (pixel, source) in pixels.iter_mut().zip(sources) {
                        *pixel = source.normally_over(*pixel);
                    }
                },
            );
        }
        for (pixel, &source) in pixels.iter_mut().zip(sources) {
            *pixel = self.mix(source, *pixel);
        }
    }

    /// The picture that a pixel shows after `source` has been laid on it.
    #[inline]
    pub(super) fn picture_after(self, source: Colour, picture: PictureId, before: PictureId) -> PictureId {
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
    pub(super) fn covering(self, start: usize, alphas: impl Iterator<Item = u8>) -> u64 {
        let mask =
            (start..).zip(alphas).fold(0, |mask, (x, alpha)| mask | u64::from(alpha >= COVERING) << (WIDTH - 1 - x));
        if self.blend_mode == BlendMode::Normal { mask } else { 0 }
    }
}
