//! What each cell of a page shows: even ground, a step, print, or the detail of a photograph.

mod colour;
mod optics;
mod overview;

pub(crate) use colour::{Coloured, darken_strokes, shade};
pub(crate) use optics::Optics;
pub(crate) use overview::Overview;

use crate::prepare::cells::Cells;
use crate::prepare::histogram::Histogram;
use crate::prepare::percent::percent;
use crate::prepare::regions::Region;

/// Over two millimetres, even ground changes by no more than this percentage. Most shadows are as gentle.
pub(crate) const EVEN: u8 = 8;
/// A step makes this percentage of the change over six millimetres within two. A straight slope makes a third.
const STEEP: u8 = 80;
/// The blurred edge of a marker is up to so many millimetres wide.
const NEARBY: usize = 3;
/// The least depth of print, and the least height of a photograph's detail, in levels beyond the grain.
const DETAIL: u8 = 12;
/// Print is this many times deeper than the ground around it is rough.
const PRINT_OVER_ROUGHNESS: u8 = 4;
/// In text, more than so many of the 25 cells around a cell hold print. A rule or a twig crosses ten at most.
const TEXT_CELLS: u8 = 12;
/// Plain text is darker than its ground by more than this percentage. The grain of wood is not.
const PLAIN_TEXT: u8 = 30;
/// Light print is brighter than its ground by this percentage of the paper's brightness, or halfway to the paper.
const LIGHT_PRINT: u8 = 25;

pub(crate) struct Scene {
    /// The spread of the greys in a blank cell, in levels.
    pub(crate) grain: u8,
    /// Each cell's darkest and brightest grey, with coloured strokes darkened.
    pub(crate) darkest: Cells,
    pub(crate) brightest: Cells,
    /// The darkest grey by brightness alone.
    pub(crate) darkest_grey: Cells,
    /// The brightness of the ground under any strokes, its chroma, and how dark the two look together.
    pub(crate) grounds: Cells,
    pub(crate) chromas: Cells,
    pub(crate) shades: Cells,
    /// Among a cell and its eight neighbours, the highest of `shades`, the lowest of `grounds` and the highest of
    /// `darkest`. The last is high only if one of them is blank paper.
    pub(crate) lightest_shade: Cells,
    pub(crate) lowest_ground: Cells,
    pub(crate) blankest: Cells,
    /// The highest of `grounds` within [`NEARBY`] millimetres.
    pub(crate) paper_nearby: Cells,
    pub(crate) is_even: Cells<bool>,
    /// The ground changes much here, and hardly more farther off.
    pub(crate) is_step: Cells<bool>,
    /// A stroke lies on smooth ground, with blank ground nearby.
    pub(crate) is_print: Cells<bool>,
    pub(crate) is_text: Cells<bool>,
    /// Away from print, the ground goes up and down or is nowhere blank. Shadows and edges do neither.
    pub(crate) is_busy: Cells<bool>,
}

impl Scene {
    pub(crate) fn new(plain: Overview, coloured: Option<&Coloured>, optics: Optics) -> Self {
        let (grounds, darkest_grey) = (plain.grounds.clone(), plain.darkest.clone());
        let chromas = coloured.map_or_else(|| grounds.map(|_| 0), |coloured| coloured.ground_chromas.clone());
        let Overview { darkest, brightest, grain, .. } =
            coloured.map_or(plain, |coloured| Overview::without_grounds(&coloured.greys, optics));

        let shades = grounds.zip(&chromas, shade);
        let (relief, lightest_shade) = (shades.ranges(1), shades.dilated(1));
        let is_even = relief.zip(&lightest_shade, |relief, shade| relief <= percent(shade, EVEN).max(grain));
        let is_steep = relief.zip(&shades.ranges(3), |near, far| near >= percent(far, STEEP));
        let is_step = is_steep.zip(&is_even, |is_steep, is_even| is_steep & !is_even);

        let detail = DETAIL.saturating_add(grain);
        let lowest_ground = grounds.eroded(1);
        let calmest = brightest.zip(&darkest, u8::saturating_sub).eroded(2);
        let roughness = grounds.ranges(1).zip(&calmest, |relief, spread| relief.max(spread).saturating_sub(grain / 2));
        let depths = lowest_ground.zip(&darkest, u8::saturating_sub);
        let is_print = depths.zip(&roughness, |depth, rough| (depth > detail) & (depth / PRINT_OVER_ROUGHNESS > rough));
        let prints = is_print.map(u8::from);
        let is_text = prints.sums(2).zip(&is_print, |around, is_print| is_print & (around > TEXT_CELLS));

        let is_busy = bumps(&shades, 2)
            .zip(&calmest, u8::max)
            .zip(&prints.dilated(1), |bump, print| (bump > detail) & (print == 0));
        let (blankest, paper_nearby) = (darkest.dilated(1), grounds.dilated(NEARBY));
        Self {
            grain,
            darkest,
            brightest,
            darkest_grey,
            grounds,
            chromas,
            shades,
            lightest_shade,
            lowest_ground,
            blankest,
            paper_nearby,
            is_even,
            is_step,
            is_print,
            is_text,
            is_busy,
        }
    }

    /// How many levels a stroke in the cell lies below all the ground around it. The edge of an area is no stroke.
    pub(crate) fn depth(&self, cell: usize) -> u8 {
        self.lowest_ground[cell].saturating_sub(self.darkest[cell])
    }

    /// The cells in which the ground goes up and down again within twice `radius`.
    pub(crate) fn hills(&self, radius: usize) -> Cells<bool> {
        bumps(&self.shades, radius).map(|bump| bump > DETAIL.saturating_add(self.grain))
    }

    /// Those cells of some `print` that have half its usual depth or more. The grain of wood has less.
    pub(crate) fn strong(&self, print: &Cells<bool>) -> Cells<bool> {
        let depths = self
            .lowest_ground
            .zip(&self.darkest, u8::saturating_sub)
            .zip(print, |depth, is_print| depth * u8::from(is_print));
        let votes = depths.values.iter().filter(|&&depth| depth > 0).map(|&depth| (depth, u64::from(depth).pow(2)));
        let usual = Histogram::weighted(votes).quantile(50);
        depths.map(|depth| depth > usual / 2)
    }

    /// Whether a cell holds text that is plain to see on its own ground, however dark a shadow or a colour makes that.
    pub(crate) fn is_plain_text(&self, cell: usize) -> bool {
        self.is_text[cell] && self.depth(cell) > percent(self.lowest_ground[cell], PLAIN_TEXT)
    }

    /// By how many levels light print is brighter than its `ground`, where the paper is as bright as `white`.
    pub(crate) fn lift(&self, ground: u8, white: u8) -> u8 {
        percent(white, LIGHT_PRINT).min(white.saturating_sub(ground) / 2).max(DETAIL.saturating_add(self.grain))
    }

    /// The cells in and along a region that hold light print on its ground, where the paper is as bright as `white`.
    /// Each has at least so many `others` among the 25 cells around it, itself included.
    pub(crate) fn light_print(&self, region: &Region, white: u8, others: usize) -> Vec<usize> {
        let ground = self.grounds.median(region.cells.iter().copied());
        let lift = self.lift(ground, white);
        // Blank paper beside the region is bright too, but then some cell has none of the region's ground in it.
        let is_light = |&cell: &usize| {
            self.brightest[cell] > ground.saturating_add(lift) && self.blankest[cell] < ground.saturating_add(lift / 2)
        };
        let is_in_word = |&cell: &usize| self.shades.around(cell, 2).filter(is_light).count() >= others;
        let cells = region.cells.iter().copied().chain(region.outline.iter().map(|crossing| crossing.outside));
        cells.filter(is_light).filter(is_in_word).collect()
    }
}

/// How high the peaks and hollows are that have less than this `radius`. A slope or a step has none.
fn bumps(shades: &Cells, radius: usize) -> Cells {
    shades.dilated(radius).eroded(radius).zip(&shades.eroded(radius).dilated(radius), u8::saturating_sub)
}
