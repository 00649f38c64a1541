//! Grey, palette and colour pages, reduced to their brightness.

mod jpeg;
mod mosaic;
mod old_jpeg;
mod samples;
mod shades;

use super::stored::Stored;
use crate::page::{Error, Limits, Picture, Report};

pub(super) fn decode(page: &Stored, limits: &Limits) -> Result<(Picture, Report), Error> {
    let (mosaic, mut findings) =
        if page.tags.is_jpeg() { jpeg::paint(page, limits)? } else { samples::paint(page, limits)? };
    let (picture, gaps) = mosaic.finish()?;
    findings.extend(gaps);
    Ok((picture, Report { findings, ..Report::default() }))
}
