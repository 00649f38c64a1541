//! What stands in for `worker.rs` in WebAssembly, which has no threads and no clock.
//!
//! The work is done on the caller's stack. The host must keep the time limit, and start anew after a panic.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Duration;

use hayro_interpret::hayro_syntax::Pdf;

use super::page::{self, Caches, Request};
use crate::page::{Error, Pixels, Report};
use crate::render::fonts::MachineFonts;

pub(super) fn run<T>(_time: Duration, work: impl FnOnce() -> Result<T, Error>) -> Result<T, Error> {
    work()
}

pub(super) struct Workers {
    pdf: Pdf,
    fonts: Arc<MachineFonts>,
}

impl Workers {
    pub(super) fn new(pdf: Pdf, fonts: Arc<MachineFonts>) -> Self {
        Self { pdf, fonts }
    }

    /// The caches borrow the document and are not `Send`, so each page gets new ones.
    pub(super) fn decode(&self, index: usize, request: Request) -> Result<(Pixels, Report), Error> {
        page::decode(&self.pdf, index, request, &mut Caches::new(&self.pdf, &self.fonts), &AtomicBool::new(false))
    }
}
