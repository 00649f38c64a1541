//! No row is lost or invented where a TIFF's size is wrong.

use huff_fax::ccitt::Coding;

use crate::builder::{Directory, LENGTH, PHOTOMETRIC, STRIP_ROWS};
use crate::{STRIDE, group_4, left_out, passes_strict, read_bilevel, said, strips, text};

/// Pages of `pixels` in strips of `rows` rows: MH, MR, MMR and uncompressed.
fn in_each_coding(pixels: &[u8], rows: usize) -> [Directory; 4] {
    let page = |compression, strips: Vec<Vec<u8>>| {
        Directory::new(1728, (pixels.len() / STRIDE) as u32, compression, &strips).set(STRIP_ROWS, &[rows as u32])
    };
    [
        page(3, strips(pixels, 1728, rows, Coding::Mh)),
        page(3, strips(pixels, 1728, rows, Coding::Mr)).set(292, &[1]),
        page(4, strips(pixels, 1728, rows, Coding::Mmr)),
        page(1, pixels.chunks(rows * STRIDE).map(<[u8]>::to_vec).collect()),
    ]
}

#[test]
fn ink_below_the_stated_height_is_kept() {
    let pixels = text(0, 96);
    for (strip_rows, height) in [(96, 50), (96, 93), (32, 70), (32, 64), (32, 40), (32, 10)] {
        for (case, page) in in_each_coding(&pixels, strip_rows).into_iter().enumerate() {
            let (page, report) = read_bilevel(&page.set(LENGTH, &[height]).file());
            assert!(page.pixels() == pixels && page.damaged_rows.is_empty(), "{case}: {strip_rows} {height}");
            assert_eq!(said(&report), format!("the data has 96 rows, but ImageLength is {height}"));
        }
    }
}

#[test]
fn ink_below_the_stated_height_survives_a_wrong_bit() {
    let pixels = text(0, 120);
    for (coding, compression) in [(Coding::Mh, 3), (Coding::Mmr, 4)] {
        for eighths in [1, 6] {
            let mut strip = strips(&pixels, 1728, 120, coding).remove(0);
            let at = strip.len() * eighths / 8;
            strip[at] ^= 0x10;
            let (page, report) = read_bilevel(&Directory::new(1728, 50, compression, &[strip]).file());
            let last_rows = &pixels[110 * STRIDE..];
            assert!(page.pixels().ends_with(last_rows) && report.fault.is_some(), "{coding} {eighths}: {report:?}");
        }
    }
}

#[test]
fn padding_is_no_part_of_the_page() {
    let pixels = text(1, 80);
    let negative: Vec<u8> = pixels.iter().map(|byte| !byte).collect();
    for (stored, photometric, padding) in [(&pixels, 0, 0), (&negative, 1, 0), (&negative, 1, 0xFF)] {
        let padded = [&stored[..], &[padding; 48 * STRIDE]].concat();
        for page in [128, 64].into_iter().flat_map(|rows| in_each_coding(&padded, rows)) {
            let (page, report) = read_bilevel(&page.set(LENGTH, &[80]).set(PHOTOMETRIC, &[photometric]).file());
            assert!(page.pixels() == pixels && report.warnings.is_empty(), "{photometric} {padding}: {report:?}");
        }
    }
}

#[test]
fn what_a_buffer_still_held_is_padding_too() {
    let pixels = text(0, 50);
    let (first, last) = pixels.split_at(32 * STRIDE);
    let strips = [first.to_vec(), [last, &first[last.len()..]].concat()];
    let (page, report) = read_bilevel(&Directory::new(1728, 50, 1, &strips).set(STRIP_ROWS, &[32]).file());
    assert!(page.pixels() == pixels && report.warnings.is_empty(), "{report:?}");
}

#[test]
fn junk_after_the_last_row_makes_no_rows() {
    let pixels = text(2, 40);
    let mut params = huff_fax::ccitt::Params::new(Coding::Mmr, 1728);
    params.end_of_block = false;
    let bare = huff_fax::ccitt::encode(&pixels, &params).unwrap();
    for junk in [&b"\n"[..], b"\xFF\xFF", &b"Scanned by an office machine. ".repeat(9)] {
        let (page, report) = read_bilevel(&Directory::new(1728, 40, 4, &[[&bare, junk].concat()]).file());
        assert!(page.pixels() == pixels && report.fault.is_none() && !left_out(&report), "{report:?}");
    }
}

#[test]
fn a_second_page_inside_a_strip_is_reported() {
    let two = [0, 1].map(|part| strips(&text(part, 40), 1728, 40, Coding::Mmr).remove(0)).concat();
    let file = Directory::new(1728, 40, 4, &[two]).file();
    assert!(left_out(&read_bilevel(&file).1) && !passes_strict(&file));
}

#[test]
fn one_strip_that_is_longer_than_the_others_is_damage() {
    let pixels = text(0, 64);
    let mut strips = strips(&pixels, 1728, 16, Coding::Mmr);
    strips[1] = crate::strips(&pixels[16 * STRIDE..], 1728, 18, Coding::Mmr).remove(0);
    let file = Directory::new(1728, 64, 4, &strips).set(STRIP_ROWS, &[16]).file();
    let (page, report) = read_bilevel(&file);
    assert!(page.pixels() == pixels && left_out(&report) && !passes_strict(&file), "{report:?}");
}

#[test]
fn a_wrong_width_shows_in_short_strips() {
    for stride in [256, 230] {
        // Only some strips have ink beyond 1728 pixels, and it reaches the edge.
        let margin = |row: usize| vec![if row % 32 < 3 { 0x0F } else { 0 }; stride - STRIDE];
        let text = text(0, 160);
        let pixels: Vec<u8> = text.chunks(STRIDE).enumerate().flat_map(|(y, row)| [row, &margin(y)].concat()).collect();
        let strips = strips(&pixels, stride as u32 * 8, 8, Coding::Mmr);
        let (page, report) = read_bilevel(&Directory::new(1728, 160, 4, &strips).set(STRIP_ROWS, &[8]).file());
        assert!(page.pixels() == pixels && said(&report).contains("pixels wide"), "{stride}: {report:?}");
    }
}

#[test]
fn damage_in_short_strips_does_not_change_the_width() {
    let clean = strips(&text(0, 64), 1728, 8, Coding::Mmr);
    for at in 0..12 {
        let mut strips = clean.clone();
        strips[at % 8][5 + at] ^= 0x24;
        let (page, _) = read_bilevel(&Directory::new(1728, 64, 4, &strips).set(STRIP_ROWS, &[8]).file());
        assert_eq!((page.width(), page.height()), (1728, 64), "{at}");
    }
}

#[test]
fn rows_that_the_data_lacks_are_counted_as_lost() {
    for page in in_each_coding(&text(0, 64), 32) {
        let (page, report) = read_bilevel(&page.set(LENGTH, &[100]).file());
        assert_eq!((page.damaged_rows, report.lost_rows), ((64..100).collect(), 36));
    }
    // Two tiles side by side, of which the second has only 10 rows.
    let tiles = [strips(&[0x3C; 32], 16, 16, Coding::Mmr), strips(&[0x3C; 20], 16, 16, Coding::Mmr)].concat();
    let page = Directory::new(32, 16, 4, &tiles).set(322, &[16]).set(323, &[16]);
    assert_eq!(read_bilevel(&page.file()).1.lost_rows, 6);
    assert_eq!(read_bilevel(&group_4(&text(0, 64)).file()).1.lost_rows, 0);
}
