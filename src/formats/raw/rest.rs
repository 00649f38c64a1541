//! Tells what follows a page: another page, something that cannot be one, or something that is lost.

use super::page::MAX_NOISE;
use crate::ccitt::{self, DETECTION_STEPS, Detection, Hints, Probe, Reach, StepBudget};
use crate::formats::tiff::find_directory;

/// The most text, or tag values around a TIFF directory, that is taken for a scanner's leftovers.
const MAX_SCRAP: usize = 1024;
/// The most that such a directory takes, with its values.
const MAX_DIRECTORY: usize = 4 * MAX_SCRAP;
/// What pads the last block of a file that came by modem.
const SUB: u8 = 0x1A;
/// With fewer steps left than this, a page is first tried with the settings of the page before, on this many bytes.
const LOW_STEPS: usize = DETECTION_STEPS as usize / 2;
const GLANCE: usize = 64 << 10;

pub(super) enum Rest {
    Nothing,
    Page(Detection),
    /// This many bytes that cannot hold a page.
    Noise(usize),
    Unreadable(ccitt::Error),
}

impl Rest {
    /// Judges the start of what follows a page that had the settings `before`.
    pub(super) fn judge(data: &[u8], before: &Detection, hints: &Hints, budget: &mut StepBudget) -> Self {
        let Some(first) = data.iter().position(|&byte| byte != 0) else { return Self::Nothing };
        // Two zero bytes may belong to an EOL.
        let start = if before.params.end_of_line { first.saturating_sub(2) } else { first };
        let as_before = Detection { start, has_end_mark: false, ..*before };
        // Very many short pages cannot each pay for detection. What is left is kept for those that need it.
        if budget.left() < LOW_STEPS {
            let glance = &data[..data.len().min(start + GLANCE)];
            if budget.left() == 0 || is_complete(&measure(glance, &as_before, budget), hints) {
                return Self::Page(as_before);
            }
        }
        match Self::detect(data, before, hints, budget) {
            Self::Page(_) | Self::Unreadable(_) if budget.left() <= data.len() => Self::Page(as_before),
            rest => rest,
        }
    }

    fn detect(data: &[u8], before: &Detection, hints: &Hints, budget: &mut StepBudget) -> Self {
        let padding = data.iter().rev().take_while(|&&byte| byte == 0).count();
        let content = &data[..data.len() - padding];
        budget.charge(padding);
        let found = detect_after(data, before, hints, content.len(), budget);
        let reach = |budget: &mut StepBudget| match &found {
            Ok(found) => measure(data, found, budget),
            Err(_) => Reach::default(),
        };

        let line_end = data.iter().take(2).take_while(|byte| b"\r\n".contains(byte)).count();
        if line_end > 0
            && !is_complete(&reach(budget), hints)
            && let Ok(page) = detect_after(&data[line_end..], before, hints, content.len(), budget)
            && is_complete(&measure(&data[line_end..], &page, budget), hints)
        {
            return Self::Page(Detection { start: line_end + page.start, ..page });
        }
        // With the settings given, almost anything passes for a damaged page, and a repeated byte for a clean one.
        let is_noise = if is_text(content) {
            !reach(budget).end_mark
        } else {
            is_scrap(content) && !is_page(&reach(budget), hints)
        };
        if is_noise {
            return Self::Noise(content.len());
        }
        found.map_or_else(Self::Unreadable, Self::Page)
    }
}

/// The settings of a later page. What its `len` bytes do not show is taken from the page before.
fn detect_after(
    data: &[u8],
    before: &Detection,
    hints: &Hints,
    len: usize,
    budget: &mut StepBudget,
) -> Result<Detection, ccitt::Error> {
    let found = ccitt::detect_within(data, hints, budget);
    match found {
        Ok(found) if !found.width_assumed => return Ok(found),
        Err(ccitt::Error::NotFax) if len <= MAX_NOISE => return found,
        _ => {}
    }
    let params = &before.params;
    let (coding, columns, bit_order) = (Some(params.coding()), Some(params.columns), Some(params.bit_order));
    let same = ccitt::detect_within(data, &Hints { coding, columns, bit_order, ..*hints }, budget);
    same.map(|same| Detection { width_assumed: before.width_assumed, ..same }).or(found)
}

fn measure(data: &[u8], found: &Detection, budget: &mut StepBudget) -> Reach {
    let Ok(mut probe) = Probe::new(&found.params, false) else { return Reach::default() };
    let reach = probe.measure(&data[found.start..], found.params.rows);
    probe.charge(budget);
    reach
}

/// Whether the rows are clean up to an end mark, or to the stated height.
fn is_complete(reach: &Reach, hints: &Hints) -> bool {
    reach.is_whole && (reach.end_mark || hints.rows == Some(reach.good_rows))
}

fn is_page(reach: &Reach, hints: &Hints) -> bool {
    is_complete(reach, hints) || reach.is_fax() || reach.eols && reach.is_whole
}

/// Whether the bytes are a little text, such as a modem's answer or the next keyword of a PDF.
fn is_text(content: &[u8]) -> bool {
    let is_character = |byte: &u8| byte.is_ascii_graphic() || byte.is_ascii_whitespace() || matches!(*byte, 0 | SUB);
    content.len() <= MAX_SCRAP && content.iter().all(is_character)
}

/// Whether the bytes are few, or the TIFF directory that a scanner left behind.
fn is_scrap(content: &[u8]) -> bool {
    match content.len() {
        ..=MAX_NOISE => true,
        len @ ..=MAX_DIRECTORY => find_directory(content).is_some_and(|entries| len - entries.len() <= MAX_SCRAP),
        _ => false,
    }
}
