//! The page, or a group, while it is painted: rows of [`Cell`]s, which take memory only once they have been touched.

use super::cell::{Cell, Colours, Mixing, NO_PICTURE, Role, WIDTH};
use super::plane::Plane;
use super::window::{Span, Window};
use crate::page::grey::multiply;
use crate::render::colour::{BlendMode, Colour, OPAQUE};

/// A colour for each pixel of a window.
pub(super) struct Patch {
    pub(super) window: Window,
    pub(super) colours: Vec<Colour>,
}

impl Patch {
    pub(super) fn from_fn(window: Window, mut colour_at: impl FnMut(i32, i32) -> Colour) -> Self {
        let mut colours = Vec::with_capacity(window.pixels() as usize);
        for y in window.top..window.bottom {
            colours.extend((window.left..window.right).map(|x| colour_at(x, y)));
        }
        Self { window, colours }
    }

    fn along(&self, span: Span) -> &[Colour] {
        let start = (span.y - self.window.top) as usize * self.window.width() + (span.left - self.window.left) as usize;
        &self.colours[start..][..span.columns().len()]
    }
}

pub(super) enum Ink {
    Flat(Colour),
    Patch(Patch),
}

/// How far paint gets through.
#[derive(Clone, Copy)]
pub(super) struct Fading<'a> {
    pub(super) opacity: u8,
    pub(super) soft_mask: Option<&'a Plane>,
}

impl Fading<'_> {
    fn is_none(self) -> bool {
        self.opacity == OPAQUE && self.soft_mask.is_none()
    }

    #[inline]
    fn at(self, x: usize, y: usize) -> u8 {
        self.soft_mask.map_or(self.opacity, |mask| multiply(self.opacity, mask.at(x, y)))
    }
}

/// All that decides what becomes of a pixel.
pub(super) struct Brush<'a> {
    pub(super) ink: &'a Ink,
    pub(super) fading: Fading<'a>,
    pub(super) mixing: Mixing,
}

impl Brush<'_> {
    /// The colour, if the brush simply replaces pixels by one.
    pub(super) fn solid(&self) -> Option<Colour> {
        let Ink::Flat(colour) = *self.ink else { return None };
        let blend_mode = self.mixing.blend_mode;
        let replaces = blend_mode == BlendMode::Normal || blend_mode.only_darkens() && colour == Colour::BLACK;
        (replaces && colour.alpha() == OPAQUE && self.fading.is_none()).then_some(colour)
    }
}

pub(super) struct Canvas {
    pub(super) width: usize,
    rows: Vec<Option<Box<[Cell]>>>,
}

impl Canvas {
    pub(super) fn new(width: usize, height: usize) -> Self {
        Self { width, rows: vec![None; height] }
    }

    pub(super) fn height(&self) -> usize {
        self.rows.len()
    }

    pub(super) fn window(&self) -> Window {
        Window::of_size(self.width, self.height())
    }

    /// A row, unless it is still clear.
    pub(super) fn row(&self, y: usize) -> Option<&[Cell]> {
        self.rows[y].as_deref()
    }

    #[inline]
    pub(super) fn row_mut(&mut self, y: usize) -> &mut [Cell] {
        self.rows[y].get_or_insert_with(|| (0..self.width.div_ceil(WIDTH)).map(|_| Cell::default()).collect())
    }

    pub(super) fn bytes(&self) -> u64 {
        let cells = self.rows.iter().flatten().flat_map(|row| row.iter());
        (size_of_val(&self.rows[..]) + cells.map(|cell| size_of::<Cell>() + cell.bytes()).sum::<usize>()) as u64
    }

    /// A canvas that has the same rows within `window`.
    pub(super) fn copy_within(&self, window: Window) -> Self {
        let mut copy = Self::new(self.width, self.height());
        copy.rows[window.rows()].clone_from_slice(&self.rows[window.rows()]);
        copy
    }

    /// Paints a span that lies on the canvas, and within a patch. Returns the work that it took, in a budget's steps.
    #[inline]
    pub(super) fn paint(&mut self, span: Span, brush: &Brush) -> u64 {
        /// Filling is this much faster than working out each pixel.
        const FILLED_PER_STEP: u64 = 16;

        let (y, solid) = (span.y as usize, brush.solid());
        let row = self.row_mut(y);
        let (mut x, right) = (span.left as usize, span.right as usize);
        while x < right {
            let (cell, start) = (&mut row[x / WIDTH], x % WIDTH);
            let len = (WIDTH - start).min(right - x);
            match solid {
                Some(colour) => cell.fill(u64::MAX << (WIDTH - len) >> start, colour, brush.mixing.role),
                None => paint_part(cell, Span { left: x as i32, right: (x + len) as i32, ..span }, brush),
            }
            x += len;
        }
        span.columns().len() as u64 / if solid.is_some() { FILLED_PER_STEP } else { 1 }
    }

    /// Fills up to 64 pixels of each of `rows`, from `left` on. They must lie on the canvas.
    #[inline]
    pub(super) fn stamp(&mut self, left: usize, top: usize, rows: &[u64], colour: Colour, role: Role) {
        for (y, &mask) in (top..).zip(rows) {
            let (row, wide) = (self.row_mut(y), u128::from(mask) << (WIDTH - left % WIDTH));
            for (cell, mask) in [(left / WIDTH, (wide >> WIDTH) as u64), (left / WIDTH + 1, wide as u64)] {
                if mask != 0 {
                    row[cell].fill(mask, colour, role);
                }
            }
        }
    }

    /// Lays a group on the canvas. Without a `mixing`, the group started as a copy of it. Returns the work that it took.
    pub(super) fn paint_group(&mut self, group: &Self, fading: Fading, mixing: Option<Mixing>) -> u64 {
        let (last, mut steps) = (self.width - 1, self.height() as u64);
        for y in 0..self.height() {
            let Some(cells) = group.row(y) else { continue };
            for (index, (below, above)) in self.row_mut(y).iter_mut().zip(cells).enumerate() {
                steps += 1;
                if above.is_clear() {
                    continue;
                }
                steps += WIDTH as u64;
                let alphas = std::array::from_fn(|x| fading.at((index * WIDTH + x).min(last), y));
                match mixing {
                    Some(mixing) => below.paint_group(above, &alphas, mixing),
                    None => below.fade_towards(above, &alphas),
                }
            }
        }
        steps
    }

    /// The colours of a row with everything on it, unless it is still clear.
    fn colours(&self, y: usize) -> Option<Vec<Colour>> {
        let cells = self.row(y)?.iter().map(|cell| *cell.to_pixels().version(Role::Print));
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

    /// Each cell of a row that has been touched, with the pixels that it stands for.
    pub(super) fn cells_of(&self, y: usize) -> impl Iterator<Item = (Span, &Cell)> {
        let span = move |left: i32| Span { y: y as i32, left, right: left + WIDTH as i32 };
        (0..).step_by(WIDTH).map(span).zip(self.row(y).unwrap_or_default()).filter(|(_, cell)| !cell.is_clear())
    }

    fn cells(&self) -> impl Iterator<Item = (Span, &Cell)> {
        (0..self.height()).flat_map(|y| self.cells_of(y))
    }

    pub(super) fn painted_window(&self) -> Window {
        self.cells().map(|(span, _)| span.window()).reduce(Window::union).unwrap_or(Window::of_size(0, 0))
    }

    pub(super) fn has_picture(&self) -> bool {
        self.cells().filter_map(|(_, cell)| cell.pixels()).any(|pixels| pixels.pictures != [NO_PICTURE; WIDTH])
    }
}

/// Paints a span that lies within one cell.
fn paint_part(cell: &mut Cell, span: Span, brush: &Brush) {
    let mut buffer = [Colour::CLEAR; WIDTH];
    let colours = &mut buffer[..span.columns().len()];
    match brush.ink {
        Ink::Flat(colour) => colours.fill(*colour),
        Ink::Patch(patch) => colours.copy_from_slice(patch.along(span)),
    }
    if !brush.fading.is_none() {
        for (colour, x) in colours.iter_mut().zip(span.columns()) {
            *colour = colour.faded(brush.fading.at(x, span.y as usize));
        }
    }
    cell.paint(span.left as usize % WIDTH, colours, brush.mixing);
}
