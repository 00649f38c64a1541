//! Colours as tones of grey, and laying one over another.

use hayro_interpret::BlendMode;
use hayro_interpret::color::AlphaColor;

use crate::page::grey::{luma, multiply};

pub(super) const BLACK: u8 = 0;
pub(super) const WHITE: u8 = 255;
pub(super) const OPAQUE: u8 = 255;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Colour {
    pub(crate) tone: u8,
    pub(super) alpha: u8,
}

impl Colour {
    pub(crate) fn of(colour: AlphaColor) -> Self {
        let [red, green, blue, alpha] = colour.to_rgba8();
        Self { tone: luma(red, green, blue), alpha }
    }

    pub(super) fn opaque(tone: u8) -> Self {
        Self { tone, alpha: OPAQUE }
    }

    /// The colour that gave these two tones when it was laid over black and over white.
    pub(super) fn from_trials(on_black: u8, on_white: u8) -> Self {
        let alpha = OPAQUE - on_white.saturating_sub(on_black);
        Self { tone: (u32::from(on_black) * 255 / u32::from(alpha.max(1))).min(255) as u8, alpha }
    }

    pub(super) fn faded(self, opacity: u8) -> Self {
        Self { alpha: multiply(self.alpha, opacity), ..self }
    }

    /// The tone that results on `backdrop`.
    pub(super) fn over(self, backdrop: u8, mode: BlendMode) -> u8 {
        let blended = if mode == BlendMode::Normal { self.tone } else { blend(backdrop, self.tone, mode) };
        let mixed = u32::from(blended) * u32::from(self.alpha) + u32::from(backdrop) * u32::from(!self.alpha);
        ((mixed + 127) / 255) as u8
    }
}

pub(super) fn to_byte(share: f32) -> u8 {
    (share * 255.0 + 0.5) as u8
}

/// The blend functions of ISO 32000, 11.3.5, for greys.
fn blend(backdrop: u8, source: u8, mode: BlendMode) -> u8 {
    let (b, s) = (f32::from(backdrop) / 255.0, f32::from(source) / 255.0);
    let screen = |b: f32, s: f32| b + s - b * s;
    let hard_light = |b: f32, s: f32| if s <= 0.5 { b * 2.0 * s } else { screen(b, 2.0 * s - 1.0) };
    to_byte(match mode {
        BlendMode::Normal | BlendMode::Luminosity => s,
        BlendMode::Hue | BlendMode::Saturation | BlendMode::Color => b,
        BlendMode::Multiply => b * s,
        BlendMode::Screen => screen(b, s),
        BlendMode::Overlay => hard_light(s, b),
        BlendMode::HardLight => hard_light(b, s),
        BlendMode::Darken => b.min(s),
        BlendMode::Lighten => b.max(s),
        BlendMode::ColorDodge => b / (1.0 - s).max(f32::EPSILON),
        BlendMode::ColorBurn => 1.0 - (1.0 - b) / s.max(f32::EPSILON),
        BlendMode::SoftLight if s <= 0.5 => b - (1.0 - 2.0 * s) * b * (1.0 - b),
        BlendMode::SoftLight => b + (2.0 * s - 1.0) * (b.sqrt() - b),
        BlendMode::Difference => (b - s).abs(),
        BlendMode::Exclusion => b + s - 2.0 * b * s,
    })
}
