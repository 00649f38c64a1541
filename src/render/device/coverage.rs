//! How much of each pixel a shape covers, in 255ths.
//!
//! `tiny-skia` samples each pixel 4 by 4 times. On a glyph it spends most of its time on keeping edges and runs in order.
//! So for a small shape the same samples are counted in a [`SampleGrid`], which needs no order. The two must agree to the
//! bit, or a shape would change with its size or its clip.

use hayro_interpret::FillRule;
use hayro_interpret::kurbo::{Point, Rect};
use tiny_skia::{Mask, PathBuilder, Transform};

use super::polygons::Polygons;
use super::window::Window;

/// The samples of a pixel, each way.
const SAMPLES: usize = 4;
/// What each sample that is inside adds to its pixel.
const SHARE: u8 = 16;
/// Ends are placed to this many binary digits of a sample, and edges are followed to this many.
const END_BITS: u32 = 6;
const EDGE_BITS: u32 = 16;

/// The longest side of a grid, in pixels. Its numbers then fit 32 bits.
const LONGEST_SIDE: usize = 120;
/// With fewer corners, no winding number reaches 256.
const MOST_CORNERS: usize = 500;
/// `tiny-skia` passes over a shape that is far thinner than this, in pixels.
const THINNEST: f64 = 0.01;

/// The coverage of each pixel of `window`. `bounds` are those of the polygons.
pub(super) fn coverage(polygons: &Polygons, bounds: Rect, rule: FillRule, window: Window) -> Option<Vec<u8>> {
    let is_small = window.width().max(window.height()) <= LONGEST_SIDE && polygons.corner_count() <= MOST_CORNERS;
    if is_small
        && window.to_rect().contains_rect(bounds)
        && bounds.size().min_side() >= THINNEST
        && let Some(coverage) = SampleGrid::of(polygons, window).coverage(rule)
    {
        return Some(coverage);
    }
    by_tiny_skia(polygons, rule, window)
}

fn by_tiny_skia(polygons: &Polygons, rule: FillRule, window: Window) -> Option<Vec<u8>> {
    let origin = window.to_rect().origin();
    let corners = polygons.iter().map(|polygon| polygon.len() + 1).sum();
    let mut path = PathBuilder::with_capacity(corners, corners);
    for polygon in polygons.iter() {
        let mut corners = polygon.iter().map(|&corner| corner - origin).map(|at| (at.x as f32, at.y as f32));
        corners.next().into_iter().for_each(|(x, y)| path.move_to(x, y));
        corners.for_each(|(x, y)| path.line_to(x, y));
        path.close();
    }
    let rule = if rule == FillRule::EvenOdd { tiny_skia::FillRule::EvenOdd } else { tiny_skia::FillRule::Winding };
    let mut mask = Mask::new(window.width() as u32, window.height() as u32)?;
    mask.fill_path(&path.finish()?, rule, true, Transform::identity());
    Some(mask.take())
}

/// For each sample, how the winding number changes from the sample to its left.
///
/// The samples are stored column by column, so that vector instructions add up many rows at once. A column has the first
/// sample of every row of pixels, then the second, and so on.
struct SampleGrid {
    width: usize,
    height: usize,
    changes: Vec<u8>,
    /// The pixels within whose last row of samples two edges meet.
    meetings: Vec<usize>,
}

impl SampleGrid {
    /// The polygons must lie within `window`.
    fn of(polygons: &Polygons, window: Window) -> Self {
        let (width, height, origin) = (window.width(), window.height(), window.to_rect().origin());
        let changes = vec![0; (width * SAMPLES + 1) * height * SAMPLES];
        let mut grid = Self { width, height, changes, meetings: Vec::new() };
        let fixed = |at: f64| (at as f32 * (SAMPLES << END_BITS) as f32) as i32;
        let end = |corner: Point| (fixed(corner.x - origin.x), fixed(corner.y - origin.y));
        for polygon in polygons.iter() {
            let mut from = end(polygon[polygon.len() - 1]);
            for to in polygon.iter().map(|&corner| end(corner)) {
                grid.add_edge(from, to);
                from = to;
            }
        }
        grid
    }

    #[inline]
    fn add_edge(&mut self, from: (i32, i32), to: (i32, i32)) {
        const HALF: i32 = 1 << (END_BITS - 1);

        let ((x0, y0), (x1, y1), winding) = if from.1 < to.1 { (from, to, 1) } else { (to, from, -1) };
        let rows = (y0 + HALF) >> END_BITS..(y1 + HALF) >> END_BITS;
        if rows.is_empty() {
            return;
        }
        let slope = ((x1 - x0) << EDGE_BITS) / (y1 - y0);
        let to_first_row = (i64::from(slope) * i64::from((rows.start << END_BITS) + HALF - y0)) >> EDGE_BITS;
        let mut x = (x0 + to_first_row as i32) << (EDGE_BITS - END_BITS);
        for row in rows.start as usize..rows.end as usize {
            let column = ((x + (1 << (EDGE_BITS - 1))) >> EDGE_BITS) as usize;
            let change = &mut self.changes[(column * SAMPLES + row % SAMPLES) * self.height + row / SAMPLES];
            if *change != 0 && row % SAMPLES == SAMPLES - 1 && !column.is_multiple_of(SAMPLES) {
                self.meetings.push(row / SAMPLES * self.width + column / SAMPLES);
            }
            *change = change.wrapping_add_signed(winding);
            x = x.wrapping_add(slope);
        }
    }

    /// A pixel's last row of samples counts one less if it is full, so that a full pixel has 255. But `tiny-skia` does not
    /// take that off where two runs make up the row, which depends on its order of edges. Then this gives `None`.
    fn coverage(&self, rule: FillRule) -> Option<Vec<u8>> {
        let counting_bits = if rule == FillRule::EvenOdd { 1 } else { u8::MAX };
        let (rows, mut coverage) = (self.height * SAMPLES, vec![0; self.width * self.height]);
        let (mut windings, mut counts) = ([0_u8; LONGEST_SIDE * SAMPLES], [0_u8; LONGEST_SIDE * SAMPLES]);
        let (windings, counts) = (&mut windings[..rows], &mut counts[..rows]);
        for (x, columns) in self.changes.chunks_exact(rows * SAMPLES).enumerate() {
            let columns: [&[u8]; SAMPLES] = std::array::from_fn(|index| &columns[index * rows..][..rows]);
            for row in 0..rows {
                let (mut winding, mut count) = (windings[row], 0);
                for column in columns {
                    winding = winding.wrapping_add(column[row]);
                    count += u8::from(winding & counting_bits != 0);
                }
                (windings[row], counts[row]) = (winding, count);
            }
            let [first, second, third, last] =
                std::array::from_fn(|index| &counts[index * self.height..][..self.height]);
            for y in 0..self.height {
                let shares = (first[y] + second[y] + third[y] + last[y]).wrapping_mul(SHARE);
                coverage[y * self.width + x] = shares.wrapping_sub(u8::from(last[y] == SAMPLES as u8));
            }
        }
        self.meetings.iter().all(|&at| coverage[at].is_multiple_of(SHARE)).then_some(coverage)
    }
}

#[cfg(test)]
mod tests {
    use hayro_interpret::kurbo::PathEl;
    use proptest::collection::vec;
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #![proptest_config(ProptestConfig::with_cases(2000))]

        /// On a coarse lattice, edges meet each other and the window's sides.
        #[test]
        fn the_grid_agrees_with_tiny_skia(
            shapes in vec(vec((0.0..1.0, 0.0..1.0), 3..9), 1..4),
            (width, height) in prop_oneof![(1..9_usize, 1..9_usize), (1..=LONGEST_SIDE, 1..=LONGEST_SIDE)],
            lattice in prop_oneof![Just(4.0), Just(16.0), Just(1e9)],
            rule in prop_oneof![Just(FillRule::NonZero), Just(FillRule::EvenOdd)],
        ) {
            let place = |share: f64, length: usize| (share * lattice).round() / lattice * length as f64;
            let mut path = Vec::new();
            for shape in &shapes {
                for (index, &(x, y)) in shape.iter().enumerate() {
                    let corner = Point::new(place(x, width) - 7.0, place(y, height) + 3.0);
                    path.push(if index == 0 { PathEl::MoveTo(corner) } else { PathEl::LineTo(corner) });
                }
            }
            let (polygons, window) = (Polygons::of(path).unwrap(), Window::of_size(width, height).moved(-7, 3));
            let bounds = polygons.bounds().reduce(|all, one| all.union(one)).unwrap();
            prop_assert_eq!(coverage(&polygons, bounds, rule, window), by_tiny_skia(&polygons, rule, window));
        }
    }
}
