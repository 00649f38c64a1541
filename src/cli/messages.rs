//! Text for the terminal: messages on standard error, and the progress bar.

use std::io::{self, IsTerminal, Write};
use std::time::{Duration, Instant};
use std::{panic, thread};

use huff_fax::convert::escaped;
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

/// Work that is done sooner than this gets no progress bar.
const PATIENCE: Duration = Duration::from_millis(400);

/// Prints one line under the program's name.
pub fn print(message: &str) {
    print_lines(&format!("huff-fax: {}", escaped(message)));
}

pub fn print_lines(text: &str) {
    let text: String = text.lines().map(|line| escaped(line) + "\n").collect();
    // If standard error is closed, there is nowhere left to complain.
    let _ = io::stderr().write_all(text.as_bytes());
}

/// The library turns a panic of the PDF renderer into an error for that file, which says it better.
pub fn mute_caught_panics() {
    let print = panic::take_hook();
    panic::set_hook(Box::new(move |info| {
        if thread::current().name() != Some("huff-fax-pdf") {
            print(info);
        }
    }));
}

/// Shows how far long work has come, if standard error is a terminal.
pub struct Bar {
    /// When the work began, if a bar is wanted.
    start: Option<Instant>,
    bar: Option<ProgressBar>,
}

impl Bar {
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
