use std::io::{BufRead, BufReader};

use super::{is_pnm, read_header, write_pbm};
use crate::formats::fixtures::{greys, noise, noisy_page, pipe};
use crate::page::{Error, Limits, Page, Picture};

/// Reads the next image of a stream, or `None` if only white space is left.
fn read(input: &mut impl BufRead, limits: &Limits) -> Result<Option<Picture>, Error> {
    read_header(input, limits)?.map(|header| header.read_raster(input)).transpose()
}

fn read_one(data: &[u8]) -> Result<Picture, Error> {
    // A tiny buffer puts a refill inside every token.
    read(&mut BufReader::with_capacity(3, data), &Limits::default()).map(Option::unwrap)
}

#[test]
fn every_spelling_gives_the_same_page() {
    let expected = Picture::Bilevel(Page::new(3, 2, vec![0b1010_0000, 0b0100_0000]).unwrap());
    let files: [&[u8]; 11] = [
        b"P1\n3 2\n1 0 1\n0 1 0\n",
        b"\xEF\xBB\xBFP1\r\n# note\r\n3\t2 # size\r\n101010",
        b"P2 3 2 1000 0 1000 0 1000 0 1000",
        b"P3 3 2 1 0 0 0 1 1 1 0 0 0 1 1 1 0 0 0 1 1 1\n",
        b"P4\n3 2\n\xBF\x5F",
        b"P4\r\n3 2\r\n\xA0\x40",
        b"P4#a\n3#b\n2#c\n\xA0\x40",
        b"P5\n3 2\n15\n\0\x0F\0\x0F\0\x0F",
        b"P5\n3 2\n65535\n\0\0\xFF\xFF\0\0\xFF\xFF\0\0\xFF\xFF",
        b"P6\n3 2\n1\n\0\0\0\x01\x01\x01\0\0\0\x01\x01\x01\0\0\0\x01\x01\x01",
        b"P7\nWIDTH 3\nHEIGHT 2\nDEPTH 2\nMAXVAL 1\nTUPLTYPE BLACKANDWHITE_ALPHA\nENDHDR\n\0\x01\0\0\0\x01\0\0\0\x01\0\0",
    ];
    for file in files {
        assert!(is_pnm(&file[..file.len().min(64)]), "{}", file.escape_ascii());
        assert_eq!(read_one(file).unwrap(), expected, "{}", file.escape_ascii());
    }
}

#[test]
fn pixels_may_look_like_white_space() {
    assert_eq!(greys(&read_one(b"P5 3 1 255\r\n #").unwrap()).2, b"\n #");
}

#[test]
fn a_stream_gives_each_image_and_then_ends() {
    let pages = [noisy_page(13, 5), noisy_page(64, 2)];
    let mut stream = Vec::new();
    pages.iter().for_each(|page| write_pbm(page, &mut stream).unwrap());
    stream.extend(b"\r\n ");
    let mut input = &stream[..];
    let mut next = || read(&mut input, &Limits::default()).unwrap();
    assert_eq!([next(), next()], pages.map(|page| Some(Picture::Bilevel(page))));
    assert_eq!(next(), None);
}

#[test]
fn errors_name_the_cause() {
    let cases: [(&[u8], &str); 9] = [
        (b"P4\n60000 60000\nabc", "broken PBM: the file is cut short"),
        (b"P5\n2 2\n255\nabc", "broken PGM: the file is cut short"),
        (b"P1\n2 2\n0 1 2 0", "row 2 has '2' in place of 0 or 1"),
        (b"P2\n1 1\n9\n10", "the sample 10 is over the maximum of 9"),
        (b"P4\n0 5\n", "holds no pixels"),
        (b"P6\n1 1\n65536\n", "not between 1 and 65535"),
        (b"P4\n99999999999 1\n", "the width is too large"),
        (b"P4\n100000 100000\n", "over the limit"),
        (b"P6\n20000 20000\n255\n", "over the limit"),
    ];
    for (file, cause) in cases {
        let message = read_one(file).unwrap_err().to_string();
        assert!(message.contains(cause), "{message}");
    }
}

#[test]
fn text_and_noise_are_not_taken_for_pictures() {
    assert!(!is_pnm(b"P1 is the first priority, and P2 the second"));
    assert!(!is_pnm(b"P45 1728 2376"));
    assert!(!is_pnm(b"P7 was the seventh"));
    assert!(noise(60 * 500).chunks(60).all(|rest| rest[0] == b'#' || !is_pnm(&[b"P4\n", rest].concat())));
    assert!(is_pnm(b"P4\n# a comment that goes on past the end of what the caller has r"));
}

#[test]
#[ignore = "needs netpbm"]
fn reads_what_netpbm_writes() {
    let pixels = noise(37 * 11);
    let file = [b"P5\n37 11\n255\n", &pixels[..]].concat();
    for command in ["pnmtoplainpnm", "pamdepth 65535", "pamdepth 1000", "ppmtoppm", "ppmtoppm -plain", "pamtopam"] {
        assert_eq!(greys(&read_one(&pipe(command, &file)).unwrap()), (37, 11, pixels.clone()), "{command}");
    }
}
