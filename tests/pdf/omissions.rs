//! Nothing is left out in silence.

use std::time::Duration;

use assert_cmd::Command;

use huff_fax::formats::{ReadOptions, Warning};

use crate::make::{Pdf, deflate, image, stream};
use crate::view::{all_ink, draw, ink, left_out, read, read_all, square};

const GREY: &str = "/ColorSpace /DeviceGray /BitsPerComponent 8";

fn in_font(font: &str, shown: &str) -> Pdf {
    Pdf::new(format!("BT /F 20 Tf 5 50 Td {shown} Tj ET"))
        .resources(&format!("/Font << /F << /Type /Font {font} >> >>"))
}

fn composite(encoding: &str, ordering: &str) -> String {
    format!(
        "/Subtype /Type0 /BaseFont /Far /Encoding /{encoding} /DescendantFonts [<< /Type /Font /Subtype /CIDFontType0 \
        /BaseFont /Far /CIDSystemInfo << /Registry (Adobe) /Ordering ({ordering}) /Supplement 2 >> >>]"
    )
}

fn with_image(object: Vec<u8>) -> Pdf {
    Pdf::new("50 0 0 50 0 0 cm /I Do").resources("/XObject << /I 4 0 R >>").object(object)
}

fn assert_told(file: &[u8], words: &str) {
    let told = left_out(&read_all(file, &ReadOptions::default(), &square()).unwrap()[0].1);
    assert!(told.contains(words), "{words:?} is not in {told:?}");
    let mut strict = ReadOptions::default();
    strict.strict = true;
    assert_eq!(read_all(file, &strict, &square()).unwrap_err().to_string(), told);
}

#[test]
fn missing_fonts_and_glyphs_are_named() {
    let damaged = "/Subtype /TrueType /BaseFont /Mine /FontDescriptor << /FontFile2 4 0 R >>";
    for (pdf, words) in [
        (
            in_font(&composite("UniJIS-UCS2-H", "Japan1"), "<5C715DDD>"),
            "2 characters are left out (\"山川\"): the font \"Far\"",
        ),
        (in_font(&composite("Identity-H", "Identity"), "<0024>"), "1 character is left out"),
        (in_font("/Subtype /TrueType /BaseFont /Webdings", "(x)"), "the font \"Webdings\" is not in the file"),
        (in_font("/Subtype /TrueType /BaseFont /SimSun /Encoding /WinAnsiEncoding", "<C4BF>"), "2 characters"),
        (in_font(damaged, "(x)").object(stream("", "no font")), "the font \"Mine\" is damaged"),
        (in_font("/Subtype /Type9 /BaseFont /Odd", "(x)"), "the font \"Odd\" cannot be read"),
        (Pdf::new("BT /G 9 Tf (x) Tj ET"), "the font \"G\" is missing"),
    ] {
        assert_told(&pdf.bytes(), words);
    }
}

#[test]
fn no_other_glyph_stands_in_for_a_missing_one() {
    let (page, _) = read(&in_font(&composite("Identity-H", "Identity"), "<00240025>"), &square()).unwrap();
    assert_eq!(all_ink(&page), 0.0);
}

#[test]
fn a_font_that_loses_nothing_is_no_damage() {
    assert!(all_ink(&draw(&in_font(&composite("UniJIS-UCS2-H", "Japan1"), "<004100200042>"))) > 0.0);
    assert_eq!(all_ink(&draw(&in_font("/Subtype /Type9", "3 Tr (x)"))), 0.0);
    assert!(all_ink(&draw(&Pdf::new("BT /F 9 Tf 5 5 Td (a\\tb\\r\\n) Tj ET"))) > 0.0);
    for glyph in ["afii10024", "lambda", "rcaron", "uni0105"] {
        let font = format!("/Subtype /Type1 /BaseFont /Helvetica /Encoding << /Differences [65 /{glyph}] >>");
        assert!(all_ink(&draw(&in_font(&font, "(A)"))) > 0.0, "{glyph}");
    }
    let (_, report) = read(&in_font("/Subtype /TrueType /BaseFont /Calibri", "(x)"), &square()).unwrap();
    assert!(matches!(&report.warnings[..], [Warning::Note(text)] if text.contains("Calibri")));
}

#[test]
fn broken_images_are_told() {
    for object in [
        image(8, 8, &format!("{GREY} /Filter /DCTDecode"), "no JPEG"),
        image(8, 8, GREY, [100; 20]),
        image(8, 8, GREY, []),
        image(8, 8, &format!("{GREY} /Filter /Unheard"), [100; 64]),
        image(0, 8, GREY, []),
    ] {
        assert_told(&with_image(object).bytes(), "an image is damaged");
    }
    assert_told(&Pdf::new("/Logo Do").bytes(), "the image or form \"Logo\" is missing");
}

#[test]
fn damaged_content_is_told() {
    let packed = deflate("0 0 9 9 re f 20 20 9 9 re f 40 45 8 7 re f".as_bytes());
    let mut wrong_sum = packed.clone();
    *wrong_sum.last_mut().unwrap() ^= 1;
    for data in [&packed[..packed.len() / 2], &wrong_sum] {
        assert_told(&Pdf::with_stream(stream("/Filter /FlateDecode", data)).bytes(), "content is damaged");
    }
    assert_told(&Pdf::new("0 0 9 9 re f 5 m 20 20 9 9 re f").bytes(), "content is damaged");
    assert_told(&Pdf::new("").page("/Contents 99 0 R").bytes(), "content is missing");
}

#[test]
fn lost_pages_and_xfa_forms_are_told() {
    let file = String::from_utf8(Pdf::new("").pages(2).bytes()).unwrap().replace("5 0 R ]", "9 0 R ]");
    assert_told(file.as_bytes(), "the file has 2 pages, of which only 1 can be found");
    assert_told(&Pdf::new("").catalog("/AcroForm << /XFA [] /Fields [] >>").bytes(), "XFA form");
    draw(&Pdf::new("").catalog("/AcroForm << /XFA [] /Fields [<< /T (drawn) >>] >>"));
}

#[test]
fn other_files_in_the_same_input_are_told() {
    let file = Pdf::new("").bytes();
    assert_told(&file.repeat(2), "several PDFs");
    assert_told(&[&file[..], b"P4 8 1 x"].concat(), "a PBM file follows");
    assert_told(&[&file[..], b"9 0 obj 1 endobj 10 0 o"].concat(), "cut short");
    draw(&Pdf::new("").object(stream("/Type /EmbeddedFile", &file)));
}

#[test]
fn a_password_is_asked_for() {
    let key = "0123456789abcdef".repeat(4);
    let locked = Pdf::new("").object(format!("<< /Filter /Standard /V 1 /R 2 /P -4 /O <{key}> /U <{key}> >>"));
    let file = String::from_utf8(locked.bytes()).unwrap().replace("/Root", "/Encrypt 4 0 R /ID [<00> <00>] /Root");
    let error = read_all(file.as_bytes(), &ReadOptions::default(), &square()).unwrap_err();
    assert!(error.to_string().starts_with("this PDF needs a password"), "{error}");
}

#[test]
#[ignore = "needs qpdf"]
fn an_owner_password_is_no_obstacle() {
    let folder = tempfile::tempdir().unwrap();
    let (pdf, path) = (Pdf::new("BT /F 20 Tf 5 50 Td (open) Tj ET"), folder.path().join("plain.pdf"));
    std::fs::write(&path, pdf.bytes()).unwrap();
    for bits in ["40", "128", "256"] {
        let options = ["--allow-weak-crypto", "--object-streams=generate", "--encrypt", "", "owner", bits, "--"];
        let file = Command::new("qpdf")
            .timeout(Duration::from_secs(300))
            .args(options)
            .arg(&path)
            .arg("-")
            .output()
            .unwrap()
            .stdout;
        let (page, report) = read_all(&file, &ReadOptions::default(), &square()).unwrap().remove(0);
        assert!(page == draw(&pdf) && report.warnings.is_empty(), "{bits}");
    }
}

#[test]
fn a_jpeg_that_is_too_short_is_not_stretched_and_a_missing_graphics_state_is_told() {
    let mut jpeg = Vec::new();
    ::image::codecs::jpeg::JpegEncoder::new(&mut jpeg)
        .encode(&[0; 64 * 32], 64, 32, ::image::ExtendedColorType::L8)
        .unwrap();
    let pdf = Pdf::new("100 0 0 100 0 0 cm /I Do").resources("/XObject << /I 4 0 R >>");
    let (page, report) =
        read(&pdf.object(image(64, 64, &format!("{GREY} /Filter /DCTDecode"), jpeg)), &square()).unwrap();
    assert!(report.is_damaged() && ink(&page, 0..100, 55..100) == 1.0 && ink(&page, 0..100, 0..45) == 0.0);

    assert!(read(&Pdf::new("/Missing gs 0 0 50 50 re f"), &square()).unwrap().1.is_damaged());
}
