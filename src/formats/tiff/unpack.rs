//! The layout of a page of plain bytes: its chunks decompressed, and as high as their ink reaches.

use super::compression;
use super::decompress::{Block, decompress};
use super::grid::{Cell, Grid, wrong_length};
use super::stored::Stored;
use crate::page::{Error, Finding, FindingKind, Limits};

/// The unit that a chunk's bytes come in: one row, or in subsampled YCbCr several.
#[derive(Clone, Copy)]
pub(super) struct Line {
    pub(super) bytes: usize,
    pub(super) rows: u32,
}

impl Line {
    /// The bytes that hold `rows` rows.
    fn len_of(self, rows: u32) -> usize {
        self.bytes * rows.div_ceil(self.rows) as usize
    }
}

pub(super) struct Unpacked {
    pub(super) grid: Grid,
    /// One for each chunk of the file, plane after plane.
    blocks: Vec<Block>,
    pub(super) findings: Vec<Finding>,
}

impl Unpacked {
    pub(super) fn new(page: &Stored, grid: Grid, line: Line, limits: &Limits) -> Result<Self, Error> {
        let tags = &page.tags;
        if !compression::is_general(tags.compression) {
            return Err(Error::Unsupported(format!("TIFF compression {} is not supported", tags.compression)));
        }
        // Tiles are padded by rule, and bytes whose end is a guess say nothing of the height.
        let may_be_longer = tags.tile.is_none() && !page.lacks_counts;
        let mut allowance = if may_be_longer { limits.max_coded_bytes() as usize } else { 0 };
        let mut unpack = |chunk, len: usize| {
            let block = decompress(tags, chunk, len, len + allowance.max(1));
            allowance = allowance.saturating_sub(block.bytes.len().saturating_sub(len));
            block
        };

        let placed = grid.len() * tags.planes();
        let len_of = |index: usize| line.len_of(grid.cell(index % grid.len()).rows);
        let chunks = page.chunks().take(placed).enumerate();
        let mut blocks: Vec<Block> = chunks.map(|(index, chunk)| unpack(chunk, len_of(index))).collect();
        let can_grow = may_be_longer && tags.planes() == 1 && blocks.len() == placed;
        let mut findings = Vec::new();
        if can_grow {
            let spare = page.chunks().skip(placed).flat_map(|chunk| unpack(chunk, 0).bytes);
            blocks[placed - 1].bytes.extend(spare);
        } else {
            findings.extend(grid.spare_chunks(page));
        }

        let (mut added, mut left_out) = (0, 0);
        for index in (0..blocks.len()).filter(|_| may_be_longer) {
            let lines = inked_surplus(&blocks[..=index], len_of(index), line) as u64;
            let rows = lines * u64::from(line.rows);
            if can_grow && index + 1 == placed { added = rows } else { left_out += rows }
        }
        limits.check_page(grid.width.into(), u64::from(grid.height) + added)?;
        let grid = grid.lengthened(added as u32);
        if added > 0 {
            findings.push(wrong_length(grid.height, tags.height));
        }
        if left_out > 0 {
            findings.push(Finding::new(
                FindingKind::DataLeftOut,
                format!("the strips have {left_out} rows too many, which were left out"),
            ));
        }
        Ok(Self { grid, blocks, findings })
    }

    /// Takes a cell's bytes in one plane. A chunk that the file lacks has none.
    pub(super) fn take(&mut self, plane: usize, cell: &Cell) -> Block {
        self.blocks.get_mut(plane * self.grid.len() + cell.index).map(std::mem::take).unwrap_or_default()
    }
}

/// The lines that the last of `blocks` has beyond its `len` bytes, unless they are padding or junk.
fn inked_surplus(blocks: &[Block], len: usize, line: Line) -> usize {
    let Some((block, before)) = blocks.split_last() else { return 0 };
    let surplus = block.bytes.get(len..).unwrap_or_default();
    if block.is_suspect || !surplus.len().is_multiple_of(line.bytes) {
        return 0;
    }
    // A writer that fills up its last strip uses blank rows, or what its buffer still held.
    let is_flat = |line: &[u8]| line.iter().all(|&byte| byte == line[0]);
    let mut patterned = surplus.chunks_exact(line.bytes).filter(|line| !is_flat(line));
    let first = patterned.next();
    let is_blank = patterned.all(|line| Some(line) == first);
    let is_stale = before.last().is_some_and(|before| before.bytes.get(len..) == Some(surplus));
    if is_blank || is_stale { 0 } else { surplus.len() / line.bytes }
}
