//! Grey and colour TIFF pages of plain samples.

use std::io::Write;

use crate::builder::{BITS, Directory, PHOTOMETRIC, SAMPLES, STRIP_ROWS};
use crate::{greys, left_out, passes_strict, read_one};

fn page(width: u32, height: u32, photometric: u32, samples: u32, data: &[u8]) -> Directory {
    let page = Directory::new(width, height, 1, &[data.to_vec()]);
    page.set(BITS, &[8]).set(SAMPLES, &[samples]).set(PHOTOMETRIC, &[photometric])
}

fn greys_of(page: Directory) -> Vec<u8> {
    let (picture, report) = read_one(&page.file());
    assert_eq!(report.warnings, []);
    greys(&picture)
}

#[test]
fn alpha_lets_the_paper_through_ink() {
    let cmyk = [[0, 0, 0, 255, 255], [0, 0, 0, 255, 0], [0, 0, 0, 255, 128]].concat();
    assert_eq!(greys_of(page(3, 1, 5, 5, &cmyk).set(338, &[2])), [0, 255, 127]);
    let premultiplied = [[0, 0, 0, 255, 255], [0; 5], [0, 0, 0, 128, 128]].concat();
    assert_eq!(greys_of(page(3, 1, 5, 5, &premultiplied).set(338, &[1])), [0, 255, 127]);
}

#[test]
fn ycbcr_gives_its_y() {
    // Two units of 2 x 2 pixels, cut to 3 x 2.
    let units = [10, 20, 40, 50, 128, 128, 30, 0, 60, 0, 90, 200];
    assert_eq!(greys_of(page(3, 2, 6, 3, &units)), [10, 20, 30, 40, 50, 60]);
    assert_eq!(greys_of(page(2, 2, 6, 3, &[1, 2, 9, 9, 3, 4, 9, 9]).set(530, &[2, 1])), [1, 2, 3, 4]);
    let video = page(2, 1, 6, 3, &[16, 128, 128, 235, 128, 128]).set(530, &[1, 1]);
    assert_eq!(greys_of(video.set(532, &[16, 1, 235, 1, 128, 1, 240, 1, 128, 1, 240, 1])), [0, 255]);
    let planes = Directory::new(2, 2, 1, &[vec![1, 2, 3, 4], vec![9], vec![9]]).set(284, &[2]);
    assert_eq!(greys_of(planes.set(BITS, &[8]).set(SAMPLES, &[3]).set(PHOTOMETRIC, &[6])), [1, 2, 3, 4]);
}

fn ramp() -> Vec<u8> {
    (0..100 * 60_u32).map(|i| (i * i / 97) as u8).collect()
}

fn grey_page(compression: u32, strips: &[Vec<u8>]) -> Directory {
    Directory::new(100, 60, compression, strips).set(BITS, &[8]).set(PHOTOMETRIC, &[1])
}

#[test]
fn both_styles_of_lzw_are_read() {
    let new = weezl::encode::Encoder::with_tiff_size_switch(weezl::BitOrder::Msb, 8);
    let old = weezl::encode::Encoder::new(weezl::BitOrder::Lsb, 8);
    for mut encoder in [new, old] {
        assert!(greys_of(grey_page(5, &[encoder.encode(&ramp()).unwrap()])) == ramp());
    }
}

#[test]
fn packbits_is_read_as_the_standard_shows_it() {
    let packed = b"\xFE\xAA\x02\x80\x00\x2A\xFD\xAA\x03\x80\x00\x2A\x22\xF7\xAA".to_vec();
    let plain = [&b"\xAA\xAA\xAA\x80\x00\x2A\xAA\xAA\xAA\xAA\x80\x00\x2A\x22"[..], &[0xAA; 10]].concat();
    assert_eq!(greys_of(Directory::new(24, 1, 32773, &[packed]).set(BITS, &[8]).set(PHOTOMETRIC, &[1])), plain);
}

#[test]
fn a_broken_strip_is_reported_and_spares_the_others() {
    let deflate = |rows: &[u8]| {
        let mut encoder = flate2::write::ZlibEncoder::new(Vec::new(), flate2::Compression::none());
        encoder.write_all(rows).unwrap();
        encoder.finish().unwrap()
    };
    let whole: Vec<_> = ramp().chunks(2000).map(deflate).collect();
    let (mut cut, mut changed) = (whole.clone(), whole);
    cut[1].truncate(1000);
    changed[1][1000] ^= 1;
    for strips in [cut, changed] {
        let file = grey_page(8, &strips).set(STRIP_ROWS, &[20]).file();
        let (picture, report) = read_one(&file);
        assert!(greys(&picture)[4000..] == ramp()[4000..] && left_out(&report) && !passes_strict(&file));
    }
}
