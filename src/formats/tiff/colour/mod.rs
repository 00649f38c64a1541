//! Grey, palette and colour pages, reduced to their brightness.

mod jpeg;
mod old_jpeg;
mod paper;
mod samples;
mod shades;

use super::stored::Stored;
use crate::formats::report::Report;
use crate::page::{Error, Limits, Picture};

pub(super) fn decode(page: &Stored, limits: &Limits) -> Result<(Picture, Report), Error> {
    let (paper, mut warnings) =
        if page.tags.is_jpeg() { jpeg::paint(page, limits)? } else { samples::paint(page, limits)? };
    let (picture, gaps) = paper.finish()?;
    warnings.extend(gaps);
    Ok((picture, Report { warnings, ..Report::default() }))
}
