//! Decodes a whole page: quickly while the data is clean, and through repair when it is not.

use super::bits::{EOL_ZEROS, next_eol, window};
use super::canvas::Canvas;
use super::decode::cursor::{Cursor, Step};
use super::repair::{Budget, repair};
use super::row::Row;
use super::{Error, Fault, Params};

/// A decoded page.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Decoded {
    /// Rows of [`Params::stride`] bytes, the leftmost pixel in the highest bit.
    pub pixels: Vec<u8>,
    /// The number of rows.
    pub rows: u32,
    /// The length of the stream, with its end mark. Whatever follows was left alone.
    /// A stream without EOLs ends at its first fault.
    pub bytes_used: usize,
    /// Whether RTC or EOFB ended the stream. Without one, a page of unknown height may be cut short.
    pub end_mark: bool,
    /// The rows that were repaired, guessed or missing, counted from 0 and in order.
    pub damaged_rows: Vec<u32>,
    /// What was first found wrong, if any row is damaged.
    pub fault: Option<Fault>,
}

/// Decodes one page.
///
/// Unless [`Params::strict`] is set, damage is repaired as well as it can be, and listed in
/// [`Decoded::damaged_rows`]. Data without a single good row is always an error.
pub fn decode(data: &[u8], params: &Params) -> Result<Decoded, Error> {
    let mut page = Decoded::default();
    PageDecoder::new(params)?.append(data, params.rows, &mut page)?;
    page.check_saved()?;
    Ok(page)
}

impl Decoded {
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
    budget: Budget,
    /// The byte that missing rows are filled with.
    pub(crate) blank: u8,
    /// A damaged page begins at its first EOL, and whatever comes before that is dropped.
    pub(crate) starts_at_eol: bool,
}

impl PageDecoder {
    pub(crate) fn new(params: &Params) -> Result<Self, Error> {
        params.check_columns()?;
        params.check_rows(params.rows)?;
        Ok(Self {
            cursor: Cursor::new(params),
            budget: Budget::for_page(),
            blank: params.white(),
            starts_at_eol: false,
        })
    }

    /// Makes rows start on 16-bit words, as in TIFF compression 32771.
    #[cfg(feature = "formats")]
    pub(crate) fn align_to_words(&mut self) {
        self.cursor.framing = super::decode::framing::Framing::WORD_ALIGNED;
    }

    /// How many bits of a stream of `rows` rows (0 if unknown) decode to good rows, and how many rows those are.
    #[cfg(feature = "formats")]
    pub(crate) fn measure(&mut self, data: &[u8], rows: u32) -> (usize, u32) {
        self.cursor.params.rows = rows;
        let data = self.cursor.params.bit_order.to_msb_first(data);
        let trial =
            if self.cursor.framing.align > 8 { self.cursor.trial(&data) } else { self.cursor.choose_framing(&data) };
        (trial.good_bits, trial.good_rows)
    }

    /// Whether a stream that decodes cleanly has an EOL before its first or second row.
    #[cfg(feature = "formats")]
    pub(crate) fn has_eols(&mut self, data: &[u8]) -> bool {
        let data = self.cursor.params.bit_order.to_msb_first(&data[..data.len().min(self.cursor.sample_bytes())]);
        window(&data, 0) >> (64 - EOL_ZEROS) == 0 || self.cursor.choose_framing(&data).eols
    }

    /// Decodes a stream of `rows` rows (0 if unknown), and adds them to `page`.
    pub(crate) fn append(&mut self, data: &[u8], rows: u32, page: &mut Decoded) -> Result<(), Error> {
        self.cursor.params.rows = rows;
        let params = self.cursor.params;
        let data = &params.bit_order.to_msb_first(data)[..];
        let top = page.pixels.len();
        let usual_rows = (data.len() / 2).min(2400).min((4 << 20) / params.stride());
        page.pixels.reserve(params.stride() * if rows > 0 { rows as usize } else { usual_rows } + 1);

        // Clean data in the likeliest dialect, which is nearly all data, is read just once.
        let mut outcome = self.read_clean(data, &mut page.pixels)?;
        let (framing, mut good_rows) = (self.cursor.framing, self.cursor.rows);
        if outcome.is_err() && framing.align <= 8 {
            self.cursor.choose_framing(&data[..data.len().min(self.cursor.sample_bytes())]);
        }
        if self.cursor.framing != framing {
            page.pixels.truncate(top);
            outcome = self.read_clean(data, &mut page.pixels)?;
            good_rows = self.cursor.rows;
        }
        match outcome {
            Ok((end, mark)) => {
                (page.bytes_used, page.end_mark) = (end.div_ceil(8), mark);
                page.rows += good_rows;
                self.add_missing(rows.saturating_sub(good_rows), page)
            }
            Err(fault) if params.strict => Err(Error::Damaged { row: page.rows + good_rows, fault }),
            Err(fault) => {
                // Repair starts from the top: the cause of a fault can lie in an earlier row.
                page.pixels.truncate(top);
                self.cursor.rewind();
                // Up to three 1 bits are an EOL that noise has hit.
                let lacks_eol = (window(data, 0) >> (64 - EOL_ZEROS)).count_ones() > 3;
                if self.starts_at_eol && self.cursor.framing.eols && lacks_eol {
                    self.cursor.position = next_eol(data, 0).map_or(0, |(zeros, _)| zeros);
                }
                self.repair_rest(data, fault, page)
            }
        }
    }

    /// Paints rows from the top, up to the end of the page or the first fault.
    fn read_clean(&mut self, data: &[u8], pixels: &mut Vec<u8>) -> Result<Result<(usize, bool), Fault>, Error> {
        let cursor = &mut self.cursor;
        cursor.rewind();
        let (params, max_rows) = (cursor.params, cursor.params.max_rows());
        let last_row = if params.rows > 0 { params.rows.min(max_rows) } else { max_rows };
        let mut canvas = Canvas::new(pixels, &params);
        loop {
            let start = cursor.position;
            match cursor.look(data) {
                Ok(Step::Row) => cursor.accept(),
                Ok(Step::End { end, mark }) => return Ok(Ok((end, mark))),
                Err(fault) => return Ok(Err(fault)),
            }
            if cursor.rows > max_rows {
                params.check_rows(cursor.rows)?;
            }
            let copies = cursor.skip_copies(data, start, last_row - cursor.rows);
            canvas.paint(&cursor.row, 1 + copies as usize);
        }
    }

    /// Adds the rows from the cursor on to `page`, repaired.
    pub(super) fn repair_rest(&mut self, data: &[u8], fault: Fault, page: &mut Decoded) -> Result<(), Error> {
        let params = self.cursor.params;
        let mut rows = self.cursor.rows;
        let (mut canvas, mut row) = (Canvas::new(&mut page.pixels, &params), Row::new(params.columns));
        let (end, mark) = repair(&mut self.cursor, data, &mut self.budget, &mut |changes, damaged| {
            rows += 1;
            params.check_rows(rows)?;
            row.set(changes);
            canvas.paint(&row, 1);
            if damaged {
                page.damaged_rows.push(page.rows);
                page.fault.get_or_insert(fault);
            }
            page.rows += 1;
            Ok(())
        })?;
        drop(canvas);
        (page.bytes_used, page.end_mark) = (end.div_ceil(8).min(data.len()), mark);
        self.add_missing(params.rows.saturating_sub(rows), page)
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
            page.fault.get_or_insert(Fault::Cut);
            page.rows += rows;
        }
        Ok(())
    }
}
