//! Pictures one after another, as `pdftoppm -png` writes them to a pipe. A file of one picture is the shortest case.

use std::io::Read;

use super::{container, jpeg, other};
use crate::formats::{png, pnm};
use crate::page::{Error, Finding, FindingKind, Limits, Picture, ReadOptions, Report};

/// Bytes that are read at first, and that are searched after the last picture.
const STEP: usize = 4 << 20;
/// Room for a black-and-white page. More would come from a mapping of its own, which a short run notices.
const USUAL_FILE: usize = 96 << 10;
/// The most text between two pictures, such as a line end or the header of a multipart message.
const MAX_GAP: usize = 1024;
/// What files that can hold a page start with.
const SIGNATURES: [&[u8]; 6] = [container::PNG_SIGNATURE, b"\xFF\xD8\xFF", b"GIF8", b"II*\0", b"MM\0*", b"%PDF-"];
/// Those that are too long to stand in a JPEG's data by chance.
const LONG_SIGNATURES: [&[u8]; 6] =
    [container::PNG_SIGNATURE, b"GIF87a", b"GIF89a", b"II*\0\x08\0", b"MM\0*\0\0", b"%PDF-"];

pub(in crate::formats) struct Pictures<R> {
    input: R,
    buffer: Vec<u8>,
    /// Where the next picture starts in `buffer`.
    start: usize,
    at_eof: bool,
    limits: Limits,
}

impl<R: Read> Pictures<R> {
    /// The input starts with a PNG, JPEG, BMP, GIF or WebP picture.
    pub(in crate::formats) fn new(input: R, options: &ReadOptions) -> Self {
        Self { input, buffer: Vec::new(), start: 0, at_eof: false, limits: options.limits }
    }

    pub(in crate::formats) fn read_page(&mut self) -> Result<Option<StoredPicture>, Error> {
        let data = self.take_picture()?;
        if data.is_empty() {
            return Ok(None);
        }
        let camera = jpeg::Camera::of(&data);
        let mut findings = Vec::new();
        let mut attached = 0;
        while attached < camera.attached_pictures && self.find_picture()? {
            self.take_picture()?;
            attached += 1;
        }
        if attached > 0 {
            let text = format!("the photo has previews or other views attached ({attached}), which were passed over");
            findings.push(Finding::new(FindingKind::PreviewSkipped, text));
        }
        if !self.find_picture()? {
            findings.extend(self.take_rest(camera.has_exif)?);
        }
        Ok(Some(StoredPicture { data, findings }))
    }

    fn rest(&self) -> &[u8] {
        &self.buffer[self.start..]
    }

    /// Takes the next picture. One whose end does not show gets all that is left, and its decoder names the fault.
    fn take_picture(&mut self) -> Result<Vec<u8>, Error> {
        let len = loop {
            match container::len(self.rest()) {
                Some(len) if len <= self.rest().len() => break len,
                _ if self.at_eof => break self.rest().len(),
                _ => {
                    self.limits.check_coded(self.rest().len())?;
                    let most = self.limits.max_coded_bytes().saturating_add(1).try_into().unwrap_or(usize::MAX);
                    self.fill(self.rest().len().saturating_mul(4).max(STEP).min(most))?;
                }
            }
        };
        let picture = &self.rest()[..len];
        let starts_file = |&at: &usize| LONG_SIGNATURES.iter().any(|start| picture[at..].starts_with(start));
        let len = if jpeg::lacks_end(picture) { (1..len).find(starts_file).unwrap_or(len) } else { len };
        if len == self.buffer.len() {
            return Ok(std::mem::take(&mut self.buffer));
        }
        self.start += len;
        Ok(self.buffer[self.start - len..self.start].to_vec())
    }

    /// Moves to the next picture, if no more than padding or some text comes first.
    fn find_picture(&mut self) -> Result<bool, Error> {
        self.fill(2 * MAX_GAP)?;
        let rest = self.rest();
        let gap = rest.iter().take(MAX_GAP).take_while(|byte| byte.is_ascii_graphic() || is_padding(byte)).count();
        let found = (0..=gap).find(|&at| container::starts_picture(&rest[at..]));
        let found = found.filter(|_| !starts_document(rest));
        self.start += found.unwrap_or(0);
        Ok(found.is_some())
    }

    /// Passes over what follows the last picture, and says what there is to say of it.
    fn take_rest(&mut self, is_from_camera: bool) -> Result<Option<Finding>, Error> {
        self.fill(STEP)?;
        let rest = self.rest();
        let is_empty = self.at_eof && rest.iter().all(is_padding);
        // Phones append films and depth maps, with pictures inside that are no pages.
        let hides_page = || (0..rest.len()).any(|at| SIGNATURES.iter().any(|start| rest[at..].starts_with(start)));
        let holds_page = starts_document(rest) || !is_from_camera && hides_page();
        let len = format!("{}{} bytes", if self.at_eof { "" } else { "more than " }, rest.len());
        (self.start, self.at_eof) = (self.buffer.len(), true);
        Ok(match (is_empty, holds_page) {
            (true, _) => None,
            (_, true) => Some(Finding::new(
                FindingKind::DataLeftOut,
                format!("{len} after the picture hold another file, which was left out"),
            )),
            (_, false) => {
                Some(Finding::new(FindingKind::TrailingBytes, format!("{len} after the picture were ignored")))
            }
        })
    }

    /// Reads on until `len` bytes are left, or the input ends.
    fn fill(&mut self, len: usize) -> Result<(), Error> {
        if !self.at_eof && self.rest().len() < len {
            self.buffer.drain(..self.start);
            self.start = 0;
            let wanted = len - self.buffer.len();
            self.buffer.reserve(wanted.min(USUAL_FILE));
            self.at_eof = self.input.by_ref().take(wanted as u64).read_to_end(&mut self.buffer)? < wanted;
        }
        Ok(())
    }
}

fn is_padding(byte: &u8) -> bool {
    *byte == 0 || byte.is_ascii_whitespace()
}

/// Whether a file of another kind starts here.
fn starts_document(data: &[u8]) -> bool {
    let data = data.trim_ascii_start();
    !container::starts_picture(data) && (pnm::is_pnm(data) || SIGNATURES.iter().any(|start| data.starts_with(start)))
}

/// The bytes of one picture.
#[derive(Clone)]
pub(in crate::formats) struct StoredPicture {
    data: Vec<u8>,
    /// On what follows it.
    findings: Vec<Finding>,
}

impl StoredPicture {
    /// Decodes the picture and sets it upright.
    pub(in crate::formats) fn decode(
        self,
        options: &ReadOptions,
        needs_colour: bool,
    ) -> Result<(Picture, Report), Error> {
        let limits = &options.limits;
        let (picture, damage) = match container::sniff(&self.data) {
            Some("jpeg") => jpeg::read(&self.data, needs_colour, limits)?,
            Some(_) => (other::read(&self.data, limits)?, None),
            None => (png::read(&self.data, limits)?, None),
        };
        let report = Report { findings: damage.into_iter().chain(self.findings).collect(), ..Report::default() };
        if options.strict {
            report.check_complete("picture")?;
        }
        Ok((picture, report))
    }
}
