//! A table whose rows take memory only once they are written to.

/// The rows share one allocation, in the order in which they were made.
pub(super) struct Rows<T> {
    width: usize,
    /// For each row, which of those in `values` it is, counted from 1. It is 0 for a row that has not been made.
    numbers: Vec<u32>,
    made: u32,
    values: Vec<T>,
}

impl<T: Copy + Default> Rows<T> {
    pub(super) fn new(width: usize, height: usize) -> Self {
        Self { width, numbers: vec![0; height], made: 0, values: Vec::new() }
    }

    pub(super) fn height(&self) -> usize {
        self.numbers.len()
    }

    #[inline]
    pub(super) fn get(&self, y: usize) -> Option<&[T]> {
        let index = self.numbers[y].checked_sub(1)?;
        Some(&self.values[index as usize * self.width..][..self.width])
    }

    #[inline]
    pub(super) fn get_or_make(&mut self, y: usize) -> &mut [T] {
        if self.numbers[y] == 0 {
            self.make(y);
        }
        &mut self.values[(self.numbers[y] - 1) as usize * self.width..][..self.width]
    }

    #[cold]
    fn make(&mut self, y: usize) {
        /// Room for the words of a usual page is taken at once, since growing would copy them again and again.
        const FIRST_VALUES: usize = 1 << 16;

        if self.made == 0 {
            self.values.reserve(FIRST_VALUES.min(self.width * self.height()));
        }
        self.values.resize(self.values.len() + self.width, T::default());
        self.made += 1;
        self.numbers[y] = self.made;
    }

    pub(super) fn bytes(&self) -> usize {
        size_of_val(&self.numbers[..]) + size_of_val(&self.values[..])
    }
}
