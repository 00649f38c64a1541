//! What a conversion is to do, and the kind of file that follows from it.

use std::num::NonZeroUsize;
use std::path::Path;

use super::Error;
use super::header::Header;
use super::selection::Selection;
use super::text::shown;
use super::turn::Turn;
use crate::ccitt::{BitOrder, Coding};
use crate::formats::{Format, Paper, ReadOptions, WriteOptions};
use crate::page::{Finding, FindingKind, RenderOptions};
use crate::prepare;

/// Extensions that users know as other formats than ours.
const FOREIGN_EXTENSIONS: [&str; 32] = [
    "avif", "cal", "cals", "dcx", "djvu", "doc", "docx", "emf", "eps", "heic", "heif", "htm", "html", "ico", "jb2",
    "jbg", "jbig", "jp2", "jxl", "odt", "pam", "pcl", "pcx", "pgm", "ppm", "ps", "rtf", "sff", "svg", "txt", "xps",
    "zip",
];

/// Which inputs are taken, and which formats are written.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Direction {
    /// Anything that can be read to anything that can be written; by default to TIFF.
    #[default]
    Any,
    /// As `huff-fax encode`: anything to a raw stream, TIFF or PDF; by default to a raw stream.
    Encode,
    /// As `huff-fax decode`: faxes and PDFs to PNG, PBM, PDF or TIFF; by default to PNG.
    Decode,
}

/// The options of the `huff-fax` program. The default keeps every pixel.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Options {
    /// Which inputs are taken, and which formats are written.
    pub direction: Direction,
    /// Strictness, limits, and what is known of raw streams.
    pub read: ReadOptions,
    /// How PDFs and text are opened and drawn.
    pub render: RenderOptions,
    /// The inputs are plain text, as those named `.txt` always are. Among several inputs, this passes over those whose
    /// extension names a PDF, a picture or a fax.
    pub text: bool,
    /// The pages to take from each input. The default is all.
    pub pages: Option<Selection>,
    /// Fitting, resolution, and how greys become black and white.
    pub prepare: prepare::Options,
    /// Rotations for some or all pages. The last that names a page counts, and takes the place of `prepare.rotate`.
    pub turns: Vec<Turn>,
    /// A line above every page of the output. It needs the feature `pdf`, for its fonts.
    pub header: Option<Header>,
    /// Stretch each page until its pixels are square.
    pub square_pixels: bool,
    /// The kind of output. The default goes by the output's extension, and failing that by `direction`.
    pub format: Option<Format>,
    /// The output's coding. The default is the format's usual one.
    pub coding: Option<Coding>,
    /// The order of bits in the output's coded bytes.
    pub bit_order: BitOrder,
    /// Each row of the output starts on a byte.
    pub byte_align: bool,
    /// The sheet that each page of a PDF is put on, and that text is set on. For text the default is letter.
    pub paper: Option<Paper>,
    /// Replace files whose names were not given, but chosen here.
    pub force: bool,
    /// The default is all cores. The output is the same for any number.
    pub threads: Option<NonZeroUsize>,
}

impl Options {
    /// Whether the input with this name is plain text. `is_alone` says that there is no other.
    pub(super) fn is_text(&self, path: &Path, is_alone: bool) -> bool {
        let is_named_so = extension(path).is_some_and(|extension| extension == "txt");
        self.direction != Direction::Decode && (is_named_so || self.text && (is_alone || by_extension(path).is_none()))
    }

    /// How the page with this number in its input is prepared.
    pub(super) fn prepare_page(&self, number: u32) -> prepare::Options {
        let turn = self.turns.iter().rfind(|turn| turn.pages.as_ref().is_none_or(|pages| pages.contains(number)));
        prepare::Options { rotate: turn.map(|turn| turn.rotation).or(self.prepare.rotate), ..self.prepare }
    }

    /// A note, if a page was to be turned that an input of so many pages does not have.
    pub(super) fn missed_turn(&self, pages: u32) -> Option<Finding> {
        let highest = self.turns.iter().filter_map(|turn| Some(turn.pages.as_ref()?.highest())).max()?;
        let text = format!("there is no page {highest} to rotate; pages count from 1 in each input");
        (highest > pages && self.pages.is_none()).then(|| Finding::new(FindingKind::OptionIgnored, text))
    }

    /// How an output with the name `path`, if it has one, is written. `has_text` says that `paper` has another use.
    pub(super) fn write_options(&self, path: Option<&Path>, has_text: bool) -> Result<WriteOptions, Error> {
        let format = match (self.format, path.zip(path.and_then(by_extension))) {
            (Some(format), _) => format,
            (None, Some((path, format))) => self.direction.check(format).map_err(|error| error.about(&shown(path)))?,
            (None, None) => match self.direction {
                Direction::Any => Format::Tiff,
                Direction::Encode if self.coding == Some(Coding::Mmr) => Format::G4,
                Direction::Encode => Format::G3,
                Direction::Decode => Format::Png,
            },
        };
        let mut write = WriteOptions::new(format);
        write.coding = self.coding.unwrap_or(write.coding);
        (write.bit_order, write.byte_align) = (self.bit_order, self.byte_align);
        write.paper = self.paper.filter(|_| format == Format::Pdf || !has_text);
        write.check().map_err(|error| Error::usage(error.to_string()))?;
        Ok(write)
    }

    /// A note, if the output's name promises another format than it gets.
    pub(super) fn misnomer(&self, path: &Path, format: Format) -> Option<Finding> {
        let extension = extension(path)?;
        let is_misleading = self.format.is_none() && FOREIGN_EXTENSIONS.contains(&extension.as_str());
        let text = format!("{} gets {format} data, since .{extension} is not written; see --format", shown(path));
        is_misleading.then(|| Finding::new(FindingKind::OutputAdvice, text))
    }
}

impl Direction {
    /// The formats that are written.
    pub fn formats(self) -> &'static [Format] {
        use Format::{G3, G4, Pbm, Pdf, Png, Tiff};
        match self {
            Self::Any => &[G3, G4, Tiff, Pdf, Png, Pbm],
            Self::Encode => &[G3, G4, Tiff, Pdf],
            Self::Decode => &[Png, Pbm, Pdf, Tiff],
        }
    }

    fn check(self, format: Format) -> Result<Format, Error> {
        use Format::{G3, G4, Pbm, Png};
        let offered = self.formats();
        let command = match self {
            Self::Any => "huff-fax",
            Self::Encode => "encode",
            Self::Decode => "decode",
        };
        let hint = match format {
            _ if offered.contains(&format) => return Ok(format),
            Png | Pbm => "`huff-fax decode` does".into(),
            G3 | G4 => "`huff-fax encode` does, from faxes too".into(),
            _ => format!("it writes {}", offered.iter().map(Format::to_string).collect::<Vec<_>>().join(", ")),
        };
        Err(Error::usage(format!("{command} does not write {format}; {hint}")))
    }
}

fn extension(path: &Path) -> Option<String> {
    Some(path.extension()?.to_str()?.to_ascii_lowercase())
}

fn by_extension(path: &Path) -> Option<Format> {
    Format::from_extension(&extension(path)?)
}
