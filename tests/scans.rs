//! What `Binarize::Document` makes of spoiled pages, which are drawn here.
#![cfg(feature = "formats")]

use std::ops::Range;

use huff_fax::page::{GreyPage, Page, Picture};
use huff_fax::prepare::{Binarize, Contrast, Options};

const WIDTH: u32 = 720;
const HEIGHT: u32 = 560;
/// The share of light that black print, and pencil, leave.
const PRINT: f64 = 0.1;
const PENCIL: f64 = 0.72;

/// Whether a pixel is in the text: ten lines, 40 pixels apart, of letters like E, H and L with strokes of three.
fn is_text(x: u32, y: u32) -> bool {
    let (column, row) = (x % 20, y % 40);
    if !(100..620).contains(&x) || !(80..480).contains(&y) || column >= 13 || row >= 21 {
        return false;
    }
    let bar = |top: u32| (top..top + 3).contains(&row);
    column < 3
        || match (x / 20 + y / 40) % 3 {
            0 => bar(0) || bar(9) || bar(18),
            1 => bar(9) || column >= 10,
            _ => bar(18),
        }
}

/// The share of light that the text leaves, if its ink leaves `ink`.
fn text(x: u32, y: u32, ink: f64) -> f64 {
    if is_text(x, y) { ink } else { 1.0 }
}

/// `share` within a rectangle, and 1 outside it.
fn patch(x: u32, y: u32, xs: Range<u32>, ys: Range<u32>, share: f64) -> f64 {
    if xs.contains(&x) && ys.contains(&y) { share } else { 1.0 }
}

/// Roughly normal noise with a standard deviation of 1, fixed for each pixel.
fn noise(x: u32, y: u32) -> f64 {
    let mut hash = (u64::from(x) << 32 | u64::from(y)).wrapping_mul(0x9E37_79B9_7F4A_7C15);
    hash = (hash ^ hash >> 31).wrapping_mul(0xBF58_476D_1CE4_E5B9);
    let sum: f64 = ((hash >> 32) as u32).to_le_bytes().into_iter().map(f64::from).sum();
    (sum - 510.0) / 148.0
}

fn picture(grey: impl Fn(u32, u32) -> f64) -> Picture {
    let pixels = (0..HEIGHT).flat_map(|y| (0..WIDTH).map(move |x| (x, y))).map(|(x, y)| grey(x, y) as u8);
    Picture::Grey(GreyPage::new(WIDTH, HEIGHT, pixels.collect()).unwrap())
}

/// The page as a scanner gives it: on paper of 230, with a `grain`.
fn scan(grain: f64, light: impl Fn(u32, u32) -> f64) -> Picture {
    picture(|x, y| 230.0 * light(x, y) + grain * noise(x, y))
}

fn convert(picture: Picture, binarize: Binarize, contrast: Contrast) -> Page {
    let mut options = Options::default();
    (options.binarize, options.contrast) = (Some(binarize), contrast);
    options.apply(picture, &Default::default()).unwrap()
}

fn document(picture: Picture) -> Page {
    convert(picture, Binarize::Document, Contrast::Normal)
}

fn is_black(page: &Page, x: u32, y: u32) -> bool {
    page.pixels()[y as usize * page.stride() + x as usize / 8] << (x % 8) >= 0x80
}

/// The share of black among the pixels that are `chosen`.
fn ink(page: &Page, chosen: impl Fn(u32, u32) -> bool) -> f64 {
    let pixels: Vec<_> =
        (0..HEIGHT).flat_map(|y| (0..WIDTH).map(move |x| (x, y))).filter(|&(x, y)| chosen(x, y)).collect();
    pixels.iter().filter(|&&(x, y)| is_black(page, x, y)).count() as f64 / pixels.len() as f64
}

fn ink_within(page: &Page, xs: Range<u32>, ys: Range<u32>) -> f64 {
    ink(page, |x, y| xs.contains(&x) && ys.contains(&y))
}

fn is_beside_text(x: u32, y: u32) -> bool {
    (x.saturating_sub(1)..=x + 1).any(|x| (y.saturating_sub(1)..=y + 1).any(|y| is_text(x, y)))
}

/// The whole text is there, and next to nothing else.
#[track_caller]
fn assert_only_text(page: &Page) {
    let (kept, stray) = (ink(page, is_text), ink(page, |x, y| !is_beside_text(x, y)));
    assert!(kept > 0.97 && stray < 0.0005, "{kept} of the text is black, and {stray} of the paper");
}

#[test]
fn strokes_keep_their_width() {
    for grain in [0.0, 3.0] {
        let page = document(scan(grain, |x, y| text(x, y, PRINT)));
        assert_only_text(&page);
        assert!(ink(&page, is_text) > 0.99 && ink(&page, |x, y| is_beside_text(x, y) && !is_text(x, y)) < 0.1);
    }
}

#[test]
fn ringing_leaves_no_speckle() {
    // As in a JPEG, the ripples fill each block of 8 x 8 pixels that holds print, and the rest is flat.
    let rings = |x: u32, y: u32| (0..64).any(|i| is_text(x / 8 * 8 + i % 8, y / 8 * 8 + i / 8));
    let ripple = |x, y| if rings(x, y) { 12.0 * noise(x / 2, y / 2) } else { 0.0 };
    assert_only_text(&document(picture(|x, y| 235.0 * text(x, y, PRINT) + ripple(x, y))));
}

#[test]
fn print_from_the_back_is_dropped() {
    let back = |x: u32, y: u32| (0..16).map(|i| text(WIDTH + 3 - x + i % 4, y + 13 + i / 4, 0.7)).sum::<f64>() / 16.0;
    assert_only_text(&document(scan(2.0, |x, y| text(x, y, PRINT) * back(x, y))));
}

#[test]
fn a_faint_grid_is_dropped() {
    let grid = |x: u32, y: u32| if x % 37 < 2 || y % 37 < 2 { 0.85 } else { 1.0 };
    assert_only_text(&document(scan(2.0, |x, y| text(x, y, PRINT) * grid(x, y))));
}

#[test]
fn the_faint_rules_of_a_rendered_table_are_kept() {
    let is_rule = |x: u32, y: u32| (60..660).contains(&x) && y % 40 == 30;
    let page = document(picture(|x, y| if is_rule(x, y) { 215.0 } else { 255.0 * text(x, y, 0.0) }));
    assert_eq!((ink(&page, is_rule), ink(&page, is_text)), (1.0, 1.0));
}

#[test]
fn words_in_a_grainy_shadow_are_kept() {
    let shade = |x: u32| 1.0 - 0.72 * (f64::from(x) / 500.0).min(1.0);
    let page = document(scan(5.0, |x, y| text(x, y, 0.35) * shade(x)));
    assert!(ink(&page, |x, y| x > 500 && is_text(x, y)) > 0.9);
    assert!(ink(&page, |x, y| !is_beside_text(x, y)) < 0.002);
}

#[test]
fn words_in_a_sharp_shadow_are_kept() {
    assert_only_text(&document(scan(2.0, |x, y| text(x, y, 0.2) * patch(x, y, 396..WIDTH, 0..HEIGHT, 0.4))));
}

#[test]
fn pencil_beside_print_is_kept() {
    for lines in [2..3, 3..9] {
        let ink = |y: u32| if lines.contains(&(y / 40)) { PENCIL } else { PRINT };
        assert_only_text(&document(scan(2.0, |x, y| text(x, y, ink(y)))));
    }
}

#[test]
fn pencil_on_the_lines_of_a_form_is_kept() {
    let is_line = |x: u32, y: u32| (300..640).contains(&x) && (80..480).contains(&y) && (24..26).contains(&(y % 40));
    let light = |x, y| if is_line(x, y) { PRINT } else { text(x, y, if x < 300 { PRINT } else { PENCIL }) };
    for grain in [0.0, 2.0] {
        assert!(ink(&document(scan(grain, light)), |x, y| x >= 300 && is_text(x, y)) > 0.95, "{grain}");
    }
}

#[test]
fn pencil_is_not_dropped_with_a_grid_that_it_touches() {
    let grid = |x: u32, y: u32| if x % 37 < 2 || y % 37 < 2 { 0.87 } else { 1.0 };
    let page = document(scan(2.0, |x, y| text(x, y, if x < 300 { PRINT } else { PENCIL }).min(grid(x, y))));
    assert!(ink(&page, is_text) > 0.97);
}

#[test]
fn the_table_around_a_sheet_becomes_white() {
    let is_sheet = |x: u32, y: u32| (60..660).contains(&(x + y / 40)) && (40..520).contains(&(y + x / 50));
    let wood = |x: u32, y: u32| 0.25 + 0.06 * (f64::from(y) / 2.0 + f64::from(x) / 60.0).sin();
    let granite = |x: u32, y: u32| 0.35 + 0.07 * noise(x / 3, y / 3);
    let tables: [&dyn Fn(u32, u32) -> f64; 3] = [&wood, &granite, &|_, _| 0.05];
    for table in tables {
        assert_only_text(&document(scan(3.0, |x, y| if is_sheet(x, y) { text(x, y, PRINT) } else { table(x, y) })));
    }
}

#[test]
fn a_banner_at_the_edge_keeps_its_light_print() {
    let is_banner = |y: u32| y < 112;
    let page = document(scan(2.0, |x, y| if is_banner(y) { 1.1 - text(x, y, PRINT) } else { text(x, y, PRINT) }));
    assert!(ink(&page, |x, y| is_banner(y) && is_text(x, y)) < 0.05);
    assert!(ink(&page, |x, y| is_banner(y) && !is_beside_text(x, y)) > 0.99);
}

#[test]
fn the_dark_ground_of_an_emblem_stays_black() {
    let is_cross = |x: u32, y: u32| {
        (x.abs_diff(360) < 50 && y.abs_diff(280) < 200) || (x.abs_diff(360) < 200 && y.abs_diff(280) < 50)
    };
    let page = document(scan(0.0, |x, y| if is_cross(x, y) { 1.0 } else { 0.15 }));
    assert!(ink(&page, is_cross) < 0.01 && ink(&page, |x, y| !is_cross(x, y)) > 0.999);
}

#[test]
fn a_bar_that_is_cut_off_by_the_edge_stays_black() {
    let page = document(scan(2.0, |x, y| text(x, y, PRINT) * patch(x, y, 400..WIDTH, 495..540, PRINT)));
    assert_eq!(ink_within(&page, 401..WIDTH, 496..539), 1.0);
}

#[test]
fn highlights_leave_no_outline() {
    for (grain, top) in [(0.0, 155), (0.0, 158), (2.0, 156)] {
        let highlight = |x, y| patch(x, y, 150..500, top..top + 29, 0.75);
        assert_only_text(&document(scan(grain, |x, y| text(x, y, PRINT) * highlight(x, y))));
    }
}

#[test]
fn a_tinted_bar_gets_an_outline() {
    let page = document(scan(0.0, |x, y| text(x, y, PRINT) * patch(x, y, 200..500, 490..545, 0.75)));
    assert_eq!(ink_within(&page, 205..495, 495..540), 0.0);
    assert!((205..495).all(|x| (489..493).any(|y| is_black(&page, x, y))));
}

#[test]
fn a_photograph_is_dithered_and_the_text_is_not() {
    let is_photograph = |x: u32, y: u32| (400..640).contains(&x) && (112..312).contains(&y);
    let tone = |x: u32, y: u32| 0.45 + 0.3 * (f64::from(x) / 25.0).sin() * (f64::from(y) / 30.0).cos();
    let page = document(scan(2.0, |x, y| if is_photograph(x, y) { tone(x, y) } else { text(x, y, PRINT) }));
    for (left, top) in (400..640).step_by(40).zip([112, 152, 192, 232, 272, 132]) {
        let light: f64 = (0..1600).map(|i| tone(left + i % 40, top + i / 40)).sum();
        let black = ink_within(&page, left..left + 40, top..top + 40);
        assert!((black - (1.0 - light / 1600.0)).abs() < 0.04, "{black} at {left}, {top}");
    }
    assert_eq!(ink(&page, |x, y| (x < 380 || y > 330) && !is_beside_text(x, y)), 0.0);
}

#[test]
fn a_blank_sheet_stays_blank() {
    for grain in [1.0, 4.0, 10.0] {
        let page = document(scan(grain, |x, _| 1.0 - f64::from(x) / 2000.0));
        assert!(ink(&page, |_, _| true) < 0.0001, "{grain}");
    }
}

#[test]
fn any_shape_of_picture_gives_a_page_of_its_size() {
    for (width, height) in [(1, 1), (1, 300), (300, 1), (2, 17), (63, 9), (64, 64), (65, 130), (257, 3)] {
        let greys = (0..width * height).map(|i| (128.0 + 70.0 * noise(i / 3, 0)) as u8);
        let page = document(Picture::Grey(GreyPage::new(width, height, greys.collect()).unwrap()));
        assert_eq!((page.width(), page.height()), (width, height));
    }
}

#[test]
fn contrast_acts_on_every_method() {
    let soft = |x: u32, y: u32| (0..16).map(|i| text(x + i % 4, y + i / 4, PRINT)).sum::<f64>() / 16.0;
    for method in [Binarize::Threshold, Binarize::Document, Binarize::Photo] {
        let [lighter, normal, darker] = [Contrast::Lighter, Contrast::Normal, Contrast::Darker]
            .map(|contrast| ink(&convert(scan(2.0, soft), method, contrast), |_, _| true));
        assert!(1.05 * lighter < normal && 1.05 * normal < darker, "{method:?}: {lighter}, {normal}, {darker}");
    }
}

#[test]
fn contrast_moves_the_threshold_and_leaves_black_and_white() {
    for (contrast, first_white) in [(Contrast::Lighter, 98), (Contrast::Normal, 128), (Contrast::Darker, 158)] {
        let ramp = convert(picture(|x, _| f64::from(x)), Binarize::Threshold, contrast);
        assert_eq!((0..WIDTH).position(|x| !is_black(&ramp, x, 0)), Some(first_white));
        let dithered = convert(picture(|x, _| f64::from(x)), Binarize::Photo, contrast);
        assert_eq!((ink_within(&dithered, 0..1, 0..HEIGHT), ink_within(&dithered, 255..WIDTH, 0..HEIGHT)), (1.0, 0.0));
    }
}

#[test]
fn darker_keeps_what_normal_takes_for_dirt() {
    let page = || scan(1.5, |x, y| text(x, y, if y / 40 == 5 { 0.9 } else { PRINT }));
    let kept = |contrast| ink(&convert(page(), Binarize::Document, contrast), |x, y| y / 40 == 5 && is_text(x, y));
    assert!(kept(Contrast::Normal) < 0.1 && kept(Contrast::Darker) > 0.9);
}
