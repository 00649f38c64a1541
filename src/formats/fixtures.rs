//! Pages and helpers for the tests of the picture formats.

use std::io::Write;
use std::process::{Command, Stdio};

pub(super) use crate::page::fixtures::{greys, noise, noisy_page};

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
