//! The commands that work on files: each calls the library, and says what came of it.

use std::io::{self, Write};
use std::ops::ControlFlow;
use std::path::PathBuf;

use huff_fax::convert::{self, Converted, Error, ErrorKind, Options, Output, Progress, Severity};
use huff_fax::huffman::Mode;

use crate::messages::{self, Bar};
use crate::plan::{self, Plan};
use crate::status::Status;
use crate::{args, signals};

pub fn convert(Plan { inputs, output, options, quiet, json }: Plan) -> Result<Status, Error> {
    if json && output.is_standard_output(&inputs) {
        messages::print("--json needs standard output for itself; name a file with -o, or a folder with --out-dir");
        return Ok(Status::Usage);
    }
    guard_files(&output);
    let paths: Vec<PathBuf> = inputs.iter().map(|input| input.path().to_owned()).collect();
    let (files, mut ended) = (inputs.len(), 0);
    let is_batch = files > 1 && matches!(output, Output::Beside | Output::Folder(_));
    let mut bar = Bar::new(quiet);
    let result = convert::convert_watched(inputs, output, &options, |progress| {
        match progress {
            Progress::Page { done, total, .. } if files == 1 => bar.show(done, total, "pages"),
            Progress::Input(converted) => {
                ended += 1;
                lines(converted, quiet).iter().for_each(|line| bar.print(line));
                if json && is_batch {
                    print_json(converted.to_json());
                }
            }
            _ => bar.show(ended, Some(files), "files"),
        }
        ControlFlow::Continue(())
    });
    // The inputs of one document stand or fall together, so their lines wait for the end.
    match &result {
        Ok(all) if json && !is_batch => all.iter().map(Converted::to_json).for_each(print_json),
        Err(error) if json && error.kind() != ErrorKind::Usage => {
            let unreported = &paths[if is_batch { ended } else { 0 }..];
            unreported.iter().map(|path| Converted::failure_to_json(path, error)).for_each(print_json);
        }
        _ => {}
    }
    let all = result?;
    if is_batch && !quiet {
        bar.print(&summary(&all));
    }
    Ok(all.iter().map(status).max().unwrap_or_default())
}

/// If nobody reads the lines any longer, the files are still wanted.
fn print_json(line: String) {
    let _ = writeln!(io::stdout(), "{line}");
}

/// Only files leave anything to clean up, and the watcher's thread is a twentieth of a short run.
fn guard_files(output: &Output) {
    if !matches!(output, Output::Stdout) {
        signals::watch();
    }
}

fn status(converted: &Converted) -> Status {
    Status::of(converted.result.as_ref())
}

fn lines(converted: &Converted, quiet: bool) -> Vec<String> {
    match &converted.result {
        Err(error) => vec![error.to_string()],
        Ok(findings) => {
            let shown = findings.lines.iter().filter(|line| !quiet || line.severity > Severity::Note);
            shown.map(|line| format!("{}: {line}", converted.input)).collect()
        }
    }
}

fn summary(all: &[Converted]) -> String {
    let count = |wanted| all.iter().filter(|converted| status(converted) == wanted).count();
    let (files, damaged, failed) = (all.len(), count(Status::Damaged), count(Status::Failed));
    let pages: usize = all.iter().flat_map(|converted| &converted.result).map(|findings| findings.pages).sum();
    let plural = if pages == 1 { "" } else { "s" };
    format!("{} of {files} files converted, {pages} page{plural}; {damaged} damaged, {failed} failed", files - failed)
}

pub fn info(options: &Options, args: args::Info) -> Result<Status, Error> {
    let mut worst = Status::Clean;
    convert::info_each(plan::inputs(args.inputs), options, |info| {
        worst = worst.max(Status::of(info.as_ref().map(|info| &info.findings)));
        let mut info = match info {
            Ok(info) => info,
            Err(error) => {
                messages::print(&error.to_string());
                return Ok(());
            }
        };
        if args.effort.quiet && !args.json {
            info.findings.lines.retain(|line| line.severity > Severity::Note);
        }
        let text = if args.json { info.to_json() + "\n" } else { info.to_string() };
        io::stdout().write_all(text.as_bytes())?;
        for line in info.findings.lines.iter().filter(|line| line.severity == Severity::Damage) {
            messages::print(&format!("{}: {line}", info.name));
        }
        Ok(())
    })?;
    Ok(worst)
}

pub fn compress(args::Compress { file, adaptive }: args::Compress) -> Result<(), Error> {
    signals::watch();
    let mode = if adaptive { Mode::Adaptive } else { Mode::TwoPass };
    convert::compress(plan::input(file.input), plan::output(&file.destination), mode, file.destination.force)
}

pub fn decompress(file: args::OneFile) -> Result<(), Error> {
    signals::watch();
    convert::decompress(plan::input(file.input), plan::output(&file.destination), file.destination.force)
}
