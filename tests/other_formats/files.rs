//! Reading whole files, for the tests of each format.

use std::io::Cursor;

use huff_fax::formats::{Error, Format, Page, Picture, ReadOptions, Reader, Report};

pub fn sample(name: &str) -> Vec<u8> {
    std::fs::read(format!("{}/samples/{name}", env!("CARGO_MANIFEST_DIR"))).unwrap()
}

/// The pixels of a sample's PNG.
pub fn truth(name: &str) -> Page {
    only_page(&sample(&format!("{name}.png"))).0
}

pub fn format_of(file: &[u8]) -> Format {
    Reader::new(Cursor::new(file), &ReadOptions::default()).unwrap().format()
}

pub fn read_with(file: &[u8], options: &ReadOptions) -> Result<Vec<(Page, Report)>, Error> {
    let pages = Reader::new(Cursor::new(file), options)?.map(|stored| match stored?.decode()? {
        (Picture::Bilevel(page), report) => Ok((page, report)),
        _ => panic!("the page is grey"),
    });
    pages.collect()
}

pub fn read(file: &[u8]) -> Vec<(Page, Report)> {
    read_with(file, &ReadOptions::default()).unwrap()
}

pub fn only_page(file: &[u8]) -> (Page, Report) {
    let [page] = read(file).try_into().expect("one page");
    page
}

pub fn refusal(file: &[u8]) -> String {
    read_with(file, &ReadOptions::default()).map(|pages| pages.len()).unwrap_err().to_string()
}

pub fn strict() -> ReadOptions {
    let mut options = ReadOptions::default();
    options.strict = true;
    options
}

pub fn at_most(pixels: u64) -> ReadOptions {
    let mut options = ReadOptions::default();
    options.limits.max_pixels = pixels;
    options
}

/// Asserts that a page was read without remark, and has the pixels of `truth`.
#[track_caller]
pub fn assert_clean((page, report): &(Page, Report), truth: &Page) {
    assert_eq!((page.width(), page.height()), (truth.width(), truth.height()));
    assert!(page.pixels() == truth.pixels(), "the pixels differ");
    assert_eq!((&page.damaged_rows[..], &report.warnings[..], report.fault), (&[][..], &[][..], None));
}
