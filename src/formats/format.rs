//! The kinds of file, and telling them by their first bytes.

use std::fmt;

use super::{cals, jbig, picture, pnm, sff};

/// A kind of file.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Format {
    /// A raw Group 3 stream: MH or MR.
    G3,
    /// A raw Group 4 stream: MMR.
    G4,
    /// TIFF or BigTIFF. It is written as TIFF-F.
    Tiff,
    /// PDF. Reading it needs the feature `pdf`.
    Pdf,
    /// PNG.
    Png,
    /// Netpbm. PBM, PGM and PPM are read, and PBM is written.
    Pbm,
    /// JPEG, which is only read.
    Jpeg,
    /// BMP, which is only read.
    Bmp,
    /// GIF, which is only read.
    Gif,
    /// WebP, which is only read.
    Webp,
    /// Raw JBIG images (T.85, or T.82 with one plane and one layer), which are only read.
    Jbig,
    /// The Structured Fax File of ISDN fax software, which is only read.
    Sff,
    /// A CALS type 1 drawing, which is only read.
    Cals,
    /// Plain text, which is only read, and only by [`Reader::text`](super::Reader::text).
    Text,
}

impl Format {
    /// The format that a file name's extension, in lower case and without its dot, stands for.
    pub fn from_extension(extension: &str) -> Option<Self> {
        Some(match extension {
            "g3" => Self::G3,
            "g4" => Self::G4,
            "tif" | "tiff" => Self::Tiff,
            "pdf" => Self::Pdf,
            "png" => Self::Png,
            "pbm" | "pnm" => Self::Pbm,
            "jpg" | "jpeg" => Self::Jpeg,
            "bmp" => Self::Bmp,
            "gif" => Self::Gif,
            "webp" => Self::Webp,
            _ => return None,
        })
    }

    /// Tells a file by its first bytes. Raw streams have no mark, so they are `None`.
    pub(super) fn sniff(head: &[u8]) -> Option<Self> {
        match (head, picture::sniff(head)) {
            ([b'I', b'I', 42 | 43, 0, ..] | [b'M', b'M', 0, 42 | 43, ..], _) => Some(Self::Tiff),
            ([0x89, b'P', b'N', b'G', ..], _) => Some(Self::Png),
            (_, Some("jpeg")) => Some(Self::Jpeg),
            (_, Some("bmp")) => Some(Self::Bmp),
            (_, Some("gif")) => Some(Self::Gif),
            (_, Some(_)) => Some(Self::Webp),
            _ if sff::is_sff(head) => Some(Self::Sff),
            _ if cals::is_cals(head) => Some(Self::Cals),
            _ if jbig::is_jbig(head) => Some(Self::Jbig),
            _ if head.windows(5).any(|bytes| bytes == b"%PDF-") => Some(Self::Pdf),
            // Viewers open a PDF whose header is spoiled, as long as its first object follows.
            ([b'%', second, ..], _) if *second != b'!' && head.windows(6).any(|bytes| bytes == b" 0 obj") => {
                Some(Self::Pdf)
            }
            _ => pnm::is_pnm(head).then_some(Self::Pbm),
        }
    }
}

impl fmt::Display for Format {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::G3 => "G3",
            Self::G4 => "G4",
            Self::Tiff => "TIFF",
            Self::Pdf => "PDF",
            Self::Png => "PNG",
            Self::Pbm => "PBM",
            Self::Jpeg => "JPEG",
            Self::Bmp => "BMP",
            Self::Gif => "GIF",
            Self::Webp => "WebP",
            Self::Jbig => "JBIG",
            Self::Sff => "SFF",
            Self::Cals => "CALS",
            Self::Text => "text",
        })
    }
}
