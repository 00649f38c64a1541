//! Tells what follows a page: another page, something that cannot be one, or something that is lost.

use super::page::MAX_NOISE;
use crate::ccitt::{self, Detection, Extent, Hints, Probe};
use crate::formats::tiff::find_directory;

/// The most text, or tag values around a TIFF directory, that is taken for a scanner's leftovers.
const MAX_SCRAP: usize = 1024;
/// The most that such a directory takes, with its values.
const MAX_DIRECTORY: usize = 4 * MAX_SCRAP;
/// What pads the last block of a file that came by modem.
const SUB: u8 = 0x1A;

pub(super) enum Rest {
    Nothing,
    Page(Detection),
    /// This many bytes that cannot hold a page.
    Noise(usize),
    Unreadable(ccitt::Error),
}

impl Rest {
    /// Judges the start of what follows a page that had the settings `before`.
    pub(super) fn judge(data: &[u8], before: &Detection, hints: &Hints) -> Self {
        let Some(last) = data.iter().rposition(|&byte| byte != 0) else { return Self::Nothing };
        let content = &data[..=last];
        let found = detect_after(data, before, hints, content.len());
        let extent = || found.as_ref().map(|found| measure(data, found)).unwrap_or_default();

        let line_end = data.iter().take(2).take_while(|byte| b"\r\n".contains(byte)).count();
        if line_end > 0
            && !is_complete(&extent(), hints)
            && let Ok(page) = detect_after(&data[line_end..], before, hints, content.len())
            && is_complete(&measure(&data[line_end..], &page), hints)
        {
            return Self::Page(Detection { start: line_end + page.start, ..page });
        }
        // With the settings given, almost anything passes for a damaged page.
        if is_scrap(content) {
            let extent = extent();
            let is_page = is_complete(&extent, hints) || extent.is_fax() || extent.eols && extent.is_whole;
            if !is_page {
                return Self::Noise(content.len());
            }
        }
        found.map_or_else(Self::Unreadable, Self::Page)
    }
}

/// The settings of a later page. What its `len` bytes do not show is taken from the page before.
fn detect_after(data: &[u8], before: &Detection, hints: &Hints, len: usize) -> Result<Detection, ccitt::Error> {
    let found = ccitt::detect(data, hints);
    match found {
        Ok(found) if !found.width_assumed => return Ok(found),
        Err(ccitt::Error::NotFax) if len <= MAX_NOISE => return found,
        _ => {}
    }
    let params = &before.params;
    let (coding, columns, bit_order) = (Some(params.coding()), Some(params.columns), Some(params.bit_order));
    let same = ccitt::detect(data, &Hints { coding, columns, bit_order, ..*hints });
    same.map(|same| Detection { width_assumed: before.width_assumed, ..same }).or(found)
}

fn measure(data: &[u8], found: &Detection) -> Extent {
    let probe = Probe::new(&found.params, false);
    probe.map(|mut probe| probe.measure(&data[found.start..], found.params.rows)).unwrap_or_default()
}

/// Whether the rows are clean up to an end mark, or to the stated height.
fn is_complete(extent: &Extent, hints: &Hints) -> bool {
    extent.is_whole && (extent.end_mark || hints.rows == Some(extent.good_rows))
}

/// Whether the bytes look like what modems and scanners leave behind: a little noise, text, or a TIFF directory.
fn is_scrap(content: &[u8]) -> bool {
    let is_text = |byte: &u8| byte.is_ascii_graphic() || byte.is_ascii_whitespace() || matches!(*byte, 0 | SUB);
    match content.len() {
        ..=MAX_NOISE => true,
        ..=MAX_SCRAP if content.iter().all(is_text) => true,
        len @ ..=MAX_DIRECTORY => find_directory(content).is_some_and(|entries| len - entries.len() <= MAX_SCRAP),
        _ => false,
    }
}
