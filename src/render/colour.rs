//! Colours, and laying one over another (ISO 32000, 11.3).

use crate::page::grey::{luma, multiply};

pub(super) const OPAQUE: u8 = 255;

/// Red, green and blue, each multiplied by the alpha that follows them.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[repr(align(4))]
pub(super) struct Colour(pub(super) [u8; 4]);

impl Colour {
    pub(super) const CLEAR: Self = Self([0; 4]);
    pub(super) const BLACK: Self = Self::grey(0);
    pub(super) const WHITE: Self = Self::grey(255);

    pub(super) const fn grey(tone: u8) -> Self {
        Self([tone, tone, tone, OPAQUE])
    }

    pub(super) fn rgb([red, green, blue]: [u8; 3]) -> Self {
        Self([red, green, blue, OPAQUE])
    }

    /// From a colour whose alpha has not been multiplied in.
    pub(super) fn rgba([red, green, blue, alpha]: [u8; 4]) -> Self {
        Self::rgb([red, green, blue]).faded(alpha)
    }

    /// As one number, a colour goes through vector registers. Red is the lowest byte.
    #[inline(always)]
    pub(super) fn word(self) -> u32 {
        u32::from_le_bytes(self.0)
    }

    #[inline(always)]
    pub(super) fn from_word(word: u32) -> Self {
        Self(word.to_le_bytes())
    }

    pub(super) fn alpha(self) -> u8 {
        self.0[3]
    }

    #[inline]
    pub(super) fn faded(self, opacity: u8) -> Self {
        if opacity == OPAQUE { self } else { Self(self.0.map(|part| multiply(part, opacity))) }
    }

    /// How it looks on white paper.
    #[inline]
    pub(super) fn on_paper(self) -> [u8; 3] {
        let [red, green, blue, alpha] = self.0;
        [red, green, blue].map(|part| part.saturating_add(!alpha))
    }

    /// Its brightness on white paper.
    #[inline]
    pub(super) fn tone(self) -> u8 {
        let [red, green, blue] = self.on_paper();
        luma(red, green, blue)
    }

    /// The colour that lies `share` of the way from this one to `other`.
    pub(super) fn towards(self, other: Self, share: u8) -> Self {
        let mix = |from: u8, to: u8| u32::from(from) * u32::from(!share) + u32::from(to) * u32::from(share);
        Self(std::array::from_fn(|at| ((mix(self.0[at], other.0[at]) + 127) / 255) as u8))
    }

    #[inline]
    pub(super) fn over(self, backdrop: Self, mode: BlendMode) -> Self {
        if mode != BlendMode::Normal && backdrop.alpha() != 0 && self.alpha() != 0 {
            return self.blended(backdrop, mode);
        }
        self.normally_over(backdrop)
    }

    #[inline(always)]
    pub(super) fn normally_over(self, backdrop: Self) -> Self {
        let (source, backdrop) = (self.word(), backdrop.word());
        let part = |shift: u32| {
            let rest = multiply((backdrop >> shift) as u8, !(source >> 24) as u8);
            u32::from(((source >> shift) as u8).saturating_add(rest)) << shift
        };
        Self::from_word(part(0) | part(8) | part(16) | part(24))
    }

    /// The compositing formula of 11.3.6.
    fn blended(self, backdrop: Self, mode: BlendMode) -> Self {
        let shares = |colour: Self| [0, 1, 2].map(|at| f32::from(colour.0[at]) / f32::from(colour.alpha()));
        let (source, below) = (shares(self), shares(backdrop));
        let (source_alpha, below_alpha) = (f32::from(self.alpha()) / 255.0, f32::from(backdrop.alpha()) / 255.0);
        let mixed = mode.blend(below, source);
        let [red, green, blue] = [0, 1, 2].map(|at| {
            let on_top = (1.0 - below_alpha) * source[at] + below_alpha * mixed[at].clamp(0.0, 1.0);
            to_byte(source_alpha * on_top + (1.0 - source_alpha) * below_alpha * below[at])
        });
        Self([red, green, blue, to_byte(source_alpha + below_alpha - source_alpha * below_alpha)])
    }
}

pub(super) fn to_byte(share: f32) -> u8 {
    (share * 255.0 + 0.5) as u8
}

/// The blend modes of 11.3.5.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum BlendMode {
    #[default]
    Normal,
    Multiply,
    Screen,
    Overlay,
    Darken,
    Lighten,
    ColorDodge,
    ColorBurn,
    HardLight,
    SoftLight,
    Difference,
    Exclusion,
    Hue,
    Saturation,
    Color,
    Luminosity,
}

impl BlendMode {
    pub(super) fn named(name: &[u8]) -> Option<Self> {
        Some(match name {
            b"Normal" | b"Compatible" => Self::Normal,
            b"Multiply" => Self::Multiply,
            b"Screen" => Self::Screen,
            b"Overlay" => Self::Overlay,
            b"Darken" => Self::Darken,
            b"Lighten" => Self::Lighten,
            b"ColorDodge" => Self::ColorDodge,
            b"ColorBurn" => Self::ColorBurn,
            b"HardLight" => Self::HardLight,
            b"SoftLight" => Self::SoftLight,
            b"Difference" => Self::Difference,
            b"Exclusion" => Self::Exclusion,
            b"Hue" => Self::Hue,
            b"Saturation" => Self::Saturation,
            b"Color" => Self::Color,
            b"Luminosity" => Self::Luminosity,
            _ => return None,
        })
    }

    /// Whether light paint in this mode leaves what is under it as it is, as a highlighter does.
    pub(super) fn only_darkens(self) -> bool {
        matches!(self, Self::Multiply | Self::Darken)
    }

    fn blend(self, backdrop: [f32; 3], source: [f32; 3]) -> [f32; 3] {
        match self {
            Self::Hue => with_luminosity(with_saturation(source, saturation(backdrop)), luminosity(backdrop)),
            Self::Saturation => with_luminosity(with_saturation(backdrop, saturation(source)), luminosity(backdrop)),
            Self::Color => with_luminosity(source, luminosity(backdrop)),
            Self::Luminosity => with_luminosity(backdrop, luminosity(source)),
            _ => [0, 1, 2].map(|at| self.blend_one(backdrop[at], source[at])),
        }
    }

    /// The separable modes, for one component of the backdrop and of the source.
    fn blend_one(self, b: f32, s: f32) -> f32 {
        let screen = |b: f32, s: f32| b + s - b * s;
        let hard_light = |b: f32, s: f32| if s <= 0.5 { b * 2.0 * s } else { screen(b, 2.0 * s - 1.0) };
        match self {
            Self::Multiply => b * s,
            Self::Screen => screen(b, s),
            Self::Overlay => hard_light(s, b),
            Self::HardLight => hard_light(b, s),
            Self::Darken => b.min(s),
            Self::Lighten => b.max(s),
            Self::ColorDodge => b / (1.0 - s).max(f32::EPSILON),
            Self::ColorBurn => 1.0 - (1.0 - b) / s.max(f32::EPSILON),
            Self::SoftLight if s <= 0.5 => b - (1.0 - 2.0 * s) * b * (1.0 - b),
            Self::SoftLight => b + (2.0 * s - 1.0) * (b.sqrt() - b),
            Self::Difference => (b - s).abs(),
            Self::Exclusion => b + s - 2.0 * b * s,
            _ => s,
        }
    }
}

fn luminosity([red, green, blue]: [f32; 3]) -> f32 {
    0.3 * red + 0.59 * green + 0.11 * blue
}

fn extremes([red, green, blue]: [f32; 3]) -> (f32, f32) {
    (red.min(green).min(blue), red.max(green).max(blue))
}

fn saturation(colour: [f32; 3]) -> f32 {
    let (least, most) = extremes(colour);
    most - least
}

fn with_saturation(colour: [f32; 3], wanted: f32) -> [f32; 3] {
    let (least, most) = extremes(colour);
    colour.map(|part| (part - least) * wanted / (most - least).max(f32::EPSILON))
}

/// Shifts a colour, and draws it towards grey as far as it must to stay within range.
fn with_luminosity(colour: [f32; 3], wanted: f32) -> [f32; 3] {
    let shifted = colour.map(|part| part + wanted - luminosity(colour));
    let (least, most) = extremes(shifted);
    let room_below = wanted / (wanted - least).max(f32::EPSILON);
    let room_above = (1.0 - wanted) / (most - wanted).max(f32::EPSILON);
    shifted.map(|part| wanted + (part - wanted) * room_below.min(room_above).min(1.0))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn colours_blend_as_colours_and_not_as_greys() {
        let [yellow, cyan, red] = [[255, 255, 0], [0, 255, 255], [255, 0, 0]].map(Colour::rgb);
        assert_eq!(yellow.over(yellow, BlendMode::Multiply), yellow);
        assert_eq!(yellow.over(cyan, BlendMode::Multiply), Colour::rgb([0, 255, 0]));
        assert_eq!(red.over(cyan, BlendMode::Difference), Colour::WHITE);
        assert_eq!(Colour::grey(128).over(red, BlendMode::Saturation), Colour::grey(77));
        assert_eq!(red.over(Colour::CLEAR, BlendMode::Difference), red);
        assert_eq!(Colour::BLACK.faded(51).over(Colour::WHITE, BlendMode::Normal), Colour::grey(204));
    }
}
