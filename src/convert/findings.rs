//! The findings of all pages of an input, gathered so that a long document still takes few lines.

use super::Error;
use super::text::{escaped, listed};
use crate::page::finding::Detail;
use crate::page::{Finding, FindingKind, Severity};

/// A finding is compared with only this many before it, which keeps the work linear when every page has its own.
const COMPARED: usize = 32;

/// What there is to say about one input. Pages with the same finding share a line.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Findings {
    /// The pages that the input gave.
    pub pages: usize,
    /// The lines, the gravest last.
    pub lines: Vec<Finding>,
}

impl Findings {
    /// Whether the result is incomplete or partly a guess: the program's exit status 3.
    pub fn is_damaged(&self) -> bool {
        self.lines.iter().any(|line| line.severity == Severity::Damage)
    }

    /// Adds findings that concern no single page, each before those that are as grave.
    pub(super) fn add(&mut self, findings: impl IntoIterator<Item = Finding>) {
        self.lines.splice(..0, findings);
        self.lines.sort_by_key(|line| line.severity);
    }
}

/// The findings of an input whose pages are still coming.
#[derive(Default)]
pub(super) struct FindingsBuilder {
    pub(super) pages: usize,
    /// Their texts do not name their pages yet.
    lines: Vec<Finding>,
    /// The sums of the damaged rows: of the pages that were repaired, and of those that lost rows.
    rows: Vec<Finding>,
    /// The pages that gave nothing, and why.
    lost_pages: Vec<(u32, Error)>,
}

impl FindingsBuilder {
    pub(super) fn add_page(&mut self, number: u32, findings: Vec<Finding>) {
        self.pages += 1;
        for finding in findings {
            if let Detail::Rows(_) = finding.detail {
                self.add_rows(number, finding);
                continue;
            }
            let mut recent = self.lines.iter_mut().rev().take(COMPARED);
            match recent.find(|known| known.kind == finding.kind && known.text == finding.text) {
                Some(known) => known.pages.push(number),
                None => self.lines.push(Finding { pages: vec![number], ..finding }),
            }
        }
    }

    fn add_rows(&mut self, number: u32, finding: Finding) {
        let Some(known) = self.rows.iter_mut().find(|known| known.kind == finding.kind) else {
            return self.rows.push(Finding { pages: vec![number], ..finding });
        };
        if let (Detail::Rows(mut sum), Detail::Rows(more)) = (known.detail, finding.detail) {
            sum.repaired += more.repaired;
            sum.lost += more.lost;
            known.pages.push(number);
            let first_page = known.pages[0];
            *known =
                Finding { pages: std::mem::take(&mut known.pages), ..Finding::damaged_rows(sum, Some(first_page)) };
        }
    }

    pub(super) fn add_lost_page(&mut self, number: u32, why: Error) {
        self.lost_pages.push((number, why));
    }

    /// Ends the input. If it gave no page, it has failed.
    pub(super) fn close(mut self) -> Result<Findings, Error> {
        match (self.pages, self.lost_pages.is_empty()) {
            (0, true) => Err(Error::refused("it has no pages")),
            (0, false) => Err(self.lost_pages.swap_remove(0).1),
            (pages, _) => Ok(self.finish(Some(pages))),
        }
    }

    /// The findings so far. Short of damage, those that concern as many pages as `all` name none in their text.
    pub(super) fn finish(self, all: Option<usize>) -> Findings {
        let name_pages = |finding: Finding| {
            let all = all.filter(|_| finding.severity != Severity::Damage);
            Finding { text: about_pages(&finding.text, &finding.pages, all), ..finding }
        };
        let mut lines: Vec<Finding> = self.lines.into_iter().map(name_pages).collect();
        lines.sort_by_key(|line| line.severity);
        for (number, why) in self.lost_pages {
            let lost = Finding::new(FindingKind::PageLost, format!("{why}; it was left out"));
            lines.push(Finding { pages: vec![number], ..lost });
        }
        lines.extend(self.rows.into_iter().map(name_pages));
        Findings { pages: self.pages, lines }
    }
}

/// A text that is safe to print, behind its pages unless those are as many as `all`.
fn about_pages(text: &str, pages: &[u32], all: Option<usize>) -> String {
    if Some(pages.len()) == all { escaped(text) } else { format!("{}: {}", listed("page", pages), escaped(text)) }
}
