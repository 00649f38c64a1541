//! A part of the canvas as planes of bytes, which is what the filters work on.

use super::tints::WHITE;
use crate::cpu::Cpu;
use crate::page::grey::luma;
use crate::render::device::canvas::Canvas;
use crate::render::device::cell::{Cell, Role, WIDTH, runs};
use crate::render::device::window::Window;

/// The cells of a window that are not clear, each with the index of its first pixel in the window.
pub(super) fn cells(canvas: &Canvas, window: Window) -> impl Iterator<Item = (usize, &Cell)> {
    let columns = window.left as usize / WIDTH..window.right as usize / WIDTH;
    let rows = window.rows().enumerate().filter_map(|(index, y)| Some((index, canvas.row(y)?)));
    rows.flat_map(move |(index, row)| (index * window.width()..).step_by(WIDTH).zip(&row[columns.clone()]))
        .filter(|(_, cell)| !cell.is_clear())
}

/// The page without its text.
pub(super) struct Ground {
    pub(super) tones: Vec<u8>,
    pub(super) reds: Vec<u8>,
    pub(super) blues: Vec<u8>,
    pub(super) is_coloured: bool,
}

impl Ground {
    pub(super) fn of(canvas: &Canvas, window: Window) -> Self {
        let white = vec![WHITE; window.pixels() as usize];
        let (mut tones, mut reds, mut blues) = (white.clone(), white.clone(), white);
        for (start, cell) in cells(canvas, window) {
            let Some(pixels) = cell.pixels() else {
                for (mask, colour) in cell.flat_grounds() {
                    let ([red, _, blue], tone) = (colour.on_paper(), colour.tone());
                    for run in runs(mask).map(|run| start + run.start..start + run.end) {
                        tones[run.clone()].fill(tone);
                        reds[run.clone()].fill(red);
                        blues[run].fill(blue);
                    }
                }
                continue;
            };
            let colours = pixels.version(Role::Ground);
            let [tones, reds, blues] = [&mut tones, &mut reds, &mut blues].map(|plane| &mut plane[start..][..WIDTH]);
            Cpu::best().run(
                #[inline(always)]
                |_| {
                    for (x, colour) in colours.iter().enumerate() {
                        // As one number, a colour goes through vector registers.
                        let word = u32::from_le_bytes(colour.0);
                        let part = |shift: u32| ((word >> shift) as u8).saturating_add(!(word >> 24) as u8);
                        (tones[x], reds[x], blues[x]) = (luma(part(0), part(8), part(16)), part(0), part(16));
                    }
                },
            );
        }
        Self { is_coloured: reds != tones || blues != tones, tones, reds, blues }
    }
}
