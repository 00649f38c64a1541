//! `compress` and `decompress`.

use std::fs::File;
use std::io::{self, BufRead, BufReader, BufWriter, Write};
use std::path::Path;
use std::slice;

use huff_fax::huffman::{Decoder, Encoder, Mode};

use crate::args::{Compress, OneFile};
use crate::failure::Failure;
use crate::messages::shown;
use crate::names::{Guard, Target};
use crate::output::{Content, Output};
use crate::{input, temporary};

pub fn compress(args: &Compress) -> Result<(), Failure> {
    let mode = if args.adaptive { Mode::Adaptive } else { Mode::TwoPass };
    let target = Target::new(&args.file.input, &args.file.destination, |input| {
        let mut name = input.file_name().unwrap_or_default().to_owned();
        name.push(".huf");
        Ok(name)
    })?;
    transfer(&args.file, &target, Content::Coded, |input, out| {
        let mut encoder = Encoder::new(out, mode);
        copy(BufReader::with_capacity(1 << 20, input), &mut encoder, &args.file.input, &target.path)?;
        encoder.finish().map(drop).map_err(|error| Failure::io(&target.path, error))
    })
}

pub fn decompress(args: &OneFile) -> Result<(), Failure> {
    let target = Target::new(&args.input, &args.destination, |input| match (input.file_stem(), input.extension()) {
        (Some(stem), Some(extension)) if extension.eq_ignore_ascii_case("huf") => Ok(stem.into()),
        _ => {
            Err(Failure::Other(format!("{}: the name does not end in .huf, so name the output with -o", shown(input))))
        }
    })?;
    transfer(args, &target, Content::Any, |input, out| copy(Decoder::new(input), out, &args.input, &target.path))
}

/// Opens both ends, runs `work`, and gives the output its name if all went well.
fn transfer(
    args: &OneFile,
    target: &Target,
    content: Content,
    work: impl FnOnce(File, &mut BufWriter<File>) -> Result<(), Failure>,
) -> Result<(), Failure> {
    let input = input::open(&args.input).map_err(|error| reading(&args.input, error))?;
    let mut guard = Guard::new(slice::from_ref(&args.input), args.destination.force);
    guard.check(target)?;
    temporary::remove_on_signals();
    let (mut file, output) = Output::open(target, content)?;
    work(input, &mut file)?;
    let staged = output.finish(file).map_err(|error| Failure::io(&target.path, error))?;
    guard.commit(staged.into_iter().map(|file| (file, target.clone())).collect())
}

/// Like `io::copy`, but an error names the end that it came from.
fn copy(mut from: impl BufRead, to: &mut impl Write, input: &Path, output: &Path) -> Result<(), Failure> {
    loop {
        let bytes = from.fill_buf().map_err(|error| reading(input, error))?;
        if bytes.is_empty() {
            return Ok(());
        }
        to.write_all(bytes).map_err(|error| Failure::io(output, error))?;
        let len = bytes.len();
        from.consume(len);
    }
}

fn reading(path: &Path, error: io::Error) -> Failure {
    Failure::from(error).about(&input::name(path))
}
