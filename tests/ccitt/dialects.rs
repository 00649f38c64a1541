//! Streams that we never write, but others do. None of them is damaged.

use huff_fax::ccitt::{self, Coding, Params};

use crate::bits;

fn decode(coding: Coding, width: u32, aligned: bool, stream: &str) -> Vec<u8> {
    let mut params = Params::new(coding, width);
    (params.encoded_byte_align, params.strict) = (aligned, true);
    ccitt::decode(&bits(stream), &params).unwrap().pixels
}

/// White 2, black 3, white 3.
const ROW: &str = "0111 10 1000";

#[test]
fn eols_may_be_missing_spare_or_filled() {
    for stream in
        ["R E R EEEEEE", "E R E R", "E R E R E", "EEEEEEE R E R EEEEEEE", "0000000 E R 000000000000000000 E R", "R R"]
    {
        assert_eq!(decode(Coding::Mh, 8, false, &stream.replace('R', ROW)), [0b0011_1000; 2], "{stream}");
    }
}

#[test]
fn all_three_kinds_of_alignment_are_read() {
    for stream in ["0000 E R 00 E R", "E 0000 R E 00 R EEEEEE", "R 000000 R 000000", "E R 00 E R"] {
        assert_eq!(decode(Coding::Mh, 8, true, &stream.replace('R', ROW)), [0b0011_1000; 2], "{stream}");
    }
}

#[test]
fn runs_of_zero_are_legal() {
    // White 1, black 0, white 1, black 3, white 0, black 0, white 3; and black 0 after the full row.
    let row = "000111 0000110111 000111 10 00110101 0000110111 1000 0000110111";
    assert_eq!(decode(Coding::Mr, 8, false, &format!("E1 {row} E0 111")), [0b0011_1000; 2]);
    let many = "00110101 0000110111".repeat(300);
    assert_eq!(decode(Coding::Mh, 8, false, &format!("E {many} {ROW} EEEEEE")), [0b0011_1000]);
}

#[test]
fn a_row_may_end_on_a_make_up_code() {
    assert_eq!(decode(Coding::Mh, 64, false, "E 11011 E 00110101 0000001111 EEEEEE"), [[0; 8], [0xFF; 8]].concat());
}

#[test]
fn mr_goes_by_the_tag_bit_and_not_by_k() {
    let stream = format!("E1 {ROW} E1 {ROW} {}", "E0 111".repeat(9));
    assert_eq!(decode(Coding::Mr, 8, false, &stream), [0b0011_1000; 11]);
}

#[test]
fn uncompressed_mode_in_one_dimension() {
    // White 2; then b, wb, five white, wwb; the exit with one white and a black run next; black 2.
    let stream = "E 0111 000000001111 1 01 000001 001 00000001 1 11 EEEEEE";
    assert_eq!(decode(Coding::Mh, 16, false, stream), [0b0010_1000, 0b0000_1011]);
}

#[test]
fn uncompressed_mode_in_two_dimensions() {
    // The second row is wb, wb and the exit to white; then V0 meets the black run above.
    let stream = "001 10100 011 1  0000001111 01 01 0000001 0 1 1 1  1111111 EE";
    assert_eq!(
        decode(Coding::Mmr, 16, false, stream),
        [0, 0b0111_1000, 0b0101_0000, 0b0111_1000, 0b0101_0000, 0b0111_1000]
    );
    // It may leave with a black run next, which V0 takes to the edge.
    assert_eq!(decode(Coding::Mmr, 6, false, "0000001111 1 1 00000001 1 1 EE"), [0b1101_1100]);
}
