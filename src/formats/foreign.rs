//! Files that are known, and cannot be read.

use super::Error;

/// Refuses files that are plainly something else, before they are tried as a raw stream.
pub(super) fn refuse_foreign(head: &[u8]) -> Result<(), Error> {
    let is_text = head.iter().all(|byte| !byte.is_ascii_control() || b"\t\n\r\x0C\x1B".contains(byte))
        && str::from_utf8(head).map_or_else(|error| error.error_len().is_none(), |_| true);
    let kind = match head {
        [b'%', b'!', b'P', b'S', ..] => "PostScript",
        [b'P', b'K', 3, 4, ..] => "a ZIP archive or an office document",
        [0x1F, 0x8B, 8, ..] => "compressed with gzip",
        [0x7F, b'E', b'L', b'F', ..] => "a program",
        [0x97, b'J', b'B', b'2', ..] => "a JBIG2 picture",
        [0, 0, 0, _, b'f', b't', b'y', b'p', ..] => "an HEIF, AVIF or MP4 file",
        [0x89, b'H', b'U', b'F', ..] => "a .huf file",
        _ if is_text => "text",
        _ => return Ok(()),
    };
    Err(Error::Foreign { kind })
}
