//! JBIG in raw files and in TIFFs.

use huff_fax::ccitt::{self, BitOrder, Coding, Fault, Params};
use huff_fax::formats::{Error, Format, Warning};

use crate::files::*;

fn reversed(data: &[u8]) -> Vec<u8> {
    data.iter().map(|byte| byte.reverse_bits()).collect()
}

/// A TIFF of one page, 1728 pixels wide, in one strip or several.
fn tiff(compression: u32, height: u32, photometric: u32, strips: &[&[u8]]) -> Vec<u8> {
    let mut file = b"II*\0\0\0\0\0".to_vec();
    let (mut offsets, mut lengths) = (Vec::new(), Vec::new());
    for strip in strips {
        offsets.push(file.len() as u32);
        lengths.push(strip.len() as u32);
        file.extend(*strip);
    }
    let tags: [(u16, &[u32]); 7] = [
        (256, &[1728]),
        (257, &[height]),
        (259, &[compression]),
        (262, &[photometric]),
        (273, &offsets),
        (278, &[height / strips.len() as u32]),
        (279, &lengths),
    ];
    let mut directory = (tags.len() as u16).to_le_bytes().to_vec();
    for (tag, values) in tags {
        let value = if let [only] = values { *only } else { file.len() as u32 };
        file.extend(values.iter().flat_map(|value| value.to_le_bytes()));
        directory.extend([u32::from(tag) | 4 << 16, values.len() as u32, value].map(u32::to_le_bytes).as_flattened());
    }
    let at = file.len() as u32;
    file[4..8].copy_from_slice(&at.to_le_bytes());
    [file, directory, vec![0; 4]].concat()
}

#[test]
fn the_samples_decode_in_either_bit_order() {
    for name in ["letter-t85.jbg", "form-t85-newlen.jbg", "drawing-t82-resets.jbg", "dither-t85.jbg"] {
        let truth = truth(name.split('-').next().unwrap());
        for (file, order) in [(sample(name), BitOrder::MsbFirst), (reversed(&sample(name)), BitOrder::LsbFirst)] {
            assert_eq!(format_of(&file), Format::Jbig);
            let read = only_page(&file);
            assert_clean(&read, &truth);
            let report = read.1;
            assert_eq!((report.other_coding, report.bit_order), (Some("JBIG"), Some(order)));
            assert_eq!(report.bytes, file.len() as u64);
        }
    }
}

#[test]
fn images_one_after_another_are_pages() {
    let (letter, form) = (sample("letter-t85.jbg"), sample("form-t85-newlen.jbg"));
    let pages = read(&[&form[..], &letter, &[0; 77], &letter[..999], &[0xFF, 4], &form, &[0; 5]].concat());
    assert_eq!(pages.len(), 4);
    for (index, name) in [(0, "form"), (1, "letter"), (3, "form")] {
        assert_clean(&pages[index], &truth(name));
    }
    let (aborted, report) = &pages[2];
    assert_eq!((report.fault, report.lost_rows as usize), (Some(Fault::Cut), aborted.damaged_rows.len()));
    assert_eq!(report.warnings, [Warning::Note("the sender aborted the page".into())]);
}

#[test]
fn bytes_that_are_not_read_are_told_of() {
    let mut letter = sample("letter-t85.jbg");
    assert_eq!(only_page(&[&letter[..], b"\r\n"].concat()).1.warnings, [Warning::TrailingBytes(2)]);
    assert!(matches!(only_page(&[&letter[..], &letter[..15]].concat()).1.warnings[..], [Warning::LeftOut(_)]));
    letter[8..12].copy_from_slice(&256_u32.to_be_bytes());
    assert!(matches!(only_page(&letter).1.warnings[..], [Warning::LeftOut(_)]));
}

#[test]
fn layers_and_planes_are_refused_by_name() {
    let letter = sample("letter-t85.jbg");
    assert!(refusal(&[&[0, 2, 1], &letter[3..]].concat()).starts_with("this JBIG image is progressive, in 3 layers"));
    assert!(refusal(&[&[0, 0, 8], &letter[3..]].concat()).starts_with("this JBIG image has 8 bit planes"));
}

#[test]
fn strictness_and_limits_hold() {
    let form = sample("form-t85-newlen.jbg");
    assert!(matches!(read_with(&form[..999], &strict()), Err(Error::Malformed { format: "JBIG", .. })));
    assert!(read_with(&form, &at_most(1728 * 816)).is_ok());
    assert!(matches!(read_with(&form, &at_most(1728 * 815)), Err(Error::TooLarge { height: 816, .. })));
}

/// `00 00 01` is both the start of a header and an EOL with fill.
#[test]
fn group_3_streams_with_fill_are_not_jbig() {
    let mut params = Params::new(Coding::Mh, 1728);
    params.encoded_byte_align = true;
    for pixels in [truth("letter").pixels(), &[0; 216 * 9]] {
        let stream = ccitt::encode(pixels, &params).unwrap();
        for (eols, fill) in (0..6).flat_map(|eols| (0..6).map(move |fill| (eols, fill))) {
            let eol = [vec![0; 1 + fill], vec![1]].concat();
            let file = [eol.repeat(eols), vec![0; fill], stream.clone()].concat();
            assert_eq!((format_of(&file), format_of(&reversed(&file))), (Format::G3, Format::G3));
        }
    }
}

#[test]
fn tiffs_decode_whatever_their_number_and_bit_order() {
    assert_clean(&only_page(&sample("drawing-jbig.tif")), &truth("drawing"));
    let form = sample("form-t85-newlen.jbg");
    for compression in [9, 34661] {
        for strip in [form.clone(), reversed(&form)] {
            let read = only_page(&tiff(compression, 816, 0, &[&strip]));
            assert_clean(&read, &truth("form"));
            assert_eq!(read.1.other_coding, Some("JBIG"));
        }
    }
}

#[test]
fn the_image_overrules_image_length_and_image_length_stands_in_for_newlen() {
    let form = sample("form-t85-newlen.jbg");
    for height in [0, 500, 900, 4_000_000_000] {
        let (page, report) = only_page(&tiff(34661, height, 0, &[&form]));
        assert!(page.pixels() == truth("form").pixels() && page.damaged_rows.is_empty());
        assert!(matches!(report.warnings[..], [Warning::WrongTag(_)]), "{:?}", report.warnings);
    }
    let mut letter = sample("letter-t85.jbg");
    letter[8..12].fill(0xFF);
    assert_clean(&only_page(&tiff(34661, 1088, 0, &[&letter])), &truth("letter"));
}

#[test]
fn strips_are_images_or_pieces_of_one() {
    let (letter, truth) = (sample("letter-t85.jbg"), truth("letter"));
    assert_clean(&only_page(&tiff(9, 1088, 0, &[&letter[..3000], &letter[3000..]])), &truth);
    assert!(only_page(&tiff(9, 2176, 0, &[&letter, &letter])).0.pixels() == truth.pixels().repeat(2));
    let (page, report) = only_page(&tiff(9, 2176, 0, &[&letter, &letter[..3000]]));
    assert_eq!((page.damaged_rows.last(), report.fault), (Some(&2175), Some(Fault::Cut)));
    assert!(page.damaged_rows[0] > 1088);
}

#[test]
fn an_inverted_page_has_white_for_its_lost_rows() {
    let (page, _) = only_page(&tiff(9, 1088, 1, &[&sample("letter-t85.jbg")[..3000]]));
    let (kept, lost) = page.pixels().split_at(page.damaged_rows[0] as usize * 216);
    assert!(kept.iter().zip(truth("letter").pixels()).all(|(is, coded)| *is == !coded));
    assert!(lost.iter().all(|&byte| byte == 0));
}
