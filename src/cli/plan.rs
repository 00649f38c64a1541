//! Turns arguments into the library's values.

use std::io;
use std::path::{Path, PathBuf};

use huff_fax::ccitt::Hints;
use huff_fax::convert::{Direction, Input, Options, Output};

use crate::args::{self, Destination, Effort, RawStream, Reading, Rendering};
use crate::password;

/// What `encode` or `decode` is to do.
pub struct Plan {
    pub inputs: Vec<Input>,
    pub output: Output,
    pub options: Options,
    pub quiet: bool,
    pub json: bool,
}

pub fn encode(args: args::Encode) -> io::Result<Plan> {
    let mut plan = common(Direction::Encode, args.inputs, &args.destination, args.reading)?;
    let options = &mut plan.options;
    options.format = args.format;
    options.coding = args.coding;
    options.bit_order = args.bit_order.unwrap_or_default();
    options.byte_align = args.byte_align;
    options.paper = args.paper;
    options.text = args.text;
    options.header = args.header;
    options.prepare.fit = args.fit;
    options.prepare.straighten = args.straighten;
    options.prepare.resolution = args.resolution;
    options.prepare.binarize = args.binarize;
    options.prepare.contrast = args.contrast;
    Ok(plan)
}

pub fn decode(args: args::Decode) -> io::Result<Plan> {
    let mut plan = common(Direction::Decode, args.inputs, &args.destination, args.reading)?;
    let options = &mut plan.options;
    options.format = args.format;
    options.paper = args.paper;
    options.prepare.resolution = args.resolution;
    options.square_pixels = args.square_pixels;
    options.read.hints = hints(&args.raw);
    Ok(plan)
}

pub fn info(args: &args::Info) -> io::Result<Options> {
    let mut options = shared(&args.effort, &args.rendering)?;
    options.read.hints = hints(&args.raw);
    Ok(options)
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

fn common(direction: Direction, paths: Vec<PathBuf>, destination: &Destination, reading: Reading) -> io::Result<Plan> {
    let mut options = shared(&reading.effort, &reading.rendering)?;
    options.direction = direction;
    options.force = destination.force;
    options.read.strict = reading.strict;
    options.pages = reading.pages;
    options.turns = reading.rotate;
    Ok(Plan {
        inputs: inputs(paths),
        output: output(destination),
        options,
        quiet: reading.effort.quiet,
        json: reading.json,
    })
}

/// The options that all three commands have.
fn shared(effort: &Effort, rendering: &Rendering) -> io::Result<Options> {
    let mut options = Options::default();
    options.read.limits.max_pixels = effort.max_pixels;
    options.threads = effort.threads;
    options.render.password = password::read(rendering.password_file.as_deref())?;
    options.render.font_dirs = rendering.font_dir.clone();
    options.render.system_fonts = !rendering.no_system_fonts;
    Ok(options)
}

fn hints(raw: &RawStream) -> Hints {
    let mut hints = Hints::default();
    (hints.coding, hints.columns, hints.rows) = (raw.coding, raw.width, raw.height);
    (hints.bit_order, hints.byte_aligned) = (raw.bit_order, raw.byte_align.then_some(true));
    hints
}
