//! TIFFs built here tag by tag: unusual ones, mislabelled ones and broken ones.

use huff_fax::ccitt::{self, BitOrder, Coding, Params};

use crate::{Desk, pbm, sample};

#[expect(dead_code, reason = "the library's tests use the rest")]
#[path = "../reading/builder.rs"]
mod builder;

use builder::{COMPRESSION, COUNTS, Directory, LENGTH, OFFSETS, PHOTOMETRIC, WIDTH};

const FILL_ORDER: u16 = 266;
const ORIENTATION: u16 = 274;
const T4_OPTIONS: u16 = 292;

type Tags<'a> = &'a [(u16, &'a [u32])];

/// A one-strip file for the form. `changes` replace its tags; an empty list removes one.
fn tiff(strip: &[u8], changes: Tags) -> Vec<u8> {
    let page = Directory::new(1728, 816, 3, &[strip.to_vec()]);
    changes.iter().fold(page, |page, &(tag, values)| page.set(tag, values)).file()
}

fn form() -> Vec<u8> {
    let file = pbm("form");
    file[file.len() - 216 * 816..].to_vec()
}

fn strip(pixels: &[u8], coding: Coding, change: impl FnOnce(&mut Params)) -> Vec<u8> {
    let mut params = Params::new(coding, 1728);
    params.end_of_block = coding == Coding::Mmr;
    change(&mut params);
    ccitt::encode(pixels, &params).unwrap()
}

#[test]
fn wrong_tags_give_way_to_the_data_with_a_warning() {
    let [mh, mr, mmr] = [Coding::Mh, Coding::Mr, Coding::Mmr].map(|coding| strip(&form(), coding, |_| ()));
    let lsb = strip(&form(), Coding::Mmr, |params| params.bit_order = BitOrder::LsbFirst);
    let packed = strip(&form(), Coding::Mh, |params| params.end_of_line = false);
    let aligned = strip(&form(), Coding::Mh, |params| (params.end_of_line, params.encoded_byte_align) = (false, true));
    let [top, bottom] = [0, 1].map(|half| strip(&form()[216 * 408 * half..][..216 * 408], Coding::Mh, |_| ()));
    let (offsets, counts) = ([8, 8 + top.len() as u32], [top.len() as u32, bottom.len() as u32]);
    let (halves, two_strips) = ([top, bottom].concat(), [(OFFSETS, &offsets[..]), (COUNTS, &counts)]);
    for (file, words) in [
        (tiff(&mr, &[]), "the data is MR"),
        (tiff(&mh, &[(T4_OPTIONS, &[1])]), "the data is MH"),
        (tiff(&mmr, &[]), "the data is MMR"),
        (tiff(&mh, &[(COMPRESSION, &[4])]), "the data is MH"),
        (tiff(&mr, &[(COMPRESSION, &[])]), "the data is MR"),
        (tiff(&lsb, &[(COMPRESSION, &[4])]), "FillOrder"),
        (tiff(&mh, &[(FILL_ORDER, &[2])]), "FillOrder"),
        (tiff(&packed, &[]), "lacks the EOLs"),
        (tiff(&aligned, &[]), "lacks the EOLs"),
        (tiff(&mh, &[(WIDTH, &[2048])]), "1728 pixels wide"),
        (tiff(&mh, &[(WIDTH, &[])]), "1728 pixels wide"),
        (tiff(&mh, &[(LENGTH, &[0])]), "816 rows"),
        (tiff(&mmr, &[(COMPRESSION, &[4]), (LENGTH, &[300])]), "816 rows, but ImageLength is 300"),
        (tiff(&halves, &[&two_strips[..], &[(278, &[9999])]].concat()), "RowsPerStrip"),
        (tiff(&halves, &[&two_strips[..], &[(278, &[408]), (LENGTH, &[408])]].concat()), "816 rows"),
        (tiff(&mh, &[(COUNTS, &[])]), "StripByteCounts"),
        (tiff(&mh, &[(PHOTOMETRIC, &[])]), "Photometric"),
        (tiff(&mh, &[(258, &[8])]), "one bit a pixel"),
    ] {
        let done = Desk::with(&[]).decode(&file);
        assert!(done.status == 0 && done.err.contains(words) && done.out == pbm("form"), "{words}: {}", done.err);
    }
}

#[test]
fn unusual_files_need_no_warning() {
    let negative: Vec<u8> = form().iter().map(|byte| !byte).collect();
    let inverted = strip(&negative, Coding::Mh, |_| ());
    let bare = |row| strip(row, Coding::Mh, |params| params.end_of_line = false);
    let pixels = form();
    let bytes: Vec<u8> = pixels.chunks(216).flat_map(bare).collect();
    let words: Vec<u8> =
        pixels.chunks(216).map(bare).flat_map(|row| [&row[..], &[0][..row.len() % 2]].concat()).collect();
    let halves: Vec<u8> = pixels
        .chunks(216 * 408)
        .flat_map(|half| strip(half, Coding::Mh, |params| params.end_of_block = true))
        .collect();
    for (case, file) in [
        tiff(&inverted, &[(PHOTOMETRIC, &[1])]),
        tiff(&inverted, &[(PHOTOMETRIC, &[3]), (320, &[0, 65535, 0, 65535, 0, 65535])]),
        tiff(&bytes, &[(COMPRESSION, &[2])]),
        tiff(&words, &[(COMPRESSION, &[32771])]),
        tiff(&halves, &[]),
        tiff(&negative, &[(COMPRESSION, &[1]), (PHOTOMETRIC, &[1])]),
        tiff(&sample("form-netpbm-lsb.g3"), &[(FILL_ORDER, &[2])]),
    ]
    .iter()
    .enumerate()
    {
        let done = Desk::with(&[]).decode(file);
        assert!(done.status == 0 && done.err.is_empty() && done.out == pbm("form"), "case {case}: {}", done.err);
    }
}

#[test]
fn all_eight_orientations_are_applied() {
    // Stored as 110 over 000.
    let upright: [&[u8]; 8] = [
        b"3 2\n\xC0\0",
        b"3 2\n\x60\0",
        b"3 2\n\0\x60",
        b"3 2\n\0\xC0",
        b"2 3\n\x80\x80\0",
        b"2 3\n\x40\x40\0",
        b"2 3\n\0\x40\x40",
        b"2 3\n\0\x80\x80",
    ];
    for (orientation, upright) in (1..).zip(upright) {
        let file =
            tiff(b"\xC0\0", &[(WIDTH, &[3]), (LENGTH, &[2]), (COMPRESSION, &[1]), (ORIENTATION, &[orientation])]);
        assert_eq!(Desk::with(&[]).decode(&file).out, [b"P4\n", upright].concat(), "{orientation}");
    }
}

#[test]
fn metric_resolutions_get_their_usual_names() {
    let desk = Desk::with(&[]);
    desk.write(
        "in.tif",
        &tiff(&strip(&form(), Coding::Mh, |_| ()), &[(282, &[8037, 100]), (283, &[385, 10]), (296, &[3])]),
    );
    desk.ok("encode in.tif -o out.tif");
    let page = &desk.info("out.tif")["pages"][0];
    assert_eq!([&page["x_dpi"], &page["y_dpi"]], [204, 98]);
}

#[test]
fn mmr_goes_on_at_the_next_strip() {
    let pixels = form();
    let [mut top, bottom] = [0, 1].map(|half| strip(&pixels[216 * 408 * half..][..216 * 408], Coding::Mmr, |_| ()));
    top[900..904].fill(0);
    let (a, b) = (top.len() as u32, bottom.len() as u32);
    let file =
        tiff(&[top, bottom].concat(), &[(COMPRESSION, &[4]), (278, &[408]), (OFFSETS, &[8, 8 + a]), (COUNTS, &[a, b])]);
    let desk = Desk::with(&[]);
    desk.write("in.tif", &file);
    let rows: Vec<usize> = serde_json::from_value(desk.info("in.tif")["pages"][0]["damaged_rows"].take()).unwrap();
    assert!(rows.iter().all(|row| (100..408).contains(row)));
    let done = desk.decode(&file);
    let got = &done.out[done.out.len() - pixels.len()..];
    assert!(
        done.status == 3 && got[..216 * rows[0]] == pixels[..216 * rows[0]] && got[216 * 408..] == pixels[216 * 408..]
    );

    // BadFaxLines, CleanFaxData and ConsecutiveBadFaxLines.
    assert_eq!(desk.run("encode in.tif -o out.tif").status, 3);
    let mut written = ::tiff::decoder::Decoder::new(std::io::Cursor::new(desk.read("out.tif"))).unwrap();
    let tags =
        [326, 327, 328].map(|tag| written.get_tag_u32(::tiff::tags::Tag::from_u16_exhaustive(tag)).unwrap() as usize);
    let longest = rows.chunk_by(|row, next| row + 1 == *next).map(<[_]>::len).max().unwrap();
    assert_eq!(tags, [rows.len(), 1, longest]);
}

#[test]
fn a_broken_chain_keeps_the_pages_before_it() {
    let (desk, mut file) = (Desk::with(&[]), tiff(&strip(&form(), Coding::Mh, |_| ()), &[]));
    let link = file.len() - 4;
    for (next, words) in [(file[4..8].to_vec(), "loop"), (vec![0, 0, 0, 9], "past the end")] {
        file[link..].copy_from_slice(&next);
        let done = desk.decode(&file);
        assert!(done.status == 3 && done.err.contains(words) && done.out == pbm("form"), "{}", done.err);
        desk.write("in.tif", &file);
        desk.fails("decode in.tif --strict --format pbm -o -", 1, words);
    }
}

#[test]
fn a_file_cut_before_its_directory_gives_its_first_rows() {
    let done = Desk::with(&[]).decode(&sample("letter-mh.tif")[..9000]);
    assert!(done.status == 3 && done.err.contains("past the end of the file"), "{}", done.err);
    assert!(done.out.starts_with(b"P4\n1728 4") && done.out[12..][..216 * 400] == pbm("letter")[13..][..216 * 400]);
}

#[test]
fn what_cannot_be_read_is_named() {
    let desk = Desk::with(&[]);
    let mh = strip(&form(), Coding::Mh, |_| ());
    for (file, words) in [
        (tiff(&mh, &[(WIDTH, &[70_000]), (LENGTH, &[70_000])]), "page 1: 70000 x 70000 pixels is over the limit"),
        (tiff(&mh, &[(LENGTH, &[u32::MAX])]), "pixels a side"),
        (tiff(&[0x55; 99], &[(COMPRESSION, &[34712])]), "page 1: TIFF compression 34712 is not supported"),
        (tiff(&[0; 99], &[]), "page 1: row 0 is damaged"),
        (tiff(&mh, &[(OFFSETS, &[1 << 30])]), "past the end"),
    ] {
        desk.write("in.tif", &file);
        desk.fails("decode in.tif", 1, words);
    }
}

#[test]
fn grey_and_colour_pages_are_read() {
    let (size, plain) = ([(WIDTH, &[2][..]), (LENGTH, &[1]), (COMPRESSION, &[1])], b"P4\n2 1\n\x80");
    let cases: [(&[u8], Tags); 6] = [
        (&[0x2D], &[(258, &[4]), (PHOTOMETRIC, &[1])]),
        (&[0, 0xE0, 0xFF, 0x10], &[(258, &[16])]),
        (&[0, 0, 255, 255, 255, 0], &[(258, &[8]), (277, &[3]), (PHOTOMETRIC, &[2])]),
        (
            &[0, 255, 0, 255, 255, 0],
            &[(258, &[8]), (277, &[3]), (PHOTOMETRIC, &[2]), (284, &[2]), (OFFSETS, &[8, 10, 12]), (COUNTS, &[2; 3])],
        ),
        (&[0, 255, 0, 0], &[(258, &[8]), (277, &[2]), (PHOTOMETRIC, &[1]), (338, &[1])]),
        (&[0, 0, 0, 255, 0, 0, 255, 0], &[(258, &[8]), (277, &[4]), (PHOTOMETRIC, &[5])]),
    ];
    let desk = Desk::with(&[]);
    for (data, tags) in cases {
        let stream = desk.pipe(&tiff(data, &[&size, tags].concat()), "encode -");
        assert_eq!(desk.decode(&stream.out).out, plain, "{tags:?}: {}", stream.err);
    }
}
