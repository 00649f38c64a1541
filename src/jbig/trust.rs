//! Tells corrupt stripes, although JBIG has no checksum and any bytes decode to some pixels.
//!
//! After one wrong bit the pixels are noise up to the next SDRST, and noise seldom uses up a stripe's code just as its
//! rows end.

use super::arithmetic::Decoder;

/// An encoder knows no bits after those that the decoder has seen, but it writes whole bytes.
const MOST_BITS_LEFT: usize = 8;
/// An encoder leaves out final zeros. It makes 16 of them itself, and chance hardly ever adds 32.
const MOST_ZEROS: usize = 16 + 32;
/// A shorter code fits by chance too often.
const TELLING_BITS: usize = 64;

/// How well the length of a stripe's code fits its rows.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Fit {
    /// They end together, which speaks for the stripes before this one too.
    Close,
    /// The stripe tells nothing: it is short, or blank towards its end.
    Possible,
    /// The rows go on far past the code. Noise does that, but on rare occasions so does a regular pattern.
    Unlikely,
    /// No encoder writes such a stripe.
    Impossible,
}

impl Fit {
    /// The fit, if the stripe ends with the decisions taken so far.
    pub(super) fn of(decoder: &Decoder) -> Self {
        let (written, seen) = (decoder.bits_written(), decoder.bits_seen());
        if written > seen + MOST_BITS_LEFT {
            return Self::Impossible;
        }
        if seen > written + MOST_ZEROS {
            // Taking the lower part every time, as blank rows do, adds nothing but zeros to the code.
            return if decoder.is_at_bottom() { Self::Possible } else { Self::Unlikely };
        }
        if written >= TELLING_BITS { Self::Close } else { Self::Possible }
    }
}

/// How far the rows since the last SDRST can be trusted.
#[derive(Clone, Copy)]
pub(super) enum Trust {
    Whole,
    /// Not from this row on, unless a later stripe fits closely.
    Doubted(u32),
    /// Not from this row on.
    Lost(u32),
}

impl Trust {
    /// The trust after a stripe that starts at row `top`.
    pub(super) fn after(self, top: u32, fit: Fit) -> Self {
        match (self, fit) {
            (Self::Whole, Fit::Unlikely) => Self::Doubted(top),
            (Self::Whole, Fit::Impossible) => Self::Lost(top),
            (Self::Doubted(_), Fit::Close) => Self::Whole,
            (Self::Doubted(first), Fit::Impossible) => Self::Lost(first),
            _ => self,
        }
    }
}
