//! What the library makes of odd, mislabelled and broken files. All of them are made here.
#![cfg(feature = "formats")]

mod budget;
mod builder;
mod colour;
mod jpeg;
mod pages;
mod rows;
mod silence;
mod tags;

use std::io::Cursor;

use huff_fax::ccitt::{self, Coding, Params};
use huff_fax::formats::{Error, Page, Picture, ReadOptions, Reader, Report, Warning};

const STRIDE: usize = 216;

type Outcome = Result<(Picture, Report), Error>;

fn read_with(file: &[u8], options: &ReadOptions) -> Vec<Outcome> {
    match Reader::new(Cursor::new(file), options) {
        Ok(reader) => reader.map(|stored| stored?.decode()).collect(),
        Err(error) => vec![Err(error)],
    }
}

fn read(file: &[u8]) -> Vec<Outcome> {
    read_with(file, &ReadOptions::default())
}

fn passes_strict(file: &[u8]) -> bool {
    let mut options = ReadOptions::default();
    options.strict = true;
    read_with(file, &options).iter().all(Result::is_ok)
}

/// The only page of a file.
fn read_one(file: &[u8]) -> (Picture, Report) {
    let [page] = read(file).try_into().unwrap();
    page.unwrap()
}

fn read_bilevel(file: &[u8]) -> (Page, Report) {
    let (Picture::Bilevel(page), report) = read_one(file) else { panic!("the page is not black and white") };
    (page, report)
}

/// The pixels of each page. All must be black and white.
fn pixels(pages: &[Outcome]) -> Vec<&[u8]> {
    let of = |page| match page {
        &Ok((Picture::Bilevel(ref page), _)) => Page::pixels(page),
        other => panic!("{other:?}"),
    };
    pages.iter().map(of).collect()
}

fn greys(picture: &Picture) -> Vec<u8> {
    match picture {
        Picture::Grey(page) => page.pixels().to_vec(),
        Picture::Bilevel(page) => {
            let grey = |row: &[u8], x: usize| if row[x / 8] & 0x80 >> (x % 8) == 0 { 255 } else { 0 };
            page.rows().flat_map(|row| (0..page.width() as usize).map(move |x| grey(row, x))).collect()
        }
        other => panic!("{other:?}"),
    }
}

/// All warnings, as one text.
fn said(report: &Report) -> String {
    report.warnings.iter().map(Warning::to_string).collect::<Vec<_>>().join("; ")
}

fn left_out(report: &Report) -> bool {
    report.warnings.iter().any(|warning| matches!(warning, Warning::LeftOut(_)))
}

/// `rows` rows, 1728 pixels wide, from the body of the sample letter. Each `part` is another stretch of it.
fn text(part: usize, rows: usize) -> Vec<u8> {
    let letter = ccitt::decode(include_bytes!("../../samples/letter-netpbm.g3"), &Params::new(Coding::Mh, 1728));
    let letter = letter.unwrap().pixels;
    let inked = letter.chunks(STRIDE).filter(|row| row.iter().any(|&byte| byte != 0));
    inked.cycle().skip(60 + 50 * part).take(rows).flatten().copied().collect()
}

/// Strips of `rows` rows, as a TIFF has them.
fn strips(pixels: &[u8], width: u32, rows: usize, coding: Coding) -> Vec<Vec<u8>> {
    let mut params = Params::new(coding, width);
    params.end_of_block = coding == Coding::Mmr;
    pixels.chunks(rows * params.stride()).map(|strip| ccitt::encode(strip, &params).unwrap()).collect()
}

/// A page of one MMR strip.
fn group_4(pixels: &[u8]) -> builder::Directory {
    let rows = pixels.len() / STRIDE;
    builder::Directory::new(1728, rows as u32, 4, &strips(pixels, 1728, rows, Coding::Mmr))
}

/// A picture of 1728 pixels a row, written by the `png` or the `image` crate.
fn picture(pixels: &[u8], format: image::ImageFormat) -> Vec<u8> {
    let height = (pixels.len() / STRIDE) as u32;
    let greys = greys(&Picture::Bilevel(Page::new(1728, height, pixels.to_vec()).unwrap()));
    let mut file = Vec::new();
    if format == image::ImageFormat::Png {
        png::Encoder::new(&mut file, 1728, height).write_header().unwrap().write_image_data(&greys).unwrap();
    } else {
        let image = image::DynamicImage::from(image::GrayImage::from_raw(1728, height, greys).unwrap());
        image.into_rgb8().write_to(&mut Cursor::new(&mut file), format).unwrap();
    }
    file
}
