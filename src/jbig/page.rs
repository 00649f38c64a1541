//! Decodes a whole image stripe by stripe, and keeps account of the rows that cannot be trusted.

use super::arithmetic::Decoder;
use super::error::{Error, Fault};
use super::extent::Extent;
use super::header::Header;
use super::rows::RowDecoder;
use super::segments::{End, Move, Segment, Segments, Stripe};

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
    /// Those of the damaged rows that could not be decoded at all. They are white.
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
    let extent = Extent::of(data, &header, options.rows);
    let mut decoder = PageDecoder::new(&header, &extent, options)?;

    let mut moves = Vec::new();
    let mut fault_at_end = Fault::Cut;
    for segment in Segments::new(&data[..extent.len], header.len) {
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
    extent: &'a Extent,
    options: &'a Options,
    /// `None` from a corrupt stripe up to the next SDRST: what was learnt from it is wrong.
    rows: Option<RowDecoder<'a>>,
    white_row: Vec<u8>,
    page: Decoded,
}

impl<'a> PageDecoder<'a> {
    fn new(header: &'a Header, extent: &'a Extent, options: &'a Options) -> Result<Self, Error> {
        check_size(header.columns, extent.finished_rows.max(1), options)?;
        let pixels = Vec::with_capacity(header.stride() * extent.finished_rows as usize);
        let page = Decoded { pixels, columns: header.columns, bytes_used: extent.len, ..Decoded::default() };
        let (rows, white_row) = (Some(RowDecoder::new(header)), vec![0; header.stride()]);
        Ok(Self { header, extent, options, rows, white_row, page })
    }

    fn add_stripe(&mut self, stripe: &Stripe, moves: &[Move]) -> Result<(), Error> {
        let top = self.page.rows;
        let bottom = top.saturating_add(self.header.stripe_rows).min(self.extent.rows);
        if top < bottom && !self.decode_stripe(stripe, moves, bottom)? {
            self.rows = None;
            self.note_damage(top, Fault::Corrupt)?;
            self.page.damaged_rows.extend(top..self.page.rows);
            if stripe.is_finished() {
                self.add_lost_rows(bottom)?;
            }
        }
        if stripe.end == End::Reset {
            self.rows = Some(RowDecoder::new(self.header));
        }
        Ok(())
    }

    /// Adds rows up to `bottom`, for as long as the code lasts. Returns whether the stripe is sound that far.
    ///
    /// Any bytes decode to some pixels. But after one wrong bit they are noise, which uses up the code at another pace.
    fn decode_stripe(&mut self, stripe: &Stripe, mut moves: &[Move], bottom: u32) -> Result<bool, Error> {
        let Some(rows) = &mut self.rows else { return Ok(false) };
        let code = stripe.code();
        let mut decoder = Decoder::new(&code);
        for row in 0..bottom - self.page.rows {
            while let Some((adaptive, later)) = moves.split_first().filter(|(adaptive, _)| adaptive.row <= row) {
                rows.move_adaptive_pixel(adaptive.offset);
                moves = later;
            }
            check_size(self.page.columns, self.page.rows + 1, self.options)?;
            rows.append(&mut decoder, &mut self.page.pixels, &self.white_row);
            if !stripe.is_finished() && decoder.is_past_end() {
                self.page.pixels.truncate(self.page.rows as usize * self.header.stride());
                return Ok(!stripe.has_stray_marker);
            }
            self.page.rows += 1;
            if decoder.has_overrun() {
                return Ok(false);
            }
        }
        Ok(!stripe.has_stray_marker && !decoder.has_code_left())
    }

    /// Adds the rows that the data lacks because of `fault`, if it lacks any.
    fn finish(mut self, fault: Fault) -> Result<Decoded, Error> {
        let rows = self.page.rows;
        if rows < self.extent.rows {
            self.note_damage(rows, fault)?;
        }
        if let Some(fault) = self.page.fault.filter(|_| self.page.lost_rows.len() == rows as usize) {
            return Err(Error::Damaged { row: 0, fault });
        }
        if rows < self.extent.rows {
            // Where nothing tells the height, one lost row stands for the rest.
            let is_stated = self.options.rows == 0 && !self.extent.is_open;
            self.add_lost_rows(if is_stated { self.extent.rows } else { self.options.rows.max(rows + 1) })?;
        }
        Ok(self.page)
    }

    fn note_damage(&mut self, row: u32, fault: Fault) -> Result<(), Error> {
        if self.options.strict {
            return Err(Error::Damaged { row, fault });
        }
        self.page.fault.get_or_insert(fault);
        Ok(())
    }

    fn add_lost_rows(&mut self, bottom: u32) -> Result<(), Error> {
        check_size(self.page.columns, bottom, self.options)?;
        self.page.pixels.resize(bottom as usize * self.header.stride(), 0);
        self.page.damaged_rows.extend(self.page.rows..bottom);
        self.page.lost_rows.extend(self.page.rows..bottom);
        self.page.rows = bottom;
        Ok(())
    }
}

fn check_size(columns: u32, rows: u32, options: &Options) -> Result<(), Error> {
    if columns.max(rows) > MAX_SIDE || u64::from(columns) * u64::from(rows) > options.max_pixels {
        return Err(Error::TooLarge { columns, rows });
    }
    Ok(())
}
