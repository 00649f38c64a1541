//! The verdict on each pixel of a tile.
//!
//! A stroke is cut at half its own depth, however faint it is, which keeps its true shape. What remains is to tell
//! strokes from noise, and to give wide areas a colour.

use std::ops::Range;

use super::paper::Paper;
use super::plane::{Filters, Source};
use crate::cpu::Cpu;

/// How far a stroke's blur reaches from its centre, in pixels at 200 dpi.
const NEAR: usize = 2;
/// Half the width of the widest stroke of body text.
const THIN: usize = 4;
/// The same for a heading. Anything wider is an area.
const BOLD: usize = 12;

/// What is known about a picture as a whole.
#[derive(Clone, Copy)]
pub(super) struct Settings {
    /// Multiplies all distances.
    pub(super) scale: usize,
    /// The depth of the faintest stroke to keep, on white paper. It is less on darker paper.
    pub(super) faintest: u8,
    /// Whether the picture was enlarged enough to blur it.
    pub(super) enlarged: bool,
}

/// The planes of one tile. They are kept from tile to tile, and named after the fields of [`Pixel`].
#[derive(Default)]
pub(super) struct Marks {
    filters: Filters,
    grey: Vec<u8>,
    calm: Vec<u8>,
    near: Extremes,
    thin: Extremes,
    bold: Extremes,
    without_strokes: Vec<u8>,
    without_headings: Vec<u8>,
    without_light_strokes: Vec<u8>,
    paper: Vec<u8>,
    verdicts: Vec<u8>,
}

#[derive(Default)]
struct Extremes {
    darkest: Vec<u8>,
    brightest: Vec<u8>,
}

impl Marks {
    /// Gives the rows of a tile, with 0 for ink and 255 for paper.
    pub(super) fn find(
        &mut self,
        source: Source,
        paper: &Paper,
        settings: Settings,
        (xs, ys): (Range<usize>, Range<usize>),
    ) -> impl Iterator<Item = &[u8]> {
        let margin = 2 * BOLD * settings.scale + 4;
        self.filters.load(source, &xs, &ys, margin, &mut self.grey);
        self.verdicts.resize(xs.len() * ys.len(), 0);
        Cpu::best().run(
            #[inline(always)]
            |_| {
                self.filter(paper.noise, settings);
                for (i, y) in ys.enumerate() {
                    paper.row(&xs, y, &mut self.paper);
                    self.judge_row(i, (margin + i) * self.filters.stride() + margin, paper.noise, settings);
                }
            },
        );
        self.verdicts.chunks_exact(xs.len())
    }

    #[inline(always)]
    fn filter(&mut self, noise: u8, settings: Settings) {
        let [near, thin, bold] = [NEAR, THIN, BOLD].map(|radius| radius * settings.scale);
        let filters = &mut self.filters;
        if noise > 0 {
            filters.blur(&self.grey, &mut self.calm);
            filters.sharpen(&self.calm, &mut self.grey);
        } else {
            self.calm.clone_from(&self.grey);
            if settings.enlarged {
                filters.sharpen(&self.calm, &mut self.grey);
            }
        }
        filters.darkest(&self.grey, near, &mut self.near.darkest);
        filters.brightest(&self.grey, near, &mut self.near.brightest);
        filters.darkest(&self.calm, thin, &mut self.thin.darkest);
        filters.brightest(&self.calm, thin, &mut self.thin.brightest);
        filters.darkest(&self.thin.darkest, bold - thin, &mut self.bold.darkest);
        filters.brightest(&self.thin.brightest, bold - thin, &mut self.bold.brightest);
        // Growing the bright parts and shrinking them again, a closing, wipes out what is dark and narrow.
        filters.darkest(&self.thin.brightest, thin, &mut self.without_strokes);
        filters.darkest(&self.bold.brightest, bold, &mut self.without_headings);
        filters.brightest(&self.thin.darkest, thin, &mut self.without_light_strokes);
    }

    /// Judges row `row` of the tile, whose first pixel is at `start` in the planes.
    #[inline(always)]
    fn judge_row(&mut self, row: usize, start: usize, noise: u8, settings: Settings) {
        let (width, stride) = (self.paper.len(), self.filters.stride());
        // Slices of one known length need no bounds checks, which lets the loop become vector code.
        let verdicts = &mut self.verdicts[row * width..][..width];
        let [grey, calm, paper] = [&self.grey[start..][..width], &self.calm[start..][..width], &self.paper[..width]];
        let (near_darkest, near_brightest) =
            (&self.near.darkest[start..][..width], &self.near.brightest[start..][..width]);
        let (thin_darkest, thin_brightest) =
            (&self.thin.darkest[start..][..width], &self.thin.brightest[start..][..width]);
        let (bold_darkest, bold_brightest) =
            (&self.bold.darkest[start..][..width], &self.bold.brightest[start..][..width]);
        let without_strokes = &self.without_strokes[start..][..width];
        let without_headings = &self.without_headings[start..][..width];
        let without_light_strokes = &self.without_light_strokes[start..][..width];
        let across = Flanks::new(&self.grey, start, settings.scale, width);
        let down = Flanks::new(&self.grey, start, settings.scale * stride, width);

        for x in 0..width {
            let pixel = Pixel {
                grey: grey[x].into(),
                calm: calm[x].into(),
                paper: paper[x].into(),
                near: (near_darkest[x].into(), near_brightest[x].into()),
                thin: (thin_darkest[x].into(), thin_brightest[x].into()),
                bold: (bold_darkest[x].into(), bold_brightest[x].into()),
                without_strokes: without_strokes[x].into(),
                without_headings: without_headings[x].into(),
                without_light_strokes: without_light_strokes[x].into(),
                rim: across.rim(x, grey[x]).max(down.rim(x, grey[x])).into(),
                noise: noise.into(),
                faintest: settings.faintest.into(),
            };
            verdicts[x] = if pixel.is_ink() { 0 } else { 255 };
        }
    }
}

/// The two pixels before and the two after each pixel of a row, along one axis.
struct Flanks<'a>([&'a [u8]; 4]);

impl<'a> Flanks<'a> {
    #[inline(always)]
    fn new(plane: &'a [u8], start: usize, step: usize, width: usize) -> Self {
        let row = |at: usize| &plane[at..][..width];
        Self([row(start - 2 * step), row(start - step), row(start + step), row(start + 2 * step)])
    }

    /// If `grey` is the bottom of a dip along this axis, the lower of the dip's two rims; else 0.
    #[inline(always)]
    fn rim(&self, x: usize, grey: u8) -> u8 {
        let [far_before, before, after, far_after] = [self.0[0][x], self.0[1][x], self.0[2][x], self.0[3][x]];
        let rim = before.max(far_before).min(after.max(far_after));
        if grey <= before.min(after) { rim } else { 0 }
    }
}

/// A pixel and its surroundings, as greys. The rules use `&` and `|`, since a branch would stop vector code.
struct Pixel {
    /// The pixel at its sharpest, for shapes.
    grey: i16,
    /// The pixel with less noise, for telling whether anything is there.
    calm: i16,
    paper: i16,
    /// The darkest and the brightest grey within [`NEAR`], [`THIN`] and [`BOLD`].
    near: (i16, i16),
    thin: (i16, i16),
    bold: (i16, i16),
    /// What would be here without dark strokes up to [`THIN`], those up to [`BOLD`], and light ones up to [`THIN`].
    without_strokes: i16,
    without_headings: i16,
    without_light_strokes: i16,
    rim: i16,
    noise: i16,
    faintest: i16,
}

impl Pixel {
    #[inline(always)]
    fn is_ink(&self) -> bool {
        let area = self.is_dark(self.without_strokes) | self.is_in_heading();
        self.is_in_stroke() | self.is_on_outline() | (area & !self.is_in_light_stroke() & !self.is_in_halo())
    }

    #[inline(always)]
    fn is_dark(&self, grey: i16) -> bool {
        16 * grey < 9 * self.paper
    }

    #[inline(always)]
    fn is_in_stroke(&self) -> bool {
        // A closing runs along the top of the noise, not through its middle.
        let ground = self.without_strokes - self.noise / 3;
        // Beside strong print, JPEG and resampling leave ripples.
        let ripple = (self.bold.1 - self.bold.0) / 10;
        let faintest = (self.paper * self.faintest / 256).max(self.faintest / 2 - self.noise);
        let floor = faintest.max(ripple).max(self.noise + self.noise / 8);
        let present = (ground - self.thin.0 > floor)
            & (ground - self.near.0 > floor + self.noise / 2)
            & (ground - self.calm > floor / 2);
        let deep = 2 * self.grey < ground + self.near.0;
        // A hairline that joins a heavy stroke is not half as deep, but it is still the bottom of a dip.
        let hairline = self.rim.min(ground) - self.grey > floor + floor / 4 + self.noise;
        present & (deep | hairline)
    }

    /// A wide stroke must be clearly darker than its ground, or the shaded rows of a table would turn black.
    #[inline(always)]
    fn is_in_heading(&self) -> bool {
        let (ground, level) = (self.without_headings - self.noise / 2, self.without_strokes - self.noise / 2);
        (2 * level < ground + self.bold.0) & (ground - self.thin.0 > ground / 4) & (ground - level > ground / 8)
    }

    /// The edge of a tinted area, which would otherwise vanish: a bar in a chart, a field in a form.
    #[inline(always)]
    fn is_on_outline(&self) -> bool {
        let step = self.thin.1 - self.without_strokes > self.paper / 6 + self.noise;
        step & (self.near.1 - self.near.0 > self.paper / 8 + 2 * self.noise) & !self.is_on_bright_side()
    }

    /// Light print on a dark area.
    #[inline(always)]
    fn is_in_light_stroke(&self) -> bool {
        let floor = self.paper / 8 + self.noise;
        (self.near.1 - self.without_light_strokes > floor + self.noise)
            & (self.calm - self.without_light_strokes > floor / 2)
            & self.is_on_bright_side()
    }

    /// Black print on a dark area gets a white surround, so that it stays legible.
    #[inline(always)]
    fn is_in_halo(&self) -> bool {
        let ground = self.without_strokes;
        let print_nearby = ground - self.thin.0 > self.paper / 5 + self.noise;
        let flat_ground = self.thin.1 - ground < self.paper / 16 + self.noise;
        print_nearby & flat_ground & self.is_dark(ground) & (2 * self.grey > ground + self.thin.0)
    }

    #[inline(always)]
    fn is_on_bright_side(&self) -> bool {
        2 * self.grey >= self.near.0 + self.near.1
    }
}
