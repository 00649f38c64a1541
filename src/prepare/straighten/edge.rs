//! One edge of a sheet, found to the pixel near a rough guess.

use std::ops::Range;

use crate::page::GreyPage;
use crate::prepare::hull::Point;
use crate::prepare::scene::shade;

/// At how many places along an edge it is looked for.
const PROBES: usize = 48;
/// How far inside and outside the guess it may lie, in pixels of the preview.
const INSIDE: i32 = 20;
const OUTSIDE: i32 = 28;
/// The shades on its two sides are compared over so many pixels.
const FLANK: usize = 4;
/// They differ by at least so many levels.
const LEAST_STEP: i32 = 6;
/// Whether an edge runs on is seen so many pixels past its corner, clear of the sheet's own shadow.
const PAST_CORNER: Range<i32> = 8..24;
/// A curled edge strays from a straight line by up to this share of its length.
const CURL: f64 = 0.012;
/// It must be found at this share of the places that lie in the picture, and at this share of all.
const FOUND_WHERE_SEEN: f64 = 0.7;
const FOUND: f64 = 0.35;

/// A straight line through two points, with the sheet on its right.
#[derive(Clone, Copy)]
pub(super) struct Edge {
    pub(super) from: Point,
    pub(super) to: Point,
}

impl Edge {
    /// The point at the share `along` of the way, and `out` pixels outside.
    fn at(&self, along: f64, out: f64) -> Point {
        let (dx, dy, length) = (self.to.x - self.from.x, self.to.y - self.from.y, self.from.distance(self.to));
        Point { x: self.from.x + along * dx + out * dy / length, y: self.from.y + along * dy - out * dx / length }
    }

    /// How many pixels outside it a point lies.
    pub(super) fn distance_out(&self, point: Point) -> f64 {
        -self.from.turn(self.to, point) / self.from.distance(self.to)
    }

    pub(super) fn moved_out(&self, pixels: f64) -> Self {
        Self { from: self.at(0.0, pixels), to: self.at(1.0, pixels) }
    }

    /// Where it meets the `next` edge clockwise, unless they part.
    pub(super) fn corner(&self, next: &Self) -> Option<Point> {
        let (before, after) = (next.distance_out(self.from), next.distance_out(self.to));
        (after - before > f64::EPSILON.sqrt()).then(|| self.at(before / (before - after), 0.0))
    }

    /// The true edge near this one, if the picture shows a straight one.
    pub(super) fn refined(&self, picture: &GreyPage) -> Option<Self> {
        let places = (0..PROBES).map(|i| (i as f64 + 0.5) / PROBES as f64);
        let seen: Vec<f64> =
            places.filter(|&along| shade_at(picture, self.at(along, FLANK as f64)).is_some()).collect();
        let steps: Vec<(f64, f64)> =
            seen.iter().filter_map(|&along| Some((along, self.step(picture, along)?))).collect();

        // Medians, so that a finger or a clip on the edge does not tilt it.
        let pairs = steps.iter().zip(&steps[steps.len() / 2..]);
        let slope = median(pairs.filter(|(a, b)| a.0 < b.0).map(|(a, b)| (b.1 - a.1) / (b.0 - a.0)))?;
        let start = median(steps.iter().map(|(along, out)| out - slope * along))?;
        let tolerance = (CURL * self.from.distance(self.to)).max(FLANK as f64);
        let found = steps.iter().filter(|(along, out)| (out - slope * along - start).abs() < tolerance).count() as f64;
        let is_clear = found >= FOUND_WHERE_SEEN * seen.len() as f64 && found >= FOUND * PROBES as f64;
        is_clear.then(|| Self { from: self.at(0.0, start), to: self.at(1.0, start + slope) })
    }

    /// How much brighter the picture is inside this edge than outside it, where it would run on past the share `end`.
    /// That is 0 at a true corner, which has the table on both sides.
    pub(super) fn step_past(&self, picture: &GreyPage, end: f64) -> f64 {
        let step = (2.0 * end - 1.0) / self.from.distance(self.to);
        let steps = PAST_CORNER.filter_map(|pixels| {
            let shade = |out| shade_at(picture, self.at(end + f64::from(pixels) * step, out)).map(f64::from);
            Some(shade(-2.0 * FLANK as f64)? - shade(2.0 * FLANK as f64)?)
        });
        median(steps).filter(|step| step.abs() >= f64::from(LEAST_STEP)).unwrap_or(0.0)
    }

    /// How many pixels outside this edge the paper ends, at one place along it.
    fn step(&self, picture: &GreyPage, along: f64) -> Option<f64> {
        let profile = (-INSIDE..OUTSIDE).map_while(|out| shade_at(picture, self.at(along, f64::from(out) + 0.5)));
        let shades: Vec<i32> = profile.map(i32::from).collect();
        let (mut highest, mut place) = (LEAST_STEP, None);
        for i in FLANK..shades.len().saturating_sub(1) {
            // Print near the edge has paper on both sides, so all that lies beyond must differ.
            let paper = shades[i - FLANK..i].iter().sum::<i32>() / FLANK as i32;
            let beyond = &shades[i..shades.len().min(i + 3 * FLANK)];
            let near = &beyond[..beyond.len().min(FLANK)];
            let darker =
                paper - beyond.iter().max().unwrap_or(&0).midpoint(near.iter().sum::<i32>() / near.len() as i32);
            let lighter =
                beyond.iter().min().unwrap_or(&0) - shades[i.saturating_sub(3 * FLANK)..i].iter().max().unwrap_or(&0);
            if darker.max(lighter) > highest {
                (highest, place) = (darker.max(lighter), Some(i as f64 - f64::from(INSIDE)));
            }
        }
        place
    }
}

fn shade_at(picture: &GreyPage, point: Point) -> Option<u8> {
    let is_within =
        (0.0..f64::from(picture.width())).contains(&point.x) && (0.0..f64::from(picture.height())).contains(&point.y);
    let pixel = is_within.then(|| point.y as usize * picture.width() as usize + point.x as usize)?;
    Some(shade(picture.pixels()[pixel], picture.chromas.as_ref().map_or(0, |chromas| chromas[pixel])))
}

fn median(values: impl Iterator<Item = f64>) -> Option<f64> {
    let mut values: Vec<f64> = values.collect();
    values.sort_by(f64::total_cmp);
    values.get(values.len() / 2).copied()
}
