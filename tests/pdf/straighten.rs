//! Grey and colour scans inside a PDF get what they would get as pictures.

use huff_fax::page::{Page, Resolution};
use huff_fax::prepare::Options;

use crate::make::{Pdf, image};
use crate::view::*;

const SIDE: u32 = 1000;

/// A scan with 25 lines of dashes, which fall by `slope`. It is placed by `matrix`, on a page of 400 points.
fn scan(slope: f64, ink: [u8; 3], matrix: &str, more: &str) -> Pdf {
    let pixel = |at: u32| {
        let (x, y) = (at % SIDE, f64::from(at / SIDE) - f64::from(at % SIDE) * slope);
        let is_ink = (100..900).contains(&x) && (100.0..850.0).contains(&y) && y % 30.0 < 4.0 && x % 40 < 32;
        if is_ink { ink } else { [235; 3] }
    };
    let samples: Vec<u8> = (0..SIDE * SIDE).flat_map(pixel).collect();
    Pdf::new(format!("q {matrix} cm /I Do Q {more}"))
        .page("/MediaBox [0 0 400 400]")
        .resources("/XObject << /I 4 0 R >>")
        .object(image(SIDE, SIDE, "/ColorSpace /DeviceRGB /BitsPerComponent 8", samples))
}

/// How many bands of rows have ink.
fn lines(page: &Page) -> usize {
    black_runs(page.rows().map(|row| row.iter().any(|&byte| byte != 0))).len()
}

fn straightened(mut options: Options) -> Options {
    options.straighten = true;
    options
}

#[test]
fn a_crooked_scan_is_set_level_at_the_size_asked_for() {
    for matrix in ["400 0 0 400 0 0", "360 0 0 360 20 20"] {
        let pdf = scan(0.05, [40; 3], matrix, "");
        assert_eq!(lines(&draw_with(&pdf, &fitted())), 1);
        for options in [fitted(), Options::default(), at(Resolution::STANDARD)] {
            let page = draw_with(&pdf, &straightened(options));
            assert_eq!(lines(&page), 25, "{matrix} {options:?}");
            assert_eq!(page.resolution, options.resolution.or(Some(Resolution::FINE)));
        }
    }
}

#[test]
fn a_cover_on_a_scan_is_straightened_with_it() {
    let pdf = scan(0.05, [40; 3], "400 0 0 400 0 0", "150 150 100 100 re f");
    assert_eq!(ink(&draw_with(&pdf, &straightened(Options::default())), 42..58, 42..58), 1.0);
}

#[test]
fn a_page_of_text_is_not_straightened() {
    let pdf = Pdf::new("BT /F 9 Tf 1 0.05 -0.05 1 5 50 Tm (Meant to slant like this) Tj ET");
    assert_eq!(draw_with(&pdf, &straightened(fitted())), draw_with(&pdf, &fitted()));
}

#[test]
fn yellow_ink_in_a_scan_is_kept() {
    // It is as bright as the paper.
    assert_eq!(lines(&draw_with(&scan(0.0, [255, 255, 80], "400 0 0 400 0 0", ""), &fitted())), 25);
}
