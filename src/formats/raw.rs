//! Raw fax streams: pages one after another, perhaps with padding and Digifax headers.

use std::io::Read;

use super::{Error, Format, Page, Picture, ReadOptions, Report, Resolution, Warning};
use crate::ccitt::{self, Coding, Detection, Hints, PageDecoder, Params};

const DIGIFAX_MAGIC: &[u8] = b"\0PC Research, Inc";
const DIGIFAX_LEN: usize = 64;
const DIGIFAX_FINE: usize = 29;
/// Bytes that detection gets to see.
const HEAD: usize = 256 << 10;
/// Up to this many bytes after the last page are a modem's noise, and not a lost page.
const MAX_NOISE: usize = 64;

/// Splits a stream into pages.
pub(super) struct RawPages<R> {
    input: R,
    buffer: Vec<u8>,
    at_eof: bool,
    options: ReadOptions,
    /// The settings of the page that `buffer` starts with, or why there is none.
    next: Option<Result<Detection, Error>>,
    /// From the last Digifax header.
    resolution: Option<Resolution>,
    format: Format,
}

impl<R: Read> RawPages<R> {
    /// Fails unless the stream starts with a fax page.
    pub(super) fn new(input: R, options: &ReadOptions) -> Result<Self, Error> {
        let (buffer, format) = (Vec::new(), Format::G3);
        let mut pages = Self { input, buffer, at_eof: false, options: *options, next: None, resolution: None, format };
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

    pub(super) fn format(&self) -> Format {
        self.format
    }

    pub(super) fn read_page(&mut self, is_first: bool) -> Result<Option<RawPage>, Error> {
        let Some(detection) = self.next.take().transpose()? else { return Ok(None) };
        self.buffer.drain(..detection.start);
        let data = self.take_page(&detection)?;
        let mut page = RawPage { data, detection, resolution: self.resolution, trailing: 0 };

        self.skip_to_page()?;
        let content = self.buffer.iter().rposition(|&byte| byte != 0).map_or(0, |last| last + 1);
        if content > 0 {
            self.next = match self.detect_after(&detection, content) {
                Err(ccitt::Error::NotFax) if content <= MAX_NOISE => {
                    page.trailing = content;
                    None
                }
                // A few bytes that pass for a page, at the start of something else, are chance.
                Err(ccitt::Error::NotFax) if is_first && page.data.len() <= MAX_NOISE => {
                    return Err(ccitt::Error::NotFax.into());
                }
                Err(ccitt::Error::NotFax) => {
                    Some(Err(Error::malformed("stream", "what follows the end mark is no fax page")))
                }
                found => Some(found.map_err(Error::from)),
            };
        }
        Ok(Some(page))
    }

    /// The settings of a later page. What its `len` bytes do not show is taken from the page before.
    fn detect_after(&self, before: &Detection, len: usize) -> Result<Detection, ccitt::Error> {
        let found = ccitt::detect(&self.buffer, &self.options.hints);
        match found {
            Ok(found) if !found.width_assumed => return Ok(found),
            Err(ccitt::Error::NotFax) if len <= MAX_NOISE => return found,
            _ => {}
        }
        let params = &before.params;
        let (coding, columns, bit_order) = (Some(params.coding()), Some(params.columns), Some(params.bit_order));
        let same = ccitt::detect(&self.buffer, &Hints { coding, columns, bit_order, ..self.options.hints });
        same.map(|same| Detection { width_assumed: before.width_assumed, ..same }).or(found)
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

    /// Takes the bytes up to the page's end mark, the next header, or the end of the input.
    fn take_page(&mut self, detection: &Detection) -> Result<Vec<u8>, Error> {
        let end = loop {
            let header = self.resolution.and_then(|_| find_digifax(&self.buffer));
            let page = &self.buffer[..header.unwrap_or(self.buffer.len())];
            match detection.page_end(page) {
                Some(end) if end + 64 <= page.len() * 8 || self.at_eof || header.is_some() => break end,
                None if self.at_eof || header.is_some() => break page.len() * 8,
                _ => {
                    self.options.limits.check_coded(self.buffer.len())?;
                    self.fill(self.buffer.len() + self.buffer.len() / 2 + HEAD)?;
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
        Ok(page)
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

/// The bytes of one page, and their settings.
#[derive(Clone)]
pub(super) struct RawPage {
    data: Vec<u8>,
    detection: Detection,
    resolution: Option<Resolution>,
    /// Bytes of noise after the page.
    trailing: usize,
}

impl RawPage {
    pub(super) fn decode(self, options: &ReadOptions) -> Result<(Picture, Report), Error> {
        let params = Params { strict: options.strict, max_pixels: options.limits.max_pixels, ..self.detection.params };
        let decoded = ccitt::decode(&self.data, &params)?;

        let mut report = Report::of_fax(&params, self.data.len());
        report.fault = decoded.fault;
        let unread = self.data.len() - decoded.bytes_used;
        let left_over = params.rows > 0 && unread > 0 && decoded.fault.is_none();
        let rows = if left_over { PageDecoder::new(&params)?.measure(&self.data, 0).1 } else { 0 };
        let warnings = [
            self.detection.width_assumed.then_some(Warning::WidthAssumed(params.columns)),
            (decoded.fault.is_some() && !decoded.end_mark && unread > 8).then_some(Warning::UnreadBytes(unread)),
            (!decoded.end_mark && params.rows == 0 && decoded.fault.is_none() && self.trailing == 0)
                .then_some(Warning::NoEndMark),
            (rows > decoded.rows).then(|| Warning::ExtraRows(rows - decoded.rows)),
            (self.trailing > 0).then_some(Warning::TrailingBytes(self.trailing)),
        ];
        report.warnings.extend(warnings.into_iter().flatten());

        let mut page = Page::new(params.columns, decoded.rows, decoded.pixels)?;
        (page.resolution, page.damaged_rows) = (self.resolution, decoded.damaged_rows);
        Ok((Picture::Bilevel(page), report))
    }
}
