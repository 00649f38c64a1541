//! Decodes a whole page: quickly while the data is clean, and through repair when it is not.

use super::bits::next_one;
use super::budget::StepBudget;
use super::decode::clean::{self, Halt};
use super::decode::cursor::Cursor;
use super::packer::{RowPacker, SPARE_BYTES};
use super::repair::{self, Health};
use super::row::Row;
use super::{Coding, Error, Fault, Params};

/// Bytes of earlier strips that repair gets to learn from.
const EARLIER_BYTES: usize = 128 << 10;
const BYTES_COPIED_PER_STEP: usize = 8;

/// A decoded page.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Decoded {
    /// Rows of [`Params::stride`] bytes, the leftmost pixel in the highest bit.
    pub pixels: Vec<u8>,
    /// The number of rows.
    pub rows: u32,
    /// The length of the stream, with its end mark. Whatever follows was left alone.
    pub bytes_used: usize,
    /// Whether RTC or EOFB ended the stream. Without one, a page of unknown height may be cut short.
    pub end_mark: bool,
    /// The rows that were repaired, guessed or missing, counted from 0 and in order. Rows that only had to wait for the
    /// repair of a row above are not listed.
    pub damaged_rows: Vec<u32>,
    /// Those of the damaged rows that could not be repaired: they are blank, or copies of another row.
    pub lost_rows: Vec<u32>,
    /// What was first found wrong, if any row is damaged.
    pub fault: Option<Fault>,
    /// The steps that repair took. To share [`Params::max_repair_steps`] between streams, subtract these after each.
    pub repair_steps: u64,
    /// Repair ran out of steps, so that with more of them it might have done better.
    pub repair_cut_short: bool,
}

/// Decodes one page.
///
/// Unless [`Params::strict`] is set, damage is repaired as well as it can be, and listed in
/// [`Decoded::damaged_rows`]. Data without a single good row is always an error.
pub fn decode(data: &[u8], params: &Params) -> Result<Decoded, Error> {
    decode_within(data, params, &mut StepBudget::new(u64::MAX))
}

/// Like [`decode`], with a budget that several streams share.
pub(crate) fn decode_within(data: &[u8], params: &Params, budget: &mut StepBudget) -> Result<Decoded, Error> {
    let max_repair_steps = params.max_repair_steps.min(budget.balance());
    let mut decoder = PageDecoder::new(&Params { max_repair_steps, ..*params }, data.len())?;
    let mut page = Decoded::default();
    let result = decoder.append(data, params.rows, &mut page);
    budget.settle(&decoder.budget);
    result?;
    page.repair_steps = decoder.budget.spent();
    page.repair_cut_short = decoder.budget.ran_out() && page.fault.is_some();
    page.check_saved()?;
    Ok(page)
}

impl Decoded {
    /// Adds the rows of a damaged stream.
    fn add_repaired(&mut self, stream: Self, strict: bool) -> Result<(), Error> {
        let top = self.rows;
        if let (true, Some(fault), Some(row)) = (strict, stream.fault, stream.damaged_rows.first()) {
            return Err(Error::Damaged { row: top + row, fault });
        }
        self.pixels.extend(stream.pixels);
        self.damaged_rows.extend(stream.damaged_rows.iter().map(|row| top + row));
        self.lost_rows.extend(stream.lost_rows.iter().map(|row| top + row));
        self.rows += stream.rows;
        self.fault = self.fault.or(stream.fault);
        (self.bytes_used, self.end_mark) = (stream.bytes_used, stream.end_mark);
        Ok(())
    }

    /// Fails if no row decoded. A cut or wrongly described file must not pass for a blank page.
    pub(crate) fn check_saved(&self) -> Result<(), Error> {
        match self.fault {
            Some(fault) if self.damaged_rows.len() == self.rows as usize => Err(Error::Damaged { row: 0, fault }),
            _ => Ok(()),
        }
    }
}

/// Decodes streams with the same settings, such as the strips of a TIFF page.
pub(crate) struct PageDecoder {
    pub(super) cursor: Cursor,
    /// What all the streams may spend on repair.
    pub(crate) budget: StepBudget,
    /// The byte that missing rows are filled with.
    blank: u8,
    met_uncompressed_mode: bool,
}

impl PageDecoder {
    /// For streams that have this many `bytes` together.
    pub(crate) fn new(params: &Params, bytes: usize) -> Result<Self, Error> {
        params.check_columns()?;
        params.check_rows(params.rows)?;
        Ok(Self {
            cursor: Cursor::new(params),
            budget: StepBudget::for_page(bytes, params.max_repair_steps),
            blank: params.white(),
            met_uncompressed_mode: false,
        })
    }

    /// A decoder whose missing rows are bytes of 0: white paper, even where the coder's white runs are black.
    /// With `word_aligned`, rows start on 16-bit words, as in TIFF compression 32771.
    #[cfg(feature = "formats")]
    pub(crate) fn for_strips(params: &Params, bytes: usize, word_aligned: bool) -> Result<Self, Error> {
        let mut decoder = Self { blank: 0, ..Self::new(params, bytes)? };
        if word_aligned {
            decoder.cursor.framing = super::decode::framing::Framing::WORD_ALIGNED;
        }
        Ok(decoder)
    }

    /// Whether a clean row of any stream so far used uncompressed mode.
    #[cfg(feature = "formats")]
    pub(crate) fn met_uncompressed_mode(&self) -> bool {
        self.met_uncompressed_mode
    }

    /// Decodes a stream of `rows` rows (0 if unknown), and adds them to `page`.
    pub(crate) fn append(&mut self, data: &[u8], rows: u32, page: &mut Decoded) -> Result<(), Error> {
        self.cursor.params.rows = rows;
        self.budget.start_stream(data.len());
        let params = self.cursor.params;
        let data = &params.bit_order.to_msb_first(data)[..];
        let top = page.pixels.len();
        let usual_rows = (data.len() / 2).min(2400).min((4 << 20) / params.stride());
        page.pixels.reserve(params.stride() * if rows > 0 { rows as usize } else { usual_rows } + SPARE_BYTES);

        // Clean data in the likeliest dialect, which is nearly all data, is read just once.
        let mut outcome = clean::paint(&mut self.cursor, data, &mut page.pixels)?;
        let (framing, mut good_rows) = (self.cursor.framing, self.cursor.rows);
        if matches!(outcome, Halt::Fault(_)) && framing.align <= 8 {
            self.cursor.choose_framing(&data[..data.len().min(self.cursor.sample_bytes())]);
        }
        if self.cursor.framing != framing {
            page.pixels.truncate(top);
            outcome = clean::paint(&mut self.cursor, data, &mut page.pixels)?;
            good_rows = self.cursor.rows;
        }
        self.met_uncompressed_mode |= self.cursor.met_uncompressed_mode;
        match outcome {
            Halt::End { end, mark } => {
                let is_miscounted = good_rows < rows || rows > 0 && !mark && next_one(data, end).is_some();
                if is_miscounted && let Some(repaired) = self.recount(data, end, &page.pixels[..top]) {
                    page.pixels.truncate(top);
                    return page.add_repaired(repaired, params.strict);
                }
                (page.bytes_used, page.end_mark) = (end.div_ceil(8), mark);
                page.rows += good_rows;
                self.add_missing(rows.saturating_sub(good_rows), page)
            }
            Halt::Fault(fault) if params.strict => Err(Error::Damaged { row: page.rows + good_rows, fault }),
            Halt::Fault(fault) => {
                // Repair starts from the top: the cause of a fault can lie in an earlier row.
                page.pixels.truncate(top);
                self.cursor.rewind();
                self.repair_rest(data, fault, page)
            }
        }
    }

    /// The repaired stream, if damage is why its rows, which decode up to bit `end`, miss the stated height.
    ///
    /// Misread MMR can fall back into step without a fault. But a wrong height is likelier, unless there are codes
    /// that no encoder would choose, and the repair ends with the right row at EOFB.
    #[cold]
    fn recount(&mut self, data: &[u8], end: usize, earlier: &[u8]) -> Option<Decoded> {
        let params = self.cursor.params;
        let read = &data[..data.len().min(end.div_ceil(8))];
        if params.coding() != Coding::Mmr || !repair::has_stray_codes(&self.cursor, read, params.rows, &mut self.budget)
        {
            return None;
        }
        self.cursor.rewind();
        let mut stream = Decoded::default();
        let earlier = self.last_rows(earlier);
        self.add_repaired_rows(data, &earlier, Fault::RowCount, &mut stream).ok()?;
        (stream.end_mark && stream.rows == params.rows && stream.fault.is_some()).then_some(stream)
    }

    /// As many of these rows as repair can use to learn from.
    fn last_rows(&mut self, pixels: &[u8]) -> Vec<u8> {
        let stride = self.cursor.params.stride();
        let wanted = EARLIER_BYTES.min(self.budget.left()) / stride * stride;
        let rows = &pixels[pixels.len().saturating_sub(wanted)..];
        self.budget.charge(rows.len() / BYTES_COPIED_PER_STEP);
        rows.to_vec()
    }

    /// Adds the rows from the cursor on to `page`, repaired, and white ones for those that the data lacks.
    pub(super) fn repair_rest(&mut self, data: &[u8], fault: Fault, page: &mut Decoded) -> Result<(), Error> {
        let (first, top) = (self.cursor.rows, page.rows);
        let earlier = self.last_rows(&page.pixels);
        self.add_repaired_rows(data, &earlier, fault, page)?;
        self.add_missing(self.cursor.params.rows.saturating_sub(first + page.rows - top), page)
    }

    fn add_repaired_rows(
        &mut self,
        data: &[u8],
        earlier: &[u8],
        fault: Fault,
        page: &mut Decoded,
    ) -> Result<(), Error> {
        let params = self.cursor.params;
        let mut rows = self.cursor.rows;
        let (mut packer, mut row) = (RowPacker::new(&mut page.pixels, &params), Row::new(params.columns));
        let end = repair::repair(&mut self.cursor, data, earlier, &mut self.budget, &mut |changes, health| {
            rows += 1;
            params.check_rows(rows)?;
            row.set(changes);
            packer.paint(&row, 1);
            if health != Health::Sound {
                page.damaged_rows.push(page.rows);
                page.fault.get_or_insert(fault);
            }
            if health == Health::Lost {
                page.lost_rows.push(page.rows);
            }
            page.rows += 1;
            Ok(())
        })?;
        (page.bytes_used, page.end_mark) = (end.bit.div_ceil(8).min(data.len()), end.mark);
        Ok(())
    }

    /// Adds white rows for those that the data lacks.
    pub(super) fn add_missing(&self, rows: u32, page: &mut Decoded) -> Result<(), Error> {
        let params = &self.cursor.params;
        if rows > 0 {
            if params.strict {
                return Err(Error::Damaged { row: page.rows, fault: Fault::Cut });
            }
            page.pixels.resize(page.pixels.len() + rows as usize * params.stride(), self.blank);
            page.damaged_rows.extend(page.rows..page.rows + rows);
            page.lost_rows.extend(page.rows..page.rows + rows);
            page.fault.get_or_insert(Fault::Cut);
            page.rows += rows;
        }
        Ok(())
    }
}
