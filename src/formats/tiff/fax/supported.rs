//! The layout that a page's data supports, where the stated one does not hold. Nothing is painted or repaired here.

use super::layout::{Layout, Pieces, Rows, Settings, stated_rows};
use super::paint::Leftover;
use super::settings::better_than_stated;
use crate::ccitt::{Probe, Reach, StepBudget};
use crate::formats::refusal::broken_tiff;
use crate::formats::tiff::stored::Stored;
use crate::page::{Error, Limits};

/// Up to this many bytes after a repaired strip's rows may be what the damage left of its end.
const MAX_DEBRIS: usize = 64;

/// The layout of a page that does not decode as stated. If that is only for damage, it is the stated one.
pub(super) fn layout(page: &Stored, limits: &Limits, budget: &mut StepBudget) -> Result<Layout, Error> {
    let stated = Layout::stated(page, limits)?.map(|stated| stated.settings);
    let settings = better_than_stated(page, budget).or(stated);
    let settings = settings.ok_or_else(|| broken_tiff("the page has no width, and its data shows none"))?;
    let pieces = match Pieces::stated(page, limits)? {
        Pieces::Strips(_) if page.tags.height > 0 => Pieces::Strips(strip_rows(page, &settings)?),
        pieces => pieces,
    };
    Ok(Layout { settings, pieces })
}

fn strip_rows(page: &Stored, settings: &Settings) -> Result<Vec<Rows>, Error> {
    let mut probe = settings.probe()?;
    let reaches: Vec<Reach> = page.chunks().map(|strip| probe.measure(strip, 0)).collect();
    let stated: Vec<u32> = stated_rows(page).collect();

    // If the strips add up to the height, only RowsPerStrip can be wrong.
    let total: u64 = reaches.iter().map(|reach| u64::from(reach.good_rows)).sum();
    if total == page.tags.height.into() && reaches.iter().all(|reach| reach.is_whole) {
        return Ok(reaches.iter().map(|reach| Rows::Exactly(reach.good_rows)).collect());
    }
    // It is too large if it leaves strips over, while one above them ends early.
    let ends_early = |(reach, &rows): (&Reach, &u32)| reach.is_whole && reach.good_rows < rows;
    if stated.last() == Some(&0) && reaches.iter().zip(&stated).any(ends_early) {
        return Ok(vec![Rows::All; stated.len()]);
    }
    let is_longer = |&index: &usize| has_more_rows(&mut probe, page.chunk(index), &reaches[index], stated[index]);
    let longer: Vec<usize> = (0..stated.len()).filter(is_longer).collect();
    Ok(with_all_rows(page, stated.into_iter().map(Rows::Exactly).collect(), &longer))
}

/// The layout with all rows of those strips whose `leftovers` are more rows, if there are such.
pub(super) fn lengthened(page: &Stored, layout: &Layout, leftovers: &[Leftover]) -> Result<Option<Layout>, Error> {
    let (Pieces::Strips(strips), false) = (&layout.pieces, leftovers.is_empty()) else { return Ok(None) };
    let mut probe = layout.settings.probe()?;
    let mut longer = Vec::new();
    for leftover in leftovers.iter().filter(|leftover| !leftover.follows_mark) {
        let Rows::Exactly(rows) = strips[leftover.strip] else { continue };
        let strip = page.chunk(leftover.strip);
        let reach = probe.measure(strip, 0);
        // Without EOLs the probe cannot see past a fault, but the data still shows whether it goes on.
        let hides_rows = !reach.is_whole
            && (probe.ends_with_eofb(leftover.bytes) || reach.good_rows < rows && leftover.bytes.len() > MAX_DEBRIS);
        if hides_rows || has_more_rows(&mut probe, strip, &reach, rows) {
            longer.push(leftover.strip);
        }
    }
    let rows = with_all_rows(page, strips.clone(), &longer);
    Ok((rows != *strips).then_some(Layout { settings: layout.settings, pieces: Pieces::Strips(rows) }))
}

/// Takes all rows of the `longer` strips, unless it is damage that made them so.
///
/// Above the last strip, a wrong RowsPerStrip shows in most strips, and damage in a few.
fn with_all_rows(page: &Stored, mut strips: Vec<Rows>, longer: &[usize]) -> Vec<Rows> {
    let last = stated_rows(page).filter(|&rows| rows > 0).count().saturating_sub(1);
    let most_are_longer = 2 * longer.iter().filter(|&&index| index < last).count() > last;
    for &index in longer.iter().filter(|&&index| index >= last || most_are_longer) {
        strips[index] = Rows::All;
    }
    strips
}

/// Whether a strip with this `reach` has more than `rows` rows, and not just junk that passes for some.
fn has_more_rows(probe: &mut Probe, strip: &[u8], reach: &Reach, rows: u32) -> bool {
    if reach.good_rows <= rows {
        return false;
    }
    if reach.eols || reach.is_whole && reach.end_mark {
        return true;
    }
    let stated_bits = if rows == 0 { 0 } else { probe.measure(strip, rows).good_bits };
    let telling_bits = if reach.is_whole { Reach::TELLING_BITS / 4 } else { Reach::TELLING_BITS };
    reach.good_bits >= stated_bits + telling_bits
}
