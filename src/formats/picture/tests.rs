use std::io::Cursor;

use image::codecs::gif::GifEncoder;
use image::codecs::jpeg::{JpegEncoder, PixelDensity};
use image::{DynamicImage, ExtendedColorType, Frame, GrayImage, ImageEncoder, ImageFormat, RgbaImage};

use super::{Pictures, sniff};
use crate::formats::fixtures::{exif_block, greys, noise, noisy_page, pipe};
use crate::formats::{Error, Limits, Picture, Resolution};
use crate::page::ReadOptions;

const LOSSLESS: [ImageFormat; 3] = [ImageFormat::Bmp, ImageFormat::Gif, ImageFormat::WebP];

fn encode(image: impl Into<DynamicImage>, format: ImageFormat) -> Vec<u8> {
    let mut file = Cursor::new(Vec::new());
    image.into().write_to(&mut file, format).unwrap();
    file.into_inner()
}

fn in_colour(picture: &Picture) -> image::RgbImage {
    let (width, height, pixels) = greys(picture);
    DynamicImage::from(GrayImage::from_raw(width, height, pixels).unwrap()).into_rgb8()
}

fn read(file: &[u8], limits: &Limits) -> Result<Picture, Error> {
    let options = ReadOptions { limits: *limits, strict: true, ..ReadOptions::default() };
    let stored = Pictures::new(file, &options).read_page()?.unwrap();
    stored.decode(&options, true).map(|(picture, _)| picture)
}

fn read_default(file: &[u8]) -> Result<Picture, Error> {
    read(file, &Limits::default())
}

#[test]
fn black_and_white_comes_back_packed() {
    let page = Picture::Bilevel(noisy_page(21, 9));
    for format in LOSSLESS {
        assert_eq!(read_default(&encode(in_colour(&page), format)).unwrap(), page, "{format:?}");
    }
}

#[test]
fn transparent_is_white() {
    let image = RgbaImage::from_raw(2, 1, vec![0, 0, 0, 255, 0, 0, 0, 0]).unwrap();
    for format in [ImageFormat::Bmp, ImageFormat::WebP] {
        assert_eq!(greys(&read_default(&encode(image.clone(), format)).unwrap()).2, [0, 255], "{format:?}");
    }
}

#[test]
fn jpeg_is_turned_and_has_its_resolution() {
    for (jfif, expected) in [(None, (150.0, 300.0)), (Some(PixelDensity::dpi(200)), (200.0, 200.0))] {
        let mut file = Vec::new();
        let mut encoder = JpegEncoder::new_with_quality(&mut file, 100);
        encoder.set_pixel_density(jfif.unwrap_or_default());
        encoder.set_exif_metadata(exif_block(6)).unwrap();
        encoder.encode(&[[40; 8], [200; 8]].concat().repeat(8), 16, 8, ExtendedColorType::L8).unwrap();
        let Picture::Grey(page) = read_default(&file).unwrap() else { panic!("the greys are lost") };
        assert_eq!((page.width(), page.pixels()), (8, &[[40; 64], [200; 64]].concat()[..]));
        assert_eq!(page.resolution, Resolution::new(expected.0, expected.1));
    }
}

#[test]
fn bmp_has_its_resolution() {
    let mut file = encode(GrayImage::new(1, 1), ImageFormat::Bmp);
    file[38..46].copy_from_slice(&[8031u32, 3858].map(u32::to_le_bytes).concat());
    let Picture::Bilevel(page) = read_default(&file).unwrap() else { panic!("black is not packed") };
    assert_eq!(page.resolution, Some(Resolution::STANDARD));
}

#[test]
fn cut_and_oversized_files_are_errors() {
    let image = in_colour(&Picture::Bilevel(noisy_page(24, 24)));
    for format in LOSSLESS.into_iter().chain([ImageFormat::Jpeg]) {
        let file = encode(image.clone(), format);
        // A JPEG needs no end marker.
        for length in 18..file.len() - if format == ImageFormat::Jpeg { 2 } else { 0 } {
            let message = read_default(&file[..length]).unwrap_err().to_string();
            assert!(message.ends_with("the file is cut short"), "{format:?} at {length}: {message}");
        }
        let limits = Limits { max_picture_bytes: 24 * 24, ..Limits::default() };
        assert!(matches!(read(&file, &limits), Err(Error::TooLarge { .. })));
    }
}

#[test]
fn an_animation_is_refused() {
    let mut file = Vec::new();
    GifEncoder::new(&mut file).encode_frames(vec![Frame::new(RgbaImage::new(4, 4)); 3]).unwrap();
    assert!(read_default(&file).unwrap_err().to_string().contains("animation of 3 frames"));
}

#[test]
fn two_letters_do_not_make_a_bmp() {
    assert!(noise(62 * 500).chunks(62).all(|rest| sniff(&[b"BM", rest].concat()).is_none()));
}

#[test]
#[ignore = "needs ImageMagick"]
fn reads_what_imagemagick_writes() {
    let ramp: Vec<u8> = (0..40 * 30).map(|i| (i % 40 * 4 + i / 40 * 3) as u8).collect();
    let pgm = [b"P5 40 30 255\n", &ramp[..]].concat();
    let outputs = [
        "-type truecolor -interlace plane -sampling-factor 2x2 jpeg:-",
        "-colorspace cmyk jpeg:-",
        "-interlace gif gif:-",
        "-compress rle -type palette bmp3:-",
        "bmp2:-",
        "-quality 100 webp:-",
    ];
    for output in outputs {
        let file = pipe(&format!("convert pgm:- {output}"), &pgm);
        let pixels = greys(&read_default(&file).unwrap()).2;
        assert!(pixels.len() == ramp.len() && pixels.iter().zip(&ramp).all(|(a, b)| a.abs_diff(*b) <= 6), "{output}");
    }
    let animation = pipe("convert pgm:- '(' +clone -negate ')' webp:-", &pgm);
    assert!(read_default(&animation).unwrap_err().to_string().contains("animation of 2 frames"));
}
