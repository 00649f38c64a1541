//! The page, or a group, while it is painted.
//!
//! Its rows are cut into pieces of 64 pixels, which are called columns here. Most of those hold black print at most,
//! and are one word, just as on the fax. Only one that takes other paint is given a [`Cell`].

use std::borrow::Cow;
use std::num::NonZeroU32;
use std::ops::Range;

use super::brush::{Brush, Fading, Patch};
use super::cell::Cell;
use super::mask::{Colours, WIDTH, mask_of_run};
use super::mixing::{Mixing, Role};
use super::plane::Plane;
use super::rows::Rows;
use super::window::{Span, Window};
use crate::render::colour::Colour;

pub(super) struct Canvas {
    pub(super) width: usize,
    /// The print of each column that has no cell, and 0 for the others. Each row that has been touched is here.
    /// It has a spare word at its end, so that a glyph can always be written to two.
    words: Rows<u64>,
    /// Which of `cells` each column has, counted from 1.
    numbers: Rows<Option<NonZeroU32>>,
    cells: Vec<Cell>,
}

impl Canvas {
    pub(super) fn new(width: usize, height: usize) -> Self {
        let columns = width.div_ceil(WIDTH);
        Self { width, words: Rows::new(columns + 1, height), numbers: Rows::new(columns, height), cells: Vec::new() }
    }

    pub(super) fn height(&self) -> usize {
        self.words.height()
    }

    pub(super) fn columns(&self) -> usize {
        self.width.div_ceil(WIDTH)
    }

    pub(super) fn window(&self) -> Window {
        Window::of_size(self.width, self.height())
    }

    /// The black print of a row outside its cells, unless the row is still clear.
    #[inline]
    pub(super) fn words(&self, y: usize) -> Option<&[u64]> {
        Some(&self.words.get(y)?[..self.columns()])
    }

    /// The cells of a row, each with its column.
    #[inline]
    pub(super) fn cells_of(&self, y: usize) -> impl Iterator<Item = (usize, &Cell)> {
        let numbers = self.numbers.get(y).unwrap_or_default().iter().enumerate();
        numbers.filter_map(|(column, number)| Some((column, &self.cells[(*number)?.get() as usize - 1])))
    }

    #[inline]
    fn index_of(&self, y: usize, column: usize) -> Option<usize> {
        Some(self.numbers.get(y)?[column]?.get() as usize - 1)
    }

    /// What a column holds, whether it has a cell or not.
    #[inline]
    pub(super) fn cell(&self, y: usize, column: usize) -> Cow<'_, Cell> {
        match self.index_of(y, column) {
            Some(index) => Cow::Borrowed(&self.cells[index]),
            None => Cow::Owned(Cell::of_print(self.words.get(y).map_or(0, |words| words[column]))),
        }
    }

    #[inline]
    pub(super) fn cell_mut(&mut self, y: usize, column: usize) -> &mut Cell {
        let number = self.numbers.get_or_make(y)[column].get_or_insert_with(|| {
            let number = NonZeroU32::MIN.saturating_add(self.cells.len() as u32);
            self.cells.push(Cell::of_print(std::mem::take(&mut self.words.get_or_make(y)[column])));
            number
        });
        &mut self.cells[number.get() as usize - 1]
    }

    pub(super) fn bytes(&self) -> u64 {
        let cells: usize = self.cells.iter().map(|cell| size_of::<Cell>() + cell.bytes()).sum();
        (self.words.bytes() + self.numbers.bytes() + cells) as u64
    }

    /// A canvas that has the same rows within `window`.
    pub(super) fn copy_within(&self, window: Window) -> Self {
        let mut copy = Self::new(self.width, self.height());
        for y in window.rows() {
            let Some(words) = self.words.get(y) else { continue };
            copy.words.get_or_make(y).copy_from_slice(words);
            for (column, cell) in self.cells_of(y) {
                *copy.cell_mut(y, column) = cell.clone();
            }
        }
        copy
    }

    /// Paints a span that lies on the canvas, and within a patch. Returns the work that it took, in a budget's steps.
    #[inline]
    pub(super) fn paint(&mut self, span: Span, brush: &Brush) -> u64 {
        /// Filling is this much faster than working out each pixel.
        const FILLED_PER_STEP: u64 = 16;

        let (y, mut x, right) = (span.y as usize, span.left as usize, span.right as usize);
        while x < right {
            let (column, start) = (x / WIDTH, x % WIDTH);
            let len = (WIDTH - start).min(right - x);
            match brush.solid {
                Some(colour) => self.fill(y, column, mask_of_run(start, len), colour, brush.mixing.role),
                None => brush.paint(self.cell_mut(y, column), Span { left: x as i32, right: (x + len) as i32, ..span }),
            }
            x += len;
        }
        span.columns().len() as u64 / if brush.solid.is_some() { FILLED_PER_STEP } else { 1 }
    }

    #[inline]
    fn fill(&mut self, y: usize, column: usize, mask: u64, colour: Colour, role: Role) {
        if is_black_print(colour, role) && self.index_of(y, column).is_none() {
            self.words.get_or_make(y)[column] |= mask;
        } else {
            self.cell_mut(y, column).fill(mask, colour, role);
        }
    }

    /// Fills up to 64 pixels of each of `rows`, from `left` on. They must lie on the canvas.
    pub(super) fn stamp(&mut self, left: usize, top: usize, rows: &[u64], colour: Colour, role: Role) {
        let (column, shift) = (left / WIDTH, left % WIDTH);
        for (y, &mask) in (top..).zip(rows) {
            let (first, second) = (mask >> shift, mask << 1 << (WIDTH - 1 - shift));
            if is_black_print(colour, role) && self.numbers.get(y).is_none() {
                let words = self.words.get_or_make(y);
                words[column] |= first;
                words[column + 1] |= second;
                continue;
            }
            for (column, mask) in [(column, first), (column + 1, second)] {
                if mask != 0 {
                    self.fill(y, column, mask, colour, role);
                }
            }
        }
    }

    /// Lays a group on the canvas. Without a `mixing`, the group started as a copy of it. Returns the work that it took.
    pub(super) fn paint_group(&mut self, group: &Self, fading: Fading, mixing: Option<Mixing>) -> u64 {
        let (last, mut steps) = (self.width - 1, self.height() as u64);
        for y in group.touched_rows() {
            for column in 0..self.columns() {
                steps += 1;
                let above = group.cell(y, column);
                if above.is_clear() {
                    continue;
                }
                steps += WIDTH as u64;
                let alphas = std::array::from_fn(|x| fading.at((column * WIDTH + x).min(last), y));
                match mixing {
                    Some(mixing) => self.cell_mut(y, column).paint_group(&above, &alphas, mixing),
                    None => self.cell_mut(y, column).fade_towards(&above, &alphas),
                }
            }
        }
        steps
    }

    fn touched_rows(&self) -> impl Iterator<Item = usize> {
        (0..self.height()).filter(|&y| self.words.get(y).is_some())
    }

    /// The colours of a row with everything on it, unless it is still clear.
    fn colours(&self, y: usize) -> Option<Vec<Colour>> {
        self.words.get(y)?;
        let cells = (0..self.columns()).map(|column| self.cell(y, column).colours(Role::Print));
        Some(cells.collect::<Vec<Colours>>().into_flattened())
    }

    pub(super) fn patch(&self, window: Window) -> Patch {
        let mut colours = Vec::with_capacity(window.pixels() as usize);
        for span in window.spans() {
            match self.colours(span.y as usize) {
                Some(row) => colours.extend_from_slice(&row[span.columns()]),
                None => colours.resize(colours.len() + window.width(), Colour::CLEAR),
            }
        }
        Patch { window, colours }
    }

    pub(super) fn to_plane(&self, value_of: impl Fn(Colour) -> u8) -> Plane {
        let blank = value_of(Colour::CLEAR);
        let value = |colour| if colour == Colour::CLEAR { blank } else { value_of(colour) };
        Plane {
            blank,
            rows: (0..self.height()).map(|y| Some(self.colours(y)?.into_iter().map(value).collect())).collect(),
        }
    }

    pub(super) fn painted_window(&self) -> Window {
        let mut painted: Option<Window> = None;
        for y in self.touched_rows() {
            for column in (0..self.columns()).filter(|&column| !self.cell(y, column).is_clear()) {
                let window = Window::of_size(WIDTH, 1).moved((column * WIDTH) as i32, y as i32);
                painted = Some(painted.map_or(window, |painted| painted.union(window)));
            }
        }
        painted.unwrap_or(Window::of_size(0, 0))
    }

    pub(super) fn has_picture(&self) -> bool {
        self.cells.iter().any(|cell| cell.pictures().is_some())
    }
}

#[inline]
fn is_black_print(colour: Colour, role: Role) -> bool {
    role == Role::Print && colour == Colour::BLACK
}

/// The columns of cells in a window whose sides lie between cells.
pub(super) fn cell_columns(window: Window) -> Range<usize> {
    window.left as usize / WIDTH..window.right as usize / WIDTH
}
