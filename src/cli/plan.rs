//! Turns arguments into the library's values.

use std::path::{Path, PathBuf};

use huff_fax::ccitt::{BitOrder, Coding, Hints};
use huff_fax::convert::{Direction, Input, Options, Output};
use huff_fax::formats::{Format, Paper};
use huff_fax::prepare::{Binarize, Contrast};

use crate::args::{self, Destination, Effort, RawStream, Reading};

/// What `encode` or `decode` is to do.
pub struct Plan {
    pub inputs: Vec<Input>,
    pub output: Output,
    pub options: Options,
    pub quiet: bool,
}

pub fn encode(args: args::Encode) -> Plan {
    let mut plan = common(Direction::Encode, args.inputs, &args.destination, args.reading);
    let options = &mut plan.options;
    options.format = args.format.map(|format| match format {
        args::EncodeFormat::G3 => Format::G3,
        args::EncodeFormat::G4 => Format::G4,
        args::EncodeFormat::Tiff => Format::Tiff,
        args::EncodeFormat::Pdf => Format::Pdf,
    });
    options.coding = args.coding.map(coding);
    options.bit_order = args.bit_order.map(bit_order).unwrap_or_default();
    options.byte_align = args.byte_align;
    options.paper = args.paper.map(paper);
    options.prepare.fit = args.fit;
    options.prepare.resolution = args.resolution;
    options.prepare.binarize = args.binarize.map(|binarize| match binarize {
        args::Binarize::Threshold => Binarize::Threshold,
        args::Binarize::Document => Binarize::Document,
        args::Binarize::Photo => Binarize::Photo,
    });
    options.prepare.contrast = match args.contrast {
        args::Contrast::Lighter => Contrast::Lighter,
        args::Contrast::Normal => Contrast::Normal,
        args::Contrast::Darker => Contrast::Darker,
    };
    plan
}

pub fn decode(args: args::Decode) -> Plan {
    let mut plan = common(Direction::Decode, args.inputs, &args.destination, args.reading);
    let options = &mut plan.options;
    options.format = args.format.map(|format| match format {
        args::DecodeFormat::Png => Format::Png,
        args::DecodeFormat::Pbm => Format::Pbm,
        args::DecodeFormat::Pdf => Format::Pdf,
        args::DecodeFormat::Tiff => Format::Tiff,
    });
    options.paper = args.paper.map(paper);
    options.prepare.resolution = args.resolution;
    options.square_pixels = args.square_pixels;
    options.read.hints = hints(&args.raw);
    plan
}

pub fn info(args: &args::Info) -> Options {
    let mut options = effort(&args.effort);
    options.read.hints = hints(&args.raw);
    options
}

pub fn inputs(paths: Vec<PathBuf>) -> Vec<Input> {
    paths.into_iter().map(input).collect()
}

pub fn input(path: PathBuf) -> Input {
    if is_standard(&path) { Input::stdin() } else { Input::file(path) }
}

pub fn output(destination: &Destination) -> Output {
    match (&destination.output, &destination.out_dir) {
        (Some(path), _) if is_standard(path) => Output::Stdout,
        (Some(path), _) => Output::File(path.clone()),
        (None, Some(folder)) => Output::Folder(folder.clone()),
        (None, None) => Output::Beside,
    }
}

fn is_standard(path: &Path) -> bool {
    path.as_os_str() == "-"
}

fn common(direction: Direction, paths: Vec<PathBuf>, destination: &Destination, reading: Reading) -> Plan {
    let mut options = effort(&reading.effort);
    options.direction = direction;
    options.force = destination.force;
    options.read.strict = reading.strict;
    options.pages = reading.pages;
    Plan { inputs: inputs(paths), output: output(destination), options, quiet: reading.effort.quiet }
}

fn effort(effort: &Effort) -> Options {
    let mut options = Options::default();
    options.read.limits.max_pixels = effort.max_pixels;
    options.threads = effort.threads;
    options
}

fn hints(raw: &RawStream) -> Hints {
    let mut hints = Hints::default();
    (hints.coding, hints.columns, hints.rows) = (raw.coding.map(coding), raw.width, raw.height);
    (hints.bit_order, hints.byte_aligned) = (raw.bit_order.map(bit_order), raw.byte_align.then_some(true));
    hints
}

fn coding(coding: args::Coding) -> Coding {
    match coding {
        args::Coding::Mh => Coding::Mh,
        args::Coding::Mr => Coding::Mr,
        args::Coding::Mmr => Coding::Mmr,
    }
}

fn bit_order(order: args::BitOrder) -> BitOrder {
    match order {
        args::BitOrder::Msb => BitOrder::MsbFirst,
        args::BitOrder::Lsb => BitOrder::LsbFirst,
    }
}

fn paper(paper: args::Paper) -> Paper {
    match paper {
        args::Paper::A4 => Paper::A4,
        args::Paper::Letter => Paper::Letter,
        args::Paper::Legal => Paper::Legal,
    }
}
