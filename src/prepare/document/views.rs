//! A page, filtered in each way that finding strokes needs.

use std::ops::Range;

use super::filter::{Extreme, Filter, Ring, Size};
use super::marks::Mark;
use super::survey::{Survey, share};
use crate::page::GreyPage;

/// How far a stroke's blur reaches from its centre, in pixels at 200 dpi.
const BLUR: usize = 3;
/// Half the width of the widest stroke. Anything wider is an area.
const STROKE: usize = 8;
/// How many pixels of a run are measured at once. Most runs have fewer.
const LANES: usize = 16;

/// How large and how blurred a picture's details are.
#[derive(Clone, Copy)]
pub(super) struct Optics {
    /// Multiplies distances, which suit a sheet at 200 dpi.
    pub(super) scale: usize,
    /// How many pixels each of the picture's own has become; at least 1.
    magnified: f32,
}

impl Optics {
    pub(super) fn new(page: &GreyPage, magnified: f64) -> Self {
        let fineness = f64::from(page.width().min(page.height())) / 1728.0;
        let scale = fineness.max(magnified / 2.5).round().clamp(1.0, 4.0) as usize;
        Self { scale, magnified: magnified.clamp(1.0, 10.0) as f32 }
    }

    /// How many times more pixels than at 200 dpi a speck has.
    pub(super) fn speck_area(self) -> f32 {
        (self.scale as f32).max(self.magnified).powi(2)
    }

    /// The share of a stroke's depth that is only the blur of enlarging it.
    pub(super) fn skirt(self) -> f32 {
        (self.magnified.min(3.0) - 1.0) / 20.0
    }

    fn stroke(self) -> usize {
        STROKE * self.scale
    }

    /// How far print overshadows what is fainter. A JPEG's ringing reaches across one of its blocks.
    fn surround(self) -> usize {
        ((6.0 * self.magnified) as usize).clamp(self.stroke(), 2 * self.stroke() - 1)
    }

    fn blur(self) -> usize {
        ((2.0 * self.magnified).round() as usize).clamp(BLUR * self.scale, self.stroke() - 1)
    }
}

/// The filters, which run down the page together.
pub(super) struct Views<'a> {
    page: &'a GreyPage,
    /// How many rows the slowest filter is behind the page.
    lag: usize,
    greys: Ring,
    calm: Filter,
    /// A page with a grain is sharpened from its calm greys, and an enlarged one from its own. Others need none.
    sharp: Option<Filter>,
    has_grain: bool,
    edge: Filter,
    darkest: Extreme,
    darkest_around: Extreme,
    brightest: Extreme,
    brightest_around: Extreme,
    ground: Extreme,
}

/// One row of each view. It may run on past the page's edge.
#[derive(Clone, Copy)]
pub(super) struct Rows<'a> {
    /// The page at its sharpest, for shapes.
    pub(super) sharp: &'a [u8],
    /// The page with less noise, for telling whether anything is there.
    pub(super) calm: &'a [u8],
    /// What would be there without strokes.
    pub(super) ground: &'a [u8],
    /// How steep the calm greys are.
    pub(super) edge: &'a [u8],
    /// The darkest and the brightest grey within a stroke's blur.
    pub(super) darkest: &'a [u8],
    pub(super) brightest: &'a [u8],
    /// The darkest grey within the distance at which print overshadows.
    darkest_around: &'a [u8],
}

impl<'a> Views<'a> {
    pub(super) fn new(page: &'a GreyPage, has_grain: bool, optics: Optics) -> Self {
        let size = Size { width: page.width() as usize, height: page.height() as usize };
        let (blur, stroke, surround) = (optics.blur(), optics.stroke(), optics.surround());
        let lag = 2 * stroke + 1;
        Self {
            page,
            lag,
            greys: Ring::new(size, lag + 1),
            calm: Filter::new(size, 1, lag),
            sharp: (has_grain || optics.magnified > 1.3).then(|| Filter::new(size, 1, lag)),
            has_grain,
            edge: Filter::new(size, optics.scale, lag - optics.scale),
            darkest: Extreme::new(size, 0..blur, (lag + 1 - blur).max(2 * (surround - blur) + 1)),
            darkest_around: Extreme::new(size, blur..surround, lag + 1 - surround),
            brightest: Extreme::new(size, 0..blur, lag - blur),
            brightest_around: Extreme::new(size, blur..stroke, 3),
            ground: Extreme::new(size, 0..stroke, 1),
        }
    }

    /// Gives row `y` of each view. Rows must be asked for in order, from the top.
    #[inline(always)]
    pub(super) fn rows(&mut self, y: usize) -> Rows<'_> {
        for _ in 0..if y == 0 { self.lag + 1 } else { 1 } {
            self.step();
        }
        Rows {
            sharp: self.sharp.as_ref().map_or(&self.greys, |sharp| &sharp.out).row_onwards(y),
            calm: self.calm.out.row_onwards(y),
            ground: self.ground.out().row(y),
            edge: self.edge.out.row_onwards(y),
            darkest: self.darkest.out().row(y),
            brightest: self.brightest.out().row(y),
            darkest_around: self.darkest_around.out().row(y),
        }
    }

    #[inline(always)]
    fn step(&mut self) {
        self.greys.feed(self.page.pixels());
        self.calm.blur(&self.greys);
        self.edge.slope(&self.calm.out);
        if let Some(sharp) = &mut self.sharp {
            sharp.sharpen(if self.has_grain { &self.calm.out } else { &self.greys });
        }
        self.darkest.erode(self.sharp.as_ref().map_or(&self.greys, |sharp| &sharp.out));
        self.darkest_around.erode(self.darkest.out());

        // Growing the bright parts and shrinking them again, a closing, wipes out what is dark and narrow.
        self.brightest.dilate(&self.calm.out);
        self.brightest_around.dilate(self.brightest.out());
        self.ground.erode(self.brightest_around.out());
    }
}

impl Rows<'_> {
    /// Describes a run, as a mark of its own.
    #[inline(always)]
    pub(super) fn measure(&self, run: Range<usize>, survey: &Survey) -> Mark {
        let (darkest, edge) = (!highest(self.calm, run.clone(), u8::MAX), highest(self.edge, run.clone(), 0));
        let middle = run.start.midpoint(run.end);
        let ground = self.ground[middle].saturating_sub(survey.noise / 2);
        let levels = ground.saturating_sub(darkest);
        let sharp_levels = ground.saturating_sub(!highest(self.sharp, run.clone(), u8::MAX));
        let levels_around = ground.saturating_sub(self.darkest_around[middle]);
        // In the deepest shade, a slight grain would have the contrast of print.
        let light = ground.max(survey.paper / 4);
        let edge = share(edge, light);
        Mark {
            runs: 1,
            pixels: run.len() as u32,
            overshadowed: (3 * u16::from(levels_around) > 5 * u16::from(sharp_levels)).into(),
            edges: edge.into(),
            depths: share(levels, light).into(),
            steepest: edge,
            levels,
        }
    }
}

/// The highest of `values[run]`, each XORed with `flip`. Masking whole lanes saves a mispredicted branch for each run.
#[inline(always)]
fn highest(values: &[u8], run: Range<usize>, flip: u8) -> u8 {
    const MASKS: [[u8; LANES]; 2] = [[u8::MAX; LANES], [0; LANES]];
    let (mut start, mut highest) = (run.start, 0);
    while start < run.end {
        let masks = &MASKS.as_flattened()[LANES.saturating_sub(run.end - start)..][..LANES];
        let lanes = values[start..][..LANES].iter().zip(masks);
        highest = lanes.fold(highest, |highest, (value, mask)| highest.max((value ^ flip) & mask));
        start += LANES;
    }
    highest
}
