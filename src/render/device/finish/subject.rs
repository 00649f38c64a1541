//! Telling an image of print, such as a scan, a signature or a bar code, from a photograph.
//!
//! Dots make print hard to read, but whitening the paper would erase a photograph. So an image is print only on
//! evidence, and in doubt it keeps its tones.

use std::ops::RangeInclusive;

use hayro_interpret::kurbo::Size;

use crate::render::colour::Colour;
use crate::render::device::image::perimeter_and_area;
use crate::render::device::roles::is_print;

/// The side of the squares in which an image is looked at, in points. Paper shows in each, between the strokes.
const SQUARE: f64 = 6.0;
/// A smaller image is no photo of a sheet, in square points.
const SMALLEST_SHEET: f64 = 200.0 * 200.0;
/// No paper is darker than this, even in poor light.
const DARKEST_PAPER: u8 = 90;
/// A square with nothing lighter than this is a black area, which stays black in print too.
const LIGHTEST_BLACK: u8 = 56;
/// From one square to the next, paper differs by at most this share of its brightness.
const PAPER_STEP: f32 = 0.06;
/// Paper that varies by no more than this over the image has no picture in it.
const EVEN_PAPER: u8 = 28;
/// A stroke is darker than its paper by at least this share.
const STROKE_CONTRAST: f32 = 0.2;
/// Of the squares that are not black, print has paper in this share.
const LEAST_PAPER: f32 = 0.75;
/// Uneven paper is believed only if this share of it is written on.
const LEAST_WRITTEN: f32 = 0.1;
/// Of the pixels of a code, this share is near one of two tones, which differ by this much.
const LEAST_ON_LEVELS: f32 = 0.7;
const LEAST_LEVEL_CONTRAST: u8 = 60;

pub(super) enum Subject {
    /// A sheet of paper with writing on it, and perhaps with shadows, dirt and surroundings.
    Scan,
    /// Strokes on an even ground, or a code. The range reaches from what is to be black to what is to be white.
    Print(RangeInclusive<u8>),
    Photograph,
}

/// `grounds` are the greys without their strokes, and `pixel` is the size of a pixel in points.
pub(super) fn subject(greys: &[u8], grounds: &[u8], width: usize, pixel: Size, takes_most_of_page: bool) -> Subject {
    let side = |size: f64| (SQUARE / size).clamp(2.0, 256.0) as usize;
    let is_large = greys.len() as f64 * pixel.area() >= SMALLEST_SHEET;
    let tones_as_they_are = match paper(&squares(greys, grounds, width, side(pixel.width), side(pixel.height))) {
        Some(paper) if takes_most_of_page && paper.is_written_on || is_large && !paper.is_even => return Subject::Scan,
        paper => paper.map(|paper| 0..=paper.white),
    };
    levels_of_code(greys, width, pixel).or(tones_as_they_are).map_or(Subject::Photograph, Subject::Print)
}

struct Paper {
    is_even: bool,
    /// It has more than a stroke or two, as the background of a slide may have.
    is_written_on: bool,
    /// The tone from which on nothing is lost by making it white.
    white: u8,
}

#[derive(Clone, Copy)]
struct Square {
    lightest: u8,
    /// Much of it is as light as that, and the rest has a stroke.
    is_written: bool,
}

fn squares<'s>(greys: &'s [u8], grounds: &'s [u8], width: usize, across: usize, down: usize) -> Vec<Vec<Square>> {
    let square = |band: &'s [u8], grounds: &'s [u8], left: usize| {
        let rows = |band| <[u8]>::chunks_exact(band, width).map(move |row| &row[left..width.min(left + across)]);
        let (mut lightest, mut deepest) = (0, 0);
        for (&grey, &ground) in rows(band).zip(rows(grounds)).flat_map(|(greys, grounds)| greys.iter().zip(grounds)) {
            (lightest, deepest) = (grey.max(lightest), deepest.max(ground - grey));
        }
        let depth = (f32::from(lightest) * STROKE_CONTRAST) as u8;
        let papers = || rows(band).flatten().filter(|&&grey| grey >= lightest - depth / 2).count();
        Square { lightest, is_written: deepest > depth && 3 * papers() >= rows(band).map(<[u8]>::len).sum() }
    };
    let bands = greys.chunks(width * down).zip(grounds.chunks(width * down));
    bands.map(|(band, grounds)| (0..width).step_by(across).map(|left| square(band, grounds, left)).collect()).collect()
}

/// Gives `None` unless most of the image is paper, and there is writing on that.
fn paper(squares: &[Vec<Square>]) -> Option<Paper> {
    let (mut papers, mut written, mut toned) = (Vec::new(), 0, 0);
    for (y, row) in squares.iter().enumerate() {
        for (x, square) in row.iter().enumerate().filter(|(_, square)| square.lightest > LIGHTEST_BLACK) {
            let around = [(x.wrapping_sub(1), y), (x + 1, y), (x, y.wrapping_sub(1)), (x, y + 1)];
            let lightest_near = around.iter().filter_map(|&(x, y)| Some(squares.get(y)?.get(x)?.lightest)).max();
            if square.lightest >= DARKEST_PAPER
                && f32::from(square.lightest) >= f32::from(lightest_near.unwrap_or(0)) * (1.0 - PAPER_STEP)
            {
                papers.push(square.lightest);
                written += usize::from(square.is_written);
            } else {
                toned += 1;
            }
        }
    }
    papers.sort_unstable();
    let share = |count: usize| count as f32 / (papers.len() + toned) as f32;
    if written == 0 || share(papers.len()) < LEAST_PAPER {
        return None;
    }
    let (darkest, lightest) = (papers[papers.len() / 20], papers[papers.len() * 9 / 10]);
    let is_even = lightest - darkest <= EVEN_PAPER;
    (is_even || share(written) >= LEAST_WRITTEN).then_some(Paper {
        is_even,
        is_written_on: share(written) >= LEAST_WRITTEN / 10.0,
        white: if is_even { darkest } else { lightest },
    })
}

/// The range between the two tones of a bar code or a matrix code, which has slender shapes and little else.
fn levels_of_code(greys: &[u8], width: usize, pixel: Size) -> Option<RangeInclusive<u8>> {
    let mut counts = [0; 256];
    greys.iter().for_each(|&grey| counts[usize::from(grey)] += 1);
    let up_to = |tone: u8| counts[..=usize::from(tone)].iter().sum::<usize>();
    let [dark, light] = [1, 9].map(|tenths| (0..=u8::MAX).find(|&tone| 10 * up_to(tone) >= tenths * greys.len()));
    let (dark, light) = dark.zip(light).filter(|(dark, light)| light - dark >= LEAST_LEVEL_CONTRAST)?;
    let is_on_level = |tone: &u8| tone.abs_diff(dark).min(tone.abs_diff(light)) <= (light - dark) / 5;
    if ((0..=u8::MAX).filter(is_on_level).map(|tone| counts[usize::from(tone)]).sum::<usize>() as f32)
        < LEAST_ON_LEVELS * greys.len() as f32
    {
        return None;
    }
    let inked: Vec<u8> = greys.iter().map(|&grey| u8::from(grey < dark.midpoint(light))).collect();
    let (perimeter, area) = perimeter_and_area(&inked, width, pixel);
    let third = (light - dark) / 3;
    is_print(perimeter, area, Colour::grey(dark)).then_some(dark + third..=light - third)
}
