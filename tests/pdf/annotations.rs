//! Form fields and annotations.

use huff_fax::formats::FindingKind;

use crate::make::{Pdf, form};
use crate::view::{all_ink, draw, ink, kinds, left_out, read, square};

const FORM: &str = "/DA (/Helv 10 Tf 0 g) /DR << /Font << /Helv << /Type /Font /Subtype /Type1 /BaseFont /Helvetica >> \
    /Cour << /Type /Font /Subtype /Type1 /BaseFont /Courier >> >> >>";

fn annotated(entries: &str) -> Pdf {
    Pdf::new("").page(&format!("/Annots [<< /Type /Annot {entries} >>]"))
}

/// A field that takes the middle fifth of the page's height.
fn field(entries: &str) -> Pdf {
    annotated(&format!("/Subtype /Widget /T (name) /Rect [0 40 100 60] {entries}"))
        .catalog(&format!("/AcroForm << {FORM} >>"))
}

fn text(value: &str) -> Pdf {
    field(&format!("/FT /Tx /F 4 /V {value}"))
}

#[test]
fn a_value_is_set_as_the_same_text_would_be() {
    let set = Pdf::new("BT /F 10 Tf 2 46.5 Td (Smith, 12.50) Tj ET");
    assert!(draw(&text("(Smith, 12.50)")) == draw(&set));
    assert!(draw(&text("<FEFF004B00F6>")) == draw(&text("(K\\366)")));
    assert!(draw(&field("/Parent << /FT /Tx /V (Smith, 12.50) >>")) == draw(&set));
    assert!(draw(&field("/FT /Ch /Ff 131072 /V (s) /Opt [[(r) (Other)] [(s) (Smith, 12.50)]]")) == draw(&set));
    assert!(draw(&field("/FT /Tx /Ff 8192 /V (abc)")) == draw(&text("(***)")));
    assert!(draw(&field("/FT /Tx /DA (/Cour 10 Tf) /V (Smith, 12.50)")) != draw(&set));
}

#[test]
fn quadding_combs_and_lines_place_the_text() {
    let thirds = |pdf: Pdf| [0, 33, 66].map(|x| ink(&draw(&pdf), x..x + 33, 40..60) > 0.0);
    assert_eq!(thirds(field("/FT /Tx /Q 1 /V (ab)")), [false, true, false]);
    assert_eq!(thirds(field("/FT /Tx /Q 2 /V (ab)")), [false, false, true]);
    assert_eq!(thirds(field("/FT /Tx /Ff 16777216 /MaxLen 3 /V (ab)")), [true, true, false]);

    let lines = draw(&field("/FT /Tx /Ff 4096 /Rect [0 0 40 100] /V (Three short words\\rmore)"));
    assert!(ink(&lines, 0..40, 55..62) > 0.0);
    assert_eq!((ink(&lines, 0..40, 0..50), ink(&lines, 40..100, 0..100)), (0.0, 0.0));
}

#[test]
fn a_long_value_is_shrunk_and_what_cannot_be_shown_is_named() {
    let page = draw(&text("(A value that is much longer than its box)"));
    assert!(ink(&page, 90..98, 40..60) > 0.0 && ink(&page, 99..100, 40..60) == 0.0);

    let omission = |value: &str| left_out(&read(&text(value), &square()).unwrap().1);
    assert_eq!(
        omission(&format!("({})", "long ".repeat(40))),
        "in the field \"name\", the text is too long for its box, and is cut"
    );
    assert!(omission("<FEFF00415C71>").contains("\"山\" is left out"));
}

#[test]
fn a_value_may_be_in_any_alphabet_of_europe() {
    assert!(all_ink(&draw(&text("<FEFF017C>"))) > all_ink(&draw(&text("(z)"))));
    assert!(draw(&text("<FEFF017C>")) == draw(&text("<FEFF007A0307>")));
    assert!(all_ink(&draw(&text("<FEFF0416>"))) > 0.0 && all_ink(&draw(&text("<FEFF03BB>"))) > 0.0);
    // Hebrew runs the other way, and would be set backwards.
    assert_eq!(kinds(&text("<FEFF05D005D1>")), [FindingKind::TextLeftOut]);
}

#[test]
fn a_value_of_any_length_is_no_reason_to_refuse_the_file() {
    assert_eq!(kinds(&text(&format!("({})", "x".repeat(200_000)))), [FindingKind::TextLeftOut]);
}

#[test]
fn a_blank_or_outdated_appearance_gives_way_to_the_value() {
    let with = |appearance| field("/FT /Tx /V (new) /AP << /N 4 0 R >>").object(form("", appearance));
    let (new, old) = (draw(&text("(new)")), with("BT /Helv 50 Tf 0 20 Td (old) Tj ET"));
    assert!(draw(&with("/Tx BMC EMC")) == new);
    assert!(draw(&old) != new && all_ink(&draw(&old)) > 0.0);
    assert!(draw(&old.catalog(&format!("/AcroForm << /NeedAppearances true {FORM} >>"))) == new);
}

#[test]
fn boxes_are_ticked_by_their_state_or_their_value() {
    let states = "/AP << /N << /Yes 4 0 R >> >>";
    for (entries, is_ticked) in [
        ("/V /Yes".into(), true),
        ("/V /Off".into(), false),
        ("/Ff 32768 /AS /B /Parent << /V /B /Kids [1 2] >>".into(), true),
        ("/Ff 32768 /AS /Off /Parent << /V /B /Kids [1 2] >>".into(), false),
        (format!("/AS /Yes {states}"), true),
        (format!("/V /Yes {states}"), true),
        (format!("/AS /Off /V /Yes {states}"), false),
        (format!("/AS /Other {states}"), false),
        (format!("/Ff 32768 /AS /Off /Parent << /V /Yes /Kids [<< /AS /Off >> << /AS /Yes >>] >> {states}"), false),
        (format!("/AS /Off {states}"), false),
    ] {
        let page = draw(&field(&format!("/FT /Btn {entries}")).object(form("", "0 0 100 100 re f")));
        assert_eq!(all_ink(&page) > 0.0, is_ticked, "{entries}");
    }
}

#[test]
fn a_box_that_looks_other_than_its_value_is_named_unless_the_form_asks_for_new_looks() {
    let pdf = field("/FT /Btn /AS /Off /V /Yes /AP << /N << /Yes 4 0 R >> >>").object(form("", "0 0 100 100 re f"));
    assert_eq!(kinds(&pdf), [FindingKind::FieldConflict]);
    let renewed = pdf.catalog("/AcroForm << /NeedAppearances true >>");
    assert!(all_ink(&draw(&renewed)) > 0.0 && kinds(&renewed).is_empty());
}

#[test]
fn an_annotation_with_no_rotate_stays_upright_at_its_corner() {
    let stamp = "/Annots [<< /Subtype /Stamp /F 20 /Rect [10 50 50 60] /AP << /N 4 0 R >> >>] /Rotate 90";
    let page = draw(&Pdf::new("").page(stamp).object(form("", "0 0 100 100 re f")));
    assert_eq!((ink(&page, 60..100, 80..90), all_ink(&page)), (1.0, 0.04));
}

#[test]
fn an_annotation_is_drawn_if_it_shows_and_prints() {
    let layers = "/OCProperties << /OCGs [5 0 R] /D << /OFF [5 0 R] >> >>";
    for (entries, prints) in
        [("/F 4", true), ("/F 36", false), ("/F 0", false), ("", false), ("/F 6", false), ("/F 4 /OC 5 0 R", false)]
    {
        let pdf =
            annotated(&format!("/Subtype /Stamp /Rect [50 0 100 20] /AP << /N 4 0 R >> {entries}")).catalog(layers);
        let page =
            draw(&pdf.object(form("/Matrix [0 1 -1 0 0 0]", "0 0 100 50 re f")).object("<< /Type /OCG /Name (off) >>"));
        assert_eq!(
            (ink(&page, 75..100, 0..20), all_ink(&page)),
            if prints { (1.0, 0.05) } else { (0.0, 0.0) },
            "{entries}"
        );
    }
}

#[test]
fn a_lost_annotation_does_not_hide_those_after_it() {
    let pdf =
        Pdf::new("").page("/Annots [99 0 R null 4 0 R]").object("<< /Subtype /Square /F 4 /Rect [10 10 90 90] >>");
    assert!(all_ink(&draw(&pdf)) > 0.0);
}

#[test]
fn comments_without_an_appearance_are_given_one() {
    for entries in [
        "/Square",
        "/Circle /IC [0]",
        "/Line /L [20 20 80 80] /LE [/None /OpenArrow]",
        "/Polygon /Vertices [20 20 80 20 50 80]",
        "/Ink /InkList [[20 20 50 80 80 20]]",
        "/Highlight",
        "/Underline",
        "/StrikeOut",
        "/Text",
        "/Stamp /Name /Draft",
        "/FreeText /Contents (Call back) /DA (/Helv 9 Tf)",
    ] {
        let page = draw(&annotated(&format!("/F 4 /Rect [10 10 90 90] /Subtype {entries}")));
        assert!(all_ink(&page) > 0.0, "{entries}");
        assert!((ink(&page, 9..91, 9..91) * 0.82 * 0.82 - all_ink(&page)).abs() < 1e-9, "{entries}");
    }
    let report = read(&annotated("/F 4 /Rect [10 10 90 90] /Subtype /3D"), &square()).unwrap().1;
    assert_eq!(left_out(&report), "a \"3D\" annotation has no appearance, and cannot be drawn");
}
