//! The images of a page, as they show in the end. Each is treated by its [`subject`].

use hayro_interpret::kurbo::Size;

use super::lines::thickness;
use super::print::{sharpen_on_flat_ground, sharpened};
use super::subject::{Subject, subject};
use super::tints::Curve;
use crate::page::grey::{luma, unpack_row};
use crate::page::{Error, GreyPage, Picture};
use crate::prepare::binarize::Method;
use crate::prepare::{Binarize, Contrast};
use crate::render::device::canvas::Canvas;
use crate::render::device::cell::{NO_PICTURE, PictureId, Role, WIDTH};
use crate::render::device::window::{Span, Window};
use crate::render::limits::Budget;

const STEPS_PER_PIXEL: u64 = 10;
const STEPS_PER_PICTURE: u64 = 10_000;

struct Judged {
    window: Window,
    /// What each pixel is to look like.
    tones: Vec<u8>,
    is_photograph: bool,
}

/// By their numbers. One that has been covered wholly is `None`.
pub(super) struct Pictures(Vec<Option<Judged>>);

impl Pictures {
    pub(super) fn judge(
        canvas: &Canvas,
        curve: &Curve,
        pixel: Size,
        contrast: Contrast,
        budget: &Budget,
    ) -> Result<Self, Error> {
        let judge = |window: Window| {
            budget.spend(STEPS_PER_PICTURE + window.pixels() * STEPS_PER_PIXEL)?;
            let (colours, width) = (ground(canvas, window), window.width());
            let greys: Vec<u8> = colours.iter().map(|&[red, green, blue]| luma(red, green, blue)).collect();
            let grounds = thickness(pixel).closing(&greys, width);
            let subject = subject(&greys, &grounds, width, pixel, 2 * window.pixels() >= canvas.window().pixels());
            let tones = match &subject {
                Subject::Scan => binarized(greys, width, Method { binarize: Binarize::Document, contrast })?,
                Subject::Photograph => {
                    let mut tones: Vec<u8> = greys.iter().map(|&grey| curve.at(grey)).collect();
                    sharpen_on_flat_ground(&mut tones, &greys, width, thickness(pixel));
                    binarized(tones, width, Binarize::Photo.into())?
                }
                Subject::Print(levels) => {
                    let [reds, blues] = [0, 2].map(|at| colours.iter().map(|colour| colour[at]).collect::<Vec<u8>>());
                    let channels = (reds != greys || blues != greys).then_some([&reds[..], &blues[..]]);
                    sharpened(&greys, &grounds, channels, width, levels, thickness(pixel), curve)
                }
            };
            Ok(Judged { window, tones, is_photograph: matches!(subject, Subject::Photograph) })
        };
        windows(canvas).into_iter().map(|window| window.map(judge).transpose()).collect::<Result<_, Error>>().map(Self)
    }

    /// What a pixel that shows this picture is to look like, and whether the picture is a photograph.
    #[inline]
    pub(super) fn at(&self, id: PictureId, x: usize, y: usize) -> Option<(u8, bool)> {
        let Judged { window, tones, is_photograph } = self.0.get(usize::from(id))?.as_ref()?;
        Some((tones[(y - window.top as usize) * window.width() + x - window.left as usize], *is_photograph))
    }
}

fn binarized(greys: Vec<u8>, width: usize, method: Method) -> Result<Vec<u8>, Error> {
    let mut tones = Vec::with_capacity(greys.len());
    let page = method.at_own_size(Picture::Grey(GreyPage::new(width as u32, (greys.len() / width) as u32, greys)?));
    page.rows().for_each(|row| unpack_row(row, width, &mut tones));
    Ok(tones)
}

/// For each picture, the window around the pixels that still show it.
fn windows(canvas: &Canvas) -> Vec<Option<Window>> {
    let mut windows: Vec<Option<Window>> = Vec::new();
    for (span, cell) in canvas.cells() {
        let Some(pixels) = cell.pixels().filter(|pixels| pixels.pictures != [NO_PICTURE; WIDTH]) else { continue };
        let mut left = span.left;
        for run in pixels.pictures.chunk_by(|a, b| a == b) {
            let (id, part) = (usize::from(run[0]), Span { left, right: left + run.len() as i32, ..span }.window());
            if run[0] != NO_PICTURE {
                windows.resize(windows.len().max(id + 1), None);
                windows[id] = Some(windows[id].map_or(part, |window| window.union(part)));
            }
            left = part.right;
        }
    }
    windows
}

/// The page without its text, as it looks on white paper.
fn ground(canvas: &Canvas, window: Window) -> Vec<[u8; 3]> {
    let mut colours = Vec::with_capacity(window.pixels() as usize);
    for span in window.spans() {
        let Some(row) = canvas.row(span.y as usize) else {
            colours.resize(colours.len() + window.width(), [u8::MAX; 3]);
            continue;
        };
        let mut x = span.left as usize;
        while x < span.right as usize {
            let len = (WIDTH - x % WIDTH).min(span.right as usize - x);
            let pixels = row[x / WIDTH].to_pixels();
            colours.extend(pixels.version(Role::Ground)[x % WIDTH..][..len].iter().map(|colour| colour.on_paper()));
            x += len;
        }
    }
    colours
}
