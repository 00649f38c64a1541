//! What a page may cost. The parser and the decoders have no limits of their own, so all of them are kept here.

use std::cell::{Cell, RefCell};
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use crate::ccitt::{self, Decoded, Params, StepBudget};
use crate::page::Error;

/// A bound, and the words for what it counts.
#[derive(Clone, Copy)]
pub(super) struct Limit {
    pub(super) most: u64,
    pub(super) unit: &'static str,
}

impl Limit {
    pub(super) fn check(self, count: u64) -> Result<(), Error> {
        if count > self.most { Err(self.error()) } else { Ok(()) }
    }

    pub(super) fn error(self) -> Error {
        Error::TooLong { limit: self.most, unit: self.unit }
    }
}

pub(super) const INDEX_BYTES: Limit = Limit { most: 256 << 20, unit: "bytes of unpacked objects in a PDF" };
pub(super) const PAGE_BYTES: Limit = Limit { most: 256 << 20, unit: "bytes of unpacked content and fonts a PDF page" };
pub(super) const OPERATORS: Limit = Limit { most: 50_000_000, unit: "drawing operators a PDF page" };
pub(super) const NESTING: Limit = Limit { most: 48, unit: "levels of nesting in a PDF page" };
pub(super) const SAVED_STATES: Limit = Limit { most: 100_000, unit: "saved graphics states in a PDF page" };
pub(super) const SEGMENTS: Limit = Limit { most: 4_000_000, unit: "segments in a PDF path" };
pub(super) const TEXT_BYTES: Limit = Limit { most: 100_000, unit: "bytes in a PDF text string" };
pub(super) const DASH_BYTES: Limit = Limit { most: 1000, unit: "bytes in a PDF dash pattern" };
pub(super) const CANVAS_BYTES: Limit = Limit { most: 1 << 30, unit: "bytes of colours, groups and masks a PDF page" };
/// A step is about the work of painting one pixel, so this is a thousand coats of paint on a fine page.
const STEPS: Limit = Limit { most: 1 << 32, unit: "painting steps a PDF page" };

/// The time limit is for work inside the parser and the decoders, which cannot be counted.
pub(super) fn timed_out(time: Duration) -> Error {
    match time.subsec_millis() {
        0 => Error::TooLong { limit: time.as_secs(), unit: "seconds a PDF page" },
        _ => Error::TooLong { limit: time.as_millis() as u64, unit: "milliseconds a PDF page" },
    }
}

/// Counts the work of painting a page.
pub(super) struct Budget<'a> {
    steps: Cell<u64>,
    /// The page's share for repairing fax images, however many it has and however often they are drawn.
    pub(super) repair: RefCell<StepBudget>,
    /// Nobody waits for the page any longer.
    abandoned: &'a AtomicBool,
}

impl<'a> Budget<'a> {
    pub(super) fn new(repair_steps: u64, abandoned: &'a AtomicBool) -> Self {
        Self { steps: Cell::new(0), repair: RefCell::new(StepBudget::new(repair_steps)), abandoned }
    }

    pub(super) fn decode_fax(&self, data: &[u8], params: &Params) -> Result<Decoded, ccitt::Error> {
        ccitt::decode_within(data, params, &mut self.repair.borrow_mut())
    }

    pub(super) fn spent(&self) -> u64 {
        self.steps.get()
    }

    /// To be called before the work is done.
    pub(super) fn spend(&self, steps: u64) -> Result<(), Error> {
        if self.abandoned.load(Ordering::Relaxed) {
            // Nobody sees this error.
            return Err(timed_out(Duration::ZERO));
        }
        self.steps.set(self.steps.get().saturating_add(steps));
        STEPS.check(self.steps.get())
    }
}
