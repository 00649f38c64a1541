//! Plain text as an input.

use huff_fax::page::Resolution;

use super::*;

const LETTER: &str = "„Gruß“ aus Köln – café\n\n\t-1.50 €\n";

fn set(bytes: &[u8], more: &str) -> (Vec<Page>, Done) {
    let desk = Desk::with(&[]);
    let done = desk.pipe(bytes, &format!("encode - --text --no-system-fonts -o out.tif{more}"));
    (desk.pages("out.tif"), done)
}

fn utf16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(bytes).collect()
}

#[test]
fn every_way_of_saving_gives_the_same_page() {
    let (pages, done) = set(LETTER.as_bytes(), "");
    assert_eq!((done.status, done.err.as_str()), (0, ""));
    let marked = format!("\u{FEFF}{LETTER}");
    let forms = [
        marked.clone().into_bytes(),
        utf16(&marked, u16::to_le_bytes),
        utf16(&marked, u16::to_be_bytes),
        utf16(LETTER, u16::to_le_bytes),
        utf16(LETTER, u16::to_be_bytes),
        LETTER.replace('\n', "\r\n").into_bytes(),
        LETTER.replace('\n', "\r").into_bytes(),
        LETTER.replace('ö', "o\u{308}").replace('é', "e\u{301}").into_bytes(),
        LETTER.replace('\t', "        ").trim_end().into(),
    ];
    for form in forms {
        let (other, done) = set(&form, "");
        assert!(other == pages && done.err.is_empty(), "{form:?} {}", done.err);
    }
    let (other, done) = set(b"\x84Gru\xDF\x93 aus K\xF6ln \x96 caf\xE9\n\n\t-1.50 \x80\n", "");
    assert!(other == pages && done.status == 0 && done.err.contains("Windows-1252"), "{}", done.err);
}

#[test]
fn a_row_of_accents_is_western_and_a_soft_hyphen_may_be_a_minus_sign() {
    let (pages, done) = set(b"\xC4\xD6\xDC\xE4\xF6\xFC\xDF \xAD125 Zei\xADle", "");
    assert!(done.status == 0 && pages == set("ÄÖÜäöüß -125 Zeile".as_bytes(), "").0);
}

#[test]
fn the_encoding_may_show_only_late_in_a_long_text() {
    for lead in [(1 << 20) - 1, 1 << 20] {
        let late = [&b"a"[..], &vec![b' '; lead - 1], "ö".as_bytes()].concat();
        assert!(set(&late, "").0 == set("a\nö".as_bytes(), "").0);
    }
}

#[test]
fn columns_line_up_within_margins_on_each_paper() {
    let text = format!("{}|\n{}|", "i".repeat(79), "Ж".repeat(79));
    for (more, rows) in [("", 2156), (" --paper a4", 2292), (" --paper legal --resolution standard", 1372)] {
        let page = &set(text.as_bytes(), more).0[0];
        assert_eq!((page.width(), page.height()), (1728, rows));
        let ends: Vec<u32> = (0..rows).filter_map(|y| (0..1728).rfind(|&x| is_black(page, x, y))).collect();
        assert!(ends.iter().all(|&end| end == ends[0] && (1550..1640).contains(&end)), "{ends:?}");
    }
}

#[test]
fn sixty_lines_fill_a_letter_sheet() {
    assert_eq!([60, 61, 120].map(|lines| set("x\n".repeat(lines).as_bytes(), "").0.len()), [1, 2, 2]);
}

#[test]
fn what_cannot_be_shown_is_damage() {
    let spoiled = ["äöü äöü".as_bytes(), b"\xFF"].concat();
    for text in [
        "a 漢".as_bytes(),
        "שלום".as_bytes(),
        "नमस्ते".as_bytes(),
        b"a\x1B[1m",
        &b"\xCF\xF0\xE8\xE2\xE5\xF2 ".repeat(4),
        b"zap\xB3ata",
        &spoiled,
    ] {
        assert_eq!(set(text, "").1.status, 3, "{text:?}");
    }
}

#[test]
fn only_a_name_or_the_option_makes_text() {
    let desk = Desk::with(&["letter.png"]);
    for name in ["COVER.TXT", "report.pdf", "notes"] {
        desk.write(name, b"<html>Not found</html>");
    }
    desk.fails("encode report.pdf -o out.tif", 1, "this is text");
    desk.fails("encode COVER.TXT report.pdf notes --text -o out.tif", 1, "this is text");
    desk.fails("decode COVER.TXT", 1, "--text");
    desk.ok("encode COVER.TXT letter.png notes --text --fit -o out.tif");
    let pages = desk.pages("out.tif");
    assert!(pages.len() == 3 && pages[0] == pages[2] && pages[0].resolution == Some(Resolution::FINE));
    assert_eq!(desk.info("out.tif")["sendable"], true);
}

#[test]
fn empty_text_and_binary_data_are_errors() {
    let desk = Desk::with(&[]);
    let late = [b"x\x0C".repeat(3), vec![b' '; 1 << 20], vec![0]].concat();
    for (bytes, words) in
        [(&b""[..], "empty"), (b"\xEF\xBB\xBF \n\x0C", "empty"), (&sample("letter.png"), "binary"), (&late, "binary")]
    {
        desk.write("in.txt", bytes);
        desk.fails("encode in.txt -o out.tif", 1, words);
    }
    desk.write("in.txt", &[b"x".to_vec(), vec![0x0C; 70_000], b"x".to_vec()].concat());
    desk.fails("encode in.txt -o out.tif", 1, "65535 pages");
}
