//! Cutting a ground into pieces that can be filtered one by one.
//!
//! The filters take all beyond a picture's edge for white. So they give the same on a piece as on the whole, if the piece
//! is cut out along white paper. That leaves blank parts out, and the pieces fit the processor's cache.

use std::ops::Range;

use super::ground::Ground;
use super::morphology::Square;
use crate::render::device::mask::WIDTH;

/// A piece is at most this many squares high, apart from its margins.
const SQUARES_DOWN: usize = 16;

pub(super) struct Piece {
    pub(super) columns: Range<usize>,
    /// The rows that it answers for.
    own_rows: Range<usize>,
    /// Those, and the rows above and below that have a say in them.
    rows: Range<usize>,
}

impl Piece {
    /// Its part of a plane that is `width` wide.
    pub(super) fn cut_from(&self, plane: &[u8], width: usize) -> Vec<u8> {
        let mut values = Vec::with_capacity(self.columns.len() * self.rows.len());
        for y in self.rows.clone() {
            values.extend_from_slice(&plane[y * width..][self.columns.clone()]);
        }
        values
    }

    /// Puts what has been found for its own rows into a plane that is `width` wide.
    pub(super) fn paste<T: Copy>(&self, values: &[T], plane: &mut [T], width: usize) {
        for (y, row) in self.rows.clone().zip(values.chunks_exact(self.columns.len())) {
            if self.own_rows.contains(&y) {
                plane[y * width..][self.columns.clone()].copy_from_slice(row);
            }
        }
    }
}

/// Pieces for up to two openings or closings in a row. Outside them, those leave the ground white.
pub(super) fn pieces(ground: &Ground, square: Square) -> Vec<Piece> {
    let rows: Vec<&[bool]> = ground.is_painted.chunks_exact(ground.width / WIDTH).collect();
    let (step, margin) = (SQUARES_DOWN * square.down, 2 * (square.down - 1));
    let mut pieces = Vec::new();
    for top in (0..rows.len()).step_by(step) {
        let around = top.saturating_sub(margin)..rows.len().min(top + step + margin);
        for cells in painted_columns(&rows[around.clone()], square.across.div_ceil(WIDTH)) {
            let mut painted = around.clone().filter(|&y| rows[y][cells.clone()].contains(&true));
            let Some(first) = painted.next() else { continue };
            let rows = first..painted.next_back().unwrap_or(first) + 1;
            if rows.start < top + step && rows.end > top {
                pieces.push(Piece { columns: cells.start * WIDTH..cells.end * WIDTH, own_rows: top..top + step, rows });
            }
        }
    }
    pieces
}

/// The columns of cells that are painted in any row, in ranges that lie at least `gap` apart.
fn painted_columns(rows: &[&[bool]], gap: usize) -> Vec<Range<usize>> {
    let mut ranges: Vec<Range<usize>> = Vec::new();
    for column in (0..rows[0].len()).filter(|&column| rows.iter().any(|row| row[column])) {
        match ranges.last_mut() {
            Some(last) if column < last.end + gap => last.end = column + 1,
            _ => ranges.push(column..column + 1),
        }
    }
    ranges
}

#[cfg(test)]
mod tests {
    use super::super::tints::WHITE;
    use super::*;

    /// Boxes of many sizes and tones, some of which touch.
    fn boxes(width: usize, height: usize, count: u32) -> Ground {
        let mut tones = vec![WHITE; width * height];
        for index in 1..=count {
            let noise =
                |salt: u32, most: usize| ((index * index * salt).wrapping_mul(0x9E37_79B9) >> 12) as usize % most;
            let (left, top) = (noise(3, width), noise(5, height));
            for y in top..height.min(top + 1 + noise(7, 40)) {
                tones[y * width..][left..width.min(left + 1 + noise(11, 90))].fill(noise(13, 255) as u8);
            }
        }
        let is_painted = tones.chunks(WIDTH).map(|cell| cell != [WHITE; WIDTH]).collect();
        Ground { width, tones, channels: None, is_painted }
    }

    #[test]
    fn the_pieces_give_what_the_whole_gives() {
        for (count, across, down) in [(5, 9, 8), (40, 9, 8), (300, 9, 8), (60, 2, 2), (200, 5, 3), (30, 70, 4)] {
            let (ground, square) = (boxes(12 * WIDTH, 400, count), Square { across, down });
            let filter = |values: &[u8], width| square.opening(&square.closing(values, width), width);
            let mut pasted = vec![WHITE; ground.tones.len()];
            for piece in pieces(&ground, square) {
                let filtered = filter(&piece.cut_from(&ground.tones, ground.width), piece.columns.len());
                piece.paste(&filtered, &mut pasted, ground.width);
            }
            assert!(pasted == filter(&ground.tones, ground.width), "{count} boxes, {across} by {down}");
        }
    }
}
