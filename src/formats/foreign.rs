//! Files that are known and cannot be read, and what to do with them.

use crate::page::Error;

/// A kind of file.
struct Foreign {
    /// What [`Error::Foreign`] calls it. Programs match on these words.
    kind: &'static str,
    /// Tells it by its first bytes. A raw stream can start with anything, so no mark is shorter than three.
    is: fn(&[u8]) -> bool,
    /// A way forward, with `FILE` for the file's name.
    advice: Option<&'static str>,
}

/// The first that fits counts.
const KNOWN: &[Foreign] = &[
    Foreign {
        kind: "PostScript",
        is: |head| starts_with_any(head, &[b"%!PS", b"%!\n", b"\x04%!", b"\xC5\xD0\xD3\xC6"]),
        advice: Some("make a PDF of it first: ps2pdf FILE out.pdf"),
    },
    Foreign {
        kind: "a print job",
        is: |head| starts_with_any(head, &[b"\x1B%-12345X", b"\x1BE\x1B"]),
        advice: Some("print the document to a PDF instead"),
    },
    Foreign {
        kind: "a ZIP archive or an office document",
        is: |head| head.starts_with(b"PK\x03\x04"),
        advice: Some("unpack an archive, or make a PDF of a document: soffice --convert-to pdf FILE"),
    },
    Foreign {
        kind: "an older Office document or Outlook message",
        is: |head| head.starts_with(b"\xD0\xCF\x11\xE0"),
        advice: Some("save a message's attachment, or make a PDF of a document: soffice --convert-to pdf FILE"),
    },
    Foreign {
        kind: "a Microsoft Document Imaging (MDI) file",
        is: |head| head.starts_with(b"EP*\0"),
        advice: Some("save it as a TIFF, with Office Document Imaging or Microsoft's MDI to TIFF File Converter"),
    },
    Foreign {
        kind: "a DCX file",
        is: |head| head.starts_with(b"\xB1\x68\xDE\x3A"),
        advice: Some("ImageMagick makes a TIFF of its pages: convert dcx:FILE out.tif"),
    },
    Foreign { kind: "a PCX picture", is: is_pcx, advice: Some("ImageMagick converts it: convert pcx:FILE out.png") },
    Foreign {
        kind: "a JBIG2 picture",
        is: |head| head.starts_with(b"\x97JB2"),
        advice: Some("convert it first: jbig2dec -o out.pbm FILE"),
    },
    Foreign {
        kind: "a DjVu document",
        is: |head| head.starts_with(b"AT&TFORM"),
        advice: Some("convert it first: ddjvu -format=tiff FILE out.tif"),
    },
    Foreign {
        kind: "an HEIF, AVIF or MP4 file",
        is: |head| matches!(head, [0, 0, 0, _, b'f', b't', b'y', b'p', ..]),
        advice: Some("save a photo as a JPEG first: heif-convert FILE out.jpg"),
    },
    Foreign {
        kind: "a JPEG 2000 picture",
        is: |head| starts_with_any(head, &[b"\0\0\0\x0CjP  ", b"\xFF\x4F\xFF\x51"]),
        advice: Some("ImageMagick converts it: convert FILE out.png"),
    },
    Foreign {
        kind: "a Photoshop picture",
        is: |head| head.starts_with(b"8BPS\0"),
        advice: Some("save it as a PNG or a TIFF"),
    },
    Foreign {
        kind: "compressed with gzip",
        is: |head| head.starts_with(b"\x1F\x8B\x08"),
        advice: Some("unpack it first: gunzip FILE"),
    },
    Foreign { kind: "an archive or a compressed file", is: is_archive, advice: Some("unpack it first") },
    Foreign { kind: "a program", is: |head| starts_with_any(head, &[b"\x7FELF", b"MZ\x90\0"]), advice: None },
    Foreign {
        kind: "a .huf file",
        is: |head| head.starts_with(b"\x89HUF"),
        advice: Some("try: huff-fax decompress FILE"),
    },
    Foreign {
        kind: "text",
        is: is_text,
        advice: Some("to fax it as it stands: huff-fax encode FILE --text -o out.tif"),
    },
];

/// Refuses files that are plainly something else, before they are tried as a raw stream.
pub(super) fn refuse_foreign(head: &[u8]) -> Result<(), Error> {
    match KNOWN.iter().find(|foreign| (foreign.is)(head)) {
        Some(foreign) => Err(Error::Foreign { kind: foreign.kind }),
        None => Ok(()),
    }
}

/// A way forward for a `file`, quoted for the shell, that was refused as this `kind`.
pub(crate) fn advice(kind: &str, file: &str) -> Option<String> {
    let foreign = KNOWN.iter().find(|foreign| foreign.kind == kind)?;
    Some(foreign.advice?.replace("FILE", file))
}

fn starts_with_any(head: &[u8], marks: &[&[u8]]) -> bool {
    marks.iter().any(|mark| head.starts_with(mark))
}

/// PCX has a mark of one byte, so its version, coding, depth, reserved byte and planes must fit too.
fn is_pcx(head: &[u8]) -> bool {
    matches!(head, [0x0A, 0 | 2..=5, 0 | 1, 1 | 2 | 4 | 8, ..]) && matches!(head.get(64..66), Some([0, 1..=4]))
}

/// 7-Zip, RAR, xz, Zstandard, bzip2 and tar.
fn is_archive(head: &[u8]) -> bool {
    let has_at = |at: usize, mark: &[u8]| head.get(at..).is_some_and(|rest| rest.starts_with(mark));
    starts_with_any(head, &[b"7z\xBC\xAF", b"Rar!\x1A", b"\xFD7zXZ", b"\x28\xB5\x2F\xFD"])
        || has_at(0, b"BZh") && has_at(4, b"1AY&SY")
        || has_at(257, b"ustar")
}

fn is_text(head: &[u8]) -> bool {
    let has_controls = head.iter().any(|byte| byte.is_ascii_control() && !b"\t\n\r\x0C\x1B".contains(byte));
    // The head may end in the middle of a character.
    !has_controls && str::from_utf8(head).map_or_else(|error| error.error_len().is_none(), |_| true)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn advice_goes_by_kind_and_names_the_file() {
        assert_eq!(advice("PostScript", "'a b.ps'").unwrap(), "make a PDF of it first: ps2pdf 'a b.ps' out.pdf");
        assert_eq!(advice("a program", "ls"), None);
        assert_eq!(advice("a PDF", "a.pdf"), None);
    }
}
