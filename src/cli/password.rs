//! The password for PDFs. It is never an argument, since those stand in the list of processes.

use std::env;
use std::fs::File;
use std::io::{self, BufRead, BufReader, Read};
use std::path::Path;

use huff_fax::convert::escaped;
use huff_fax::page::Password;

/// A PDF goes by the first 127 bytes at most.
const MOST_BYTES: u64 = 4096;

pub fn read(file: Option<&Path>) -> io::Result<Option<Password>> {
    let bytes = match file {
        Some(path) => first_line(path).map_err(|error| {
            let name = escaped(&path.to_string_lossy());
            io::Error::other(format!("the password file {name} cannot be read: {}", error.kind()))
        })?,
        None => env::var_os("HUFF_FAX_PASSWORD").unwrap_or_default().into_encoded_bytes(),
    };
    let line = decode(&bytes);
    let text = line.trim_start_matches('\u{FEFF}').lines().next().unwrap_or_default();
    Ok((!text.is_empty()).then(|| Password::new(text.trim_end_matches('\r'))))
}

fn first_line(path: &Path) -> io::Result<Vec<u8>> {
    let mut line = Vec::new();
    BufReader::new(File::open(path)?.take(MOST_BYTES)).read_until(b'\n', &mut line)?;
    Ok(line)
}

/// PowerShell saves UTF-16, and older editors Latin-1.
fn decode(bytes: &[u8]) -> String {
    match (bytes, str::from_utf8(bytes)) {
        (_, Ok(text)) => text.into(),
        ([0xFF, 0xFE, ..], _) => String::from_utf16_lossy(
            &bytes.as_chunks().0.iter().map(|&pair| u16::from_le_bytes(pair)).collect::<Vec<_>>(),
        ),
        _ => bytes.iter().map(|&byte| char::from(byte)).collect(),
    }
}
