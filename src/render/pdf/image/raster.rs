//! An image's samples, as its codec gives them.

use crate::page::Report;

#[derive(Default)]
pub(super) struct Raster {
    pub(super) width: u32,
    pub(super) height: u32,
    pub(super) components: usize,
    pub(super) bits: u8,
    /// Rows that start on a byte. It has only those that could be read.
    pub(super) data: Vec<u8>,
    /// The rows among them that are a guess.
    pub(super) damaged_rows: Vec<u32>,
    /// Something is wrong that no row can be named for.
    pub(super) is_suspect: bool,
    /// JPEG 2000 may bring its own.
    pub(super) alphas: Option<Vec<u8>>,
    pub(super) report: Report,
}

impl Raster {
    pub(super) fn stride(&self) -> usize {
        (self.width as usize * self.components * usize::from(self.bits)).div_ceil(8)
    }

    pub(super) fn rows(&self) -> impl ExactSizeIterator<Item = &[u8]> {
        self.data.chunks_exact(self.stride()).take(self.height as usize)
    }

    /// Keeps the first `width` pixels of each row, or adds `padding` to have as many.
    pub(super) fn with_width(mut self, width: u32, padding: u8) -> Self {
        let (old, new) =
            (self.stride(), Self { width, components: self.components, bits: self.bits, ..Self::default() }.stride());
        if old != new {
            let rows = self
                .data
                .chunks_exact(old)
                .flat_map(|row| row.iter().copied().chain([padding].into_iter().cycle()).take(new));
            self.data = rows.collect();
        }
        Self { width, ..self }
    }
}
