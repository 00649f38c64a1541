//! Any file to a `.huf` file and back, with the same care for the output as a fax gets.

use std::ffi::OsString;
use std::io::{self, BufRead, BufReader, Write};
use std::path::{Path, PathBuf};
use std::slice;

use super::Error;
use super::input::{Input, Stream};
use super::output::{Access, Content, Destination, Guard, Output, Pending};
use super::text::shown;
use crate::huffman::{Decoder, Encoder, Mode};

/// Huffman-codes the input, by default as `INPUT.huf`. `force` replaces a file of that name.
pub fn compress(input: Input, output: Output, mode: Mode, force: bool) -> Result<(), Error> {
    let rename = |input: &Path| {
        let mut name = input.file_name().unwrap_or_default().to_owned();
        name.push(".huf");
        Ok(name)
    };
    transfer(input, output, force, rename, Content::Coded, |input, out, ends| {
        let mut encoder = Encoder::new(out, mode);
        ends.copy(BufReader::with_capacity(1 << 20, input), &mut encoder)?;
        encoder.finish().map(drop).map_err(|error| Error::io(&ends.output, error))
    })
}

/// Restores a `.huf` file, by default under its name without that extension. `force` replaces a file of that name.
pub fn decompress(input: Input, output: Output, force: bool) -> Result<(), Error> {
    let rename = |input: &Path| match (input.file_stem(), input.extension()) {
        (Some(stem), Some(extension)) if extension.eq_ignore_ascii_case("huf") => Ok(stem.into()),
        _ => Err(Error::refused("the name does not end in .huf, so name the output with -o").about(&shown(input))),
    };
    transfer(input, output, force, rename, Content::Any, |input, out, ends| ends.copy(Decoder::new(input), out))
}

/// Opens both ends, runs `work`, and gives the output its name if all went well.
fn transfer(
    input: Input,
    output: Output,
    force: bool,
    rename: impl FnOnce(&Path) -> Result<OsString, Error>,
    content: Content,
    work: impl FnOnce(Box<dyn Stream>, &mut Pending, &Ends) -> Result<(), Error>,
) -> Result<(), Error> {
    let name = input.name.clone();
    let target = Destination::new(output)?.target(&name, rename)?;
    let ends = Ends { input: name.shown(), output: target.path().into() };
    let input = input.open().map_err(|error| ends.reading(error))?;
    let (mut guard, access) = (Guard::new(slice::from_ref(&name), force), Access::of(slice::from_ref(&name)));
    guard.check(&target)?;

    let file = target.file().cloned();
    let mut pending = Pending::open(target, content, !access.is_open())?;
    work(input, &mut pending, &ends)?;
    let staged = pending.finish().map_err(|error| Error::io(&ends.output, error))?;
    guard.commit(staged.zip(file).into_iter().collect(), access).map(drop)
}

/// The names of both ends, for errors.
struct Ends {
    input: String,
    output: PathBuf,
}

impl Ends {
    /// Like `io::copy`, but an error names the end that it came from.
    fn copy(&self, mut from: impl BufRead, to: &mut impl Write) -> Result<(), Error> {
        loop {
            let bytes = from.fill_buf().map_err(|error| self.reading(error))?;
            if bytes.is_empty() {
                return Ok(());
            }
            to.write_all(bytes).map_err(|error| Error::io(&self.output, error))?;
            let len = bytes.len();
            from.consume(len);
        }
    }

    fn reading(&self, error: io::Error) -> Error {
        let error = match error.downcast::<crate::huffman::Error>() {
            Ok(damage) => Error::refused(damage.to_string()),
            Err(error) => error.into(),
        };
        error.about(&self.input)
    }
}
