//! No page is lost or invented.

use huff_fax::ccitt::{self, Coding, Params};
use huff_fax::formats::{Error, ReadOptions, Warning};
use image::ImageFormat;

use crate::builder::{BITS, COMPRESSION, Directory, KIND, PHOTOMETRIC, tiff};
use crate::{STRIDE, group_4, left_out, passes_strict, picture, pixels, read, read_one, read_with, said, strips, text};

fn mmr(pixels: &[u8], end_of_block: bool) -> Vec<u8> {
    let mut params = Params::new(Coding::Mmr, 1728);
    params.end_of_block = end_of_block;
    ccitt::encode(pixels, &params).unwrap()
}

fn described(rows: u32) -> ReadOptions {
    let mut options = ReadOptions::default();
    (options.hints.coding, options.hints.columns, options.hints.rows) = (Some(Coding::Mmr), Some(1728), Some(rows));
    options
}

#[test]
fn pictures_follow_each_other() {
    let pages = [0, 1, 2].map(|part| text(part, 16));
    for format in [ImageFormat::Png, ImageFormat::Bmp, ImageFormat::Gif, ImageFormat::WebP] {
        for gap in [&b""[..], b"\n", b"\r\n--frame\r\nContent-Type: image/png\r\n\r\n"] {
            let stream = pages.each_ref().map(|page| picture(page, format)).join(gap);
            assert!(pixels(&read(&stream)) == pages, "{format:?}");
        }
    }
    let jpegs = pages.each_ref().map(|page| picture(page, ImageFormat::Jpeg));
    let alone = jpegs.each_ref().map(|file| read_one(file).0);
    assert!(read(&jpegs.concat()).into_iter().map(|page| page.unwrap().0).eq(alone));
}

#[test]
fn a_cut_picture_does_not_cost_the_next() {
    let jpeg = picture(&text(0, 16), ImageFormat::Jpeg);
    let pages = read(&[&jpeg[..], &jpeg[..jpeg.len() / 2], &jpeg].concat());
    assert!(matches!(pages[..], [Ok(_), Err(Error::Malformed { .. }), Ok(_)]));
}

#[test]
fn what_a_camera_attaches_is_no_page() {
    let jpeg = picture(&text(0, 16), ImageFormat::Jpeg);
    // A Multi-Picture Format index that lists two pictures.
    let index = b"\xFF\xE2\0\x20MPF\0MM\0\x2A\0\0\0\x08\0\x01\xB0\x01\0\x04\0\0\0\x01\0\0\0\x02\0\0\0\0";
    let photo = [&jpeg[..2], index, &jpeg[2..], &jpeg].concat();
    assert!(matches!(read_one(&photo).1.warnings[..], [Warning::Note(_)]));
    assert_eq!(read(&photo.repeat(2)).len(), 2);
}

#[test]
fn another_kind_of_file_after_a_picture_is_reported() {
    let png = picture(&text(0, 16), ImageFormat::Png);
    for other in [group_4(&text(1, 16)).file(), b"P4 8 1\n\x55".to_vec(), [b"\x01\x02", &png[..]].concat()] {
        let file = [png.clone(), other].concat();
        assert!(left_out(&read_one(&file).1) && !passes_strict(&file));
    }
    assert_eq!(said(&read_one(&[&png[..], b"\x01\x02\x03"].concat()).1), "3 bytes after the picture were ignored");
}

#[test]
fn mmr_pages_without_end_marks_are_split_by_their_height() {
    // Blank rows at the end move the last bit through a byte.
    for blank_rows in 0..8 {
        let page = |part| [text(part, 40 - blank_rows), vec![0; blank_rows * STRIDE]].concat();
        let pages = [0, 1, 2].map(page);
        let stream = pages.each_ref().map(|page| mmr(page, false)).concat();
        let found = read_with(&stream, &described(40));
        assert!(pixels(&found) == pages, "{blank_rows}");
        assert!(found.iter().flatten().all(|(_, report)| report.warnings.is_empty()));

        // One page that is longer than it was said to be stays one.
        let found = read_with(&mmr(&pages.concat(), true), &described(40));
        assert!(matches!(&found[..], [Ok((_, report))] if report.warnings == [Warning::ExtraRows(80)]), "{blank_rows}");
    }
}

#[test]
fn leftovers_after_eofb_are_a_note() {
    let page = text(0, 40);
    let directory = Directory::new(1728, 40, 4, &[]).text(305, b"an office scanner").set(282, &[204, 1]).file();
    for rest in [&b"\n"[..], b"\r\n", b"\nendstream\nendobj\n", &[0x1A; 100], &directory[8..]] {
        for options in [ReadOptions::default(), described(40)] {
            let found = read_with(&[&mmr(&page, true), rest].concat(), &options);
            assert!(pixels(&found) == [&page], "{rest:?}");
            let warnings = &found[0].as_ref().unwrap().1.warnings;
            assert!(matches!(warnings.last(), Some(Warning::TrailingBytes(_))), "{rest:?}: {warnings:?}");
        }
    }
    let pages = [page, text(1, 40)];
    assert!(pixels(&read(&pages.each_ref().map(|page| mmr(page, true)).join(&b'\n'))) == pages);
}

#[test]
fn a_hole_does_not_end_an_mmr_page() {
    let mut stream = mmr(&text(0, 100), true);
    stream[1000..1040].fill(0);
    stream[1020] = 1;
    assert_eq!(read(&stream).len(), 1);
}

#[test]
fn thumbnails_and_masks_are_no_pages() {
    let pages = [text(0, 40), text(1, 40)];
    let small = Directory::new(16, 4, 4, &strips(&[0x0F; 8], 16, 4, Coding::Mmr));
    let mask = group_4(&pages[1]).set(KIND, &[4]).set(PHOTOMETRIC, &[4]);
    let [first, second] = pages.each_ref().map(|page| group_4(page));
    let file =
        tiff(&[small.clone().set(KIND, &[1]), first.clone(), mask, second.clone(), small.clone().set(255, &[2])]);
    let found = read(&file);
    assert!(pixels(&found) == pages && passes_strict(&file));
    assert!(said(&found[0].as_ref().unwrap().1).starts_with("a thumbnail of 16 x 4 pixels was passed over; a mask"));

    // The flag is wrong on what is as large as a page, or has no page to go with.
    assert!(pixels(&read(&tiff(&[first, second.set(KIND, &[3])]))) == pages);
    assert_eq!(read_one(&small.set(KIND, &[1]).file()).1.warnings, []);
}

#[test]
fn a_page_of_an_unsupported_kind_does_not_end_the_file() {
    let odd = Directory::new(4, 4, 1, &[vec![0x55; 64]]).set(BITS, &[8]);
    for odd in [odd.clone().set(COMPRESSION, &[34712]), odd.set(BITS, &[32]).set(339, &[3])] {
        let found = read(&tiff(&[group_4(&text(0, 9)), odd, group_4(&text(1, 9))]));
        assert!(matches!(found[..], [Ok(_), Err(Error::Unsupported(_)), Ok(_)]));
    }
}

#[test]
fn a_junk_link_does_not_cost_a_grey_page() {
    // The link points into the pixels, where they pass for a count of entries or do not.
    for grey in [0xFF, 0x01] {
        let mut file = Directory::new(100, 100, 1, &[vec![grey; 10_000]]).set(BITS, &[8]).file();
        let link = file.len() - 4;
        file[link] = 200;
        let found = read(&file);
        assert!(matches!(&found[..], [Ok(_), Err(error)] if error.to_string().contains("no directory at byte 200")));
    }
}

#[test]
fn a_ruined_directory_does_not_cost_the_pages_after_it() {
    let ruined = Directory::new(1, 1, 1, &[]).set(256, &[]).set(257, &[]);
    let found = read(&tiff(&[group_4(&text(0, 9)), ruined, group_4(&text(1, 9))]));
    assert!(matches!(found[..], [Ok(_), Ok(_), Err(Error::Malformed { .. })]));
}

#[test]
fn pixels_below_a_netpbm_height_are_no_comment() {
    assert!(matches!(read(b"P4 8 1\n\x55#\x01\x02")[..], [Ok(_), Err(Error::Malformed { .. })]));
    assert!(matches!(read(b"P4 8 1\n\x55# the end\n")[..], [Ok(_)]));
}

#[test]
fn a_page_that_no_directory_links_to_is_reported() {
    let first = group_4(&text(0, 40)).file();
    for rest in [group_4(&text(1, 40)).file(), mmr(&text(1, 200), false)] {
        let file = [first.clone(), rest].concat();
        assert!(left_out(&read_one(&file).1) && !passes_strict(&file));
    }
    assert_eq!(read_one(&[first, vec![0; 500]].concat()).1.warnings, []);
}
