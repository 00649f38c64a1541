//! Times the fax coders beside libtiff, `hayro-ccitt` and `fax`: memory to memory, on one thread.
//!
//! usage: fax FOLDER_OF_PBM_FILES [--extremes]

mod crates;
mod libtiff;
mod pages;

use std::hint::black_box;
use std::path::Path;
use std::{env, io};

use huff_fax::ccitt::{self, Coding, Params};
use huff_fax_peers::best_times;
use libtiff::Tiff;
use pages::Page;

const ROUNDS: usize = 50;

type Decode = fn(&[u8], &Page, Coding, &mut [u8]);

fn main() -> io::Result<()> {
    let usage = || io::Error::other("usage: fax FOLDER_OF_PBM_FILES [--extremes]");
    let pages = pages::read_folder(Path::new(&env::args_os().nth(1).ok_or_else(usage)?))?;
    if pages.is_empty() {
        return Err(usage());
    }
    println!("| pages | job | huff-fax, ms | libtiff, ms | times libtiff | times hayro-ccitt | times fax |");
    println!("|---|---|---|---|---|---|---|");
    measure(&format!("{} files", pages.len()), &pages);
    if env::args().any(|argument| argument == "--extremes") {
        measure("dithered photo", &[pages::dithered_photo()]);
        measure("blank page", &[pages::blank()]);
        measure("wide drawing", &[pages::wide_drawing()]);
    }
    Ok(())
}

fn params(page: &Page, coding: Coding) -> Params {
    let mut params = Params::new(coding, page.width);
    params.rows = page.height;
    params
}

fn encode(page: &Page, coding: Coding) -> Vec<u8> {
    ccitt::encode(&page.pixels, &params(page, coding)).expect("huff-fax encodes the page")
}

fn decode(stream: &[u8], page: &Page, coding: Coding) -> Vec<u8> {
    ccitt::decode(stream, &params(page, coding)).expect("huff-fax decodes the stream").pixels
}

fn measure(name: &str, pages: &[Page]) {
    for coding in [Coding::Mh, Coding::Mr, Coding::Mmr] {
        let mut peers: Vec<Decode> = vec![crates::hayro_decode];
        peers.extend((coding != Coding::Mr).then_some(crates::fax_decode as Decode));
        let mut tiffs: Vec<Tiff> = pages.iter().map(|page| check(page, coding, &peers)).collect();
        let streams: Vec<Vec<u8>> = pages.iter().map(|page| encode(page, coding)).collect();

        let mut ours = || pages.iter().for_each(|page| drop(black_box(encode(page, coding))));
        let mut libtiff = || pages.iter().zip(&mut tiffs).for_each(|(page, tiff)| tiff.encode(page, coding));
        let mut fax = || pages.iter().for_each(|page| drop(black_box(crates::fax_encode(page))));
        let mut jobs: Vec<&mut dyn FnMut()> = vec![&mut ours, &mut libtiff];
        if coding == Coding::Mmr {
            jobs.push(&mut fax);
        }
        let times = best_times(ROUNDS, &mut jobs);
        print_row(name, &format!("{coding} encode"), times[0], times[1], [None, times.get(2)]);

        // The peers write into a buffer that is made once, while our time includes allocating the page.
        let buffer = || vec![0; pages.iter().map(|page| page.pixels.len()).max().unwrap_or(0)];
        let pairs = || pages.iter().zip(&streams);
        let mut ours = || pairs().for_each(|(page, stream)| drop(black_box(decode(stream, page, coding))));
        let mut pixels = buffer();
        let mut libtiff =
            || pages.iter().zip(&mut tiffs).for_each(|(page, tiff)| tiff.decode(&mut pixels[..page.pixels.len()]));
        let peer_job = |&peer: &Decode| {
            let mut pixels = buffer();
            move || pairs().for_each(|(page, stream)| peer(stream, page, coding, black_box(&mut pixels)))
        };
        let mut peer_jobs: Vec<_> = peers.iter().map(peer_job).collect();
        let mut jobs: Vec<&mut dyn FnMut()> = vec![&mut ours, &mut libtiff];
        jobs.extend(peer_jobs.iter_mut().map(|job| job as &mut dyn FnMut()));
        let times = best_times(ROUNDS, &mut jobs);
        print_row(name, &format!("{coding} decode"), times[0], times[1], [times.get(2), times.get(3)]);
    }
}

/// Checks that all codecs agree on a page, and returns libtiff's file.
fn check(page: &Page, coding: Coding, peers: &[Decode]) -> Tiff {
    let mut tiff = Tiff::default();
    tiff.encode(page, coding);
    let (stream, strip) = (encode(page, coding), tiff.strip());
    // A Group 3 strip has no RTC.
    assert!(stream.starts_with(&strip), "{coding}: our bytes differ from libtiff's");
    assert!(decode(&strip, page, coding) == page.pixels, "{coding}: we misread libtiff's strip");
    let mut pixels = vec![0x55; page.pixels.len()];
    tiff.decode(&mut pixels);
    assert!(same_pixels(page, &pixels), "{coding}: libtiff misreads its own strip");
    for peer in peers {
        pixels.fill(0x55);
        peer(&stream, page, coding, &mut pixels);
        assert!(same_pixels(page, &pixels), "{coding}: a crate reads other pixels from our stream");
    }
    if coding == Coding::Mmr {
        assert!(decode(&crates::fax_encode(page), page, coding) == page.pixels, "we misread the fax crate's stream");
    }
    tiff
}

/// Compares all but the spare bits at the end of each row.
fn same_pixels(page: &Page, pixels: &[u8]) -> bool {
    let mask =
        |i: usize| if (i + 1).is_multiple_of(page.stride()) { 0xFF << (page.width.wrapping_neg() % 8) } else { 0xFF };
    pixels.iter().enumerate().all(|(i, byte)| byte & mask(i) == page.pixels[i])
}

fn print_row(name: &str, job: &str, ours: f64, libtiff: f64, crates: [Option<&f64>; 2]) {
    let [hayro, fax] = crates.map(|time| time.map_or(String::new(), |time| format!("{:.1}", time / ours)));
    println!("| {name} | {job} | {:.3} | {:.3} | {:.1} | {hayro} | {fax} |", ours * 1e3, libtiff * 1e3, libtiff / ours);
}
