//! What a user must be told about a page.

use crate::page::{Error, Finding, FindingKind, Severity};

/// More findings of one severity than this tell nobody anything.
const MOST_FINDINGS: usize = 12;
/// Characters that are quoted of a name or text in the file.
const MAX_QUOTED: usize = 48;
/// The first lost characters are enough to find the place by.
const MOST_SHOWN: usize = 24;

/// The findings of a page, each only once.
#[derive(Clone, Default)]
pub(super) struct FindingSet {
    findings: Vec<Finding>,
    /// For each font, by its name: how many characters are lost, and the first of them.
    lost: Vec<(String, u64, String)>,
    /// For each black-and-white image: its damaged rows, and all its rows.
    damaged_rows: Vec<(u32, u32)>,
}

impl FindingSet {
    pub(super) fn add(&mut self, kind: FindingKind, text: impl Into<String>) {
        let finding = Finding::new(kind, text);
        let alike = self.findings.iter().filter(|known| known.severity == finding.severity).count();
        // The first of a kind is always kept, since programs go by the kinds.
        let is_new_kind = self.findings.iter().all(|known| known.kind != kind);
        if is_new_kind || alike < MOST_FINDINGS && !self.findings.contains(&finding) {
            self.findings.push(finding);
        }
    }

    pub(super) fn add_broken_image(&mut self) {
        self.add(FindingKind::ImageDamaged, "an image is damaged, so some or all of it is missing");
    }

    pub(super) fn extend<'a>(&mut self, others: impl IntoIterator<Item = &'a Finding>) {
        for finding in others {
            self.add(finding.kind, &finding.text);
        }
    }

    /// `text` is what it stands for, as far as that is known.
    pub(super) fn add_lost_character(&mut self, font: &str, text: &str) {
        if self.lost.len() < MOST_FINDINGS && self.lost.iter().all(|lost| lost.0 != font) {
            self.lost.push((font.into(), 0, String::new()));
        }
        if let Some((_, count, shown)) = self.lost.iter_mut().find(|lost| lost.0 == font) {
            *count += 1;
            shown.extend(text.chars().take(MOST_SHOWN.saturating_sub(shown.chars().count())));
        }
    }

    pub(super) fn add_damaged_rows(&mut self, damaged: u32, height: u32) {
        self.damaged_rows.push((damaged, height));
    }

    /// For a page that is one image, and lists those rows itself.
    pub(super) fn forget_damaged_rows(&mut self) {
        self.damaged_rows.clear();
    }

    /// Under `strict`, damage is an error.
    pub(super) fn finish(mut self, strict: bool) -> Result<Vec<Finding>, Error> {
        for (font, count, shown) in std::mem::take(&mut self.lost) {
            let characters = if count == 1 { "1 character is".into() } else { format!("{count} characters are") };
            let shown = if shown.is_empty() { shown } else { format!(" ({})", quoted(shown)) };
            let font = if font.is_empty() { "their font".into() } else { format!("the font {}", quoted(font)) };
            self.add(
                FindingKind::TextLeftOut,
                format!("{characters} left out{shown}: {font} is not in the file, or has no such glyph"),
            );
        }
        for (damaged, height) in std::mem::take(&mut self.damaged_rows) {
            self.add(
                FindingKind::ImageDamaged,
                format!("a black-and-white image is damaged in {damaged} of its {height} rows"),
            );
        }
        let damage = self.findings.iter().filter(|finding| finding.severity == Severity::Damage);
        let damage: Vec<&str> = damage.map(|finding| finding.text.as_str()).collect();
        if strict && !damage.is_empty() { Err(Error::Unsupported(damage.join("; "))) } else { Ok(self.findings) }
    }
}

/// Text from the file, made short and harmless enough for a message.
pub(super) fn quoted(text: impl AsRef<[u8]>) -> String {
    let text = String::from_utf8_lossy(text.as_ref());
    let shown: String = text.chars().take(MAX_QUOTED).map(|c| if c.is_control() { ' ' } else { c }).collect();
    let more = if text.chars().nth(MAX_QUOTED).is_some() { "..." } else { "" };
    format!("\"{shown}{more}\"")
}
