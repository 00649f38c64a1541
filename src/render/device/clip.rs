//! The pixels that clipping paths leave.

use std::ops::Range;
use std::rc::Rc;

use hayro_interpret::kurbo::Affine;

use super::outline::Outline;
use super::window::{Span, Window};
use crate::page::Error;
use crate::render::limits::{Budget, CANVAS_BYTES};
use crate::render::list::ClipPath;

/// Spans in the order of reading.
pub(super) struct Region {
    spans: Vec<Span>,
    top: i32,
    /// Where the spans of each row begin, and the last end.
    rows: Vec<usize>,
}

impl Region {
    fn new(spans: Vec<Span>) -> Self {
        let (top, bottom) = spans.first().zip(spans.last()).map_or((0, 0), |(first, last)| (first.y, last.y + 1));
        let rows = (top..=bottom).map(|y| spans.partition_point(|span| span.y < y)).collect();
        Self { spans, top, rows }
    }

    fn row(&self, y: i32) -> Option<Range<usize>> {
        let index = usize::try_from(y - self.top).ok()?;
        Some(*self.rows.get(index)?..*self.rows.get(index + 1)?)
    }

    /// Gives the parts of `span` that lie inside.
    #[inline]
    pub(super) fn cut(&self, span: Span, mut take: impl FnMut(Span)) {
        let row = &self.spans[self.row(span.y).unwrap_or_default()];
        let reached = &row[row.partition_point(|part| part.right <= span.left)..];
        for part in reached.iter().take_while(|part| part.left < span.right) {
            take(Span { left: part.left.max(span.left), right: part.right.min(span.right), ..span });
        }
    }

    fn bytes(&self) -> u64 {
        (size_of_val(&self.spans[..]) + size_of_val(&self.rows[..])) as u64
    }
}

/// The regions of the clip that was used last, from its outermost path on, with the memory up to each.
#[derive(Default)]
pub(super) struct Regions {
    transform: Affine,
    known: Vec<(Rc<ClipPath>, Rc<Region>, u64)>,
}

impl Regions {
    pub(super) fn of(
        &mut self,
        clip: &Rc<ClipPath>,
        transform: Affine,
        canvas: Window,
        budget: &Budget,
    ) -> Result<Rc<Region>, Error> {
        if self.transform != transform {
            *self = Self { transform, known: Vec::new() };
        }
        let is_known =
            |path: &Rc<ClipPath>| self.known.get(path.depth - 1).is_some_and(|known| Rc::ptr_eq(&known.0, path));
        let outwards = std::iter::successors(Some(clip), |path| path.outer.as_ref());
        let unknown: Vec<&Rc<ClipPath>> = outwards.take_while(|path| !is_known(path)).collect();
        for &path in unknown.iter().rev() {
            self.known.truncate(path.depth - 1);
            let outline = Outline::new(path.path.iter().map(|element| transform * element), path.rule)?;
            budget.spend(outline.steps(canvas.intersect(Window::around(outline.bounds))))?;
            let mut spans = Vec::new();
            outline.spans(canvas, true, |span| match self.known.last() {
                Some((_, outer, _)) => outer.cut(span, |part| spans.push(part)),
                None => spans.push(span),
            });
            let region = Region::new(spans);
            let bytes = region.bytes() + self.known.last().map_or(0, |known| known.2);
            CANVAS_BYTES.check(bytes)?;
            self.known.push((path.clone(), Rc::new(region), bytes));
        }
        Ok(self.known[clip.depth - 1].1.clone())
    }
}
