//! The `huff-fax` program: arguments, messages, progress and signals. The library does the rest.

mod args;
mod codes;
mod commands;
mod manual;
mod messages;
mod password;
mod plan;
mod signals;
mod status;

use std::error::Error;
use std::io;
use std::process::ExitCode;

use args::{Cli, Command};
use clap::{CommandFactory, Parser};
use status::Status;

fn main() -> ExitCode {
    let cli = match Cli::try_parse() {
        Ok(cli) => cli,
        Err(error) if error.use_stderr() => {
            messages::print_lines(&error.to_string());
            return Status::Usage.into();
        }
        Err(help) => help.exit(),
    };
    messages::mute_caught_panics();
    run(cli.command).unwrap_or_else(Status::report).into()
}

fn run(command: Command) -> Result<Status, Box<dyn Error>> {
    match command {
        Command::Encode(args) => return Ok(commands::convert(plan::encode(args)?)?),
        Command::Decode(args) => return Ok(commands::convert(plan::decode(args)?)?),
        Command::Info(args) => return Ok(commands::info(&plan::info(&args)?, args)?),
        Command::Compress(args) => commands::compress(args)?,
        Command::Decompress(args) => commands::decompress(args)?,
        Command::Codes(args) => codes::run(&args, &mut io::stdout().lock())?,
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Cli::command(), "huff-fax", &mut script);
            io::Write::write_all(&mut io::stdout(), &script)?;
        }
        Command::Man => manual::write(Cli::command(), &mut io::stdout().lock())?,
    }
    Ok(Status::Clean)
}
