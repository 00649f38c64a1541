//! Shares a file's steps for repair among its pages.
//!
//! A page's share is fixed when the page is read, so it does not depend on threads, or on which pages are decoded.
//! The price is that a clean page cannot hand its share on to a damaged one.

use crate::ccitt::{STEPS_PER_BYTE, STEPS_PER_FILE};

/// While a stream does not show how many pages are left, it is taken to have this many.
const LIKELY_PAGES_LEFT: usize = 4;

/// The steps that a file has however short it is, less those that pages have taken.
pub(super) struct Shares {
    left: u64,
}

impl Shares {
    pub(super) fn new() -> Self {
        Self { left: STEPS_PER_FILE }
    }

    /// The steps for a page that has this many `bytes` of the file to itself.
    pub(super) fn take(&mut self, bytes: usize, pages_after: Option<usize>) -> u64 {
        let part = self.left / pages_after.map_or(LIKELY_PAGES_LEFT, |pages| pages + 1) as u64;
        self.left -= part;
        part + STEPS_PER_BYTE * bytes as u64
    }
}
