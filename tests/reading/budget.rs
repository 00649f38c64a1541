//! The pages of a file share one budget for repair.

use std::io::Cursor;

use huff_fax::ccitt::{self, BitOrder, Coding, Params};
use huff_fax::formats::{Error, ReadOptions, Reader, Report};
use huff_fax::page::FindingKind;

use crate::builder::{COUNTS, DATA, Directory, OFFSETS, STRIP_ROWS, tiff};
use crate::{Outcome, STRIDE, pixels, read, read_with, strips, text};

/// What `docs/damage.md` gives a file, and each of its bytes.
const STEPS_PER_FILE: u64 = 1_250_000_000;
const STEPS_PER_BYTE: u64 = 2400;

/// MMR with a burst in every 60 bytes, which no search can get past. Alone, it would take 100 million steps or more.
fn hopeless(rows: usize) -> Vec<u8> {
    let mut data = strips(&text(0, rows), 1728, rows, Coding::Mmr).remove(0);
    let end = data.len() - 10;
    for (index, burst) in data[end / 2..end].chunks_exact_mut(60).enumerate() {
        burst[..5].copy_from_slice(&[0x5A, 0xC3, index as u8 | 0x11, 0x96, 0x27]);
    }
    data
}

fn reports(pages: &[Outcome]) -> impl Iterator<Item = &Report> {
    pages.iter().flatten().map(|(_, report)| report)
}

fn was_cut_short(report: &Report) -> bool {
    report.findings.iter().any(|finding| finding.kind == FindingKind::RepairCutShort)
}

/// Reads a file that is made to use up its budget.
fn read_within_budget(file: &[u8]) -> Vec<Outcome> {
    let pages = read(file);
    let steps: u64 = reports(&pages).map(|report| report.repair_steps).sum();
    assert!(
        (STEPS_PER_FILE / 4..STEPS_PER_FILE + STEPS_PER_BYTE * file.len() as u64).contains(&steps),
        "{steps}, {:?}",
        pages[0].as_ref().err()
    );
    assert!(reports(&pages).any(was_cut_short));
    pages
}

#[test]
fn the_pages_of_a_tiff_share_a_budget_in_whatever_order_they_are_decoded() {
    let file = tiff(&vec![Directory::new(1728, 60, 4, &[hopeless(60)]); 100]);
    let pages = read_within_budget(&file);
    let alone = Reader::new(Cursor::new(&file), &ReadOptions::default()).unwrap().nth(70).unwrap().unwrap().decode();
    assert!(pixels(&pages)[70] == pixels(std::slice::from_ref(&alone))[0]);
    assert_eq!(pages[70].as_ref().unwrap().1, alone.unwrap().1);
}

#[test]
fn the_strips_of_a_page_share_a_budget() {
    read_within_budget(&Directory::new(1728, 6000, 4, &vec![hopeless(60); 100]).set(STRIP_ROWS, &[60]).file());
}

#[test]
fn the_pages_of_a_raw_stream_share_a_budget() {
    assert_eq!(read_within_budget(&hopeless(400).repeat(20)).len(), 20);
}

#[test]
fn data_that_many_pages_share_pays_only_once() {
    let data = hopeless(1500);
    let sharing = Directory::new(1728, 1500, 4, &[]).set(OFFSETS, &[DATA]).set(COUNTS, &[data.len() as u32]);
    let mut directories = vec![sharing; 1000];
    directories[0] = Directory::new(1728, 1500, 4, &[data]);
    let file = tiff(&directories);
    let pages = read(&file);
    let steps: u64 = reports(&pages).map(|report| report.repair_steps).sum();
    assert!(pages[0].is_ok() && steps < STEPS_PER_FILE + STEPS_PER_BYTE * file.len() as u64, "{steps}");
    assert!(pages[999].as_ref().is_err_and(|error| error.to_string().contains("budget")));
}

#[test]
fn pages_cannot_share_their_data_without_end() {
    let sharing = Directory::new(1728, 1500, 4, &[]).set(OFFSETS, &[DATA]).set(COUNTS, &[1 << 20]);
    let mut directories = vec![sharing; 200];
    directories[0] = Directory::new(1728, 1500, 4, &[vec![0xFF; 1 << 20]]);
    let reader = Reader::new(Cursor::new(tiff(&directories)), &ReadOptions::default()).unwrap();
    let errors: Vec<_> = reader.map(Result::err).collect();
    assert!(errors.len() > 64 && matches!(errors.last(), Some(Some(Error::TooLong { .. }))), "{errors:?}");
}

#[test]
fn the_search_can_be_switched_off() {
    let sent = text(0, 300);
    let mut data = strips(&sent, 1728, 300, Coding::Mmr);
    data[0][2000] ^= 0x10;
    let file = Directory::new(1728, 300, 4, &data).file();
    assert!(reports(&read(&file)).all(|report| report.lost_rows == 0 && !was_cut_short(report)));

    let mut options = ReadOptions::default();
    options.limits.max_repair_steps = 0;
    let pages = read_with(&file, &options);
    assert!(pixels(&pages)[0].starts_with(&sent[..20 * STRIDE]));
    assert!(reports(&pages).all(|report| report.lost_rows > 100 && was_cut_short(report)));
}

#[test]
fn settings_are_still_found_after_many_short_pages() {
    let (short, last) = (text(0, 30), text(1, 200));
    let mut other = Params::new(Coding::Mmr, 1728);
    other.bit_order = BitOrder::LsbFirst;
    let mut file = ccitt::encode(&short, &Params::new(Coding::Mmr, 1728)).unwrap().repeat(300);
    file.extend(ccitt::encode(&last, &other).unwrap());
    let pages = read(&file);
    let pages = pixels(&pages);
    assert!(pages.len() == 301 && pages[..300].iter().all(|page| *page == short) && pages[300] == last);
}
