//! Splits a file into pages. The offsets that link them are often 0, so it goes by the records alone.

use super::NAME;
use super::page::{Ending, SffPage};
use super::records::{PageHeader, Record, starts_fax_page};
use crate::page::{Error, Finding, FindingKind};

const MAGIC: &[u8] = b"Sfff";
const HEADER_LEN: usize = 20;
const PAGE_COUNT_AT: usize = 8;
const FIRST_PAGE_AT: usize = 10;
/// Up to this many bytes after the end record are too few to hold a page.
const MAX_NOISE: usize = 18;

pub(in crate::formats) fn is_sff(head: &[u8]) -> bool {
    head.starts_with(MAGIC)
}

pub(in crate::formats) struct SffPages {
    file: Vec<u8>,
    next: Option<PageStart>,
    /// The pages that the document's header counts and that have not come yet.
    pages_due: u16,
}

/// A page's header, and where its other records start.
struct PageStart {
    header: PageHeader,
    at: usize,
}

impl SffPages {
    pub(in crate::formats) fn new(file: Vec<u8>) -> Result<Self, Error> {
        if file.len() < HEADER_LEN {
            return Err(Error::malformed(NAME, "the header is cut short"));
        }
        let word = |at: usize| u16::from_le_bytes([file[at], file[at + 1]]);
        let first = page_at(&file, word(FIRST_PAGE_AT).into())
            .or_else(|| page_at(&file, HEADER_LEN))
            .or_else(|| find_page(&file, HEADER_LEN))
            .ok_or(Error::malformed(NAME, "the file has no pages"))?;
        Ok(Self { pages_due: word(PAGE_COUNT_AT), next: Some(first), file })
    }

    pub(in crate::formats) fn has_more(&self) -> bool {
        self.next.is_some()
    }

    pub(in crate::formats) fn read_page(&mut self) -> Option<SffPage> {
        let PageStart { header, at: start } = self.next.take()?;
        self.pages_due = self.pages_due.saturating_sub(1);
        let mut findings = Vec::new();
        let mut end = start;
        let ending = loop {
            let Some((record, rest)) = Record::split(&self.file[end..]) else { break Ending::Unmarked };
            let after = self.file.len() - rest.len();
            match record {
                Record::Page(header) => self.next = Some(PageStart { header, at: after }),
                Record::End => findings.extend(self.look_past_end(after)),
                Record::Cut => break Ending::Cut,
                _ => {
                    // A wrong length must not swallow the next page.
                    if let Some(at) = (end..after).find(|&at| starts_fax_page(&self.file[at..])) {
                        self.next = page_at(&self.file, at);
                        break Ending::Cut;
                    }
                    end = after;
                    continue;
                }
            }
            break Ending::Marked;
        };
        if self.next.is_none() && self.pages_due > 0 {
            findings.push(Finding::new(
                FindingKind::DataLeftOut,
                format!("the file lacks {} of the pages that it counts", self.pages_due),
            ));
        }
        Some(SffPage { header, records: self.file[start..end].to_vec(), ending, findings })
    }

    /// Finds a page after the end record, as in files that were joined, and tells of any bytes that are passed over.
    fn look_past_end(&mut self, from: usize) -> Option<Finding> {
        let rest = &self.file[from..];
        let padding = rest.iter().take_while(|&&byte| byte == 0).count();
        if is_sff(&rest[padding..]) {
            self.next = page_at(&self.file, from + padding + HEADER_LEN);
        }
        if self.next.is_some() {
            return None;
        }
        self.next = find_page(&self.file, from);
        let skipped = &self.file[from..self.next.as_ref().map_or(self.file.len(), |next| next.at)];
        let len = skipped.iter().rposition(|&byte| byte != 0)? + 1;
        if len <= MAX_NOISE {
            return Some(Finding::trailing_bytes(len));
        }
        Some(Finding::new(FindingKind::DataLeftOut, format!("{len} bytes after the end record could not be read")))
    }
}

fn page_at(file: &[u8], at: usize) -> Option<PageStart> {
    match Record::split(file.get(at..)?)? {
        (Record::Page(header), rest) => Some(PageStart { header, at: file.len() - rest.len() }),
        _ => None,
    }
}

fn find_page(file: &[u8], from: usize) -> Option<PageStart> {
    page_at(file, (from..file.len()).find(|&at| starts_fax_page(&file[at..]))?)
}
