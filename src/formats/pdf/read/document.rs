//! Opening a PDF, and what concerns it as a whole.

use hayro_interpret::hayro_syntax::object::{Array, Dict, FromBytes, Stream};
use hayro_interpret::hayro_syntax::{DecryptionError, LoadPdfError, Pdf};
use memchr::memmem;

use super::findings::Findings;
use super::limits::INDEX_BYTES;
use super::objects::{catalog, text_string};
use super::page::Request;
use super::streams::measure;
use super::worker::Workers;
use crate::formats::{Format, ReadOptions, Report};
use crate::page::{Error, Limits, Metadata, Page, Text};
use crate::prepare;

const END_MARK: &[u8] = b"%%EOF";

pub(super) struct Document {
    workers: Workers,
    pub(super) pages: usize,
    /// What this crate wrote about the pages, if it wrote the file. Another program's author is no sender.
    own_metadata: Option<Metadata>,
    /// Told with every page, since any of them may be the only one that is read.
    findings: Findings,
}

impl Document {
    pub(super) fn open(data: Vec<u8>, limits: &Limits) -> Result<Self, Error> {
        check_index(&data)?;
        let is_cut_short = memmem::rfind(&data, END_MARK) < memmem::rfind(&data, b"endobj");
        let mut findings = inspect_ends(&data, is_cut_short);
        let pdf = Pdf::new(data).map_err(|error| refusal(error, is_cut_short))?;
        let pages = pdf.pages().len();
        if pages == 0 {
            return Err(refusal(LoadPdfError::Invalid, is_cut_short));
        }
        limits.check_pages(pages)?;
        inspect(&pdf, &mut findings);
        let own_metadata = own_metadata(&pdf);
        Ok(Self { workers: Workers::new(pdf), pages, own_metadata, findings })
    }

    pub(super) fn decode(
        &self,
        index: usize,
        read: ReadOptions,
        prepare: prepare::Options,
    ) -> Result<(Page, Report), Error> {
        let is_our_own = self.own_metadata.is_some();
        let request = Request { read, prepare, is_our_own, findings: self.findings.clone() };
        let (mut page, report) = self.workers.decode(index, request)?;
        *page.metadata = self.own_metadata.clone().unwrap_or_default();
        Ok((page, report))
    }
}

/// Measures the object streams and cross-reference streams, which the parser unpacks as it opens the file.
fn check_index(data: &[u8]) -> Result<(), Error> {
    /// Keys that only those two kinds of stream have. They stand within this many bytes of the data.
    const KEYS: [&str; 3] = ["/First", "/Size", "/ObjStm"];
    const REACH: usize = 4096;

    let mut bytes = 0;
    let mut previous = 0;
    for keyword in memmem::find_iter(data, b"stream") {
        let start = keyword.saturating_sub(REACH).max(previous);
        previous = keyword;
        let Some(object) = memmem::rfind(&data[start..keyword], b"obj").map(|at| start + at + 3) else { continue };
        if KEYS.iter().any(|key| memmem::find(&data[object..keyword], key.as_bytes()).is_some())
            && let Some(stream) = Stream::from_bytes(data[object..].trim_ascii_start())
        {
            // What looks damaged here may only be encrypted.
            let extent = measure(&stream, INDEX_BYTES)?;
            bytes += if extent.is_damaged { 0 } else { extent.bytes };
            INDEX_BYTES.check(bytes)?;
        }
    }
    Ok(())
}

fn refusal(error: LoadPdfError, is_cut_short: bool) -> Error {
    match error {
        LoadPdfError::Decryption(DecryptionError::PasswordProtected) => Error::Unsupported(
            "this PDF needs a password; take it off first, as with: qpdf --password=PASSWORD --decrypt IN.pdf OUT.pdf"
                .into(),
        ),
        LoadPdfError::Decryption(_) => Error::Unsupported(
            "this PDF is encrypted for a certificate, or in an unknown way; open it in a viewer, and print it to a new PDF"
                .into(),
        ),
        LoadPdfError::Invalid if is_cut_short => Error::malformed("PDF", "the file is cut short"),
        LoadPdfError::Invalid => Error::malformed("PDF", "no page can be found in it"),
    }
}

/// Looks for what the parser passes over: a cut, and other files in the same input.
fn inspect_ends(data: &[u8], is_cut_short: bool) -> Findings {
    /// The most that stands between two files that were joined.
    const GAP: usize = 1024;

    let mut findings = Findings::default();
    let Some(end) = memmem::rfind(data, END_MARK) else {
        findings.note("the file has no end mark, so it may be cut short");
        return findings;
    };
    // A PDF that is attached to this one has its header in a stream.
    let follows_a_file = |header: usize| {
        let before = &data[header.saturating_sub(GAP)..header];
        memmem::rfind(before, END_MARK) > memmem::rfind(before, b"stream")
    };
    if memmem::find_iter(data, b"%PDF-").any(follows_a_file) {
        findings.left_out("the input holds several PDFs, of which only one is read; give each as a file of its own");
    }
    let rest = data[end + END_MARK.len()..].trim_ascii();
    if is_cut_short {
        findings.left_out("the file is cut short, so its latest changes may be missing");
    } else if let Some(format) = Format::sniff(rest) {
        findings.left_out(format!("a {format} file follows the PDF, and is not read; give it as a file of its own"));
    } else if rest.iter().any(|&byte| byte != 0 && !byte.is_ascii_whitespace()) {
        findings.note(format!("{} bytes after the end mark were ignored", rest.len()));
    }
    findings
}

fn inspect(pdf: &Pdf, findings: &mut Findings) {
    let catalog = catalog(pdf.xref());
    let found = pdf.pages().len();
    let stated = catalog.get::<Dict>("Pages").map(|tree| tree.get::<usize>("Count").unwrap_or(found));
    match stated {
        None => findings.left_out("the list of pages is damaged, so pages may be missing or out of order"),
        Some(stated) if stated > found => {
            findings.left_out(format!("the file has {stated} pages, of which only {found} can be found"));
        }

        Some(_) => {}
    }

    let form = catalog.get::<Dict>("AcroForm").unwrap_or_default();
    let has_fields = form.get::<Array>("Fields").is_some_and(|fields| fields.raw_iter().next().is_some());
    if form.contains_key("XFA") && (catalog.get("NeedsRendering") == Some(true) || !has_fields) {
        findings.left_out("this is an XFA form, which cannot be drawn; print it to a new PDF from Adobe Reader");
    }
    if catalog.contains_key("Collection") {
        findings.left_out("this is a portfolio, of which only the cover is drawn; save the files in it one by one");
    }
}

fn own_metadata(pdf: &Pdf) -> Option<Metadata> {
    let information = pdf.metadata();
    information.producer.as_ref().filter(|producer| producer.starts_with(b"huff-fax"))?;
    let date_time = information.creation_date.as_ref().map(|at| {
        Text::new(format!(
            "{:04}:{:02}:{:02} {:02}:{:02}:{:02}",
            at.year, at.month, at.day, at.hour, at.minute, at.second
        ))
    });
    let image_description = information.author.as_ref().map(|author| Text::new(text_string(author)));
    Some(Metadata { image_description, date_time, ..Metadata::default() })
}
