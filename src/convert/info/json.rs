//! What `info` finds, for programs.

use super::facts::{Info, PageInfo, Tag};
use crate::convert::json::{array, findings, object, or_null, string};
use crate::page::Severity;

impl Info {
    /// The object of `huff-fax info --json`, on one line.
    pub fn to_json(&self) -> String {
        let warnings = self.findings.lines.iter().filter(|line| line.severity < Severity::Damage);
        object([
            ("file", string(self.file.to_string_lossy())),
            ("format", string(self.format.to_string().to_lowercase())),
            ("pages", array(self.pages.iter().map(page))),
            ("seconds_at_14400", or_null(self.seconds_at_14400().map(|seconds| seconds.to_string()))),
            ("sendable", self.is_sendable().to_string()),
            ("problems", array(self.problems.iter().map(string))),
            ("mend", or_null(self.mend.as_ref().map(string))),
            ("warnings", array(warnings.map(|line| string(&line.text)))),
            ("findings", findings(&self.findings.lines)),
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
        ("seconds_at_14400", or_null(page.seconds_at_14400().map(|seconds| seconds.to_string()))),
        ("damaged_rows", array(page.damaged_rows.iter().map(u32::to_string))),
    ];
    let lost = (!page.damaged_rows.is_empty()).then(|| ("lost_rows", page.report.lost_rows.to_string()));
    let tags = page.tags().map(|(name, value)| match value {
        Tag::Text(text) => (name, string(text.to_string())),
        Tag::Number(number) => (name, number.to_string()),
    });
    object(always.into_iter().chain(lost).chain(tags))
}
