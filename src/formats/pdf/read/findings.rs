//! What a user must be told about a page.

use crate::formats::Warning;
use crate::page::Error;

/// More warnings of a kind than this tell nobody anything.
const MAX_WARNINGS: usize = 12;
/// Characters that are quoted of a name or text in the file.
const MAX_QUOTED: usize = 48;

pub(super) const BROKEN_IMAGE: &str = "an image is damaged, so some or all of it is missing";

#[derive(Clone, Default)]
pub(super) struct Findings {
    left_out: Vec<String>,
    notes: Vec<String>,
}

impl Findings {
    /// Something that belongs on the page is not there.
    pub(super) fn left_out(&mut self, text: impl Into<String>) {
        add(&mut self.left_out, text.into());
    }

    pub(super) fn note(&mut self, text: impl Into<String>) {
        add(&mut self.notes, text.into());
    }

    pub(super) fn extend(&mut self, other: &Self) {
        other.left_out.iter().for_each(|text| self.left_out(text));
        other.notes.iter().for_each(|text| self.note(text));
    }

    pub(super) fn into_warnings(self, strict: bool) -> Result<Vec<Warning>, Error> {
        if strict && !self.left_out.is_empty() {
            return Err(Error::Unsupported(self.left_out.join("; ")));
        }
        let left_out = self.left_out.into_iter().map(Warning::LeftOut);
        Ok(left_out.chain(self.notes.into_iter().map(Warning::Note)).collect())
    }
}

fn add(list: &mut Vec<String>, text: String) {
    if list.len() < MAX_WARNINGS && !list.contains(&text) {
        list.push(text);
    }
}

/// Text from the file, made short and harmless enough for a message.
pub(super) fn quoted(text: impl AsRef<[u8]>) -> String {
    let text = String::from_utf8_lossy(text.as_ref());
    let shown: String = text.chars().take(MAX_QUOTED).map(|c| if c.is_control() { ' ' } else { c }).collect();
    let more = if text.chars().nth(MAX_QUOTED).is_some() { "..." } else { "" };
    format!("\"{shown}{more}\"")
}
