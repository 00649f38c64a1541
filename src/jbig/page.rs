//! Decodes a whole image stripe by stripe, and keeps account of the rows that cannot be trusted.

use std::ops::Range;

use super::arithmetic::Decoder;
use super::error::{Error, Fault};
use super::header::Header;
use super::reach::Reach;
use super::rows::RowDecoder;
use super::segments::{End, Move, Segment, Segments, Stripe};
use super::trust::{Fit, Trust};

/// The most pixels in a row, and the most rows in a page.
const MAX_SIDE: u32 = 1 << 24;

/// How to decode an image.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Options {
    /// The height, if it is known from elsewhere, or 0. It counts only if the data stops short of its own height.
    pub rows: u32,
    /// Decoding fails on damage, instead of keeping what it can.
    pub strict: bool,
    /// Decoding fails on a page with more pixels than this. The default is 2<sup>32</sup>.
    ///
    /// A few bytes can describe a page of any size, so this is what bounds both memory and time.
    pub max_pixels: u64,
}

impl Default for Options {
    fn default() -> Self {
        Self { rows: 0, strict: false, max_pixels: 1 << 32 }
    }
}

/// A decoded page.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Decoded {
    /// Rows as in a PBM file: each starts on a byte, the leftmost pixel is the highest bit, and 1 is black.
    pub pixels: Vec<u8>,
    /// Pixels in a row.
    pub columns: u32,
    /// The number of rows.
    pub rows: u32,
    /// The length of the image's data. Whatever follows was left alone.
    pub bytes_used: usize,
    /// The rows that may be wrong or are missing, counted from 0 and in order.
    pub damaged_rows: Vec<u32>,
    /// Those of the damaged rows that the data lacks. They are white.
    pub lost_rows: Vec<u32>,
    /// What was first found wrong, if any row is damaged.
    pub fault: Option<Fault>,
}

/// Decodes the bi-level image entity that `data` starts with. Its bytes have their most significant bit first.
///
/// Unless [`Options::strict`] is set, a cut, aborted or corrupt page keeps the rows before its damage, and lists the
/// others in [`Decoded::damaged_rows`]. Data without a single row is always an error.
pub fn decode(data: &[u8], options: &Options) -> Result<Decoded, Error> {
    let header = Header::read(data)?;
    header.check_supported()?;
    let reach = Reach::of(data, &header, options.rows);
    let mut decoder = PageDecoder::new(&header, &reach, options)?;

    let mut moves = Vec::new();
    let mut fault_at_end = Fault::Cut;
    for segment in Segments::new(&data[..reach.len], header.len) {
        match segment {
            Segment::Move(adaptive) => moves.push(adaptive),
            Segment::Stripe(stripe) => {
                decoder.add_stripe(&stripe, &moves)?;
                moves.clear();
                if stripe.end == End::Abort {
                    fault_at_end = Fault::Aborted;
                }
            }
            Segment::NewLength(_) | Segment::Comment => {}
        }
    }
    decoder.finish(fault_at_end)
}

struct PageDecoder<'a> {
    header: &'a Header,
    reach: &'a Reach,
    options: &'a Options,
    rows: RowDecoder<'a>,
    trust: Trust,
    white_row: Vec<u8>,
    page: Decoded,
}

impl<'a> PageDecoder<'a> {
    fn new(header: &'a Header, reach: &'a Reach, options: &'a Options) -> Result<Self, Error> {
        check_size(header.columns, reach.finished_rows.max(1), options)?;
        let pixels = Vec::with_capacity(header.stride() * reach.finished_rows as usize);
        let page = Decoded { pixels, columns: header.columns, bytes_used: reach.len, ..Decoded::default() };
        let (rows, white_row) = (RowDecoder::new(header), vec![0; header.stride()]);
        Ok(Self { header, reach, options, rows, trust: Trust::Whole, white_row, page })
    }

    fn add_stripe(&mut self, stripe: &Stripe, moves: &[Move]) -> Result<(), Error> {
        let top = self.page.rows;
        let count = self.header.stripe_rows.min(self.reach.rows - top);
        let fit = self.decode_rows(stripe, moves, count)?;
        self.trust = self.trust.after(top, if stripe.has_stray_marker { Fit::Impossible } else { fit });
        if stripe.end == End::Reset {
            self.note_untrusted_rows()?;
            self.rows = RowDecoder::new(self.header);
        }
        Ok(())
    }

    /// Adds `count` rows. Of a stripe that is broken off, it adds those that the code is enough for.
    fn decode_rows(&mut self, stripe: &Stripe, mut moves: &[Move], count: u32) -> Result<Fit, Error> {
        let code = stripe.code();
        let mut decoder = Decoder::new(&code);
        let mut has_overrun = false;
        for row in 0..count {
            while let Some((adaptive, later)) = moves.split_first().filter(|(adaptive, _)| adaptive.row <= row) {
                self.rows.move_adaptive_pixel(adaptive.offset);
                moves = later;
            }
            check_size(self.page.columns, self.page.rows + 1, self.options)?;
            self.rows.append(&mut decoder, &mut self.page.pixels, &self.white_row);
            if !stripe.is_finished() && decoder.is_past_end() {
                self.page.pixels.truncate(self.page.rows as usize * self.header.stride());
                return Ok(Fit::Possible);
            }
            self.page.rows += 1;
            has_overrun |= Fit::of(&decoder) == Fit::Unlikely;
        }
        Ok(if has_overrun { Fit::Unlikely } else { Fit::of(&decoder) })
    }

    /// Lists the rows since the last reset that are in doubt. They keep their pixels, which may yet be right.
    fn note_untrusted_rows(&mut self) -> Result<(), Error> {
        let (Trust::Doubted(top) | Trust::Lost(top)) = std::mem::replace(&mut self.trust, Trust::Whole) else {
            return Ok(());
        };
        self.note_damage(top..self.page.rows, Fault::Corrupt)
    }

    /// Adds white rows for those that the data lacks because of `fault`, if it lacks any.
    fn finish(mut self, fault: Fault) -> Result<Decoded, Error> {
        self.note_untrusted_rows()?;
        let rows = self.page.rows;
        if rows == self.reach.rows {
            return Ok(self.page);
        }
        if rows == 0 {
            return Err(Error::Damaged { row: 0, fault });
        }
        // Where nothing tells the height, one lost row stands for the rest.
        let is_stated = self.options.rows == 0 && !self.reach.is_open;
        let height = if is_stated { self.reach.rows } else { self.options.rows.max(rows + 1) };
        check_size(self.page.columns, height, self.options)?;
        self.note_damage(rows..height, fault)?;
        self.page.pixels.resize(height as usize * self.header.stride(), 0);
        Ok(Decoded { rows: height, lost_rows: (rows..height).collect(), ..self.page })
    }

    fn note_damage(&mut self, rows: Range<u32>, fault: Fault) -> Result<(), Error> {
        if rows.is_empty() {
            return Ok(());
        }
        if self.options.strict {
            return Err(Error::Damaged { row: rows.start, fault });
        }
        self.page.fault.get_or_insert(fault);
        self.page.damaged_rows.extend(rows);
        Ok(())
    }
}

fn check_size(columns: u32, rows: u32, options: &Options) -> Result<(), Error> {
    if columns.max(rows) > MAX_SIDE || u64::from(columns) * u64::from(rows) > options.max_pixels {
        return Err(Error::TooLarge { columns, rows });
    }
    Ok(())
}
