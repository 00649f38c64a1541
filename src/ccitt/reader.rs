//! Decodes row by row from a reader.

use std::io::Read;

use super::budget::StepBudget;
use super::decode::cursor::{Cursor, Step};
use super::packer::RowPacker;
use super::page::{Decoded, PageDecoder};
use super::repair::faults_spread;
use super::{Error, Fault, Params};

/// The most coded bytes that are held at once.
const MAX_WINDOW: usize = 256 << 20;
/// Bits that must follow a row before it is certain: enough to see an EOL.
const LOOKAHEAD: usize = 16;
/// Where a fault can show long after its cause, rows wait until this many coded bits or bytes of pixels follow them.
const HELD_BITS: u64 = 32_000;
const HELD_BYTES: usize = 256 << 10;

/// A place between rows that decoding can go back to.
#[derive(Clone, Default)]
struct Checkpoint {
    /// Counted from the start of the input.
    bit: u64,
    rows: u32,
    reference: Vec<u32>,
}

impl Checkpoint {
    fn of(cursor: &Cursor, dropped: u64) -> Self {
        Self { bit: dropped * 8 + cursor.position as u64, rows: cursor.rows, reference: cursor.row.changes().to_vec() }
    }
}

/// Decodes a page row by row.
///
/// It reads ahead by 32 KiB or so. While the data is clean it holds no more than that and two rows, or without EOLs
/// up to 512 KiB of rows, since damage there shows only some rows later. At the first damage it reads the rest of the
/// input, up to 256 MiB, and repairs the rest of the page at once.
///
/// [`decode`](super::decode) repairs somewhat better. It learns from the whole page, it can correct a row however
/// late the damage shows, and it notices when damage has changed nothing but the number of rows.
pub struct Decoder<R> {
    reader: R,
    decoder: PageDecoder,
    /// Coded bytes, MSB first.
    window: Vec<u8>,
    /// Bytes that came before the window.
    dropped: u64,
    at_eof: bool,
    started: bool,
    /// Rows that wait to be handed out, and the report on the page.
    page: Decoded,
    /// Bytes of `page.pixels` already handed out, and those that may be.
    served: usize,
    released: usize,
    /// The place after the released rows, and the one up to which rows are released next.
    held: [Checkpoint; 2],
    ended: bool,
}

impl<R: Read> Decoder<R> {
    /// Prepares to decode one page. The decoder does its own buffering.
    pub fn new(reader: R, params: &Params) -> Result<Self, Error> {
        let (decoder, page) = (PageDecoder::new(params, 0)?, Decoded::default());
        Ok(Self {
            reader,
            decoder,
            window: Vec::new(),
            dropped: 0,
            at_eof: false,
            started: false,
            page,
            served: 0,
            released: 0,
            held: Default::default(),
            ended: false,
        })
    }

    /// The next row, [`Params::stride`] bytes long, or `None` after the last.
    pub fn read_row(&mut self) -> Result<Option<&[u8]>, Error> {
        if self.served == self.released && !self.ended {
            self.page.pixels.drain(..self.served);
            (self.served, self.released) = (0, 0);
            let result = self.decode_more();
            if result.as_ref().is_err_and(|error| !matches!(error, Error::Io(_))) {
                self.page.pixels.clear();
                self.ended = true;
            }
            result?;
        }
        let row = self.page.pixels[self.served..].get(..self.decoder.cursor.params.stride());
        self.served += row.map_or(0, <[u8]>::len);
        Ok(row)
    }

    /// The damaged rows found so far, counted from 0 and in order. A row is listed by the time it is handed out.
    pub fn damaged_rows(&self) -> &[u32] {
        &self.page.damaged_rows
    }

    /// Whether repair ran out of steps, as in [`Decoded::repair_cut_short`].
    pub fn repair_cut_short(&self) -> bool {
        self.decoder.budget.ran_out()
    }

    /// The length of the stream, with its end mark, once [`read_row`](Self::read_row) has returned `None`.
    pub fn bytes_used(&self) -> u64 {
        self.dropped + self.page.bytes_used as u64
    }

    /// Decodes until rows can be released, which are all that are left if the page ends or is damaged here.
    fn decode_more(&mut self) -> Result<(), Error> {
        let sample = self.decoder.cursor.sample_bytes();
        if !self.started {
            self.fill(sample)?;
            self.decoder.cursor.choose_framing(&self.window);
            self.started = true;
        }
        loop {
            let step = self.decoder.cursor.look(&self.window);
            let cursor = &mut self.decoder.cursor;
            let settled = |bit: usize| self.at_eof || bit + LOOKAHEAD <= self.window.len() * 8;
            let complete = cursor.params.rows > 0 && cursor.rows == cursor.params.rows;
            match step {
                Ok(Step::Row) if settled(cursor.reached.0) => {
                    cursor.accept();
                    cursor.params.check_rows(cursor.rows)?;
                    RowPacker::new(&mut self.page.pixels, &cursor.params).paint(&cursor.row, 1);
                    self.page.rows += 1;
                    if self.release() {
                        return Ok(());
                    }
                }
                Ok(Step::End { end, mark })
                    if settled(if mark { end } else { end + sample * 4 }) && (mark || complete || self.at_eof) =>
                {
                    (self.page.bytes_used, self.ended) = (end.div_ceil(8), true);
                    let missing = cursor.params.rows.saturating_sub(cursor.rows);
                    self.decoder.add_missing(missing, &mut self.page)?;
                    return self.page.check_saved();
                }
                Err(fault) if cursor.params.strict && settled(cursor.reached.0 + sample * 4) => {
                    return Err(Error::Damaged { row: cursor.rows, fault });
                }
                Err(fault) if self.at_eof => return self.repair_rest(fault),
                _ => self.slide(sample)?,
            }
        }
    }

    fn holds_rows(&self) -> bool {
        faults_spread(&self.decoder.cursor) && !self.decoder.cursor.params.strict
    }

    /// Releases the rows that need wait no longer, and tells whether there are any.
    fn release(&mut self) -> bool {
        if !self.holds_rows() {
            self.released = self.page.pixels.len();
            return true;
        }
        let cursor = &self.decoder.cursor;
        let next = &self.held[1];
        let bytes_after = (cursor.rows - next.rows) as usize * cursor.params.stride();
        let bits_after = self.dropped * 8 + cursor.position as u64 - next.bit;
        if bits_after >= HELD_BITS || bytes_after >= HELD_BYTES {
            self.released = self.page.pixels.len() - bytes_after;
            self.held.swap(0, 1);
            self.held[1] = Checkpoint::of(cursor, self.dropped);
        }
        self.released > 0
    }

    /// The bit of the window at which the rows start that are not yet released.
    fn first_held_bit(&self) -> usize {
        if self.holds_rows() { (self.held[0].bit - self.dropped * 8) as usize } else { self.decoder.cursor.position }
    }

    fn repair_rest(&mut self, fault: Fault) -> Result<(), Error> {
        self.ended = true;
        if self.holds_rows() {
            let (position, first) = (self.first_held_bit(), &self.held[0]);
            let cursor = &mut self.decoder.cursor;
            (cursor.position, cursor.rows, self.page.rows) = (position, first.rows, first.rows);
            cursor.row.set(&first.reference);
            self.page.pixels.clear();
        }
        self.decoder.budget = StepBudget::for_page(self.window.len(), self.decoder.cursor.params.max_repair_steps);
        self.decoder.budget.start_stream(self.window.len());
        self.decoder.repair_rest(&self.window, fault, &mut self.page)?;
        self.page.check_saved()
    }

    /// Drops the bytes of released rows, and reads at least as many as are left, so that retries stay linear.
    fn slide(&mut self, at_least: usize) -> Result<(), Error> {
        let done = self.first_held_bit() / 8;
        self.window.drain(..done);
        self.dropped += done as u64;
        let cursor = &mut self.decoder.cursor;
        cursor.position -= done * 8;
        if self.window.len() >= MAX_WINDOW {
            return Err(Error::WindowFull { row: cursor.rows, limit: MAX_WINDOW });
        }
        self.fill((2 * self.window.len()).clamp(at_least, MAX_WINDOW))
    }

    fn fill(&mut self, len: usize) -> Result<(), Error> {
        let old = self.window.len();
        let result = (&mut self.reader).take(len.saturating_sub(old) as u64).read_to_end(&mut self.window);
        self.decoder.cursor.params.bit_order.convert(&mut self.window[old..]);
        result?;
        self.at_eof = self.window.len() < len;
        Ok(())
    }
}
