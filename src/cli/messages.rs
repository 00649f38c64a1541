//! Text for the terminal: messages on standard error, and the progress bar.

use std::io::{self, IsTerminal, Write};
use std::path::Path;
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

/// Work that is done sooner than this gets no progress bar.
const PATIENCE: Duration = Duration::from_millis(400);

/// Spells out characters that a terminal would obey, so that users' text stays text.
pub fn escaped(text: &str) -> String {
    let reorders = |c: char| matches!(c, '\u{2028}'..='\u{202E}' | '\u{2066}'..='\u{2069}');
    text.chars()
        .map(|c| if c.is_control() || reorders(c) { c.escape_default().to_string() } else { c.into() })
        .collect()
}

/// A file's name in a message.
pub fn shown(path: &Path) -> String {
    escaped(&path.to_string_lossy())
}

/// A file's name in a command that the user may paste into a shell.
pub fn quoted(path: &Path) -> String {
    let name = shown(path);
    let name = if name.starts_with('-') && name != "-" { format!("./{name}") } else { name };
    if name.chars().all(|c| c.is_alphanumeric() || "._-+/".contains(c)) {
        name
    } else {
        format!("'{}'", name.replace('\'', r"'\''"))
    }
}

/// `1 page`, `2 pages`.
pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// Prints one line under the program's name.
pub fn print(message: &str) {
    print_lines(&format!("huff-fax: {}", escaped(message)));
}

pub fn print_lines(text: &str) {
    let text: String = text.lines().map(|line| escaped(line) + "\n").collect();
    // If standard error is closed, there is nowhere left to complain.
    let _ = io::stderr().write_all(text.as_bytes());
}

/// Shows how far long work has come, if standard error is a terminal.
pub struct Progress {
    /// When the work began, if a bar is wanted.
    start: Option<Instant>,
    bar: Option<ProgressBar>,
}

impl Progress {
    pub fn new(quiet: bool) -> Self {
        Self { start: (!quiet && io::stderr().is_terminal()).then(Instant::now), bar: None }
    }

    pub fn show(&mut self, done: usize, total: Option<usize>, unit: &str) {
        if self.start.is_none_or(|start| start.elapsed() < PATIENCE) {
            return;
        }
        let bar = self.bar.get_or_insert_with(|| {
            let (bar, template) = match total {
                Some(total) => (ProgressBar::new(total as u64), "{wide_bar} {pos}/{len} {msg}, {eta} left"),
                None => (ProgressBar::no_length(), "{spinner} {pos} {msg}"),
            };
            let style = ProgressStyle::with_template(template).unwrap_or_else(|_| ProgressStyle::default_bar());
            bar.with_style(style).with_message(unit.to_owned()).with_finish(ProgressFinish::AndClear)
        });
        bar.set_position(done as u64);
    }

    /// Prints a message without tearing the bar.
    pub fn print(&self, message: &str) {
        match &self.bar {
            Some(bar) => bar.suspend(|| print(message)),
            None => print(message),
        }
    }
}
