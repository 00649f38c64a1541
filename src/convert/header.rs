//! The text of a header line.

use std::env;
use std::str::FromStr;

use chrono::{DateTime, Local};

use super::Error;

/// No page has room for more characters.
const MOST_CHARACTERS: usize = 2000;

/// A line to put above every page. It is parsed from a text such as `Clinic 555 0100|{date} {time}|{page} of {pages}`.
///
/// Bars part it into left, centre and right. `{page}` and `{pages}` count the whole output. `{date}` and `{time}` are
/// local, and `SOURCE_DATE_EPOCH` takes the place of the clock. A doubled brace or bar stands for itself.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Header([Vec<Piece>; 3]);

#[derive(Clone, Debug, PartialEq, Eq)]
enum Piece {
    Text(String),
    Date,
    Time,
    Page,
    Pages,
}

impl FromStr for Header {
    type Err = Error;

    fn from_str(mut rest: &str) -> Result<Self, Error> {
        if rest.chars().count() > MOST_CHARACTERS {
            return Err(Error::usage(format!("a header has at most {MOST_CHARACTERS} characters")));
        }
        let (mut parts, mut part) = (<[Vec<Piece>; 3]>::default(), 0);
        while let Some(character) = rest.chars().next() {
            rest = &rest[character.len_utf8()..];
            let mut piece = Piece::Text(if character.is_whitespace() { ' ' } else { character }.into());
            match (character, name_at_start(rest)) {
                ('{' | '}' | '|', _) if rest.starts_with(character) => rest = &rest[1..],
                ('|', _) if part == 2 => {
                    return Err(Error::usage("a header has at most three parts; write || for a bar"));
                }
                ('|', _) => {
                    part += 1;
                    continue;
                }
                ('{', Some(name)) => (piece, rest) = (Piece::named(name)?, &rest[name.len() + 1..]),
                _ => {}
            }
            parts[part].push(piece);
        }
        Ok(Self(parts))
    }
}

/// What stands before a closing brace, if that comes before any other brace or bar.
fn name_at_start(text: &str) -> Option<&str> {
    let end = text.find(['{', '}', '|']).filter(|&end| end > 0 && text[end..].starts_with('}'))?;
    Some(&text[..end])
}

impl Piece {
    fn named(name: &str) -> Result<Self, Error> {
        match name {
            "date" => Ok(Self::Date),
            "time" => Ok(Self::Time),
            "page" => Ok(Self::Page),
            "pages" => Ok(Self::Pages),
            _ => Err(Error::usage(format!(
                "{{{name}}} is none of {{date}}, {{time}}, {{page}} and {{pages}}; write {{{{ and }}}} for braces"
            ))),
        }
    }
}

impl Header {
    /// Fills in `{date}` and `{time}`, so that the clock is not read. WebAssembly has none.
    pub fn at(mut self, date: &str, time: &str) -> Self {
        for piece in self.0.iter_mut().flatten() {
            match piece {
                Piece::Date => *piece = Piece::Text(date.into()),
                Piece::Time => *piece = Piece::Text(time.into()),
                _ => {}
            }
        }
        self
    }

    /// The same header with the present date and time, so that all pages have the same.
    pub(super) fn dated(self) -> Result<Self, Error> {
        if !self.0.iter().flatten().any(|piece| matches!(piece, Piece::Date | Piece::Time)) {
            return Ok(self);
        }
        let now = match env::var_os("SOURCE_DATE_EPOCH").filter(|seconds| !seconds.is_empty()) {
            None => Local::now(),
            Some(seconds) => {
                // That is up to the year 9999, for which ISO 8601 has four digits.
                let seconds =
                    seconds.to_string_lossy().trim().parse().ok().filter(|s| (0..253_402_200_000).contains(s));
                let time = seconds.and_then(|seconds| DateTime::from_timestamp(seconds, 0));
                time.ok_or_else(|| Error::usage("SOURCE_DATE_EPOCH must be a number of seconds since 1970"))?.into()
            }
        };
        Ok(self.at(&now.format("%Y-%m-%d").to_string(), &now.format("%H:%M").to_string()))
    }

    /// The left, the middle and the right part, of a header that has its date.
    pub(super) fn parts(&self, page: usize, pages: usize) -> [String; 3] {
        let text = |piece: &Piece| match piece {
            Piece::Text(text) => text.clone(),
            Piece::Page => page.to_string(),
            Piece::Pages => pages.to_string(),
            Piece::Date | Piece::Time => String::new(),
        };
        self.0.each_ref().map(|pieces| pieces.iter().map(text).collect::<String>().trim().to_owned())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn parts(text: &str) -> [String; 3] {
        text.parse::<Header>().unwrap().at("2031-02-03", "04:05").parts(2, 7)
    }

    #[test]
    fn bars_part_the_text_and_names_are_filled_in() {
        assert_eq!(parts("A|{date} {time}|{page} of {pages}"), ["A", "2031-02-03 04:05", "2 of 7"]);
        assert_eq!(parts("A| |B"), ["A", "", "B"]);
        assert_eq!(parts("|Köln"), ["", "Köln", ""]);
    }

    #[test]
    fn all_else_stays_text() {
        assert_eq!(parts("a||b {{page}} {{{page}}}")[0], "a|b {page} {2}");
        assert_eq!(parts("%s \\n $HOME {} } {\ttab")[0], "%s \\n $HOME {} } { tab");
    }

    #[test]
    fn unknown_names_and_a_fourth_part_are_refused() {
        for text in ["{Page}", "{name}", "{ page }", "a|b|c|d"] {
            assert!(text.parse::<Header>().is_err(), "{text}");
        }
    }
}
