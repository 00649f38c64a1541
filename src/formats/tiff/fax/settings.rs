//! Finds the coding, bit order and width of a page whose data does not fit its tags.

use super::layout::{Settings, stated_rows};
use crate::ccitt::{self, DETECTION_STEPS, Hints, Params, Reach, StepBudget};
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

/// Settings that explain the data much better than the tags do. Half of the budget is kept for repair.
pub(super) fn better_than_stated(page: &Stored, budget: &mut StepBudget) -> Option<Settings> {
    let mut samples = samples(page);
    samples.sort_by_key(|sample| std::cmp::Reverse(sample.data.len()));
    let mut search = SettingsSearch { samples, budget: StepBudget::new(DETECTION_STEPS.min(budget.balance() / 2)) };
    let found = search.run(page);
    budget.settle(&search.budget);
    found
}

struct SettingsSearch<'a> {
    /// The longest first.
    samples: Vec<Sample<'a>>,
    budget: StepBudget,
}

impl SettingsSearch<'_> {
    fn run(&mut self, page: &Stored) -> Option<Settings> {
        let stated = Settings::stated(&page.tags);
        let stated_width = Some(stated.params.columns).filter(|&width| width > 0);
        let longest = *self.samples.first()?;

        let mut best = None;
        let mut to_beat = if page.tags.is_ccitt() { self.score(&stated) } else { Score::default() };
        let widths = [stated_width.map(Some), page.tags.tile.is_none().then_some(None)];
        for columns in widths.into_iter().flatten() {
            let Some(found) = self.detect(longest, Hints { columns, ..Hints::default() }) else { continue };
            let settings = Settings::new(found.params, false);
            let found_score = self.score(&settings);
            // A width that is only assumed does not overrule a tag.
            let is_assumed = found.width_assumed && stated_width.is_some();
            if found_score.good_bits > to_beat.good_bits + to_beat.good_bits / 2 && !is_assumed {
                (best, to_beat) = (Some(settings), found_score);
            }
        }
        if page.tags.tile.is_some() || to_beat.failed_chunks == 0 {
            return best;
        }
        self.width_of_all(best.unwrap_or(stated), to_beat.failed_chunks).or(best)
    }

    /// Another width, at which every chunk decodes.
    ///
    /// MMR codes a white margin without its length, so many short strips decode at a wrong width too, and the good bits
    /// hardly differ. But damage would not leave the same other width in several strips.
    fn width_of_all(&mut self, settings: Settings, failed_chunks: usize) -> Option<Settings> {
        let params = settings.params;
        let at_width = |columns| Settings { params: Params { columns, ..params }, ..settings };

        // The widths of T.4 need fewer witnesses, and no strip has to show them by itself.
        for columns in Params::T4_WIDTHS {
            if self.budget.affords(1) && self.fits_all(&at_width(columns)) && !self.fits_all(&at_width(columns + 1)) {
                return Some(at_width(columns));
            }
        }
        if failed_chunks < TELLING_CHUNKS {
            return None;
        }
        let hints = Hints { coding: Some(params.coding()), bit_order: Some(params.bit_order), ..Hints::default() };
        let mut probe = settings.probe().ok()?;
        let failed = self.samples.iter().filter(|sample| !sample.fits(&probe.measure(sample.data, sample.rows)));
        let witnesses: Vec<Sample> = failed.take(WITNESSES).copied().collect();
        probe.charge(&mut self.budget);
        for witness in witnesses {
            let Some(found) = self.detect(witness, hints) else { continue };
            if self.fits_all(&at_width(found.params.columns)) {
                return Some(at_width(found.params.columns));
            }
        }
        None
    }

    fn detect(&mut self, sample: Sample, hints: Hints) -> Option<ccitt::Detection> {
        let rows = Some(sample.rows).filter(|&rows| rows > 0);
        ccitt::detect_within(sample.data, &Hints { rows, ..hints }, &mut self.budget).ok()
    }

    fn fits_all(&mut self, settings: &Settings) -> bool {
        self.score(settings).failed_chunks == 0
    }

    fn score(&mut self, settings: &Settings) -> Score {
        let Ok(mut probe) = settings.probe() else { return Score { good_bits: 0, failed_chunks: self.samples.len() } };
        let mut score = Score::default();
        for sample in &self.samples {
            let reach = probe.measure(sample.data, sample.rows);
            score.good_bits += reach.good_bits;
            score.failed_chunks += usize::from(!sample.fits(&reach));
        }
        probe.charge(&mut self.budget);
        score
    }
}

impl Sample<'_> {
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
