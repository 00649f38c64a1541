//! Binarizing, fitting and stretching, on pictures drawn here.
#![cfg(feature = "formats")]

use std::ops::Range;

use huff_fax::formats::{Error, GreyPage, Limits, Page, Picture, Resolution};
use huff_fax::prepare::{Binarize, Problem, binarize, fit, problems, square_pixels};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

const METHODS: [Binarize; 3] = [Binarize::Threshold, Binarize::Document, Binarize::Photo];
const FAX: [Resolution; 3] = [Resolution::STANDARD, Resolution::FINE, Resolution::SUPERFINE];

fn dpi(dpi: f64) -> Option<Resolution> {
    Resolution::new(dpi, dpi)
}

fn grey(width: u32, height: u32, resolution: Option<Resolution>, level: impl Fn(u32, u32) -> u8) -> Picture {
    let pixels = (0..height).flat_map(|y| (0..width).map(move |x| (x, y))).map(|(x, y)| level(x, y));
    let mut page = GreyPage::new(width, height, pixels.collect()).unwrap();
    page.resolution = resolution;
    Picture::Grey(page)
}

fn bits(width: u32, height: u32, resolution: Option<Resolution>, black: impl Fn(u32, u32) -> bool) -> Page {
    let byte = |left: u32, y| (0..8).fold(0, |byte, bit| byte << 1 | u8::from(black(left + bit, y)));
    let pixels = (0..height).flat_map(|y| (0..width).step_by(8).map(move |left| byte(left, y)));
    let mut page = Page::new(width, height, pixels.collect()).unwrap();
    page.resolution = resolution;
    page
}

fn solid(width: u32, height: u32, resolution: Option<Resolution>) -> Picture {
    let mut page = Page::new(width, height, vec![0xFF; (width.div_ceil(8) * height) as usize]).unwrap();
    page.resolution = resolution;
    Picture::Bilevel(page)
}

fn is_black(page: &Page, x: u32, y: u32) -> bool {
    page.pixels()[y as usize * page.stride() + x as usize / 8] << (x % 8) >= 0x80
}

/// The share of black pixels in a rectangle.
fn ink(page: &Page, xs: Range<u32>, ys: Range<u32>) -> f64 {
    let black: usize = ys.clone().map(|y| xs.clone().filter(|&x| is_black(page, x, y)).count()).sum();
    black as f64 / (xs.len() * ys.len()) as f64
}

fn black_runs(pixels: impl Iterator<Item = bool>) -> usize {
    pixels.collect::<Vec<_>>().chunk_by(|a, b| a == b).filter(|run| run[0]).count()
}

/// Roughly normal noise with a standard deviation of 1, fixed for each pixel.
fn noise(x: u32, y: u32) -> f64 {
    let mut hash = (u64::from(x) << 32 | u64::from(y)).wrapping_mul(0x9E37_79B9_7F4A_7C15);
    hash = (hash ^ hash >> 31).wrapping_mul(0xBF58_476D_1CE4_E5B9);
    let sum: f64 = ((hash >> 32) as u32).to_le_bytes().into_iter().map(f64::from).sum();
    (sum - 510.0) / 148.0
}

fn fitted(picture: Picture, resolution: Option<Resolution>) -> Page {
    fit(picture, resolution, Binarize::Document, &Limits::default()).unwrap()
}

#[test]
fn black_and_white_passes_through_every_method() {
    let page = bits(301, 200, dpi(300.0), |x, y| noise(x / 3, y / 2) > 0.5 || x > 200);
    let as_greys = grey(301, 200, dpi(300.0), |x, y| if is_black(&page, x, y) { 0 } else { 255 });
    for method in METHODS {
        assert!(binarize(Picture::Bilevel(page.clone()), method) == page);
        assert!(binarize(as_greys.clone(), method) == page, "{method:?}");
    }
}

#[test]
fn threshold_cuts_at_half() {
    let page = binarize(grey(256, 1, None, |x, _| x as u8), Binarize::Threshold);
    assert_eq!(page.pixels(), [[0xFF; 16], [0; 16]].concat());
}

#[test]
fn photo_keeps_each_tone_without_a_chessboard() {
    for level in [5, 64, 127, 128, 200, 250] {
        let page = binarize(grey(1728, 100, None, |_, _| level), Binarize::Photo);
        assert!((ink(&page, 0..1728, 0..100) - (1.0 - f64::from(level) / 255.0)).abs() < 0.01, "{level}");
        assert!((0..100).all(|y| black_runs((0..1728).map(|x| is_black(&page, x, y))) < 820), "{level}");
    }
}

#[test]
fn document_cleans_the_paper_and_keeps_the_ink() {
    // The paper's grey at the lit edge, the share of light left at the other, and the noise.
    for (paper, shade, sigma) in [(255.0, 1.0, 0.0), (230.0, 0.45, 4.0), (100.0, 0.6, 2.0), (180.0, 1.0, 8.0)] {
        let picture = grey(900, 900, None, |x, y| {
            let reflected = match (x % 20, y) {
                (0..3, 100..130) => 0.15,
                (0..3, 200..230) => 0.7,
                (_, 300) => 0.3,
                (_, 400..800) if (100..800).contains(&x) => 0.12,
                _ => 1.0,
            };
            (paper * reflected * (1.0 - (1.0 - shade) * f64::from(x) / 900.0) + sigma * noise(x, y)) as u8
        });
        let page = binarize(picture, Binarize::Document);
        for y in [115, 215] {
            let strokes = (1..45).filter(|i| ink(&page, 20 * i..20 * i + 3, y - 10..y + 10) > 0.7);
            assert_eq!(strokes.count(), 44, "strokes in row {y} on {paper}");
            assert!((1..44).all(|i| ink(&page, 20 * i + 5..20 * i + 18, y - 10..y + 10) < 0.03), "gaps on {paper}");
        }
        assert!(ink(&page, 0..900, 300..301) > 0.99, "line on {paper}");
        assert!(ink(&page, 101..799, 401..799) > 0.9999, "solid area on {paper}");
        assert!(ink(&page, 0..900, 0..95) + ink(&page, 0..900, 805..900) < 0.0005, "paper of {paper}");
    }
}

#[test]
fn document_keeps_dim_print_on_a_dark_screen() {
    let page =
        binarize(grey(400, 300, None, |x, y| if x % 40 < 2 && y % 60 < 20 { 80 } else { 30 }), Binarize::Document);
    assert!(page == bits(400, 300, None, |x, y| !(x % 40 < 2 && y % 60 < 20)));
}

#[test]
fn document_tells_blank_paper_from_a_black_sheet() {
    for (level, expected) in [(250, 0.0), (70, 0.0), (12, 1.0)] {
        let page = binarize(grey(99, 99, None, |x, y| (f64::from(level) + noise(x, y)) as u8), Binarize::Document);
        assert_eq!(ink(&page, 0..99, 0..99), expected, "{level}");
    }
}

#[test]
fn hairlines_survive_at_every_phase() {
    for source_dpi in [300, 600, 1200] {
        // Lines of one pixel: across the top half, and down the bottom half.
        let (side, pitch) = (2 * source_dpi, source_dpi / 10 + 1);
        let line = |x: u32, y: u32| (if y < side / 2 { y } else { x }) % pitch == pitch / 2;
        let resolution = dpi(source_dpi.into());
        let mut pictures = vec![Picture::Bilevel(bits(side, side, resolution, line))];
        if source_dpi <= 600 {
            pictures.push(grey(side, side, resolution, |x, y| if line(x, y) { 10 } else { 245 }));
        }
        for (picture, target) in pictures.iter().flat_map(|picture| FAX.map(|target| (picture, target))) {
            let page = fitted(picture.clone(), Some(target));
            let half = page.height() / 2;
            let across = black_runs((0..half - 1).map(|y| is_black(&page, 864, y)));
            let down = black_runs((0..1728).map(|x| is_black(&page, x, half * 3 / 2)));
            let lines_within = |pixels: u32| (pitch / 2..pixels).step_by(pitch as usize).count();
            assert_eq!((across, down), (lines_within(side / 2), lines_within(side)), "{source_dpi} dpi to {target:?}");
        }
    }
}

#[test]
fn scaling_puts_each_grey_in_its_place() {
    // Shrunk over its own rows, shrunk a little, and enlarged; each in several bands.
    for (width, height, source_dpi) in [(2400, 2401, 300.0), (1650, 1703, 206.0), (801, 803, 100.0)] {
        let wave = |x: f64, y: f64| 127.5 + 100.0 * (40.0 * x).sin() * (50.0 * y).sin();
        let centre = |pixel: u32, of: u32| (f64::from(pixel) + 0.5) / f64::from(of);
        let picture =
            grey(width, height, dpi(source_dpi), |x, y| wave(centre(x, width), centre(y, height)).round() as u8);
        let page = fit(picture, None, Binarize::Threshold, &Limits::default()).unwrap();
        let columns = (f64::from(width) * 204.0 / source_dpi).round() as u32;
        let margin = (1728 - columns + 7) / 16 * 8;
        for (x, y) in (0..page.height()).flat_map(|y| (0..columns).step_by(7).map(move |x| (x, y))) {
            let level = wave(centre(x, columns), centre(y, page.height()));
            assert!(
                (level - 127.5).abs() < 2.0 || is_black(&page, margin + x, y) == (level < 127.5),
                "{x}, {y} of {width}"
            );
        }
    }
}

#[test]
fn pages_get_their_true_size() {
    let cases = [
        ("letter", (2550, 3300, dpi(300.0)), (1728, 2149)),
        ("legal", (2550, 4200, dpi(300.0)), (1728, 2735)),
        ("A4", (2480, 3508, dpi(300.0)), (1686, 2292)),
        ("A4 on its side", (3508, 2480, dpi(300.0)), (1686, 2292)),
        ("A4 in points", (595, 842, dpi(72.0)), (1686, 2292)),
        ("A3", (2339, 3307, dpi(200.0)), (1728, 2347)),
        ("receipt", (945, 3000, dpi(300.0)), (643, 1960)),
        ("cheque", (1800, 825, dpi(300.0)), (1224, 539)),
        ("screenshot", (1920, 1080, dpi(96.0)), (1728, 2952)),
        ("small screenshot", (400, 500, dpi(96.0)), (1728, 2075)),
        ("photograph", (3024, 4032, dpi(72.0)), (1728, 2214)),
        ("banner", (800, 100, None), (1728, 208)),
        ("dot", (1, 1, None), (1728, 1660)),
        ("B4 fax", (2048, 2800, Some(Resolution::FINE)), (1728, 2363)),
        ("narrow standard fax", (1000, 700, Some(Resolution::STANDARD)), (1000, 1400)),
    ];
    for (name, (width, height, resolution), expected) in cases {
        let page = fit(solid(width, height, resolution), None, Binarize::Threshold, &Limits::default()).unwrap();
        assert_eq!((page.width(), page.resolution), (1728, Some(Resolution::FINE)), "{name}");
        let inked: Vec<u32> = (0..1728).filter(|&x| is_black(&page, x, 0)).collect();
        assert_eq!((inked.len(), page.height()), expected, "{name}");
        assert!(inked[0].abs_diff(1727 - inked[inked.len() - 1]) <= 8, "{name} is not centred");
    }
}

#[test]
fn a_wide_page_is_turned_and_no_corner_is_lost() {
    let (width, height) = (1100, 850);
    let corner = |x: u32, y: u32| (x < 3 || x >= width - 3) && (y < 3 || y >= height - 3);
    let page = fitted(Picture::Bilevel(bits(width, height, dpi(100.0), |x, y| corner(x, y) || y == 100)), None);
    let bottom = page.height() - 1;
    assert!([(0, 0), (1727, 0), (0, bottom), (1727, bottom)].iter().all(|&(x, y)| is_black(&page, x, y)));
    assert_eq!(ink(&page, 204..205, 0..bottom), 1.0, "the top has not gone to the left");
}

#[test]
fn a_huge_page_is_shrunk_in_bands_without_seams() {
    let (stride, height) = (3750, 32_000);
    let mut row = vec![0; stride];
    row[stride / 2] = 1;
    let page = Page::new(8 * stride as u32, height, row.repeat(height as usize)).unwrap();
    let page = fitted(Picture::Bilevel(page), None);
    assert!(page.rows().all(|row| row == &page.pixels()[..216]));
    assert_eq!(black_runs((0..1728).map(|x| is_black(&page, x, 0))), 1);
}

#[test]
fn a_sendable_page_keeps_its_pixels() {
    let page = |resolution| bits(1728, 40, resolution, |x, y| noise(x, y) > 0.0);
    let metric = Resolution::new(80.37 * 2.54, 38.5 * 2.54);
    let cases = [
        (Some(Resolution::STANDARD), None, Some(Resolution::STANDARD)),
        (Some(Resolution::SUPERFINE), Some(Resolution::SUPERFINE), Some(Resolution::SUPERFINE)),
        (metric, Some(Resolution::STANDARD), metric),
        (dpi(200.0), None, Some(Resolution::FINE)),
        (None, None, Some(Resolution::FINE)),
        (None, Some(Resolution::STANDARD), Some(Resolution::STANDARD)),
    ];
    for (stated, asked, expected) in cases {
        assert!(fitted(Picture::Bilevel(page(stated)), asked) == page(expected), "{stated:?} to {asked:?}");
    }
}

#[test]
fn changing_the_resolution_keeps_the_length_and_the_damage() {
    let mut standard = bits(1728, 50, Some(Resolution::STANDARD), |x, y| noise(x, y) > 0.0);
    standard.damaged_rows = vec![7];
    let fine = fitted(Picture::Bilevel(standard.clone()), Some(Resolution::FINE));
    assert!(fine.rows().eq(standard.rows().flat_map(|row| [row, row])));
    assert_eq!(fine.damaged_rows, [14, 15]);
    let back = fitted(Picture::Bilevel(fine), Some(Resolution::STANDARD));
    assert_eq!((back.height(), back.damaged_rows), (50, vec![7]));
    assert_eq!(fitted(solid(1728, 2376, None), Some(Resolution::STANDARD)).height(), 1188);
}

#[test]
fn results_past_the_limits_are_refused() {
    let limits = Limits::default();
    assert!(matches!(fit(solid(1, 1 << 24, None), None, Binarize::Document, &limits), Err(Error::TooLarge { .. })));
    let lopsided = bits(1000, 1000, Resolution::new(100_000.0, 1.0), |_, _| false);
    assert!(matches!(square_pixels(lopsided, &limits), Err(Error::TooLarge { .. })));
}

#[test]
fn square_pixels_repeats_rows_or_columns() {
    let limits = Limits::default();
    let mut fax = bits(1728, 98, Some(Resolution::STANDARD), |x, y| x == y);
    fax.damaged_rows = vec![0, 97];
    let square = square_pixels(fax.clone(), &limits).unwrap();
    assert_eq!((square.height(), square.resolution), (204, dpi(204.0)));
    assert_eq!(square.damaged_rows, [0, 1, 202, 203]);
    let mut rows: Vec<_> = square.rows().collect();
    rows.dedup();
    assert!(fax.rows().eq(rows));

    let tall = bits(45, 9, Resolution::new(100.0, 300.0), |x, y| noise(x / (y + 1), y) > 0.0);
    let expected = bits(135, 9, dpi(300.0), |x, y| x < 135 && is_black(&tall, x / 3, y));
    assert_eq!(square_pixels(tall, &limits).unwrap(), expected);
    for page in [expected, bits(5, 5, None, |x, _| x == 1)] {
        assert_eq!(square_pixels(page.clone(), &limits).unwrap(), page);
    }
}

#[test]
fn problems_say_what_is_wrong() {
    for resolution in [Some(Resolution::SUPERFINE), Resolution::new(80.37 * 2.54, 38.5 * 2.54), dpi(200.0)] {
        assert_eq!(problems(1728, 1, resolution), []);
    }
    assert_eq!(problems(2048, 0, None), [Problem::OptionalWidth(2048), Problem::Empty, Problem::NoResolution]);
    let messages: Vec<_> = problems(2550, 3300, dpi(300.0)).iter().map(Problem::to_string).collect();
    assert_eq!(
        messages,
        ["the width is 2550 pixels, not 1728", "the resolution is 300 x 300 dpi, not 204 x 98, 196 or 391"]
    );
}

fn side() -> impl Strategy<Value = u32> {
    prop_oneof![1..4u32, 1..300u32, 1720..1740u32]
}

fn any_resolution() -> impl Strategy<Value = Option<Resolution>> {
    let axis = || prop::sample::select(vec![0.0, 1.0, 72.0, 98.0, 196.0, 204.0, 300.0, 4800.0, 100_000.0]);
    (axis(), axis()).prop_map(|(x, y)| Resolution::new(x, y))
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 96, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

    #[test]
    fn any_picture_becomes_sendable_or_is_too_large(
        (width, height, stated) in (side(), side(), any_resolution()),
        (method, target, packed) in (0..3usize, 0..4usize, any::<bool>()),
    ) {
        let picture = if packed { solid(width, height, stated) } else { grey(width, height, stated, |x, y| (x ^ y) as u8) };
        let mut limits = Limits::default();
        limits.max_pixels = 1728 * 2000;
        match fit(picture, FAX.get(target).copied(), METHODS[method], &limits) {
            Ok(page) => prop_assert_eq!(problems(page.width(), page.height(), page.resolution), []),
            Err(error) => prop_assert!(matches!(error, Error::TooLarge { .. }), "{}", error),
        }
    }
}
