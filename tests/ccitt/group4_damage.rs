//! Damage in streams without EOLs: MMR, and MH and MR as PDFs hold them.

use huff_fax::ccitt::{self, Coding, Decoded, Decoder, Error, Params};

use crate::{CODINGS, bits, letter, noise};

const STRIDE: usize = 216;

struct Stored {
    pixels: Vec<u8>,
    params: Params,
    stream: Vec<u8>,
}

impl Stored {
    fn new(coding: Coding, pixels: Vec<u8>) -> Self {
        let mut params = Params::new(coding, 1728);
        (params.end_of_line, params.rows) = (false, (pixels.len() / STRIDE) as u32);
        Self { stream: ccitt::encode(&pixels, &params).unwrap(), pixels, params }
    }

    /// The top of the letter.
    fn letter(coding: Coding) -> Self {
        Self::new(coding, letter()[..STRIDE * 480].to_vec())
    }

    /// Decodes after `damage`, and counts the wrong pixels.
    fn read(&self, damage: impl FnOnce(&mut [u8])) -> (Decoded, u32) {
        let mut stream = self.stream.clone();
        damage(&mut stream);
        let page = ccitt::decode(&stream, &self.params).unwrap();
        assert_eq!(page.pixels.len(), self.pixels.len());
        let wrong = page.pixels.iter().zip(&self.pixels).map(|(a, b)| (a ^ b).count_ones()).sum();
        (page, wrong)
    }

    /// The wrong pixels after `damage` at each of `trials` seeded places, the fewest first.
    fn trials(&self, trials: usize, damage: impl Fn(&mut [u8], &mut dyn FnMut() -> usize)) -> Vec<u32> {
        let mut random = noise(13);
        let trial = |_| {
            let at = 50 + random() % (self.stream.len() - 100);
            self.read(|stream| damage(&mut stream[at..], &mut random)).1
        };
        let mut wrong: Vec<u32> = (0..trials).map(trial).collect();
        wrong.sort_unstable();
        wrong
    }
}

#[test]
fn a_wrong_bit_is_put_right() {
    for coding in CODINGS {
        let wrong = Stored::letter(coding).trials(5, |bytes, random| bytes[0] ^= 1 << (random() % 8));
        assert!(wrong[2] == 0 && wrong[4] < 600, "{coding}: {wrong:?}");
    }
}

#[test]
fn a_wrong_byte_is_put_right() {
    let wrong = Stored::letter(Coding::Mmr).trials(5, |bytes, random| bytes[0] ^= 1 + (random() % 255) as u8);
    assert!(wrong[2] < 30 && wrong[4] < 600, "{wrong:?}");
}

#[test]
fn several_wrong_bits_need_no_height_and_only_their_rows_are_listed() {
    let mut stored = Stored::letter(Coding::Mmr);
    stored.params.rows = 0;
    let (page, wrong) = stored.read(|stream| (1..4).for_each(|quarter| stream[stream.len() * quarter / 4] ^= 0x10));
    assert!(wrong < 300 && (1..=3).contains(&page.damaged_rows.len()), "{wrong}, {:?}", page.damaged_rows);
    assert!(page.lost_rows.is_empty() && page.end_mark && page.bytes_used == stored.stream.len());
}

#[test]
fn a_burst_is_mended() {
    let wrong = Stored::letter(Coding::Mmr).trials(3, |bytes, random| bytes[..5].fill_with(|| random() as u8));
    assert!(wrong[1] < 600 && wrong[2] < 8000, "{wrong:?}");
}

#[test]
fn the_page_goes_on_at_its_height_after_a_hole() {
    // With a line down each side, no row is blank.
    let mut ruled = letter()[..STRIDE * 600].to_vec();
    ruled.chunks_mut(STRIDE).for_each(|row| (row[4], row[210]) = (0x3C, 0x3C));
    for stored in CODINGS.map(Stored::letter).into_iter().chain([Stored::new(Coding::Mmr, ruled)]) {
        let (page, _) = stored.read(|stream| {
            let at = stream.len() / 3;
            stream[at..at + 384].fill(0);
        });
        let rows = (0..).zip(page.pixels.chunks(STRIDE).zip(stored.pixels.chunks(STRIDE)));
        let wrong: Vec<u32> = rows.filter(|(_, (a, b))| a != b).map(|(row, _)| row).collect();
        assert!((1..60).contains(&wrong.len()), "{}: {wrong:?}", stored.params.coding());
        assert!(!page.lost_rows.is_empty() && page.lost_rows.iter().all(|row| page.damaged_rows.contains(row)));
    }
}

#[test]
fn a_row_that_overruns_costs_no_other() {
    // White 2, black 3 and white 3; then as above, but the fourth row ends three pixels past the edge.
    let stream = bits(&format!("001 0111 10 1  111 111  11 0000011  {} EE", "111".repeat(6)));
    let page = ccitt::decode(&stream, &Params::new(Coding::Mmr, 8)).unwrap();
    assert_eq!((page.pixels, page.damaged_rows), (vec![0b0011_1000; 10], vec![3]));
}

#[test]
fn damage_may_follow_uncompressed_mode_that_takes_back_a_change() {
    // In the second row, uncompressed mode lengthens the black run before it. No code word follows.
    let stream = bits("1  001 0111 10  0000001111 1 0000001 1  00000001 11111111 EE");
    let page = ccitt::decode(&stream, &Params::new(Coding::Mmr, 16)).unwrap();
    assert!(page.pixels.starts_with(&[0, 0]) && page.fault.is_some());
}

#[test]
fn a_wrong_height_changes_no_row() {
    let mut stored = Stored::letter(Coding::Mmr);
    for (rows, missing) in [(479, 0), (481, 1)] {
        stored.params.rows = rows;
        let page = ccitt::decode(&stored.stream, &stored.params).unwrap();
        assert!(page.pixels[..STRIDE * 479] == stored.pixels[..STRIDE * 479]);
        assert_eq!(page.damaged_rows.len(), missing);
    }
}

#[test]
fn rows_read_one_at_a_time_wait_for_their_repair() {
    let mut stored = Stored::new(Coding::Mmr, letter().repeat(5));
    let at = stored.stream.len() - 3000;
    let (whole, wrong) = stored.read(|stream| stream[at] ^= 0x5A);
    stored.stream[at] ^= 0x5A;
    let (mut decoder, mut pixels) = (Decoder::new(&stored.stream[..], &stored.params).unwrap(), Vec::new());
    while let Some(row) = decoder.read_row().unwrap() {
        pixels.extend_from_slice(row);
    }
    assert!(pixels == whole.pixels && wrong < 300 && !whole.damaged_rows.is_empty(), "{wrong}");
    assert_eq!((decoder.damaged_rows(), decoder.bytes_used()), (&whole.damaged_rows[..], stored.stream.len() as u64));
}

#[test]
fn any_damage_gives_a_whole_page_or_an_error() {
    let (letter, mut random) = (letter(), noise(4));
    for _ in 0..150 {
        let (stride, rows) = (1 + random() % 12, 1 + random() % 16);
        let (left, top) = (40 + random() % 80, 300 + random() % 200);
        let crop = letter.chunks(STRIDE).skip(top).take(rows).flat_map(|row| &row[left..left + stride]);
        let mut params = Params::new(CODINGS[random() % 3], (stride * 8 - random() % 8) as u32);
        (params.end_of_line, params.encoded_byte_align) = (false, random().is_multiple_of(4));
        let mut stream = ccitt::encode(&crop.copied().collect::<Vec<_>>(), &params).unwrap();
        for _ in 0..=random() % 3 {
            let (at, len, mask) = (random() % stream.len(), 1 + random() % 16, [0, 0xFF][random() % 2]);
            stream.iter_mut().skip(at).take(len).for_each(|byte| *byte = random() as u8 & mask);
        }
        params.rows = [0, rows, 1 + random() % 20][random() % 3] as u32;
        match ccitt::decode(&stream, &params) {
            Ok(page) => {
                assert_eq!(page.pixels.len(), page.rows as usize * stride);
                assert!(page.bytes_used <= stream.len() && (params.rows == 0 || page.rows == params.rows));
                assert!(page.damaged_rows.is_sorted_by(|a, b| a < b) && page.damaged_rows.last() < Some(&page.rows));
            }
            Err(error) => assert!(matches!(error, Error::Damaged { .. }), "{error}"),
        }
    }
}
