//! Raw streams of several pages, with headers, padding and noise.

use crate::{Desk, pbm, sample};

fn digifax(fine: bool) -> Vec<u8> {
    let mut header = b"\0PC Research, Inc".to_vec();
    header.resize(64, 0);
    header[29] = fine.into();
    header
}

#[test]
fn pages_follow_each_other_each_with_its_own_settings() {
    let files = ["drawing-gs-mr.g3", "letter-netpbm.g3", "drawing-gs-mr.g3", "form-gs.g4"];
    for padding in [0, 1, 300_000] {
        let stream = files.map(|name| [sample(name), vec![0; padding]].concat()).concat();
        let done = Desk::with(&[]).decode(&stream);
        assert_eq!(done.status, 0, "{}", done.err);
        assert!(done.out == ["drawing", "letter", "drawing", "form"].map(pbm).concat());
    }
}

#[test]
fn our_own_pages_come_back_from_a_pipe() {
    let desk = Desk::with(&[]);
    let pages = [pbm("letter"), pbm("form"), pbm("letter")].concat().repeat(9);
    for options in ["mh", "mr", "mmr", "mh --byte-align", "mr --bit-order lsb --byte-align", "mmr --byte-align"] {
        let done = desk.decode(&desk.pipe(&pages, &format!("encode - --coding {options}")).out);
        assert!(done.status == 0 && done.out == pages, "{options}: {}", done.err);
    }
}

#[test]
fn digifax_headers_give_the_resolution() {
    let desk = Desk::with(&[]);
    let page = sample("letter-netpbm.g3");
    desk.write("fax", &[digifax(true), page.clone(), digifax(false), page].concat());
    let info = desk.info("fax");
    assert_eq!([&info["pages"][0]["y_dpi"], &info["pages"][1]["y_dpi"]], [196, 98]);
    assert!(desk.ok("decode fax --format pbm -o -") == pbm("letter").repeat(2));
}

#[test]
fn a_wrong_bit_in_rtc_does_not_join_two_pages() {
    let desk = Desk::with(&["letter.png"]);
    let page = desk.ok("encode letter.png -o -");
    let end = page.len() * 8 - page[page.len() - 1].trailing_zeros() as usize;
    for bit in end - 72..end {
        let mut stream = page.repeat(2);
        stream[bit / 8] ^= 0x80 >> (bit % 8);
        assert!(desk.decode(&stream).out == pbm("letter").repeat(2), "bit {}", end - bit);
    }
}

#[test]
fn nothing_after_a_page_is_dropped_in_silence() {
    let (desk, page) = (Desk::with(&[]), sample("letter-netpbm.g3"));
    let done = desk.decode(&[&page[..], b"\x10\x03OK\r\n"].concat());
    assert!(done.status == 0 && done.err.contains("after the end mark were ignored"), "{}", done.err);
    let done = desk.decode(&[page.clone(), sample("form.png")].concat());
    assert!(done.status == 3 && done.err.contains("page 2") && done.out == pbm("letter"), "{}", done.err);
    let mut mmr = sample("form-gs.g4");
    mmr[1500..1502].fill(0);
    let done = desk.pipe(&mmr, "decode - --quiet --format pbm");
    assert!(done.status == 3 && done.err.contains("damaged row"), "{}", done.err);
    let done = desk.pipe(&page, "decode - --height 1000 --format pbm");
    assert!(done.status == 0 && done.err.contains("88 more rows"), "{}", done.err);
}

#[test]
fn guesses_and_wrong_flags_are_named() {
    let desk = Desk::with(&["letter-netpbm.g3"]);
    assert!(desk.decode(&[0xFF, 0x00, 0x10, 0x01]).err.contains("1728 was assumed"));
    desk.fails("decode letter-netpbm.g3 --width 2048", 1, "it looks like MH, 1728 pixels wide");
    let page = sample("letter-netpbm.g3");
    let done = desk.decode(&page[..page.len() - 9]);
    assert!(done.status == 0 && done.err.contains("may be cut short") && done.out == pbm("letter"), "{}", done.err);
}
