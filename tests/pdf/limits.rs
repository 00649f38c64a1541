//! Files that ask for too much, or make no sense.

use huff_fax::formats::{Error, ReadOptions};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use crate::make::{Pdf, deflate, form, image, stream};
use crate::view::{fitted, read, read_all, square};

const BOMB: &str = "/Filter [/FlateDecode /RunLengthDecode]";

/// 300 MB of spaces.
fn bomb() -> Vec<u8> {
    deflate(&[129, b' '].repeat(300_000_000 / 128))
}

fn assert_refused(pdf: &Pdf, unit: &str) {
    let error = read(pdf, &square()).map(drop).unwrap_err();
    assert!(
        matches!(error, Error::TooLong { .. } | Error::TooLarge { .. }) && error.to_string().contains(unit),
        "{unit}: {error}"
    );
}

/// Forms of which each calls the next `calls` times.
fn nested(levels: usize, calls: usize) -> Pdf {
    let pdf = (5..levels + 4).fold(Pdf::new("/X Do").resources("/XObject << /X 4 0 R >>"), |pdf, next| {
        pdf.object(form(&format!("/Resources << /XObject << /X {next} 0 R >> >>"), &"/X Do ".repeat(calls)))
    });
    pdf.object(form("", "0 0 100 100 re n"))
}

#[test]
fn nothing_is_unpacked_past_the_limit() {
    let bomb = bomb();
    assert_refused(&Pdf::with_stream(stream(BOMB, &bomb)), "unpacked content");
    let font = "/Font << /F << /Subtype /TrueType /FontDescriptor << /FontFile2 4 0 R >> >> >>";
    assert_refused(&Pdf::new("BT /F 9 Tf ET").resources(font).object(stream(BOMB, &bomb)), "unpacked content");
    assert_refused(
        &Pdf::new("/C cs").resources("/ColorSpace << /C [/ICCBased 4 0 R] >>").object(stream(BOMB, &bomb)),
        "unpacked content",
    );
    assert_refused(
        &Pdf::new("").object(stream(&format!("/Type /ObjStm /N 1 /First 4 {BOMB}"), &bomb)),
        "unpacked objects",
    );
}

#[test]
fn nesting_is_counted() {
    assert!(read(&nested(40, 1), &square()).is_ok());
    assert_refused(&nested(60, 1), "levels of nesting");
    assert_refused(&nested(12, 10), "drawing operators");
    assert_refused(
        &Pdf::new("/X Do").resources("/XObject << /X 4 0 R >>").object(form("", "/X Do")),
        "levels of nesting",
    );

    let font = "/Font << /T << /Subtype /Type3 /FontBBox [0 0 1 1] /FontMatrix [1 0 0 1 0 0] /FirstChar 97 /LastChar 97 \
        /Widths [1] /Encoding << /Differences [97 /a] >> /CharProcs << /a 4 0 R >> >> >>";
    let text = "BT /T 1 Tf (aa) Tj ET";
    assert_refused(&Pdf::new(text).resources(font).object(stream("", format!("1 0 d0 {text}"))), "levels of nesting");
}

#[test]
fn sizes_are_checked_before_anything_is_made() {
    let shown = |object| Pdf::new("/I Do").resources("/XObject << /I 4 0 R >>").object(object);
    assert_refused(&shown(image(60_000, 60_000, "/ColorSpace /DeviceRGB /BitsPerComponent 8", [0])), "bytes");
    assert_refused(
        &shown(image(8, 8, "/ImageMask true /Filter /CCF /DecodeParms << /Columns 2000000000 >>", [0])),
        "pixels",
    );
    assert_refused(&Pdf::new("").page("/MediaBox [0 0 14400 14400]"), "bytes");
    assert_refused(&Pdf::new("q ".repeat(100_001)), "saved graphics states");
    assert_refused(&Pdf::new(format!("BT /F 1 Tf ({}) Tj ET", "x".repeat(100_001))), "text string");
    assert_refused(&Pdf::new("[0.6] 0 d 0 0 m 3000000 0 l S"), "segments");
    assert_eq!(read(&Pdf::new("").page("/MediaBox [0 0 14400 14400]"), &fitted()).unwrap().0.width(), 1728);
}

#[test]
fn what_grows_as_it_is_loaded_is_counted_as_grown() {
    let tinted = |entries: &str, data: &[u8]| {
        let function = stream(&format!("/Domain [0 1] /Range [0 1] {entries}"), data);
        Pdf::new("/C cs").resources("/ColorSpace << /C [/Separation /Ink /DeviceGray 4 0 R] >>").object(function)
    };
    assert_refused(
        &tinted("/FunctionType 0 /BitsPerSample 1 /Size [40000000]", &vec![0; 5_000_000]),
        "unpacked content",
    );
    assert_refused(&tinted("/FunctionType 4", &[b'{'; 100]), "levels of nesting");
    let font =
        "/Font << /F << /Subtype /Type0 /Encoding /Identity-H /DescendantFonts [<< /W [0 4000000000 500] >>] >> >>";
    assert_refused(&Pdf::new("BT /F 9 Tf ET").resources(font), "unpacked content");
    assert_refused(&Pdf::new(format!("[{}] 0 d", "1 ".repeat(600))), "dash pattern");
    assert_refused(&Pdf::new(format!("BT 7 Tr /F 1 Tf {} ET", "(@@@@@@@@@@) Tj ".repeat(50_000))), "segments");
}

#[test]
fn painting_is_counted() {
    let cell = "/PatternType 1 /PaintType 1 /TilingType 1 /BBox [0 0 100 100] /XStep 0.01 /YStep 0.01";
    let pdf =
        Pdf::new("/Pattern cs /P scn 0 0 100 100 re f").resources("/Pattern << /P 4 0 R >>").object(stream(cell, ""));
    assert_refused(&pdf, "painting steps");
}

fn number() -> impl Strategy<Value = String> {
    let extremes =
        ["0", "0.0000001", "-1", "2147483648", "-99999999999999999999", "1000000000000000000000000000000000000000"];
    prop_oneof![4 => (-20.0..120.0).prop_map(|number: f64| format!("{number:.2}")), 1 => prop::sample::select(extremes.map(String::from).to_vec())]
}

fn operation() -> impl Strategy<Value = String> {
    let templates = vec![
        "# # # # re f",
        "# # m # # l # # l b*",
        "# # m # # # # # # c S",
        "# # # # # # cm",
        "# w 1 J 1 j",
        "[# #] # d",
        "# g",
        "q",
        "Q",
        "# # m # # l # # l W n",
        "BT /F # Tf # # Td (ab) Tj ET",
        "2 Tr",
        "/I Do",
        "/B Do",
        "/S sh",
        "/Pattern cs /P scn",
    ];
    (prop::sample::select(templates), prop::collection::vec(number(), 8)).prop_map(|(template, numbers)| {
        numbers.iter().fold(format!("{template}\n"), |text, number| text.replacen('#', number, 1))
    })
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 150, rng_seed: RngSeed::Fixed(11), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn no_numbers_upset_the_painter(operations in prop::collection::vec(operation(), 1..10)) {
        let resources = "/XObject << /I 4 0 R /B 5 0 R >> /Pattern << /P 6 0 R >> /Shading << /S << /ShadingType 2 \
            /Coords [0 0 9 9] /ColorSpace /DeviceGray /Function << /FunctionType 2 /Domain [0 1] /N 1 >> >> >>";
        let pdf = Pdf::new(operations.concat())
            .page("/MediaBox [0 0 50 50]")
            .resources(resources)
            .object(image(2, 2, "/ColorSpace /DeviceGray /BitsPerComponent 8", [0, 99, 199, 255]))
            .object(image(8, 2, "/ImageMask true", [0x5A, 0xC3]))
            .object(stream("/PatternType 1 /PaintType 1 /TilingType 1 /BBox [0 0 5 5] /XStep 9 /YStep 9", "0 0 4 4 re f"));
        let result = read(&pdf, &square()).map(drop);
        prop_assert!(matches!(result, Ok(()) | Err(Error::TooLong { .. })), "{result:?}");
    }

    #[test]
    fn a_file_that_is_cut_short_never_passes_for_whole(length in 9..700_usize) {
        let pdf = Pdf::new("BT /F 20 Tf 5 50 Td (whole) Tj ET").pages(2);
        let (file, whole) = (pdf.bytes(), read(&pdf, &square()).unwrap().0);
        let mut strict = ReadOptions::default();
        strict.strict = true;
        if let Ok(pages) = read_all(&file[..length.min(file.len())], &strict, &square()) {
            prop_assert!(pages.len() == 2 && pages.iter().all(|(page, _)| *page == whole));
        }
    }
}
