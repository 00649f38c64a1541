//! Breaking text into lines and pages, as it is read.

use std::collections::VecDeque;
use std::io::Read;
use std::mem;

use unicode_width::UnicodeWidthChar;

use super::decoder::Decoder;
use crate::page::{Error, Finding, Limits};
use crate::render::fonts::is_invisible;

pub(super) const COLUMNS: usize = 80;
const TAB_COLUMNS: usize = 8;
/// In points: six lines to the inch, as on a typewriter, and half an inch above and below them.
pub(super) const LEADING: f64 = 12.0;
pub(super) const MARGIN: f64 = 36.0;
/// Accents take no column, so a line is also ended at this length.
const MOST_LINE_BYTES: usize = 32 * COLUMNS;

/// A page of text.
#[derive(Clone)]
pub(crate) struct TextSheet {
    /// The width and the height, in points.
    pub(super) size: [f64; 2],
    /// They hold neither tabs nor line ends.
    pub(super) lines: Vec<String>,
    pub(super) findings: Vec<Finding>,
}

/// The columns that a character takes. One that cannot be shown gets a column for its placeholder.
pub(super) fn columns_of(character: char) -> usize {
    character.width().unwrap_or(1).min(2)
}

pub(super) fn columns(text: &str) -> usize {
    text.chars().map(columns_of).sum()
}

/// Whether a character shows nothing, and rightly so.
pub(super) fn is_blank(character: char) -> bool {
    is_invisible(character) && !character.is_control()
}

/// The pages of a text. Blank ones at its start and its end are left out.
pub(crate) struct Paginator<R> {
    decoder: Decoder<R>,
    size: [f64; 2],
    limits: Limits,
    line: String,
    column: usize,
    follows_return: bool,
    lines: Vec<String>,
    /// Blank pages since the last that had ink.
    blank_pages: usize,
    has_ink: bool,
    ready: VecDeque<Vec<String>>,
}

impl<R: Read> Paginator<R> {
    /// `size` is the sheet's, in points.
    pub(crate) fn new(input: R, size: [f64; 2], limits: Limits) -> Self {
        let (line, column, follows_return, lines, blank_pages, has_ink, ready) = Default::default();
        Self {
            decoder: Decoder::new(input),
            size,
            limits,
            line,
            column,
            follows_return,
            lines,
            blank_pages,
            has_ink,
            ready,
        }
    }

    /// Fails on binary data, and on a text without ink.
    pub(crate) fn next_sheet(&mut self) -> Result<Option<TextSheet>, Error> {
        while self.ready.is_empty() {
            self.limits.check_pages(self.blank_pages)?;
            let Some(character) = self.decoder.next()? else {
                self.feed_form();
                break;
            };
            self.push(character);
        }
        if !self.has_ink {
            return Err(Error::Unsupported("the text is empty".into()));
        }
        Ok(self.ready.pop_front().map(|lines| TextSheet {
            size: self.size,
            lines,
            findings: self.decoder.findings.clone(),
        }))
    }

    fn push(&mut self, character: char) {
        let follows_return = mem::replace(&mut self.follows_return, character == '\r');
        match character {
            '\n' if follows_return => {}
            '\n' | '\r' | '\x0B' | '\u{85}' | '\u{2028}' | '\u{2029}' => self.end_line(),
            '\x0C' => self.feed_form(),
            // DOS ends a file with this.
            '\x1A' => {}
            // Word processors save a minus sign so. Within a word it only marks a place to break.
            '\u{AD}' if !self.line.ends_with(char::is_alphabetic) => self.push('-'),
            '\t' => (self.column % TAB_COLUMNS..TAB_COLUMNS).for_each(|_| self.push(' ')),
            // One space past the margin is enough to wrap at.
            ' ' if self.column > COLUMNS => {}
            _ => {
                let width = columns_of(character);
                if character != ' ' && width > 0 && self.column + width > COLUMNS {
                    self.wrap();
                } else if self.line.len() > MOST_LINE_BYTES {
                    self.end_line();
                }
                self.line.push(character);
                self.column += width;
            }
        }
    }

    /// Moves the last word to a new line. A word that fills the line is broken.
    fn wrap(&mut self) {
        let space = self.line.rfind(' ').filter(|&at| !self.line[..at].trim().is_empty());
        let word = space.map_or(String::new(), |at| self.line.split_off(at + 1));
        self.end_line();
        (self.column, self.line) = (columns(&word), word);
    }

    fn end_line(&mut self) {
        // A full page is ended only now, so that a form feed right after it adds no blank one.
        if self.lines.len() == ((self.size[1] - 2.0 * MARGIN) / LEADING) as usize {
            self.end_page();
        }
        self.lines.push(mem::take(&mut self.line));
        self.column = 0;
    }

    fn feed_form(&mut self) {
        if !self.line.is_empty() {
            self.end_line();
        }
        self.end_page();
    }

    fn end_page(&mut self) {
        let lines = mem::take(&mut self.lines);
        if lines.iter().all(|line| line.chars().all(is_blank)) {
            self.blank_pages += 1;
            return;
        }
        let blank_pages = mem::take(&mut self.blank_pages);
        if mem::replace(&mut self.has_ink, true) {
            self.ready.resize(self.ready.len() + blank_pages, Vec::new());
        }
        self.ready.push_back(lines);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// On sheets of three lines.
    fn pages(text: &str) -> Vec<Vec<String>> {
        let mut pages = Paginator::new(text.as_bytes(), [612.0, 108.0], Limits::default());
        let trimmed = |sheet: TextSheet| sheet.lines.iter().map(|line| line.trim_end().to_owned()).collect();
        std::iter::from_fn(|| pages.next_sheet().unwrap()).map(trimmed).collect()
    }

    #[test]
    fn tabs_stop_at_every_eighth_column() {
        assert_eq!(pages("a\tb\n12345678\tc\n漢e\u{301}\td"), [["a       b", "12345678        c", "漢e\u{301}     d"]]);
    }

    #[test]
    fn long_lines_wrap_at_a_space() {
        let (full, most) = ("x".repeat(80), "x".repeat(75));
        assert_eq!(pages(&format!("{full}\ny")), [[&full, "y"]]);
        assert_eq!(pages(&format!("{full}    y")), [[&full, "y"]]);
        assert_eq!(pages(&format!("{most} -12.50")), [[&most, "-12.50"]]);
        assert_eq!(pages(&format!("{full}{most}")), [[full, most]]);
    }

    #[test]
    fn blank_pages_are_kept_only_between_others() {
        assert_eq!(pages("\x0Ca\x0C\x0Cb\n\x0C\n\n\n\n\n"), [vec!["a"], vec![], vec!["b"]]);
        assert_eq!(pages("1\n2\n3\n\x0C4\n5\n6\n7"), [vec!["1", "2", "3"], vec!["4", "5", "6"], vec!["7"]]);
    }
}
