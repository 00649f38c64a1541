//! The `huff-fax` program: arguments, output names, messages and progress. The library does the coding.

mod args;
mod bytes;
mod codes;
mod convert;
mod document;
mod failure;
mod info;
mod input;
mod manual;
mod messages;
mod names;
mod output;
mod pipeline;
mod plan;
mod selection;
mod tally;
mod temporary;

use std::io;
use std::process::ExitCode;

use args::{Cli, Command};
use clap::{CommandFactory, Parser};
use failure::Failure;

/// How a run went, from best to worst.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
enum Outcome {
    #[default]
    Clean,
    Damaged,
    Failed,
}

fn main() -> ExitCode {
    let cli = match Cli::try_parse() {
        Ok(cli) => cli,
        Err(error) if error.use_stderr() => {
            messages::print_lines(&error.to_string());
            return ExitCode::from(2);
        }
        Err(help) => help.exit(),
    };
    ExitCode::from(match run(cli.command) {
        Ok(Outcome::Clean) | Err(Failure::ClosedPipe) => 0,
        Ok(Outcome::Failed) => 1,
        Ok(Outcome::Damaged) => 3,
        Err(failure) => {
            messages::print(&failure.to_string());
            if matches!(failure, Failure::Usage(_)) { 2 } else { 1 }
        }
    })
}

fn run(command: Command) -> Result<Outcome, Failure> {
    match command {
        Command::Encode(args) => return convert::run(&plan::encode(args)?),
        Command::Decode(args) => return convert::run(&plan::decode(args)?),
        Command::Info(args) => return info::run(&args),
        Command::Compress(args) => bytes::compress(&args)?,
        Command::Decompress(args) => bytes::decompress(&args)?,
        Command::Codes(args) => codes::run(&args, &mut io::stdout().lock()).map_err(|error| {
            error
                .downcast::<io::Error>()
                .map_or_else(|other| Failure::Other(other.to_string()), |error| (*error).into())
        })?,
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Cli::command(), "huff-fax", &mut script);
            io::Write::write_all(&mut io::stdout(), &script)?;
        }
        Command::Man => manual::write(Cli::command(), &mut io::stdout().lock())?,
    }
    Ok(Outcome::Clean)
}
