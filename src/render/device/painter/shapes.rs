//! Painting filled shapes and outlines.

use hayro_interpret::FillRule;
use hayro_interpret::kurbo::BezPath;

use super::{Job, Painter, Workshop};
use crate::page::Error;
use crate::render::device::mixing::Role;
use crate::render::device::outline::Outline;
use crate::render::device::window::Window;
use crate::render::list::{as_rectangle, rectangle_path, subpaths};

impl Painter {
    /// The path is in pixels.
    pub(super) fn fill(
        &mut self,
        path: &BezPath,
        rule: FillRule,
        role: Role,
        job: Job,
        shop: &mut Workshop,
    ) -> Result<(), Error> {
        let Some(rectangle) = as_rectangle(path.elements()) else {
            // Viewers show a rectangle that has no area as a hairline.
            for flat in subpaths(path).filter_map(as_rectangle).filter(|rectangle| rectangle.size().min_side() < 1e-6) {
                self.fill(&rectangle_path(flat), rule, role, job, shop)?;
            }
            return self.outline(&Outline::new(path, rule)?, true, role, job, shop);
        };
        let window = Window::nearest(rectangle);
        let Some(coat) = self.coat(job, window, role, shop)? else { return Ok(()) };
        self.lay(coat.window.spans(), &coat, shop.budget)
    }

    pub(super) fn outline(
        &mut self,
        outline: &Outline,
        with_dropouts: bool,
        role: Role,
        job: Job,
        shop: &mut Workshop,
    ) -> Result<(), Error> {
        let Some(coat) = self.coat(job, Window::around(outline.bounds.inflate(0.5, 0.5)), role, shop)? else {
            return Ok(());
        };
        shop.budget.spend(outline.steps(coat.window))?;
        let (canvas, brush, mut steps) = (self.top(), coat.brush(), 0);
        outline.spans(coat.window, with_dropouts, |span| steps += coat.lay(span, &brush, canvas));
        shop.budget.spend(steps)
    }
}
