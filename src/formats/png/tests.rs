use png::{BitDepth, ColorType, Encoder};

use super::*;
use crate::formats::fixtures::{exif_block, greys, noise, noisy_page, pipe};
use crate::formats::pnm::write_pbm;
use crate::formats::{Error, Limits, Page, Picture, Resolution};

/// A file with one row of two pixels.
fn two_pixels(colour: ColorType, depth: u8, row: &[u8], adjust: impl FnOnce(&mut Encoder<&mut Vec<u8>>)) -> Vec<u8> {
    let mut file = Vec::new();
    let mut encoder = Encoder::new(&mut file, 2, 1);
    encoder.set_color(colour);
    encoder.set_depth(BitDepth::from_u8(depth).unwrap());
    adjust(&mut encoder);
    encoder.write_header().unwrap().write_image_data(row).unwrap();
    file
}

fn read_default(file: &[u8]) -> Picture {
    read(file, &Limits::default()).unwrap()
}

/// Pages that take the compressor down each of its paths.
fn varied_pages() -> Vec<Page> {
    let sparse = noise(216 * 900).iter().map(|&byte| if byte < 9 { byte } else { 0 }).collect();
    let halftone =
        (0..216 * 900).map(|i| [0x88, 0x55, 0x22, 0x55][i / 216 % 4] | u8::from(i % 216 > i / 999)).collect();
    let tiled = noise(100 * 91).chunks(100).flat_map(|row| row.repeat(22)).collect();
    let mut pages = vec![noisy_page(1, 1), noisy_page(1, 40_000), noisy_page(331, 200), noisy_page(300_000, 3)];
    pages.extend(
        [vec![0; 216 * 900], vec![0xFF; 216 * 900], sparse, halftone]
            .map(|pixels| Page::new(1728, 900, pixels).unwrap()),
    );
    pages.push(Page::new(8 * 2200, 91, tiled).unwrap());
    // These lines fill the compressor's window exactly.
    pages.push(Page::new(8 * 255, 256, vec![0; 255 * 256]).unwrap());
    pages
}

#[test]
fn reads_every_colour_type_and_depth() {
    use ColorType::*;
    let cases: [(ColorType, u8, &[u8], [u8; 2]); 9] = [
        (Grayscale, 1, &[0b0100_0000], [0, 255]),
        (Grayscale, 2, &[0b0110_0000], [85, 170]),
        (Grayscale, 4, &[0xF1], [255, 17]),
        (Grayscale, 8, &[0, 255], [0, 255]),
        (Grayscale, 16, &[0x7F, 0xFF, 0x80, 0], [127, 128]),
        (GrayscaleAlpha, 8, &[0, 0, 0, 255], [255, 0]),
        (Rgb, 8, &[255, 0, 0, 9, 9, 9], [77, 9]),
        (Rgba, 8, &[0, 0, 0, 255, 0, 0, 0, 0], [0, 255]),
        (Rgba, 16, &[0, 0, 0, 0, 0, 0, 0, 0, 50, 0, 50, 0, 50, 0, 255, 255], [255, 50]),
    ];
    for (colour, depth, row, expected) in cases {
        let picture = read_default(&two_pixels(colour, depth, row, |_| {}));
        assert_eq!(greys(&picture).2, expected, "{colour:?} {depth}");
        assert_eq!(matches!(picture, Picture::Bilevel(_)), expected.iter().all(|grey| [0, 255].contains(grey)));
    }
}

#[test]
fn palettes_and_transparent_colours_count() {
    for (depth, row) in [(1, &[0b0100_0000][..]), (2, &[0b0001_0000]), (4, &[0x01]), (8, &[0, 1])] {
        let with = |palette: [u8; 6], alphas: &'static [u8]| {
            let file = two_pixels(ColorType::Indexed, depth, row, |encoder| {
                encoder.set_palette(palette.to_vec());
                encoder.set_trns(alphas);
            });
            greys(&read_default(&file)).2
        };
        assert_eq!(with([255, 255, 255, 0, 0, 0], &[255]), [255, 0]);
        assert_eq!(with([0; 6], &[255, 0]), [0, 255]);
        assert_eq!(with([200, 200, 200, 255, 255, 255], &[255]), [200, 255]);
    }
    for (depth, row, key) in [(2, &[0b0100_0000][..], 1), (8, &[7, 0], 7), (16, &[0, 7, 0, 0], 7)] {
        let file = two_pixels(ColorType::Grayscale, depth, row, |encoder| encoder.set_trns(vec![0, key]));
        assert_eq!(greys(&read_default(&file)).2, [255, 0]);
    }
}

#[test]
fn exif_turns_the_picture_from_either_side_of_the_pixels() {
    for before in [true, false] {
        let mut file = Vec::new();
        let mut writer = Encoder::new(&mut file, 2, 1).write_header().unwrap();
        for exif in [before, !before] {
            if exif {
                writer.write_chunk(png::chunk::eXIf, &exif_block(8))
            } else {
                writer.write_image_data(&[10, 20])
            }
            .unwrap();
        }
        writer.finish().unwrap();
        assert_eq!(greys(&read_default(&file)), (1, 2, vec![20, 10]));
    }
}

#[test]
fn an_animation_is_refused() {
    let mut file = Vec::new();
    let mut encoder = Encoder::new(&mut file, 1, 1);
    encoder.set_animated(2, 0).unwrap();
    let mut writer = encoder.write_header().unwrap();
    [0, 255].iter().for_each(|&grey| writer.write_image_data(&[grey]).unwrap());
    writer.finish().unwrap();
    assert!(read(&file, &Limits::default()).unwrap_err().to_string().contains("animation of 2 frames"));
}

#[test]
fn a_cut_file_is_an_error() {
    let file = write(&noisy_page(40, 30)).unwrap();
    for length in 0..file.len() {
        assert_eq!(
            read(&file[..length], &Limits::default()).unwrap_err().to_string(),
            "broken PNG: the file is cut short"
        );
    }
}

#[test]
fn one_bit_files_are_limited_by_pixels_and_others_by_bytes_too() {
    let limits = Limits { max_picture_bytes: 1, ..Limits::default() };
    let page = write(&noisy_page(100, 100)).unwrap();
    assert!(read(&page, &limits).is_ok());
    assert!(matches!(read(&page, &Limits { max_pixels: 9_999, ..limits }), Err(Error::TooLarge { .. })));
    assert!(matches!(
        read(&two_pixels(ColorType::Grayscale, 8, &[1, 2], |_| {}), &limits),
        Err(Error::TooLarge { .. })
    ));
}

#[test]
fn the_png_crate_reads_what_is_written() {
    for mut page in varied_pages() {
        page.resolution = Some(Resolution::FINE);
        let file = write(&page).unwrap();
        let mut decoder = png::Decoder::new(std::io::Cursor::new(&file));
        decoder.ignore_checksums(false);
        let mut reader = decoder.read_info().unwrap();
        reader.next_frame(&mut vec![0; page.pixels().len()]).unwrap();
        assert!(read_default(&file) == Picture::Bilevel(page));
    }
}

#[test]
#[ignore = "needs netpbm"]
fn agrees_with_libpng_in_pixels_and_nearly_in_size() {
    for page in varied_pages() {
        let mut pbm = Vec::new();
        write_pbm(&page, &mut pbm).unwrap();
        let (ours, theirs) = (write(&page).unwrap(), pipe("pnmtopng", &pbm));
        assert!(pipe("pngtopnm", &ours) == pbm);
        assert!(ours.len() * 100 <= theirs.len() * 110, "{} bytes against {}", ours.len(), theirs.len());
        assert!(read_default(&pipe("pnmtopng -interlace", &pbm)) == Picture::Bilevel(page));
    }
}

#[test]
#[ignore = "needs netpbm"]
fn reads_interlaced_greys_from_libpng() {
    for maxval in [3, 15, 255] {
        let samples: Vec<u8> = noise(21 * 13).iter().map(|byte| byte & maxval).collect();
        let pgm = [format!("P5 21 13 {maxval}\n").as_bytes(), &samples].concat();
        let expected: Vec<u8> = samples.iter().map(|sample| sample * (255 / maxval)).collect();
        for command in ["pnmtopng -interlace", "ppmtoppm | pamdepth 65535 | pnmtopng -force -interlace"] {
            assert_eq!(greys(&read_default(&pipe(command, &pgm))).2, expected, "{command}");
        }
    }
}
