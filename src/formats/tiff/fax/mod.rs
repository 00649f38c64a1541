//! Fax-coded pages: read by their tags, or by their data where the tags are wrong.

mod findings;
mod layout;
mod paint;
mod settings;
mod supported;

use layout::{Layout, Pieces, stated_rows};
use paint::{Painted, paint};

use super::stored::Stored;
use crate::ccitt::{self, Params, Strip};
use crate::page::{Error, Limits, Page, ReadOptions, Report};

/// Why a page in uncompressed mode cannot be sent.
const UNCOMPRESSED_MODE: &str = "it may use uncompressed mode, which fax servers send as a blank page";

pub(super) fn decode(page: &Stored, options: &ReadOptions) -> Result<(Page, Report), Error> {
    // Nearly every page decodes as stated, and pays for nothing else.
    let (layout, painted) = match as_stated(page, options)? {
        Some(clean) => clean,
        None => {
            let layout = supported::layout(page, &options.limits)?;
            let painted = paint(page, &layout, options)?;
            (layout, painted)
        }
    };
    let (layout, painted) = match supported::lengthened(page, &layout, &painted.leftovers)? {
        Some(longer) => match paint(page, &longer, options)? {
            whole if whole.has_extra_ink => (longer, whole),
            padded => (layout, Painted { leftovers: padded.leftovers, ..painted }),
        },
        None => (layout, painted),
    };

    let findings = findings::of_page(page, &layout, &painted)?;
    let decoded = painted.decoded;
    let lost_rows = decoded.lost_rows.len() as u32;
    let uses_uncompressed_mode = painted.met_uncompressed_mode || page.tags.allows_uncompressed_mode();
    let departures = Vec::from_iter(uses_uncompressed_mode.then_some(UNCOMPRESSED_MODE));
    let report =
        Report { fault: decoded.fault, lost_rows, findings, departures, ..Report::of_fax(&layout.settings.params, 0) };
    let mut result = Page::new(layout.width(), decoded.rows, decoded.pixels)?;
    result.damaged_rows = decoded.damaged_rows;
    Ok((result, report))
}

/// The page, if it decodes by its tags without a fault.
fn as_stated<'a>(page: &'a Stored, options: &ReadOptions) -> Result<Option<(Layout, Painted<'a>)>, Error> {
    let Some(layout) = Layout::stated(page, &options.limits)? else { return Ok(None) };
    match paint(page, &layout, &ReadOptions { strict: true, ..*options }) {
        Ok(painted) => Ok(Some((layout, painted))),
        Err(Error::Ccitt(ccitt::Error::Damaged { .. })) => Ok(None),
        Err(error) => Err(error),
    }
}

/// Whether a page holds fax data, whatever its Compression tag says.
pub(super) fn fits_data(page: &Stored) -> bool {
    settings::better_than_stated(page).is_some()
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
