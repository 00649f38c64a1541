//! What a fax needs that a picture of the page would not give.

use huff_fax::formats::Resolution;
use huff_fax::prepare::Binarize;

use crate::make::{Pdf, image};
use crate::view::{all_ink, at, black_runs, draw, draw_with, ink, is_black, square};

const TEXT: &str = "BT /F 8 Tf 10 50 Td (Dose: 0.25 mg) Tj ET";

#[test]
fn grey_and_coloured_text_is_as_crisp_as_black() {
    let black = draw(&Pdf::new(TEXT));
    assert!(all_ink(&black) > 0.005);
    for colour in ["0.6 g", "0.85 g", "1 1 0 rg", "0 0.5 0.5 0 k", "/G gs"] {
        let pdf = Pdf::new(format!("{colour} {TEXT}")).resources("/ExtGState << /G << /ca 0.4 >> >>");
        assert_eq!(draw(&pdf), black, "{colour}");
    }
}

#[test]
fn print_on_bare_paper_comes_out_as_it_does_near_a_tint() {
    // The tint is too pale to print, but has all the print judged pixel by pixel.
    const TINT: &str = "0.98 g 0 0 1 100 re 99 0 1 100 re f ";

    let colours = ["0 g", "0.13 g", "0.94 g", "0.96 g", "1 g", "1 0 0 rg", "1 1 0.7 rg"];
    for below in ["", "1 g 5 40 90 20 re f", "0 g 5 51 90 2 re f", "0 0 1 rg BT /F 8 Tf 11 50 Td (Dose) Tj ET"] {
        for colour in colours {
            let content = format!("{below} {colour} {TEXT} 0 g BT /F 8 Tf 30 50 Td (.) Tj ET");
            assert_eq!(draw(&Pdf::new(&content)), draw(&Pdf::new(format!("{TINT}{content}"))), "{content}");
        }
    }
}

#[test]
fn a_chosen_method_is_given_the_true_greys() {
    let mut options = square();
    options.binarize = Some(Binarize::Threshold);
    assert_eq!(all_ink(&draw_with(&Pdf::new(format!("0.6 g {TEXT}")), &options)), 0.0);
    assert_eq!(draw_with(&Pdf::new(format!("0.4 g {TEXT}")), &options), draw(&Pdf::new(TEXT)));
}

#[test]
fn no_dot_touches_text_on_a_tint() {
    let (plain, tinted) = (draw(&Pdf::new(TEXT)), draw(&Pdf::new(format!("0.7 g 0 0 100 100 re f 0 g {TEXT}"))));
    assert!((0.2..0.4).contains(&ink(&tinted, 0..100, 0..40)));
    for (x, y) in (1..299).flat_map(|x| (1..299).map(move |y| (x, y))).filter(|&(x, y)| is_black(&plain, x, y)) {
        for (x, y) in [(x, y), (x - 1, y), (x + 1, y), (x, y - 1), (x, y + 1)] {
            assert_eq!(is_black(&tinted, x, y), is_black(&plain, x, y));
        }
    }
}

#[test]
fn white_text_shows_on_a_dark_ground() {
    let (plain, reversed) = (draw(&Pdf::new(TEXT)), draw(&Pdf::new(format!("0.1 g 0 0 100 100 re f 1 g {TEXT}"))));
    assert!((all_ink(&plain) + all_ink(&reversed) - 1.0).abs() < 1e-9);
}

#[test]
fn a_watermark_does_not_blot_out_the_page() {
    let page = draw(&Pdf::new("0.8 g BT /F 130 Tf 30 2 Td (I) Tj ET"));
    assert!((0.1..0.3).contains(&ink(&page, 45..51, 10..90)));
}

#[test]
fn every_hairline_is_one_pixel_thick_even_at_standard_resolution() {
    let places = (0..20).map(|line| 5.0 + 4.57 * f64::from(line));
    let each = |line: fn(f64) -> String| places.clone().map(line).collect::<String>();
    for content in [
        each(|y| format!("0 w 0 {y} m 100 {y} l S ")),
        each(|y| format!("0.8 G 0.2 w 0 {y} m 100 {} l S ", y + 1.0)),
        each(|y| format!("0.5 g 0 {y} 100 0.1 re f ")),
        each(|y| format!("0 {y} 100 0.1 re ")) + "f",
        each(|y| format!("0 {y} m 100 {} l 100 {} l 0 {} l f ", y + 2.0, y + 2.3, y + 0.3)),
    ] {
        let page = draw_with(&Pdf::new(&content), &at(Resolution::STANDARD));
        for x in 2..page.width() - 2 {
            assert_eq!(black_runs((0..page.height()).map(|y| is_black(&page, x, y))), [1; 20], "{x}: {content}");
        }
    }
}

#[test]
fn a_barcode_keeps_its_bars() {
    let modules = [0, 255, 0, 0, 255, 0, 0, 0, 255, 255, 0, 255];
    let as_image = Pdf::new("12 0 0 40 10 30 cm /I Do").resources("/XObject << /I 4 0 R >>").object(image(
        12,
        1,
        "/ColorSpace /DeviceGray /BitsPerComponent 8",
        modules,
    ));
    let as_bars = Pdf::new("0 0 0.6 rg 10 30 1 40 re f 12 30 2 40 re f 15 30 3 40 re f 20 30 1 40 re f");
    for pdf in [as_image, as_bars] {
        let page = draw(&pdf);
        assert_eq!(black_runs((0..300).map(|x| is_black(&page, x, 150))), [3, 6, 9, 3]);
    }
}

#[test]
fn a_gradient_of_thin_strips_is_no_black_block() {
    let strips: String = (0..100).map(|x| format!("{} g {x} 0 1 100 re f ", 0.4 + f64::from(x / 3) * 0.012)).collect();
    let page = draw(&Pdf::new(strips));
    assert!((0.5..0.7).contains(&ink(&page, 2..20, 0..100)) && (0.1..0.3).contains(&ink(&page, 80..100, 0..100)));
}

#[test]
fn a_tint_whose_loops_run_opposite_ways_is_no_line() {
    let page = draw(&Pdf::new("0.8 g 0 0 m 100 100 l 100 0 l 0 100 l f"));
    assert!((0.1..0.3).contains(&ink(&page, 2..20, 40..60)));
}

#[test]
fn among_text_an_image_of_print_is_sharpened_and_a_shaded_figure_is_dithered() {
    let shown = |grey_at: fn(u32, u32) -> u8| {
        let greys: Vec<u8> = (0..120 * 120).map(|at| grey_at(at % 120, at / 120)).collect();
        let pdf = Pdf::new(format!("{TEXT} 40 0 0 40 0 0 cm /I Do")).resources("/XObject << /I 4 0 R >>");
        draw(&pdf.object(image(120, 120, "/ColorSpace /DeviceGray /BitsPerComponent 8", greys)))
    };
    let print = shown(|_, y| if y % 20 == 10 { 130 } else { 215 });
    assert_eq!(black_runs((180..300).map(|y| is_black(&print, 60, y))), [1; 6]);
    let figure = shown(|x, y| if x.max(y) < 60 { 100 + x as u8 } else { 255 });
    assert!((0.4..0.6).contains(&ink(&figure, 2..18, 22..38)));
}

#[test]
fn a_picture_on_black_is_no_scan() {
    let greys = [0, 0, 0, 0, 128, 0, 0, 0, 0];
    let pdf = Pdf::new("100 0 0 100 0 0 cm /I Do").resources("/XObject << /I 4 0 R >>");
    let page = draw(&pdf.object(image(3, 3, "/ColorSpace /DeviceGray /BitsPerComponent 8", greys)));
    assert!(ink(&page, 0..30, 0..100) == 1.0 && (0.4..0.6).contains(&ink(&page, 40..60, 40..60)));
}

#[test]
fn the_grey_paper_of_a_scan_becomes_white() {
    let greys: Vec<u8> = (0..300 * 300).map(|at| if at / 300 % 30 == 15 { 110 } else { 185 }).collect();
    let pdf = Pdf::new("100 0 0 100 0 0 cm /I Do").resources("/XObject << /I 4 0 R >>").object(image(
        300,
        300,
        "/ColorSpace /DeviceGray /BitsPerComponent 8",
        greys,
    ));
    let page = draw(&pdf);
    assert_eq!(black_runs((0..300).map(|y| is_black(&page, 150, y))), [1; 10]);
}

#[test]
fn no_dash_of_a_tint_stands_where_a_minus_sign_would() {
    for grey in [0.9, 0.75, 0.6] {
        let page = draw(&Pdf::new(format!("{grey} g 0 0 100 100 re f 0 g BT /F 10 Tf 50 50 Td (825) Tj ET")));
        // The five points before the figure, over its height.
        let runs: Vec<usize> = (128..150).flat_map(|y| black_runs((135..150).map(|x| is_black(&page, x, y)))).collect();
        assert!(!runs.is_empty() && runs.iter().all(|&run| run == 1), "{grey}: {runs:?}");
    }
}

#[test]
fn a_white_line_on_a_tint_has_a_black_rim() {
    let page = draw(&Pdf::new("0.8 g 0 0 100 100 re f 1 g 20 50 60 1 re f"));
    let is_all = |y, black| (60..240).all(|x| is_black(&page, x, y) == black);
    assert!(is_all(146, true) && is_all(148, false) && is_all(150, true));
}

#[test]
fn wide_and_outlined_bars_of_a_coloured_code_are_solid() {
    for operator in ["f", "B"] {
        let bars = |colour: &str| {
            let widths = (0..12).map(|at| (if at == 0 { 2 } else { 6 + 7 * at }, if at == 0 { 8 } else { 3 }));
            let bars: String = widths.map(|(x, width)| format!("{x} 10 {width} 80 re {operator} ")).collect();
            draw(&Pdf::new(format!("0 0 0.5 5 re f 0.1 w {colour} {bars}")))
        };
        assert!(bars("0.2 0.5 0.9 rg 0.2 0.5 0.9 RG") == bars(""), "{operator}");
    }
}
