//! Forgetting what lies under opaque text.
//!
//! Text is judged against its ground, which is kept under it. But a row of blocks, or the strokes of a marker, are text
//! to the device, and what they hide must have no say. So the ground under text is made up from what shows beside it.

use std::ops::Range;

use super::sight;
use crate::render::colour::Colour;
use crate::render::device::canvas::Canvas;
use crate::render::device::cell::{Cell, Role, WIDTH, runs};

/// `tinted` has the cells of each row that are not just black and white. In the others, text is black whatever it hides.
pub(super) fn forget_hidden(canvas: &mut Canvas, tinted: &[Option<Range<usize>>]) {
    let width = canvas.width;
    for (y, cells) in tinted.iter().enumerate() {
        let Some(mut cells) = cells.clone() else { continue };
        let row = canvas.row_mut(y);
        // A run is followed to its ends, so that its sides are pixels that show.
        while cells.start > 0 && row[cells.start].covered(Role::Ground).leading_ones() > 0 {
            cells.start -= 1;
        }
        while cells.end < row.len() && row[cells.end - 1].covered(Role::Ground).trailing_ones() > 0 {
            cells.end += 1;
        }
        for version in [Role::Ground, Role::LargeText] {
            for run in covered_runs(row, cells.clone(), version) {
                fill_in(row, width, run, version);
            }
        }
    }
}

fn covered_runs(row: &[Cell], cells: Range<usize>, version: Role) -> Vec<Range<usize>> {
    let mut all: Vec<Range<usize>> = Vec::new();
    for index in cells {
        for run in runs(row[index].covered(version)).map(|run| index * WIDTH + run.start..index * WIDTH + run.end) {
            match all.last_mut() {
                Some(last) if last.end == run.start => last.end = run.end,
                _ => all.push(run),
            }
        }
    }
    all
}

fn fill_in(row: &mut [Cell], width: usize, run: Range<usize>, version: Role) {
    let colour = |version, x: usize| row[x / WIDTH].colour(version, x % WIDTH);
    // The lighter side is the likelier to be paper, and not a rule or a letter that the text touches.
    let sides = [run.start.wrapping_sub(1), run.end].into_iter().filter(|&x| x < width);
    let ground = sides.map(|x| colour(version, x)).max_by_key(|side| side.tone()).unwrap_or(Colour::CLEAR);
    // Text that does not show itself must leave its ground as it is, and so no trace.
    let shows = |x| sight::shows(colour(Role::Print, x), colour(version, x), false);
    if run.clone().all(|x| colour(version, x) == ground) || !run.clone().any(shows) {
        return;
    }
    for x in run {
        row[x / WIDTH].set_hidden(version, x % WIDTH, ground);
    }
}
