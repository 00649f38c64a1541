//! Fax-coded pages: read by their tags, or by their data where the tags are wrong.

mod findings;
mod layout;
mod paint;
mod settings;
mod supported;

use layout::{Layout, Pieces, stated_rows};
use paint::{Painted, paint};

use super::stored::Stored;
use crate::ccitt::{self, Params, StepBudget, Strip};
use crate::formats::refusal::broken_tiff;
use crate::page::{Error, Limits, Page, ReadOptions, Report};

/// Why a page in uncompressed mode cannot be sent.
const UNCOMPRESSED_MODE: &str = "it may use uncompressed mode, which fax servers send as a blank page";
/// The steps for the passes through a damaged or mislabelled page that are made even if nothing is searched for.
const ROUGH_STEPS_PER_BYTE: u64 = 100;

pub(super) fn decode(page: &Stored, options: &ReadOptions, budget: &mut StepBudget) -> Result<(Page, Report), Error> {
    // Only a page whose bytes have already paid for other pages can be so short of steps.
    let is_unpaid = budget.balance() < ROUGH_STEPS_PER_BYTE.saturating_mul(page.coded_len() as u64);
    // Nearly every page decodes as stated, and pays for nothing else.
    let as_stated = as_stated(page, options, budget)?;
    let is_plain = as_stated.as_ref().is_some_and(|(_, painted)| painted.leftovers.is_empty());
    if !is_plain && is_unpaid {
        return Err(broken_tiff(
            "the page needs repair, and the budget for that ran out on data that many pages share",
        ));
    }
    let (layout, painted) = match as_stated {
        Some(clean) => clean,
        None => {
            let layout = supported::layout(page, &options.limits, budget)?;
            let painted = paint(page, &layout, options, budget)?;
            (layout, painted)
        }
    };
    let (layout, painted) = match supported::lengthened(page, &layout, &painted.leftovers)? {
        Some(longer) => match paint(page, &longer, options, budget)? {
            whole if whole.has_extra_ink => (longer, whole),
            padded => (layout, Painted { leftovers: padded.leftovers, ..painted }),
        },
        None => (layout, painted),
    };

    let findings = findings::of_page(page, &layout, &painted)?;
    let mut decoded = painted.decoded;
    (decoded.repair_steps, decoded.repair_cut_short) = (budget.spent(), budget.ran_out() && decoded.fault.is_some());
    let uses_uncompressed_mode = painted.met_uncompressed_mode || page.tags.allows_uncompressed_mode();
    let departures = Vec::from_iter(uses_uncompressed_mode.then_some(UNCOMPRESSED_MODE));
    let report = Report { findings, departures, ..Report::of_fax(&layout.settings.params, 0) }.with_repair(&decoded);
    let mut result = Page::new(layout.width(), decoded.rows, decoded.pixels)?;
    result.damaged_rows = decoded.damaged_rows;
    Ok((result, report))
}

/// The page, if it decodes by its tags without a fault.
fn as_stated<'a>(
    page: &'a Stored,
    options: &ReadOptions,
    budget: &mut StepBudget,
) -> Result<Option<(Layout, Painted<'a>)>, Error> {
    let Some(layout) = Layout::stated(page, &options.limits)? else { return Ok(None) };
    match paint(page, &layout, &ReadOptions { strict: true, ..*options }, budget) {
        Ok(painted) => Ok(Some((layout, painted))),
        Err(Error::Ccitt(ccitt::Error::Damaged { .. })) => Ok(None),
        Err(error) => Err(error),
    }
}

/// Whether a page holds fax data, whatever its Compression tag says.
pub(super) fn fits_data(page: &Stored, budget: &mut StepBudget) -> bool {
    settings::better_than_stated(page, budget).is_some()
}

/// The settings and strips of a page whose tags describe it in full, and are not seen to be wrong.
pub(super) fn plain_strips<'a>(page: &'a Stored, limits: &Limits) -> Option<(Params, Vec<Strip<'a>>)> {
    let Layout { settings, pieces: Pieces::Strips(_) } = Layout::stated(page, limits).ok()?? else { return None };
    if settings.word_aligned || !findings::overruled_settings(page, &settings).is_empty() {
        return None;
    }
    let strips: Vec<_> = page.chunks().zip(stated_rows(page)).map(|(data, rows)| Strip { data, rows }).collect();
    let rows = strips.iter().map(|strip| strip.rows).sum();
    let fill_the_page = rows == page.tags.height && strips.iter().all(|strip| strip.rows > 0);
    if !fill_the_page || findings::lacks_eols(page, &settings).ok()? {
        return None;
    }
    Some((Params { rows, ..settings.params }, strips))
}
