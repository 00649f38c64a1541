//! Splits a stream into pages.

use std::io::Read;

use super::page::{MAX_NOISE, RawPage};
use super::rest::Rest;
use crate::ccitt::{self, Coding, DETECTION_STEPS, DETECTION_STEPS_PER_BYTE, Detection, Hints, Probe, StepBudget};
use crate::formats::format::Format;
use crate::page::{Error, ReadOptions, Resolution};

const DIGIFAX_MAGIC: &[u8] = b"\0PC Research, Inc";
const DIGIFAX_LEN: usize = 64;
const DIGIFAX_FINE: usize = 29;
/// Bytes that detection gets to see.
const HEAD: usize = 256 << 10;
/// Bytes after a page that are enough to tell whether it goes on.
const LOOKAHEAD: usize = 4 << 10;

pub(in crate::formats) struct RawPages<R> {
    input: R,
    buffer: Vec<u8>,
    at_eof: bool,
    options: ReadOptions,
    /// The settings of the page that `buffer` starts with, or why there is none.
    next: Option<Result<Detection, Error>>,
    /// From the last Digifax header.
    resolution: Option<Resolution>,
    /// A page has ended at its stated height, without an end mark.
    has_unmarked_pages: bool,
    format: Format,
    /// For finding the settings of the pages after the first. They are read in order, so one budget does for all.
    budget: StepBudget,
    /// The bytes in which the end of the next page is looked for at first.
    first_look: usize,
}

impl<R: Read> RawPages<R> {
    /// Fails unless the stream starts with a fax page.
    pub(in crate::formats) fn new(input: R, options: &ReadOptions) -> Result<Self, Error> {
        let mut pages = Self {
            input,
            buffer: Vec::new(),
            at_eof: false,
            options: *options,
            next: None,
            resolution: None,
            has_unmarked_pages: false,
            format: Format::G3,
            budget: StepBudget::new(DETECTION_STEPS),
            first_look: HEAD,
        };
        pages.skip_to_page()?;
        let detection = match ccitt::detect(&pages.buffer, &options.hints) {
            Ok(detection) => detection,
            Err(error @ ccitt::Error::NotFax) if options.hints != Hints::default() => {
                let found = ccitt::detect(&pages.buffer, &Hints::default());
                return Err(found.map_or(error.into(), |found| Error::WrongHints { found: found.params }));
            }
            Err(error) => return Err(error.into()),
        };
        if detection.params.coding() == Coding::Mmr {
            pages.format = Format::G4;
        }
        pages.next = Some(Ok(detection));
        Ok(pages)
    }

    pub(in crate::formats) fn format(&self) -> Format {
        self.format
    }

    pub(in crate::formats) fn has_more(&self) -> bool {
        matches!(self.next, Some(Ok(_)))
    }

    pub(in crate::formats) fn read_page(&mut self, is_first: bool) -> Result<Option<RawPage>, Error> {
        let Some(detection) = self.next.take().transpose()? else { return Ok(None) };
        self.buffer.drain(..detection.start);
        let mut page = self.take_page(detection)?;
        self.budget.earn(DETECTION_STEPS_PER_BYTE * page.data.len() as u64);
        self.first_look = 2 * (page.data.len() + LOOKAHEAD);

        self.skip_to_page()?;
        self.next = match Rest::judge(&self.buffer, &detection, &self.options.hints, &mut self.budget) {
            Rest::Nothing if self.at_eof => None,
            Rest::Page(next) => Some(Ok(next)),
            Rest::Noise(len) if self.at_eof => {
                page.trailing = len;
                None
            }
            // A few bytes that pass for a page, at the start of something else, are chance.
            Rest::Unreadable(error @ ccitt::Error::NotFax) if is_first && page.data.len() <= MAX_NOISE => {
                return Err(error.into());
            }
            Rest::Nothing | Rest::Noise(_) | Rest::Unreadable(ccitt::Error::NotFax) => {
                Some(Err(Error::malformed("stream", "what follows the end mark is no fax page")))
            }
            Rest::Unreadable(error) => Some(Err(error.into())),
        };
        Ok(Some(page))
    }

    /// Passes over padding and a Digifax header, and fills the buffer for detection.
    fn skip_to_page(&mut self) -> Result<(), Error> {
        let mut skipped = 0;
        loop {
            self.fill(HEAD)?;
            let zeros = self.buffer.iter().take_while(|&&byte| byte == 0).count();
            let header = zeros.checked_sub(1).filter(|&at| self.buffer[at..].starts_with(DIGIFAX_MAGIC));
            let len = match header {
                Some(at) => {
                    let fine = self.buffer.get(at + DIGIFAX_FINE).is_some_and(|&fine| fine != 0);
                    self.resolution = Some(if fine { Resolution::FINE } else { Resolution::STANDARD });
                    self.buffer.len().min(at + DIGIFAX_LEN)
                }
                None if zeros > HEAD / 2 => zeros - 2,
                None => return Ok(()),
            };
            self.buffer.drain(..len);
            skipped += len;
            if skipped > HEAD * 256 {
                return Ok(());
            }
        }
    }

    /// Takes the bytes up to the page's stated height, its end mark, the next header, or the end of the input.
    fn take_page(&mut self, detection: Detection) -> Result<RawPage, Error> {
        // Looking through the whole buffer for each of many short pages would take far longer than decoding them.
        let mut look = self.first_look;
        let (end, has_end_mark) = loop {
            let seen = &self.buffer[..self.buffer.len().min(look)];
            let header = self.resolution.and_then(|_| find_digifax(seen));
            let data = &seen[..header.unwrap_or(seen.len())];
            let is_all = self.at_eof && seen.len() == self.buffer.len() || header.is_some();
            if let Some(len) = self.end_by_height(&detection, data, is_all)? {
                self.has_unmarked_pages = true;
                break (len * 8, false);
            }
            match detection.page_end(data) {
                Some(end) if end + 64 <= data.len() * 8 || is_all => break (end, true),
                None if is_all => break (data.len() * 8, false),
                _ if look < self.buffer.len() => look *= 4,
                _ => {
                    self.options.limits.check_coded(self.buffer.len())?;
                    self.fill(self.buffer.len() + self.buffer.len() / 2 + HEAD)?;
                    look = self.buffer.len();
                }
            }
        };
        let page = self.buffer[..end.div_ceil(8)].to_vec();
        // The EOL of the next page may start in the mark's last byte. Rows without one start on the next byte.
        self.buffer.drain(..page.len());
        if detection.params.end_of_line && end % 8 != 0 {
            let mut joint = [
                page[page.len() - 1],
                self.buffer.first().copied().unwrap_or(0),
                self.buffer.get(1).copied().unwrap_or(0),
            ];
            detection.params.bit_order.convert(&mut joint);
            let rest = u32::from_be_bytes([joint[0], joint[1], joint[2], 0]) << (end % 8);
            if rest.leading_zeros() >= 11 {
                self.buffer.insert(0, 0);
            }
        }
        Ok(RawPage { data: page, detection, resolution: self.resolution, has_end_mark, trailing: 0 })
    }

    /// The length of a page without EOLs or an end mark, if the data after its stated height is not more of it.
    ///
    /// `is_all` says that nothing follows `data`.
    fn end_by_height(&self, detection: &Detection, data: &[u8], is_all: bool) -> Result<Option<usize>, Error> {
        let rows = detection.params.rows;
        if rows == 0 || detection.params.end_of_line || detection.has_end_mark {
            return Ok(None);
        }
        let mut probe = Probe::new(&detection.params, false)?;
        let page = probe.measure(data, rows);
        let len = page.end.div_ceil(8);
        let enough = if is_all { len + 1 } else { len + LOOKAHEAD };
        if !page.is_whole || page.good_rows < rows || page.end_mark || data.len() < enough {
            return Ok(None);
        }
        // A new page starts on a byte, and from a white row.
        let as_two = page.good_bits + probe.measure(&data[len..], rows).good_bits;
        let as_one = probe.measure(data, rows.saturating_mul(2));
        if self.has_unmarked_pages || as_one.good_rows == rows || as_one.good_bits < as_two {
            return Ok(Some(len));
        }
        // It may be either. It is several pages if all the data falls into whole ones, and one if a mark ends it.
        let mut rest = &data[len..];
        loop {
            let page = probe.measure(rest, rows);
            if !page.is_whole || page.good_rows < rows || page.end_mark {
                let ran_out = !is_all && page.end.div_ceil(8) + LOOKAHEAD > rest.len() && !page.end_mark;
                return Ok((ran_out || rest.iter().all(|&byte| byte == 0)).then_some(len));
            }
            rest = &rest[page.end.div_ceil(8)..];
        }
    }

    fn fill(&mut self, len: usize) -> Result<(), Error> {
        if !self.at_eof && self.buffer.len() < len {
            let wanted = len - self.buffer.len();
            self.buffer.reserve_exact(wanted);
            self.at_eof = self.input.by_ref().take(wanted as u64).read_to_end(&mut self.buffer)? < wanted;
        }
        Ok(())
    }
}

fn find_digifax(data: &[u8]) -> Option<usize> {
    data.windows(DIGIFAX_MAGIC.len()).position(|bytes| bytes == DIGIFAX_MAGIC)
}
