//! What `info` finds, for people.

use std::fmt;

use super::facts::{Info, PageInfo, Tag};
use crate::convert::call_time;
use crate::convert::text::{counted, escaped, ranges};
use crate::formats::Format;
use crate::page::Severity;

/// The lines of `huff-fax info`, which are safe to print.
impl fmt::Display for Info {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let kind = match self.format {
            Format::G3 | Format::G4 => format!("raw {} stream", self.format),
            format => format.to_string(),
        };
        writeln!(f, "{}: {kind}, {}", self.name, counted(self.pages.len(), "page"))?;
        let mut tags_above = String::new();
        for page in &self.pages {
            writeln!(f, "  page {}: {}", page.number, summary(page))?;
            // The pages of one call have the same sender and date.
            match tags(page) {
                tags if tags.is_empty() => {}
                tags if tags == tags_above => writeln!(f, "    tags as above")?,
                tags => {
                    writeln!(f, "    {tags}")?;
                    tags_above = tags;
                }
            }
        }
        if let Some(seconds) = self.seconds_at_14400() {
            writeln!(f, "  on the line: {} at 14,400 bit/s", call_time::in_words(seconds))?;
        }
        for note in self.findings.lines.iter().filter(|line| line.severity < Severity::Damage) {
            writeln!(f, "  note: {note}")?;
        }
        writeln!(f, "  sendable: {}", if self.is_sendable() { "yes" } else { "no" })?;
        self.problems.iter().try_for_each(|problem| writeln!(f, "    {problem}"))?;
        self.mend.iter().try_for_each(|mend| writeln!(f, "  to mend it: {mend}"))
    }
}

fn summary(page: &PageInfo) -> String {
    let coding = match (page.coding(), page.bit_order()) {
        (Some(coding), Some(order)) => format!("{coding}, {order} first"),
        (coding, _) => coding.unwrap_or("no fax coding".into()),
    };
    let resolution = page.resolution.map_or("no resolution".into(), |resolution| resolution.to_string());
    let mut text = format!("{} x {} pixels, {resolution}, {coding}", page.width, page.height);
    if page.report.bytes > 0 {
        text += &format!(", {}", counted(page.report.bytes as usize, "byte"));
    }
    if !page.damaged_rows.is_empty() {
        text += &format!(", {}: {}", counted(page.damaged_rows.len(), "damaged row"), ranges(&page.damaged_rows));
    }
    text
}

fn tags(page: &PageInfo) -> String {
    let tag = |(name, value): (&str, Tag)| match value {
        Tag::Text(text) => format!("{name} \"{}\"", escaped(&text.to_string())),
        Tag::Number(number) => format!("{} {number}", name.replace('_', " ")),
    };
    page.tags().map(tag).collect::<Vec<_>>().join(", ")
}
