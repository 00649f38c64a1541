//! Streams that the line has damaged.

use huff_fax::ccitt::{self, Coding, Decoded, Decoder, Error, Fault, Params};

use crate::{CODINGS, letter, noise, pack, unpack};

struct Line {
    pixels: Vec<u8>,
    params: Params,
    bits: Vec<bool>,
    /// The bit after each EOL.
    eols: Vec<usize>,
}

impl Line {
    /// The top of the letter, which is enough to learn from.
    fn new(coding: Coding) -> Self {
        let (pixels, params) = (letter()[..216 * 480].to_vec(), Params::new(coding, 1728));
        let bits = unpack(&ccitt::encode(&pixels, &params).unwrap());
        let eols = (12..=bits.len()).filter(|&end| bits[end - 1] && !bits[end - 12..end - 1].contains(&true)).collect();
        Self { pixels, params, bits, eols }
    }

    /// Decodes after `damage`, and counts the wrong pixels. Every wrong row must have been reported.
    fn receive(&self, damage: impl FnOnce(&mut Vec<bool>)) -> (Decoded, u32) {
        let mut bits = self.bits.clone();
        damage(&mut bits);
        let page = ccitt::decode(&pack(&bits), &self.params).unwrap();
        let rows = page.pixels.chunks(216).zip(self.pixels.chunks(216));
        let wrong: Vec<u32> = rows.map(|(a, b)| a.iter().zip(b).map(|(a, b)| (a ^ b).count_ones()).sum()).collect();
        if self.params.coding() == Coding::Mh && page.fault.is_some() {
            assert!((0..).zip(&wrong).all(|(row, &wrong)| wrong == 0 || page.damaged_rows.contains(&row)));
        }
        (page, wrong.iter().sum())
    }
}

/// A row through the middle of a line of text.
const TEXT_ROW: usize = 318;

#[test]
fn single_wrong_bits_are_mostly_put_right() {
    for (coding, most_wrong) in [(Coding::Mh, 40), (Coding::Mr, 200)] {
        let line = Line::new(coding);
        let bits = (line.eols[TEXT_ROW]..line.eols[TEXT_ROW + 4]).step_by(61).take(40);
        let results: Vec<_> = bits.map(|bit| line.receive(|bits| bits[bit] ^= true)).collect();
        assert!(results.len() > 20 && results.iter().all(|(page, _)| page.rows == 480));
        let wrong: u32 = results.iter().map(|(_, wrong)| wrong).sum();
        assert!(wrong <= most_wrong, "{coding}: {wrong} wrong pixels");
    }
}

#[test]
fn any_wrong_bit_in_an_eol_keeps_the_rows() {
    for coding in [Coding::Mh, Coding::Mr] {
        let line = Line::new(coding);
        for (row, back) in [20, TEXT_ROW, 480, 482].into_iter().flat_map(|row| (1..=12).map(move |back| (row, back))) {
            let (page, wrong) = line.receive(|bits| bits[line.eols[row] - back] ^= true);
            assert_eq!((page.rows, wrong), (480, 0), "{coding}, EOL {row}, bit {back}: {:?}", page.damaged_rows);
        }
    }
}

#[test]
fn a_damaged_blank_row_is_not_taken_for_part_of_rtc() {
    let stream = crate::bits(&format!("{} 000001000001 EEEEE", "E 010011011 00110101".repeat(9)));
    let page = ccitt::decode(&stream, &Params::new(Coding::Mh, 1728)).unwrap();
    assert_eq!((page.rows, page.damaged_rows), (9, vec![8]));
}

#[test]
fn an_invented_eol_adds_no_row() {
    let line = Line::new(Coding::Mh);
    let at = line.eols[TEXT_ROW] + 300;
    let (page, wrong) = line.receive(|bits| (0..12).for_each(|i| bits[at + i] = i == 11));
    assert_eq!((page.rows, &page.damaged_rows[..]), (480, &[TEXT_ROW as u32][..]));
    assert!(wrong < 20, "{wrong}");
}

#[test]
fn both_ends_of_a_row_outlive_a_burst() {
    for (coding, most_wrong) in [(Coding::Mh, 200), (Coding::Mr, 1200)] {
        let (line, mut random) = (Line::new(coding), noise(3));
        let mut total = 0;
        // The last burst destroys an EOL.
        for start in (1..8).map(|i| line.eols[TEXT_ROW] + 50 * i).chain([line.eols[TEXT_ROW + 1] - 20]) {
            let (page, wrong) =
                line.receive(|bits| bits[start..start + 30].iter_mut().for_each(|bit| *bit = random() % 2 == 1));
            assert_eq!(page.rows, 480, "{coding}, {:?}", page.damaged_rows);
            assert!(page.damaged_rows.len() <= 8, "{coding}: {:?}", page.damaged_rows);
            total += wrong;
        }
        assert!(total <= most_wrong, "{coding}: {total} wrong pixels");
    }
}

#[test]
fn a_cut_stream_gives_what_it_has() {
    for coding in CODINGS {
        let mut line = Line::new(coding);
        let (page, _) = line.receive(|bits| bits.truncate(bits.len() / 16 * 8));
        assert_eq!((page.fault, &page.damaged_rows[..]), (Some(Fault::Cut), &[page.rows - 1][..]));
        assert!(page.rows > 300 && line.pixels.starts_with(&page.pixels[..page.pixels.len() - 216]));

        line.params.rows = 480;
        let (tall, _) = line.receive(|bits| bits.truncate(bits.len() / 16 * 8));
        assert_eq!(tall.damaged_rows, (page.rows - 1..480).collect::<Vec<_>>());
        assert!(tall.pixels[page.pixels.len()..].iter().all(|&byte| byte == 0));
    }
}

#[test]
fn strict_decoding_names_the_row() {
    let mut line = Line::new(Coding::Mh);
    line.params.strict = true;
    line.bits[line.eols[TEXT_ROW] - 5] ^= true;
    let stream = pack(&line.bits);
    let is_right =
        |error| matches!(error, Error::Damaged { row, fault: Fault::TooLong, .. } if row as usize == TEXT_ROW - 1);
    assert!(ccitt::decode(&stream, &line.params).is_err_and(is_right));
    let mut decoder = Decoder::new(&stream[..], &line.params).unwrap();
    (1..TEXT_ROW).for_each(|_| assert!(decoder.read_row().unwrap().is_some()));
    assert!(decoder.read_row().is_err_and(is_right));
}

#[test]
fn rows_read_one_at_a_time_are_repaired_too() {
    let mut line = Line::new(Coding::Mh);
    line.bits[line.eols[TEXT_ROW] - 5] ^= true;
    let stream = pack(&line.bits);
    let (mut decoder, mut pixels) = (Decoder::new(&stream[..], &line.params).unwrap(), Vec::new());
    while let Some(row) = decoder.read_row().unwrap() {
        pixels.extend_from_slice(row);
    }
    assert!(pixels == line.pixels);
    assert_eq!((decoder.damaged_rows(), decoder.bytes_used()), (&[317, 318][..], stream.len() as u64));
}
