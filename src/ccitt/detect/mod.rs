//! Works out the settings of a raw stream, by trying them and weighing how much of the data each explains.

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
use proposal::{Proposal, SAMPLE};

use super::decode::cursor::Cursor;
use super::{BitOrder, Coding, Error, Params};

/// Most streams show their settings in this many bytes.
const GLANCE: usize = 4 << 10;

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
    if let Some(columns) = hints.columns {
        Params::new(Coding::Mh, columns).check_columns()?;
    }
    let zeros = data.iter().take_while(|&&byte| byte == 0).count();
    // Two zero bytes may belong to an EOL. No row starts with even one.
    let before_eol = zeros.saturating_sub(2);
    let mut detector = Detector { hints, best: None };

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
            ..Params::new(coding, 1728)
        };
        codings.iter().filter(|&&candidate| coding.is_none_or(|coding| coding == candidate)).map(params).collect()
    }

    /// Calls `propose` for each allowed setting, with MSB-first data, until one is certain.
    fn run(&mut self, data: &[u8], codings: &[Coding], propose: impl Fn(&[u8], Params) -> Option<Proposal>) -> bool {
        for aligned in [false, true] {
            for bit_order in [BitOrder::MsbFirst, BitOrder::LsbFirst] {
                let settings = self.settings(codings, bit_order, aligned);
                let data = bit_order.to_msb_first(if settings.is_empty() { &[] } else { data });
                let hints = self.hints;
                let proposals = settings.into_iter().filter_map(|params| propose(&data, params));
                for proposal in proposals.filter(|proposal| proposal.is_convincing(hints, &data)) {
                    if proposal.is_certain() || self.best.is_none_or(|best| proposal.beats(&best)) {
                        self.best = Some(proposal);
                    }
                    if proposal.is_certain() {
                        return true;
                    }
                }
            }
        }
        false
    }

    /// Tries `len` bytes as MH or MR with EOLs.
    fn by_vote(&mut self, data: &[u8], start: usize, len: usize) -> bool {
        let known = self.hints.columns;
        self.run(&data[start..data.len().min(start + len)], &[Coding::Mh, Coding::Mr], |data, mut params| {
            params.columns = known.or_else(|| width::by_vote(data, &params))?;
            let trial = Cursor::new(&params).choose_framing(data);
            let detection = Detection { params, start, width_assumed: false, has_end_mark: trial.end_mark };
            trial.eols.then_some(Proposal { detection, trial, width_unknown: false })
        })
    }

    /// Tries the kinds of stream in which no row shows the width by itself.
    fn by_trial(&mut self, data: &[u8], start: usize, codings: &[Coding], end_of_line: bool) -> bool {
        // Damaged rows between EOLs say nothing for a stream without any.
        if self.best.is_some_and(|best| best.trial.eols && (best.trial.varied_rows >= 16 || best.trial.is_clean())) {
            return false;
        }
        let known = self.hints.columns;
        self.run(&data[start..], codings, |data, params| {
            // An MR stream without tag bits needs its K.
            let ks = if params.coding() == Coding::Mr { &[4, 2, 3, 8][..] } else { &[params.k] };
            let proposals =
                ks.iter().filter_map(|&k| width::by_trial(data, Params { k, end_of_line, ..params }, known));
            let mut proposal =
                proposals.reduce(|best, proposal| if proposal.beats(&best) { proposal } else { best })?;
            proposal.detection.start = start;
            proposal.detection.params.end_of_line = end_of_line;
            (proposal.trial.eols == end_of_line).then_some(proposal)
        })
    }
}
