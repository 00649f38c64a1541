//! Finds an image's end and its true height from the markers alone.
//!
//! A fax starts to send before it has scanned the page, so NEWLEN may come after the rows that it is about. Knowing the
//! height first means that no row is decoded in vain, and that a header's four billion rows take no memory.

use super::header::Header;
use super::segments::{Segment, Segments};

/// How far an image goes.
pub(super) struct Reach {
    /// Its bytes, with the header.
    pub(super) len: usize,
    /// Its height.
    pub(super) rows: u32,
    /// The height is only a bound, and the data stops before it tells the true one.
    pub(super) is_open: bool,
    /// The rows that its finished stripes hold.
    pub(super) finished_rows: u32,
}

impl Reach {
    /// Measures the image that `data` starts with. `known_rows`, unless 0, stands in for a NEWLEN that is missing.
    pub(super) fn of(data: &[u8], header: &Header, known_rows: u32) -> Self {
        let mut segments = Segments::new(data, header.len);
        let mut rows = header.rows;
        let mut is_open = header.variable_length || rows == u32::MAX;
        let mut finished_rows: u32 = 0;
        // A new height must reach into the last stripe that has any code, or it would drop that stripe unseen.
        let mut least_rows = 1;
        let mut is_broken_off = false;

        // NEWLEN, a comment or an empty stripe may still follow the last row.
        while finished_rows < rows || segments.is_at_marker() {
            match segments.next() {
                None => break,
                Some(Segment::NewLength(new_rows)) if new_rows >= least_rows => (rows, is_open) = (new_rows, false),
                Some(Segment::Stripe(stripe)) if !stripe.is_finished() => {
                    is_broken_off = !stripe.is_empty();
                    break;
                }
                Some(Segment::Stripe(stripe)) => {
                    if !stripe.is_empty() {
                        least_rows = finished_rows.saturating_add(1);
                    }
                    finished_rows = finished_rows.saturating_add(header.stripe_rows);
                }
                Some(_) => {}
            }
        }

        let lacks_new_length = (finished_rows < rows || rows == u32::MAX) && !is_broken_off;
        if lacks_new_length && (least_rows..=finished_rows).contains(&known_rows) {
            rows = known_rows;
        }
        Self { len: data.len() - segments.rest().len(), rows, is_open, finished_rows: finished_rows.min(rows) }
    }
}

/// The length of the image that `data` starts with. One that cannot be measured takes all the data.
#[cfg(feature = "formats")]
pub(crate) fn image_len(data: &[u8]) -> usize {
    match Header::read(data) {
        Ok(header) if header.check_supported().is_ok() => Reach::of(data, &header, 0).len,
        _ => data.len(),
    }
}

/// Whether these first bytes of a file are those of an image.
///
/// JBIG has no magic number, and a header's `00 00 01` is also an EOL with fill. So the header must be valid, and
/// either have ordinary sizes, whose zeros leave no room for rows between EOLs, or be followed by a sound stripe.
#[cfg(feature = "formats")]
pub(crate) fn starts_image(head: &[u8]) -> bool {
    const ORDINARY: std::ops::Range<u32> = 8..1 << 16;
    let Ok(header) = Header::read(head) else { return false };
    let is_ordinary = header.layers == 1 && ORDINARY.contains(&header.columns) && header.stripe_rows < ORDINARY.end;
    let first_stripe = Segments::new(head, header.len).find_map(|segment| match segment {
        Segment::Stripe(stripe) => Some(stripe),
        _ => None,
    });
    is_ordinary || first_stripe.is_some_and(|stripe| stripe.is_finished() && !stripe.has_stray_marker)
}
