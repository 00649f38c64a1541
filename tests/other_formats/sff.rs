//! Structured Fax Files.

use huff_fax::ccitt::{BitOrder, Coding, Fault};
use huff_fax::formats::{Error, Format, Page, Resolution, Warning};

use crate::files::*;

const END: &[u8] = &[254, 0];
/// Rows of 16 pixels, LSB first: 4 white, 8 black and 4 white; and 2 white, 2 black and 12 white.
const WIDE: &[u8] = &[2, 0b1000_1101, 0b0011_0110];
const NARROW: &[u8] = &[2, 0b0011_1110, 0b0000_0001];

fn page_header(resolution: [u8; 2], height: u8) -> Vec<u8> {
    [&[254, 16], &resolution[..], &[0, 0, 16, 0, height, 0], &[0; 8]].concat()
}

/// A file of one page of 16 pixels a row.
fn file(records: &[&[u8]]) -> Vec<u8> {
    [&sample("two-pages.sff")[..20], &page_header([0, 0], 0), &records.concat()].concat()
}

fn rows(page: &Page) -> Vec<u16> {
    page.rows().map(|row| u16::from_be_bytes([row[0], row[1]])).collect()
}

/// Where the code words of each short row of the sample's first page lie.
fn row_places(file: &[u8]) -> Vec<std::ops::Range<usize>> {
    let mut places = Vec::new();
    let mut at = 38;
    while file[at] != 254 {
        let len = match file[at] {
            0 => 2 + usize::from(u16::from_le_bytes([file[at + 1], file[at + 2]])),
            len @ ..=216 => {
                places.push(at + 1..at + 1 + usize::from(len));
                len.into()
            }
            _ => 0,
        };
        at += 1 + len;
    }
    places
}

#[test]
fn the_sample_has_two_fine_pages() {
    let file = sample("two-pages.sff");
    assert_eq!(format_of(&file), Format::Sff);
    let pages = read(&file);
    assert_eq!(pages.len(), 2);
    for (read @ (page, report), name) in pages.iter().zip(["letter", "form"]) {
        assert_clean(read, &truth(name));
        assert_eq!(page.resolution, Some(Resolution::FINE));
        assert_eq!((report.coding, report.bit_order), (Some(Coding::Mh), Some(BitOrder::LsbFirst)));
    }
}

#[test]
fn every_kind_of_record_is_read() {
    let long = [&[0, 2, 0], &NARROW[1..]].concat();
    let with_eols = [&[6, 0, 0x80], &WIDE[1..], &[0, 0x80]].concat();
    let (notes, only_eols): (&[u8], &[u8]) = (&[255, 2, 254, 0], &[3, 0, 8, 0x80]);
    let (page, report) = only_page(&file(&[WIDE, &[218], &long, notes, &with_eols, only_eols, END]));
    assert_eq!(rows(&page), [0x0FF0, 0, 0, 0x3000, 0x0FF0]);
    assert_eq!((page.damaged_rows, report.warnings), (vec![], vec![]));
}

#[test]
fn each_page_has_its_own_resolution() {
    let headers = [[1, 0], [255, 255], [254, 254], [7, 7]].map(|codes| page_header(codes, 0));
    let pages = read(&file(&[&headers.map(|header| [WIDE, &header].concat()).concat(), WIDE, END]));
    let dpi: Vec<_> = pages.iter().map(|(page, _)| page.resolution.map(|dpi| (dpi.x_dpi(), dpi.y_dpi()))).collect();
    assert_eq!(dpi, [Some((204., 98.)), Some((204., 196.)), Some((300., 300.)), Some((400., 400.)), None]);
}

#[test]
fn a_bad_row_is_a_copy_of_the_row_above() {
    let file = file(&[WIDE, &[255, 0], NARROW, END]);
    let (page, report) = only_page(&file);
    assert_eq!((rows(&page), page.damaged_rows, report.lost_rows), (vec![0x0FF0, 0x0FF0, 0x3000], vec![1], 1));
    assert!(read_with(&file, &strict()).unwrap_err().to_string().starts_with("row 1 is damaged"));
}

#[test]
fn rows_with_a_wrong_bit_are_repaired_in_their_places() {
    let mut file = sample("two-pages.sff");
    let places = row_places(&file);
    let hit: Vec<usize> = places.iter().step_by(10).map(|place| place.start + place.len() / 2).collect();
    hit.iter().for_each(|&at| file[at] ^= 4);

    let pages = read(&file);
    let ((page, report), truth) = (&pages[0], truth("letter"));
    let wrong: u32 = page.pixels().iter().zip(truth.pixels()).map(|(is, should)| (is ^ should).count_ones()).sum();
    assert_eq!((page.height(), report.lost_rows), (1088, 0));
    assert!((hit.len() / 2..=hit.len()).contains(&page.damaged_rows.len()));
    assert!(wrong < 10 * hit.len() as u32, "{wrong} wrong pixels from {} bits", hit.len());
    assert_clean(&pages[1], &crate::files::truth("form"));
}

#[test]
fn a_wrong_length_does_not_swallow_the_next_page() {
    let mut file = sample("two-pages.sff");
    let last = row_places(&file).pop().unwrap();
    file[last.start - 1] = 216;
    let pages = read(&file);
    assert!(!pages[0].0.damaged_rows.is_empty());
    assert_clean(&pages[1], &truth("form"));
}

#[test]
fn a_cut_file_is_told_of() {
    assert_eq!(only_page(&file(&[WIDE])).1.warnings, [Warning::NoEndMark]);
    for cut in [&[0, 2][..], &[254, 16, 1], &[255]] {
        let (page, report) = only_page(&file(&[WIDE, cut]));
        assert_eq!((page.damaged_rows, report.fault), (vec![1], Some(Fault::Cut)));
    }
    assert_eq!(only_page(&file(&[WIDE, &WIDE[..2]])).0.damaged_rows, [1]);
    assert_eq!(read(&file(&[WIDE, &page_header([0, 0], 3), WIDE]))[1].0.damaged_rows, [1, 2]);

    let mut counted = file(&[WIDE]);
    counted[8] = 3;
    assert!(only_page(&counted).1.warnings[0].to_string().contains("lacks 2 of the pages"));
    assert_eq!(refusal(&file(&[END])), "broken SFF: the page has no rows");
    assert_eq!(refusal(b"Sfff\x01\0"), "broken SFF: the header is cut short");
}

#[test]
fn what_follows_the_end_record_is_read_or_told_of() {
    let one = file(&[WIDE, END]);
    let joined = read(&[&one[..], &[0; 3], &one, &sample("two-pages.sff")].concat());
    assert_eq!(joined.len(), 4);
    assert!(joined.iter().all(|(_, report)| report.warnings.is_empty()));
    assert_eq!(only_page(&file(&[WIDE, &page_header([255, 0], 0)])).1.warnings, []);
    assert_eq!(only_page(&file(&[WIDE, END, b"\x1A"])).1.warnings, [Warning::TrailingBytes(1)]);
    assert!(matches!(only_page(&file(&[WIDE, END, &WIDE.repeat(9)])).1.warnings[..], [Warning::LeftOut(_)]));
}

#[test]
fn white_rows_count_against_the_limit() {
    let file = file(&[&[253; 100], END]);
    assert_eq!(read_with(&file, &at_most(16 * 3700)).unwrap()[0].0.height(), 3700);
    assert!(matches!(read_with(&file, &at_most(16 * 3699)), Err(Error::TooLarge { .. })));
}

#[test]
fn each_axis_has_its_own_code_as_sfftobmp_reads_them() {
    for (codes, dpi) in [([255, 0], (204.0, 300.0)), ([1, 254], (400.0, 196.0)), ([0, 255], (300.0, 98.0))] {
        let pages = read(&[&sample("two-pages.sff")[..20], &page_header(codes, 0), WIDE, END].concat());
        assert_eq!(pages[0].0.resolution, Resolution::new(dpi.0, dpi.1));
        assert_eq!(rows(&pages[0].0), [0x0FF0]);
    }
}
