//! How long a page takes on the line, and what would shorten that.

use super::options::Options;
use super::words::Word;
use crate::ccitt::{self, Coding};
use crate::formats::WriteOptions;
use crate::page::{Finding, FindingKind, Page, Resolution};
use crate::prepare::Binarize;

/// The fastest rate of V.17, which is the most that a call has without V.34.
const BITS_PER_SECOND: f64 = 14_400.0;
const LONG_SECONDS: f64 = 180.0;

/// To a tenth of a second.
pub(super) fn seconds(bytes: u64) -> f64 {
    (bytes as f64 * 8.0 / BITS_PER_SECOND * 10.0).round() / 10.0
}

pub(super) fn is_long(bytes: usize) -> bool {
    seconds(bytes as u64) > LONG_SECONDS
}

/// `9 s`, `4 min 10 s`.
pub(super) fn in_words(seconds: f64) -> String {
    match (seconds.round() as u64).max(1) {
        whole @ ..60 => format!("{whole} s"),
        whole => format!("{} min {} s", whole / 60, whole % 60),
    }
}

/// A note, if these `bytes` of a fitted page take long. `had_greys` says whether another method would change it.
pub(super) fn finding(
    page: &Page,
    bytes: usize,
    had_greys: bool,
    options: &Options,
    write: &WriteOptions,
) -> Option<Finding> {
    if !is_long(bytes) || write.params(1, 1, None).is_none() {
        return None;
    }
    let mut remedies = Vec::new();
    if page.resolution.is_some_and(|resolution| resolution.y_dpi() > 1.5 * Resolution::STANDARD.y_dpi()) {
        remedies.push("--resolution standard".to_owned());
    }
    remedies.extend(shorter_coding(page, bytes, write).map(|coding| format!("--coding {}", coding.word())));
    if had_greys && options.prepare.binarize != Some(Binarize::Threshold) {
        remedies.push("--binarize threshold, which gives up the greys,".into());
    }
    let remedies = if remedies.is_empty() { "only a plainer original".into() } else { remedies.join(" or ") };
    let time = in_words(seconds(bytes as u64));
    Some(Finding::new(
        FindingKind::LongCall,
        format!("the page takes {time} at 14,400 bit/s; {remedies} would shorten that"),
    ))
}

/// It has to be tried: MMR is the shortest for print, but the longest for dots.
fn shorter_coding(page: &Page, bytes: usize, write: &WriteOptions) -> Option<Coding> {
    let length = |coding| {
        let other = WriteOptions { coding, ..*write };
        let params = other.params(page.width(), page.height(), page.resolution).filter(|_| other.check().is_ok())?;
        Some((ccitt::encode(page.pixels(), &params).ok()?.len(), coding))
    };
    let codings = [Coding::Mh, Coding::Mr, Coding::Mmr].into_iter();
    let (least, coding) = codings.filter_map(length).min_by_key(|&(length, _)| length)?;
    (10 * least < 9 * bytes).then_some(coding)
}
