//! Sharpening an image of print, such as a logo, a screenshot or a signature.
//!
//! Its strokes become black, and all that is broader keeps its tone. Unlike a scan it has no dirt, so nothing is dropped.

use std::ops::RangeInclusive;

use super::morphology::Square;
use super::sight::LEAST_CONTRAST_ON_BLACK;
use super::tints::{BLACK, Curve, WHITE};

/// A stroke is at least this much darker than its ground, or else in its red or its blue. JPEG makes less up.
const LEAST_DEPTH: u8 = 24;
const LEAST_COLOUR_DEPTH: u8 = 64;
/// A pixel belongs to a stroke if it has this share of the stroke's depth, in fifths. The others are its blurred edge.
const CUT: u16 = 2;
/// A ground is flat if most of it is within this many tones of its lightest.
const FLATNESS: u8 = 5;
/// A ground this light is blank paper.
const PAPER: u8 = 236;
/// How far the edge reaches.
const BLUR: Square = Square { across: 5, down: 5 };

#[derive(Clone, Copy, PartialEq)]
enum Part {
    Ground,
    Edge,
    Stroke,
}

/// What each pixel is to look like. `grounds` are the greys without their strokes, and `channels` the red and the
/// blue, if there is any colour. `levels` reach from what is to be black to what is to be white.
pub(super) fn sharpened(
    greys: &[u8],
    grounds: &[u8],
    channels: Option<[&[u8]; 2]>,
    width: usize,
    levels: &RangeInclusive<u8>,
    thickness: Square,
    curve: &Curve,
) -> Vec<u8> {
    let (dark, light) = (*levels.start(), *levels.end());
    let spread: [u8; 256] = std::array::from_fn(|grey| {
        curve.at((u32::from((grey as u8).clamp(dark, light) - dark) * 255 / u32::from(light - dark)) as u8)
    });
    let mut all = parts(greys, grounds, width, LEAST_DEPTH);
    for channel in channels.into_iter().flatten() {
        let found = parts(channel, &thickness.closing(channel, width), width, LEAST_COLOUR_DEPTH);
        all.iter_mut().zip(found).filter(|(part, _)| **part == Part::Ground).for_each(|(part, found)| *part = found);
    }
    // Light strokes are dark ones in the negative. They are looked for only if there is a tint to lose them in.
    let is_tint = |ground: u8| !matches!(spread[usize::from(ground)], BLACK | WHITE);
    let light = grounds.iter().any(|&ground| is_tint(ground)).then(|| {
        let wide = Square { across: 3 * thickness.across, down: 3 * thickness.down };
        let panels = wide.closing(&thickness.opening(greys, width), width);
        let negative: Vec<u8> = greys.iter().map(|grey| !grey).collect();
        let grounds: Vec<u8> = greys.iter().zip(&panels).map(|(grey, panel)| !*grey.min(panel)).collect();
        let mut light = parts(&negative, &grounds, width, LEAST_DEPTH);
        light.iter_mut().zip(panels).filter(|(_, panel)| !is_tint(*panel)).for_each(|(part, _)| *part = Part::Ground);
        light
    });
    let tone = |at: usize| {
        let light = light.as_ref().map_or(Part::Ground, |light| light[at]);
        match (all[at], light, spread[usize::from(grounds[at])]) {
            (_, Part::Stroke, _) => WHITE,
            (Part::Stroke, ..) | (_, Part::Edge, _) | (.., BLACK) => BLACK,
            (Part::Edge, ..) => WHITE,
            (.., tone) => tone,
        }
    };
    (0..greys.len()).map(tone).collect()
}

/// Makes the strokes in a photograph solid where their ground is flat, as that of a caption or a chart is. In dots,
/// pale ones would vanish. `tones` are what the pixels of `greys` are to look like.
pub(super) fn sharpen_on_flat_ground(tones: &mut [u8], greys: &[u8], width: usize, thickness: Square) {
    let (across, down) = (2 * thickness.across, 2 * thickness.down);
    // Light strokes on a dark ground are dark ones in the negative.
    for (flip, darkest_ground, depth) in [(0, 64, LEAST_DEPTH), (u8::MAX, 128, LEAST_CONTRAST_ON_BLACK)] {
        let values: Vec<u8> = greys.iter().map(|grey| grey ^ flip).collect();
        let mut found = None;
        for (top, band) in (0..).step_by(width * down).zip(values.chunks(width * down)) {
            for left in (0..width).step_by(across) {
                let rows = || (left..band.len()).step_by(width).map(|start| start..start + across.min(width - left));
                let square = || rows().flat_map(|row| &band[row]);
                let (darkest, lightest) =
                    square().fold((WHITE, BLACK), |(least, most), &value| (least.min(value), most.max(value)));
                let is_flat = || 2 * square().filter(|&&value| lightest - value <= FLATNESS).count() > square().count();
                // What the picture's edge has cut off would pass for a stroke. Only on paper is it one, as of a box.
                let is_at_edge = left == 0 || top == 0 || left + across >= width || top + width * down >= values.len();
                let is_cut_off = is_at_edge && (flip != 0 || lightest < PAPER);
                if lightest - darkest < depth || lightest < darkest_ground || is_cut_off || !is_flat() {
                    continue;
                }
                let parts: &Vec<Part> =
                    found.get_or_insert_with(|| parts(&values, &thickness.closing(&values, width), width, depth));
                for at in rows().flatten().map(|at| top + at).filter(|&at| parts[at] != Part::Ground) {
                    tones[at] = flip ^ if parts[at] == Part::Stroke { BLACK } else { WHITE };
                }
            }
        }
    }
}

fn parts(values: &[u8], grounds: &[u8], width: usize, least_depth: u8) -> Vec<Part> {
    // Depths are kept as tones: a pixel that is as light as its ground is white.
    let depths: Vec<u8> = values.iter().zip(grounds).map(|(&value, &ground)| !(ground - value)).collect();
    let part = |(&own, deepest): (&u8, u8)| match (!own, !deepest) {
        (_, deepest) if deepest < least_depth => Part::Ground,
        (own, deepest) if 5 * u16::from(own) >= CUT * u16::from(deepest) => Part::Stroke,
        _ => Part::Edge,
    };
    depths.iter().zip(BLUR.darkest(&depths, width)).map(part).collect()
}
