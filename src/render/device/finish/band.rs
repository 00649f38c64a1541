//! Making a part of the page black and white that has more than black and white in it.

use std::ops::Range;

use super::ground::{Ground, cells};
use super::lines::{self, Line};
use super::morphology::Square;
use super::pictures::Pictures;
use super::sight;
use super::tints::{self, BLACK, Curve, WHITE};
use crate::page::grey::pack_row;
use crate::render::colour::Colour;
use crate::render::device::canvas::Canvas;
use crate::render::device::cell::{Cell, NO_PICTURE, Role, WIDTH, runs};
use crate::render::device::window::Window;

/// How far dots keep away from text, in pixels. From a line they keep one.
const CLEARANCE: usize = 2;
/// Text darker than this is not made white, unless it stands on solid black.
const DARKEST_WHITE: u8 = 64;
/// Large text is at least this much darker than its ground, or a pale watermark would get no dots.
const LEAST_LARGE_CONTRAST: u8 = 36;

/// What a pixel is, and so what may still change it.
#[derive(Clone, Copy, PartialEq)]
enum Part {
    /// A tint, which gives way to a rim.
    Tint,
    /// The same in an image, where no line is looked for.
    Shade,
    /// A dot of a photograph, likewise.
    Dot,
    /// A line, or print in a picture. Only text that stands right on it takes a rim out of it.
    Solid,
    Text,
}

/// What a pixel of text needs around it.
struct Rim {
    at: usize,
    tone: u8,
    /// Its ground is solid and has the text's own tone, so more than dots must give way.
    is_forced: bool,
}

pub(super) struct Band {
    window: Window,
    /// What each pixel is to look like.
    tones: Vec<u8>,
    parts: Vec<Part>,
}

impl Band {
    /// `window` is made of whole cells.
    pub(super) fn new(canvas: &Canvas, window: Window, pictures: &Pictures, curve: &Curve, thickness: Square) -> Self {
        let ground = Ground::of(canvas, window);
        let tones = curve.of_all(&ground.tones);
        let mut band = Self { window, tones, parts: vec![Part::Tint; window.pixels() as usize] };
        let has_tints = band.add_pictures(canvas, pictures, &ground.tones);
        if has_tints {
            let channels = ground.is_coloured.then_some([&ground.reds[..], &ground.blues[..]]);
            band.add_lines(&lines::find(&ground.tones, channels, window.width(), thickness), &ground.tones, curve);
        }
        let rims = band.add_text(canvas, curve);
        band.set_off(&rims, thickness);
        band
    }

    /// Returns whether any other pixel is neither black nor white.
    fn add_pictures(&mut self, canvas: &Canvas, pictures: &Pictures, true_tones: &[u8]) -> bool {
        for (start, cell) in cells(canvas, self.window) {
            let Some(pixels) = cell.pixels().filter(|pixels| pixels.pictures != [NO_PICTURE; WIDTH]) else { continue };
            let (left, y) = self.place_of(start);
            for (x, &id) in pixels.pictures.iter().enumerate() {
                if let Some((tone, is_photograph)) = pictures.at(id, left + x, y) {
                    self.tones[start + x] = tone;
                    self.parts[start + x] = match tone {
                        _ if is_photograph => Part::Dot,
                        BLACK | WHITE => Part::Solid,
                        _ => Part::Shade,
                    };
                }
            }
        }
        let is_tinted = |(&tone, &part): (&u8, &Part)| (part == Part::Tint) & (tone != BLACK) & (tone != WHITE);
        true_tones.iter().zip(&self.parts).fold(false, |any, pixel| any | is_tinted(pixel))
    }

    fn add_lines(&mut self, lines: &[(usize, Line)], true_tones: &[u8], curve: &Curve) {
        let (mut dark, mut light) = (Vec::new(), Vec::new());
        for &(at, line) in lines {
            if self.parts[at] != Part::Tint {
                continue;
            }
            (self.tones[at], self.parts[at]) = match line {
                Line::Hidden(ground) => (curve.at(ground), Part::Tint),
                Line::Light if true_tones[at] >= DARKEST_WHITE => (WHITE, Part::Solid),
                Line::Dark => (BLACK, Part::Solid),
                _ => continue,
            };
            (if line == Line::Dark { &mut dark } else { &mut light })
                .extend((self.parts[at] == Part::Solid).then_some(at));
        }
        // A white line would be lost among the gaps of a tint, so the tint is black along it.
        let width = self.window.width();
        for at in light {
            let rows = [at.wrapping_sub(width), at, at.wrapping_add(width)];
            for near in rows.into_iter().flat_map(|at| [at.wrapping_sub(1), at, at.wrapping_add(1)]) {
                let is_tint = self.parts.get(near) == Some(&Part::Tint) && self.tones[near] != WHITE;
                if is_tint
                    && true_tones[near] < true_tones[at]
                    && sight::tone_shows(true_tones[at], true_tones[near], false)
                {
                    self.tones[near] = BLACK;
                }
            }
        }
        for at in dark {
            self.clear_around(at, 1, WHITE, false);
        }
    }

    fn add_text(&mut self, canvas: &Canvas, curve: &Curve) -> Vec<Rim> {
        let mut rims = Vec::new();
        for (start, cell) in cells(canvas, self.window) {
            if cell.as_bits().is_some() {
                self.add_plain_text(start, cell);
                continue;
            }
            if !cell.has_text() {
                continue;
            }
            let pixels = cell.to_pixels();
            let [ground, large, all] = [Role::Ground, Role::LargeText, Role::Print].map(|role| pixels.version(role));
            for (x, at) in (start..start + WIDTH).enumerate() {
                if all[x] == ground[x] && large[x] == ground[x] {
                    continue;
                }
                if sight::shows(large[x], ground[x], self.is_solid_black(at)) {
                    let (tone, below) = (large[x].tone(), ground[x].tone());
                    let tone = if tone <= below { tone.min(below.saturating_sub(LEAST_LARGE_CONTRAST)) } else { tone };
                    (self.tones[at], self.parts[at]) = (curve.at(tone), Part::Tint);
                }
                if sight::shows(all[x], large[x], self.is_solid_black(at)) {
                    rims.extend(self.set_text(at, all[x], large[x]));
                }
            }
        }
        rims
    }

    /// Gives text a clear rim. Beside a figure, a dash of the screen would pass for a minus sign or a decimal point, so
    /// within about six points of text a tint is fainter, and is made of single dots.
    fn set_off(&mut self, rims: &[Rim], thickness: Square) {
        const FAR: u8 = u8::MAX;

        if rims.is_empty() {
            return;
        }
        let mut is_rim_black = vec![FAR; self.tones.len()];
        for &Rim { at, tone, is_forced } in rims {
            self.clear_around(at, CLEARANCE, tone, is_forced);
            is_rim_black[at] = u8::from(tone == BLACK);
        }
        // Only the rows near text are worth filtering.
        let (width, (first, last)) = (self.window.width(), (rims[0].at, rims[rims.len() - 1].at));
        let zone = Square { across: 4 * thickness.across + 1, down: (thickness.down | 1) + 2 };
        let rows = (first / width).saturating_sub(zone.down)..(last / width + zone.down).min(self.window.height());
        let near = zone.darkest(&is_rim_black[rows.start * width..rows.end * width], width);
        for (at, is_rim_black) in (rows.start * width..).zip(near).filter(|&(_, is_rim_black)| is_rim_black != FAR) {
            let tone = self.tones[at];
            if tone != BLACK && tone != WHITE && matches!(self.parts[at], Part::Tint | Part::Shade) {
                let (x, y) = self.place_of(at);
                self.tones[at] = tints::fine_dot(tone.midpoint(if is_rim_black == 1 { BLACK } else { WHITE }), x, y);
            }
        }
    }

    /// Black print on black and white needs no rim.
    fn add_plain_text(&mut self, start: usize, cell: &Cell) {
        for run in runs(cell.covered(Role::Ground)).map(|run| start + run.start..start + run.end) {
            self.tones[run.clone()].fill(BLACK);
            self.parts[run].fill(Part::Text);
        }
    }

    fn is_solid_black(&self, at: usize) -> bool {
        self.tones[at] == BLACK && self.parts[at] != Part::Dot
    }

    /// Makes a pixel of text black or white. Gives the rim that it needs, if its ground does not set it off as it is.
    fn set_text(&mut self, at: usize, colour: Colour, ground: Colour) -> Option<Rim> {
        let (below, is_dot) = (self.tones[at], self.parts[at] == Part::Dot);
        let is_white = colour.tone() > ground.tone()
            && (colour.tone() >= DARKEST_WHITE || self.is_solid_black(at))
            && (below != WHITE || is_dot);
        let (tone, rim) = if is_white { (WHITE, BLACK) } else { (BLACK, WHITE) };
        (self.tones[at], self.parts[at]) = (tone, Part::Text);
        (below != rim || is_dot).then_some(Rim { at, tone: rim, is_forced: below == tone && !is_dot })
    }

    /// Gives `tone` to the dots within `reach` of a pixel, and if `is_forced` to all else but text.
    fn clear_around(&mut self, at: usize, reach: usize, tone: u8, is_forced: bool) {
        let width = self.window.width();
        let around = |at: usize, length: usize| at.saturating_sub(reach)..length.min(at + reach + 1);
        for y in around(at / width, self.window.height()) {
            let columns = around(at % width, width);
            let near = y * width + columns.start..y * width + columns.end;
            for (other, &part) in self.tones[near.clone()].iter_mut().zip(&self.parts[near]) {
                let has_dots =
                    matches!(part, Part::Dot | Part::Shade) || part == Part::Tint && *other != BLACK && *other != WHITE;
                if has_dots || is_forced && part != Part::Text {
                    *other = tone;
                }
            }
        }
    }

    /// The place on the canvas of a pixel of the band.
    fn place_of(&self, at: usize) -> (usize, usize) {
        (self.window.left as usize + at % self.window.width(), self.window.top as usize + at / self.window.width())
    }

    /// Puts the band's part of `rows` into the page's packed rows, with its tints as dots.
    pub(super) fn write(mut self, canvas: &Canvas, rows: &Range<usize>, bits: &mut [u8], stride: usize) {
        let (left, mut packed) = (self.window.left as usize, Vec::new());
        let width = self.window.width().min(canvas.width - left);
        for (y, row) in
            self.window.rows().zip(self.tones.chunks_exact_mut(self.window.width())).filter(|(y, _)| rows.contains(y))
        {
            if row.iter().fold(false, |any, &tone| any | (tone.wrapping_add(1) > 1)) {
                tints::screen(row, left, y);
            }
            packed.clear();
            pack_row(&row[..width], &mut packed);
            bits[y * stride + left / 8..][..packed.len()].copy_from_slice(&packed);
        }
    }
}
