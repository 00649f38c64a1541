//! The resolution of a fax page whose file does not state the true one.

use std::ops::Range;

use super::sendable::{FAX_WIDTH, fax_resolution, is_same};
use crate::page::{Page, Resolution};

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

/// The true resolution of a fax page that some picture program has labelled with its default.
pub(crate) fn for_screen_resolution(page: &Page) -> Option<Resolution> {
    (page.is_fax_coded && page.width() == FAX_WIDTH && is_a_screens(page.resolution?)).then(|| by_height(page.height()))
}

pub(crate) fn is_a_screens(stated: Resolution) -> bool {
    stated.x_dpi() == stated.y_dpi() && stated.x_dpi() < LEAST_TRUE_DPI
}

/// Gives a page of the fax width the fax resolution that it was most likely made for.
pub(super) fn label(page: &mut Page, target: Resolution) {
    if page.width() != FAX_WIDTH {
        return;
    }
    let likely = match (page.resolution, page.metadata.pixel_aspect) {
        (Some(stated), _) => {
            let rounded = fax_resolution(stated).filter(|&fax| !is_same(stated, fax));
            for_screen_resolution(page).or(rounded).unwrap_or(stated)
        }
        (None, Some(aspect)) => {
            let x_dpi = Resolution::FINE.x_dpi();
            let Some(implied) = Resolution::new(x_dpi, x_dpi / aspect) else { return };
            fax_resolution(implied).unwrap_or(implied)
        }
        // Another label would double or halve the length of the sheet.
        (None, _) if of_whole_sheet(page.height()) == Some(Resolution::FINE) => Resolution::FINE,
        (None, _) => target,
    };
    page.resolution = Some(likely);
}

/// The word for a fax resolution on the command line.
pub(crate) fn name(fax: Resolution) -> &'static str {
    match fax {
        Resolution::STANDARD => "standard",
        Resolution::SUPERFINE => "superfine",
        _ => "fine",
    }
}
