//! What `info` finds, for programs.
//!
//! `serde_json` is kept out of the library: its comparisons with numbers break type inference in any program that
//! links it, as in `assert_eq!(page.damaged_rows, [])`.

use super::facts::{Info, PageInfo, Tag};
use crate::convert::findings::Severity;
use crate::convert::text::is_active;

impl Info {
    /// The object of `huff-fax info --json`, on one line.
    pub fn to_json(&self) -> String {
        let warnings = self.findings.lines.iter().filter(|line| line.severity < Severity::Damage);
        object([
            ("file", string(self.file.to_string_lossy())),
            ("format", string(self.format.to_string().to_lowercase())),
            ("pages", array(self.pages.iter().map(page))),
            ("sendable", self.is_sendable().to_string()),
            ("problems", array(self.problems.iter().map(string))),
            ("mend", or_null(self.mend.as_ref().map(string))),
            ("warnings", array(warnings.map(|line| string(&line.text)))),
        ])
    }
}

fn page(page: &PageInfo) -> String {
    let always = [
        ("width", page.width.to_string()),
        ("height", page.height.to_string()),
        ("coding", or_null(page.coding().map(|coding| string(coding.to_lowercase())))),
        ("bit_order", or_null(page.bit_order().map(string))),
        ("x_dpi", or_null(page.resolution.map(|resolution| resolution.x_dpi().to_string()))),
        ("y_dpi", or_null(page.resolution.map(|resolution| resolution.y_dpi().to_string()))),
        ("bytes", page.report.bytes.to_string()),
        ("damaged_rows", array(page.damaged_rows.iter().map(u32::to_string))),
    ];
    let lost = (!page.damaged_rows.is_empty()).then(|| ("lost_rows", page.report.lost_rows.to_string()));
    let tags = page.tags().map(|(name, value)| match value {
        Tag::Text(text) => (name, string(text.to_string())),
        Tag::Number(number) => (name, number.to_string()),
    });
    object(always.into_iter().chain(lost).chain(tags))
}

fn object(fields: impl IntoIterator<Item = (&'static str, String)>) -> String {
    let fields: Vec<String> = fields.into_iter().map(|(name, value)| format!("\"{name}\":{value}")).collect();
    format!("{{{}}}", fields.join(","))
}

fn array(values: impl Iterator<Item = String>) -> String {
    format!("[{}]", values.collect::<Vec<_>>().join(","))
}

fn or_null(value: Option<String>) -> String {
    value.unwrap_or_else(|| "null".into())
}

/// Escapes more than JSON asks for: all that a terminal would obey.
fn string(text: impl AsRef<str>) -> String {
    let mut json = String::from('"');
    for c in text.as_ref().chars() {
        match c {
            '"' | '\\' => json.extend(['\\', c]),
            _ if is_active(c) => json += &format!("\\u{:04x}", u32::from(c)),
            _ => json.push(c),
        }
    }
    json + "\""
}
