//! Which marks are writing.
//!
//! A mark is measured against the page's usual ink. A strong one is writing. A faint one may be pencil, or else
//! show-through, ringing, a grid or grain. Those take no notice of the print, while writing keeps clear of it. So
//! the faint marks that lie among the letters show how strong this page's dirt is, and a faint mark must be stronger.

use super::histogram::Histogram;
use super::marks::Mark;

// Strengths, as shares of that of the usual ink.
/// A mark above this is writing. The figure is higher on a dirty page.
const STRONG: f32 = 0.45;
const STRONG_IF_DIRTY: f32 = 0.5;
/// Above this, a mark that looks like writing is kept however dirty the page is.
const PENCIL: f32 = 0.2;
/// Hairlines and small print in the usual ink are above this.
const THIN_PRINT: f32 = 0.36;
/// A very large mark under this is a grid.
const GRID: f32 = 0.25;
/// On paper with a grain, no mark under this is kept.
const FAINTEST: f32 = 0.12;

/// A page whose usual ink has less strength than this, in 256ths, is all faint writing.
const FADED: f32 = 32.0;
/// How many times stronger than the dirt a faint mark must be.
const MARGIN: f32 = 1.5;
/// The dirt's strength is the one that it reaches in one of so many of the page's runs.
const DIRT_SHARE: u64 = 200;

// Sizes in pixels, at 200 dpi.
const SPECK: f32 = 24.0;
const LETTER: f32 = 360.0;
const WORD: f32 = 2400.0;

/// What the marks of one page are measured by.
#[derive(Clone, Copy)]
struct Yardstick {
    /// The strength and the crispness of the usual ink.
    ink: f32,
    crispness: f32,
    noise: f32,
    /// How many pixels one at 200 dpi has become.
    area: f32,
}

impl Yardstick {
    fn new(marks: &[Mark], noise: u8, area: f32) -> Self {
        // Weighing by strength lets a little print outvote a lot of dirt.
        let weight = |mark: &Mark| u64::from(mark.runs) * u64::from(mark.strength()).pow(2);
        let usual = |value: fn(&Mark) -> u8| {
            let values = Histogram::weighted(marks.iter().map(|mark| (value(mark), weight(mark))));
            f32::from(values.quantile(50).unwrap_or(0).max(1))
        };
        Self { ink: usual(Mark::strength), crispness: usual(Mark::crispness), noise: noise.into(), area }
    }

    fn measure(&self, mark: &Mark) -> Measures {
        Measures {
            strength: f32::from(mark.strength()) / self.ink,
            steepest: f32::from(mark.steepest) / self.ink,
            crispness: f32::from(mark.crispness()) / self.crispness,
            clarity: f32::from(mark.levels) / self.noise.max(f32::MIN_POSITIVE),
            size: mark.pixels as f32 / self.area,
            overshadowed: mark.overshadowed as f32 / mark.runs as f32,
            runs: mark.runs.into(),
        }
    }
}

/// A mark, in terms that hold on any page.
struct Measures {
    /// These three are 1 for the usual ink.
    strength: f32,
    steepest: f32,
    crispness: f32,
    /// Its depth, as a multiple of the noise.
    clarity: f32,
    size: f32,
    /// The share of it that lies close to something much darker.
    overshadowed: f32,
    runs: u64,
}

impl Measures {
    /// Whether it is a small mark among darker print. The rules of a table are not small.
    fn is_among_print(&self) -> bool {
        self.overshadowed > 0.3 && self.size < LETTER
    }

    /// Whether it might be faint writing, on a line or not. What shows through from the back is softer.
    fn may_be_pencil(&self) -> bool {
        self.crispness > 0.8 && self.overshadowed < 0.7 && self.clarity > 2.5
    }

    /// Whether it can hardly be anything but writing or a rule. The stronger it is, the less proof that takes.
    fn stands_alone(&self) -> bool {
        let (crispness, overshadowed) = if self.strength > THIN_PRINT { (0.8, 0.25) } else { (0.9, 0.1) };
        let is_clear = self.crispness > crispness && self.overshadowed <= overshadowed && self.clarity > 4.0;
        self.strength > PENCIL && self.size > SPECK && is_clear
    }
}

/// What a mark must reach on one page.
struct Bars {
    strong: f32,
    /// The strength of a faint mark among print, and of one anywhere.
    among_print: f32,
    faint: f32,
    /// The clarity of a faint mark.
    clarity: f32,
    /// The strength of a very large mark.
    grid: f32,
}

impl Bars {
    fn new(marks: &[Measures], yardstick: Yardstick) -> Self {
        let runs: u64 = marks.iter().map(|mark| mark.runs).sum();
        let faint = || marks.iter().filter(|mark| mark.strength < STRONG_IF_DIRTY);
        let dirt_above = |size: f32| {
            let dirt = faint().filter(|mark| mark.is_among_print() && mark.size > size);
            let percents = Histogram::weighted(dirt.map(|mark| ((100.0 * mark.strength) as u8, mark.runs)));
            f32::from(percents.top(runs / DIRT_SHARE).unwrap_or(0)) / 100.0
        };
        // Mere specks are ringing, or crumbs of letters, and say nothing about the open paper.
        let (specks, dirt) = (dirt_above(0.0), dirt_above(SPECK));
        let strong = (2.0 * dirt).clamp(STRONG, STRONG_IF_DIRTY);
        let (faintest, grid) = if yardstick.noise > 0.0 { (FAINTEST, GRID) } else { (0.0, 0.0) };

        // Where there is much faint writing, what touches the print is more of it: the entries on a form's lines.
        // A grid may then have letters on it.
        let candidates = || faint().filter(|mark| mark.strength > PENCIL && (SPECK / 2.0..WORD).contains(&mark.size));
        let all: u64 = candidates().map(|mark| mark.runs).sum();
        let pencil: u64 = candidates().filter(|mark| mark.may_be_pencil()).map(|mark| mark.runs).sum();
        let (share, purity) = (pencil as f32 / runs.max(1) as f32, pencil as f32 / all.max(1) as f32);
        // The more there is to lose, the less doubt it takes to keep it.
        if yardstick.ink < FADED || (share > 0.1 && share + purity > 0.97) {
            let faint = (MARGIN * dirt).clamp(faintest, MARGIN * faintest);
            return Self { strong, among_print: (MARGIN * specks).min(GRID), faint, clarity: 1.5, grid: 0.0 };
        }
        Self { strong, among_print: MARGIN * specks, faint: (MARGIN * dirt).max(faintest), clarity: 2.5, grid }
    }

    /// Each bar is multiplied by `strictness`.
    fn is_writing(&self, mark: &Measures, strictness: f32) -> bool {
        let strength = mark.strength / strictness;
        // A faint line must not take a letter that it touches away with it.
        if strength >= self.strong || mark.steepest > 1.1 {
            return mark.clarity > 1.25;
        }
        let is_grid = mark.size > WORD && strength < self.grid;
        let is_ringing = mark.is_among_print() && strength < self.among_print;
        let is_stain = mark.crispness < 0.6 * strictness;
        if is_grid || is_ringing || is_stain || mark.clarity < self.clarity * strictness {
            return false;
        }
        strength > self.faint || (mark.stands_alone() && strictness <= 1.0)
    }
}

/// Tells for each mark whether to keep it. `area` is how many pixels one at 200 dpi has become, and a `strictness`
/// above 1 keeps fewer.
pub(super) fn judge(marks: &[Mark], noise: u8, area: f32, strictness: f32) -> Vec<bool> {
    let yardstick = Yardstick::new(marks, noise, area);
    let marks: Vec<_> = marks.iter().map(|mark| yardstick.measure(mark)).collect();
    let bars = Bars::new(&marks, yardstick);
    marks.iter().map(|mark| bars.is_writing(mark, strictness)).collect()
}
