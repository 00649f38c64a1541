//! Reading a PDF, and looking at its page.

use std::io::Cursor;
use std::ops::Range;

use huff_fax::formats::{Error, FindingKind, Page, ReadOptions, Reader, RenderOptions, Report, Resolution, Warning};
use huff_fax::prepare::Options;

use crate::make::Pdf;

pub fn read_all(file: &[u8], read: &ReadOptions, options: &Options) -> Result<Vec<(Page, Report)>, Error> {
    let mut render = RenderOptions::default();
    render.system_fonts = false;
    Reader::with_render_options(Cursor::new(file), read, &render)?.map(|stored| stored?.to_page(options)).collect()
}

/// The kinds of findings about the page.
pub fn kinds(pdf: &Pdf) -> Vec<FindingKind> {
    read(pdf, &square()).unwrap().1.findings.iter().map(|finding| finding.kind).collect()
}

pub fn read(pdf: &Pdf, options: &Options) -> Result<(Page, Report), Error> {
    Ok(read_all(&pdf.bytes(), &ReadOptions::default(), options)?.remove(0))
}

pub fn at(resolution: Resolution) -> Options {
    let mut options = Options::default();
    options.resolution = Some(resolution);
    options
}

pub fn fitted() -> Options {
    let mut options = Options::default();
    options.fit = true;
    options
}

/// Three pixels to the point.
pub fn square() -> Options {
    at(Resolution::new(216.0, 216.0).unwrap())
}

/// The page, of which nothing may have been left out.
pub fn draw_with(pdf: &Pdf, options: &Options) -> Page {
    let (page, report) = read(pdf, options).unwrap();
    assert_eq!(left_out(&report), "");
    page
}

pub fn draw(pdf: &Pdf) -> Page {
    draw_with(pdf, &square())
}

pub fn left_out(report: &Report) -> String {
    let texts = report.warnings.iter().filter(|warning| matches!(warning, Warning::LeftOut(_))).map(Warning::to_string);
    texts.collect::<Vec<_>>().join("; ")
}

pub fn is_black(page: &Page, x: u32, y: u32) -> bool {
    page.pixels()[y as usize * page.stride() + x as usize / 8] << (x % 8) >= 0x80
}

/// The share of black in a rectangle, given in hundredths of the page from its bottom left corner.
pub fn ink(page: &Page, across: Range<u32>, up: Range<u32>) -> f64 {
    let columns = across.start * page.width() / 100..across.end * page.width() / 100;
    let rows = (100 - up.end) * page.height() / 100..(100 - up.start) * page.height() / 100;
    let black: usize = rows.clone().map(|y| columns.clone().filter(|&x| is_black(page, x, y)).count()).sum();
    black as f64 / (rows.len() * columns.len()) as f64
}

pub fn all_ink(page: &Page) -> f64 {
    ink(page, 0..100, 0..100)
}

/// The lengths of the runs of black among some pixels.
pub fn black_runs(pixels: impl Iterator<Item = bool>) -> Vec<usize> {
    let pixels: Vec<_> = pixels.collect();
    pixels.split(|&black| !black).map(<[bool]>::len).filter(|&length| length > 0).collect()
}
