//! JPEG, by itself and in TIFF. The streams are coded here, from flat blocks, so their pixels are known exactly.

use huff_fax::formats::{FindingKind, ReadOptions, Warning};

use crate::builder::{BITS, COUNTS, DATA, Directory, OFFSETS, PHOTOMETRIC, SAMPLES, STRIP_ROWS};
use crate::{greys, left_out, passes_strict, read_one, read_with};

const SOI: &[u8] = b"\xFF\xD8";
const EOI: &[u8] = b"\xFF\xD9";
/// With these, a DC coefficient is the block's level less 128.
const QUANTIZATION: [u8; 64] = [8; 64];
/// Nine codes of four bits, one for each size of a difference.
const DC_TABLE: &[u8] = &[0, 0, 0, 9, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 1, 2, 3, 4, 5, 6, 7, 8];
/// One code, of one bit, for the end of a block.
const AC_TABLE: &[u8] = &[1, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0];

fn segment(marker: u8, body: &[u8]) -> Vec<u8> {
    [&[0xFF, marker], &(body.len() as u16 + 2).to_be_bytes(), body].concat()
}

/// The start of a stream whose components are numbered from 0, and all use the tables numbered 0.
fn header(width: u8, height: u8, samplings: &[u8]) -> Vec<u8> {
    let components = samplings.iter().zip(0..).flat_map(|(&sampling, id)| [id, sampling, 0]);
    let frame: Vec<u8> = [8, 0, height, 0, width, samplings.len() as u8].into_iter().chain(components).collect();
    let tables = [&[0], DC_TABLE, &[0x10], AC_TABLE].concat();
    [SOI, &segment(0xDB, &[&[0], &QUANTIZATION[..]].concat()), &segment(0xC4, &tables), &segment(0xC0, &frame)].concat()
}

fn scan_header(ids: &[u8]) -> Vec<u8> {
    let selectors = ids.iter().flat_map(|&id| [id, 0]);
    segment(0xDA, &[ids.len() as u8].into_iter().chain(selectors).chain([0, 63, 0]).collect::<Vec<_>>())
}

/// Codes units that have one block of each of `N` components.
fn coded<const N: usize>(units: &[[u8; N]]) -> Vec<u8> {
    let (mut bits, mut before) = (String::new(), [128; N]);
    for unit in units {
        for (&level, before) in unit.iter().zip(&mut before) {
            let difference = i32::from(level) - std::mem::replace(before, level.into());
            let size = (32 - difference.unsigned_abs().leading_zeros()) as usize;
            let value = format!("{:032b}", difference - i32::from(difference < 0));
            bits += &format!("{size:04b}{}0", &value[32 - size..]);
        }
    }
    bits += "1111111";
    let bytes = bits.as_bytes().chunks_exact(8).map(|byte| byte.iter().fold(0, |value, bit| value << 1 | bit & 1));
    bytes.flat_map(|byte| if byte == 0xFF { vec![0xFF, 0] } else { vec![byte] }).collect()
}

/// A picture that is one block wide.
fn column<const N: usize>(units: &[[u8; N]]) -> Vec<u8> {
    let ids: Vec<u8> = (0..N as u8).collect();
    [&header(8, 8 * units.len() as u8, &[0x11; N]), &scan_header(&ids), &coded(units), EOI].concat()
}

fn page(compression: u32, photometric: u32, samples: u32, strips: &[Vec<u8>]) -> Directory {
    let page = Directory::new(8, 16, compression, strips);
    page.set(BITS, &[8]).set(SAMPLES, &[samples]).set(PHOTOMETRIC, &[photometric])
}

/// The grey of each block of a clean picture that is one block wide.
fn blocks(file: &[u8]) -> Vec<u8> {
    let (picture, report) = read_one(file);
    let greys = greys(&picture);
    assert!(!left_out(&report) && greys.chunks(64).all(|block| block == [block[0]; 64]), "{report:?} {greys:?}");
    greys.into_iter().step_by(64).collect()
}

#[test]
fn a_tiffs_tags_say_what_the_components_are() {
    let cases = [
        (page(7, 5, 4, &[column(&[[0, 0, 0, 0], [0, 0, 0, 200]])]), [255, 55]),
        (page(7, 1, 2, &[column(&[[40, 255], [40, 0]])]).set(338, &[2]), [40, 255]),
        (page(7, 2, 3, &[column(&[[255, 0, 0], [0, 255, 0]])]), [77, 149]),
        (page(7, 2, 4, &[column(&[[255, 0, 0, 255], [0, 0, 0, 0]])]).set(338, &[2]), [77, 255]),
        (page(7, 6, 3, &[column(&[[76, 85, 255], [200, 128, 128]])]), [76, 200]),
        (page(7, 0, 1, &[column(&[[0], [200]])]), [255, 55]),
        (
            page(7, 2, 3, &[[[255], [0]], [[0], [255]], [[0], [0]]].map(|plane| column(&plane))).set(284, &[2]),
            [77, 149],
        ),
    ];
    for (case, (page, expected)) in cases.into_iter().enumerate() {
        assert_eq!(blocks(&page.file()), expected, "case {case}");
    }
}

#[test]
fn cmyk_is_inverted_in_a_file_of_its_own() {
    assert_eq!(blocks(&column(&[[255; 4], [255, 255, 255, 55]])), [255, 55]);
}

#[test]
fn each_component_may_have_its_own_scan() {
    let scans = [(0, coded(&[[10], [60], [110], [160]])), (1, coded(&[[128]; 2])), (2, coded(&[[128]; 2]))];
    let scans = scans.map(|(id, data)| [scan_header(&[id]), data].concat()).concat();
    assert_eq!(blocks(&[&header(8, 32, &[0x22, 0x11, 0x11]), &scans, EOI].concat()), [10, 60, 110, 160]);
}

#[test]
fn the_height_may_come_after_the_data() {
    let lines = segment(0xDC, &[0, 16]);
    let file = [&header(8, 0, &[0x11]), &scan_header(&[0]), &coded(&[[10], [60]]), &lines, EOI].concat();
    assert_eq!(blocks(&file), [10, 60]);
}

#[test]
fn missing_data_is_reported_and_left_white() {
    let half = [&header(8, 128, &[0x11]), &scan_header(&[0]), &coded(&[[10]; 8]), EOI].concat();
    for file in [page(7, 1, 1, std::slice::from_ref(&half)).set(257, &[128]).file(), half] {
        let (picture, report) = read_one(&file);
        let greys = greys(&picture);
        assert!(greys[..8 * 64] == [10; 8 * 64] && greys[9 * 64..] == [255; 7 * 64], "{greys:?}");
        assert!(left_out(&report) && !passes_strict(&file));
    }
    let one_of_two = page(7, 1, 1, &[column(&[[10]]), vec![0; 9]]).set(STRIP_ROWS, &[8]).file();
    assert!(left_out(&read_one(&one_of_two).1));
}

#[test]
fn old_style_jpeg_is_read_wherever_its_headers_are() {
    let units = [[30, 128, 128], [220, 128, 128]];
    let (whole, head) = (column(&units), header(8, 16, &[0x11; 3]));
    let old = |parts: &[Vec<u8>]| page(6, 6, 3, parts);
    // The first part stands outside the strips.
    let after = |outside: &[u8], strips: &[Vec<u8>]| {
        let starts = strips
            .iter()
            .scan(DATA + outside.len() as u32, |at, strip| Some(std::mem::replace(at, *at + strip.len() as u32)));
        let counts: Vec<u32> = strips.iter().map(|strip| strip.len() as u32).collect();
        let page = old(&[&[outside.to_vec()], strips].concat()).set(STRIP_ROWS, &[8]);
        page.set(OFFSETS, &starts.collect::<Vec<_>>()).set(COUNTS, &counts)
    };
    let halves = units.map(|unit| coded(&[unit]));
    let tables = [&QUANTIZATION, DC_TABLE, AC_TABLE].concat();
    let (dc, ac) = (DATA + 64, DATA + 64 + DC_TABLE.len() as u32);
    let cases = [
        after(&whole, &[]).set(513, &[DATA]),
        old(std::slice::from_ref(&whole)).set(513, &[DATA]).set(514, &[whole.len() as u32]),
        old(std::slice::from_ref(&whole)),
        after(&head, &halves).set(513, &[DATA]).set(514, &[head.len() as u32]),
        after(&[head.clone(), scan_header(&[0, 1, 2])].concat(), &halves).set(513, &[DATA]),
        after(&tables, &halves).set(519, &[DATA; 3]).set(520, &[dc; 3]).set(521, &[ac; 3]).set(530, &[1, 1]),
    ];
    for (case, page) in cases.into_iter().enumerate() {
        assert_eq!(blocks(&page.file()), [30, 220], "case {case}");
    }

    // The stream is right where the tags are wrong.
    let file = after(&whole, &[]).set(513, &[DATA]).set(256, &[100]).set(SAMPLES, &[1]).file();
    assert!(blocks(&file) == [30, 220] && matches!(read_one(&file).1.warnings[..], [Warning::WrongTag(_)]));
}

#[test]
fn no_changed_byte_causes_a_panic() {
    let mut options = ReadOptions::default();
    options.limits.max_pixels = 1 << 18;
    let whole = column(&[[30, 128, 128], [220, 128, 128]]);
    let files = [
        page(7, 1, 2, &[column(&[[40, 255]]), column(&[[90, 255]])]).set(STRIP_ROWS, &[8]),
        page(6, 6, 3, &[whole[..whole.len() - 2].to_vec()]).set(513, &[DATA]).set(514, &[150]),
        page(7, 5, 4, &[column(&[[0; 4], [200; 4]])]),
        page(7, 6, 3, &[whole]),
    ];
    let mut errors = 0;
    for file in files.map(Directory::file) {
        for (at, value) in (0..file.len()).flat_map(|at| [0, 1, 2, 0x12, 0x22, 0x41, 0xC2, 0xFF].map(|v| (at, v))) {
            let mut changed = file.clone();
            changed[at] = value;
            errors += read_with(&changed, &options).iter().filter(|page| page.is_err()).count();
        }
    }
    assert!(errors > 0);
}

#[test]
fn a_picture_with_all_its_pixels_needs_no_end_marker() {
    let whole = column(&[[10], [200], [90]]);
    let open = whole.strip_suffix(EOI).unwrap();
    // The second trailer holds what looks like the header of an arithmetic-coded frame, and an end marker.
    for trailer in [&b""[..], b"\0\0\0\0", b"SEFT\xFF\xC9\0\x03abc\xFF\xDC\0\x04\0\x01x\xFF\xD9"] {
        let file = [open, trailer].concat();
        let (picture, report) = read_one(&file);
        assert_eq!(picture, read_one(&whole).0);
        assert_eq!(report.findings.iter().map(|finding| finding.kind).collect::<Vec<_>>(), [FindingKind::NoEndMark]);
        assert!(passes_strict(&file));
    }
    let png = crate::picture(&crate::text(0, 20), image::ImageFormat::Png);
    assert_eq!(read_with(&[open, &png].concat(), &ReadOptions::default()).len(), 2);
}

/// A picture that is one block wide, with a restart marker after each block but the last, and no end marker.
fn restarting(levels: &[u8]) -> Vec<u8> {
    let mut file = [header(8, 8 * levels.len() as u8, &[0x11]), segment(0xDD, &[0, 1]), scan_header(&[0])].concat();
    for (index, &level) in (0..).zip(levels) {
        file.extend(coded(&[[level]]));
        file.extend([0xFF, 0xD0 + index % 8]);
    }
    file.truncate(file.len() - 2);
    file
}

/// A progressive picture that is one block wide, without its end marker.
fn progressive(levels: &[u8]) -> Vec<u8> {
    let mut head = header(8, 8 * levels.len() as u8, &[0x11]);
    let frame = head.windows(2).position(|pair| pair == b"\xFF\xC0").unwrap();
    head[frame + 1] = 0xC2;
    // With a restart after each block, the bits that end a sequential block are mere fill in the first scan.
    let scan = |start: u8, end: u8, block: &dyn Fn(u8) -> Vec<u8>| {
        let blocks = (0..).zip(levels).map(|(index, &level)| [vec![0xFF, 0xD0 + (index + 7) % 8], block(level)]);
        [&segment(0xDA, &[1, 0, 0, start, end, 0]), &blocks.flatten().flatten().collect::<Vec<_>>()[2..]].concat()
    };
    [head, segment(0xDD, &[0, 1]), scan(0, 0, &|level| coded(&[[level]])), scan(1, 63, &|_| vec![0x7F])].concat()
}

#[test]
fn a_trailer_may_hold_any_bytes() {
    let levels = [10, 200, 90, 30, 250, 0, 70, 140, 20, 180];
    for open in [restarting(&levels), progressive(&levels)] {
        for trailer in [&b"\xFF\x05"[..], b"ab\xFF\x77cd", b"a\xFF\xD6bc", b"\xFF\x31\xFF\xE1\0\x02x\xFF\xD9"] {
            assert_eq!(blocks(&[&open, trailer].concat()), levels, "{trailer:?}");
        }
    }
}

#[test]
fn a_stray_restart_marker_does_not_hide_missing_data() {
    let half = [&header(8, 128, &[0x11]), &scan_header(&[0]), &coded(&[[10]; 8]), &b"\xFF\xD3abc"[..]].concat();
    let error = read_with(&half, &ReadOptions::default()).remove(0).unwrap_err();
    assert_eq!(error.to_string(), "broken JPEG: the file is cut short");

    let mut out_of_order = restarting(&[10, 200, 90]);
    let second = out_of_order.windows(2).rposition(|pair| pair == b"\xFF\xD1").unwrap();
    out_of_order[second + 1] = 0xD5;
    for file in [[&half, EOI].concat(), [&out_of_order, EOI].concat()] {
        assert!(left_out(&read_one(&file).1) && !passes_strict(&file));
    }
}

#[test]
fn a_picture_that_lacks_pixels_and_its_end_marker_is_an_error() {
    let whole = column(&[[10], [200], [90], [30], [250]]);
    for padding in [0, 100] {
        let file = [&whole[..whole.len() - 6], &vec![0; padding]].concat();
        let error = read_with(&file, &ReadOptions::default()).remove(0).unwrap_err();
        assert_eq!(error.to_string(), "broken JPEG: the file is cut short");
    }
}
