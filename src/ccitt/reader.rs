//! Decodes row by row from a reader.

use std::io::Read;

use super::canvas::Canvas;
use super::decode::cursor::Step;
use super::page::{Decoded, PageDecoder};
use super::{Error, Params};

/// The most coded bytes that are held at once.
const MAX_WINDOW: usize = 256 << 20;
/// Bits that must follow a row before it is certain: enough to see an EOL.
const LOOKAHEAD: usize = 16;

/// Decodes a page row by row.
///
/// It reads ahead by 32 KiB or so, and while the data is clean it holds no more than that and two rows. At the first
/// damage it reads the rest of the input and repairs the rest of the page at once. Rows already handed out cannot help
/// or be corrected then, so [`decode`](super::decode) repairs somewhat better.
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
    /// Bytes of `page.pixels` already handed out.
    served: usize,
    ended: bool,
}

impl<R: Read> Decoder<R> {
    /// Prepares to decode one page. The decoder does its own buffering.
    pub fn new(reader: R, params: &Params) -> Result<Self, Error> {
        let (decoder, page) = (PageDecoder::new(params)?, Decoded::default());
        Ok(Self {
            reader,
            decoder,
            window: Vec::new(),
            dropped: 0,
            at_eof: false,
            started: false,
            page,
            served: 0,
            ended: false,
        })
    }

    /// The next row, [`Params::stride`] bytes long, or `None` after the last.
    pub fn read_row(&mut self) -> Result<Option<&[u8]>, Error> {
        if self.served == self.page.pixels.len() && !self.ended {
            self.page.pixels.clear();
            self.served = 0;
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

    /// The length of the stream, with its end mark, once [`read_row`](Self::read_row) has returned `None`.
    pub fn bytes_used(&self) -> u64 {
        self.dropped + self.page.bytes_used as u64
    }

    /// Decodes one row, or all that are left if the page ends or is damaged here.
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
                    Canvas::new(&mut self.page.pixels, &cursor.params).paint(&cursor.row, 1);
                    self.page.rows += 1;
                    return Ok(());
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
                Err(fault) if self.at_eof => {
                    self.ended = true;
                    self.decoder.repair_rest(&self.window, fault, &mut self.page)?;
                    return self.page.check_saved();
                }
                _ => self.slide(sample)?,
            }
        }
    }

    /// Drops the bytes before the cursor, and reads at least as many as are left, so that retries stay linear.
    fn slide(&mut self, at_least: usize) -> Result<(), Error> {
        let cursor = &mut self.decoder.cursor;
        let done = cursor.position / 8;
        self.window.drain(..done);
        self.dropped += done as u64;
        cursor.position %= 8;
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
