//! What every fax machine accepts.

use std::fmt;

use crate::page::{FAX_WIDTH, FAX_WIDTHS, Resolution};

/// Takes in the metric resolutions, and the inch-based ones such as 200 x 200, which machines treat alike.
const TOLERANCE: f64 = 0.03;

/// Why a page cannot be sent as it is. [`fit`](super::fit()) mends each of these.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Problem {
    /// The page has this width, which no fax machine takes.
    Width(u32),
    /// The page is 2,048 or 2,432 pixels wide, which only machines for B4 or A3 paper take.
    OptionalWidth(u32),
    /// The page has no rows.
    Empty,
    /// The page states no resolution, so a fax server would guess one.
    NoResolution,
    /// The page has this resolution, which is not standard, fine or superfine.
    Resolution(Resolution),
}

impl fmt::Display for Problem {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Width(width) => write!(f, "the width is {width} pixels, not {FAX_WIDTH}"),
            Self::OptionalWidth(width) => {
                write!(f, "the width is {width} pixels, which only some fax machines take; all take {FAX_WIDTH}")
            }
            Self::Empty => f.write_str("the page has no rows"),
            Self::NoResolution => f.write_str("no resolution is stated, so the page may arrive twice as long"),
            Self::Resolution(resolution) => {
                let [x, y] = [resolution.x_dpi(), resolution.y_dpi()].map(|dpi| (dpi * 10.0).round() / 10.0);
                write!(f, "the resolution is {x} x {y} dpi, not 204 x 98, 196 or 391")
            }
        }
    }
}

/// Lists what keeps a black-and-white page from being sent to any fax machine. Empty means that it can be sent.
pub fn problems(width: u32, height: u32, resolution: Option<Resolution>) -> Vec<Problem> {
    let mut problems = Vec::new();
    match width {
        FAX_WIDTH => {}
        _ if FAX_WIDTHS.contains(&width) => problems.push(Problem::OptionalWidth(width)),
        _ => problems.push(Problem::Width(width)),
    }
    if height == 0 {
        problems.push(Problem::Empty);
    }
    match resolution {
        None => problems.push(Problem::NoResolution),
        Some(stated) if !is_sendable_pair(stated) => problems.push(Problem::Resolution(stated)),
        Some(_) => {}
    }
    problems
}

/// The fax resolution that a machine would take `stated` for.
pub(crate) fn fax_resolution(stated: Resolution) -> Option<Resolution> {
    [Resolution::STANDARD, Resolution::FINE, Resolution::SUPERFINE]
        .into_iter()
        .find(|&fax| is_near(stated, fax, TOLERANCE))
}

/// Whether a fax server takes this resolution. T.30 has a metric family, 204 x 98, 196 or 391, and one in inches,
/// 200 x 100, 200 or 400. A server takes each axis for the nearest of either, and refuses a mixed pair.
pub(crate) fn is_sendable_pair(stated: Resolution) -> bool {
    let Some(metric) = fax_resolution(stated) else { return false };
    let is_metric = |dpi: f64, metric: f64| (dpi - metric).abs() < (dpi - (metric / 100.0).round() * 100.0).abs();
    is_metric(stated.x_dpi(), metric.x_dpi()) == is_metric(stated.y_dpi(), metric.y_dpi())
}

/// Whether two resolutions differ only by rounding, as between inches and centimetres.
pub(super) fn is_same(a: Resolution, b: Resolution) -> bool {
    is_near(a, b, 0.005)
}

/// Whether each axis of `a` is within a share `tolerance` of that of `b`.
fn is_near(a: Resolution, b: Resolution, tolerance: f64) -> bool {
    (a.x_dpi() / b.x_dpi() - 1.0).abs() <= tolerance && (a.y_dpi() / b.y_dpi() - 1.0).abs() <= tolerance
}
