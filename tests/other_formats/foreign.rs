//! Files that are refused by name.

use crate::files::refusal;

#[test]
fn known_files_are_named() {
    let pcx = [&[0x0A, 5, 1, 1][..], &[0; 61], &[1]].concat();
    let files: [(&[u8], &str); 11] = [
        (b"\xB1\x68\xDE\x3A\x04\x10", "a DCX file"),
        (&pcx, "a PCX picture"),
        (b"\x97JB2\r\n\x1A\n", "a JBIG2 picture"),
        (b"EP*\0\x08\0\0\0", "a Microsoft Document Imaging (MDI) file"),
        (b"%!PS-Adobe-3.0\n", "PostScript"),
        (b"\xC5\xD0\xD3\xC6\x1E", "PostScript"),
        (b"\0\0\0\x18ftypheic", "an HEIF, AVIF or MP4 file"),
        (b"PK\x03\x04\x14", "a ZIP archive or an office document"),
        (b"\xD0\xCF\x11\xE0\xA1\xB1\x1A\xE1", "an older Office document or Outlook message"),
        (b"AT&TFORM", "a DjVu document"),
        (b"BZh91AY&SY", "an archive or a compressed file"),
    ];
    for (start, kind) in files {
        let file = [start, &[0; 200]].concat();
        assert_eq!(refusal(&file), format!("this is {kind}, not a fax or a supported picture"));
    }
}
