//! Making a part of the page black and white that has more than black and white in it.

use std::ops::Range;

use super::ground::{Ground, cells};
use super::lines::{self, Line, Lines};
use super::morphology::Square;
use super::part::{Part, is_grey};
use super::pictures::Pictures;
use super::sight;
use super::text::{DARKEST_WHITE, Rim, TextPixel};
use super::tints::{self, BLACK, Curve, WHITE};
use crate::cpu::Cpu;
use crate::page::grey::pack_row;
use crate::render::device::canvas::{Canvas, cell_columns};
use crate::render::device::cell::Cell;
use crate::render::device::mask::{WIDTH, places, set_bytes};
use crate::render::device::mixing::Role;
use crate::render::device::window::Window;

/// How far dots keep away from text, in pixels.
const CLEARANCE: usize = 2;

pub(super) struct Band {
    window: Window,
    /// What each pixel is to look like.
    tones: Vec<u8>,
    parts: Vec<Part>,
}

impl Band {
    /// `window` is made of whole cells.
    pub(super) fn new(canvas: &Canvas, window: Window, pictures: &Pictures, curve: &Curve, thickness: Square) -> Self {
        let cells = cells(canvas, window);
        let ground = Ground::of(&cells, window);
        let tones = ground.looks(curve);
        let mut band = Self { window, tones, parts: vec![Part::Tint; window.pixels() as usize] };
        if !pictures.is_empty() {
            band.add_pictures(&cells, pictures);
        }
        if band.has_tints(&ground.tones) {
            let lines = lines::find(&ground, thickness);
            Cpu::best().run(
                #[inline(always)]
                |_| band.add_lines(&lines, &ground.tones, curve),
            );
        }
        let rims = band.add_text(canvas, &cells, curve);
        band.set_off(&rims, thickness);
        band
    }

    fn add_pictures(&mut self, cells: &[(usize, &Cell)], pictures: &Pictures) {
        for &(start, cell) in cells {
            let Some(ids) = cell.pictures() else { continue };
            let (left, y) = self.place_of(start);
            for (x, &id) in ids.iter().enumerate() {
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
    }

    /// Whether any pixel outside the pictures is neither black nor white.
    fn has_tints(&self, true_tones: &[u8]) -> bool {
        let is_tinted = |(&tone, &part): (&u8, &Part)| (part == Part::Tint) & is_grey(tone);
        let mut rows = true_tones.chunks(self.window.width()).zip(self.parts.chunks(self.window.width()));
        rows.any(|(tones, parts)| tones.iter().zip(parts).fold(false, |any, pixel| any | is_tinted(pixel)))
    }

    /// As in [`lines`], the loops over all pixels do not branch.
    #[inline(always)]
    fn add_lines(&mut self, lines: &Lines, true_tones: &[u8], curve: &Curve) {
        let (len, width) = (true_tones.len(), self.window.width());
        let (tones, parts, kinds) = (&mut self.tones[..len], &mut self.parts[..len], &lines.kinds[..len]);
        for (start, kinds) in (0..).step_by(WIDTH).zip(kinds.as_chunks::<WIDTH>().0) {
            if kinds.iter().fold(false, |any, &kind| any | (kind == Line::Hidden)) {
                for (at, &kind) in (start..).zip(kinds) {
                    let is_hidden = (kind == Line::Hidden) & (parts[at] == Part::Tint);
                    tones[at] = if is_hidden { curve.at(lines.grounds[at]) } else { tones[at] };
                }
            }
        }

        // Two pictures that are white but for the lines: the dark ones in black, and the light ones in the negative.
        let (mut dark, mut light) = (vec![WHITE; len], vec![WHITE; len]);
        for at in 0..len {
            let is_dark = (parts[at] == Part::Tint) & (kinds[at] == Line::Dark);
            let is_light = (parts[at] == Part::Tint) & (kinds[at] == Line::Light) & (true_tones[at] >= DARKEST_WHITE);
            dark[at] = !white_if(is_dark);
            light[at] = !(true_tones[at] & white_if(is_light));
            tones[at] = tones[at] & dark[at] | white_if(is_light);
            parts[at] = parts[at].max(if is_dark | is_light { Part::Solid } else { Part::Tint });
        }

        let near_dark = &Square { across: 3, down: 3 }.darkest(&dark, width)[..len];
        let near_light = &Square { across: 3, down: 3 }.darkest(&light, width)[..len];
        for at in 0..len {
            // A white line would be lost among the gaps of a tint, so the tint is black along it.
            let (own, lightest) = (true_tones[at], !near_light[at]);
            let is_tint = (parts[at] == Part::Tint) & (tones[at] != WHITE);
            let is_along = is_tint & (own < lightest) & sight::tone_shows(lightest, own, false);
            let tone = tones[at] & !white_if(is_along);
            // Dots keep a pixel away from a dark line.
            tones[at] = tone | white_if((near_dark[at] == BLACK) & parts[at].has_dots(tone));
        }
    }

    /// Gives the pixels that need a rim, in the order of reading.
    fn add_text(&mut self, canvas: &Canvas, cells: &[(usize, &Cell)], curve: &Curve) -> Vec<(usize, Rim)> {
        let (mut rims, mut last) = (Vec::new(), None);
        for &(start, cell) in cells {
            if cell.as_bits().is_some() {
                self.add_plain_text(start, cell.covered(Role::Ground));
                continue;
            }
            for x in places(cell.text_mask()) {
                let at = start + x;
                let colours = [Role::Ground, Role::LargeText, Role::Print].map(|version| cell.colour(version, x));
                let pixel = TextPixel { colours, tone: self.tones[at], part: self.parts[at] };
                let (tone, part, rim) = match last {
                    Some((known, judged)) if known == pixel => judged,
                    _ => last.insert((pixel, pixel.judge(curve))).1,
                };
                (self.tones[at], self.parts[at]) = (tone, part);
                rims.extend(rim.map(|rim| (at, rim)));
            }
        }

        let columns = cell_columns(self.window);
        for (start, y) in (0..).step_by(self.window.width()).zip(self.window.rows()) {
            let Some(words) = canvas.words(y) else { continue };
            for (start, &print) in (start..).step_by(WIDTH).zip(&words[columns.clone()]) {
                self.add_plain_text(start, print);
            }
        }
        rims
    }

    /// Black print on black and white needs no rim.
    #[inline]
    fn add_plain_text(&mut self, start: usize, print: u64) {
        if print != 0 {
            set_bytes(&mut self.tones[start..], print, BLACK);
            places(print).for_each(|x| self.parts[start + x] = Part::Text);
        }
    }

    /// Gives text a clear rim. Beside a figure, a dash of the screen would pass for a minus sign or a decimal point, so
    /// within about six points of text a tint is fainter, and is made of single dots.
    fn set_off(&mut self, rims: &[(usize, Rim)], thickness: Square) {
        const FAR: u8 = u8::MAX;

        if rims.is_empty() {
            return;
        }
        let mut is_rim_black = vec![FAR; self.tones.len()];
        for &(at, rim) in rims {
            self.clear_around(at, rim);
            is_rim_black[at] = u8::from(rim.tone == BLACK);
        }
        // Only the rows near text are worth filtering.
        let (width, (first, last)) = (self.window.width(), (rims[0].0, rims[rims.len() - 1].0));
        let zone = Square { across: 4 * thickness.across + 1, down: (thickness.down | 1) + 2 };
        let rows = (first / width).saturating_sub(zone.down)..(last / width + zone.down).min(self.window.height());
        let near = zone.darkest(&is_rim_black[rows.start * width..rows.end * width], width);
        for (start, near) in (rows.start * width..).step_by(WIDTH).zip(near.as_chunks::<WIDTH>().0) {
            if *near == [FAR; WIDTH] {
                continue;
            }
            let (left, y) = self.place_of(start);
            for (x, &is_rim_black) in near.iter().enumerate() {
                let (tone, part) = (&mut self.tones[start + x], self.parts[start + x]);
                if is_rim_black != FAR && is_grey(*tone) && matches!(part, Part::Tint | Part::Shade) {
                    *tone = tints::fine_dot(tone.midpoint(if is_rim_black == 1 { BLACK } else { WHITE }), left + x, y);
                }
            }
        }
    }

    /// Gives the rim's tone to the dots near a pixel, and if it is forced to all else but text.
    fn clear_around(&mut self, at: usize, rim: Rim) {
        let width = self.window.width();
        let around = |at: usize, length: usize| at.saturating_sub(CLEARANCE)..length.min(at + CLEARANCE + 1);
        let columns = around(at % width, width);
        for y in around(at / width, self.window.height()) {
            let near = y * width + columns.start..y * width + columns.end;
            for (other, &part) in self.tones[near.clone()].iter_mut().zip(&self.parts[near]) {
                let gives_way = part.has_dots(*other) | rim.is_forced & (part != Part::Text);
                *other = if gives_way { rim.tone } else { *other };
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
            if row.iter().fold(false, |any, &tone| any | is_grey(tone)) {
                tints::screen(row, left, y);
            }
            packed.clear();
            pack_row(&row[..width], &mut packed);
            bits[y * stride + left / 8..][..packed.len()].copy_from_slice(&packed);
        }
    }
}

/// White, which has all bits set, or else black, which has none.
#[inline(always)]
fn white_if(condition: bool) -> u8 {
    u8::from(condition).wrapping_neg()
}
