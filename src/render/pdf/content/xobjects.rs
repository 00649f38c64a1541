//! Forms, groups and images (ISO 32000, 8.8 to 8.10 and 11.6.6).

use std::rc::Rc;

use hayro_interpret::FillRule;
use hayro_interpret::hayro_syntax::object::{Dict, Name, Stream};
use hayro_interpret::hayro_syntax::page::Resources;
use hayro_interpret::kurbo::{Affine, Rect};

use super::reader::Interpreter;
use super::state::{Side, State};
use crate::page::Error;
use crate::render::colour::{BlendMode, Colour, OPAQUE};
use crate::render::image::{Image, Samples};
use crate::render::list::{Compositing, Figure, Group, Paint, rectangle_path};
use crate::render::pdf::image::Loader;
use crate::render::pdf::objects::{has_name, matrix, rectangle};
use crate::render::pdf::optional::Visibility;

/// A page keeps this many bytes of images, in case they are drawn again.
const KEPT_IMAGE_BYTES: u64 = 32 << 20;

impl<'a> Interpreter<'a, '_> {
    pub(super) fn x_object(&mut self, name: &Name, resources: &Resources<'a>, state: &State<'a>) -> Result<(), Error> {
        let is_known =
            |stream: &Stream| has_name(stream.dict(), "Subtype", "Image") || has_name(stream.dict(), "Subtype", "Form");
        let Some(stream) = resources.get_x_object(name).filter(is_known) else {
            self.report_missing("image or form", name, state);
            return Ok(());
        };
        let own = self.caches.layers.visibility(stream.dict(), b"OC");
        if state.visibility == Visibility::Everywhere {
            self.note_layer(own);
        }
        let state = State { visibility: state.visibility.and(own), ..state.clone() };
        if has_name(stream.dict(), "Subtype", "Form") {
            self.form(&stream, resources, state)
        } else {
            self.image(&stream, resources, &state)
        }
    }

    /// `inherited` serves a form that has no resources of its own.
    pub(super) fn form(
        &mut self,
        stream: &Stream<'a>,
        inherited: &Resources<'a>,
        state: State<'a>,
    ) -> Result<(), Error> {
        let own = stream.dict().get("Resources").map(Resources::new);
        self.form_with(stream, own.as_ref().unwrap_or(inherited), state)
    }

    pub(in crate::render::pdf) fn form_with(
        &mut self,
        stream: &Stream<'a>,
        resources: &Resources<'a>,
        mut state: State<'a>,
    ) -> Result<(), Error> {
        state.ctm *= matrix(stream.dict());
        if let Some(bounds) = rectangle(stream.dict(), "BBox") {
            state.compositing.clip =
                state.compositing.clip.narrowed(state.ctm * rectangle_path(bounds), FillRule::NonZero);
        }
        if !state.shows() {
            return Ok(());
        }
        let content = self.content(stream)?;
        let Some(attributes) = stream.dict().get::<Dict>("Group") else { return self.run(&content, resources, state) };
        let is_set = |key| attributes.get(key) == Some(true);
        self.group(state, is_set("I"), is_set("K"), |page, state| page.run(&content, resources, state))
    }

    /// Has what `draw` draws put together first, and then painted with the opacity, blend mode and mask of `state`.
    pub(in crate::render::pdf) fn group(
        &mut self,
        mut state: State<'a>,
        is_isolated: bool,
        is_knockout: bool,
        draw: impl FnOnce(&mut Self, State<'a>) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let mut compositing = Compositing { opacity: state.fill.opacity, ..state.compositing.clone() };
        if state.visibility == Visibility::OnScreen {
            state.veil.only_darkens |= std::mem::take(&mut compositing.blend_mode).only_darkens();
        }
        (state.compositing, state.fill.opacity, state.stroke.opacity) =
            (Compositing::within(compositing.clip.clone()), OPAQUE, OPAQUE);
        let sees_backdrop = !is_isolated && !is_knockout && compositing.blend_mode == BlendMode::Normal;
        if compositing.opacity == 0 {
            return Ok(());
        }
        if sees_backdrop && compositing.is_plain() {
            return draw(self, state);
        }
        self.recorder.begin_group(Group { compositing, sees_backdrop, is_knockout });
        draw(self, state)?;
        self.recorder.end_group();
        Ok(())
    }

    pub(super) fn image<'s>(
        &mut self,
        stream: &Stream<'s>,
        resources: &Resources<'a>,
        state: &State,
    ) -> Result<(), Error>
    where
        'a: 's,
    {
        // The first row of an image is at the top of its unit square.
        let transform = state.ctm * Affine::new([1.0, 0.0, 0.0, -1.0, 0.0, 1.0]);
        let bounds = transform.transform_rect_bbox(Rect::new(0.0, 0.0, 1.0, 1.0));
        if !state.shows() || state.fill.opacity == 0 || !bounds.overlaps(state.compositing.clip.bounds) {
            return Ok(());
        }
        let Some(image) = self.load_image(stream, resources, state)? else { return Ok(()) };
        let (is_stencil, has_own_mask) =
            (matches!(image.samples, Samples::Stencil(_)), stream.dict().contains_key("SMask"));
        let mut drawing = state.drawing(Figure::Image(image, transform), Side::Fill);
        if !is_stencil {
            drawing.paint = Paint::Colour(Colour::BLACK);
        }
        if has_own_mask {
            drawing.compositing.soft_mask = None;
        }
        self.draw(drawing, state)
    }

    fn load_image<'s>(
        &mut self,
        stream: &Stream<'s>,
        resources: &Resources<'a>,
        state: &State,
    ) -> Result<Option<Rc<Image>>, Error>
    where
        'a: 's,
    {
        let size = self.size_of_image(state.ctm);
        let key = stream.dict().obj_id().filter(|_| state.transfer.is_none()).map(|id| (id, size));
        if let Some(image) = key.and_then(|key| self.images.0.get(&key)) {
            return Ok(image.clone());
        }
        let mut loader = Loader {
            read: self.setting.read,
            budget: self.setting.budget,
            spaces: &mut self.caches.spaces,
            named_spaces: &resources.color_spaces,
            weight: &mut self.weight,
            findings: &mut self.findings,
            transfer: state.transfer.as_deref(),
            size,
        };
        let image = loader.load(stream)?.map(Rc::new);
        let (kept, bytes) = &mut self.images;
        *bytes += image.as_ref().map_or(0, |image| image.bytes());
        if *bytes > KEPT_IMAGE_BYTES {
            (*kept, *bytes) = Default::default();
        }
        kept.extend(key.map(|key| (key, image.clone())));
        Ok(image)
    }
}
