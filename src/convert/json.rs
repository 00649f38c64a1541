//! JSON, for programs.
//!
//! `serde_json` is kept out of the library: its comparisons with numbers break type inference in any program that
//! links it, as in `assert_eq!(page.damaged_rows, [])`.

use super::text::is_active;
use crate::page::Finding;

pub(super) fn findings(findings: &[Finding]) -> String {
    array(findings.iter().map(|finding| {
        object([
            ("kind", string(finding.kind.name())),
            ("severity", string(finding.severity.name())),
            ("pages", array(finding.pages.iter().map(u32::to_string))),
            ("text", string(&finding.text)),
        ])
    }))
}

pub(super) fn object(fields: impl IntoIterator<Item = (&'static str, String)>) -> String {
    let fields: Vec<String> = fields.into_iter().map(|(name, value)| format!("\"{name}\":{value}")).collect();
    format!("{{{}}}", fields.join(","))
}

pub(super) fn array(values: impl Iterator<Item = String>) -> String {
    format!("[{}]", values.collect::<Vec<_>>().join(","))
}

pub(super) fn or_null(value: Option<String>) -> String {
    value.unwrap_or_else(|| "null".into())
}

/// Escapes more than JSON asks for: all that a terminal would obey.
pub(super) fn string(text: impl AsRef<str>) -> String {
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
