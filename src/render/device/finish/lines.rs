//! Finding rules, boxes and letters that are shapes: whatever is too thin to be shown in dots.
//!
//! It does not matter how a line came about. It may be a stroke, a shape, or what a white box has left of a grey one.

use hayro_interpret::kurbo::Size;

use super::morphology::Square;
use super::sight::{self, LEAST_COLOUR_CONTRAST};

/// A rule, a bar of a bar code or the stem of a letter is no thicker than this, in points.
const THICKEST_LINE: f64 = 2.5;
/// Neighbours whose tones differ by no more than this belong to one shape.
const SAME_TONE: u8 = 4;

/// The smallest square that no line can hold. `pixel` is the size of a pixel in points.
pub(super) fn thickness(pixel: Size) -> Square {
    let pixels = |size: f64| (THICKEST_LINE / size).clamp(1.0, 256.0).ceil() as usize + 1;
    Square { across: pixels(pixel.width), down: pixels(pixel.height) }
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Line {
    None,
    Dark,
    Light,
    /// It does not show on its ground, which has this tone. Nor may it show in the dots.
    Hidden(u8),
}

/// The pixels of the lines in a picture that is `width` wide. `channels` are its red and its blue, if it has any colour.
pub(super) fn find(tones: &[u8], channels: Option<[&[u8]; 2]>, width: usize, thickness: Square) -> Vec<(usize, Line)> {
    let (lighter, darker) = (thickness.closing(tones, width), thickness.opening(tones, width));
    let flat = thickness.opening(&lighter, width);
    let (mut lines, mut found) = (vec![Line::None; tones.len()], Vec::new());
    for at in where_unlike(&lighter, &darker, 1) {
        lines[at] = judge(tones[at], lighter[at], darker[at], flat[at]);
        found.extend((lines[at] != Line::None).then_some(at));
    }

    // Of two colours that are equally bright, one has more red or more blue.
    for channel in channels.into_iter().flatten() {
        let (more, less) = (thickness.closing(channel, width), thickness.opening(channel, width));
        for at in where_unlike(&more, &less, LEAST_COLOUR_CONTRAST) {
            let stands_out = (more[at] - channel[at]).max(channel[at] - less[at]) >= LEAST_COLOUR_CONTRAST;
            if stands_out && matches!(lines[at], Line::None | Line::Hidden(_)) && !sight::is_black(darker[at], false) {
                lines[at] = Line::Dark;
                found.push(at);
            }
        }
    }
    drop_tips(&mut lines, &found, tones, width, thickness.across);
    found.into_iter().map(|at| (at, lines[at])).filter(|&(_, line)| line != Line::None).collect()
}

/// The places where one picture is lighter than the other by `least` or more. Those are few, so whole stretches are
/// looked at first.
fn where_unlike(lighter: &[u8], darker: &[u8], least: u8) -> Vec<usize> {
    const STRETCH: usize = 32;

    let mut places = Vec::new();
    for (start, (lighter, darker)) in (0..).step_by(STRETCH).zip(lighter.chunks(STRETCH).zip(darker.chunks(STRETCH))) {
        let steps = || lighter.iter().zip(darker).map(|(light, dark)| light.saturating_sub(*dark));
        if steps().fold(0, u8::max) >= least {
            places.extend((start..).zip(steps()).filter(|&(_, step)| step >= least).map(|(at, _)| at));
        }
    }
    places
}

/// The last three are the pixel's tone without thin dark parts, without thin light parts, and without both.
fn judge(tone: u8, lighter: u8, darker: u8, flat: u8) -> Line {
    if sight::tone_shows(tone, lighter, false) && (tone <= darker || !sight::is_black(darker, false)) {
        Line::Dark
    } else if sight::tone_shows(tone, darker, false) {
        Line::Light
    } else if sight::is_black(darker, false) && tone > darker {
        Line::Hidden(darker)
    } else if tone != flat && !sight::tone_shows(tone, flat, false) {
        Line::Hidden(flat)
    } else {
        Line::None
    }
}

/// The corner of a slanting tint and the rim of a disc are thin too. They are told by running into an area of their tone.
fn drop_tips(lines: &mut [Line], found: &[usize], tones: &[u8], width: usize, depth: usize) {
    let neighbours = |at: usize| [at.wrapping_sub(1), at + 1, at.wrapping_sub(width), at + width];
    let is_line = |line: Line| matches!(line, Line::Dark | Line::Light);
    let is_alike = |at: usize, other: usize| tones.get(other).is_some_and(|tone| tone.abs_diff(tones[at]) <= SAME_TONE);
    let touches_area =
        |&at: &usize| neighbours(at).into_iter().any(|other| is_alike(at, other) && !is_line(lines[other]));
    let mut edge: Vec<usize> = found.iter().copied().filter(|&at| is_line(lines[at])).filter(touches_area).collect();
    edge.iter().for_each(|&at| lines[at] = Line::None);
    for _ in 1..depth {
        for at in std::mem::take(&mut edge) {
            for other in neighbours(at) {
                if is_alike(at, other) && is_line(lines[other]) {
                    lines[other] = Line::None;
                    edge.push(other);
                }
            }
        }
    }
}
