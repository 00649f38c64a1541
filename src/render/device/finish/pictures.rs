//! The images of a page, as they show in the end. Each is treated by its [`subject`].

use std::ops::Range;

use hayro_interpret::kurbo::Size;

use super::lines::thickness;
use super::print::{sharpen_on_flat_ground, sharpened};
use super::subject::{Subject, subject};
use super::tints::Curve;
use crate::page::grey::{Channels, from_samples, luma, unpack_row};
use crate::page::{Error, Finding, FindingKind, Picture};
use crate::prepare::binarize::Method;
use crate::prepare::{Binarize, Contrast};
use crate::render::device::canvas::Canvas;
use crate::render::device::mask::WIDTH;
use crate::render::device::mixing::{NO_PICTURE, PictureId, Role, VEILED};
use crate::render::device::window::Window;
use crate::render::limits::Budget;

const STEPS_PER_PIXEL: u64 = 10;
const STEPS_PER_PICTURE: u64 = 10_000;

struct Judged {
    window: Window,
    /// What each pixel is to look like.
    tones: Vec<u8>,
    subject: Subject,
}

/// By their numbers. One that has been covered wholly is `None`.
pub(super) struct Pictures(Vec<Option<Judged>>);

impl Pictures {
    pub(super) fn judge(
        canvas: &Canvas,
        tinted: &[Option<Range<usize>>],
        curve: &Curve,
        pixel: Size,
        contrast: Contrast,
        budget: &Budget,
        findings: &mut Vec<Finding>,
    ) -> Result<Self, Error> {
        let mut judge = |window: Window| {
            budget.spend(STEPS_PER_PICTURE + window.pixels() * STEPS_PER_PIXEL)?;
            let (colours, width) = (ground(canvas, window), window.width());
            let picture =
                |samples: &[u8], channels| from_samples(width as u32, window.height() as u32, samples, channels);
            let greys: Vec<u8> = colours.iter().map(|&[red, green, blue]| luma(red, green, blue)).collect();
            let grounds = thickness(pixel).closing(&greys, width);
            let is_most_of_page = 2 * window.pixels() >= canvas.window().pixels();
            let mut found = subject(&greys, &grounds, width, pixel, is_most_of_page);
            // Yellow ink is as bright as paper, but it is dark in one of the channels.
            let inks =
                matches!(found, Subject::Photograph).then(|| darkest_channels(&colours)).filter(|inks| *inks != greys);
            if let Some(inks) = &inks
                && let Subject::Scan =
                    subject(inks, &thickness(pixel).closing(inks, width), width, pixel, is_most_of_page)
            {
                found = Subject::Scan;
            }
            let tones = match &found {
                Subject::Scan => {
                    let method = Method { binarize: Binarize::Document, contrast };
                    binarized(picture(colours.as_flattened(), Channels::Rgb)?, method, findings)
                }
                Subject::Photograph => {
                    let mut tones = greys.clone();
                    curve.apply(&mut tones);
                    for values in inks.iter().chain([&greys]) {
                        sharpen_on_flat_ground(&mut tones, values, width, thickness(pixel));
                    }
                    binarized(picture(&tones, Channels::Grey)?, Binarize::Photo.into(), findings)
                }
                Subject::Print(levels) => {
                    let [reds, blues] = [0, 2].map(|at| colours.iter().map(|colour| colour[at]).collect::<Vec<u8>>());
                    let channels = (reds != greys || blues != greys).then_some([&reds[..], &blues[..]]);
                    sharpened(&greys, &grounds, channels, width, levels, thickness(pixel), curve)
                }
            };
            Ok(Judged { window, tones, subject: found })
        };
        windows(canvas, tinted)
            .into_iter()
            .map(|window| window.map(&mut judge).transpose())
            .collect::<Result<_, Error>>()
            .map(Self)
    }

    pub(super) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// What a pixel that shows this picture is to look like, and whether the picture is a photograph.
    #[inline]
    pub(super) fn at(&self, id: PictureId, x: usize, y: usize) -> Option<(u8, bool)> {
        let Judged { window, tones, subject } = self.0.get(usize::from(id & !VEILED))?.as_ref()?;
        // The method for scans brings out the faintest ink, and so would undo a translucent cover.
        if id & VEILED != 0 && matches!(subject, Subject::Scan) {
            return None;
        }
        Some((
            tones[(y - window.top as usize) * window.width() + x - window.left as usize],
            matches!(subject, Subject::Photograph),
        ))
    }
}

fn darkest_channels(colours: &[[u8; 3]]) -> Vec<u8> {
    colours.iter().map(|&[red, green, blue]| red.min(green).min(blue)).collect()
}

fn binarized(picture: Picture, method: Method, findings: &mut Vec<Finding>) -> Vec<u8> {
    let page = method.at_own_size_and_tell(picture, findings);
    // A photo of a sheet may be meant to show its surroundings here.
    findings.retain(|finding| finding.kind != FindingKind::SheetSmall);
    let mut tones = Vec::with_capacity(page.width() as usize * page.height() as usize);
    page.rows().for_each(|row| unpack_row(row, page.width() as usize, &mut tones));
    tones
}

/// For each picture, the window around the pixels that still show it.
fn windows(canvas: &Canvas, tinted: &[Option<Range<usize>>]) -> Vec<Option<Window>> {
    let mut windows: Vec<Option<Window>> = Vec::new();
    for y in (0..canvas.height()).filter(|&y| tinted[y].is_some()) {
        for (column, cell) in canvas.cells_of(y) {
            let Some(pictures) = cell.pictures() else { continue };
            let mut left = column * WIDTH;
            for run in pictures.chunk_by(|a, b| a == b) {
                let id = usize::from(run[0] & !VEILED);
                let part = Window::of_size(run.len(), 1).moved(left as i32, y as i32);
                if run[0] != NO_PICTURE {
                    windows.resize(windows.len().max(id + 1), None);
                    windows[id] = Some(windows[id].map_or(part, |window| window.union(part)));
                }
                left += run.len();
            }
        }
    }
    windows
}

/// The page without its text, as it looks on white paper.
fn ground(canvas: &Canvas, window: Window) -> Vec<[u8; 3]> {
    let mut colours = Vec::with_capacity(window.pixels() as usize);
    for span in window.spans() {
        let mut x = span.left as usize;
        while x < span.right as usize {
            let len = (WIDTH - x % WIDTH).min(span.right as usize - x);
            let ground = canvas.cell(span.y as usize, x / WIDTH).colours(Role::Ground);
            colours.extend(ground[x % WIDTH..][..len].iter().map(|colour| colour.on_paper()));
            x += len;
        }
    }
    colours
}
