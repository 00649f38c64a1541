//! Opening a PDF, and what concerns it as a whole.

use std::panic::AssertUnwindSafe;

use hayro_interpret::hayro_syntax::object::{Array, Dict, FromBytes, Stream};
use hayro_interpret::hayro_syntax::{DecryptionError, LoadPdfError, Pdf};
use memchr::memmem;

use super::objects::catalog;
use super::page::Request;
use super::password;
use super::streams::measure;
use super::worker::{self, Workers};
use crate::page::{Error, Finding, FindingKind, Limits, Pixels, ReadOptions, RenderOptions, Report};
use crate::prepare;
use crate::render::findings::FindingSet;
use crate::render::fonts::MachineFonts;
use crate::render::limits::INDEX_BYTES;

/// An open PDF. Its pages may be drawn from several threads at once.
pub(crate) struct Document {
    /// A panic never leaves them half changed: it is caught on the worker, and that worker is let go.
    workers: AssertUnwindSafe<Workers>,
    pub(crate) pages: usize,
    /// Told with every page, since any of them may be the only one that is read.
    findings: FindingSet,
}

impl Document {
    /// `findings` are those about the file that holds `data`.
    pub(crate) fn open(
        data: Vec<u8>,
        is_cut_short: bool,
        findings: &[Finding],
        limits: Limits,
        options: &RenderOptions,
    ) -> Result<Self, Error> {
        let options = options.clone();
        let mut known = FindingSet::default();
        known.extend(findings);
        worker::run(limits.max_pdf_time, move || Self::parse(data, is_cut_short, known, &limits, options))
    }

    fn parse(
        data: Vec<u8>,
        is_cut_short: bool,
        mut findings: FindingSet,
        limits: &Limits,
        options: RenderOptions,
    ) -> Result<Self, Error> {
        check_index(&data)?;
        let refusal = |error| refusal(error, is_cut_short, options.password.is_some());
        let pdf = password::open(data.into(), options.password.as_ref()).map_err(refusal)?;
        let pages = pdf.pages().len();
        if pages == 0 {
            return Err(refusal(LoadPdfError::Invalid));
        }
        limits.check_pages(pages)?;
        inspect(&pdf, &mut findings);
        let fonts = MachineFonts::new(&options)?;
        Ok(Self { workers: AssertUnwindSafe(Workers::new(pdf, fonts)), pages, findings })
    }

    pub(crate) fn page(
        &self,
        index: usize,
        read: ReadOptions,
        prepare: prepare::Options,
    ) -> Result<(Pixels, Report), Error> {
        self.workers.decode(index, Request { read, prepare, findings: self.findings.clone() })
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
            let size = measure(&stream, INDEX_BYTES)?;
            bytes += if size.is_damaged { 0 } else { size.bytes };
            INDEX_BYTES.check(bytes)?;
        }
    }
    Ok(())
}

fn refusal(error: LoadPdfError, is_cut_short: bool, has_password: bool) -> Error {
    match error {
        LoadPdfError::Decryption(DecryptionError::PasswordProtected) if has_password => {
            Error::Unsupported("the password is wrong for this PDF".into())
        }
        LoadPdfError::Decryption(DecryptionError::PasswordProtected) => Error::Unsupported(
            "this PDF needs a password; give it with --password-file, or in the variable HUFF_FAX_PASSWORD".into(),
        ),
        LoadPdfError::Decryption(_) => Error::Unsupported(
            "this PDF is encrypted for a certificate, or in an unknown way; open it in a viewer, and print it to a new PDF"
                .into(),
        ),
        LoadPdfError::Invalid if is_cut_short => Error::malformed("PDF", "the file is cut short"),
        LoadPdfError::Invalid => Error::malformed("PDF", "no page can be found in it"),
    }
}

fn inspect(pdf: &Pdf, findings: &mut FindingSet) {
    let catalog = catalog(pdf.xref());
    let found = pdf.pages().len();
    let stated = catalog.get::<Dict>("Pages").map(|tree| tree.get::<usize>("Count").unwrap_or(found));
    match stated {
        None => findings
            .add(FindingKind::DataLeftOut, "the list of pages is damaged, so pages may be missing or out of order"),
        Some(stated) if stated > found => {
            findings.add(
                FindingKind::DataLeftOut,
                format!("the file has {stated} pages, of which only {found} can be found"),
            );
        }

        Some(_) => {}
    }

    let form = catalog.get::<Dict>("AcroForm").unwrap_or_default();
    let has_fields = form.get::<Array>("Fields").is_some_and(|fields| fields.raw_iter().next().is_some());
    if form.contains_key("XFA") && (catalog.get("NeedsRendering") == Some(true) || !has_fields) {
        findings.add(
            FindingKind::ContentLeftOut,
            "this is an XFA form, which cannot be drawn; print it to a new PDF from Adobe Reader",
        );
    }
    if catalog.contains_key("Collection") {
        findings.add(
            FindingKind::DataLeftOut,
            "this is a portfolio, of which only the cover is drawn; save the files in it one by one",
        );
    }
}
