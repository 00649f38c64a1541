//! Drawing a page of text, and the header line above any page. Lengths are in points.

use std::panic::AssertUnwindSafe;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use hayro_interpret::kurbo::{Affine, Point, Size};

use super::layout::{COLUMNS, LEADING, MARGIN, TextSheet, columns};
use super::setter::{ADVANCE, Setter};
use crate::page::{Error, Finding, FindingKind, Page, ReadOptions, RenderOptions, Resolution};
use crate::prepare::sendable::is_sendable_pair;
use crate::prepare::{Contrast, Options};
use crate::render::device::{Device, GlyphCache, Grid, POINTS_PER_INCH};
use crate::render::fonts::{Library, MachineFonts};
use crate::render::limits::Budget;
use crate::render::list::Item;
use crate::render::sheet::Sheet;

const TEXT_SIZE: f64 = 11.0;

const HEADER_SIZE: f64 = 10.0;
/// Many machines do not print the outermost three millimetres.
const HEADER_HEIGHT: f64 = 22.0;
const HEADER_BASELINE: f64 = 17.0;
const HEADER_MARGIN: f64 = 18.0;
/// A header that is too long first becomes narrower, down to this share of its height, and only then lower.
const NARROWEST: f64 = 0.6;
/// A narrower em than this cannot be read on a fax.
const SMALLEST_READABLE: f64 = 4.0;
/// The columns between two parts of a header.
const GAP: usize = 2;

/// The fonts for plain text.
pub(crate) struct Typewriter {
    /// They are only ever read, or filled in one step.
    fonts: AssertUnwindSafe<Arc<MachineFonts>>,
}

impl Typewriter {
    pub(crate) fn new(options: &RenderOptions) -> Result<Self, Error> {
        Ok(Self { fonts: AssertUnwindSafe(MachineFonts::new(options)?) })
    }

    fn setter(&self) -> Setter {
        Setter::new(Library::new(self.fonts.0.clone()))
    }

    /// Text has no pixels to keep, so at a fax resolution it always gets the width of a fax.
    pub(crate) fn page(
        &self,
        text: &TextSheet,
        read: &ReadOptions,
        options: &Options,
    ) -> Result<(Page, Vec<Finding>), Error> {
        let size = Size::new(text.size[0], text.size[1]);
        let left = (size.width - COLUMNS as f64 * ADVANCE * TEXT_SIZE) / 2.0;
        let mut setter = self.setter();
        for (number, line) in (1..).zip(&text.lines) {
            setter.set(line, Point::new(left, MARGIN + f64::from(number) * LEADING), Size::new(TEXT_SIZE, TEXT_SIZE));
        }
        let (items, mut findings) = setter.finish("");
        findings.extend(&text.findings);

        let fit = options.fit || options.resolution.is_none_or(is_sendable_pair);
        let grid = Sheet::new(size.to_rect(), Affine::IDENTITY).grid(&Options { fit, ..*options }, &read.limits)?;
        Ok((paint(&items, grid, fit)?, findings.finish(read.strict)?))
    }

    /// The rows that go above a page of this width. The parts are the left, the middle and the right one.
    pub(crate) fn header(
        &self,
        parts: &[String; 3],
        width: u32,
        resolution: Resolution,
        read: &ReadOptions,
    ) -> Result<(Page, Vec<Finding>), Error> {
        let (across, down) = (resolution.x_dpi() / POINTS_PER_INCH, resolution.y_dpi() / POINTS_PER_INCH);
        let height = (HEADER_HEIGHT * down).ceil() as u32;
        read.limits.check_picture(width.into(), height.into(), 1)?;
        let whole = f64::from(width) / across;
        let margin = HEADER_MARGIN.min(whole / 16.0);

        let [left, middle, right] = parts.each_ref().map(|part| columns(part));
        let gap = |part: usize| if part > 0 { GAP } else { 0 };
        let (before, after) = ((left + gap(left)) as f64, (right + gap(right)) as f64);
        let needed = (left + middle + right + gap(left) + gap(middle) + gap(right)).saturating_sub(GAP).max(1);
        let em_width = HEADER_SIZE.min((whole - 2.0 * margin) / needed as f64 / ADVANCE);
        let em = Size::new(em_width, HEADER_SIZE.min(em_width / NARROWEST));
        let room = (whole - 2.0 * margin) / (em_width * ADVANCE);
        // The middle part gives way to a long neighbour.
        let centred = ((room - middle as f64) / 2.0).min(room - after - middle as f64).max(before);

        let mut setter = self.setter();
        for (part, column) in parts.iter().zip([0.0, centred, room - right as f64]) {
            setter.set(part, Point::new(margin + column * ADVANCE * em_width, HEADER_BASELINE), em);
        }
        let (items, mut findings) = setter.finish(" of the header");
        if em_width < SMALLEST_READABLE {
            findings.add(FindingKind::TextLeftOut, "the header is too long for the page, and is too small to be read");
        }
        let grid = Grid { width, height, resolution, transform: Affine::scale_non_uniform(across, down) };
        Ok((paint(&items, grid, false)?, findings.finish(read.strict)?))
    }
}

fn paint(items: &[Item], grid: Grid, fit: bool) -> Result<Page, Error> {
    let is_abandoned = AtomicBool::new(false);
    let budget = Budget::new(0, &is_abandoned);
    let mut device = Device::new(grid, Contrast::Normal, &budget);
    device.paint(items, &mut GlyphCache::default())?;
    device.finish(&Options { fit, ..Options::default() }, &mut Vec::new())
}
