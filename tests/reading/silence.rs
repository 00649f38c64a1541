//! The rule for every container: whenever input that could hold a page is left unread, the user hears of it.

use std::io::Cursor;
use std::sync::LazyLock;

use huff_fax::formats::{Format, Page, Picture, ReadOptions, WriteOptions, Writer};
use image::ImageFormat;
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

use crate::builder::{Directory, tiff};
use crate::{Outcome, picture, read_with, text};

const ROWS: u32 = 24;

struct Document {
    name: &'static str,
    file: Vec<u8>,
    options: ReadOptions,
    pages: Vec<Picture>,
}

/// A file of each kind, with two pages where it can have several.
static DOCUMENTS: LazyLock<Vec<Document>> = LazyLock::new(|| {
    let pages = [0, 1].map(|part| text(part, ROWS as usize));
    let written = |format| {
        let mut writer = Writer::new(Cursor::new(Vec::new()), &WriteOptions::new(format)).unwrap();
        pages.iter().for_each(|page| writer.write_page(Page::new(1728, ROWS, page.clone()).unwrap()).unwrap());
        writer.finish().unwrap().into_inner()
    };
    let pictures = |format| pages.each_ref().map(|page| picture(page, format)).concat();
    let uncompressed = pages.each_ref().map(|page| Directory::new(1728, ROWS, 1, std::slice::from_ref(page)));
    let mut files = vec![
        ("G3", written(Format::G3)),
        ("G4", written(Format::G4)),
        ("G4 of known height", written(Format::G4)),
        ("TIFF-F", written(Format::Tiff)),
        ("TIFF with its directories last", tiff(&uncompressed)),
        ("PBM", written(Format::Pbm)),
        ("PNG", pictures(ImageFormat::Png)),
        ("JPEG", pictures(ImageFormat::Jpeg)),
        ("BMP", pictures(ImageFormat::Bmp)),
        ("GIF", pictures(ImageFormat::Gif)),
        ("WebP", pictures(ImageFormat::WebP)),
        ("JBIG", include_bytes!("../../samples/form-t85-newlen.jbg").to_vec()),
        ("SFF", include_bytes!("../../samples/two-pages.sff").to_vec()),
        ("CALS", include_bytes!("../../samples/drawing.cal").to_vec()),
    ];
    if cfg!(feature = "pdf") {
        files.push(("PDF", written(Format::Pdf)));
    }
    let document = |(name, file): (&'static str, Vec<u8>)| {
        let mut options = ReadOptions::default();
        options.hints.rows = name.ends_with("height").then_some(ROWS);
        let found = read_with(&file, &options);
        assert!(!is_heard(&found), "{name} is not clean: {:?}", found.iter().flatten().map(|page| &page.1));
        Document { name, file, options, pages: found.into_iter().map(|page| page.unwrap().0).collect() }
    };
    files.into_iter().map(document).collect()
});

/// Whether reading gave an error, a damaged row, or a warning about anything but an assumed width.
fn is_heard(pages: &[Outcome]) -> bool {
    pages.iter().any(|page| match page {
        Ok((Picture::Bilevel(page), _)) if !page.damaged_rows.is_empty() => true,
        Ok((_, report)) => report.warnings.iter().any(|warning| !warning.to_string().contains("was assumed")),
        Err(_) => true,
    })
}

fn has_pages<'a>(found: &[Outcome], wanted: impl IntoIterator<Item = &'a Picture>) -> bool {
    found.iter().flatten().map(|(picture, _)| crate::greys(picture)).eq(wanted.into_iter().map(crate::greys))
}

#[test]
fn a_file_after_one_of_its_kind_is_read_or_reported() {
    for Document { name, file, options, pages } in DOCUMENTS.iter() {
        let found = read_with(&file.repeat(2), options);
        assert!(is_heard(&found) || has_pages(&found, pages.iter().chain(pages)), "{name}");
    }
}

proptest! {
    #![proptest_config(Config {
        cases: 4, rng_seed: RngSeed::Fixed(1728), failure_persistence: None, max_shrink_iters: 0, ..Config::default()
    })]

    #[test]
    fn any_file_after_any_other_is_read_or_reported(
        others in prop::collection::vec(any::<prop::sample::Index>(), DOCUMENTS.len()),
        gap in prop_oneof![Just(Vec::new()), prop::collection::vec(any::<u8>(), 1..80)],
    ) {
        for (first, other) in DOCUMENTS.iter().zip(others) {
            let second = other.get(&DOCUMENTS);
            let found = read_with(&[&first.file[..], &gap, &second.file].concat(), &first.options);
            let is_complete = has_pages(&found, first.pages.iter().chain(&second.pages));
            prop_assert!(is_heard(&found) || is_complete, "{} and {}", first.name, second.name);
        }
    }

    #[test]
    fn a_cut_file_is_whole_or_reported(share in 0.05..1.0_f64) {
        for Document { name, file, options, pages } in DOCUMENTS.iter() {
            let found = read_with(&file[..(file.len() as f64 * share) as usize], options);
            prop_assert!(is_heard(&found) || has_pages(&found, pages), "{name}");
        }
    }
}

#[test]
fn no_change_to_a_directory_loses_a_page_in_silence() {
    let pages = [0, 1, 2].map(|part| Directory::new(64, 8, 1, &[text(part, 1)[40..104].to_vec()]));
    let file = tiff(&pages);
    for (at, value) in (0..file.len()).flat_map(|at| [0, 1, 4, 0xFF].map(|value| (at, value))) {
        let mut changed = file.clone();
        changed[at] = value;
        let found = read_with(&changed, &ReadOptions::default());
        assert!(found.len() == pages.len() || is_heard(&found), "{value} at byte {at}");
    }
}
