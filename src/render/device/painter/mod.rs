//! Laying the items of a list on a canvas.
//!
//! This file has what a painter keeps as it goes. [`items`] goes through the list, and the others each paint one kind.

mod coat;
mod groups;
mod images;
mod items;
mod shapes;
mod text;

use std::rc::Rc;

use hayro_interpret::kurbo::{Affine, Rect, Size};

use super::canvas::Canvas;
use super::clip::Regions;
use super::glyphs::GlyphCache;
use super::mixing::{Mixing, NO_PICTURE, PictureId, Role, VEILED};
use super::plane::Plane;
use super::stroke::Stroker;
use super::window::Window;
use crate::prepare::Contrast;
use crate::render::colour::BlendMode;
use crate::render::limits::Budget;
use crate::render::list::{Compositing, Group, Paint, SoftMask};

const STEPS_PER_ITEM: u64 = 200;
const STEPS_PER_NEW_PIXEL: u64 = 6;
const STEPS_PER_NESTED_LIST: u64 = 10_000;

/// What all the painters of a page share.
pub(super) struct Workshop<'a> {
    pub(super) budget: &'a Budget<'a>,
    pub(super) glyphs: &'a mut GlyphCache,
    /// The size of a pixel, in points.
    pub(super) pixel: Size,
    pub(super) contrast: Contrast,
    pub(super) stroker: Stroker,
    /// The memory of the painters that wait for this one.
    pub(super) held_bytes: u64,
}

pub(super) struct Painter {
    page: Canvas,
    /// The groups that are open, each with its canvas and its soft mask.
    groups: Vec<(Canvas, Group, Option<Rc<Plane>>)>,
    regions: Regions,
    /// The soft mask that was drawn last.
    soft_mask: Option<(Rc<SoftMask>, Affine, Rc<Plane>)>,
    /// The last picture, and all that it covers. Images that are tiles of one picture share it.
    picture: (PictureId, Window),
    /// The clip that was used last, with its transform and its window.
    clip: Option<(Rect, Affine, Window)>,
    weighed_at: u64,
}

/// A drawing, and how it gets to the canvas.
#[derive(Clone, Copy)]
struct Job<'a> {
    paint: &'a Paint,
    compositing: &'a Compositing,
    transform: Affine,
}

impl Painter {
    pub(super) fn new(width: usize, height: usize) -> Self {
        let (groups, regions, picture) = (Vec::new(), Regions::default(), (NO_PICTURE, Window::of_size(0, 0)));
        Self { page: Canvas::new(width, height), groups, regions, soft_mask: None, picture, clip: None, weighed_at: 0 }
    }

    pub(super) fn canvas(&mut self) -> &mut Canvas {
        &mut self.page
    }

    fn top(&mut self) -> &mut Canvas {
        self.groups.last_mut().map_or(&mut self.page, |(canvas, ..)| canvas)
    }

    fn bytes(&self) -> u64 {
        let groups =
            self.groups.iter().map(|(canvas, _, mask)| canvas.bytes() + mask.as_ref().map_or(0, |mask| mask.bytes()));
        self.page.bytes() + groups.sum::<u64>()
    }

    /// The pixels within the bounds of a clip.
    fn window_of(&mut self, compositing: &Compositing, transform: Affine) -> Window {
        let bounds = compositing.clip.bounds;
        if let Some((_, _, window)) = self.clip.filter(|known| known.0 == bounds && known.1 == transform) {
            return window;
        }
        let window = self.page.window().intersect(Window::around(transform.transform_rect_bbox(bounds)));
        self.clip = Some((bounds, transform, window));
        window
    }

    fn mixing(&self, role: Role, blend_mode: BlendMode) -> Mixing {
        let knocks_out = self.groups.last().is_some_and(|(_, group, _)| group.is_knockout);
        Mixing { role, blend_mode, knocks_out, picture: NO_PICTURE }
    }

    /// The picture that an image belongs to: the last one, if it lies right beside that as a strip or tile does.
    fn picture_for(&mut self, window: Window) -> PictureId {
        let (id, last) = self.picture;
        let touches = last.intersect(window.grown(1, 1)).pixels() > 0;
        let is_aligned = [window.left - last.left, window.top - last.top, window.bottom - last.bottom]
            .iter()
            .any(|gap| gap.abs() <= 1);
        let is_over_it = last.intersect(window.grown(-1, -1)).pixels() > 0 && window.bottom != last.bottom;
        let is_tile = touches && is_aligned && !is_over_it && window != last;
        self.picture = if is_tile { (id, last.union(window)) } else { ((id + 1).min(VEILED - 1), window) };
        self.picture.0
    }
}
