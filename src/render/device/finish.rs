//! From the canvas to black and white.

use std::ops::Range;

use super::canvas::{Canvas, is_pure, mark};
use super::colour::{BLACK, WHITE};
use super::plane::Plane;
use crate::page::grey::pack_row;
use crate::page::{Error, GreyPage, Page, Picture};
use crate::prepare::binarize::Method;
use crate::prepare::{Binarize, Contrast};

/// How far dots keep away from text, in pixels.
const CLEARANCE: usize = 2;

/// Dithers the tones, and lays the marks on them.
pub(super) fn finish(canvas: &Canvas, contrast: Contrast) -> Result<Page, Error> {
    let (width, height) = (canvas.tones.width, canvas.tones.height());
    let stride = width.div_ceil(8);
    let mut bits = Vec::with_capacity(stride * height);
    let curve = tone_curve(contrast);
    let has_tones =
        |y: usize| canvas.tones.row(y).is_some_and(|row| row.iter().fold(WHITE, |all, tone| all & tone) != WHITE);

    let mut y = 0;
    while y < height {
        let end = (y..height).find(|&y| !has_tones(y)).unwrap_or(height);
        if end > y {
            append_band(canvas, y..end, &curve, &mut bits)?;
            y = end;
            continue;
        }
        match canvas.marks.row(y) {
            Some(marks) => pack_row(marks, &mut bits),
            None => bits.resize(bits.len() + stride, 0),
        }
        y += 1;
    }
    Page::new(width as u32, height as u32, bits)
}

/// Makes the tones black and white by a method that the user chose. There are no marks.
pub(super) fn finish_by(tones: &Plane, method: Method) -> Result<Page, Error> {
    let blank = vec![tones.blank; tones.width];
    let rows: Vec<_> = (0..tones.height()).map(|y| tones.row(y).unwrap_or(&blank)).collect();
    Ok(method.at_own_size(Picture::Grey(GreyPage::new(tones.width as u32, rows.len() as u32, rows.concat())?)))
}

/// Makes the palest tones white and the darkest black. Their few stray dots would only be noise, and slow to send.
fn tone_curve(contrast: Contrast) -> [u8; 256] {
    let (black, white) = match contrast {
        Contrast::Lighter => (20, 208),
        Contrast::Darker => (64, 248),
        Contrast::Normal => (40, 236),
    };
    // A straight line would leave the tones next to these with a dot here and there, so it starts with a step.
    const STEP: usize = 12;
    std::array::from_fn(|tone| match tone {
        _ if tone <= black => BLACK,
        _ if tone >= white => WHITE,
        _ => (STEP + (tone - black) * (255 - 2 * STEP) / (white - black)) as u8,
    })
}

/// Appends rows that have tones.
fn append_band(canvas: &Canvas, rows: Range<usize>, curve: &[u8; 256], bits: &mut Vec<u8>) -> Result<(), Error> {
    let (width, height) = (canvas.tones.width, rows.len());
    let columns = toned_columns(&canvas.tones, rows.clone());
    let mut greys = Vec::with_capacity(columns.len() * height);
    for tones in rows.clone().filter_map(|y| canvas.tones.row(y)) {
        greys.extend(tones[columns.clone()].iter().map(|&tone| curve[usize::from(tone)]));
    }
    clear_around_text(canvas, &rows, &columns, &mut greys);

    let needs_dots = greys.chunks(columns.len()).any(|row| row.iter().fold(false, |any, &grey| any | !is_pure(grey)));
    let binarize = if needs_dots { Binarize::Photo } else { Binarize::Threshold };
    let greys = GreyPage::new(columns.len() as u32, height as u32, greys)?;
    let dots = Method::from(binarize).at_own_size(Picture::Grey(greys));

    let (no_marks, mut unmarked, mut covered) = (vec![mark::NONE; width], Vec::new(), Vec::new());
    for (y, dots) in rows.zip(dots.rows()) {
        let marks = canvas.marks.row(y).unwrap_or(&no_marks);
        let start = bits.len() + columns.start / 8;
        pack_row(marks, bits);
        // A dot shows where this, read as greys, is black.
        covered.clear();
        covered.extend(marks[columns.clone()].iter().map(|&mark| if mark == mark::NONE { BLACK } else { WHITE }));
        unmarked.clear();
        pack_row(&covered, &mut unmarked);
        for ((byte, dots), unmarked) in bits[start..].iter_mut().zip(dots).zip(&unmarked) {
            *byte |= dots & unmarked;
        }
    }
    Ok(())
}

/// The columns in which these rows are not white, from a whole byte of the page on.
fn toned_columns(tones: &Plane, rows: Range<usize>) -> Range<usize> {
    let mut all = vec![WHITE; tones.width];
    for row in rows.filter_map(|y| tones.row(y)) {
        all.iter_mut().zip(row).for_each(|(all, tone)| *all &= tone);
    }
    let first = all.iter().position(|&tone| tone != WHITE).unwrap_or(0);
    let last = all.iter().rposition(|&tone| tone != WHITE).unwrap_or(0);
    first / 8 * 8..last + 1
}

/// Gives text that stands on a tint or a photograph a rim of the opposite colour, so that no dot touches it.
fn clear_around_text(canvas: &Canvas, rows: &Range<usize>, columns: &Range<usize>, greys: &mut [u8]) {
    let around = |at: usize, length: usize| at.saturating_sub(CLEARANCE)..length.min(at + CLEARANCE + 1);
    for (y, row) in rows.clone().enumerate() {
        let (Some(tones), Some(marks)) = (canvas.tones.row(row), canvas.marks.row(row)) else { continue };
        let (tones, marks) = (&tones[columns.clone()], &marks[columns.clone()]);
        for x in memchr::memchr2_iter(mark::BLACK_TEXT, mark::WHITE_TEXT, marks) {
            let tone = tones[x];
            let rim = match marks[x] {
                mark::BLACK_TEXT if tone != WHITE => WHITE,
                mark::WHITE_TEXT if tone != BLACK => BLACK,
                _ => continue,
            };
            for y in around(y, rows.len()) {
                greys[y * columns.len()..][around(x, columns.len())].fill(rim);
            }
        }
    }
}
