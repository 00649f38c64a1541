//! Pages that are one black-and-white image.

use std::io::Cursor;

use huff_fax::ccitt::{self, Coding, Params};
use huff_fax::formats::{Format, Page, ReadOptions, Resolution, Text, WriteOptions, Writer};
use huff_fax::prepare::Options;

use crate::make::{Pdf, deflate, image};
use crate::view::{at, draw_with, fitted, is_black, left_out, read, read_all};

const BITS: &str = "/ColorSpace /DeviceGray /BitsPerComponent 1";
const FAX: &str = "/DecodeParms << /K -1 /Columns 200 >> /Filter /CCITTFaxDecode";
const WHOLE_PAGE: &str = "q 100 0 0 100 0 0 cm /I Do Q";

/// Single pixels and runs, in no symmetry.
fn original(width: u32, height: u32, resolution: Option<Resolution>) -> Page {
    let stride = width.div_ceil(8);
    let pixels = (0..stride * height)
        .map(|at| if (at / stride + at % stride).is_multiple_of(3) { (at * 37 / 5) as u8 } else { 0 });
    let mut page = Page::new(width, height, pixels.collect()).unwrap();
    page.resolution = resolution;
    page
}

fn scan() -> Page {
    original(200, 100, Resolution::new(144.0, 72.0))
}

fn inverted() -> Vec<u8> {
    scan().pixels().iter().map(|byte| !byte).collect()
}

fn mmr(pixels: &[u8]) -> Vec<u8> {
    ccitt::encode(pixels, &Params::new(Coding::Mmr, 200)).unwrap()
}

fn holding(content: &str, entries: &str, data: impl AsRef<[u8]>) -> Pdf {
    Pdf::new(content).resources("/XObject << /I 4 0 R >>").object(image(200, 100, entries, data))
}

#[test]
fn our_own_files_read_back_exactly() {
    let resolutions = [Resolution::STANDARD, Resolution::SUPERFINE, Resolution::new(204.14, 97.79).unwrap()];
    for (coding, resolution) in [Coding::Mh, Coding::Mr, Coding::Mmr].into_iter().zip(resolutions) {
        let mut pages =
            [(1728, 1143), (13, 1), (8, 40_000)].map(|(width, height)| original(width, height, Some(resolution)));
        pages[0].metadata.image_description = Some(Text::new("Bäckerei Voß"));
        pages[0].metadata.date_time = Some(Text::new("2024:02:29 23:59:01"));
        let mut options = WriteOptions::new(Format::Pdf);
        options.coding = coding;
        let mut writer = Writer::new(Cursor::new(Vec::new()), &options).unwrap();
        pages.iter().for_each(|page| writer.write_page(page.clone()).unwrap());

        let file = writer.finish().unwrap().into_inner();
        let (read, reports): (Vec<_>, Vec<_>) =
            read_all(&file, &ReadOptions::default(), &Options::default()).unwrap().into_iter().unzip();
        assert!(read == pages, "{coding}: {:?}", read.iter().map(|page| page.resolution).collect::<Vec<_>>());
        assert_eq!(read[0].metadata, pages[0].metadata);
        assert!(reports.iter().all(|report| report.coding == Some(coding) && report.warnings.is_empty()));
    }
}

#[test]
fn the_pixels_are_the_same_however_they_are_stored() {
    let (page, fax) = (scan(), mmr(scan().pixels()));
    let greys: Vec<u8> = (0..200 * 100).map(|at| if is_black(&page, at % 200, at / 200) { 0 } else { 255 }).collect();
    for (entries, data) in [
        (format!("{BITS} {FAX}"), fax.clone()),
        (format!("/ImageMask true {FAX}"), fax.clone()),
        (format!("{BITS} {FAX} /Decode [1 0]"), mmr(&inverted())),
        (format!("{BITS} /Filter /CCF /DecodeParms << /K -1 /Columns 200 /BlackIs1 true >>"), mmr(&inverted())),
        (
            format!("{BITS} /Filter [/FlateDecode /CCITTFaxDecode] /DecodeParms [null << /K -1 /Columns 200 >>]"),
            deflate(&fax),
        ),
        (format!("{BITS} /Filter /FlateDecode"), deflate(&inverted())),
        ("/ColorSpace [/Indexed /DeviceRGB 1 <FFFFFF000000>] /BitsPerComponent 1".into(), page.pixels().into()),
        ("/ColorSpace /DeviceGray /BitsPerComponent 8".into(), greys),
    ] {
        let (found, report) = read(&holding(WHOLE_PAGE, &entries, data), &Options::default()).unwrap();
        assert!(found == page, "{entries}");
        assert_eq!(report.coding, entries.contains("/CC").then_some(Coding::Mmr));
    }
}

#[test]
fn only_what_shows_makes_a_page_more_than_its_image() {
    let text = "BT /F 9 Tf 5 50 Td (recognised) Tj ET";
    for (content, is_image) in [
        (format!("{WHOLE_PAGE} 3 Tr {text}"), true),
        (format!("{text} {WHOLE_PAGE}"), true),
        (format!("1 g 0 0 100 100 re f 0 0 100 100 re W n {WHOLE_PAGE}"), true),
        (format!("{WHOLE_PAGE} {text}"), false),
        (format!("{WHOLE_PAGE} 1 g 0 0 50 50 re f"), false),
        (format!("0 0 50 50 re W n {WHOLE_PAGE}"), false),
        ("20 0 0 20 5 5 cm /I Do".into(), false),
    ] {
        let page = draw_with(&holding(&content, BITS, inverted()), &Options::default());
        assert_eq!(page.resolution, if is_image { scan().resolution } else { Some(Resolution::FINE) }, "{content}");
    }
}

#[test]
fn an_image_is_turned_as_it_would_be_drawn() {
    let matrices = ["100 0 0 100 0 0", "-100 0 0 100 100 0", "0 100 100 0 0 0", "0 100 -100 0 100 0"];
    for (matrix, degrees) in matrices.into_iter().flat_map(|matrix| [0, 90, 180, 270].map(|degrees| (matrix, degrees)))
    {
        let pdf = |more: &str| {
            holding(&format!("q {matrix} cm /I Do Q {more}"), BITS, inverted()).page(&format!("/Rotate {degrees}"))
        };
        let exact = draw_with(&pdf(""), &Options::default());
        assert_eq!(exact.width() * exact.height(), 200 * 100);
        assert!(exact == draw_with(&pdf("-9 -9 1 1 re f"), &at(exact.resolution.unwrap())), "{matrix}, {degrees}");
    }
}

#[test]
fn an_image_is_scaled_when_that_is_asked_for() {
    let pdf = holding(WHOLE_PAGE, BITS, inverted());
    let page = draw_with(&pdf, &at(Resolution::STANDARD));
    assert_eq!((page.width(), page.height(), page.resolution), (283, 136, Some(Resolution::STANDARD)));
    assert_eq!(draw_with(&pdf, &fitted()).width(), 1728);
}

#[test]
fn damaged_fax_data_is_reported() {
    let mut fax = mmr(scan().pixels());
    fax.truncate(fax.len() / 2);
    let alone = holding(WHOLE_PAGE, &format!("{BITS} {FAX}"), &fax);
    let (page, report) = read(&alone, &Options::default()).unwrap();
    assert!(report.fault.is_some() && page.damaged_rows.contains(&99));
    assert_eq!(page.pixels()[..25 * 40], scan().pixels()[..25 * 40]);

    let mut strict = ReadOptions::default();
    strict.strict = true;
    assert!(read_all(&alone.bytes(), &strict, &Options::default()).is_err());

    let stamped = holding(&format!("{WHOLE_PAGE} 0 0 5 5 re f"), &format!("{BITS} {FAX}"), &fax);
    assert!(left_out(&read(&stamped, &Options::default()).unwrap().1).contains("of its 100 rows"));
}

#[test]
fn the_images_of_a_page_share_one_budget_for_repair() {
    let mut fax = mmr(scan().pixels());
    let middle = fax.len() / 2;
    fax[middle..middle + 40].fill(0x5A);
    let names: String = (0..10).map(|index| format!("/I{index} {} 0 R ", 4 + index)).collect();
    let content: String = (0..10).map(|index| format!("q 100 0 0 10 0 {index}0 cm /I{index} Do Q ")).collect();
    let mut pdf = Pdf::new(content).resources(&format!("/XObject << {names} >>"));
    for _ in 0..10 {
        pdf = pdf.object(image(200, 100, &format!("{BITS} {FAX}"), &fax));
    }
    let mut options = ReadOptions::default();
    options.limits.max_repair_steps = 20_000_000;
    let (_, report) = read_all(&pdf.bytes(), &options, &Options::default()).unwrap().remove(0);
    assert!((10_000_000..22_000_000).contains(&report.repair_steps), "{} steps", report.repair_steps);
    assert!(report.findings.iter().any(|finding| finding.kind.name() == "repair_cut_short"));
}
