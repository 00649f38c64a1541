//! The man page: one page with a section for each command, made from the help.

use std::io::{self, Write};

use clap::Command;
use clap_mangen::Man;

pub fn write(program: Command, out: &mut impl Write) -> io::Result<()> {
    let mut program = program.disable_help_subcommand(true);
    program.build();
    let man = Man::new(program.clone());
    man.render_title(out)?;
    man.render_name_section(out)?;
    man.render_synopsis_section(out)?;
    writeln!(out, ".SH DESCRIPTION")?;
    verbatim(out, &program.get_after_help().map(ToString::to_string).unwrap_or_default())?;
    for command in program.get_subcommands_mut() {
        writeln!(out, ".SH \"HUFF-FAX {}\"", command.get_name().to_uppercase())?;
        writeln!(out, "{}.\n.PP", command.get_about().map(ToString::to_string).unwrap_or_default())?;
        verbatim(out, &command.render_usage().to_string())?;
        let mut options = Vec::new();
        Man::new(command.clone()).render_options_section(&mut options)?;
        for line in String::from_utf8_lossy(&options).lines().filter(|&line| line != ".SH OPTIONS") {
            writeln!(out, "{}", line.replace(".SH ", ".SS "))?;
        }
        writeln!(out, ".PP")?;
        verbatim(out, &command.get_after_help().map(ToString::to_string).unwrap_or_default())?;
    }
    Ok(())
}

/// Writes lines as they are, without filling.
fn verbatim(out: &mut impl Write, text: &str) -> io::Result<()> {
    writeln!(out, ".nf")?;
    text.lines().try_for_each(|line| writeln!(out, "\\&{}", line.replace('\\', "\\e").replace('-', "\\-")))?;
    writeln!(out, ".fi")
}
