//! What a user must be told about a page.

use crate::page::{Error, Finding, FindingKind, Severity};

/// More findings of one severity than this tell nobody anything.
const MOST_FINDINGS: usize = 12;
/// Characters that are quoted of a name or text in the file.
const MAX_QUOTED: usize = 48;

/// The findings of a page, each only once.
#[derive(Clone, Default)]
pub(super) struct FindingSet(Vec<Finding>);

impl FindingSet {
    pub(super) fn add(&mut self, kind: FindingKind, text: impl Into<String>) {
        let finding = Finding::new(kind, text);
        let alike = self.0.iter().filter(|known| known.severity == finding.severity).count();
        // The first of a kind is always kept, since programs go by the kinds.
        let is_new_kind = self.0.iter().all(|known| known.kind != kind);
        if is_new_kind || alike < MOST_FINDINGS && !self.0.contains(&finding) {
            self.0.push(finding);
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

    pub(super) fn all(&self) -> &[Finding] {
        &self.0
    }

    /// Under `strict`, damage is an error.
    pub(super) fn finish(self, strict: bool) -> Result<Vec<Finding>, Error> {
        let damage = self.0.iter().filter(|finding| finding.severity == Severity::Damage);
        let damage: Vec<&str> = damage.map(|finding| finding.text.as_str()).collect();
        if strict && !damage.is_empty() { Err(Error::Unsupported(damage.join("; "))) } else { Ok(self.0) }
    }
}

/// Text from the file, made short and harmless enough for a message.
pub(super) fn quoted(text: impl AsRef<[u8]>) -> String {
    let text = String::from_utf8_lossy(text.as_ref());
    let shown: String = text.chars().take(MAX_QUOTED).map(|c| if c.is_control() { ' ' } else { c }).collect();
    let more = if text.chars().nth(MAX_QUOTED).is_some() { "..." } else { "" };
    format!("\"{shown}{more}\"")
}
