//! Finds the coding, bit order and width of a page whose data does not fit its tags.

use super::layout::{Settings, stated_rows};
use crate::ccitt::{self, Hints, Params, Reach};
use crate::formats::tiff::stored::Stored;

/// Bytes and chunks of a page that settings are compared on.
const SAMPLE_BYTES: usize = 256 << 10;
const SAMPLE_CHUNKS: usize = 1024;
/// Chunks that are asked for their width. A short one may not show it.
const WITNESSES: usize = 4;
/// Chunks that must fail by the tags and decode at another width, before chance is ruled out.
const TELLING_CHUNKS: usize = 3;

/// A chunk, or its start.
#[derive(Clone, Copy)]
struct Sample<'a> {
    data: &'a [u8],
    /// 0 if they are not known.
    rows: u32,
    is_cut: bool,
}

/// How settings fare on the samples.
#[derive(Clone, Copy, Default)]
struct Score {
    good_bits: usize,
    failed_chunks: usize,
}

/// Settings that explain the data much better than the tags do.
pub(super) fn better_than_stated(page: &Stored) -> Option<Settings> {
    let mut samples = samples(page);
    samples.sort_by_key(|sample| std::cmp::Reverse(sample.data.len()));
    let stated = Settings::stated(&page.tags);
    let stated_width = Some(stated.params.columns).filter(|&width| width > 0);
    let longest = samples.first()?;

    let mut best = None;
    let mut to_beat = if page.tags.is_ccitt() { score(&stated, &samples) } else { Score::default() };
    let widths = [stated_width.map(Some), page.tags.tile.is_none().then_some(None)];
    for columns in widths.into_iter().flatten() {
        let Some(found) = longest.detect(Hints { columns, ..Hints::default() }) else { continue };
        let settings = Settings::new(found.params, false);
        let found_score = score(&settings, &samples);
        // A width that is only assumed does not overrule a tag.
        let is_assumed = found.width_assumed && stated_width.is_some();
        if found_score.good_bits > to_beat.good_bits + to_beat.good_bits / 2 && !is_assumed {
            (best, to_beat) = (Some(settings), found_score);
        }
    }
    if page.tags.tile.is_some() || to_beat.failed_chunks == 0 {
        return best;
    }
    width_of_all(best.unwrap_or(stated), &samples, to_beat.failed_chunks).or(best)
}

/// Another width, at which every chunk decodes.
///
/// MMR codes a white margin without its length, so many short strips decode at a wrong width too, and the good bits
/// hardly differ. But damage would not leave the same other width in several strips.
fn width_of_all(settings: Settings, samples: &[Sample], failed_chunks: usize) -> Option<Settings> {
    let at_width = |columns| Settings { params: Params { columns, ..settings.params }, ..settings };
    let fits_all = |settings: &Settings| score(settings, samples).failed_chunks == 0;
    let params = settings.params;
    let hints = Hints { coding: Some(params.coding()), bit_order: Some(params.bit_order), ..Hints::default() };

    // The widths of T.4 need fewer witnesses, and no strip has to show them by itself.
    let mut usual = Params::FAX_WIDTHS.into_iter().map(at_width).filter(fits_all);
    let is_proven = |settings: &Settings| !fits_all(&at_width(settings.params.columns + 1));
    if let Some(settings) = usual.find(is_proven) {
        return Some(settings);
    }
    if failed_chunks < TELLING_CHUNKS {
        return None;
    }
    let mut probe = settings.probe().ok()?;
    let witnesses = samples.iter().filter(|sample| !sample.fits(&probe.measure(sample.data, sample.rows)));
    let shown = witnesses.take(WITNESSES).filter_map(|sample| sample.shown_width(hints));
    shown.map(at_width).find(fits_all)
}

impl Sample<'_> {
    fn detect(&self, hints: Hints) -> Option<ccitt::Detection> {
        ccitt::detect(self.data, &Hints { rows: Some(self.rows).filter(|&rows| rows > 0), ..hints }).ok()
    }

    fn shown_width(&self, hints: Hints) -> Option<u32> {
        self.detect(hints).map(|found| found.params.columns)
    }

    fn fits(&self, reach: &Reach) -> bool {
        self.is_cut || reach.is_whole && (self.rows == 0 || reach.good_rows == self.rows)
    }
}

fn samples(page: &Stored) -> Vec<Sample<'_>> {
    let tile_rows = page.tags.tile.map(|(_, rows)| rows);
    let mut left = SAMPLE_BYTES;
    let chunks = page.chunks().zip(stated_rows(page)).take(SAMPLE_CHUNKS);
    let samples = chunks.map(|(chunk, rows)| {
        let data = &chunk[..chunk.len().min(left)];
        left -= data.len();
        Sample { data, rows: tile_rows.unwrap_or(rows), is_cut: data.len() < chunk.len() }
    });
    samples.filter(|sample| !sample.data.is_empty()).collect()
}

fn score(settings: &Settings, samples: &[Sample]) -> Score {
    let Ok(mut probe) = settings.probe() else { return Score { good_bits: 0, failed_chunks: samples.len() } };
    let mut score = Score::default();
    for sample in samples {
        let reach = probe.measure(sample.data, sample.rows);
        score.good_bits += reach.good_bits;
        score.failed_chunks += usize::from(!sample.fits(&reach));
    }
    score
}
