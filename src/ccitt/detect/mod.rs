//! Works out the settings of a raw stream, by trying them and weighing how much of the data each explains.

#[cfg(feature = "formats")]
mod page_end;
#[cfg(feature = "formats")]
mod probe;
mod width;

#[cfg(feature = "formats")]
pub(crate) use probe::{Extent, Probe};

use super::bits::{eols, next_one};
use super::decode::cursor::Cursor;
use super::decode::trial::Trial;
use super::{BitOrder, Coding, Error, Params};

/// Most streams show their settings in this many bytes.
const GLANCE: usize = 4 << 10;
/// Bytes of a stream with EOLs that are tried when a glance is not enough.
const SAMPLE: usize = 256 << 10;
/// Fewer rows than any real page has, and more than noise ever passes for.
const PAGE_ROWS: u32 = 100;
/// The widths of T.4, at 8, 12 and 16 pixels a millimetre.
const FAX_WIDTHS: [u32; 11] = [1728, 2048, 2432, 864, 1216, 2592, 3072, 3456, 3648, 4096, 4864];

/// What is already known about a stream. [`detect`] keeps to it, and works out the rest.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Hints {
    /// The coding.
    pub coding: Option<Coding>,
    /// Pixels in a row.
    pub columns: Option<u32>,
    /// Rows in the page.
    pub rows: Option<u32>,
    /// The order of bits in a byte.
    pub bit_order: Option<BitOrder>,
    /// Whether rows start on a byte.
    pub byte_aligned: Option<bool>,
}

/// The settings that [`detect`] found.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Detection {
    /// The settings to decode with. In their pixel rows 1 is black.
    pub params: Params,
    /// The stream starts at this byte, after padding.
    pub start: usize,
    /// Other widths fit the data as well. MMR codes a white right margin without its length.
    pub width_assumed: bool,
}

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
    let mut search = Search { hints, best: None };

    // Each step runs only if those before it are not certain. The third is for PDF, which allows EOLs in MMR too.
    let _is_certain = search.by_vote(data, before_eol, GLANCE)
        || data.len() > before_eol + GLANCE && search.by_vote(data, before_eol, SAMPLE)
        || zeros > 0 && search.by_trial(data, before_eol, &[Coding::Mmr], true)
        || search.by_trial(data, zeros, &[Coding::Mmr, Coding::Mh, Coding::Mr], false);
    match search.best {
        Some(Guess { width_unknown: true, .. }) => Err(Error::UnknownWidth),
        Some(guess) => Ok(guess.detection),
        None => Err(Error::NotFax),
    }
}

/// Settings, and how they fared.
#[derive(Clone, Copy)]
struct Guess {
    detection: Detection,
    trial: Trial,
    /// The data decodes, but only at widths that nothing speaks for.
    width_unknown: bool,
}

impl Guess {
    /// Whether no other guess can do better.
    fn is_certain(&self) -> bool {
        let Trial { end_mark, eols, varied_rows, .. } = self.trial;
        self.trial.is_clean() && if eols { end_mark || varied_rows >= 16 } else { self.is_a_page() }
    }

    /// Whether there are so many rows, up to the end of the data or of a long sample, that they may all be alike.
    fn is_a_page(&self) -> bool {
        self.trial.is_clean()
            && self.trial.good_rows >= PAGE_ROWS
            && (!self.trial.cut || self.trial.good_bits >= SAMPLE * 4)
    }

    /// Whether this explains the data better than an earlier guess, which is of a commoner kind.
    fn beats(&self, earlier: &Self) -> bool {
        let (new, old) = (&self.trial, &earlier.trial);
        let (new_end, old_end) = (self.detection.start * 8 + new.end, earlier.detection.start * 8 + old.end);
        match (new.is_whole(), old.is_whole()) {
            // Almost anything can be read as a single row.
            (true, true) => {
                new_end > old_end + 16 || new_end + 16 >= old_end && old.good_rows == 1 && new.good_rows > 1
            }
            (true, false) => new.good_bits * 2 > old.good_bits,
            (false, true) => new.good_bits > old.good_bits * 2,
            (false, false) => new.good_bits > old.good_bits,
        }
    }

    /// Whether chance is ruled out for the MSB-first `data`. The more freedom the search had, the more that takes.
    fn is_convincing(&self, hints: &Hints, data: &[u8]) -> bool {
        let Trial { good_rows, bad_rows, good_bits, varied_rows, end_mark, end, eols, .. } = self.trial;
        let params = &self.detection.params;

        let (clean, whole) = (self.trial.is_clean(), self.trial.is_whole());
        if good_rows == 0 || clean && (end_mark || hints.rows == Some(good_rows) && end + 64 >= data.len() * 8) {
            return good_rows > 0;
        }
        if eols {
            // Each good row has hit the width and an EOL exactly, which noise does about once in a million.
            let expected = hints.columns.is_some() || FAX_WIDTHS.contains(&params.columns);
            return expected && (clean || good_rows >= 3 && good_bits * 20 >= end)
                || clean && (varied_rows >= 4 || good_rows >= PAGE_ROWS / 4 && params.columns >= 200)
                || varied_rows >= 12 && good_bits * 4 >= end
                || end_mark && good_rows > bad_rows && good_bits * 2 >= end;
        }
        // Without EOLs, noise often passes for a few rows, and a repeated byte for many.
        let described = hints.coding.is_some() && hints.columns.is_some();
        let distinct_bytes = || (0..=255).filter(|byte| data[..data.len().min(end.div_ceil(8))].contains(byte)).count();
        described && (whole || good_bits >= 512 || good_bits >= data.len() * 4)
            || good_bits >= 64 && params.coding() == Coding::Mmr && ends_with_eofb(data)
            || self.is_a_page() && distinct_bytes() >= if params.columns == 1728 { 2 } else { 4 }
            || varied_rows >= if whole { 16 } else { 48 } && distinct_bytes() >= 48
    }
}

/// Whether the data has EOFB at its end, and few other EOLs.
fn ends_with_eofb(data: &[u8]) -> bool {
    let eols: Vec<_> = eols(data).take(9).collect();
    matches!(eols[..], [.., (_, first), (_, last)] if eols.len() < 9 && last - first == 12 && next_one(data, last).is_none())
}

struct Search<'a> {
    hints: &'a Hints,
    /// The best convincing guess so far.
    best: Option<Guess>,
}

impl Search<'_> {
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

    /// Calls `guess` for each allowed setting, with MSB-first data, until one is certain.
    fn run(&mut self, data: &[u8], codings: &[Coding], guess: impl Fn(&[u8], Params) -> Option<Guess>) -> bool {
        for aligned in [false, true] {
            for bit_order in [BitOrder::MsbFirst, BitOrder::LsbFirst] {
                let settings = self.settings(codings, bit_order, aligned);
                let data = bit_order.to_msb_first(if settings.is_empty() { &[] } else { data });
                let hints = self.hints;
                let guesses = settings.into_iter().filter_map(|params| guess(&data, params));
                for guess in guesses.filter(|guess| guess.is_convincing(hints, &data)) {
                    if guess.is_certain() || self.best.is_none_or(|best| guess.beats(&best)) {
                        self.best = Some(guess);
                    }
                    if guess.is_certain() {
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
            let detection = Detection { params, start, width_assumed: false };
            trial.eols.then_some(Guess { detection, trial, width_unknown: false })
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
            let guesses = ks.iter().filter_map(|&k| width::by_trial(data, Params { k, end_of_line, ..params }, known));
            let mut guess = guesses.reduce(|best, guess| if guess.beats(&best) { guess } else { best })?;
            guess.detection.start = start;
            guess.detection.params.end_of_line = end_of_line;
            (guess.trial.eols == end_of_line).then_some(guess)
        })
    }
}
