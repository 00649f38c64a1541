//! The pixels that may be ink, row by row.
//!
//! A stroke is cut at a share of its own depth, however faint it is, which keeps its true shape. That also parts a
//! faint mark from a strong one that it touches, so that each can be judged alone.

use super::areas::Areas;
use super::marks::Marks;
use super::survey::Survey;
use super::views::{Optics, Rows, Views};
use crate::cpu::Cpu;
use crate::page::GreyPage;
use crate::page::grey::pack_row;

/// What may be black on a page.
pub(super) struct Found {
    /// Packed rows of strokes, which are yet to be judged.
    pub(super) strokes: Vec<u8>,
    pub(super) marks: Marks,
    /// Packed rows of solid areas and outlines.
    pub(super) filled: Vec<u8>,
}

/// Where strokes are cut out of their ground. Shares are in 128ths.
#[derive(Clone, Copy)]
pub(super) struct Knife {
    /// The share of a stroke's depth at which it is cut.
    cut: i16,
    /// A faint stroke is cut deeper, to stay clear of stains: at up to this share of its ground.
    least_cut: i16,
    /// The least depth of a stroke, as a share of its ground, and in grey levels.
    faintest: i16,
    least_levels: i16,
    /// How far the ground runs above the paper, since a closing follows the top of the noise.
    bias: i16,
}

impl Knife {
    /// Cuts strokes at the share `cut` of their depth. A `strictness` above 1 passes over more faint ones.
    pub(super) fn new(survey: &Survey, cut: f32, strictness: f32) -> Self {
        let (ink, noise) = (f32::from(survey.ink) / 256.0, f32::from(survey.noise));
        // Paper without a grain is a rendering's, on which all that can be seen was meant.
        let faintest = if survey.noise == 0 { 0.04 } else { (0.12 * ink).max(0.04) };
        let share = |share: f32| (128.0 * share).round() as i16;
        Self {
            cut: share(cut),
            least_cut: share(0.2 * ink * strictness),
            faintest: share(faintest * strictness),
            least_levels: (0.75 * noise) as i16 + 3,
            bias: (noise / 2.0) as i16,
        }
    }
}

pub(super) fn find(page: &GreyPage, survey: &Survey, areas: &Areas, optics: Optics, knife: Knife) -> Found {
    let bytes = page.width().div_ceil(8) as usize * page.height() as usize;
    let (mut strokes, mut filled) = (Vec::with_capacity(bytes), Vec::with_capacity(bytes));
    let mut marks = Marks::default();
    let mut views = Views::new(page, survey.noise > 0, optics);
    let mut row = Row::new(page.width() as usize);
    Cpu::best().run(
        #[inline(always)]
        |_| {
            for y in 0..page.height() as usize {
                if y % survey.side == 0 {
                    row.take_areas(areas, y / survey.side, survey.side);
                }
                let (rows, start) = (views.rows(y), strokes.len());
                row.cut_strokes(rows, knife, &mut strokes);
                row.fill_areas(rows, survey, &mut filled);
                marks.add_row(
                    &strokes[start..],
                    #[inline(always)]
                    |run| rows.measure(run, survey),
                );
            }
        },
    );
    Found { strokes, marks, filled }
}

/// What is known of each pixel in one row.
///
/// Its rules use `&` and `|`, and slices of one length, since any branch would stop vector code.
struct Row {
    /// The fields of [`Areas`], stretched from cells to pixels.
    ignored_below: Vec<u8>,
    solid_below: Vec<u8>,
    outlined: Vec<u8>,
    has_areas: bool,
    /// 0 for ink and 255 for paper.
    verdicts: Vec<u8>,
}

impl Row {
    fn new(width: usize) -> Self {
        let [ignored_below, solid_below, outlined, verdicts] = std::array::from_fn(|_| vec![0; width]);
        Self { ignored_below, solid_below, outlined, has_areas: false, verdicts }
    }

    fn take_areas(&mut self, areas: &Areas, cell_row: usize, side: usize) {
        let planes = [&areas.ignored_below, &areas.solid_below, &areas.outlined];
        let had_areas = self.has_areas;
        self.has_areas = planes.iter().any(|plane| plane.row(cell_row).iter().any(|&value| value > 0));
        if !had_areas && !self.has_areas {
            return;
        }
        for (pixels, cells) in
            [&mut self.ignored_below, &mut self.solid_below, &mut self.outlined].into_iter().zip(planes)
        {
            pixels.chunks_mut(side).zip(cells.row(cell_row)).for_each(|(pixels, &cell)| pixels.fill(cell));
        }
    }

    /// Appends the row's strokes, packed.
    #[inline(always)]
    fn cut_strokes(&mut self, rows: Rows, knife: Knife, out: &mut Vec<u8>) {
        let width = self.verdicts.len();
        let (sharp, calm) = (&rows.sharp[..width], &rows.calm[..width]);
        let (grounds, darkest) = (&rows.ground[..width], &rows.darkest[..width]);
        let (ignored_below, verdicts) = (&self.ignored_below[..width], &mut self.verdicts[..width]);
        for x in 0..width {
            let ground = i16::from(grounds[x]) - knife.bias;
            let depth = ground - i16::from(darkest[x]);
            let floor = ((ground * knife.faintest) >> 7).max(knife.least_levels);
            let is_present = (depth > floor) & (3 * (ground - i16::from(calm[x])) > floor);
            let faint_cut = ((ground * knife.least_cut) >> 7).min((15 * depth) >> 5);
            let is_inside = ground - i16::from(sharp[x]) > ((depth * knife.cut) >> 7).max(faint_cut);
            verdicts[x] = if is_present & is_inside & (grounds[x] >= ignored_below[x]) { 0 } else { 255 };
        }
        // Many rows are blank, and finding that out is far quicker than packing.
        if verdicts.iter().fold(u8::MAX, |all, verdict| all & verdict) == u8::MAX {
            return out.resize(out.len() + width.div_ceil(8), 0);
        }
        pack_row(verdicts, out);
    }

    /// Appends the row's solid areas and outlines, packed.
    #[inline(always)]
    fn fill_areas(&mut self, rows: Rows, survey: &Survey, out: &mut Vec<u8>) {
        let width = self.verdicts.len();
        if !self.has_areas {
            return out.resize(out.len() + width.div_ceil(8), 0);
        }
        let (sharp, grounds, edge) = (&rows.sharp[..width], &rows.ground[..width], &rows.edge[..width]);
        let (darkest, brightest) = (&rows.darkest[..width], &rows.brightest[..width]);
        let (solid_below, outlined) = (&self.solid_below[..width], &self.outlined[..width]);
        let floor = (survey.paper / 8).max(16).saturating_add(survey.noise.saturating_mul(2));
        let verdicts = &mut self.verdicts[..width];
        for x in 0..width {
            let middle = darkest[x].midpoint(brightest[x]);
            let is_light_print = (sharp[x] > middle) & (sharp[x].saturating_sub(darkest[x]) > floor);
            let is_solid = (sharp[x] < solid_below[x]) & !is_light_print;
            let step = brightest[x].saturating_sub(grounds[x]);
            let is_outline = (outlined[x] > 0) & (step > outlined[x]) & (edge[x] > step / 3);
            verdicts[x] = if is_solid | is_outline { 0 } else { 255 };
        }
        pack_row(verdicts, out);
    }
}
