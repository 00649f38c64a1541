//! The resolution of a fax page whose file does not state the true one.

use std::ops::Range;

use super::sendable::{fax_resolution, is_same};
use crate::page::{FAX_WIDTH, Finding, FindingKind, Metadata, Page, Resolution};

/// The length of a whole sheet, in inches: from letter with its margins cut off to legal.
const SHEET: Range<f64> = 10.0..14.5;
/// Screens have 72 or 96 dpi. No scanner and no fax machine has so few along both axes.
pub(super) const LEAST_TRUE_DPI: f64 = 99.5;

/// The fax resolution at which this many rows make a whole sheet.
fn of_whole_sheet(height: u32) -> Option<Resolution> {
    let all = [Resolution::STANDARD, Resolution::FINE, Resolution::SUPERFINE];
    all.into_iter().find(|fax| SHEET.contains(&(f64::from(height) / fax.y_dpi())))
}

/// The likeliest resolution of a page of the fax width.
pub(crate) fn by_height(height: u32) -> Resolution {
    of_whole_sheet(height).unwrap_or(Resolution::FINE)
}

/// The resolution at which pixels have the ratio that the file states for them.
pub(crate) fn by_aspect(metadata: &Metadata) -> Option<Resolution> {
    let x_dpi = Resolution::FINE.x_dpi();
    let implied = Resolution::new(x_dpi, x_dpi / metadata.pixel_aspect?)?;
    fax_resolution(implied).or(Some(implied))
}

/// Gives its true resolution to a fax page that some picture program has labelled with its default.
pub(crate) fn replace_screen_resolution(page: &mut Page) -> Option<Finding> {
    let stated =
        page.resolution.filter(|&stated| page.is_fax_coded && page.width() == FAX_WIDTH && is_a_screens(stated))?;
    let likely = by_height(page.height());
    page.resolution = Some(likely);
    let text =
        format!("{stated} is a screen's resolution; by its height the page was taken as {}, {likely}", name(likely));
    Some(Finding::new(FindingKind::ResolutionAssumed, text))
}

pub(crate) fn fine_assumed() -> Finding {
    let text =
        "the resolution is not known, so fine was assumed; if the page looks squashed, give --resolution standard";
    Finding::new(FindingKind::ResolutionAssumed, text)
}

pub(crate) fn is_a_screens(stated: Resolution) -> bool {
    stated.x_dpi() == stated.y_dpi() && stated.x_dpi() < LEAST_TRUE_DPI
}

/// Gives a page of the fax width the fax resolution that it was most likely made for.
pub(super) fn label(page: &mut Page, wanted: Option<Resolution>, findings: &mut Vec<Finding>) {
    if page.width() != FAX_WIDTH {
        return;
    }
    findings.extend(replace_screen_resolution(page));
    let by_height = of_whole_sheet(page.height());
    page.resolution = match (page.resolution, page.metadata.pixel_aspect) {
        (Some(stated), _) => fax_resolution(stated).filter(|&fax| !is_same(stated, fax)).or(Some(stated)),
        (None, Some(_)) => by_aspect(&page.metadata),
        (None, None) => {
            if wanted.is_none() && (page.is_fax_coded || by_height == Some(Resolution::STANDARD)) {
                findings.push(fine_assumed());
            }
            // Another label would double or halve the length of a whole sheet at fine.
            wanted.filter(|_| by_height != Some(Resolution::FINE)).or(Some(Resolution::FINE))
        }
    };
}

/// The word for a fax resolution on the command line.
pub(crate) fn name(fax: Resolution) -> &'static str {
    match fax {
        Resolution::STANDARD => "standard",
        Resolution::SUPERFINE => "superfine",
        _ => "fine",
    }
}
