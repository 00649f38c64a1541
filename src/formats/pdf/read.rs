//! PDF files as a source of pages. The renderer does the work; this looks at the file around the document.

use std::io::Read;
use std::sync::Arc;

use memchr::memmem;

use crate::formats::Format;
use crate::page::{Error, Finding, FindingKind, Pixels, ReadOptions, RenderOptions, Report};
use crate::prepare;
use crate::render::Document;

const END_MARK: &[u8] = b"%%EOF";

/// The pages of a PDF.
pub(crate) struct PdfPages {
    document: Arc<Document>,
    next: usize,
    bytes_per_page: usize,
}

impl PdfPages {
    /// Reads the whole file, since a page may use any part of it.
    pub(crate) fn new(input: impl Read, options: &ReadOptions, render: &RenderOptions) -> Result<Self, Error> {
        let limit = options.limits.max_coded_bytes();
        let mut data = Vec::new();
        if input.take(limit.saturating_add(1)).read_to_end(&mut data)? as u64 > limit {
            return Err(Error::TooLong { limit, unit: "bytes in a PDF" });
        }
        let is_cut_short = memmem::rfind(&data, END_MARK) < memmem::rfind(&data, b"endobj");
        let findings = inspect_ends(&data, is_cut_short);
        let bytes = data.len();
        let document = Document::open(data, is_cut_short, &findings, options.limits, render)?;
        Ok(Self { bytes_per_page: bytes / document.pages, document: Arc::new(document), next: 0 })
    }

    pub(crate) fn left(&self) -> usize {
        self.document.pages - self.next
    }

    pub(crate) fn read_page(&mut self) -> Option<PdfPage> {
        let page = (self.left() > 0).then(|| PdfPage {
            document: self.document.clone(),
            index: self.next,
            own_bytes: self.bytes_per_page,
        })?;
        self.next += 1;
        Some(page)
    }
}

#[derive(Clone)]
pub(crate) struct PdfPage {
    document: Arc<Document>,
    index: usize,
    /// An even part of the file, since any page may use any image in it.
    pub(crate) own_bytes: usize,
}

impl PdfPage {
    pub(crate) fn decode(&self, options: &ReadOptions, prepare: &prepare::Options) -> Result<(Pixels, Report), Error> {
        self.document.page(self.index, *options, *prepare)
    }
}

/// Looks for what the parser passes over: a cut, and other files in the same input.
fn inspect_ends(data: &[u8], is_cut_short: bool) -> Vec<Finding> {
    /// The most that stands between two files that were joined.
    const GAP: usize = 1024;

    let Some(end) = memmem::rfind(data, END_MARK) else {
        return vec![Finding::new(FindingKind::NoEndMark, "the file has no end mark, so it may be cut short")];
    };
    // A PDF that is attached to this one has its header in a stream.
    let follows_a_file = |header: usize| {
        let before = &data[header.saturating_sub(GAP)..header];
        memmem::rfind(before, END_MARK) > memmem::rfind(before, b"stream")
    };
    let mut left_out = Vec::new();
    if memmem::find_iter(data, b"%PDF-").any(follows_a_file) {
        left_out.push("the input holds several PDFs, of which only one is read; give each as a file of its own".into());
    }
    let rest = data[end + END_MARK.len()..].trim_ascii();
    let mut trailing = None;
    if is_cut_short {
        left_out.push("the file is cut short, so its latest changes may be missing".into());
    } else if let Some(format) = Format::sniff(rest) {
        left_out.push(format!("a {format} file follows the PDF, and is not read; give it as a file of its own"));
    } else if rest.iter().any(|&byte| byte != 0 && !byte.is_ascii_whitespace()) {
        let text = format!("{} bytes after the end mark were ignored", rest.len());
        trailing = Some(Finding::new(FindingKind::TrailingBytes, text));
    }
    left_out.into_iter().map(|text: String| Finding::new(FindingKind::DataLeftOut, text)).chain(trailing).collect()
}
