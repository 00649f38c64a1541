//! Puts the rows that were saved at their right height, and fills the gaps between them.

use std::ops::Range;

use super::track::Track;
use crate::ccitt::Error;
use crate::ccitt::repair::rows::{Emit, Health, drop_empty_runs, ink, turn_to};

/// The rows on each side of a gap that tell how many bits a row takes there.
const NEIGHBOURS: usize = 64;
/// More rows than a line across the page is thick.
const RULE_ROWS: usize = 12;

/// A place in the track where rows may be missing, or be too many.
pub(super) struct Gap {
    /// The rows that were guessed there. Missing rows come before their end.
    pub(super) guessed: Range<usize>,
    /// The bits that were not read, or not trusted. No more rows than that can be missing.
    pub(super) bits: usize,
    /// No rows were guessed for those bits.
    pub(super) is_lost: bool,
}

impl Gap {
    /// The rows that are missing, going by the rows around.
    fn estimate(&self, track: &Track) -> usize {
        if !self.is_lost {
            return 0;
        }
        let at = self.guessed.end;
        let around = at.saturating_sub(NEIGHBOURS).max(1)..track.len().min(at + NEIGHBOURS);
        // The first row after the gap has the gap's bits.
        let mut lengths: Vec<usize> = around.filter(|&row| row != at).map(|row| track.bits_of(row)).collect();
        lengths.sort_unstable();
        // Lost bits are likelier to belong to long rows, so this is the upper quartile.
        lengths.get(lengths.len() * 3 / 4).map_or(0, |&length| self.bits / length.max(1))
    }
}

/// The rows to add at each gap, or to take away if negative. `wanted` is how many the track should have.
fn adjustments(track: &Track, gaps: &[Gap], wanted: Option<usize>) -> Vec<isize> {
    let estimates: Vec<usize> = gaps.iter().map(|gap| gap.estimate(track)).collect();
    let (have, gap_bits) = (track.len() - 1, gaps.iter().map(|gap| gap.bits).sum::<usize>());
    match wanted {
        Some(wanted) if wanted < have => take_spare_rows(gaps, have - wanted),
        // More rows than the gaps can have held mean that the stated height is wrong.
        Some(wanted) if wanted - have <= gap_bits => share_missing_rows(gaps, &estimates, wanted - have),
        _ => estimates.into_iter().map(|rows| rows as isize).collect(),
    }
}

/// Takes the rows that are too many from the guessed ones, from the top.
fn take_spare_rows(gaps: &[Gap], mut spare: usize) -> Vec<isize> {
    let mut adjustments = Vec::new();
    for gap in gaps {
        let taken = spare.min(gap.guessed.len());
        spare -= taken;
        adjustments.push(-(taken as isize));
    }
    adjustments
}

/// Shares the missing rows among the gaps by their `estimates`. If any gap was lost, only such gaps get some.
fn share_missing_rows(gaps: &[Gap], estimates: &[usize], mut missing: usize) -> Vec<isize> {
    let has_lost = gaps.iter().any(|gap| gap.is_lost);
    let mut weights = Vec::new();
    for (gap, estimate) in gaps.iter().zip(estimates) {
        weights.push(if gap.is_lost || !has_lost { estimate + 1 } else { 0 });
    }
    let mut total: usize = weights.iter().sum();
    let mut adjustments = Vec::new();
    for weight in weights {
        let rows = (missing as u64 * weight as u64 / total.max(1) as u64) as usize;
        (missing, total) = (missing - rows, total - weight);
        adjustments.push(rows as isize);
    }
    adjustments
}

/// Emits at most `most` rows. If the track reaches the end of the page, `wanted` is how many lie above that.
pub(super) fn emit_rows(
    track: &Track,
    gaps: &[Gap],
    wanted: Option<usize>,
    most: usize,
    width: u32,
    emit: &mut Emit,
) -> Result<(), Error> {
    let (mut left, mut changes) = (most, Vec::new());
    let mut put = |row: &[u32], health: Health| {
        if left == 0 {
            return Ok(());
        }
        left -= 1;
        row.clone_into(&mut changes);
        drop_empty_runs(&mut changes);
        emit(&changes, health)
    };
    let mut next = 1;
    for (gap, adjustment) in gaps.iter().zip(adjustments(track, gaps, wanted)) {
        let at = gap.guessed.end;
        for row in next..at - adjustment.min(0).unsigned_abs() {
            put(track.row(row), track.health(row))?;
        }
        next = at;
        if adjustment > 0 {
            let around = [at.saturating_sub(RULE_ROWS), at - 1, at, at + RULE_ROWS];
            let filler = common_part(&around.map(|row| track.row(row.min(track.len() - 1))), width);
            (0..adjustment).try_for_each(|_| put(&filler, Health::Lost))?;
        }
    }
    (next..track.len()).try_for_each(|row| put(track.row(row), track.health(row)))
}

/// What some rows agree on, such as ruled lines, and paper elsewhere. Paper is black only if each row mostly is.
fn common_part(rows: &[&[u32]], width: u32) -> Vec<u32> {
    let paper = usize::from(rows.iter().all(|row| ink(row, width) > width / 2));
    let mut edges = rows.concat();
    edges.push(0);
    edges.sort_unstable();
    let mut changes = Vec::new();
    for x in edges {
        let is_marked = rows.iter().all(|row| row.partition_point(|&change| change <= x) % 2 != paper);
        turn_to(&mut changes, x, paper ^ usize::from(is_marked));
    }
    changes
}
