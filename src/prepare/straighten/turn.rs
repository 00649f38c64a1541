//! Turning a page back by a small angle. It keeps its size, unless some of its ink would then be cut off.

use std::ops::Range;

use super::perspective::Perspective;
use super::warp::{Blank, warp};
use crate::page::{Error, GreyPage, Limits, Page};
use crate::prepare::hull::Point;

/// The room that is left for rounding around the ink, in pixels.
const SPARE: f64 = 3.0;

/// A turn about the middle of a page.
struct Turn {
    /// In radians, anticlockwise.
    angle: f64,
    /// How many times as high as wide a pixel is.
    tallness: f64,
    middle: Point,
}

impl Turn {
    fn new(angle: f64, tallness: f64, width: u32, height: u32) -> Self {
        Self { angle, tallness, middle: Point { x: f64::from(width) / 2.0, y: f64::from(height) / 2.0 } }
    }

    fn apply(&self, point: Point) -> Point {
        let (sine, cosine) = self.angle.sin_cos();
        let (x, y) = (point.x - self.middle.x, (point.y - self.middle.y) * self.tallness);
        Point { x: self.middle.x + x * cosine + y * sine, y: self.middle.y + (y * cosine - x * sine) / self.tallness }
    }

    /// The columns and the rows that the turned page must have, to hold the ink of `print`, a copy of any size.
    fn frame(&self, print: &Page) -> [Range<i64>; 2] {
        let size = [2.0 * self.middle.x, 2.0 * self.middle.y];
        let (across, down) = (size[0] / f64::from(print.width()), size[1] / f64::from(print.height()));
        let mut ink = [(f64::MAX, f64::MIN); 2];
        for (y, row) in print.rows().enumerate() {
            let Some(first) = row.iter().position(|&byte| byte != 0) else { continue };
            let last = row.iter().rposition(|&byte| byte != 0).unwrap_or(first);
            for x in
                [8 * first + row[first].leading_zeros() as usize, 8 * last + 7 - row[last].trailing_zeros() as usize]
            {
                let point = self.apply(Point { x: (x as f64 + 0.5) * across, y: (y as f64 + 0.5) * down });
                for (span, at) in ink.iter_mut().zip([point.x, point.y]) {
                    *span = (span.0.min(at), span.1.max(at));
                }
            }
        }
        let spare = SPARE * across.max(down).max(self.tallness).max(1.0 / self.tallness);
        [0, 1].map(|axis| {
            let (low, high) = ((ink[axis].0 - spare).floor(), (ink[axis].1 + spare).ceil());
            // Moving the page is better than making it larger.
            let start = (high - size[axis]).max(0.0).min(low);
            start as i64..high.max(start + size[axis]) as i64
        })
    }
}

/// Undoes a clockwise turn by `angle`. `print` is a small black-and-white copy of the page.
pub(super) fn turn_greys(
    page: GreyPage,
    print: &Page,
    angle: f64,
    tallness: f64,
    blank: Blank,
    limits: &Limits,
) -> Result<GreyPage, Error> {
    let turn = Turn::new(angle, tallness, page.width(), page.height());
    let [xs, ys] = turn.frame(print);
    let (width, height) = (xs.end.abs_diff(xs.start), ys.end.abs_diff(ys.start));
    limits.check_picture(width, height, 1)?;
    let back = Turn { angle: -angle, ..turn };
    let corners = [(xs.start, ys.start), (xs.end, ys.start), (xs.end, ys.end), (xs.start, ys.end)];
    let perspective = Perspective::of(corners.map(|(x, y)| back.apply(Point { x: x as f64, y: y as f64 })));
    let (resolution, metadata) = (page.resolution, page.metadata.clone());
    let mut turned = warp(page, perspective, width as u32, height as u32, blank)?;
    (turned.resolution, turned.metadata) = (resolution, metadata);
    Ok(turned)
}

/// Undoes a clockwise turn by `angle`, in three shears. Each only slides whole rows or columns, so no pixel is lost.
pub(super) fn turn_bits(page: Page, angle: f64, tallness: f64, limits: &Limits) -> Result<Page, Error> {
    let turn = Turn::new(angle, tallness, page.width(), page.height());
    let [xs, ys] = turn.frame(&page);
    let (width, height) = (xs.end.abs_diff(xs.start), ys.end.abs_diff(ys.start));
    limits.check_page(width, height)?;
    let (sideways, upwards) = ((angle / 2.0).tan() * tallness, angle.sin() / tallness);
    let slide_row = |y: i64| ((y as f64 + 0.5 - turn.middle.y) * sideways).round() as i64;
    let slide_column = |x: i64| -((x as f64 + 0.5 - turn.middle.x) * upwards).round() as i64;

    let stride = width.div_ceil(8) as usize;
    let mut pixels = vec![0; stride * height as usize];
    for (y, row) in (0..).zip(page.rows()) {
        let slide = slide_row(y);
        for (first, &byte) in (slide..).step_by(8).zip(row).filter(|&(_, &byte)| byte != 0) {
            for x in (first..first + 8).filter(|x| byte << (x - first) >= 0x80) {
                let y = y + slide_column(x);
                let x = x + slide_row(y);
                let (x, y) = (x.clamp(xs.start, xs.end - 1) - xs.start, y.clamp(ys.start, ys.end - 1) - ys.start);
                pixels[y as usize * stride + x as usize / 8] |= 0x80 >> (x % 8);
            }
        }
    }

    let mut turned = Page::new(width as u32, height as u32, pixels)?;
    // A damaged row now slants across many.
    let reach = slide_column(0).abs() + 1;
    for &row in &page.damaged_rows {
        let (row, next) =
            (i64::from(row) - ys.start, turned.damaged_rows.last().map_or(0, |&last| i64::from(last) + 1));
        let row = row + ((f64::from(row as i32) + ys.start as f64 - turn.middle.y) * (angle.cos() - 1.0)) as i64;
        turned.damaged_rows.extend((next.max(row - reach)..(row + reach + 1).min(height as i64)).map(|row| row as u32));
    }
    (turned.resolution, turned.is_fax_coded, turned.metadata) = (page.resolution, page.is_fax_coded, page.metadata);
    Ok(turned)
}
