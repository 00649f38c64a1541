//! The command line's grammar and help.

use std::num::NonZeroUsize;
use std::path::PathBuf;

use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use clap::{Args, Parser, Subcommand, value_parser};
use huff_fax::ccitt::{BitOrder, Coding, MAX_SIDE};
use huff_fax::convert::{Direction, Header, Selection, Turn, Word};
use huff_fax::formats::{Format, Paper};
use huff_fax::page::Resolution;
use huff_fax::prepare::{Binarize, Contrast};

const EXAMPLES: &str = "\
Examples:
  huff-fax encode letter.png                      make letter.g3
  huff-fax encode letter.pdf --fit -o out.tif     make a fax that can be sent
  huff-fax decode fax.tif                         make fax.png, or fax-1.png, fax-2.png ...
  huff-fax decode *.tif --format pdf --out-dir pdf
  huff-fax info fax.tif

Exit status:
  0 clean, 1 error, 2 wrong usage, 3 written but some of the input was damaged";

const ENCODE_EXAMPLES: &str = "\
Examples:
  huff-fax encode letter.png                      make letter.g3, pixel for pixel
  huff-fax encode cover.txt letter.pdf --fit -o out.tif
  huff-fax encode letter.pdf --fit --header 'Clinic 555 0100|{date} {time}|Page {page} of {pages}' -o out.tif
  huff-fax encode photo.jpg --fit --straighten -o out.tif
  huff-fax encode pencil.jpg --fit --contrast darker -o out.tif
  huff-fax encode old.tif --coding mmr -o small.tif
  huff-fax encode long.tif --pages 1,3-5 -o part.tif";

const DECODE_EXAMPLES: &str = "\
Examples:
  huff-fax decode fax.g3                          make fax.png; the settings are worked out
  huff-fax decode fax.tif --paper a4 -o fax.pdf
  huff-fax decode upside-down.tif --rotate 180 -o fax.pdf
  huff-fax decode from-mail.pdf -o pages.tif
  huff-fax decode inbox/*.tif --format pdf --out-dir pdf
  huff-fax decode image.bin --coding mmr --width 2480 -o page.pbm";

/// Turns pictures and PDFs into CCITT Group 3 and Group 4 faxes and back, and Huffman-codes any bytes
#[derive(Parser)]
#[command(name = "huff-fax", version, after_help = EXAMPLES)]
pub struct Cli {
    #[command(subcommand)]
    pub command: Command,
}

// Only the command that is run has its options set up, which saves time at each start.
#[derive(Subcommand)]
#[command(defer = true)]
pub enum Command {
    /// Turn PDFs, text, pictures or faxes into a G3 or G4 stream, a fax TIFF or a PDF
    #[command(after_help = ENCODE_EXAMPLES)]
    Encode(Encode),
    /// Turn faxes and PDFs into PNG, PBM, PDF or TIFF, repairing damage
    #[command(after_help = DECODE_EXAMPLES)]
    Decode(Decode),
    /// Say what a fax file is, and whether it can be sent
    #[command(after_help = "Examples:\n  huff-fax info fax.tif\n  huff-fax info inbox/* --json")]
    Info(Info),
    /// Huffman-code any file as INPUT.huf
    #[command(
        after_help = "Examples:\n  huff-fax compress notes.txt\n  tar c docs | huff-fax compress - -o docs.tar.huf"
    )]
    Compress(Compress),
    /// Restore a .huf file
    #[command(
        after_help = "Examples:\n  huff-fax decompress notes.txt.huf\n  huff-fax decompress docs.tar.huf -o - | tar x"
    )]
    Decompress(OneFile),
    /// Print a Huffman or Varn code
    Codes(crate::codes::Args),
    /// Print a completion script for a shell
    #[command(
        after_help = "Example:\n  huff-fax completions bash > ~/.local/share/bash-completion/completions/huff-fax"
    )]
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
    /// Print the man page
    #[command(after_help = "Example:\n  huff-fax man > ~/.local/share/man/man1/huff-fax.1")]
    Man,
}

#[derive(Args)]
pub struct Encode {
    /// PDFs, text (.txt), pictures (PNG, JPEG, BMP, GIF, WebP, Netpbm, TIFF) or faxes; - is standard input
    #[arg(required = true, value_name = "INPUT")]
    pub inputs: Vec<PathBuf>,
    #[command(flatten)]
    pub destination: Destination,
    /// Output format [default: by the extension of OUT, or g3]
    #[arg(long, ignore_case = true, value_parser = format(Direction::Encode))]
    pub format: Option<Format>,
    /// Coding of the output: mh and mr are Group 3, in one and in two dimensions, and mmr is Group 4
    /// [default: mh; mmr for g4 and pdf]
    #[arg(long, ignore_case = true, value_parser = word::<Coding>())]
    pub coding: Option<Coding>,
    /// First bit of each output byte [default: msb]
    #[arg(long, ignore_case = true, value_parser = word::<BitOrder>())]
    pub bit_order: Option<BitOrder>,
    /// Start each row's data on a byte boundary
    #[arg(long)]
    pub byte_align: bool,
    /// Make the pages sendable: 1728 pixels wide, at a fax resolution, proportions kept
    #[arg(long)]
    pub fit: bool,
    /// Cut the sheet out of a photo and undo its perspective, or set the lines of a crooked scan level
    #[arg(long)]
    pub straighten: bool,
    /// How greys become black and white: threshold cuts at 50%, document whitens paper and keeps faint writing, and
    /// photo makes dots [default: threshold; document with --fit]
    #[arg(long, ignore_case = true, value_parser = word::<Binarize>())]
    pub binarize: Option<Binarize>,
    /// How much of the greys becomes black: lighter is for dark or stained originals, and darker for faint ones
    #[arg(long, ignore_case = true, default_value = "normal", value_parser = word::<Contrast>())]
    pub contrast: Contrast,
    /// Resolution to state; to scale to with --fit, and to draw a PDF at: standard (204x98), fine (204x196),
    /// superfine (204x391), or dpi such as 300 or 200x100 [default: the input's, or fine]
    #[arg(long)]
    pub resolution: Option<Resolution>,
    /// Set text on this sheet [default: letter], and put each page of a PDF output on it, shrunk if need be
    #[arg(long, ignore_case = true, value_parser = word::<Paper>())]
    pub paper: Option<Paper>,
    /// The input is plain text, though it is not named .txt. Among several inputs, those with the extension of a PDF, a
    /// picture or a fax stay what they are
    #[arg(long)]
    pub text: bool,
    /// Put this line above every page. Bars part it into left, centre and right, and {date}, {time}, {page} and {pages}
    /// are filled in. A doubled bar or brace stands for itself
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true)]
    pub header: Option<Header>,
    #[command(flatten)]
    pub reading: Reading,
}

#[derive(Args)]
pub struct Decode {
    /// Faxes (TIFF, raw streams, JBIG, SFF, CALS) or PDFs; - is standard input
    #[arg(required = true, value_name = "INPUT")]
    pub inputs: Vec<PathBuf>,
    #[command(flatten)]
    pub destination: Destination,
    /// Output format [default: by the extension of OUT, or png]
    #[arg(long, ignore_case = true, value_parser = format(Direction::Decode))]
    pub format: Option<Format>,
    /// Resolution of the fax, in place of what the file says, and to draw a PDF at: standard (204x98), fine (204x196),
    /// superfine (204x391), or dpi such as 300 or 200x100
    #[arg(long)]
    pub resolution: Option<Resolution>,
    /// Put each page of a PDF output on this sheet, shrunk if need be
    #[arg(long, ignore_case = true, value_parser = word::<Paper>())]
    pub paper: Option<Paper>,
    /// Stretch a 204 x 98 dpi page so that it looks right on a screen
    #[arg(long)]
    pub square_pixels: bool,
    #[command(flatten)]
    pub reading: Reading,
    #[command(flatten)]
    pub raw: RawStream,
}

#[derive(Args)]
pub struct Info {
    /// Faxes (TIFF, raw streams, JBIG, SFF, CALS) or PDFs; - is standard input
    #[arg(required = true, value_name = "INPUT")]
    pub inputs: Vec<PathBuf>,
    /// Print one JSON object a line for each file
    #[arg(long)]
    pub json: bool,
    #[command(flatten)]
    pub effort: Effort,
    #[command(flatten)]
    pub rendering: Rendering,
    #[command(flatten)]
    pub raw: RawStream,
}

#[derive(Args)]
pub struct Compress {
    #[command(flatten)]
    pub file: OneFile,
    /// Code in one pass, with a tree that adapts to the data
    #[arg(long)]
    pub adaptive: bool,
}

#[derive(Args)]
pub struct OneFile {
    /// The file; - is standard input
    pub input: PathBuf,
    #[command(flatten)]
    pub destination: Destination,
    /// Print only errors, as is done anyway
    #[arg(short, long, hide = true)]
    pub quiet: bool,
}

#[derive(Args)]
pub struct Destination {
    /// Write all output here, replacing the file; - is standard output
    #[arg(short, long, value_name = "OUT", conflicts_with = "out_dir")]
    pub output: Option<PathBuf>,
    /// Write each input's output into this folder, instead of beside the input
    #[arg(long, value_name = "DIR")]
    pub out_dir: Option<PathBuf>,
    /// Replace files whose names the program chose
    #[arg(short, long)]
    pub force: bool,
}

#[derive(Args)]
pub struct Reading {
    /// Pages to take from each input, counted from 1, such as 1,3-5 or 2-
    #[arg(long, value_name = "LIST")]
    pub pages: Option<Selection>,
    /// Turn pages clockwise by 90, 180 or 270 degrees, before fitting; 180:2,4-6 turns only those pages of each input.
    /// May be given several times
    #[arg(long, value_name = "DEGREES[:PAGES]")]
    pub rotate: Vec<Turn>,
    /// Treat damage as an error, and write nothing
    #[arg(long)]
    pub strict: bool,
    /// Print one JSON object a line for each input: its outputs, pages, error and findings
    #[arg(long)]
    pub json: bool,
    #[command(flatten)]
    pub effort: Effort,
    #[command(flatten)]
    pub rendering: Rendering,
}

#[derive(Args)]
pub struct Rendering {
    /// Open PDFs with the password in the first line of this file [default: the variable HUFF_FAX_PASSWORD]
    #[arg(long, value_name = "FILE")]
    pub password_file: Option<PathBuf>,
    /// Look here for characters that the input's own fonts and the built-in ones lack; may be given several times
    #[arg(long, value_name = "DIR")]
    pub font_dir: Vec<PathBuf>,
    /// Never use the system's fonts, so that a page is the same on every machine
    #[arg(long)]
    pub no_system_fonts: bool,
}

#[derive(Args)]
pub struct Effort {
    /// Refuse pages with more pixels than this
    #[arg(long, value_name = "N", default_value_t = 1 << 32, value_parser = value_parser!(u64).range(1..))]
    pub max_pixels: u64,
    /// Threads to use; the output is the same for any number [default: all cores]
    #[arg(long, value_name = "N")]
    pub threads: Option<NonZeroUsize>,
    /// Print only errors and damage
    #[arg(short, long)]
    pub quiet: bool,
}

#[derive(Args)]
#[command(next_help_heading = "Raw streams (whatever is left out is worked out from the data)")]
pub struct RawStream {
    /// Coding of the stream
    #[arg(long, ignore_case = true, value_parser = word::<Coding>())]
    pub coding: Option<Coding>,
    /// Pixels in a row
    #[arg(long, value_name = "N", value_parser = value_parser!(u32).range(1..=i64::from(MAX_SIDE)))]
    pub width: Option<u32>,
    /// Rows in a page
    #[arg(long, value_name = "N", value_parser = value_parser!(u32).range(1..=i64::from(MAX_SIDE)))]
    pub height: Option<u32>,
    /// First bit of each byte
    #[arg(long, ignore_case = true, value_parser = word::<BitOrder>())]
    pub bit_order: Option<BitOrder>,
    /// Each row's data starts on a byte boundary
    #[arg(long)]
    pub byte_align: bool,
}

/// Takes the library's words for a value.
fn word<T: Word + Send + Sync>() -> impl TypedValueParser<Value = T> {
    word_for(|_| true)
}

fn format(direction: Direction) -> impl TypedValueParser<Value = Format> {
    word_for(move |format| direction.formats().contains(&format))
}

fn word_for<T: Word + Send + Sync>(is_offered: impl Fn(T) -> bool) -> impl TypedValueParser<Value = T> {
    let offered = T::WORDS.iter().filter(|&&(_, value)| is_offered(value));
    let words = offered.map(|&(word, value)| PossibleValue::new(word).hide(word != value.word()));
    PossibleValuesParser::new(words).try_map(|word| T::from_word(&word, "the value"))
}
