//! Forgetting what lies under opaque text.
//!
//! Text is judged against its ground, which is kept under it. But a row of blocks, or the strokes of a marker, are text
//! to the device, and what they hide must have no say. So the ground under text is made up from what shows beside it.

use std::ops::Range;

use super::sight;
use crate::render::colour::Colour;
use crate::render::device::canvas::Canvas;
use crate::render::device::mask::{WIDTH, is_set, runs};
use crate::render::device::mixing::Role;

/// `tinted` has the cells of each row that are not just black and white. In the others, text is black whatever it hides.
pub(super) fn forget_hidden(canvas: &mut Canvas, tinted: &[Option<Range<usize>>]) {
    for (y, columns) in tinted.iter().enumerate() {
        let Some(mut columns) = columns.clone() else { continue };
        let covered = |column| canvas.cell(y, column).covered(Role::Ground);
        // A run is followed to its ends, so that its sides are pixels that show.
        while columns.start > 0 && is_set(covered(columns.start), 0) {
            columns.start -= 1;
        }
        while columns.end < canvas.columns() && is_set(covered(columns.end - 1), WIDTH - 1) {
            columns.end += 1;
        }
        for version in [Role::Ground, Role::LargeText] {
            for run in doubtful_runs(canvas, y, columns.clone(), version) {
                fill_in(canvas, y, run, version);
            }
        }
    }
}

/// The runs of pixels that text covers in a version, but for some whose ground is plainly that of their sides.
fn doubtful_runs(canvas: &Canvas, y: usize, columns: Range<usize>, version: Role) -> Vec<Range<usize>> {
    let mut all: Vec<Range<usize>> = Vec::new();
    for column in columns {
        let cell = canvas.cell(y, column);
        let mut covered = cell.covered(version);
        // In a cell of one colour, a run that has both its sides within the cell has their colour.
        if covered != 0 && (column + 1) * WIDTH <= canvas.width && cell.even_colour(version).is_some() {
            covered = runs_at_ends(covered);
        }
        for run in runs(covered).map(|run| column * WIDTH + run.start..column * WIDTH + run.end) {
            match all.last_mut() {
                Some(last) if last.end == run.start => last.end = run.end,
                _ => all.push(run),
            }
        }
    }
    all
}

/// The runs of a mask that have its first or its last pixel.
fn runs_at_ends(mask: u64) -> u64 {
    let first = !u64::MAX.checked_shr(mask.leading_ones()).unwrap_or(0);
    let last = mask & !mask.wrapping_add(1);
    first | last
}

fn fill_in(canvas: &mut Canvas, y: usize, run: Range<usize>, version: Role) {
    let colour = |version, x: usize| canvas.cell(y, x / WIDTH).colour(version, x % WIDTH);
    let [left, right] = [run.start.wrapping_sub(1), run.end].map(|x| (x < canvas.width).then(|| colour(version, x)));
    // The lighter side is the likelier to be paper, and not a rule or a letter that the text touches.
    let ground = match (left, right) {
        (Some(left), Some(right)) if left != right && left.tone() > right.tone() => left,
        _ => right.or(left).unwrap_or(Colour::CLEAR),
    };
    // Text that does not show itself must leave its ground as it is, and so no trace.
    let shows = |x| sight::shows(colour(Role::Print, x), colour(version, x), false);
    if run.clone().all(|x| colour(version, x) == ground) || !run.clone().any(shows) {
        return;
    }
    for x in run {
        canvas.cell_mut(y, x / WIDTH).set_hidden(version, x % WIDTH, ground);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_runs_within_a_cell_are_passed_over() {
        assert_eq!(runs_at_ends(0xE100_0FF0_0000_008F), 0xE000_0000_0000_000F);
        assert_eq!(runs_at_ends(0x7FFF_FFFF_FFFF_FFFE), 0);
        assert_eq!(runs_at_ends(u64::MAX), u64::MAX);
    }
}
