//! Drawing spoiled pages, and measuring what comes of them.

use std::ops::Range;

use huff_fax::formats::StoredPage;
use huff_fax::page::{FindingKind, GreyPage, Page, Picture};
use huff_fax::prepare::{Binarize, Contrast, Options};
use image::{DynamicImage, RgbImage};

pub const WIDTH: u32 = 720;
pub const HEIGHT: u32 = 560;
/// The share of light that black print, and pencil, leave.
pub const PRINT: f64 = 0.1;
pub const PENCIL: f64 = 0.72;

/// Whether a pixel is in the text: ten lines, 40 pixels apart, of letters like E, H and L with strokes of three.
pub fn is_text(x: u32, y: u32) -> bool {
    (100..620).contains(&x) && (80..480).contains(&y) && is_letter(x, y)
}

/// The same, for text without end.
pub fn is_letter(x: u32, y: u32) -> bool {
    let (column, row) = (x % 20, y % 40);
    let bar = |top: u32| (top..top + 3).contains(&row);
    let is_stroke = match (x / 20 + y / 40) % 3 {
        0 => bar(0) || bar(9) || bar(18),
        1 => bar(9) || column >= 10,
        _ => bar(18),
    };
    column < 13 && row < 21 && (column < 3 || is_stroke)
}

pub fn is_beside_text(x: u32, y: u32) -> bool {
    (x.saturating_sub(1)..=x + 1).any(|x| (y.saturating_sub(1)..=y + 1).any(|y| is_text(x, y)))
}

/// The share of light that is left where `is_inked`, if the ink leaves `share`.
pub fn inked(is_inked: bool, share: f64) -> f64 {
    if is_inked { share } else { 1.0 }
}

pub fn text(x: u32, y: u32, share: f64) -> f64 {
    inked(is_text(x, y), share)
}

pub fn within(x: u32, y: u32, xs: Range<u32>, ys: Range<u32>) -> bool {
    xs.contains(&x) && ys.contains(&y)
}

/// `share` within a rectangle, and 1 outside it.
pub fn patch(x: u32, y: u32, xs: Range<u32>, ys: Range<u32>, share: f64) -> f64 {
    inked(within(x, y, xs, ys), share)
}

/// The mean of `light` over a square of `side` pixels.
pub fn blurred(side: u32, light: impl Fn(u32, u32) -> f64) -> impl Fn(u32, u32) -> f64 {
    move |x, y| {
        let at = |i: u32| light((x + i % side).saturating_sub(side / 2), (y + i / side).saturating_sub(side / 2));
        (0..side * side).map(at).sum::<f64>() / f64::from(side * side)
    }
}

/// Roughly normal noise with a standard deviation of 1, fixed for each pixel.
pub fn noise(x: u32, y: u32) -> f64 {
    let mut hash = (u64::from(x) << 32 | u64::from(y)).wrapping_mul(0x9E37_79B9_7F4A_7C15);
    hash = (hash ^ hash >> 31).wrapping_mul(0xBF58_476D_1CE4_E5B9);
    let sum: f64 = ((hash >> 32) as u32).to_le_bytes().into_iter().map(f64::from).sum();
    (sum - 510.0) / 148.0
}

pub fn sized(width: u32, height: u32, grey: impl Fn(u32, u32) -> f64) -> Picture {
    let pixels = (0..height).flat_map(|y| (0..width).map(move |x| (x, y))).map(|(x, y)| grey(x, y) as u8);
    Picture::Grey(GreyPage::new(width, height, pixels.collect()).unwrap())
}

pub fn picture(grey: impl Fn(u32, u32) -> f64) -> Picture {
    sized(WIDTH, HEIGHT, grey)
}

/// The page as a scanner gives it: on paper of 230, with a `grain`.
pub fn scan(grain: f64, light: impl Fn(u32, u32) -> f64) -> Picture {
    picture(|x, y| 230.0 * light(x, y) + grain * noise(x, y))
}

pub fn colour_image(grain: f64, colour: impl Fn(u32, u32) -> [u8; 3]) -> RgbImage {
    let spoil = |x, y| [0, 1, 2].map(|i| (f64::from(colour(x, y)[i]) + grain * noise(x + 1000 * i as u32, y)) as u8);
    RgbImage::from_fn(WIDTH, HEIGHT, |x, y| spoil(x, y).into())
}

pub fn colour_scan(grain: f64, colour: impl Fn(u32, u32) -> [u8; 3]) -> Picture {
    DynamicImage::from(colour_image(grain, colour)).try_into().unwrap()
}

pub fn prepared(picture: Picture, set: impl FnOnce(&mut Options)) -> (Page, Vec<FindingKind>) {
    let mut options = Options::default();
    set(&mut options);
    let (page, report) = StoredPage::from_picture(picture, &Default::default()).to_page(&options).unwrap();
    let kinds = report.findings.iter().map(|finding| finding.kind);
    (page, kinds.filter(|&kind| kind != FindingKind::GreysReduced).collect())
}

pub fn convert(picture: Picture, binarize: Binarize, contrast: Contrast) -> Page {
    prepared(picture, |options| (options.binarize, options.contrast) = (Some(binarize), contrast)).0
}

pub fn document(picture: Picture) -> Page {
    convert(picture, Binarize::Document, Contrast::Normal)
}

pub fn is_black(page: &Page, x: u32, y: u32) -> bool {
    page.pixels()[y as usize * page.stride() + x as usize / 8] << (x % 8) >= 0x80
}

/// The share of black among the pixels that are `chosen`.
pub fn ink(page: &Page, chosen: impl Fn(u32, u32) -> bool) -> f64 {
    let pixels = (0..page.height()).flat_map(|y| (0..page.width()).map(move |x| (x, y)));
    let blacks: Vec<bool> = pixels.filter(|&(x, y)| chosen(x, y)).map(|(x, y)| is_black(page, x, y)).collect();
    assert!(!blacks.is_empty(), "no pixel was chosen");
    blacks.iter().filter(|&&is_black| is_black).count() as f64 / blacks.len() as f64
}

pub fn ink_within(page: &Page, xs: Range<u32>, ys: Range<u32>) -> f64 {
    ink(page, |x, y| xs.contains(&x) && ys.contains(&y))
}

/// The whole text is there, and next to nothing else.
#[track_caller]
pub fn assert_only_text(page: &Page) {
    let (kept, stray) = (ink(page, is_text), ink(page, |x, y| !is_beside_text(x, y)));
    assert!(kept > 0.97 && stray < 0.0005, "{kept} of the text is black, and {stray} of the paper");
}
