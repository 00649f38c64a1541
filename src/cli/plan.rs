//! Turns arguments into the library's options, and refuses those that contradict each other.

use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};

use huff_fax::ccitt::{BitOrder, Coding, Hints};
use huff_fax::formats::{Format, ReadOptions, Resolution, WriteOptions};
use huff_fax::prepare::Binarize;

use crate::args::{self, Destination, Effort, RawStream, Reading};
use crate::failure::Failure;
use crate::input::{Inputs, is_standard};
use crate::messages::shown;

/// What `encode` or `decode` is to do.
pub struct Plan {
    pub inputs: Inputs,
    pub destination: Destination,
    pub write: WriteOptions,
    pub binarize: Binarize,
    /// The user chose how to lose greys, and needs no hint about `--binarize`.
    pub expects_greys: bool,
    pub fit: bool,
    pub resolution: Option<Resolution>,
    pub square_pixels: bool,
    pub threads: Option<NonZeroUsize>,
    pub quiet: bool,
}

pub fn encode(args: args::Encode) -> Result<Plan, Failure> {
    let coding = args.coding.map(coding);
    let asked = args.format.map(|format| match format {
        args::EncodeFormat::G3 => Format::G3,
        args::EncodeFormat::G4 => Format::G4,
        args::EncodeFormat::Tiff => Format::Tiff,
        args::EncodeFormat::Pdf => Format::Pdf,
    });
    let offered = [Format::G3, Format::G4, Format::Tiff, Format::Pdf];
    let usual = if coding == Some(Coding::Mmr) { Format::G4 } else { Format::G3 };
    let mut write = WriteOptions::new(choose_format(asked, &args.destination, "encode", &offered)?.unwrap_or(usual));
    write.coding = coding.unwrap_or(write.coding);
    write.bit_order = args.bit_order.map_or(BitOrder::MsbFirst, bit_order);
    write.byte_align = args.byte_align;
    write.check().map_err(|error| Failure::Usage(error.to_string()))?;

    let binarize = match args.binarize {
        Some(args::Binarize::Photo) => Binarize::Photo,
        Some(args::Binarize::Document) => Binarize::Document,
        None if args.fit => Binarize::Document,
        Some(args::Binarize::Threshold) | None => Binarize::Threshold,
    };
    let mut plan = common(args.inputs, args.destination, args.reading, write, args.resolution)?;
    (plan.binarize, plan.expects_greys, plan.fit) = (binarize, args.fit || args.binarize.is_some(), args.fit);
    Ok(plan)
}

pub fn decode(args: args::Decode) -> Result<Plan, Failure> {
    let asked = args.format.map(|format| match format {
        args::DecodeFormat::Png => Format::Png,
        args::DecodeFormat::Pbm => Format::Pbm,
        args::DecodeFormat::Pdf => Format::Pdf,
    });
    let format = choose_format(asked, &args.destination, "decode", &[Format::Png, Format::Pbm, Format::Pdf])?;
    let write = WriteOptions::new(format.unwrap_or(Format::Png));
    let mut plan = common(args.inputs, args.destination, args.reading, write, args.resolution)?;
    (plan.inputs.options.hints, plan.inputs.faxes_only) = (hints(&args.raw), true);
    plan.square_pixels = args.square_pixels;
    Ok(plan)
}

pub fn info(args: &args::Info) -> Result<Inputs, Failure> {
    let mut inputs = inputs(args.inputs.clone(), &args.effort)?;
    (inputs.options.hints, inputs.faxes_only) = (hints(&args.raw), true);
    Ok(inputs)
}

fn inputs(paths: Vec<PathBuf>, effort: &Effort) -> Result<Inputs, Failure> {
    if paths.iter().filter(|path| is_standard(path)).count() > 1 {
        return Err(Failure::Usage("standard input can be read only once".into()));
    }
    let mut options = ReadOptions::default();
    options.limits.max_pixels = effort.max_pixels;
    Ok(Inputs { paths, options, selection: None, faxes_only: false })
}

fn common(
    paths: Vec<PathBuf>,
    destination: Destination,
    reading: Reading,
    write: WriteOptions,
    resolution: Option<args::Resolution>,
) -> Result<Plan, Failure> {
    let mut inputs = inputs(paths, &reading.effort)?;
    (inputs.options.strict, inputs.selection) = (reading.strict, reading.pages);
    let resolution = resolution.map(|resolution| match resolution {
        args::Resolution::Standard => Resolution::STANDARD,
        args::Resolution::Fine => Resolution::FINE,
        args::Resolution::Superfine => Resolution::SUPERFINE,
    });
    Ok(Plan {
        inputs,
        destination,
        write,
        binarize: Binarize::Threshold,
        expects_greys: false,
        fit: false,
        resolution,
        square_pixels: false,
        threads: reading.effort.threads,
        quiet: reading.effort.quiet,
    })
}

/// `--format`, or else the format that the extension of OUT names.
fn choose_format(
    asked: Option<Format>,
    to: &Destination,
    command: &str,
    offered: &[Format],
) -> Result<Option<Format>, Failure> {
    let Some(path) = to.output.as_deref().filter(|_| asked.is_none()) else { return Ok(asked) };
    match by_extension(path) {
        Some(format) if !offered.contains(&format) => {
            let hint = match format {
                Format::Png | Format::Pbm => "`huff-fax decode` does".into(),
                Format::G3 | Format::G4 | Format::Tiff => "`huff-fax encode` does, from faxes too".into(),
                _ => format!("it writes {}", offered.iter().map(Format::to_string).collect::<Vec<_>>().join(", ")),
            };
            Err(Failure::Usage(format!("{}: {command} does not write {format}; {hint}", shown(path))))
        }
        format => Ok(format),
    }
}

fn by_extension(path: &Path) -> Option<Format> {
    Some(match path.extension()?.to_ascii_lowercase().to_str()? {
        "g3" => Format::G3,
        "g4" => Format::G4,
        "tif" | "tiff" => Format::Tiff,
        "pdf" => Format::Pdf,
        "png" => Format::Png,
        "pbm" | "pnm" => Format::Pbm,
        "jpg" | "jpeg" => Format::Jpeg,
        "bmp" => Format::Bmp,
        "gif" => Format::Gif,
        "webp" => Format::Webp,
        _ => return None,
    })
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
