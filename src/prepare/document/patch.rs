//! What can be told about a patch that is darker than the paper.

use super::histogram::Histogram;
use super::regions::{Crossing, Region, regions};
use super::survey::{Survey, percent};

/// The least length of the picture's edge that surroundings take up, in cells.
const LEAST_CONTACT: usize = 12;
/// A patch is printed on if one in so many of its cells holds print.
const PRINTED: usize = 25;

/// A page's cells, and what is known of each.
pub(super) struct Scene<'a> {
    pub(super) survey: &'a Survey,
    /// The grey of the paper around it.
    pub(super) white: &'a [u8],
    /// The depth of a dark stroke in it, and the height of a light one.
    pub(super) dark_print: Vec<u8>,
    pub(super) light_print: Vec<u8>,
}

impl Scene<'_> {
    /// Which cells have less than `limit` percent of the paper's grey.
    pub(super) fn darker_than(&self, limit: u8, white: &[u8]) -> Vec<bool> {
        let cells = self.survey.brightest.values.iter().zip(white);
        cells.map(|(&ground, &white)| ground < percent(white, limit)).collect()
    }

    pub(super) fn patches<'a>(&'a self, members: &'a [bool]) -> impl Iterator<Item = Patch<'a>> {
        regions(&self.survey.brightest, members).map(|region| {
            let sum: usize = region.cells.iter().map(|&cell| usize::from(self.white[cell])).sum();
            Patch { scene: self, white: (sum / region.cells.len()) as u8, region }
        })
    }
}

pub(super) struct Patch<'a> {
    pub(super) scene: &'a Scene<'a>,
    pub(super) region: Region,
    /// The grey of the paper around it.
    pub(super) white: u8,
}

/// The cells of a patch that hold print.
pub(super) struct Print {
    pub(super) dark: Vec<usize>,
    pub(super) light: Vec<usize>,
}

impl Print {
    /// Whether a patch of so many `cells` is the paper for dark print.
    pub(super) fn is_dark(&self, cells: usize) -> bool {
        self.dark.len() > self.light.len() && self.dark.len() * PRINTED > cells
    }

    /// Whether it is the ground for light print, of which a heading on a banner is enough.
    pub(super) fn is_light(&self, cells: usize) -> bool {
        self.light.len() >= self.dark.len().max(8) && self.light.len() * 4 * PRINTED > cells
    }
}

impl Patch<'_> {
    pub(super) fn ground(&self, cell: usize) -> u8 {
        self.scene.survey.brightest.values[cell]
    }

    pub(super) fn histogram(&self, value: impl Fn(usize) -> u8) -> Histogram {
        Histogram::of(self.region.cells.iter().map(|&cell| value(cell)))
    }

    /// The grey that `percent` of its ground does not exceed.
    pub(super) fn tone(&self, percent: u64) -> u8 {
        self.histogram(|cell| self.ground(cell)).quantile(percent).unwrap_or(0)
    }

    /// The percentage of its outline that is a step of over `height` percent of the paper's grey, and not a slope.
    pub(super) fn sharpness(&self, height: u8) -> usize {
        // Grain is fainter in the shade.
        let survey = self.scene.survey;
        let grain = 2 * u32::from(survey.noise) * u32::from(self.white.min(survey.paper)) / u32::from(survey.paper);
        let least = grain.max(percent(self.white, height).into());
        let is_step = |&&Crossing { inside, outside, beyond }: &&Crossing| {
            let top = self.ground(outside).max(self.ground(beyond));
            u32::from(top.saturating_sub(self.ground(inside))) > least
        };
        let outline = &self.region.outline;
        (100 * outline.iter().filter(is_step).count()).checked_div(outline.len()).unwrap_or(100)
    }

    /// The percentage of its cells whose ground is a little unlike that of two neighbours.
    pub(super) fn shading(&self) -> usize {
        let survey = self.scene.survey;
        let slight = survey.noise / 2 + 3..self.white / 4;
        let is_shaded = |&&cell: &&usize| {
            let others = survey.brightest.neighbours(cell).into_iter().flatten();
            others.filter(|&other| slight.contains(&self.ground(other).abs_diff(self.ground(cell)))).count() >= 2
        };
        100 * self.region.cells.iter().filter(is_shaded).count() / self.region.cells.len()
    }

    /// Whether the picture's edge is a third of its border. That is more than for a letter or a bar which is cut off.
    pub(super) fn lies_around(&self) -> bool {
        self.region.contact >= LEAST_CONTACT && 2 * self.region.contact >= self.region.outline.len()
    }

    /// Whether it is only a few cells in which small print leaves no paper to be seen.
    pub(super) fn is_dense_print(&self) -> bool {
        let is_uneven =
            |&cell: &usize| self.scene.survey.spread(cell) > self.white.saturating_sub(self.ground(cell)) / 3;
        self.region.cells.len() < 8 && (self.region.contact > 0 || self.region.cells.iter().all(is_uneven))
    }

    /// Whether it is at most about three cells wide.
    pub(super) fn is_narrow(&self) -> bool {
        2 * self.region.cells.len() <= 3 * self.region.outline.len()
    }

    /// Whether a line around it would keep clear of print, as one around highlighted words would not.
    pub(super) fn has_clear_outline(&self) -> bool {
        let is_printed = |cell: usize| self.scene.dark_print[cell] > self.white / 4;
        let outline = &self.region.outline;
        let crowded = outline.iter().filter(|crossing| is_printed(crossing.inside) || is_printed(crossing.outside));
        8 * crowded.count() < outline.len()
    }

    /// The least depth of what may be print on it.
    fn faintest_print(&self) -> u8 {
        let survey = self.scene.survey;
        if !self.lies_around() {
            return (self.white / 7).saturating_add(survey.noise);
        }
        // On a table whose grain is coarser than the paper's, only what is much like the usual ink can be print.
        let grain = self.histogram(|cell| survey.spread(cell)).quantile(15).unwrap_or(0);
        let like_ink = (u16::from(survey.paper) * u16::from(survey.ink) / 512) as u8;
        let is_coarse = grain / 2 > survey.noise;
        let floor = if is_coarse { like_ink.max(grain.saturating_mul(3)) } else { self.white / 12 };
        floor.saturating_add(grain.max(survey.noise))
    }

    pub(super) fn print(&self) -> Print {
        let Scene { survey, dark_print, light_print, .. } = self.scene;
        let floor = self.faintest_print();

        // A line around a wide patch is not print on it.
        let outline = &self.region.outline;
        let mut rim: Vec<_> = outline.iter().filter(|_| !self.is_narrow()).map(|crossing| crossing.inside).collect();
        rim.sort_unstable();

        // In the midst of dense text, the gaps look like print too. There it takes the patch's own grey to tell.
        let below_ground = self.tone(10).saturating_sub(floor);
        let is_dark = |&cell: &usize| {
            let stands_out = dark_print[cell] / 2 > light_print[cell] || survey.darkest.values[cell] < below_ground;
            dark_print[cell] > floor && stands_out && rim.binary_search(&cell).is_err()
        };
        let is_light =
            |&cell: &usize| light_print[cell] > floor.max(self.white / 6) && light_print[cell] / 2 > dark_print[cell];
        let inside = self.region.cells.iter().copied();
        let beside = outline.iter().map(|crossing| crossing.outside);
        Print { dark: inside.clone().filter(is_dark).collect(), light: inside.chain(beside).filter(is_light).collect() }
    }
}
