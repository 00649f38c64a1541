//! Says where a page's tags were overruled, and what of its data was not used.

use super::layout::{Layout, Pieces, Rows, Settings, stated_rows};
use super::paint::{Leftover, Painted};
use crate::ccitt::{Coding, Probe};
use crate::formats::tiff::compression;
use crate::formats::tiff::grid::{strip_height, wrong_length};
use crate::formats::tiff::stored::Stored;
use crate::page::{Error, Finding, FindingKind};

/// Up to this many bytes after a strip's rows are not worth a word.
const SLACK: usize = 16;

pub(super) fn of_page(page: &Stored, layout: &Layout, painted: &Painted) -> Result<Vec<Finding>, Error> {
    let mut texts = overruled_settings(page, &layout.settings);
    if painted.decoded.fault.is_none() && lacks_eols(page, &layout.settings)? {
        texts.push("the data lacks the EOLs that compression 3 calls for".into());
    }
    if overrules_strip_height(page, layout, painted) {
        texts.push("RowsPerStrip does not fit the strips".into());
    }
    let mut findings: Vec<Finding> = texts.into_iter().map(|text| Finding::new(FindingKind::WrongTag, text)).collect();
    if painted.decoded.rows != page.tags.height {
        findings.push(wrong_length(painted.decoded.rows, page.tags.height));
    }
    if let Pieces::Tiles(grid) = &layout.pieces {
        findings.extend(grid.spare_chunks(page));
    }
    // Without byte counts, what follows a strip is simply the next thing in the file.
    if !page.lacks_counts {
        findings.extend(unread(page, painted, &layout.settings)?);
    }
    Ok(findings)
}

pub(super) fn overruled_settings(page: &Stored, settings: &Settings) -> Vec<String> {
    let (stated, found) = (Settings::stated(&page.tags).params, settings.params);
    let mut texts = Vec::new();
    if !page.tags.is_ccitt() || stated.coding() != found.coding() {
        texts.push(format!("the data is {}, which is not what the tags say", found.coding()));
    }
    if stated.bit_order != found.bit_order {
        texts.push("the data's bit order is not what FillOrder says".into());
    }
    if stated.columns != found.columns {
        texts.push(format!("the data is {} pixels wide, which is not what the tags say", found.columns));
    }
    if found.encoded_byte_align && found.coding() == Coding::Mmr {
        texts.push("the rows are padded to bytes, which compression 4 does not allow".into());
    }
    if !page.tags.has_one_bit() {
        texts.push("the data has one bit a pixel, which is not what the tags say".into());
    }
    texts
}

pub(super) fn lacks_eols(page: &Stored, settings: &Settings) -> Result<bool, Error> {
    let is_group_3 = page.tags.compression == compression::T4 && settings.params.coding() != Coding::Mmr;
    // A single row needs none.
    let rows = page.tags.tile.map_or_else(|| strip_height(page), |(_, rows)| rows);
    Ok(is_group_3 && rows > 1 && !settings.probe()?.has_eols(page.chunk(0)))
}

/// Whether the page has its stated height, but only with other rows in its strips than the stated ones.
fn overrules_strip_height(page: &Stored, layout: &Layout, painted: &Painted) -> bool {
    let Pieces::Strips(strips) = &layout.pieces else { return false };
    let differs = strips.iter().zip(stated_rows(page)).any(|(&rows, stated)| match rows {
        Rows::Exactly(rows) => rows != stated,
        Rows::All => painted.has_extra_ink,
    });
    differs && painted.decoded.rows == page.tags.height
}

fn unread(page: &Stored, painted: &Painted, settings: &Settings) -> Result<Option<Finding>, Error> {
    if painted.leftovers.is_empty() {
        return Ok(None);
    }
    let mut probe = settings.probe()?;
    for &Leftover { strip, bytes, follows_mark } in &painted.leftovers {
        if follows_mark && probe.measure(bytes, 0).is_fax() {
            let text = format!("{} bytes of fax data follow the page's end mark, and were left out", bytes.len());
            return Ok(Some(Finding::new(FindingKind::DataLeftOut, text)));
        }
        if !follows_mark && painted.decoded.fault.is_none() && has_spare_rows(&mut probe, page, strip) {
            let text = format!("strip {strip} is damaged: it has more rows than the others, and those were left out");
            return Ok(Some(Finding::new(FindingKind::DataLeftOut, text)));
        }
    }
    let len: usize = painted.leftovers.iter().map(|leftover| leftover.bytes.len()).filter(|&len| len > SLACK).sum();
    Ok((len > 0)
        .then(|| Finding::new(FindingKind::TrailingBytes, format!("{len} bytes after the page's rows were ignored"))))
}

/// Whether a strip goes on below its rows, up to an end mark or with EOLs.
fn has_spare_rows(probe: &mut Probe, page: &Stored, strip: usize) -> bool {
    let reach = probe.measure(page.chunk(strip), 0);
    reach.good_rows > strip_height(page) && (reach.end_mark || reach.eols)
}
