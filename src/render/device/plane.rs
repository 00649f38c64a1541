//! The alphas of a soft mask.

/// A byte for each pixel. Most rows of most masks are never painted, and take no memory.
pub(super) struct Plane {
    /// What the pixels of such a row hold.
    pub(super) blank: u8,
    pub(super) rows: Vec<Option<Box<[u8]>>>,
}

impl Plane {
    #[inline]
    pub(super) fn at(&self, x: usize, y: usize) -> u8 {
        self.rows[y].as_ref().map_or(self.blank, |row| row[x])
    }

    pub(super) fn bytes(&self) -> u64 {
        (self.rows.iter().flatten().map(|row| row.len()).sum::<usize>() + size_of_val(&self.rows[..])) as u64
    }
}
