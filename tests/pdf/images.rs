//! Images as scanners and other writers store them, whole or damaged.

use huff_fax::ccitt::{self, Coding, Params};
use huff_fax::formats::{FindingKind, Page};
use huff_fax::prepare::Options;

use crate::make::{Pdf, deflate, image};
use crate::view::{all_ink, draw, ink, kinds, read, square};

const GREY: &str = "/ColorSpace /DeviceGray /BitsPerComponent 8";
const BITS: &str = "/ColorSpace /DeviceGray /BitsPerComponent 1";
const SIDE: u32 = 96;

fn filling(object: Vec<u8>) -> Pdf {
    Pdf::new("100 0 0 100 0 0 cm /I Do").resources("/XObject << /I 4 0 R >>").object(object)
}

/// Rows of which the left half is mostly ones, and no two are alike.
fn rows() -> Vec<u8> {
    (0..SIDE as u8).flat_map(|y| [255, 255, 255, 255, 255, y | 0x80, 0, 0, 0, 0, 0, 0]).collect()
}

fn group_4() -> Vec<u8> {
    ccitt::encode(&rows(), &Params::new(Coding::Mmr, SIDE)).unwrap()
}

/// A page and one generic region that is coded in MMR (T.88, 7.4.8 and 7.4.6).
fn jbig2() -> Vec<u8> {
    let size = [SIDE, SIDE, 0, 0].map(u32::to_be_bytes).concat();
    let segment = |number: u8, kind: u8, data: Vec<u8>| {
        [&[0, 0, 0, number, kind, 0, 1][..], &(data.len() as u32).to_be_bytes(), &data].concat()
    };
    [segment(0, 48, [&size[..], &[0, 0, 0]].concat()), segment(1, 38, [size.clone(), vec![0, 1], group_4()].concat())]
        .concat()
}

fn as_stored(pdf: &Pdf) -> (Page, bool) {
    let (page, report) = read(pdf, &Options::default()).unwrap();
    (page, report.is_damaged())
}

#[test]
fn jbig2_is_read_with_or_without_a_file_header() {
    for header in [&b""[..], b"\x97JB2\r\n\x1A\n\x01\0\0\0\x01"] {
        let data = [header, &jbig2()].concat();
        let (page, is_damaged) = as_stored(&filling(image(SIDE, SIDE, &format!("{BITS} /Filter /JBIG2Decode"), data)));
        assert!(page.pixels() == rows() && !is_damaged);
    }
}

#[test]
fn what_survives_of_a_cut_image_stays_in_its_place_and_the_rest_is_white() {
    let half = |data: Vec<u8>| data[..data.len() * 3 / 5].to_vec();
    let noisy = |channels: u32| {
        (0..SIDE * SIDE * channels).map(|at| (at.wrapping_mul(2_654_435_761) >> 28) as u8).collect::<Vec<u8>>()
    };
    let fax = "/Filter /CCITTFaxDecode /DecodeParms << /K -1 /Columns 96";
    for (entries, data) in [
        (format!("{BITS} /Filter /JBIG2Decode"), jbig2()),
        (format!("{BITS} {fax} >>"), group_4()),
        (
            format!("/ColorSpace [/Indexed /DeviceRGB 1 <FFFFFF000020>] /BitsPerComponent 1 {fax} /BlackIs1 true >>"),
            group_4(),
        ),
        (format!("{BITS} /Decode [1 0]"), rows()),
        (GREY.into(), noisy(1)),
        ("/ColorSpace /DeviceRGB /BitsPerComponent 8 /Filter /FlateDecode".into(), deflate(&noisy(3))),
        ("/ColorSpace /DeviceGray /BitsPerComponent 16".into(), noisy(2)),
    ] {
        let (page, report) = read(&filling(image(SIDE, SIDE, &entries, half(data))), &square()).unwrap();
        assert!(report.is_damaged(), "{entries}");
        assert!(ink(&page, 2..38, 75..98) > 0.95 && ink(&page, 0..100, 0..25) == 0.0, "{entries}");
    }
}

#[test]
fn a_mask_that_is_cut_or_missing_is_told_and_shows_nothing_of_what_it_may_have_cut_away() {
    let masked = |key: &str| filling(image(2, 2, &format!("{GREY} /{key} 5 0 R"), [0, 1, 2, 3]));
    let fax = "/ImageMask true /Filter /CCITTFaxDecode /DecodeParms << /K -1 /Columns 96 >>";
    assert_eq!(ink(&draw(&masked("Mask").object(image(SIDE, SIDE, fax, group_4()))), 0..40, 0..100), 1.0);
    for pdf in [
        masked("SMask"),
        masked("Mask"),
        masked("SMask").object(image(8, 8, GREY, [255; 32])),
        masked("Mask").object(image(SIDE, SIDE, fax, &group_4()[..40])),
    ] {
        assert_eq!(kinds(&pdf), [FindingKind::ImageDamaged]);
        assert_eq!(ink(&read(&pdf, &square()).unwrap().0, 0..100, 0..40), 0.0);
    }
}

#[test]
fn columns_beyond_the_width_are_padding_or_damage() {
    let with = |width| {
        filling(image(width, SIDE, &format!("{BITS} /Filter /CCF /DecodeParms << /K -1 /Columns 96 >>"), group_4()))
    };
    assert!(!as_stored(&with(90)).1 && as_stored(&with(40)).1);
}

#[test]
fn a_scan_in_strips_is_one_image() {
    let strips =
        Pdf::new("q 100 0 0 50 0 50 cm /A Do Q 100 0 0 50 0 0 cm /B Do").resources("/XObject << /A 4 0 R /B 5 0 R >>");
    let pdf = rows()
        .chunks(rows().len() / 2)
        .fold(strips, |pdf, half| pdf.object(image(SIDE, SIDE / 2, &format!("{BITS} /Decode [1 0]"), half)));
    assert!(as_stored(&pdf).0.pixels() == rows());
}

#[test]
fn an_image_is_the_page_only_if_nothing_else_shows() {
    let with = |before: &str, entries: &str| {
        let pdf = Pdf::new(format!("{before} 100 0 0 98 0 0 cm /I Do")).resources("/XObject << /I 4 0 R >>");
        as_stored(&pdf.object(image(SIDE, SIDE, &format!("{BITS} /Decode [1 0] {entries}"), rows()))).0
    };
    assert!(with("BT /F 8 Tf 60 50 Td (under) Tj ET", "").pixels() == rows());
    assert!(ink(&with("BT /F 8 Tf 60 50 Td (under) Tj ET", "/Mask [0 0]"), 55..100, 0..98) > 0.0);
    assert!(ink(&with("60 98.6 20 1 re f", ""), 55..100, 98..100) > 0.0);
}

#[test]
fn a_transfer_function_holds_for_images_of_one_bit() {
    let inverting = "/ExtGState << /G << /TR << /FunctionType 2 /Domain [0 1] /C0 [1] /C1 [0] /N 1 >> >> >>";
    let pdf = Pdf::new("/G gs 100 0 0 100 0 0 cm /I Do").resources(&format!("{inverting} /XObject << /I 4 0 R >>"));
    assert!(as_stored(&pdf.object(image(SIDE, SIDE, BITS, rows()))).0.pixels() == rows());
}

#[test]
fn a_photograph_that_fills_the_page_keeps_its_tones() {
    let hills =
        |at: u32| (170.0 + 50.0 * (f64::from(at % SIDE) / 9.0).sin() * (f64::from(at / SIDE) / 14.0).cos()) as u8;
    let page = draw(&filling(image(SIDE, SIDE, GREY, (0..SIDE * SIDE).map(hills).collect::<Vec<_>>())));
    assert!((0.25..0.42).contains(&all_ink(&page)) && ink(&page, 40..48, 90..100) > 2.0 * ink(&page, 11..19, 90..100));
}

#[test]
fn a_logo_keeps_its_pale_strokes_its_tints_and_what_touches_its_edge() {
    let grey = |at: u32| match (at % 120, at / 120) {
        (..20, ..20) => 10,
        (90.., 90..) => 150,
        (_, 40 | 50 | 60) => 205,
        _ => 250,
    };
    let pdf = Pdf::new("40 0 0 40 0 0 cm /I Do").resources("/XObject << /I 4 0 R >>");
    let page = draw(&pdf.object(image(120, 120, GREY, (0..120 * 120).map(grey).collect::<Vec<_>>())));
    assert_eq!((ink(&page, 0..6, 34..40), ink(&page, 0..40, 18..28)), (1.0, 0.1));
    assert!((0.3..0.5).contains(&ink(&page, 31..39, 1..9)));
}

#[test]
fn a_yellow_box_at_the_edge_of_a_small_image_is_solid() {
    let colour =
        |at: u32| if [at % 30, at / 30].iter().all(|at| (3..27).contains(at)) { [255; 3] } else { [255, 240, 0] };
    let samples: Vec<u8> = (0..30 * 30).flat_map(colour).collect();
    let pdf = Pdf::new("10 0 0 10 10 10 cm /I Do").resources("/XObject << /I 4 0 R >>");
    let page = draw(&pdf.object(image(30, 30, "/ColorSpace /DeviceRGB /BitsPerComponent 8", samples)));
    assert_eq!((ink(&page, 10..11, 10..20), ink(&page, 10..20, 19..20), ink(&page, 11..19, 11..19)), (1.0, 1.0, 0.0));
}

#[test]
fn grey_print_on_a_dark_screenshot_is_solid() {
    let greys: Vec<u8> = (0..120 * 120).map(|at| if at / 120 % 10 == 5 { 90 } else { 30 }).collect();
    let pdf = Pdf::new("40 0 0 40 0 0 cm /I Do").resources("/XObject << /I 4 0 R >>");
    assert_eq!(ink(&draw(&pdf.object(image(120, 120, GREY, greys))), 10..30, 10..30), 0.9);
}

#[test]
fn a_large_pale_matrix_is_solid() {
    let colour = |at: u32| if (at / 12 + at % 12).is_multiple_of(2) { [255, 170, 0] } else { [255; 3] };
    let samples: Vec<u8> = (0..144).flat_map(colour).collect();
    assert_eq!(all_ink(&draw(&filling(image(12, 12, "/ColorSpace /DeviceRGB /BitsPerComponent 8", samples)))), 0.5);
}

#[test]
fn white_strokes_on_a_panel_in_an_image_have_a_black_rim() {
    let grey = |at: u32| match (at % 120, at / 120) {
        (_, 10 | 20 | 30) => 0,
        (20..100, 90 | 91) => 255,
        (_, 70..) => 190,
        _ => 255,
    };
    let pdf = Pdf::new("40 0 0 40 0 60 cm /I Do").resources("/XObject << /I 4 0 R >>");
    let page = draw(&pdf.object(image(120, 120, GREY, (0..120 * 120).map(grey).collect::<Vec<_>>())));
    let is_all = |y, black| (22..98).all(|x| crate::view::is_black(&page, x, y) == black);
    assert!(is_all(89, true) && is_all(90, false) && is_all(92, true));
}
