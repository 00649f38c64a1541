//! Pages whose strips or tiles are JPEG.

use super::mosaic::{GreyCell, GreyMosaic};
use super::old_jpeg::{self, Header};
use super::shades::{Pixel, Shades};
use crate::formats::tiff::compression;
use crate::formats::tiff::grid::{Cell, Grid};
use crate::formats::tiff::photometric::{BLACK_IS_ZERO, CIE_LAB, CMYK, PALETTE, RGB, WHITE_IS_ZERO, YCBCR};
use crate::formats::tiff::stored::Stored;
use crate::formats::tiff::tags::Tags;
use crate::jpeg::{Colours, Jpeg, Samples, Wanted};
use crate::page::grey::GreyPixels;
use crate::page::{Error, Finding, FindingKind, Limits};

/// A JPEG may be padded to its largest unit, which has this many pixels a side.
const MAX_UNIT: u32 = 32;

pub(super) fn paint(page: &Stored, limits: &Limits) -> Result<(GreyMosaic, Vec<Finding>), Error> {
    let tags = &page.tags;
    if let Some(stream) = old_jpeg::whole_stream(page).or_else(|| only_strip(page)) {
        return paint_whole(tags, stream, limits);
    }
    let grid = Grid::stated(page, limits)?;
    let width = u64::from(grid.width).next_multiple_of(grid.cell_width.into());
    limits.check_picture(width, grid.height.into(), tags.samples.max(1).into())?;
    let header = (tags.compression == compression::OLD_JPEG).then(|| Header::new(page, grid.cell_width));
    // Otherwise each chunk could claim a picture as large as the limits allow.
    let cell_height = tags.tile.map_or(grid.cell(0).rows, |(_, height)| height.min(u16::MAX.into()));
    let max_pixels = u64::from(grid.cell_width + MAX_UNIT) * u64::from(cell_height + MAX_UNIT);
    let chunk_limits = Limits { max_pixels, ..*limits };
    let decode = |chunk: &[u8], cell: &Cell| {
        let scan = header.as_ref().map(|header| header.scan_of(chunk));
        let tables = header.as_ref().map_or(&tags.jpeg_tables, |header| &header.tables);
        let jpeg = Jpeg::parse(&[tables, scan.as_deref().unwrap_or(chunk)])?;
        JpegChunk::decode(tags, &jpeg, cell.rows, &chunk_limits)
    };

    let mut mosaic = GreyMosaic::new(grid.width, grid.height);
    let planes = if tags.photometric == Some(YCBCR) { 1 } else { tags.planes() };
    let (mut is_blank, mut first_error) = (true, None);
    for cell in grid.cells() {
        let chunks = (0..planes).map(|plane| page.chunk(plane * grid.len() + cell.index));
        let decoded = chunks.map(|chunk| decode(chunk, &cell)).collect::<Result<Vec<_>, _>>();
        match decoded.and_then(|planes| patch(tags, planes)) {
            Ok(patch) => {
                mosaic.paste(&cell, patch);
                is_blank = false;
            }
            Err(error @ (Error::Malformed { .. } | Error::TooLarge { .. })) => {
                mosaic.paste(&cell, GreyCell::default());
                first_error.get_or_insert(error);
            }
            Err(error) => return Err(error),
        }
        if cell.index >= page.chunks().len() {
            break;
        }
    }
    match first_error {
        Some(error) if is_blank => Err(error),
        _ => Ok((mosaic, grid.spare_chunks(page).into_iter().collect())),
    }
}

/// The page's data, if it is one strip with a frame header of its own.
fn only_strip(page: &Stored) -> Option<&[u8]> {
    let tags = &page.tags;
    let is_alone = page.chunks().len() == 1 && tags.tile.is_none() && tags.planes() == 1;
    let lacks_others = (1..tags.height).contains(&tags.rows_per_strip);
    (is_alone && !lacks_others && tags.compression == compression::JPEG).then(|| page.chunk(0))
}

/// A page that is a single JPEG, which knows its size better than the tags do.
fn paint_whole(tags: &Tags, stream: &[u8], limits: &Limits) -> Result<(GreyMosaic, Vec<Finding>), Error> {
    let tables = if tags.compression == compression::JPEG { &tags.jpeg_tables[..] } else { &[] };
    let jpeg = Jpeg::parse(&[tables, stream])?;
    let (tile_width, tile_height) = tags.tile.unwrap_or_default();
    let side = |found: u32, stated: u32, padded: u32| {
        let is_padding = stated > 0 && found > stated && (found < stated + MAX_UNIT || found == padded);
        if found == 0 || is_padding { stated } else { found }
    };
    let width = side(jpeg.width(), tags.width, tile_width);
    let height = side(jpeg.height(), tags.height, tile_height.max(tags.rows_per_strip));

    let mut mosaic = GreyMosaic::new(width, height);
    let cell = Cell { index: 0, x: 0, y: 0, columns: width, rows: height };
    mosaic.paste(&cell, patch(tags, vec![JpegChunk::decode(tags, &jpeg, height, limits)?])?);
    let text = format!("the data is {width} x {height} pixels, which is not what the tags say");
    let finding = ((width, height) != (tags.width, tags.height)).then_some(Finding::new(FindingKind::WrongTag, text));
    Ok((mosaic, finding.into_iter().collect()))
}

/// A decoded chunk, and what its components are.
struct JpegChunk {
    samples: Samples,
    photometric: u32,
}

impl JpegChunk {
    fn decode(tags: &Tags, jpeg: &Jpeg, rows: u32, limits: &Limits) -> Result<Self, Error> {
        let photometric = photometric(tags, jpeg);
        let is_luma = photometric == YCBCR && jpeg.components() == 3;
        let mut samples =
            if is_luma { jpeg.decode_ycbcr(rows, limits)? } else { jpeg.decode(Wanted::All, rows, limits)? };
        if jpeg.colours() == Some(Colours::Ycck) {
            samples.ycck_to_cmyk();
        }
        Ok(Self { samples, photometric })
    }
}

/// What a JPEG's components are. The tags say so, unless the JPEG plainly says otherwise: its numbers for them do not.
fn photometric(tags: &Tags, jpeg: &Jpeg) -> u32 {
    match (jpeg.components(), jpeg.colours(), tags.photometric) {
        (1, _, Some(stated)) if tags.planes() > 1 => stated,
        (1 | 2, _, Some(stated @ (WHITE_IS_ZERO | PALETTE))) => stated,
        (1 | 2, ..) => BLACK_IS_ZERO,
        (3, Some(Colours::Rgb), _) => RGB,
        (3, None, Some(RGB)) if tags.compression == compression::JPEG || tags.subsampling == (1, 1) => RGB,
        (3, None, Some(CIE_LAB)) => CIE_LAB,
        (3, ..) => YCBCR,
        (_, None | Some(Colours::Cmyk), Some(stated @ (RGB | YCBCR))) => stated,
        _ => CMYK,
    }
}

/// The greys of a cell, from its one plane or its plane for each sample.
fn patch(tags: &Tags, planes: Vec<JpegChunk>) -> Result<GreyCell, Error> {
    let photometric = planes[0].photometric;
    let samples = Samples::interleave(planes.into_iter().map(|plane| plane.samples).collect());
    let shades = Shades::new(Pixel { photometric, samples: samples.components as u32, bits: 8 }, tags)?;
    let mut pixels = GreyPixels::default();
    samples.rows().for_each(|row| shades.convert_bytes(row, &mut pixels));
    Ok(GreyCell { pixels, width: samples.width, is_suspect: samples.is_suspect })
}
