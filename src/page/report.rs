//! What reading a page found out, besides its pixels.

use super::Error;
use super::finding::{DamagedRows, Finding, Severity};
use super::warning::Warning;
use crate::ccitt::{BitOrder, Coding, Decoded, Fault, Params};

/// How a page was stored, and what was odd about it. Damaged rows are listed in the [`Page`](super::Page).
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Report {
    /// The fax coding, if the page had one.
    pub coding: Option<Coding>,
    /// The name of a fax coding that is none of those three, such as `JBIG`.
    pub other_coding: Option<&'static str>,
    /// The bit order of that coding.
    pub bit_order: Option<BitOrder>,
    /// The length of the coded data of a fax or TIFF page.
    pub bytes: u64,
    /// What was first found wrong with a damaged fax page.
    pub fault: Option<Fault>,
    /// How many of the damaged rows could not be repaired: they are blank, or copies of another row.
    pub lost_rows: u32,
    /// The steps that went into repairing a fax page, and into finding its settings if its tags were wrong.
    pub repair_steps: u64,
    /// What was assumed, overruled, damaged or left out.
    pub findings: Vec<Finding>,
    /// The same but for damaged rows, in an older form.
    pub warnings: Vec<Warning>,
    /// How a TIFF page departs from TIFF-F, in ways that fax servers refuse or get wrong. The wording may change.
    pub departures: Vec<&'static str>,
}

impl Report {
    /// Whether the page is incomplete, or partly a guess.
    pub fn is_damaged(&self) -> bool {
        self.findings.iter().any(|finding| finding.severity == Severity::Damage)
    }

    pub(crate) fn of_fax(params: &Params, bytes: usize) -> Self {
        Self {
            coding: Some(params.coding()),
            bit_order: Some(params.bit_order),
            bytes: bytes as u64,
            ..Self::default()
        }
    }

    /// Adds what decoding found, but for the list of damaged rows.
    pub(crate) fn with_repair(mut self, decoded: &Decoded) -> Self {
        self.findings.extend(decoded.repair_cut_short.then(Finding::repair_cut_short));
        let lost_rows = decoded.lost_rows.len() as u32;
        Self { fault: decoded.fault, lost_rows, repair_steps: decoded.repair_steps, ..self }
    }

    /// Fails if something was left out of a file of this `format`, which strict reading does not allow.
    pub(crate) fn check_complete(&self, format: &'static str) -> Result<(), Error> {
        let left_out = self.findings.iter().find(|finding| finding.severity == Severity::Damage);
        left_out.map_or(Ok(()), |finding| Err(Error::malformed(format, finding)))
    }

    /// Adds the finding for these rows of the page, if there are any.
    pub(crate) fn add_damaged_rows(&mut self, rows: &[u32]) {
        let Some(&first_row) = rows.first() else { return };
        let lost = rows.len().min(self.lost_rows as usize);
        let rows = DamagedRows { repaired: rows.len() - lost, lost, first_row, fault: self.fault };
        self.findings.push(Finding::damaged_rows(rows, None));
    }

    /// The report as it is handed out.
    pub(crate) fn with_warnings(self) -> Self {
        Self { warnings: self.findings.iter().filter_map(Warning::of).collect(), ..self }
    }
}
