//! Going through a list, and handing each item to the part that paints its kind.

use hayro_interpret::kurbo::Affine;

use super::{Job, Painter, STEPS_PER_ITEM, Workshop};
use crate::page::Error;
use crate::render::device::codes;
use crate::render::device::image::Place;
use crate::render::device::mixing::Role;
use crate::render::limits::CANVAS_BYTES;
use crate::render::list::{Drawing, Figure, Item, Paint};

/// The canvases are weighed each time that this many more steps have been spent. A step takes 21 bytes at most.
const STEPS_BETWEEN_WEIGHINGS: u64 = 1 << 24;

impl Painter {
    /// `transform` leads from the list's space to the canvas.
    pub(in crate::render::device) fn paint(
        &mut self,
        items: &[Item],
        transform: Affine,
        inherited: &Paint,
        shop: &mut Workshop,
    ) -> Result<(), Error> {
        let is_code = codes::find(items, transform.then_scale_non_uniform(shop.pixel.width, shop.pixel.height));
        for (item, is_code) in items.iter().zip(is_code) {
            shop.budget.spend(STEPS_PER_ITEM)?;
            match item {
                Item::Draw(Drawing { figure, paint, compositing }) => {
                    let paint = if matches!(paint, Paint::Inherited) { inherited } else { paint };
                    let role = if is_code { Role::Print } else { Role::Ground };
                    self.draw(figure, role, Job { paint, compositing, transform }, shop)?;
                }
                Item::BeginGroup(group) => self.begin_group(group, transform, shop)?,
                Item::EndGroup => self.end_group(shop)?,
            }
            if shop.budget.spent() > self.weighed_at + STEPS_BETWEEN_WEIGHINGS {
                self.weighed_at = shop.budget.spent();
                CANVAS_BYTES.check(shop.held_bytes + self.bytes())?;
            }
        }
        Ok(())
    }

    fn draw(&mut self, figure: &Figure, role: Role, job: Job, shop: &mut Workshop) -> Result<(), Error> {
        match figure {
            Figure::Fill(path, rule) => self.fill(&(job.transform * path), *rule, role, job, shop),
            Figure::Stroke(path, pen) => {
                let outline = shop.stroker.stroke(path, &pen.style, job.transform * pen.transform, true)?;
                // A line is at least a pixel wide, but a dash need not be a pixel long.
                let with_dropouts = !pen.style.dash_array.is_empty() || outline.bounds.size().min_side() < 1.0;
                self.outline(&outline, with_dropouts, role, job, shop)
            }
            Figure::Text(text) => self.text(text, job, shop),
            Figure::Image(image, transform) => self.image(image, Place::new(job.transform * *transform), job, shop),
        }
    }
}
