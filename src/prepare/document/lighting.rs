//! How bright blank paper would be in each cell, and which cells are cut off from the paper.
//!
//! A shadow can be as dark as ink. But it comes in from the picture's edge, and sets in gradually.

use super::plane::Plane;
use super::survey::{Survey, percent};

/// Paper with less than this percentage of its usual grey is in the shade.
const SHADE: u8 = 80;
/// From one cell to the next, a shadow keeps at least this percentage of the light.
const SLOPE: u8 = 90;
/// How often hollows are drained in all four directions. Only a maze would need more.
const DRAININGS: usize = 2;

pub(super) struct Lighting {
    /// The grey of the paper around each cell. Where the cell is cut off, it is that of the usual paper.
    pub(super) white: Vec<u8>,
    /// The same if there were no shadows, as in a picture that shows no paper.
    pub(super) full_light: Vec<u8>,
    /// Whether the cell is dark all the way to the picture's edge, and a step parts it from the paper.
    pub(super) is_cut_off: Vec<bool>,
}

impl Lighting {
    pub(super) fn of(survey: &Survey) -> Self {
        let levels = fill_hollows(&survey.brightest);
        let shade = percent(survey.paper, SHADE);
        let mut is_cut_off: Vec<_> = levels.iter().map(|&level| level < shade).collect();
        follow_shadows(survey, &levels, &mut is_cut_off);

        let white =
            levels.iter().zip(&is_cut_off).map(|(&level, &is_cut_off)| if is_cut_off { survey.paper } else { level });
        let full_light = levels.iter().map(|&level| if level < shade { survey.paper } else { level });
        Self { white: white.collect(), full_light: full_light.collect(), is_cut_off }
    }
}

/// Takes the cells that paper leads to without a step out of those that are cut off.
fn follow_shadows(survey: &Survey, levels: &[u8], is_cut_off: &mut [bool]) {
    let around = |cell| survey.brightest.neighbours(cell).into_iter().flatten();
    let mut waiting: Vec<_> = (0..levels.len()).filter(|&cell| is_cut_off[cell]).collect();
    while let Some(cell) = waiting.pop() {
        let leads_here = |from: usize| {
            !is_cut_off[from] && levels[cell] >= percent(levels[from], SLOPE).saturating_sub(survey.noise / 2)
        };
        if is_cut_off[cell] && around(cell).any(leads_here) {
            is_cut_off[cell] = false;
            waiting.extend(around(cell).filter(|&next| is_cut_off[next]));
        }
    }
}

/// Fills each hollow of `ground` to the level at which it would spill out of the picture.
///
/// What is printed lies within paper, and so gets that paper's grey.
fn fill_hollows(ground: &Plane) -> Vec<u8> {
    let (width, height) = (ground.width, ground.height());
    // All is flooded, and then drains in each direction in turn. The first cell of each sweep drains off the edge.
    let mut levels = vec![u8::MAX; ground.values.len()];
    let drain = |(level, &ground): (&mut u8, &u8), outlet: u8| {
        *level = outlet.min(*level).max(ground);
        *level
    };
    for _ in 0..DRAININGS {
        for (row, ground) in levels.chunks_exact_mut(width).zip(ground.values.chunks_exact(width)) {
            row.iter_mut().zip(ground).fold(0, |outlet, cell| drain(cell, outlet));
            row.iter_mut().zip(ground).rfold(0, |outlet, cell| drain(cell, outlet));
        }
        let mut outlets = vec![0; width];
        for (step, y) in (0..height).chain((0..height).rev()).enumerate() {
            if step == height {
                outlets.fill(0);
            }
            let row = levels[y * width..].iter_mut().zip(ground.row(y));
            row.zip(&mut outlets).for_each(|(cell, outlet)| *outlet = drain(cell, *outlet));
        }
    }
    levels
}
