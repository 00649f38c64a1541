//! Names and numbers as they stand in messages.

use std::path::Path;

/// Whether a terminal would obey this character, or let it reorder the text.
pub(super) fn is_active(c: char) -> bool {
    c.is_control() || matches!(c, '\u{2028}'..='\u{202E}' | '\u{2066}'..='\u{2069}')
}

/// Spells out characters that a terminal would obey, so that users' text stays text.
pub fn escaped(text: &str) -> String {
    text.chars().map(|c| if is_active(c) { c.escape_default().to_string() } else { c.into() }).collect()
}

/// A file's name in a message.
pub(super) fn shown(path: &Path) -> String {
    escaped(&path.to_string_lossy())
}

/// A file's name in a command that the user may paste into a shell.
pub(super) fn quoted(path: &Path) -> String {
    let name = shown(path);
    let name = if name.starts_with('-') && name != "-" { format!("./{name}") } else { name };
    if name.chars().all(|c| c.is_alphanumeric() || "._-+/".contains(c)) {
        name
    } else {
        format!("'{}'", name.replace('\'', r"'\''"))
    }
}

/// `1 page`, `2 pages`.
pub(super) fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// `page 2`, `pages 1, 3-5`.
pub(super) fn listed(noun: &str, numbers: &[u32]) -> String {
    format!("{noun}{} {}", if numbers.len() == 1 { "" } else { "s" }, ranges(numbers))
}

/// `1, 3-5`, cut short if it is long.
pub(super) fn ranges(numbers: &[u32]) -> String {
    const MOST: usize = 12;
    let range =
        |run: &[u32]| if run.len() == 1 { run[0].to_string() } else { format!("{}-{}", run[0], run[run.len() - 1]) };
    let mut parts: Vec<String> = numbers.chunk_by(|&a, &b| a.wrapping_add(1) == b).take(MOST + 1).map(range).collect();
    if let Some(extra) = parts.get_mut(MOST) {
        *extra = "...".into();
    }
    parts.join(", ")
}
