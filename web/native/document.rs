//! A file whose pages are decoded in any order.

use huff_fax::convert::{FindingKind, Findings, Options, Pages};
use huff_fax::formats::{Limits, Page, Paper, Picture, Reader, Resolution};
use huff_fax::prepare;
use wasm_bindgen::prelude::*;

use crate::host::{self, message};
use crate::job::{File, Job, is_named_as_text};
use crate::page;

const FAX_WIDTH: u32 = 1728;

#[wasm_bindgen]
pub struct Document {
    file: File,
    options: Options,
    /// The number of the page that comes next, and the pages from there on. Reading in order never starts over.
    rest: Option<(u32, Pages)>,
}

#[wasm_bindgen]
impl Document {
    #[wasm_bindgen(constructor)]
    pub fn new(mut job: Job) -> Result<Self, String> {
        let file = job.files.pop().ok_or("there is no input")?;
        let mut document = Self { file, options: job.options, rest: None };
        document.rest = Some((1, document.select("1-")?));
        Ok(document)
    }

    /// Counts the pages, and those that cannot be read too.
    pub fn count(&self) -> Result<usize, String> {
        let Options { read, render, paper, text, .. } = &self.options;
        let reader = if *text || is_named_as_text(&self.file.name) {
            Reader::text(self.file.reader(), paper.unwrap_or(Paper::Letter), read, render)
        } else {
            Reader::with_render_options(self.file.reader(), read, render)
        };
        let reader = reader.map_err(message)?;
        Ok(reader.size_hint().1.unwrap_or_else(|| reader.count()))
    }

    /// Decodes the page with this number, from 1.
    pub fn page(&mut self, number: u32) -> Result<JsValue, String> {
        let (page, findings) = self.read(number)?;
        Ok(page::to_js(&page, likely_resolution(&page), host::findings(&self.file.name, &findings.lines)))
    }
}

impl Document {
    fn read(&mut self, number: u32) -> Result<(Page, Findings), String> {
        let mut pages = match self.rest.take() {
            Some((next, pages)) if next == number => pages,
            _ => self.select(&format!("{number}-"))?,
        };
        let (page, findings) = (pages.next(), pages.take_findings());
        let is_passed_over = findings.lines.iter().any(|line| line.kind == FindingKind::PageLost);
        if let (Some(page), false) = (page, is_passed_over) {
            let page = page.map_err(message)?;
            self.rest = Some((number + 1, pages));
            return Ok((page, findings));
        }
        // A page that is asked for alone cannot be passed over, so this gives the reason.
        let mut alone = self.select(&number.to_string())?;
        let page = alone.next().ok_or("the page cannot be read")?.map_err(message)?;
        Ok((page, alone.take_findings()))
    }

    fn select(&self, pages: &str) -> Result<Pages, String> {
        let mut options = self.options.clone();
        options.pages = Some(pages.parse().map_err(message)?);
        Pages::new(self.file.input(), &options).map_err(message)
    }
}

/// The resolution that fitting would give a fax page which states none, or a screen's.
fn likely_resolution(page: &Page) -> Option<Resolution> {
    if page::has_true_resolution(page) || page.width() != FAX_WIDTH {
        return page.resolution;
    }
    let mut options = prepare::Options::default();
    options.fit = true;
    let fitted = options.apply(Picture::Bilevel(page.clone()), &Limits::default()).ok();
    fitted.filter(|fitted| fitted.height() == page.height()).map_or(page.resolution, |fitted| fitted.resolution)
}
