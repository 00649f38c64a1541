//! Colour as contrast.

use std::io::Cursor;

use huff_fax::formats::Reader;
use huff_fax::page::{Page, Picture};
use huff_fax::prepare::{Binarize, Options};
use image::{DynamicImage, ImageFormat, RgbImage};

use crate::draw::*;

const PAPER: [u8; 3] = [240, 238, 232];
const BLACK: [u8; 3] = [25; 3];
const RED: [u8; 3] = [210, 30, 30];
/// It is as bright as the paper.
const YELLOW: [u8; 3] = [255, 255, 100];

fn is_band(x: u32, y: u32) -> bool {
    within(x, y, 60..660, 190..270)
}

/// A page whose sixth and seventh lines are in `print` on a band of `ground`.
fn banded(ground: [u8; 3], print: [u8; 3]) -> impl Fn(u32, u32) -> [u8; 3] {
    move |x, y| [[PAPER, BLACK], [ground, print]][usize::from(is_band(x, y))][usize::from(is_text(x, y))]
}

/// The share of black in the band's print, and between its letters.
fn print_and_ground(page: &Page) -> (f64, f64) {
    let is_line = |x, y| within(x, y, 100..610, 200..221);
    (ink(page, |x, y| is_line(x, y) && is_text(x, y)), ink(page, |x, y| is_line(x, y) && !is_beside_text(x, y)))
}

#[test]
fn pale_inks_are_black() {
    for print in [YELLOW, [255, 215, 235], [200, 250, 255]] {
        assert_only_text(&document(colour_scan(2.0, banded(PAPER, print))));
    }
}

#[test]
fn the_noise_of_coloured_paper_is_no_ink() {
    assert_only_text(&document(colour_scan(5.0, |x, y| if is_text(x, y) { [150, 150, 100] } else { [240, 240, 160] })));
}

#[test]
fn print_on_a_coloured_cell_can_be_read() {
    let cells =
        [([255, 255, 0], BLACK), ([255, 255, 0], [135; 3]), ([255, 255, 0], [0, 0, 255]), ([200, 0, 0], [0; 3])];
    for (ground, print) in cells.into_iter().chain([([30, 60, 160], [5; 3])]) {
        let (print, between) = print_and_ground(&document(colour_scan(1.0, banded(ground, print))));
        assert!(print > 0.97 && between < 0.02, "{print} and {between} on {ground:?}");
    }
}

#[test]
fn a_red_stamp_shows_on_any_dark_ground() {
    for ground in [[30; 3], [70; 3], [84; 3], [20, 30, 90], [40, 90, 160], [30, 120, 40]] {
        let (print, between) = print_and_ground(&document(colour_scan(1.0, banded(ground, RED))));
        assert!((print - between).abs() > 0.9, "{print} and {between} on {ground:?}");
    }
}

#[test]
fn light_print_on_a_colour_stays_white() {
    for (ground, print) in [([25, 110, 220], [255; 3]), (RED, [255; 3]), ([113; 3], [255, 255, 0])] {
        let (print, between) = print_and_ground(&document(colour_scan(1.0, banded(ground, print))));
        assert!(print < 0.05 && between > 0.98, "{print} and {between} on {ground:?}");
    }
}

#[test]
fn a_marker_hides_coloured_print_and_highlights() {
    for (ground, print) in [(PAPER, [255, 0, 0]), ([255, 255, 0], BLACK)] {
        let under = |x, y| {
            banded(ground, print)(x, y).map(|part| (f64::from(part) * patch(x, y, 200..500, 180..280, 0.28)) as u8)
        };
        assert_eq!(ink_within(&document(colour_scan(1.0, under)), 202..498, 182..278), 1.0, "{print:?} on {ground:?}");
    }
}

#[test]
fn a_code_without_margins_is_whole_in_any_colour() {
    for colour in [BLACK, [150; 3], [200; 3], RED, [255, 255, 0], [120, 220, 230]] {
        for module in [3, 9, 12, 17, 20, 40] {
            let is_ring = |x: u32, y: u32| x.min(y) == 0 || x.max(y) == 20;
            let is_matrix = |x: u32, y: u32| is_ring(x / module, y / module) || noise(x / module, y / module) > 0.0;
            let is_bars = |x: u32, _| is_matrix(x, 5 * module);
            for is_dark in [&is_matrix as &dyn Fn(u32, u32) -> bool, &is_bars] {
                let code = RgbImage::from_fn(21 * module, 21 * module, |x, y| {
                    [[255; 3], colour][usize::from(is_dark(x, y))].into()
                });
                let page = document(DynamicImage::from(code).try_into().unwrap());
                let (dark, light) = (ink(&page, is_dark), ink(&page, |x, y| !is_dark(x, y)));
                assert!(dark > 0.995 && light < 0.005, "{dark} and {light} for {colour:?} at {module}");
            }
        }
    }
}

fn read(file: Vec<u8>) -> huff_fax::formats::StoredPage {
    Reader::new(Cursor::new(file), &Default::default()).unwrap().next().unwrap().unwrap()
}

#[test]
fn colour_comes_from_every_reader() {
    let image = colour_image(0.0, banded(PAPER, YELLOW));
    let written = |format| {
        let mut file = Cursor::new(Vec::new());
        image.write_to(&mut file, format).unwrap();
        (format!("{format:?}"), file.into_inner())
    };
    let mut files = Vec::from([ImageFormat::Bmp, ImageFormat::Gif, ImageFormat::WebP, ImageFormat::Jpeg].map(written));
    files.push(("PPM".into(), [format!("P6 {WIDTH} {HEIGHT} 255\n").as_bytes(), &image].concat()));
    let mut file = Cursor::new(Vec::new());
    let mut tiff = tiff::encoder::TiffEncoder::new(&mut file).unwrap();
    tiff.write_image::<tiff::encoder::colortype::RGB8>(WIDTH, HEIGHT, &image).unwrap();
    files.push(("TIFF".into(), file.into_inner()));
    let palette = [PAPER, BLACK, YELLOW];
    let indices = image.pixels().map(|pixel| palette.iter().position(|colour| *colour == pixel.0).unwrap() as u8);
    for (kind, samples) in [(png::ColorType::Rgb, image.to_vec()), (png::ColorType::Indexed, indices.collect())] {
        let mut file = Vec::new();
        let mut encoder = png::Encoder::new(&mut file, WIDTH, HEIGHT);
        encoder.set_color(kind);
        encoder.set_palette(palette.as_flattened());
        encoder.write_header().unwrap().write_image_data(&samples).unwrap();
        files.push((format!("PNG {kind:?}"), file));
    }

    let mut options = Options::default();
    options.binarize = Some(Binarize::Document);
    for (name, file) in files {
        let (Picture::Grey(greys), _) = read(file.clone()).decode().unwrap() else { panic!("{name} has no greys") };
        assert!(greys.pixels()[201 * WIDTH as usize + 101].abs_diff(237) <= 4, "{name} does not give its brightness");
        for page in [read(file).to_page(&options).unwrap().0, document(Picture::Grey(greys))] {
            let (print, between) = print_and_ground(&page);
            assert!(print > 0.9 && between < 0.05, "{print} and {between} in {name}");
        }
    }
}

#[test]
fn colour_is_turned_and_scaled_with_the_picture() {
    let (page, _) =
        prepared(colour_scan(1.0, |x, y| if is_text(x, y) { YELLOW } else { PAPER }), |options| options.fit = true);
    let source = |x: u32, y: u32| (WIDTH - 1 - y * WIDTH / page.height(), x * HEIGHT / 1728);
    assert!(ink(&page, |x, y| is_text(source(x, y).0, source(x, y).1)) > 0.85);
}
