//! The size and direction of pages, and the reader's contract.

use std::io::Cursor;
use std::panic::{RefUnwindSafe, UnwindSafe};

use huff_fax::formats::{Format, ReadOptions, Reader, Resolution, StoredPage};
use huff_fax::prepare::{Options, problems};

use crate::make::Pdf;
use crate::view::{all_ink, draw, draw_with, fitted, ink};

const CORNER: &str = "0 0 50 50 re f";

#[test]
fn a_page_has_its_own_size_at_fine_resolution() {
    let page = draw_with(&Pdf::new("").page("/MediaBox [0 0 612 792]"), &Options::default());
    assert_eq!((page.width(), page.height(), page.resolution), (1734, 2156, Some(Resolution::FINE)));
    assert_eq!(draw(&Pdf::new("").page("/UserUnit 2")).width(), 600);
}

#[test]
fn fitted_sheets_arrive_at_their_length() {
    for (size, millimetres) in [
        ("612 792", 279.4),
        ("595.28 841.89", 297.0),
        ("612 1008", 355.6),
        ("841.89 595.28", 297.0),
        ("298 420", 148.2),
    ] {
        let page = draw_with(&Pdf::new(CORNER).page(&format!("/MediaBox [0 0 {size}]")), &fitted());
        assert_eq!(problems(page.width(), page.height(), page.resolution), []);
        assert!((f64::from(page.height()) / 196.0 * 25.4 - millimetres).abs() < 0.2, "{size}: {}", page.height());
    }
}

#[test]
fn a_wide_page_is_turned_anticlockwise() {
    let page = draw_with(&Pdf::new("0 0 200 200 re f").page("/MediaBox [0 0 842 595]"), &fitted());
    assert_eq!(ink(&page, 75..95, 2..20), 1.0);
}

#[test]
fn rotation_and_the_crop_box_are_honoured() {
    for (degrees, x, y) in [(0, 0, 0), (90, 0, 50), (180, 50, 50), (270, 50, 0), (-90, 50, 0)] {
        let page = draw(&Pdf::new(CORNER).page(&format!("/Rotate {degrees}")));
        assert_eq!((ink(&page, x..x + 50, y..y + 50), all_ink(&page)), (1.0, 0.25), "{degrees}");
    }
    let page = draw(&Pdf::new(CORNER).page("/CropBox [40 40 60 80]"));
    assert_eq!((page.width(), page.height(), ink(&page, 0..50, 0..25), all_ink(&page)), (60, 120, 1.0, 0.125));
}

#[test]
fn pages_are_counted_and_may_be_decoded_anywhere_in_any_order() {
    fn is_shareable<T: Clone + Send + Sync + UnwindSafe + RefUnwindSafe>(_: &T) {}

    let file = Pdf::new("BT /F 9 Tf 5.3 50 Td (The same each time) Tj ET").pages(5).bytes();
    let reader = Reader::new(Cursor::new(file), &ReadOptions::default()).unwrap();
    assert_eq!((reader.format(), reader.size_hint().1), (Format::Pdf, Some(5)));
    let stored: Vec<StoredPage> = reader.map(Result::unwrap).collect();
    is_shareable(&stored[0]);

    let first = stored[4].clone().decode().unwrap();
    let threads: Vec<_> = stored.into_iter().map(|page| std::thread::spawn(|| page.decode().unwrap())).collect();
    threads.into_iter().for_each(|thread| assert_eq!(thread.join().unwrap(), first));
}

#[test]
fn decoding_and_then_preparing_gives_the_same_page() {
    let pdf = Pdf::new("0.5 g 0 0 50 50 re f").page("/MediaBox [0 0 612 792]");
    let stored = Reader::new(Cursor::new(pdf.bytes()), &ReadOptions::default()).unwrap().next().unwrap().unwrap();
    let (picture, _) = stored.decode_for(&fitted()).unwrap();
    assert_eq!(fitted().apply(picture, &Default::default()).unwrap(), draw_with(&pdf, &fitted()));
}

#[test]
fn a_page_that_takes_too_long_is_given_up() {
    // These fills are within the counted limits, and take many seconds on any machine.
    let slow = "/G gs ".to_owned() + &"0 0 m 700 1 l 1 900 l f ".repeat(1500);
    let pdf =
        Pdf::new(slow).page("/MediaBox [0 0 612 792]").resources("/ExtGState << /G << /ca 0.5 /BM /SoftLight >> >>");
    let mut read = ReadOptions::default();
    read.limits.max_pdf_time = std::time::Duration::from_millis(300);
    let error = crate::view::read_all(&pdf.bytes(), &read, &fitted()).unwrap_err();
    assert_eq!(error.to_string(), "the file is over the limit of 300 milliseconds a PDF page");
}
