//! Pixels in rectangles, runs and rows.

use std::ops::Range;
use std::rc::Rc;

use hayro_interpret::kurbo::Rect;

/// Coordinates are held within this many pixels of the origin, which is far outside any page.
pub(super) const FAR: f64 = 1e7;

/// A run of pixels in one row.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Span {
    pub(super) y: i32,
    pub(super) left: i32,
    pub(super) right: i32,
}

impl Span {
    /// The span must lie on the page.
    pub(super) fn columns(self) -> Range<usize> {
        self.left as usize..self.right as usize
    }
}

/// A rectangle of pixels.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Window {
    pub(super) left: i32,
    pub(super) top: i32,
    pub(super) right: i32,
    pub(super) bottom: i32,
}

impl Window {
    pub(super) fn of_size(width: usize, height: usize) -> Self {
        Self { left: 0, top: 0, right: width as i32, bottom: height as i32 }
    }

    /// Every pixel that `rect` reaches into by more than a rounding error.
    pub(super) fn around(rect: Rect) -> Self {
        const SLACK: f64 = 1e-3;

        let (left, top) = (whole((rect.x0 + SLACK).floor()), whole((rect.y0 + SLACK).floor()));
        Self { left, top, right: whole((rect.x1 - SLACK).ceil()), bottom: whole((rect.y1 - SLACK).ceil()) }
    }

    /// The pixels whose centres lie in `rect`, but at least one each way.
    pub(super) fn nearest(rect: Rect) -> Self {
        let (columns, rows) = (centres_or_nearest(rect.x0, rect.x1), centres_or_nearest(rect.y0, rect.y1));
        Self { left: columns.start, top: rows.start, right: columns.end, bottom: rows.end }
    }

    pub(super) fn intersect(self, other: Self) -> Self {
        let (left, top) = (self.left.max(other.left), self.top.max(other.top));
        Self { left, top, right: self.right.min(other.right).max(left), bottom: self.bottom.min(other.bottom).max(top) }
    }

    pub(super) fn width(self) -> usize {
        (self.right - self.left).max(0) as usize
    }

    pub(super) fn height(self) -> usize {
        (self.bottom - self.top).max(0) as usize
    }

    pub(super) fn pixels(self) -> u64 {
        self.width() as u64 * self.height() as u64
    }

    pub(super) fn to_rect(self) -> Rect {
        Rect::new(self.left.into(), self.top.into(), self.right.into(), self.bottom.into())
    }

    pub(super) fn spans(self) -> impl Iterator<Item = Span> {
        (self.top..self.bottom).map(move |y| Span { y, left: self.left, right: self.right })
    }

    /// The part of `span` that lies inside.
    pub(super) fn cut(self, span: Span) -> Option<Span> {
        let (left, right) = (span.left.max(self.left), span.right.min(self.right));
        (left < right && (self.top..self.bottom).contains(&span.y)).then_some(Span { left, right, ..span })
    }
}

pub(super) fn whole(coordinate: f64) -> i32 {
    coordinate.clamp(-FAR, FAR) as i32
}

/// The first pixel whose centre is not before `coordinate`.
fn first_centre(coordinate: f64) -> i32 {
    whole((coordinate - 0.5).ceil())
}

/// The pixels whose centres lie between two coordinates, or else the one pixel that is nearest.
fn centres_or_nearest(from: f64, to: f64) -> Range<i32> {
    let centres = first_centre(from)..first_centre(to);
    if !centres.is_empty() {
        return centres;
    }
    let nearest = first_centre(f64::midpoint(from, to) - 0.5);
    nearest..nearest + 1
}

/// A byte for each pixel. Most rows of most planes are never painted, and take no memory.
/// A clone shares its rows until they are painted.
#[derive(Clone)]
pub(super) struct Plane {
    pub(super) width: usize,
    /// What a pixel holds until it is painted.
    pub(super) blank: u8,
    rows: Vec<Option<Rc<[u8]>>>,
}

impl Plane {
    pub(super) fn new(width: usize, height: usize, blank: u8) -> Self {
        Self { width, blank, rows: vec![None; height] }
    }

    pub(super) fn height(&self) -> usize {
        self.rows.len()
    }

    pub(super) fn window(&self) -> Window {
        Window::of_size(self.width, self.height())
    }

    /// The memory that the plane takes.
    pub(super) fn bytes(&self) -> u64 {
        (self.rows.iter().flatten().count() * self.width + size_of_val(&self.rows[..])) as u64
    }

    /// A row, unless it is still blank.
    pub(super) fn row(&self, y: usize) -> Option<&[u8]> {
        self.rows[y].as_deref()
    }

    pub(super) fn row_mut(&mut self, y: usize) -> &mut [u8] {
        Rc::make_mut(self.rows[y].get_or_insert_with(|| std::iter::repeat_n(self.blank, self.width).collect()))
    }

    pub(super) fn at(&self, x: usize, y: usize) -> u8 {
        self.row(y).map_or(self.blank, |row| row[x])
    }

    pub(super) fn fill(&mut self, span: Span, value: u8) {
        if value != self.blank || self.row(span.y as usize).is_some() {
            self.row_mut(span.y as usize)[span.columns()].fill(value);
        }
    }

    /// Combines the rows that have been painted since `earlier` was cloned with what they were. Returns their number.
    pub(super) fn merge(&mut self, earlier: &Self, combine: impl Fn(u8, u8) -> u8) -> usize {
        let blank = vec![self.blank; self.width];
        let mut changed = 0;
        for y in 0..self.height() {
            if self.row(y).map(<[u8]>::as_ptr) != earlier.row(y).map(<[u8]>::as_ptr) {
                let pixels = self.row_mut(y).iter_mut().zip(earlier.row(y).unwrap_or(&blank));
                pixels.for_each(|(now, &before)| *now = combine(before, *now));
                changed += 1;
            }
        }
        changed
    }

    /// Combines two planes of the same size, pixel by pixel.
    pub(super) fn zip(&self, other: &Self, combine: impl Fn(u8, u8) -> u8) -> Self {
        let mut result = Self::new(self.width, self.height(), combine(self.blank, other.blank));
        for y in (0..self.height()).filter(|&y| self.row(y).or(other.row(y)).is_some()) {
            for (x, pixel) in result.row_mut(y).iter_mut().enumerate() {
                *pixel = combine(self.at(x, y), other.at(x, y));
            }
        }
        result
    }
}
