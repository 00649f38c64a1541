//! Which marks are writing.
//!
//! A mark is kept unless it is shown to be dirt. Show-through, grids and a JPEG's ringing take no notice of the print,
//! while writing keeps clear of it. So the faint marks that run into the letters show how strong this page's dirt is.
//! A faint mark is never judged alone: those that lie together form a line, which is kept or dropped whole, and takes
//! the small marks beside it along.

use super::forest::Forest;
use super::marks::{Marks, Measures, Place};
use super::rings::{self, Ring};
use crate::prepare::cells::Cells;
use crate::prepare::histogram::Histogram;
use crate::prepare::scene::Optics;

// Percentages of the strength of the page's usual ink.
/// A mark above this is writing by itself.
const STRONG: u32 = 50;
/// A line above this is writing, however dirty the page is.
const SURE: u32 = 35;
/// Below this, a mark is a smudge. A whole line that keeps clear of the print may be half as strong.
const SMUDGE: u32 = 10;

// Percentages of the strength of another mark.
/// Marks above this are alike, as in one line.
const ALIKE: u32 = 60;
/// A point is above this, beside the letters of its line. What is fainter and runs into a letter is no part of it.
const POINT: u32 = 40;
/// A line above this, beside the page's dirt, is writing.
const OVER_DIRT: u32 = 150;

// Sizes in pixels, at 200 dpi.
/// A faint mark that is no larger is a speck, and is kept only beside writing.
const SPECK: u64 = 8;
/// Points, commas and accents are smaller than this, and letters are mostly twice as large.
const LETTER: u64 = 30;

/// The percentage of the grain by which a mark's darkest pixel must stand out, or it is a speck too.
const OVER_GRAIN: u32 = 250;
/// How far apart the marks of a line may be, in millimetres.
const REACH: usize = 3;
/// A line is long enough to be told by its looks if it has so many runs, as six letters have.
const LONG_LINE: u64 = 150;
/// A mark runs into letters if more than this percentage of its cells hold one. A line keeps clear of the print if
/// less than this percentage of its marks do.
const INTRUDING: u32 = 17;
/// The dirt's strength is the one that it reaches in one run for so many of the print's.
const DIRT_RARITY: u64 = 100;
/// Show-through has less than this percentage of the print's crispness.
const CRISP: u64 = 90;
/// So many dropped letters together are worth a note.
const DOUBTFUL_LETTERS: u32 = 8;

pub(super) struct Verdict {
    /// For each mark.
    pub(super) is_kept: Vec<bool>,
    /// Something was dropped that looks like writing.
    pub(super) has_doubt: bool,
    pub(super) rings: Vec<Ring>,
}

/// Judges the marks on paper with this `grain`. A `strictness` above 100 keeps fewer.
pub(super) fn judge(marks: &Marks, optics: Optics, grain: u8, strictness: u32) -> Verdict {
    let page = MarkedPage::new(marks, optics, grain);
    let dirt = page.dirt();
    let (line_of, lines) = page.lines(|mark| page.marks[mark].rank == Rank::Faint);
    let is_kept = |(mark, &line): (&Mark, &u32)| match mark.rank {
        Rank::Strong => true,
        // Paper without a grain is a rendering's, in which the faintest rule was meant.
        Rank::Faint => page.is_writing(&lines[line as usize], dirt, strictness) || grain == 0 && mark.is_rule,
        Rank::Speck => false,
    };
    let mut is_kept: Vec<bool> = page.marks.iter().zip(&line_of).map(is_kept).collect();
    page.keep_neighbours(&mut is_kept);
    Verdict { has_doubt: page.has_doubt(&is_kept, dirt), is_kept, rings: page.rings }
}

#[derive(Clone, Copy, PartialEq)]
enum Rank {
    Speck,
    Faint,
    Strong,
}

struct Mark<'a> {
    measures: &'a Measures,
    strength: u8,
    /// It stands out from the grain.
    is_clear: bool,
    rank: Rank,
    /// It is a straight line, a box or a grid.
    is_rule: bool,
    /// It runs into much stronger letters.
    intrudes: bool,
}

/// Faint marks that lie together.
#[derive(Clone, Default)]
struct Line {
    measures: Measures,
    marks: u32,
    intruders: u32,
}

struct MarkedPage<'a> {
    marks: Vec<Mark<'a>>,
    places: Vec<Place>,
    rings: Vec<Ring>,
    /// The strength of the usual ink.
    ink: u8,
    /// All strong marks together.
    print: Measures,
    /// The strength of the strongest letter in each cell. Writing may stand on a rule, so rules do not count.
    letters: Cells,
    optics: Optics,
}

/// Whether `value` is more than `percent` of `other`.
fn exceeds(value: impl Into<u64>, percent: u32, other: impl Into<u64>) -> bool {
    100 * value.into() > u64::from(percent) * other.into()
}

impl<'a> MarkedPage<'a> {
    fn new(all: &'a Marks, optics: Optics, grain: u8) -> Self {
        let places = all.places(optics);
        let is_clear = |measures: &Measures| exceeds(measures.levels, OVER_GRAIN, grain);
        // Weighing by strength lets a little print outvote a lot of dirt.
        let vote = |mark: &Measures| (mark.strength(), mark.runs * u64::from(mark.strength()).pow(2));
        let ink = Histogram::weighted(all.measures.iter().filter(|mark| is_clear(mark)).map(vote)).quantile(50);

        let (mut marks, mut print) = (Vec::with_capacity(all.measures.len()), Measures::default());
        for measures in &all.measures {
            let (strength, is_clear) = (measures.strength(), is_clear(measures));
            let rank = if is_clear && exceeds(strength, STRONG, ink) {
                print.add(measures);
                Rank::Strong
            } else if is_clear && measures.pixels > SPECK * optics.area() {
                Rank::Faint
            } else {
                Rank::Speck
            };
            marks.push(Mark { measures, strength, is_clear, rank, is_rule: measures.is_rule(optics), intrudes: false });
        }

        let may_be_ring = |mark: &Mark| mark.rank == Rank::Strong && rings::may_be_ring(mark.measures, optics);
        let rings = rings::find(places.iter().copied().filter(|place| may_be_ring(&marks[place.mark()])), optics);
        let mut page = Self { marks, places, rings, ink, print, letters: optics.blank_cells(), optics };
        page.letters = page.strongest(|mark| page.marks[mark].rank == Rank::Strong && !page.marks[mark].is_rule);
        // Pencil in a bubble or a box runs into its letter, and is no dirt for that. What is under an eighth of the ink
        // still is, such as the paper between the bright halos that a camera puts around print.
        for cell in page.rings.iter().flat_map(|ring| ring.cells(optics)) {
            page.letters[cell] = page.letters[cell].min(ink / 3);
        }
        page.find_intruders();
        page
    }

    /// The strength of the strongest `chosen` mark in each cell.
    fn strongest(&self, chosen: impl Fn(usize) -> bool) -> Cells {
        let mut cells = self.optics.blank_cells();
        for place in self.places.iter().filter(|place| chosen(place.mark())) {
            cells[place.cell()] = cells[place.cell()].max(self.marks[place.mark()].strength);
        }
        cells
    }

    fn find_intruders(&mut self) {
        let mut counts = vec![(0_u32, 0_u32); self.marks.len()];
        for place in &self.places {
            let (cells, shared) = &mut counts[place.mark()];
            *cells += 1;
            *shared += u32::from(!exceeds(self.marks[place.mark()].strength.max(1), POINT, self.letters[place.cell()]));
        }
        for (mark, (cells, shared)) in self.marks.iter_mut().zip(counts) {
            mark.intrudes = exceeds(shared, INTRUDING, cells);
        }
    }

    /// The strength of the page's dirt. Specks do not count, since most are crumbs of the letters themselves.
    fn dirt(&self) -> u8 {
        let dirt = self.marks.iter().filter(|mark| mark.intrudes && mark.measures.pixels > SPECK * self.optics.area());
        Histogram::weighted(dirt.map(|mark| (mark.strength, mark.measures.runs))).top(self.print.runs / DIRT_RARITY)
    }

    /// Joins the `chosen` marks that are alike and lie together. Gives each mark's line, and the lines.
    fn lines(&self, chosen: impl Fn(usize) -> bool) -> (Vec<u32>, Vec<Line>) {
        let places: Vec<&Place> = self.places.iter().filter(|place| chosen(place.mark())).collect();
        let strength = |mark: u32| self.marks[mark as usize].strength;
        // One mark stands for each cell, which bounds the work however many there are.
        let mut owners = self.letters.map(|_| None);
        for place in &places {
            let (owner, mark) = (&mut owners[place.cell()], place.mark() as u32);
            *owner = owner.filter(|&owner| strength(owner) >= strength(mark)).or(Some(mark));
        }
        let mut forest = Forest::new(self.marks.len());
        for place in &places {
            let mark = place.mark() as u32;
            for other in owners.around(place.cell(), REACH).filter_map(|cell| owners[cell]) {
                let (a, b) = (strength(mark), strength(other));
                if other != mark && exceeds(a.min(b), ALIKE, a.max(b)) {
                    forest.join(mark, other);
                }
            }
        }

        let (line_of, count) = forest.into_sets();
        let mut lines = vec![Line::default(); count];
        for (mark, &line) in self.marks.iter().zip(&line_of) {
            let line = &mut lines[line as usize];
            line.measures.add(mark.measures);
            line.marks += 1;
            line.intruders += u32::from(mark.intrudes);
        }
        (line_of, lines)
    }

    fn is_writing(&self, line: &Line, dirt: u8, strictness: u32) -> bool {
        let Line { measures, marks, intruders } = *line;
        let exceeds = |percent: u32, other: u8| exceeds(measures.strength(), percent * strictness / 100, other);
        let is_over_dirt = exceeds(OVER_DIRT, dirt);
        if exceeds(SURE, self.ink) || is_over_dirt && exceeds(SMUDGE, self.ink) {
            return true;
        }
        let keeps_clear = measures.runs > LONG_LINE * self.optics.scale as u64 && 100 * intruders < INTRUDING * marks;
        // Grain and ringing are crisp too, but they are small.
        let has_letters = measures.pixels > 2 * LETTER * self.optics.area() * u64::from(marks);
        let is_crisp = 100 * measures.crispness() > CRISP * self.print.crispness();
        keeps_clear && exceeds(SMUDGE / 2, self.ink) && (is_over_dirt || has_letters && is_crisp)
    }

    /// Keeps the marks that belong to a kept one nearby.
    fn keep_neighbours(&self, is_kept: &mut [bool]) {
        let kept = self.strongest(|mark| is_kept[mark]);
        let strongest = kept.dilated(REACH);
        let weakest = kept.map(|strength| if strength == 0 { u8::MAX } else { strength }).eroded(REACH);
        // For each mark, the weakest writing nearby, and the strongest that it must hold its own against.
        let mut neighbours = vec![(u8::MAX, 0); self.marks.len()];
        for place in self.places.iter().filter(|place| !is_kept[place.mark()]) {
            let (cell, (line, rival)) = (place.cell(), &mut neighbours[place.mark()]);
            *line = weakest[cell].min(*line);
            *rival = if self.marks[place.mark()].is_clear { self.letters[cell] } else { strongest[cell] }.max(*rival);
        }
        for ((is_kept, mark), (line, rival)) in is_kept.iter_mut().zip(&self.marks).zip(neighbours) {
            let share = if mark.measures.pixels < LETTER * self.optics.area() { POINT } else { ALIKE };
            *is_kept |= line < u8::MAX && exceeds(mark.strength, share, line.max(rival));
        }
    }

    /// Whether letters were dropped that lie together, keep clear of the print, and are stronger than the dirt.
    fn has_doubt(&self, is_kept: &[bool], dirt: u8) -> bool {
        let is_doubtful = |number: usize| {
            let mark = &self.marks[number];
            let is_letter = mark.rank == Rank::Faint && mark.measures.pixels > LETTER * self.optics.area();
            !is_kept[number] && is_letter && !mark.intrudes && exceeds(mark.strength, 100_u32.midpoint(OVER_DIRT), dirt)
        };
        (0..is_kept.len()).any(is_doubtful)
            && self.lines(is_doubtful).1.iter().any(|line| line.marks >= DOUBTFUL_LETTERS)
    }
}
