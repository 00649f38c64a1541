//! The page while it is painted.
//!
//! It has two planes. Areas keep their *tones*, to be dithered at the end. Text and lines would not survive that, so
//! they are *marks* on top: black where they are darker than the tone beneath, and white where they are lighter.

use std::ops::Range;

use hayro_interpret::BlendMode;

use super::colour::{BLACK, Colour, OPAQUE, WHITE};
use super::plane::{Plane, Span, Window};

/// The values of the plane of marks. Read as greys, they are the page wherever the tones are white.
pub(super) mod mark {
    pub(crate) const BLACK_TEXT: u8 = 0;
    pub(crate) const BLACK_LINE: u8 = 1;
    pub(crate) const WHITE_TEXT: u8 = 253;
    pub(crate) const WHITE_LINE: u8 = 254;
    pub(crate) const NONE: u8 = 255;
}

/// Text or a line that differs less than this from its background is not meant to be seen.
const LEAST_CONTRAST: u8 = 14;
/// Paint with this alpha hides the marks under it. Highlighters and watermarks leave them legible.
pub(super) const COVERING_ALPHA: u8 = 216;
/// So does any paint that comes out this dark, as a redaction does.
const COVERING_TONE: u8 = 24;
/// Text darker than this is never white, whatever it stands on.
const DARKEST_WHITE: u8 = 64;

/// What a shape is to the reader.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Role {
    Area,
    Line,
    Text,
}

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

pub(super) enum Source {
    Flat(Colour),
    Patch(Patch),
}

/// All that decides what becomes of a pixel.
pub(super) struct Brush<'a> {
    pub(super) source: &'a Source,
    pub(super) role: Role,
    pub(super) opacity: u8,
    pub(super) blend_mode: BlendMode,
    /// Nothing is painted outside. It lies within the canvas, and within a patch.
    pub(super) window: Window,
    pub(super) masks: [Option<&'a Plane>; 2],
}

#[derive(Clone)]
pub(super) struct Canvas {
    pub(super) tones: Plane,
    pub(super) marks: Plane,
    /// For each row, the columns from the first to the last that have been given a tone. Bare paper does not blend.
    toned: Vec<Range<i32>>,
}

impl Canvas {
    pub(super) fn new(width: usize, height: usize, tone: u8) -> Self {
        Self {
            tones: Plane::new(width, height, tone),
            marks: Plane::new(width, height, mark::NONE),
            toned: vec![0..0; height],
        }
    }

    /// Fades all that has been painted since `backdrop` was cloned. Returns the work that it took.
    pub(super) fn fade(&mut self, backdrop: &Self, alpha: u8) -> u64 {
        let toned =
            self.tones.merge(&backdrop.tones, |before, tone| Colour { tone, alpha }.over(before, BlendMode::Normal));
        let marked = self.marks.merge(&backdrop.marks, |before, now| if now == mark::NONE { before } else { now });
        ((toned + marked) * self.tones.width / 4 + 8 * self.tones.height()) as u64
    }

    /// Returns the work that it took, in the steps of a budget.
    #[inline]
    pub(super) fn paint(&mut self, span: Span, brush: &Brush) -> u64 {
        let Some(span) = brush.window.cut(span) else { return 0 };
        let steps = self.paint_within(span, brush);
        if brush.role != Role::Area {
            return steps;
        }
        let toned = &mut self.toned[span.y as usize];
        *toned = if Range::is_empty(toned) {
            span.left..span.right
        } else {
            toned.start.min(span.left)..toned.end.max(span.right)
        };
        steps
    }

    #[inline]
    fn paint_within(&mut self, span: Span, brush: &Brush) -> u64 {
        /// Filling is this much faster than working out each pixel.
        const FILLED_PER_STEP: u64 = 16;

        let is_plain = brush.opacity == OPAQUE && brush.blend_mode == BlendMode::Normal;
        let (true, [None, None], &Source::Flat(Colour { tone, alpha: OPAQUE })) = (is_plain, brush.masks, brush.source)
        else {
            return self.paint_pixels(span, brush);
        };
        if brush.role == Role::Area {
            self.tones.fill(span, tone);
            self.marks.fill(span, mark::NONE);
        } else if self.tones.row(span.y as usize).is_none() {
            self.marks.fill(span, mark_for(tone, self.tones.blank, brush.role).unwrap_or(mark::NONE));
        } else {
            return self.paint_pixels(span, brush);
        }
        span.columns().len() as u64 / FILLED_PER_STEP
    }

    fn paint_pixels(&mut self, span: Span, brush: &Brush) -> u64 {
        match brush.source {
            Source::Flat(colour) => self.lay(span, brush, std::iter::repeat(*colour)),
            Source::Patch(patch) => self.lay(span, brush, patch.along(span).iter().copied()),
        }
        span.columns().len() as u64
    }

    fn lay(&mut self, span: Span, brush: &Brush, colours: impl Iterator<Item = Colour>) {
        let y = span.y as usize;
        let toned = self.toned[y].clone();
        let (tones, marks) = (&mut self.tones.row_mut(y)[span.columns()], &mut self.marks.row_mut(y)[span.columns()]);
        let is_faded = brush.opacity != OPAQUE || brush.masks.iter().any(Option::is_some);
        let recolours_marks = matches!(brush.blend_mode, BlendMode::Difference | BlendMode::Exclusion);
        for (((tone, mark), mut colour), x) in tones.iter_mut().zip(marks).zip(colours).zip(span.columns()) {
            if is_faded {
                let masks = brush.masks.iter().flatten();
                colour = masks.fold(colour.faded(brush.opacity), |colour, mask| colour.faded(mask.at(x, y)));
            }
            let is_bare = !toned.contains(&(x as i32)) && *mark == mark::NONE;
            let blend_mode = if is_bare { BlendMode::Normal } else { brush.blend_mode };
            if recolours_marks && *mark != mark::NONE && colour.alpha > 0 {
                (*tone, *mark) = (if *mark <= mark::BLACK_LINE { BLACK } else { WHITE }, mark::NONE);
            }
            let result = colour.over(*tone, blend_mode);
            let covers =
                colour.alpha >= COVERING_ALPHA && (brush.blend_mode == BlendMode::Normal || result < COVERING_TONE);
            let uncovered = if covers { mark::NONE } else { *mark };
            match brush.role {
                Role::Area => (*tone, *mark) = (result, uncovered),
                role => *mark = mark_for(result, *tone, role).unwrap_or(uncovered),
            }
        }
    }
}

/// The mark for text or a line of this tone, unless it would not show.
fn mark_for(tone: u8, backdrop: u8, role: Role) -> Option<u8> {
    if tone.abs_diff(backdrop) < LEAST_CONTRAST {
        return None;
    }
    Some(match (tone > backdrop && tone >= DARKEST_WHITE, role == Role::Text) {
        (true, true) => mark::WHITE_TEXT,
        (true, false) => mark::WHITE_LINE,
        (false, true) => mark::BLACK_TEXT,
        (false, false) => mark::BLACK_LINE,
    })
}

/// Whether a tone needs no dots.
pub(super) fn is_pure(tone: u8) -> bool {
    tone == BLACK || tone == WHITE
}
