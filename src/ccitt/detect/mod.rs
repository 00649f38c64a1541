//! Works out the settings of a raw stream, by trying them and weighing how much of the data each explains.
//!
//! The thresholds in this folder lie between two sets of data: streams that must be recognised, even when they are
//! short or damaged, and noise and patterns that must not be. `tests/ccitt/detection.rs` makes both.

mod detection;
#[cfg(feature = "formats")]
mod page_end;
#[cfg(feature = "formats")]
mod probe;
mod proposal;
mod width;

pub use detection::{Detection, Hints};
#[cfg(feature = "formats")]
pub(crate) use probe::{Probe, Reach};
use proposal::{Proposal, SAMPLE, TELLING_ROWS, USUAL_WIDTH};

use super::budget::StepBudget;
use super::decode::trial::Trial;
use super::{BitOrder, Coding, Error, Params};

/// Most streams show their settings in this many bytes.
const GLANCE: usize = 4 << 10;
/// The values of K that are tried for MR without tag bits, the commonest first.
const USUAL_KS: [i32; 4] = [4, 2, 3, 8];
/// The steps that detection gets for a file however short it is, and those that each byte adds. One stream that is
/// tried at every width, in every bit order, takes about a third of the first.
pub(crate) const DETECTION_STEPS: u64 = 300_000_000;
pub(crate) const DETECTION_STEPS_PER_BYTE: u64 = 400;

/// Finds the coding, bit order, alignment and width of the first page in `data`, even if it is damaged.
///
/// Fails with [`Error::NotFax`] if nothing explains the data better than chance would, and with
/// [`Error::UnknownWidth`] if it fits many widths and 1728 is not among them.
///
/// ```
/// use huff_fax::ccitt::{self, BitOrder, Coding, Hints, Params};
///
/// let mut params = Params::new(Coding::Mr, 40);
/// params.bit_order = BitOrder::LsbFirst;
/// let stream = ccitt::encode(&[0x3C; 5 * 12], &params)?;
///
/// let found = ccitt::detect(&stream, &Hints::default())?;
/// assert_eq!(found.params, params);
/// assert_eq!(ccitt::decode(&stream[found.start..], &found.params)?.rows, 12);
/// # Ok::<(), ccitt::Error>(())
/// ```
pub fn detect(data: &[u8], hints: &Hints) -> Result<Detection, Error> {
    let steps = DETECTION_STEPS + DETECTION_STEPS_PER_BYTE * data.len() as u64;
    detect_within(data, hints, &mut StepBudget::new(steps))
}

/// Like [`detect`], but when the budget runs out, the settings that are left are not tried.
pub(crate) fn detect_within(data: &[u8], hints: &Hints, budget: &mut StepBudget) -> Result<Detection, Error> {
    if let Some(columns) = hints.columns {
        Params::new(Coding::Mh, columns).check_columns()?;
    }
    let zeros = data.iter().take_while(|&&byte| byte == 0).count();
    // Two zero bytes may belong to an EOL. No row starts with even one.
    let before_eol = zeros.saturating_sub(2);
    let mut detector = Detector { hints, budget, best: None };

    // Each step runs only if those before it are not certain. The third is for PDF, which allows EOLs in MMR too.
    let _is_certain = detector.by_vote(data, before_eol, GLANCE)
        || data.len() > before_eol + GLANCE && detector.by_vote(data, before_eol, SAMPLE)
        || zeros > 0 && detector.by_trial(data, before_eol, &[Coding::Mmr], true)
        || detector.by_trial(data, zeros, &[Coding::Mmr, Coding::Mh, Coding::Mr], false);
    match detector.best {
        Some(Proposal { width_unknown: true, .. }) => Err(Error::UnknownWidth),
        Some(proposal) => Ok(proposal.detection),
        None => Err(Error::NotFax),
    }
}

struct Detector<'a> {
    hints: &'a Hints,
    budget: &'a mut StepBudget,
    /// The best convincing proposal so far.
    best: Option<Proposal>,
}

impl Detector<'_> {
    /// The settings that the hints allow, the commonest first. Their width is still open.
    fn settings(&self, codings: &[Coding], bit_order: BitOrder, aligned: bool) -> Vec<Params> {
        let Hints { coding, bit_order: order, byte_aligned, rows, .. } = *self.hints;
        if order.is_some_and(|order| order != bit_order) || byte_aligned.is_some_and(|wanted| wanted != aligned) {
            return Vec::new();
        }
        let params = |&coding| Params {
            bit_order,
            encoded_byte_align: aligned,
            rows: rows.unwrap_or(0),
            ..Params::new(coding, USUAL_WIDTH)
        };
        codings.iter().filter(|&&candidate| coding.is_none_or(|coding| coding == candidate)).map(params).collect()
    }

    /// Calls `propose` for each allowed setting, with MSB-first data, until one is certain.
    fn run(
        &mut self,
        data: &[u8],
        codings: &[Coding],
        propose: impl Fn(&[u8], Params, &mut StepBudget) -> Option<Proposal>,
    ) -> bool {
        for aligned in [false, true] {
            for bit_order in [BitOrder::MsbFirst, BitOrder::LsbFirst] {
                let settings = self.settings(codings, bit_order, aligned);
                if settings.is_empty() {
                    continue;
                }
                let data = bit_order.to_msb_first(data);
                for params in settings {
                    // Besides its trials, each setting takes a pass or two over the bytes.
                    if !self.budget.spend(data.len()) {
                        return false;
                    }
                    let Some(proposal) = propose(&data, params, self.budget) else { continue };
                    if self.weigh(proposal, &data) {
                        return true;
                    }
                }
            }
        }
        false
    }

    /// Keeps a proposal if it is the best so far, and tells whether it is certain.
    fn weigh(&mut self, proposal: Proposal, data: &[u8]) -> bool {
        if !proposal.is_convincing(self.hints, data) {
            return false;
        }
        if proposal.is_certain() || self.best.is_none_or(|best| proposal.beats(&best)) {
            self.best = Some(proposal);
        }
        proposal.is_certain()
    }

    /// Tries `len` bytes as MH or MR with EOLs.
    fn by_vote(&mut self, data: &[u8], start: usize, len: usize) -> bool {
        let known = self.hints.columns;
        self.run(&data[start..data.len().min(start + len)], &[Coding::Mh, Coding::Mr], |data, mut params, budget| {
            params.columns = known.or_else(|| width::by_vote(data, &params, budget))?;
            let mut cursor = width::new_cursor(&params, budget);
            let trial = cursor.choose_framing(data);
            budget.charge(cursor.trial_steps);
            let detection = Detection { params, start, width_assumed: false, has_end_mark: trial.end_mark };
            trial.eols.then_some(Proposal { detection, trial, width_unknown: false })
        })
    }

    /// Tries the kinds of stream in which no row shows the width by itself.
    fn by_trial(&mut self, data: &[u8], start: usize, codings: &[Coding], end_of_line: bool) -> bool {
        // Damaged rows between EOLs say nothing for a stream without any.
        let shows_eols = |trial: Trial| trial.eols && (trial.varied_rows >= TELLING_ROWS || trial.is_clean());
        if self.best.is_some_and(|best| shows_eols(best.trial)) {
            return false;
        }
        let known = self.hints.columns;
        self.run(&data[start..], codings, |data, params, budget| {
            // An MR stream without tag bits needs its K.
            let ks = if params.coding() == Coding::Mr { &USUAL_KS[..] } else { &[params.k] };
            let proposals =
                ks.iter().map(|&k| width::by_trial(data, Params { k, end_of_line, ..params }, known, budget));
            let mut proposal = proposals.reduce(|best, next| if next.beats(&best) { next } else { best })?;
            proposal.detection.start = start;
            (proposal.trial.eols == end_of_line).then_some(proposal)
        })
    }
}
