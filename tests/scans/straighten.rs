//! Photos of sheets, and crooked scans.

use huff_fax::page::FindingKind::{self, SheetSmall, SheetUnclear};
use huff_fax::page::{Error, Limits, Page, Picture, Resolution};
use huff_fax::prepare::{Binarize, Options, binarize};

use crate::draw::*;

/// The sheet has the text, and a square close to each corner. It is wider than high.
fn sheet(x: f64, y: f64) -> Option<f64> {
    let is_within = (0.0..f64::from(WIDTH)).contains(&x) && (0.0..f64::from(HEIGHT)).contains(&y);
    let (x, y) = (x as u32, y as u32);
    is_within.then(|| inked(is_text(x, y) || is_corner_mark(x, y), PRINT))
}

fn is_corner_mark(x: u32, y: u32) -> bool {
    (8..20).contains(&x.min(WIDTH - 1 - x)) && (8..20).contains(&y.min(HEIGHT - 1 - y))
}

/// How a sheet lies before a camera whose picture has 1200 x 1000 pixels.
#[derive(Clone, Copy)]
struct Pose {
    /// In degrees: about the picture's horizontal and vertical axes, and in its own plane.
    angles: [f64; 3],
    /// Of its middle from that of the picture, in pixels.
    offset: (f64, f64),
    /// The pixels of the picture for one of the sheet, and the focal length in pixels.
    zoom: f64,
    focus: f64,
}

const FLAT: Pose = Pose { angles: [0.0; 3], offset: (0.0, 0.0), zoom: 1.1, focus: 1000.0 };
const TILTED: Pose = Pose { angles: [25.0, -15.0, 8.0], ..FLAT };

impl Pose {
    /// The place on the sheet that a pixel shows.
    fn place(self, x: u32, y: u32) -> (f64, f64) {
        let turned = |mut v: [f64; 3]| {
            for (angle, (a, b)) in self.angles.into_iter().zip([(1, 2), (0, 2), (0, 1)]) {
                let (sine, cosine) = angle.to_radians().sin_cos();
                (v[a], v[b]) = (v[a] * cosine + v[b] * sine, v[b] * cosine - v[a] * sine);
            }
            v
        };
        let ray = turned([f64::from(x) - 599.5, f64::from(y) - 499.5, self.focus]);
        let middle = turned([self.offset.0, self.offset.1, self.focus]);
        let on_sheet = |i: usize| (ray[i] * middle[2] / ray[2] - middle[i]) / self.zoom;
        (on_sheet(0) + f64::from(WIDTH) / 2.0, on_sheet(1) + f64::from(HEIGHT) / 2.0)
    }

    fn sheet(self, x: u32, y: u32) -> Option<f64> {
        let (x, y) = self.place(x, y);
        sheet(x, y)
    }
}

fn photo(light: impl Fn(u32, u32) -> f64) -> Picture {
    sized(1200, 1000, |x, y| (230.0 - f64::from(x) / 30.0) * light(x, y) + 1.5 * noise(x, y))
}

fn straightened(picture: Picture) -> (Page, Vec<FindingKind>) {
    prepared(picture, |options| (options.straighten, options.binarize) = (true, Some(Binarize::Document)))
}

/// The page is the sheet alone, in its true proportions.
#[track_caller]
fn assert_is_sheet(page: &Page) {
    let proportion = f64::from(page.width() * HEIGHT) / f64::from(page.height() * WIDTH);
    assert!((proportion - 1.0).abs() < 0.015, "{} x {}", page.width(), page.height());
    let source = |x: u32, y: u32| (x * WIDTH / page.width(), y * HEIGHT / page.height());
    let black_within = |xs: std::ops::Range<u32>, ys: std::ops::Range<u32>| {
        ink(page, |x, y| within(source(x, y).0, source(x, y).1, xs.clone(), ys.clone()))
    };
    for (x, y) in [(11, 11), (WIDTH - 17, 11), (11, HEIGHT - 17), (WIDTH - 17, HEIGHT - 17)] {
        assert!(black_within(x..x + 6, y..y + 6) > 0.8, "the mark at {x}, {y} is not in its place");
    }
    for line in 2..12 {
        let (on, between) =
            (black_within(100..620, 40 * line..40 * line + 21), black_within(30..690, 40 * line + 25..40 * line + 36));
        assert!(on > 0.18 && between == 0.0, "{on} on line {line}, and {between} under it");
    }
    assert!(black_within(30..690, 0..6) + black_within(0..5, 30..530) < 0.02, "the table shows");
}

#[test]
fn a_sheet_is_cut_out_in_its_true_proportions() {
    let poses = [
        FLAT,
        TILTED,
        Pose { angles: [35.0, 0.0, 0.0], ..FLAT },
        Pose { focus: 2200.0, angles: [35.0, 30.0, -10.0], ..FLAT },
    ];
    for pose in poses.into_iter().chain([Pose { angles: [0.0, 0.0, -40.0], zoom: 0.95, ..FLAT }]) {
        let (page, findings) = straightened(photo(|x, y| pose.sheet(x, y).unwrap_or(0.3)));
        assert_is_sheet(&page);
        assert_eq!(findings, []);
    }
}

#[test]
fn a_sheet_is_found_on_any_table() {
    let wood = |x: u32, y: u32| 0.55 + 0.06 * (f64::from(y) / 3.0 + f64::from(x) / 60.0).sin();
    let cable = |x: u32, y: u32| if (x / 8 + y).abs_diff(100) < 2 { 0.05 } else { 0.6 };
    let tables: [&dyn Fn(u32, u32) -> f64; 4] = [&wood, &cable, &|_, _| 0.93, &|_, _| 1.2];
    for table in tables {
        assert_is_sheet(&straightened(photo(|x, y| 0.9 * TILTED.sheet(x, y).unwrap_or_else(|| table(x, y)))).0);
    }
}

#[test]
fn a_sheet_is_fitted_like_any_picture() {
    // From more pixels than the fax has, and from fewer.
    for times in [1, 4] {
        let picture =
            || sized(1200 * times, 1000 * times, |x, y| 230.0 * FLAT.sheet(x / times, y / times).unwrap_or(0.3));
        let (page, _) = prepared(picture(), |options| (options.straighten, options.fit) = (true, true));
        assert_eq!((page.width(), page.resolution), (1728, Some(Resolution::FINE)));
        assert!(page.height().abs_diff(1728 * WIDTH / HEIGHT * 196 / 204) < 10, "{}", page.height());
        // It is turned, so its lines run down the page.
        let line = |y: u32| ink_within(&page, y * 1728 / HEIGHT..(y + 6) * 1728 / HEIGHT, 400..1700);
        assert!(line(208) > 0.15 && line(228) == 0.0);
    }
}

#[test]
fn a_sheet_on_a_scanner_keeps_its_size() {
    let pose = Pose { angles: [0.0, 0.0, 6.0], zoom: 1.0, ..FLAT };
    let Picture::Grey(mut scan) = photo(|x, y| pose.sheet(x, y).unwrap_or(0.1)) else { unreachable!() };
    scan.resolution = Resolution::new(200.0, 200.0);
    let (page, _) = straightened(Picture::Grey(scan));
    assert!(page.width().abs_diff(WIDTH) < 6 && page.resolution == Resolution::new(200.0, 200.0));
}

#[test]
fn a_corner_out_of_the_frame_is_told() {
    let pose = Pose { angles: [0.0, 0.0, 15.0], offset: (210.0, 0.0), ..FLAT };
    let (page, findings) = straightened(photo(|x, y| pose.sheet(x, y).unwrap_or(0.3)));
    assert_eq!(findings, [SheetUnclear]);
    assert!(page.width().abs_diff(792) < 12 && page.height().abs_diff(616) < 12);
}

#[test]
fn writing_is_never_cut_off() {
    let (left, right) =
        (Pose { zoom: 0.7, offset: (-280.0, -150.0), ..FLAT }, Pose { zoom: 0.7, offset: (290.0, 200.0), ..FLAT });
    let two_sheets = |x, y| left.sheet(x, y).or(right.sheet(x, y)).unwrap_or(0.3);
    let note =
        |x, y| within(x, y, 30..150, 30..150).then(|| inked(within(x, y, 60..120, 80..120) && is_letter(x, y), PRINT));
    let sheet_and_note = |x, y| FLAT.sheet(x, y).or(note(x, y)).unwrap_or(0.3);
    let is_title = |x, y| within(x, y, 300..600, 120..160) && is_letter(x, y);
    let dark_header = |x, y| FLAT.sheet(x, y).unwrap_or(inked(!is_title(x, y), 0.15));
    let is_frame = |x, y| within(x, y, 170..1030, 160..840);
    let is_page_number = |x, y| within(x, y, 580..620, 920..960) && is_letter(x, y);
    let printed_frame = |x, y| FLAT.sheet(x, y).unwrap_or(inked(is_frame(x, y) || is_page_number(x, y), PRINT));
    let cut_side = |x, y| Pose { offset: (0.0, 330.0), ..FLAT }.sheet(x, y).unwrap_or(0.3);
    let no_sheet = |x: u32, y: u32| 0.5 + 0.3 * (f64::from(x) / 40.0).sin() * (f64::from(y) / 55.0).cos();
    let scenes: [&dyn Fn(u32, u32) -> f64; 6] =
        [&two_sheets, &sheet_and_note, &dark_header, &printed_frame, &cut_side, &no_sheet];
    for (number, scene) in scenes.into_iter().enumerate() {
        let (page, findings) = straightened(photo(scene));
        assert!(page == document(photo(scene)) && findings == [SheetUnclear], "{number}: {findings:?}");
    }
}

#[test]
fn two_sheets_side_by_side_are_both_kept() {
    let [left, right] = [-275.0, 275.0].map(|x| Pose { zoom: 0.7, offset: (x, 0.0), ..FLAT });
    let (page, findings) = straightened(photo(|x, y| left.sheet(x, y).or(right.sheet(x, y)).unwrap_or(0.3)));
    assert!(page.width() > 1040 && findings == [SheetUnclear], "{}, {findings:?}", page.width());
}

#[test]
fn fitting_suggests_it_for_a_small_sheet() {
    let told = |zoom, straighten| {
        let picture = photo(|x, y| Pose { zoom, ..FLAT }.sheet(x, y).unwrap_or(0.3));
        prepared(picture, |options| (options.fit, options.straighten) = (true, straighten)).1
    };
    assert_eq!([told(1.1, false), told(1.55, false), told(1.1, true)], [vec![SheetSmall], vec![], vec![]]);
}

/// A scan of the sheet, turned clockwise, at 200 dpi across and `y_dpi` down.
fn crooked(degrees: f64, y_dpi: f64, is_sideways: bool) -> Picture {
    let pose = Pose { angles: [0.0, 0.0, degrees + if is_sideways { 90.0 } else { 0.0 }], zoom: 1.3, ..FLAT };
    let rows = (200.0 / y_dpi) as u32;
    let light =
        |x, y: u32| (0..rows).map(|row| pose.sheet(x, rows * y + row).unwrap_or(1.0)).sum::<f64>() / f64::from(rows);
    let Picture::Grey(mut scan) = sized(1200, 1000 / rows, |x, y| 235.0 * light(x, y)) else { unreachable!() };
    scan.resolution = Resolution::new(200.0, y_dpi);
    Picture::Grey(scan)
}

fn as_bits(picture: Picture) -> Picture {
    Picture::Bilevel(binarize(picture, Binarize::Threshold))
}

/// The angles of the sheet's top and of its left side, in degrees, by its corner marks.
fn slants(page: &Page) -> [f64; 2] {
    let tallness = page.resolution.map_or(1.0, |resolution| resolution.x_dpi() / resolution.y_dpi());
    let black =
        (0..page.height()).flat_map(|y| (0..page.width()).map(move |x| (x, y))).filter(|&(x, y)| is_black(page, x, y));
    let black: Vec<(f64, f64)> = black.map(|(x, y)| (x.into(), f64::from(y) * tallness)).collect();
    let mark = |right: f64, down: f64| {
        let tip =
            black.iter().max_by(|a, b| (right * a.0 + down * a.1).total_cmp(&(right * b.0 + down * b.1))).unwrap();
        let near: Vec<_> = black.iter().filter(|pixel| (pixel.0 - tip.0).hypot(pixel.1 - tip.1) < 30.0).collect();
        near.iter()
            .fold((0.0, 0.0), |sum, pixel| (sum.0 + pixel.0 / near.len() as f64, sum.1 + pixel.1 / near.len() as f64))
    };
    let (corner, right, below) = (mark(-1.0, -1.0), mark(1.0, -1.0), mark(-1.0, 1.0));
    [(right.1 - corner.1).atan2(right.0 - corner.0), (below.0 - corner.0).atan2(below.1 - corner.1)]
        .map(f64::to_degrees)
}

#[test]
fn a_crooked_scan_is_set_level() {
    for (degrees, y_dpi, is_sideways) in
        [(0.3, 200.0, false), (-2.0, 100.0, false), (-15.0, 200.0, false), (15.0, 100.0, false), (1.5, 200.0, true)]
    {
        let scan = crooked(degrees, y_dpi, is_sideways);
        for picture in [scan.clone(), as_bits(scan)] {
            let (page, findings) = straightened(picture);
            assert!(slants(&page).iter().all(|slant| slant.abs() < 0.2), "{:?} from {degrees}", slants(&page));
            assert_eq!((page.width(), page.resolution, findings), (1200, Resolution::new(200.0, y_dpi), vec![]));
        }
    }
}

#[test]
fn a_straight_page_keeps_its_pixels() {
    let blots = as_bits(sized(600, 600, |x, y| 128.0 + 100.0 * noise((x + y / 3) / 2, y)));
    for picture in [crooked(0.0, 200.0, false), as_bits(crooked(0.1, 100.0, false)), blots] {
        assert!(straightened(picture.clone()).0 == document(picture));
    }
}

#[test]
fn turning_loses_no_pixel_even_in_a_corner() {
    let Picture::Bilevel(page) = as_bits(crooked(7.0, 200.0, false)) else { unreachable!() };
    let mut pixels = page.pixels().to_vec();
    for corner in [0, page.stride() - 1, pixels.len() - page.stride(), pixels.len() - 1] {
        pixels[corner] = 0x81;
    }
    let mut page = Page::new(page.width(), page.height(), pixels).unwrap();
    page.damaged_rows = vec![500];
    let count = |page: &Page| page.pixels().iter().map(|byte| byte.count_ones()).sum::<u32>();
    let (turned, _) = straightened(Picture::Bilevel(page.clone()));
    assert!(turned.width() > page.width() && count(&turned) == count(&page));
    assert!((140..160).contains(&turned.damaged_rows.len()) && turned.damaged_rows.contains(&(turned.height() / 2)));

    let (mut options, mut limits) = (Options::default(), Limits::default());
    (options.straighten, limits.max_pixels) = (true, 1200 * 1000);
    assert!(matches!(options.apply(Picture::Bilevel(page), &limits), Err(Error::TooLarge { .. })));
}

#[test]
fn any_picture_can_be_straightened() {
    for (number, (width, height)) in
        (0..).zip([(1, 1), (47, 900), (48, 48), (49, 5000), (5000, 49), (300, 200), (700, 900)])
    {
        for coarseness in [1, 9, 70] {
            let picture =
                sized(width, height, |x, y| 150.0 + 70.0 * noise(number + x / coarseness, (y + x / 9) / coarseness));
            for picture in [picture.clone(), as_bits(picture)] {
                let (page, _) = prepared(picture, |options| (options.straighten, options.fit) = (true, width > 99));
                assert!(page.width() > 0 && (width <= 99 || page.width() == 1728));
            }
        }
    }
}

#[test]
fn the_dark_part_of_a_sheet_is_not_cut_off() {
    let hard_shadow = |x, y| FLAT.sheet(x, y).unwrap_or(0.5) * inked(y > 620, 0.33);
    let footer = |ground: f64, print: f64| {
        move |x, y| match within(x, y, 204..996, 808..900) {
            true if within(x, y, 600..620, 840..880) && is_letter(x, y) => print,
            true => ground,
            false => FLAT.sheet(x, y).unwrap_or(0.55),
        }
    };
    let scenes: [&dyn Fn(u32, u32) -> f64; 3] = [&hard_shadow, &footer(0.3, 0.05), &footer(0.1, 1.0)];
    for (number, scene) in scenes.into_iter().enumerate() {
        let (page, findings) = straightened(photo(scene));
        assert!(page == document(photo(scene)) && findings == [SheetUnclear], "{number}: {findings:?}");
    }
}
