//! Pixels in rectangles and runs.

use std::ops::Range;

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

    pub(super) fn moved(self, across: i32, down: i32) -> Self {
        Self { y: self.y + down, left: self.left + across, right: self.right + across }
    }

    pub(super) fn window(self) -> Window {
        Window { left: self.left, top: self.y, right: self.right, bottom: self.y + 1 }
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

        let (left, top) = (floor(rect.x0 + SLACK), floor(rect.y0 + SLACK));
        Self { left, top, right: ceil(rect.x1 - SLACK), bottom: ceil(rect.y1 - SLACK) }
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

    pub(super) fn union(self, other: Self) -> Self {
        let (left, top) = (self.left.min(other.left), self.top.min(other.top));
        Self { left, top, right: self.right.max(other.right), bottom: self.bottom.max(other.bottom) }
    }

    pub(super) fn contains(self, other: Self) -> bool {
        self.union(other) == self
    }

    pub(super) fn moved(self, across: i32, down: i32) -> Self {
        Self { left: self.left + across, top: self.top + down, right: self.right + across, bottom: self.bottom + down }
    }

    pub(super) fn grown(self, across: i32, down: i32) -> Self {
        Self { left: self.left - across, top: self.top - down, right: self.right + across, bottom: self.bottom + down }
    }

    /// The window must lie on the page, unless it is empty.
    pub(super) fn rows(self) -> Range<usize> {
        if self.pixels() == 0 { 0..0 } else { self.top as usize..self.bottom as usize }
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
        // An empty window may lie anywhere.
        let bottom = if self.width() == 0 { self.top } else { self.bottom };
        (self.top..bottom).map(move |y| Span { y, left: self.left, right: self.right })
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

// On plain x86-64 the roundings of `f64` are calls into a library. These give the same through `whole`, without one.

fn floor(coordinate: f64) -> i32 {
    let within = coordinate.clamp(-FAR, FAR);
    within as i32 - i32::from(f64::from(within as i32) > within)
}

fn ceil(coordinate: f64) -> i32 {
    -floor(-coordinate)
}

pub(super) fn round(coordinate: f64) -> i32 {
    // With a whole half, the number just under 0.5 would add up to 1.
    whole(coordinate + 0.5_f64.next_down().copysign(coordinate))
}

/// The first pixel whose centre is not before `coordinate`.
fn first_centre(coordinate: f64) -> i32 {
    ceil(coordinate - 0.5)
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_roundings_are_those_of_f64() {
        for size in [0.0, 0.5, 1.0, 1.5, 2.5, 1727.5, FAR - 0.5, FAR, 1e300, f64::INFINITY, f64::NAN] {
            for at in [size.next_down(), size, size.next_up()].into_iter().flat_map(|at| [at, -at]) {
                assert_eq!([floor(at), ceil(at), round(at)], [at.floor(), at.ceil(), at.round()].map(whole), "{at}");
            }
        }
    }
}
