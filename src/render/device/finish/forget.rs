//! Forgetting what lies under opaque text.
//!
//! Text is judged against its ground, which is kept under it. But a row of blocks, or the strokes of a marker, are text
//! to the device, and what they hide must have no say. So the ground under text is made up from what shows beside it.

use std::ops::Range;

use super::sight;
use crate::render::colour::Colour;
use crate::render::device::canvas::Canvas;
use crate::render::device::cell::{Cell, Role, WIDTH};

pub(super) fn forget_hidden(canvas: &mut Canvas) {
    let width = canvas.width;
    for row in canvas.rows_mut().filter(|row| row.iter().any(|cell| cell.as_bits().is_none())) {
        for version in [Role::Ground, Role::LargeText] {
            for run in covered_runs(row, version) {
                fill_in(row, width, run, version);
            }
        }
    }
}

fn covered_runs(row: &[Cell], version: Role) -> Vec<Range<usize>> {
    let mut runs: Vec<Range<usize>> = Vec::new();
    for (left, cell) in (0..).step_by(WIDTH).zip(row) {
        let mut mask = cell.covered(version);
        while mask != 0 {
            let start = mask.leading_zeros();
            let end = start + (mask << start).leading_ones();
            let run = left + start as usize..left + end as usize;
            match runs.last_mut() {
                Some(last) if last.end == run.start => last.end = run.end,
                _ => runs.push(run),
            }
            mask &= u64::MAX.checked_shr(end).unwrap_or(0);
        }
    }
    runs
}

fn fill_in(row: &mut [Cell], width: usize, run: Range<usize>, version: Role) {
    let colour = |version, x: usize| row[x / WIDTH].colour(version, x % WIDTH);
    // Text that does not show itself must leave its ground as it is, and so no trace.
    if !run.clone().any(|x| sight::shows(colour(Role::Print, x), colour(version, x), false)) {
        return;
    }
    // The lighter side is the likelier to be paper, and not a rule or a letter that the text touches.
    let sides = [run.start.wrapping_sub(1), run.end].into_iter().filter(|&x| x < width);
    let ground = sides.map(|x| colour(version, x)).max_by_key(|side| side.tone()).unwrap_or(Colour::CLEAR);
    for x in run {
        row[x / WIDTH].set_hidden(version, x % WIDTH, ground);
    }
}
