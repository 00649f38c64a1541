//! Gathers what there is to say about each page, so that a long document still takes few lines.

use super::Error;
use super::findings::{Finding, Findings, Severity};
use super::text::{counted, escaped, listed};
use crate::ccitt::Fault;
use crate::formats::{Report, Warning};

/// What there is to say about one page.
#[derive(Default)]
pub(super) struct Remarks {
    lines: Vec<(Severity, String)>,
    damage: Option<Damage>,
}

/// The damaged rows of one or more pages.
#[derive(Clone, Copy)]
struct Damage {
    repaired: usize,
    lost: usize,
    first_row: u32,
    fault: Option<Fault>,
}

impl Remarks {
    pub(super) fn new(damaged_rows: &[u32], report: &Report) -> Self {
        let line = |warning: &Warning| match warning {
            Warning::WidthAssumed(_) => (Severity::Note, format!("{warning}; if that is wrong, decode with --width")),
            Warning::ExtraRows(_) | Warning::UnreadBytes(_) => (Severity::Omission, warning.to_string()),
            Warning::LeftOut(_) => (Severity::Damage, warning.to_string()),
            _ => (Severity::Note, warning.to_string()),
        };
        let lost = damaged_rows.len().min(report.lost_rows as usize);
        let damage = damaged_rows.first().map(|&first_row| Damage {
            repaired: damaged_rows.len() - lost,
            lost,
            first_row,
            fault: report.fault,
        });
        Self { lines: report.warnings.iter().map(line).collect(), damage }
    }

    pub(super) fn without_damage(self) -> Self {
        Self { damage: None, ..self }
    }

    pub(super) fn note(&mut self, text: impl Into<String>) {
        self.lines.push((Severity::Note, text.into()));
    }
}

/// Texts, each with the pages that it concerns.
#[derive(Default)]
pub(super) struct Notes(Vec<(String, Vec<u32>)>);

impl Notes {
    pub(super) fn add(&mut self, page: u32, text: String) {
        // Only recent texts are compared, which keeps this linear when every page has its own.
        match self.0.iter_mut().rev().take(32).find(|(known, _)| *known == text) {
            Some((_, pages)) => pages.push(page),
            None => self.0.push((text, vec![page])),
        }
    }

    /// One line for each text. It names no pages if it concerns as many as `all`.
    pub(super) fn lines(&self, all: Option<usize>) -> impl Iterator<Item = String> {
        self.0.iter().map(move |(text, pages)| match Some(pages.len()) == all {
            true => escaped(text),
            false => format!("{}: {}", listed("page", pages), escaped(text)),
        })
    }
}

/// The remarks on all pages of one input.
#[derive(Default)]
pub(super) struct Tally {
    pub(super) pages: usize,
    notes: Notes,
    omissions: Notes,
    left_out: Notes,
    damaged_pages: Vec<u32>,
    damage: Option<Damage>,
    /// Why pages gave nothing.
    lost_pages: Vec<Error>,
}

impl Tally {
    pub(super) fn add_page(&mut self, number: u32, remarks: Remarks) {
        self.pages += 1;
        for (severity, text) in remarks.lines {
            match severity {
                Severity::Note => self.notes.add(number, text),
                Severity::Omission => self.omissions.add(number, text),
                Severity::Damage => self.left_out.add(number, text),
            }
        }
        let Some(more) = remarks.damage else { return };
        self.damaged_pages.push(number);
        let sum = self.damage.get_or_insert(Damage { repaired: 0, lost: 0, ..more });
        sum.repaired += more.repaired;
        sum.lost += more.lost;
    }

    pub(super) fn add_lost_page(&mut self, why: Error) {
        self.lost_pages.push(why);
    }

    /// The lines on pages, and parts of pages, that are missing.
    pub(super) fn gaps(&self) -> impl Iterator<Item = String> {
        self.left_out.lines(None).chain(self.lost_pages.iter().map(|why| format!("{why}; it was left out")))
    }

    /// Ends the input. If it gave no page, it has failed.
    pub(super) fn close(mut self) -> Result<Findings, Error> {
        match (self.pages, self.lost_pages.is_empty()) {
            (0, true) => Err(Error::refused("it has no pages")),
            (0, false) => Err(self.lost_pages.swap_remove(0)),
            _ => Ok(self.findings(Some(self.pages))),
        }
    }

    /// The findings so far. Those that concern as many pages as `all` name none.
    pub(super) fn findings(&self, all: Option<usize>) -> Findings {
        let of = |severity| move |text| Finding { severity, text };
        let notes = self.notes.lines(all).map(of(Severity::Note));
        let omissions = self.omissions.lines(all).map(of(Severity::Omission));
        let damage = self.gaps().chain(self.damage_line()).map(of(Severity::Damage));
        Findings { pages: self.pages, lines: notes.chain(omissions).chain(damage).collect() }
    }

    /// `page 1: of 5 damaged rows, 3 were repaired and 2 lost, starting at row 17 (the data ends too soon)`.
    fn damage_line(&self) -> Option<String> {
        let Damage { repaired, lost, first_row, fault } = self.damage?;
        let rows = counted(repaired + lost, "damaged row");
        let was = if repaired + lost == 1 { "was" } else { "were" };
        let fate = match (repaired, lost) {
            (_, 0) => format!("{rows} {was} repaired"),
            (0, _) => format!("{rows} {was} lost"),
            _ => {
                format!("of {rows}, {repaired} {} repaired and {lost} lost", if repaired == 1 { "was" } else { "were" })
            }
        };
        let pages = &self.damaged_pages;
        let page = if pages.len() > 1 { format!(" of page {}", pages[0]) } else { String::new() };
        // Wrong bits can lie rows above the place where they show, so the fault is not pinned on this row.
        let cause = fault.map_or(String::new(), |fault| format!(" ({})", fault_in_words(fault)));
        Some(format!("{}: {fate}, starting at row {first_row}{page}{cause}", listed("page", pages)))
    }
}

fn fault_in_words(fault: Fault) -> &'static str {
    if fault == Fault::Cut { "the data ends too soon" } else { "the data has errors" }
}
