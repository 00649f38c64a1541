//! Telling when greys have become a page on which nothing can be seen.

use crate::page::{Finding, FindingKind, Page};

/// A page with less ink than this share is nearly all white. One line of print has three times as much.
const FAINTEST: f64 = 0.0005;
/// A page with more is nearly all black.
const DARKEST: f64 = 0.9;

pub(super) fn finding(page: &Page, is_fitted: bool) -> Option<Finding> {
    let (words, rest) = page.pixels().as_chunks();
    let words = words.iter().map(|&word| u64::from_ne_bytes(word)).chain(rest.iter().map(|&byte| byte.into()));
    let black: u64 = words.map(|word| u64::from(word.count_ones())).sum();
    // Fitting puts white margins beside a narrow picture, which do not count.
    let margin =
        page.rows().fold(page.stride(), |margin, row| row[..margin].iter().take_while(|&&byte| byte == 0).count());
    let margins = if is_fitted { (16 * margin as u32).min(page.width() / 4 * 3) } else { 0 };
    match black as f64 / (f64::from(page.width() - margins) * f64::from(page.height())) {
        ..FAINTEST => Some(Finding::new(FindingKind::NearlyWhite, "the page came out nearly all white")),
        DARKEST.. => Some(Finding::new(FindingKind::NearlyBlack, "the page came out nearly all black")),
        _ => None,
    }
}
