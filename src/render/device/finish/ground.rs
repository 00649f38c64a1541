//! A part of the canvas as planes of bytes, which is what the filters work on.

use super::tints::{Curve, WHITE};
use crate::cpu::Cpu;
use crate::page::grey::luma;
use crate::render::colour::Colour;
use crate::render::device::canvas::{Canvas, cell_columns};
use crate::render::device::cell::Cell;
use crate::render::device::mask::{Colours, WIDTH, even_colour, set_bytes};
use crate::render::device::mixing::Role;
use crate::render::device::window::Window;

/// The cells of a window, each with the index of its first pixel in the window.
pub(super) fn cells(canvas: &Canvas, window: Window) -> Vec<(usize, &Cell)> {
    let (columns, mut cells) = (cell_columns(window), Vec::new());
    for (start, y) in (0..).step_by(window.width()).zip(window.rows()) {
        for (column, cell) in canvas.cells_of(y).filter(|(column, _)| columns.contains(column)) {
            cells.push((start + (column - columns.start) * WIDTH, cell));
        }
    }
    cells
}

/// The page without its text.
pub(super) struct Ground {
    pub(super) width: usize,
    pub(super) tones: Vec<u8>,
    /// The red and the blue, if there is any colour.
    pub(super) channels: Option<[Vec<u8>; 2]>,
    /// For each 64 pixels, whether any may be other than white.
    pub(super) is_painted: Vec<bool>,
}

impl Ground {
    pub(super) fn of(cells: &[(usize, &Cell)], window: Window) -> Self {
        let (width, len) = (window.width(), window.pixels() as usize);
        let mut ground = Self { width, tones: vec![WHITE; len], channels: None, is_painted: vec![false; len / WIDTH] };
        Cpu::best().run(
            #[inline(always)]
            |_| {
                for &(start, cell) in cells {
                    match cell.pixels() {
                        Some(pixels) => ground.add_colours(start, pixels.version(Role::Ground)),
                        None => {
                            for layer in cell.grounds() {
                                ground.add_flat(start, layer.mask, layer.colour);
                            }
                        }
                    }
                }
            },
        );
        ground
    }

    /// What each pixel is to look like, if it is a tint.
    pub(super) fn looks(&self, curve: &Curve) -> Vec<u8> {
        let mut looks = self.tones.clone();
        for (tones, _) in looks.chunks_exact_mut(WIDTH).zip(&self.is_painted).filter(|(_, is_painted)| **is_painted) {
            curve.apply(tones);
        }
        looks
    }

    #[inline(always)]
    fn add_flat(&mut self, start: usize, mask: u64, colour: Colour) {
        if mask == 0 {
            return;
        }
        let ([red, green, blue], tone) = (colour.on_paper(), colour.tone());
        if [red, green, blue] == [WHITE; 3] {
            return;
        }
        self.is_painted[start / WIDTH] = true;
        if let Some([reds, blues]) = self.channels(red != tone || blue != tone) {
            set_bytes(&mut reds[start..], mask, red);
            set_bytes(&mut blues[start..], mask, blue);
        }
        set_bytes(&mut self.tones[start..], mask, tone);
    }

    #[inline(always)]
    fn add_colours(&mut self, start: usize, colours: &Colours) {
        if let Some(colour) = even_colour(colours) {
            return self.add_flat(start, u64::MAX, colour);
        }
        let [mut tones, mut reds, mut greens, mut blues] = [[0; WIDTH]; 4];
        let mut papers = [0; WIDTH];
        for (x, word) in colours.iter().map(|colour| colour.word()).enumerate() {
            (reds[x], greens[x], blues[x]) = (word as u8, (word >> 8) as u8, (word >> 16) as u8);
            papers[x] = !(word >> 24) as u8;
        }
        let mut colouring = 0;
        for x in 0..WIDTH {
            (reds[x], blues[x]) = (reds[x].saturating_add(papers[x]), blues[x].saturating_add(papers[x]));
            tones[x] = luma(reds[x], greens[x].saturating_add(papers[x]), blues[x]);
            colouring |= (reds[x] ^ tones[x]) | (blues[x] ^ tones[x]);
        }
        self.is_painted[start / WIDTH] = true;
        if let Some([all_reds, all_blues]) = self.channels(colouring != 0) {
            all_reds[start..][..WIDTH].copy_from_slice(&reds);
            all_blues[start..][..WIDTH].copy_from_slice(&blues);
        }
        self.tones[start..][..WIDTH].copy_from_slice(&tones);
    }

    /// Until the first colour comes, the red and the blue are the same as the tones.
    #[inline(always)]
    fn channels(&mut self, is_coloured: bool) -> &mut Option<[Vec<u8>; 2]> {
        if is_coloured && self.channels.is_none() {
            self.channels = Some([self.tones.clone(), self.tones.clone()]);
        }
        &mut self.channels
    }
}
