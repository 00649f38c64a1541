//! Pages and helpers for the tests of the picture formats.

use std::time::Duration;

use assert_cmd::Command;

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
    let mut shell = Command::new("sh");
    shell.args(["-c", command]).write_stdin(input).timeout(Duration::from_secs(300));
    shell.assert().success().get_output().stdout.clone()
}
