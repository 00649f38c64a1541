//! What a viewer does not show has no effect on the fax.

use huff_fax::formats::{FindingKind, Page, Resolution};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use crate::make::{Pdf, form, image};
use crate::view::{all_ink, at, draw, draw_with, ink, is_black, kinds, read, square};

const TEXT: &str = "BT /F 8 Tf 10 50 Td (Dose: 0.25 mg) Tj ET";
const BOX: &str = "5 40 90 25 re f";
const STATES: &str = "/ExtGState << /Half << /ca 0.5 >> /Multiply << /BM /Multiply >> /Screen << /BM /Screen >> \
    /Darken << /BM /Darken >> /Lighten << /BM /Lighten >> /Masked << /SMask << /S /Luminosity /G 5 0 R >> >> >>";
const GROUP: &str = "/Group << /S /Transparency >>";

/// A page on which `/X` is a group with `grouped` in it, and `/I` an image of greys.
fn scene(content: &str, grouped: &str) -> Pdf {
    let greys: Vec<u8> = (0..64).map(|at| 40 + at * 3).collect();
    Pdf::new(content)
        .resources(&format!("{STATES} /XObject << /X 4 0 R /I 6 0 R >>"))
        .object(form(GROUP, grouped))
        .object(form(GROUP, "1 g 0 0 100 60 re f 0.5 g 0 60 100 40 re f"))
        .object(image(8, 8, "/ColorSpace /DeviceGray /BitsPerComponent 8", greys))
}

/// `SECRET` stands for the text.
fn assert_hidden(content: &str, grouped: &str) {
    let with = |text| draw(&scene(&content.replace("SECRET", text), &grouped.replace("SECRET", text)));
    assert!(with(TEXT) == with(""), "{content} with {grouped}");
}

#[test]
fn text_under_any_cover_leaves_no_trace() {
    for cover in [
        format!("1 g {BOX}"),
        format!("0 g {BOX}"),
        format!("0.5 g {BOX}"),
        format!("/Half gs 0 g {}", format!("{BOX} ").repeat(9)),
        format!("/Half gs 1 0.8 0 rg {}", format!("{BOX} ").repeat(9)),
        format!("/Multiply gs 0 g {BOX}"),
        format!("/Darken gs 0 g {BOX}"),
        format!("/Screen gs 1 g {BOX}"),
        "25 w 5 52 m 95 52 l S".into(),
        "90 0 0 25 5 40 cm /I Do".into(),
    ] {
        assert_hidden(&format!("SECRET {cover}"), "");
        assert_hidden("SECRET /X Do", &cover);
        for state in ["Half", "Multiply", "Masked"] {
            assert_hidden(&format!("0.8 g 0 0 50 100 re f 0 g /{state} gs /X Do"), &format!("SECRET {cover}"));
        }
    }
}

#[test]
fn blocks_and_hatching_hide_a_scan_or_outlined_text() {
    let hatching: String = (0..20).map(|at| format!("{0} 42 m {0} 62 l S ", 8 + 4 * at)).collect();
    let blocks = "BT /Z 30 Tf -6 Tc 3 42 Td (nnnnn) Tj ET";
    let page = |under: &str, is_written: bool, cover: &str| {
        let grey = |at: u32| {
            if is_written && at % 7 < 2 && (20..220).contains(&(at % 280)) && (15..30).contains(&(at / 280)) {
                0
            } else {
                235
            }
        };
        let fonts = "/Font << /Z << /Type /Font /Subtype /Type1 /BaseFont /ZapfDingbats >> >>";
        let pdf =
            Pdf::new(format!("q {under} Q {cover}")).resources(&format!("{fonts} {STATES} /XObject << /I 4 0 R >>"));
        draw(&pdf.object(image(
            280,
            50,
            "/ColorSpace /DeviceGray /BitsPerComponent 8",
            (0..280 * 50).map(grey).collect::<Vec<_>>(),
        )))
    };
    for colour in ["0 g 0 G", "1 0 0 rg 1 0 0 RG", "0.5 g 0.5 G", "1 g 1 G", "0 0 0 1 k 0 0 0 1 K"] {
        for cover in [format!("{colour} {blocks}"), format!("{colour} 5 w {hatching} 97 5 m 97 95 l S")] {
            let scan = "93 0 0 17 4 43 cm /I Do";
            assert!(page(scan, true, &cover) == page(scan, false, &cover), "{cover}");
            assert!(
                page("0.3 g 20 48 1 8 re 30 50 30 1 re f BT ET", false, &cover) == page("", false, &cover),
                "{cover}"
            );
        }
    }
}

#[test]
fn print_in_an_image_stays_hidden_on_black_and_under_many_veils() {
    let striped = |paper: u8, ink: u8| {
        (0..600 * 600).map(|at| if at / 600 % 12 < 2 && at % 20 < 14 { ink } else { paper }).collect::<Vec<_>>()
    };
    let page = |greys: Vec<u8>, cover: &str| {
        let pdf = Pdf::new(format!("q 100 0 0 100 0 0 cm /I Do Q {cover}"))
            .resources(&format!("{STATES} /XObject << /I 4 0 R >>"));
        draw(&pdf.object(image(600, 600, "/ColorSpace /DeviceGray /BitsPerComponent 8", greys)))
    };
    assert_eq!(all_ink(&page(striped(0, 36), "")), 1.0);
    let veiled = page(striped(240, 40), &format!("/Half gs 1 g {}", format!("{BOX} ").repeat(4)));
    assert!(ink(&veiled, 8..92, 43..62) == 0.0 && ink(&veiled, 8..92, 5..35) > 0.05);
}

#[test]
fn text_in_the_tone_of_its_ground_is_not_shown() {
    assert_hidden("1 g SECRET", "");
    assert_hidden("3 Tr SECRET", "");
    assert_hidden(&format!("0.6 g {BOX} SECRET"), "");
    for (ground, text) in [("0 g", "0 g"), ("0 g", "0.19 g"), ("0 0 0 1 k", "0 g"), ("0.15 g", "0 0 0.5 rg")] {
        assert_hidden(&format!("{ground} {BOX} {text} SECRET"), "");
    }
    let lighter = draw(&Pdf::new(format!("0 0 100 100 re f 0.3 g {TEXT}")));
    assert!((all_ink(&lighter) + all_ink(&draw(&Pdf::new(TEXT))) - 1.0).abs() < 1e-9);
}

#[test]
fn text_under_a_highlighter_or_one_veil_is_kept() {
    let plain = draw(&Pdf::new(TEXT));
    for cover in [format!("/Multiply gs 1 1 0 rg {BOX}"), format!("/Half gs 1 g {BOX}")] {
        let page = draw(&scene(&format!("{TEXT} {cover}"), ""));
        assert!(pixels().all(|(x, y)| !is_black(&plain, x, y) || is_black(&page, x, y)), "{cover}");
    }
}

fn pixels() -> impl Iterator<Item = (u32, u32)> {
    (0..300).flat_map(|x| (0..300).map(move |y| (x, y)))
}

/// Object 4 is a layer that is on, 5 one that is off, and 6 one that shows but does not print.
fn layered(content: &str, properties: &str) -> Pdf {
    Pdf::new(content)
        .catalog("/OCProperties << /OCGs [4 0 R 5 0 R 6 0 R] /D << /OFF [5 0 R] >> >>")
        .resources(&format!("/Properties << /L {properties} >>"))
        .object("<< /Type /OCG /Name (on) >>")
        .object("<< /Type /OCG /Name (off) >>")
        .object("<< /Type /OCG /Name (screen) /Usage << /Print << /PrintState /OFF >> >> >>")
}

#[test]
fn a_layer_shows_by_its_group_its_policy_or_its_expression() {
    for (properties, shows) in [
        ("4 0 R", true),
        ("5 0 R", false),
        ("<< /Type /OCMD /OCGs [4 0 R 5 0 R] >>", true),
        ("<< /Type /OCMD /OCGs [4 0 R 5 0 R] /P /AllOn >>", false),
        ("<< /Type /OCMD /OCGs 5 0 R /P /AllOff >>", true),
        ("<< /Type /OCMD /VE [/Not 4 0 R] >>", false),
        ("<< /Type /OCMD /OCGs 5 0 R /VE [/And 4 0 R [/Not 5 0 R]] >>", true),
        ("<< /Type /OCMD /VE [/Or 5 0 R [/Not 4 0 R]] >>", false),
    ] {
        let page = draw(&layered(&format!("/OC /L BDC {TEXT} EMC"), properties));
        assert_eq!(all_ink(&page) > 0.0, shows, "{properties}");
    }
}

#[test]
fn a_cover_that_is_set_not_to_print_still_hides() {
    let layer = layered(&format!("{TEXT} /OC /L BDC 0.5 g {BOX} 0 g 1 0 0 1 0 30 cm {TEXT} EMC"), "6 0 R");
    assert_eq!((all_ink(&draw(&layer)), kinds(&layer)), (0.0, vec![FindingKind::NotPrinted]));

    for (colour, black) in [("[0]", 1.0), ("[1 1 1]", 0.0)] {
        let annotation = format!("/Annots [<< /Subtype /Square /Rect [5 40 95 65] /C {colour} /IC {colour} >>]");
        let pdf = Pdf::new(TEXT).page(&annotation);
        assert_eq!((ink(&draw(&pdf), 6..94, 42..63), kinds(&pdf)), (black, vec![FindingKind::NotPrinted]));
    }
}

#[test]
fn any_shape_that_does_not_print_covers_and_text_on_it_looks_as_it_did() {
    let scribble: String = (0..12).map(|at| format!("5 {0} m 95 {0} l S ", 45.0 + 1.5 * f64::from(at))).collect();
    for cover in [
        format!("2 w {scribble}"),
        "5 40 m 30 40 l 30 65 l 5 65 l h 30 40 m 30 65 l 55 65 l 55 40 l h f 55 40 40 25 re f".into(),
        "90 0 0 25 5 40 cm BI /W 1 /H 1 /IM true /F /AHx ID 00> EI".into(),
    ] {
        assert_eq!(all_ink(&draw(&layered(&format!("{TEXT} /OC /L BDC {cover} EMC"), "6 0 R"))), 0.0, "{cover}");
    }
    let on_box =
        |ground: &str, text: &str| draw(&layered(&format!("/OC /L BDC {ground} {BOX} EMC {text} {TEXT}"), "6 0 R"));
    assert_eq!((all_ink(&on_box("0 g", "0 g")), all_ink(&on_box("1 0 0 rg", "1 0 0 rg"))), (0.0, 0.0));
    assert!(on_box("0 0 0.5 rg", "1 g") == draw(&Pdf::new(TEXT)) && on_box("0.9 g", "0 g") == draw(&Pdf::new(TEXT)));
}

#[test]
fn a_layer_that_a_viewer_turns_on_is_drawn() {
    let pdf = Pdf::new(format!("/OC /L BDC {TEXT} EMC"))
        .catalog("/OCProperties << /OCGs [4 0 R] /D << /OFF [4 0 R] /AS [<< /Event /View /Category [/View] /OCGs [4 0 R] >>] >> >>")
        .resources("/Properties << /L 4 0 R >>")
        .object("<< /Type /OCG /Name (a) /Usage << /View << /ViewState /ON >> >> >>");
    assert!(draw(&pdf) == draw(&Pdf::new(TEXT)));
}

#[test]
fn a_redaction_that_was_never_applied_is_blacked_out_and_told() {
    let above = "<< /Subtype /FreeText /F 4 /Rect [5 40 95 65] /Contents (Smith) /DA (1 g) >>";
    let pdf = Pdf::new(TEXT).page(&format!("/Annots [<< /Subtype /Redact /Rect [5 40 95 65] >> {above}]"));
    let (page, report) = read(&pdf, &square()).unwrap();
    assert_eq!((ink(&page, 5..95, 40..65), kinds(&pdf)), (1.0, vec![FindingKind::RedactionPending]));
    assert!(report.is_damaged());
}

/// Paint that shows nothing of what is under it, on a rectangle.
fn cover() -> impl Strategy<Value = (String, [u32; 4])> {
    let paint = prop_oneof![
        colour().prop_map(|colour| format!("{colour} AREA")),
        colour().prop_map(|colour| format!("/Half gs {colour} {}", "AREA ".repeat(12))),
        Just("/Multiply gs 0 g AREA".to_owned()),
        Just("/Darken gs 0 g AREA".to_owned()),
        Just("/Screen gs 1 g AREA".to_owned()),
        Just("/Lighten gs 1 g AREA".to_owned()),
    ];
    (paint, [0..60_u32, 0..60, 16..80, 16..80]).prop_map(|(paint, area @ [x, y, width, height])| {
        (format!("q {} Q ", paint.replace("AREA", &format!("{x} {y} {width} {height} re f"))), area)
    })
}

fn colour() -> impl Strategy<Value = String> {
    [0..=4, 0..=4, 0..=4].prop_map(|parts| parts.map(|part| format!("{} ", f64::from(part) / 4.0)).concat() + "rg")
}

/// Words and a rule, all over the page.
fn writing() -> impl Strategy<Value = String> {
    let word = (colour(), 4..60, 0..90, 0..90, prop::collection::vec(b'A'..=b'Z', 1..8)).prop_map(
        |(colour, size, x, y, letters)| {
            format!(
                "{colour} BT /F {size} Tf {x} {y} Td ({}) Tj ET {x} {y} 40 0.5 re f ",
                String::from_utf8(letters).unwrap()
            )
        },
    );
    prop::collection::vec(word, 1..6).prop_map(|words| format!("q {} Q", words.concat()))
}

/// The pixels, at three to the point, that lie more than `margin` points inside one of the areas.
fn deep_inside(page: &Page, areas: &[[u32; 4]], margin: u32) -> Vec<bool> {
    let is_inside = |&(x, y): &(u32, u32)| {
        let holds =
            |at: u32, start: u32, length: u32| (3 * (start + margin)..3 * (start + length - margin)).contains(&at);
        areas.iter().any(|&[left, bottom, width, height]| holds(x, left, width) && holds(299 - y, bottom, height))
    };
    pixels().filter(is_inside).map(|(x, y)| is_black(page, x, y)).collect()
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 96, failure_persistence: None, rng_seed: RngSeed::Fixed(20), ..ProptestConfig::default() })]

    #[test]
    fn the_page_does_not_depend_on_text_where_the_picture_does_not(
        ground in prop_oneof![Just(String::new()), colour().prop_map(|colour| colour + " 0 0 100 100 re f")],
        texts in [writing(), writing()],
        covers in prop::collection::vec(cover(), 1..4),
        state in prop::sample::select(&["", "/Half gs", "/Multiply gs", "/Masked gs"][..]),
    ) {
        let (paints, areas): (String, Vec<_>) = covers.into_iter().unzip();
        // Translucent coats leave a shape one level in 255, in a viewer too, and that may move a dot. Text has no dots.
        let texts = texts.map(|text| if paints.contains("Half") { text.replace("re f", "re n") } else { text });
        let page = |text: &str| draw(&scene(&format!("{ground} {state} /X Do"), &format!("{text} {paints}")));
        // What shows beside a cover has a rim, fine dots around it, and a say in what is a line.
        let [one, other] = texts.each_ref().map(|text| deep_inside(&page(text), &areas, 6));
        prop_assert!(one == other);

        // Text that is wholly covered changes no pixel anywhere.
        let [x, y, width, height] = areas[0];
        let clipped = |text| format!("q {x} {y} {width} {height} re W n {text} Q");
        prop_assert!(page(&clipped(&texts[0])) == page(&clipped(&texts[1])));
    }
}

#[test]
fn a_cover_holds_where_pixels_are_not_square_and_edges_fall_between_them() {
    let with = |text: &str| {
        let pdf = Pdf::new(format!("{text} 0.5 g 9.87 47.31 60.2 9.77 re f"));
        draw_with(&pdf, &at(Resolution::STANDARD))
    };
    assert!(with(TEXT) == with(""));
}
