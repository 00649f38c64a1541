//! Finding rules, boxes and letters that are shapes: whatever is too thin to be shown in dots.
//!
//! It does not matter how a line came about. It may be a stroke, a shape, or what a white box has left of a grey one.
//!
//! The loops over all pixels use `&` and `|`, which do not branch, so that they become vector instructions.
//! They also store to every pixel, since AVX2 cannot store only some bytes of a vector.

use hayro_interpret::kurbo::Size;

use super::ground::Ground;
use super::morphology::Square;
use super::pieces::pieces;
use super::sight::{self, LEAST_COLOUR_CONTRAST};
use crate::cpu::Cpu;

/// A rule, a bar of a bar code or the stem of a letter is no thicker than this, in points.
const THICKEST_LINE: f64 = 2.5;
/// Neighbours whose tones differ by no more than this belong to one shape.
const SAME_TONE: u8 = 4;

/// The smallest square that no line can hold. `pixel` is the size of a pixel in points.
pub(super) fn thickness(pixel: Size) -> Square {
    let pixels = |size: f64| (THICKEST_LINE / size).clamp(1.0, 256.0).ceil() as usize + 1;
    Square { across: pixels(pixel.width), down: pixels(pixel.height) }
}

/// What is found in a channel overrules only the kinds before it.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Line {
    None,
    /// It does not show on its ground. Nor may it show in the dots.
    Hidden,
    Dark,
    Light,
}

impl Line {
    #[inline(always)]
    fn shows(self) -> bool {
        matches!(self, Self::Dark | Self::Light)
    }
}

pub(super) struct Lines {
    /// What each pixel is.
    pub(super) kinds: Vec<Line>,
    /// The tone of the ground, at the pixels of hidden lines.
    pub(super) grounds: Vec<u8>,
}

pub(super) fn find(ground: &Ground, thickness: Square) -> Lines {
    let (width, len) = (ground.width, ground.tones.len());
    let mut lines = Lines { kinds: vec![Line::None; len], grounds: vec![0; len] };
    for piece in pieces(ground, thickness) {
        let tones = piece.cut_from(&ground.tones, width);
        let channels = ground.channels.as_ref().map(|both| both.each_ref().map(|plane| piece.cut_from(plane, width)));
        let found = thin_parts(&tones, channels.as_ref(), piece.columns.len(), thickness);
        piece.paste(&found.kinds, &mut lines.kinds, width);
        piece.paste(&found.grounds, &mut lines.grounds, width);
    }
    drop_tips(&mut lines.kinds, &ground.tones, width, thickness.across);
    lines
}

/// All that is thin in a picture that is `width` wide. `channels` are its red and its blue, if it has any colour.
fn thin_parts(tones: &[u8], channels: Option<&[Vec<u8>; 2]>, width: usize, thickness: Square) -> Lines {
    let (lighter, darker) = (thickness.closing(tones, width), thickness.opening(tones, width));
    let (mut kinds, mut grounds) = (vec![Line::None; tones.len()], thickness.opening(&lighter, width));
    Cpu::best().run(
        #[inline(always)]
        |_| judge_all(&mut kinds, &mut grounds, tones, &lighter, &darker),
    );
    drop(lighter);

    // Of two colours that are equally bright, one has more red or more blue.
    for channel in channels.into_iter().flatten() {
        // What stands out by so much in the tones themselves is a line already.
        if channel == tones {
            continue;
        }
        let (more, less) = (thickness.closing(channel, width), thickness.opening(channel, width));
        Cpu::best().run(
            #[inline(always)]
            |_| add_coloured(&mut kinds, channel, &more, &less, &darker),
        );
    }
    Lines { kinds, grounds }
}

/// The tones come without thin dark parts in `lighter`, without thin light parts in `darker`, and without both in
/// `grounds`. That is left with the ground of each hidden line.
#[inline(always)]
fn judge_all(kinds: &mut [Line], grounds: &mut [u8], tones: &[u8], lighter: &[u8], darker: &[u8]) {
    let len = kinds.len();
    let (grounds, tones, lighter, darker) = (&mut grounds[..len], &tones[..len], &lighter[..len], &darker[..len]);
    for at in 0..len {
        (kinds[at], grounds[at]) = judge(tones[at], lighter[at], darker[at], grounds[at]);
    }
}

/// What a pixel is, and the tone of its ground if it is hidden.
#[inline(always)]
fn judge(tone: u8, lighter: u8, darker: u8, flat: u8) -> (Line, u8) {
    let is_on_black = sight::is_black(darker, false) & (tone > darker);
    let is_faint = (tone != flat) & !sight::tone_shows(tone, flat, false);
    let mut kind = if (lighter > darker) & (is_on_black | is_faint) { Line::Hidden } else { Line::None };
    kind = if sight::tone_shows(tone, darker, false) { Line::Light } else { kind };
    kind = if sight::tone_shows(tone, lighter, false) & !is_on_black { Line::Dark } else { kind };
    (kind, if is_on_black { darker } else { flat })
}

/// Adds the lines that stand out in one channel. `more` and `less` are its closing and its opening.
#[inline(always)]
fn add_coloured(kinds: &mut [Line], channel: &[u8], more: &[u8], less: &[u8], darker: &[u8]) {
    let len = kinds.len();
    let (channel, more, less, darker) = (&channel[..len], &more[..len], &less[..len], &darker[..len]);
    for at in 0..len {
        let stands_out = (more[at] - channel[at]).max(channel[at] - less[at]) >= LEAST_COLOUR_CONTRAST;
        let is_line = stands_out & !sight::is_black(darker[at], false);
        kinds[at] = kinds[at].max(if is_line { Line::Dark } else { Line::None });
    }
}

/// The corner of a slanting tint and the rim of a disc are thin too. They are told by running into an area of their tone.
fn drop_tips(kinds: &mut [Line], tones: &[u8], width: usize, depth: usize) {
    let mut touches_area = vec![0; kinds.len()];
    Cpu::best().run(
        #[inline(always)]
        |_| {
            for step in [1, width] {
                mark_touching(&mut touches_area, (kinds, tones), (&kinds[step..], &tones[step..]));
                mark_touching(&mut touches_area[step..], (&kinds[step..], &tones[step..]), (kinds, tones));
            }
        },
    );
    let mut edge: Vec<usize> = memchr::memchr_iter(1, &touches_area).collect();
    edge.iter().for_each(|&at| kinds[at] = Line::None);
    for _ in 1..depth {
        for at in std::mem::take(&mut edge) {
            for other in [at.wrapping_sub(1), at + 1, at.wrapping_sub(width), at + width] {
                if kinds.get(other).is_some_and(|kind| kind.shows()) && is_alike(tones[at], tones[other]) {
                    kinds[other] = Line::None;
                    edge.push(other);
                }
            }
        }
    }
}

/// Marks with 1 each pixel of a line whose neighbour has its tone, but is no line. Both come as kinds and tones.
#[inline(always)]
fn mark_touching(marks: &mut [u8], own: (&[Line], &[u8]), neighbours: (&[Line], &[u8])) {
    let pairs = own.0.iter().zip(own.1).zip(neighbours.0.iter().zip(neighbours.1));
    for (mark, ((kind, &tone), (other_kind, &other_tone))) in marks.iter_mut().zip(pairs) {
        *mark |= u8::from(kind.shows() & !other_kind.shows() & is_alike(tone, other_tone));
    }
}

#[inline(always)]
fn is_alike(tone: u8, other: u8) -> bool {
    tone.abs_diff(other) <= SAME_TONE
}
