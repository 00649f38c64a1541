//! Fonts that are in the file but irregular, and fonts of the machine.

use std::io::Cursor;

use huff_fax::formats::{Error, FindingKind, Page, ReadOptions, Reader, RenderOptions};

use crate::make::{Pdf, stream};
use crate::view::{all_ink, draw, kinds, square};

const ARMENIAN_AYB: &str = "<0531>";
const MOUNTAIN: &str = "<5C71>";

fn to_unicode(code: &str, text: &str) -> Vec<u8> {
    let body = format!("1 begincodespacerange <0000> <FFFF> endcodespacerange 1 beginbfchar {code} {text} endbfchar");
    stream("", format!("/CIDInit /ProcSet findresource begin 12 dict begin begincmap {body} endcmap end end"))
}

/// One glyph by its number, which stands for `text`. The font's program is object 5, if `descriptor` says so.
fn glyph(name: &str, number: &str, text: &str, descriptor: &str) -> Pdf {
    let font = format!(
        "/Subtype /Type0 /BaseFont /{name} /Encoding /Identity-H /ToUnicode 4 0 R /DescendantFonts [<< /Type /Font \
        /Subtype /CIDFontType2 /BaseFont /{name} /CIDSystemInfo << /Registry (Adobe) /Ordering (Identity) /Supplement 0 >> \
        /FontDescriptor << /Flags 4 {descriptor} >> >>]"
    );
    let pdf = Pdf::new(format!("BT /F 40 Tf 5 50 Td {number} Tj ET"));
    pdf.resources(&format!("/Font << /F << /Type /Font {font} >> >>")).object(to_unicode(number, text))
}

/// In DejaVu Sans, glyph 3 is the space, 16 the hyphen and 27 the digit 8.
fn embedded(number: &str, text: &str, program: &[u8]) -> Pdf {
    glyph("Mine", number, text, "/FontFile2 5 0 R").object(stream("", program))
}

/// Where a table of a TrueType font starts.
fn table(font: &[u8], tag: &[u8]) -> usize {
    let record = font[12..].chunks(16).find(|record| record.starts_with(tag)).unwrap();
    u32::from_be_bytes(record[8..12].try_into().unwrap()) as usize
}

#[test]
fn a_glyph_with_ink_is_drawn_whatever_it_is_said_to_be() {
    let hyphen = draw(&embedded("<0010>", "<002D>", dejavu::sans::regular()));
    assert!(all_ink(&hyphen) > 0.0);
    for text in ["<00AD>", "<0020>", "<0000>", "<200B>"] {
        assert!(draw(&embedded("<0010>", text, dejavu::sans::regular())) == hyphen, "{text}");
    }
}

#[test]
fn a_letter_whose_glyph_is_empty_is_told() {
    assert_eq!(kinds(&embedded("<0003>", "<0074>", dejavu::sans::regular())), [FindingKind::TextLeftOut]);
    assert_eq!(kinds(&embedded("<0003>", "<0020>", dejavu::sans::regular())), []);
}

#[test]
fn a_glyph_is_found_in_spite_of_an_index_that_is_out_of_order() {
    let mut font = dejavu::sans::regular().to_vec();
    let next = table(&font, b"loca") + 4 * 28;
    font[next..next + 4].fill(0);
    assert!(draw(&embedded("<001B>", "<0038>", &font)) == draw(&embedded("<001B>", "<0038>", dejavu::sans::regular())));
}

#[test]
fn glyph_numbers_of_a_missing_font_go_by_their_characters() {
    let pdf = glyph("Far", "<0123>", ARMENIAN_AYB, "");
    assert!(all_ink(&draw(&pdf)) > 0.0 && draw(&pdf) == draw(&glyph("Far", "<0045>", ARMENIAN_AYB, "")));
    assert!(kinds(&glyph("Far", "<0123>", MOUNTAIN, "")).contains(&FindingKind::TextLeftOut));
}

fn with_fonts(pdf: &Pdf, render: &RenderOptions) -> Result<(Page, Vec<FindingKind>), Error> {
    let mut reader = Reader::with_render_options(Cursor::new(pdf.bytes()), &ReadOptions::default(), render)?;
    let (page, report) = reader.next().unwrap()?.to_page(&square())?;
    Ok((page, report.findings.iter().map(|finding| finding.kind).collect()))
}

#[test]
fn a_folder_of_fonts_serves_with_a_note() {
    /// DejaVu has this mathematical letter only in its serif fonts.
    const BOLD_A: &str = "<D835DC00>";

    let (folder, pdf) = (tempfile::tempdir().unwrap(), glyph("Far", "<0123>", BOLD_A, ""));
    let mut render = RenderOptions::default();
    (render.system_fonts, render.font_dirs) = (false, vec![folder.path().into()]);
    assert!(with_fonts(&pdf, &render).unwrap().1.contains(&FindingKind::TextLeftOut));

    std::fs::write(folder.path().join("serif.ttf"), dejavu::serif::bold()).unwrap();
    let (page, kinds) = with_fonts(&pdf, &render).unwrap();
    assert!(
        all_ink(&page) > 0.0 && kinds.contains(&FindingKind::MachineFont) && !kinds.contains(&FindingKind::TextLeftOut)
    );

    render.font_dirs.push(folder.path().join("none"));
    assert!(with_fonts(&pdf, &render).unwrap_err().to_string().starts_with("the font folder"));
}

#[test]
#[ignore = "needs a Chinese font, such as fonts-droid-fallback"]
fn the_fonts_of_the_system_serve_by_default() {
    let (page, kinds) = with_fonts(&glyph("Far", "<0123>", MOUNTAIN, ""), &RenderOptions::default()).unwrap();
    assert!(
        all_ink(&page) > 0.0 && kinds.contains(&FindingKind::MachineFont) && !kinds.contains(&FindingKind::TextLeftOut)
    );
}
