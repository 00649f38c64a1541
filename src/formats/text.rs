//! Plain text as a source of pages. The renderer does the work.

use std::io::Read;
use std::sync::Arc;

use super::Paper;
use crate::page::{Error, Pixels, ReadOptions, RenderOptions, Report};
use crate::prepare;
use crate::render::{Paginator, TextSheet, Typewriter};

pub(super) struct TextPages<R> {
    pages: Paginator<R>,
    typewriter: Arc<Typewriter>,
}

impl<R: Read> TextPages<R> {
    pub(super) fn new(input: R, paper: Paper, options: &ReadOptions, render: &RenderOptions) -> Result<Self, Error> {
        Ok(Self {
            pages: Paginator::new(input, paper.size(), options.limits),
            typewriter: Arc::new(Typewriter::new(render)?),
        })
    }

    pub(super) fn read_page(&mut self) -> Result<Option<TextPage>, Error> {
        Ok(self.pages.next_sheet()?.map(|sheet| TextPage { sheet, typewriter: self.typewriter.clone() }))
    }
}

#[derive(Clone)]
pub(super) struct TextPage {
    sheet: TextSheet,
    typewriter: Arc<Typewriter>,
}

impl TextPage {
    pub(super) fn decode(&self, options: &ReadOptions, prepare: &prepare::Options) -> Result<(Pixels, Report), Error> {
        let (page, findings) = self.typewriter.page(&self.sheet, options, prepare)?;
        Ok((Pixels::Drawn(page), Report { findings, ..Report::default() }))
    }
}
