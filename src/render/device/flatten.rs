//! Replacing curves by straight lines, which `kurbo` does.

use hayro_interpret::kurbo::{self, PathEl, Point};

use super::window::FAR;
use crate::page::Error;
use crate::render::limits::SEGMENTS;

/// How far a straight edge may stray from its curve, in pixels.
pub(super) const FLATNESS: f64 = 0.1;

/// Gives `take` the path without curves. Gives up, with an error, if its lines become too many.
///
/// A subpath that is closed is followed by a move to its start, since the path may go on from there.
pub(super) fn flatten(
    path: impl IntoIterator<Item = PathEl>,
    tolerance: f64,
    mut take: impl FnMut(PathEl),
) -> Result<(), Error> {
    let mut elements = path.into_iter().map(within_reach);
    let Some(PathEl::MoveTo(mut start)) = elements.find(|element| matches!(element, PathEl::MoveTo(_))) else {
        return Ok(());
    };
    take(PathEl::MoveTo(start));
    let (mut current, mut count) = (start, 1);
    for element in elements {
        let mut put = |element| {
            take(element);
            count += 1;
        };
        match element {
            PathEl::MoveTo(to) => {
                start = to;
                put(element);
            }
            PathEl::LineTo(_) => put(element),
            PathEl::ClosePath => {
                put(element);
                put(PathEl::MoveTo(start));
            }
            PathEl::QuadTo(..) | PathEl::CurveTo(..) => flatten_curve(current, element, tolerance, &mut put),
        }
        current = element.end_point().unwrap_or(start);
        SEGMENTS.check(count)?;
    }
    Ok(())
}

fn flatten_curve(from: Point, curve: PathEl, tolerance: f64, take: &mut dyn FnMut(PathEl)) {
    kurbo::flatten([PathEl::MoveTo(from), curve], tolerance, |element| {
        if let PathEl::LineTo(_) = element {
            take(element);
        }
    });
}

#[inline]
fn within_reach(element: PathEl) -> PathEl {
    let within = |at: f64| if at.is_nan() { 0.0 } else { at.clamp(-FAR, FAR) };
    let near = |point: Point| Point::new(within(point.x), within(point.y));
    match element {
        PathEl::MoveTo(to) => PathEl::MoveTo(near(to)),
        PathEl::LineTo(to) => PathEl::LineTo(near(to)),
        PathEl::QuadTo(control, to) => PathEl::QuadTo(near(control), near(to)),
        PathEl::CurveTo(first, second, to) => PathEl::CurveTo(near(first), near(second), near(to)),
        PathEl::ClosePath => PathEl::ClosePath,
    }
}
