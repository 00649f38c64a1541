//! What there is to say about one input, gathered so that a long document still takes few lines.

use huff_fax::ccitt::Fault;
use huff_fax::formats::{Page, Report, Warning};

use crate::Outcome;
use crate::failure::Failure;
use crate::messages::counted;

/// What there is to say about one page.
#[derive(Default)]
pub struct Remarks {
    pub notes: Vec<String>,
    /// Notes on data that was left out, which `--quiet` does not hide.
    losses: Vec<String>,
    /// The first damaged row, how many there are, and what was wrong.
    damage: Option<(u32, usize, Option<Fault>)>,
}

impl Remarks {
    pub fn new(page: Option<&Page>, report: &Report) -> Self {
        let note = |warning: &Warning| match warning {
            Warning::WidthAssumed(_) => format!("{warning}; if that is wrong, decode with --width"),
            _ => warning.to_string(),
        };
        let damage = page.and_then(|page| Some((*page.damaged_rows.first()?, page.damaged_rows.len(), report.fault)));
        let (losses, notes): (Vec<_>, Vec<_>) = report
            .warnings
            .iter()
            .partition(|warning| matches!(warning, Warning::ExtraRows(_) | Warning::UnreadBytes(_)));
        Self { notes: notes.into_iter().map(note).collect(), losses: losses.into_iter().map(note).collect(), damage }
    }
}

/// Texts, each with the pages that it concerns.
#[derive(Default)]
pub struct Notes(Vec<(String, Vec<u32>)>);

impl Notes {
    pub fn add(&mut self, page: u32, text: String) {
        // Only recent texts are compared, which keeps this linear when every page has its own.
        match self.0.iter_mut().rev().take(32).find(|(known, _)| *known == text) {
            Some((_, pages)) => pages.push(page),
            None => self.0.push((text, vec![page])),
        }
    }

    /// One line for each text. It names no pages if it concerns all `pages`.
    pub fn lines(&self, pages: usize) -> impl Iterator<Item = String> {
        self.0.iter().map(
            move |(text, list)| if list.len() == pages { text.clone() } else { format!("{}: {text}", page_list(list)) },
        )
    }
}

/// `page 2`, `pages 1, 3-5`.
fn page_list(pages: &[u32]) -> String {
    format!("page{} {}", if pages.len() == 1 { "" } else { "s" }, ranges(pages))
}

/// `1, 3-5`, cut short if it is long.
pub fn ranges(numbers: &[u32]) -> String {
    const MOST: usize = 12;
    let range =
        |run: &[u32]| if run.len() == 1 { run[0].to_string() } else { format!("{}-{}", run[0], run[run.len() - 1]) };
    let mut parts: Vec<String> = numbers.chunk_by(|&a, &b| a + 1 == b).take(MOST + 1).map(range).collect();
    if let Some(extra) = parts.get_mut(MOST) {
        *extra = "...".into();
    }
    parts.join(", ")
}

#[derive(Default)]
pub struct Tally {
    pub pages: usize,
    notes: Notes,
    losses: Notes,
    damaged_pages: Vec<u32>,
    damaged_rows: usize,
    first_damage: String,
    /// Pages that were left out, and why.
    pub lost: Vec<String>,
    /// Why the input gives nothing at all.
    pub failure: Option<Failure>,
}

impl Tally {
    pub fn add_page(&mut self, number: u32, remarks: Remarks) {
        self.pages += 1;
        remarks.notes.into_iter().for_each(|note| self.notes.add(number, note));
        remarks.losses.into_iter().for_each(|loss| self.losses.add(number, loss));
        if let Some((row, count, fault)) = remarks.damage {
            if self.damaged_pages.is_empty() {
                self.first_damage =
                    format!("row {row} of page {number}{}", fault.map_or(String::new(), |fault| format!(": {fault}")));
            }
            self.damaged_pages.push(number);
            self.damaged_rows += count;
        }
    }

    pub fn add_failure(&mut self, failure: Failure, strict: bool) {
        match failure {
            Failure::LostPage(text) if !strict => self.lost.push(text),
            Failure::LostPage(text) => {
                self.fail(Failure::Other(format!("{text}; without --strict, the rest is saved")))
            }
            failure => self.fail(failure),
        }
    }

    pub fn fail(&mut self, failure: Failure) {
        self.failure.get_or_insert(failure);
    }

    /// Ends the input. If every page was lost, it has failed.
    pub fn close(&mut self) {
        if self.pages == 0 && !self.lost.is_empty() {
            let first = self.lost.swap_remove(0);
            self.fail(Failure::Other(first));
        }
    }

    pub fn outcome(&self) -> Outcome {
        match self.failure {
            Some(_) => Outcome::Failed,
            None if self.damaged_rows > 0 || !self.lost.is_empty() => Outcome::Damaged,
            None => Outcome::Clean,
        }
    }

    pub fn notes(&self, quiet: bool) -> impl Iterator<Item = String> {
        self.notes.lines(self.pages).filter(move |_| !quiet).chain(self.losses.lines(self.pages))
    }

    /// One line on the damaged rows, if there are any.
    pub fn damage(&self) -> Option<String> {
        let (rows, pages) = (counted(self.damaged_rows, "damaged row"), page_list(&self.damaged_pages));
        (self.damaged_rows > 0).then(|| format!("{rows} on {pages} had to be guessed, first {}", self.first_damage))
    }
}
