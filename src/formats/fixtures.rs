//! Pages and helpers for the tests of the picture formats.

use std::io::Write;
use std::process::{Command, Stdio};

use super::{Page, Picture};

/// The same bytes on every run, from a xorshift generator.
pub(super) fn noise(count: usize) -> Vec<u8> {
    let mut state = 0x2545_F491_4F6C_DD1D_u64;
    let mut next = || {
        state ^= state << 13;
        state ^= state >> 7;
        state ^= state << 17;
        (state >> 32) as u8
    };
    (0..count).map(|_| next()).collect()
}

pub(super) fn noisy_page(width: u32, height: u32) -> Page {
    Page::new(width, height, noise(width.div_ceil(8) as usize * height as usize)).unwrap()
}

/// The size and the greys of either kind of picture.
pub(super) fn greys(picture: &Picture) -> (u32, u32, Vec<u8>) {
    match picture {
        Picture::Grey(page) => (page.width(), page.height(), page.pixels().to_vec()),
        Picture::Bilevel(page) => {
            let grey = |row: &[u8], x: usize| if row[x / 8] << (x % 8) >= 0x80 { 0 } else { 255 };
            let greys = page.rows().flat_map(|row| (0..page.width() as usize).map(move |x| grey(row, x)));
            (page.width(), page.height(), greys.collect())
        }
    }
}

/// A big-endian Exif block that states an orientation and 300 x 150 dpi.
pub(super) fn exif_block(orientation: u8) -> Vec<u8> {
    let parts: [&[u8]; 6] = [
        b"MM\0\x2A\0\0\0\x08\0\x03",
        &[1, 18, 0, 3, 0, 0, 0, 1, 0, orientation, 0, 0],
        &[1, 26, 0, 5, 0, 0, 0, 1, 0, 0, 0, 50],
        &[1, 27, 0, 5, 0, 0, 0, 1, 0, 0, 0, 58],
        &[0; 4],
        &[0, 0, 2, 88, 0, 0, 0, 2, 0, 0, 0, 150, 0, 0, 0, 1],
    ];
    parts.concat()
}

/// What a shell command prints when it is given `input`.
pub(super) fn pipe(command: &str, input: &[u8]) -> Vec<u8> {
    let mut child =
        Command::new("sh").args(["-c", command]).stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    let mut stdin = child.stdin.take().unwrap();
    let output = std::thread::scope(|scope| {
        scope.spawn(move || stdin.write_all(input));
        child.wait_with_output().unwrap()
    });
    assert!(output.status.success(), "{command} failed");
    output.stdout
}
