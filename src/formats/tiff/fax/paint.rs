//! Decodes a page by a given layout.

use super::layout::{Layout, Pieces, Rows, stated_rows};
use crate::ccitt::{Decoded, PageDecoder, Params, SPARE_BYTES, StepBudget};
use crate::formats::refusal::broken_tiff;
use crate::formats::tiff::grid::Grid;
use crate::formats::tiff::mosaic::Mosaic;
use crate::formats::tiff::stored::Stored;
use crate::page::{Error, ReadOptions};

#[derive(Default)]
pub(super) struct Painted<'a> {
    pub(super) decoded: Decoded,
    pub(super) leftovers: Vec<Leftover<'a>>,
    /// Some strip has ink below the rows that the tags give it.
    pub(super) has_extra_ink: bool,
    pub(super) met_uncompressed_mode: bool,
}

/// Bytes of a strip that come after its rows, and are more than padding.
pub(super) struct Leftover<'a> {
    pub(super) strip: usize,
    pub(super) bytes: &'a [u8],
    pub(super) follows_mark: bool,
}

pub(super) fn paint<'a>(
    page: &'a Stored,
    layout: &Layout,
    options: &ReadOptions,
    budget: &mut StepBudget,
) -> Result<Painted<'a>, Error> {
    options.limits.check_page(layout.width().into(), page.tags.height.into())?;
    let mut params = options.applied_to(Params { black_is_1: !page.tags.is_inverted(), ..layout.settings.params });
    params.max_repair_steps = params.max_repair_steps.min(budget.balance());
    let mut decoder = PageDecoder::for_strips(&params, page.coded_len(), layout.settings.word_aligned)?;
    let painted = match &layout.pieces {
        Pieces::Strips(strips) => paint_strips(page, strips, &params, &mut decoder, options),
        Pieces::Tiles(grid) => paint_tiles(page, grid, &mut decoder),
    };
    budget.settle(&decoder.budget);
    let painted = painted?;
    if painted.decoded.rows == 0 {
        return Err(broken_tiff("the page has no rows"));
    }
    painted.decoded.check_saved()?;
    Ok(Painted { met_uncompressed_mode: decoder.met_uncompressed_mode(), ..painted })
}

fn paint_strips<'a>(
    page: &'a Stored,
    strips: &[Rows],
    params: &Params,
    decoder: &mut PageDecoder,
    options: &ReadOptions,
) -> Result<Painted<'a>, Error> {
    let (height, stride) = (page.tags.height, params.stride());
    let pixels = Vec::with_capacity(stride * height as usize + SPARE_BYTES);
    let mut decoded = Decoded { pixels, ..Decoded::default() };
    let (mut leftovers, mut has_extra_ink) = (Vec::new(), false);
    for (strip, (&rows, stated)) in strips.iter().zip(stated_rows(page)).enumerate() {
        let (data, top) = (page.chunk(strip), decoded.rows);
        match rows {
            Rows::Exactly(0) => (decoded.bytes_used, decoded.end_mark) = (0, false),
            Rows::Exactly(rows) => decoder.append(data, rows, &mut decoded)?,
            Rows::All => decoder.append(data, 0, &mut decoded)?,
        }
        options.limits.check_page(params.columns.into(), decoded.rows.into())?;
        let extra = decoded.pixels.get((top + stated) as usize * stride..).unwrap_or_default();
        has_extra_ink |= !extra.chunks_exact(stride).all(|row| is_padding(row, params));

        let bytes = data.get(decoded.bytes_used..).unwrap_or_default();
        // Where repair gave up, the lost rows already tell of the bytes that were not read.
        let gave_up = decoded.rows > top && decoded.lost_rows.last() == Some(&(decoded.rows - 1));
        if !gave_up && !params.is_only_eols(bytes) {
            leftovers.push(Leftover { strip, bytes, follows_mark: decoded.end_mark });
        }
    }
    if decoded.rows < height {
        decoder.append(&[], height - decoded.rows, &mut decoded)?;
    }
    if height > 0 {
        cut_padding(&mut decoded, height, params);
    }
    Ok(Painted { decoded, leftovers, has_extra_ink, ..Painted::default() })
}

/// Takes off the rows below `height` if they are all padding. Below ink, only those go that would be black.
fn cut_padding(decoded: &mut Decoded, height: u32, params: &Params) {
    let extra = decoded.pixels[height as usize * params.stride()..].chunks_exact(params.stride());
    let rows = if extra.clone().all(|row| is_padding(row, params)) {
        height
    } else {
        decoded.rows - extra.rev().take_while(|row| is_coded_white(row, params) && !params.black_is_1).count() as u32
    };
    decoded.rows = rows;
    decoded.pixels.truncate(rows as usize * params.stride());
    decoded.damaged_rows.retain(|&row| row < rows);
    decoded.lost_rows.retain(|&row| row < rows);
    decoded.fault.take_if(|_| decoded.damaged_rows.is_empty());
}

/// Whether a row is white paper, or white to the coder, which with photometric 1 is black.
fn is_padding(row: &[u8], params: &Params) -> bool {
    let Some((last, whole)) = row.split_last() else { return true };
    let spare_bits = params.columns.wrapping_neg() % 8;
    is_coded_white(row, params) || last >> spare_bits == 0 && whole.iter().all(|&byte| byte == 0)
}

fn is_coded_white(row: &[u8], params: &Params) -> bool {
    let white = if params.black_is_1 { 0 } else { 0xFF };
    row.iter().all(|&byte| byte == white)
}

fn paint_tiles(page: &Stored, grid: &Grid, decoder: &mut PageDecoder) -> Result<Painted<'static>, Error> {
    let mut mosaic = Mosaic::new(grid);
    for cell in grid.cells() {
        // Starting at the tile's row makes errors and damage count rows from the top of the page.
        let mut tile = Decoded { rows: cell.y, ..Decoded::default() };
        decoder.append(page.chunk(cell.index), cell.rows, &mut tile)?;
        mosaic.paste(&cell, tile);
    }
    Ok(Painted { decoded: mosaic.finish(), ..Painted::default() })
}
