//! Laying the items of a list on a canvas.

use std::rc::Rc;

use hayro_interpret::FillRule;
use hayro_interpret::kurbo::{Affine, BezPath, Size};

use super::brush::{Brush, Fading, Ink, Patch};
use super::canvas::Canvas;
use super::clip::{Region, Regions};
use super::finish::prints_as;
use super::glyphs::{GlyphCache, is_small};
use super::image::{Place, has_toned_square, perimeter_and_area, spans_where};
use super::mixing::{Mixing, NO_PICTURE, PictureId, Role, VEILED};
use super::outline::Outline;
use super::pattern::{Tile, shade};
use super::plane::Plane;
use super::stroke::stroke;
use super::window::{Span, Window, whole};
use super::{codes, roles};
use crate::page::Error;
use crate::prepare::Contrast;
use crate::render::colour::{BlendMode, Colour, OPAQUE};
use crate::render::image::{Image, Mask, Samples};
use crate::render::limits::{Budget, CANVAS_BYTES};
use crate::render::list::{
    Compositing, Drawing, Figure, GlyphForm, Group, Item, Paint, SoftMask, Text, UNITS_PER_EM, as_rectangle,
    rectangle_path, subpaths,
};

const STEPS_PER_ITEM: u64 = 200;
const STEPS_PER_SPAN: u64 = 4;
const STEPS_PER_NEW_PIXEL: u64 = 6;
const STEPS_PER_NESTED_LIST: u64 = 10_000;
/// The canvases are weighed each time that this many more steps have been spent. A step takes 14 bytes at most.
const STEPS_BETWEEN_WEIGHINGS: u64 = 1 << 24;
/// A mask that shows tones in a square of this side, in points, cuts out a picture and not print.
const SMALLEST_CUT_OUT: f64 = 18.0;

/// What all the painters of a page share.
pub(super) struct Workshop<'a> {
    pub(super) budget: &'a Budget<'a>,
    pub(super) glyphs: &'a mut GlyphCache,
    /// The size of a pixel, in points.
    pub(super) pixel: Size,
    pub(super) contrast: Contrast,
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
    weighed_at: u64,
}

/// A drawing's paint and clip, ready for use within a window.
struct Coat {
    ink: Ink,
    window: Window,
    region: Option<Rc<Region>>,
    opacity: u8,
    soft_mask: Option<Rc<Plane>>,
    mixing: Mixing,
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
        Self { page: Canvas::new(width, height), groups, regions, soft_mask: None, picture, weighed_at: 0 }
    }

    pub(super) fn canvas(&mut self) -> &mut Canvas {
        &mut self.page
    }

    fn top(&mut self) -> &mut Canvas {
        self.groups.last_mut().map_or(&mut self.page, |(canvas, ..)| canvas)
    }

    /// `transform` leads from the list's space to the canvas.
    pub(super) fn paint(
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

    fn bytes(&self) -> u64 {
        let groups =
            self.groups.iter().map(|(canvas, _, mask)| canvas.bytes() + mask.as_ref().map_or(0, |mask| mask.bytes()));
        self.page.bytes() + groups.sum::<u64>()
    }

    fn draw(&mut self, figure: &Figure, role: Role, job: Job, shop: &mut Workshop) -> Result<(), Error> {
        match figure {
            Figure::Fill(path, rule) => self.fill(&(job.transform * path), *rule, role, job, shop),
            Figure::Stroke(path, pen) => {
                let outline = stroke(path, &pen.style, job.transform * pen.transform, true)?;
                // A line is at least a pixel wide, but a dash need not be a pixel long.
                let with_dropouts = !pen.style.dash_array.is_empty() || outline.bounds.size().min_side() < 1.0;
                self.outline(&outline, with_dropouts, role, job, shop)
            }
            Figure::Text(text) => self.text(text, job, shop),
            Figure::Image(image, transform) => self.image(image, Place::new(job.transform * *transform), job, shop),
        }
    }

    /// The path is in pixels.
    fn fill(&mut self, path: &BezPath, rule: FillRule, role: Role, job: Job, shop: &mut Workshop) -> Result<(), Error> {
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

    fn outline(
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
        let mut spans = Vec::new();
        outline.spans(coat.window, with_dropouts, |span| spans.push(span));
        self.lay(spans, &coat, shop.budget)
    }

    fn text(&mut self, text: &Text, job: Job, shop: &mut Workshop) -> Result<(), Error> {
        let scale = (job.transform * text.scale).with_translation((0.0, 0.0).into());
        let [_, _, across, down, ..] = scale.as_coeffs();
        let size = UNITS_PER_EM * (across * shop.pixel.width).hypot(down * shop.pixel.height);
        let colour = flat_colour(job);
        let role = roles::of_text(size, colour);
        // One colour serves the whole run. A pattern is only worked out for each glyph's own pixels.
        let shared = if colour.is_some() { self.coat(job, self.page.window(), role, shop)? } else { None };

        for (glyph, origin) in &text.glyphs {
            shop.budget.spend(STEPS_PER_ITEM)?;
            let exact = (job.transform * *origin).to_vec2();
            let transform = scale.with_translation(if is_small(scale) { exact.round() } else { exact });
            let is_stroked = text.pen.is_some() && matches!(glyph.form, GlyphForm::Outline(_));
            if !is_stroked && let Some(bitmap) = shop.glyphs.bitmap(glyph, scale, shop.budget)? {
                let (x, y) = (whole(exact.x.round()), whole(exact.y.round()));
                let window = bitmap.window.moved(x, y);
                let own = if colour.is_none() { self.coat(job, window, role, shop)? } else { None };
                let Some(coat) = shared.as_ref().or(own.as_ref()) else { continue };
                match (&bitmap.rows, coat.brush().solid) {
                    (Some(rows), Some(colour)) if coat.region.is_none() && coat.window.contains(window) => {
                        self.top().stamp(window.left as usize, window.top as usize, rows, colour, role);
                    }
                    _ => self.lay(bitmap.spans.iter().map(|span| span.moved(x, y)), coat, shop.budget)?,
                }
                continue;
            }
            match (&glyph.form, &text.pen) {
                (GlyphForm::Outline(outline), Some(pen)) => {
                    let from_pen = job.transform * pen.transform;
                    let path = from_pen.inverse() * transform * shop.glyphs.path(outline, scale);
                    self.outline(&stroke(&path, &pen.style, from_pen, false)?, true, role, job, shop)?;
                }
                (GlyphForm::Outline(outline), None) => {
                    self.fill(&(transform * shop.glyphs.path(outline, scale)), FillRule::NonZero, role, job, shop)?;
                }
                (GlyphForm::Procedure(items), _) => self.procedure(items, transform, job, shop)?,
            }
        }
        Ok(())
    }

    /// Draws a Type 3 glyph that is a picture of its own.
    fn procedure(&mut self, items: &[Item], transform: Affine, job: Job, shop: &mut Workshop) -> Result<(), Error> {
        let size = self.page.window();
        let canvas = self.apart(size, shop, |painter, shop| painter.paint(items, transform, job.paint, shop))?;
        let window = canvas.painted_window();
        let Some(coat) = self.coat(Job { paint: &Paint::Inherited, ..job }, window, Role::Ground, shop)? else {
            return Ok(());
        };
        shop.budget.spend(coat.window.pixels() * STEPS_PER_NEW_PIXEL)?;
        let coat = Coat { ink: Ink::Patch(canvas.patch(coat.window)), ..coat };
        self.lay(coat.window.spans(), &coat, shop.budget)
    }

    fn image(&mut self, image: &Image, place: Place, job: Job, shop: &mut Workshop) -> Result<(), Error> {
        let paint = if matches!(image.samples, Samples::Stencil(_)) { job.paint } else { &Paint::Inherited };
        let Some(mut coat) = self.coat(Job { paint, ..job }, place.window, Role::Ground, shop)? else { return Ok(()) };
        let (window, (width, height)) = (coat.window, image.size());
        let pixels = (u64::from(width) * u64::from(height)).max(image.bytes()) + window.pixels();
        shop.budget.spend(pixels * STEPS_PER_NEW_PIXEL)?;

        match (&image.samples, &image.mask) {
            (Samples::Stencil(bits), _) => self.ink(&place.bits(bits, window, shop.contrast)?, coat, shop),
            (&Samples::TwoColours { ref bits, ink, paper }, None) if prints_as(paper) == Some(Colour::WHITE) => {
                let values = place.bits(bits, window, shop.contrast)?;
                let mut bare = place.coverage(window);
                // Opaque paper goes under the ink too, since ink that is print is not painted on the ground.
                if !job.compositing.is_plain() || ink.alpha() != OPAQUE {
                    bare.iter_mut().zip(&values).for_each(|(bare, inked)| *bare &= !inked);
                }
                coat.ink = Ink::Flat(paper);
                self.lay(spans_where(&bare, window, OPAQUE), &coat, shop.budget)?;
                self.ink(&values, Coat { ink: Ink::Flat(ink), ..coat }, shop)
            }
            _ => {
                let alphas = place.alphas(image, window, shop.contrast)?;
                let patch = place.colours(image, &alphas, window, shop.contrast)?;
                if matches!(image.mask, Some(Mask::Bits(_))) && is_print(&alphas, &patch, shop.pixel) {
                    coat.mixing.role = Role::Print;
                } else {
                    coat.mixing.picture = self.picture_for(place.window);
                }
                coat.ink = Ink::Patch(patch);
                self.lay(window.spans(), &coat, shop.budget)
            }
        }
    }

    /// Paints the pixels of a window whose values are set: as print, if they look like it and are not black anyway.
    fn ink(&mut self, values: &[u8], mut coat: Coat, shop: &Workshop) -> Result<(), Error> {
        if let Ink::Flat(colour) = coat.ink
            && coat.brush().solid != Some(Colour::BLACK)
        {
            let (perimeter, area) = perimeter_and_area(values, coat.window.width(), shop.pixel);
            if roles::is_print(perimeter, area, colour.faded(coat.opacity)) {
                coat.mixing.role = Role::Print;
            }
        }
        self.lay(spans_where(values, coat.window, OPAQUE), &coat, shop.budget)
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

    /// The coat for a figure within `bounds`, unless nothing of those can be seen.
    fn coat(&mut self, job: Job, bounds: Window, role: Role, shop: &mut Workshop) -> Result<Option<Coat>, Error> {
        let Compositing { clip, opacity, blend_mode, soft_mask } = job.compositing;
        let window = self.window_of(job.compositing, job.transform).intersect(bounds);
        if window.pixels() == 0 {
            return Ok(None);
        }
        let region =
            clip.path.as_ref().map(|path| self.regions.of(path, job.transform, self.page.window(), shop.budget));
        let soft_mask = soft_mask.as_ref().map(|mask| self.soft_mask(mask, job.transform, shop)).transpose()?;
        let mut mixing = self.mixing(role, *blend_mode);
        let ink = match job.paint {
            Paint::Colour(colour) => Ink::Flat(*colour),
            Paint::Inherited => Ink::Flat(Colour::CLEAR),
            Paint::Shading(shading, transform, transfer) => {
                shop.budget.spend(window.pixels() * STEPS_PER_NEW_PIXEL)?;
                Ink::Patch(shade(shading, transfer.as_deref(), job.transform * *transform, window, shop.budget)?)
            }
            Paint::Tiling(tiling, transform, colour) => {
                shop.budget.spend(window.pixels() * STEPS_PER_NEW_PIXEL)?;
                let tile = Tile::new(tiling, job.transform * *transform, window);
                let canvas = self.apart(tile.size(), shop, |painter, shop| {
                    for copy in tile.copies() {
                        shop.budget.spend(STEPS_PER_NESTED_LIST)?;
                        painter.paint(&tiling.items, copy, &Paint::Colour(*colour), shop)?;
                    }
                    Ok(())
                })?;
                if canvas.has_picture() {
                    mixing.picture = self.picture_for(window);
                }
                Ink::Patch(tile.repeat(&canvas.patch(canvas.window()), window))
            }
        };
        Ok(Some(Coat { ink, window, region: region.transpose()?, opacity: *opacity, soft_mask, mixing }))
    }

    fn window_of(&self, compositing: &Compositing, transform: Affine) -> Window {
        self.page.window().intersect(Window::around(transform.transform_rect_bbox(compositing.clip.bounds)))
    }

    fn mixing(&self, role: Role, blend_mode: BlendMode) -> Mixing {
        let knocks_out = self.groups.last().is_some_and(|(_, group, _)| group.is_knockout);
        Mixing { role, blend_mode, knocks_out, picture: NO_PICTURE }
    }

    fn lay(&mut self, spans: impl IntoIterator<Item = Span>, coat: &Coat, budget: &Budget) -> Result<(), Error> {
        let (canvas, brush, mut steps) = (self.top(), coat.brush(), 0);
        for span in spans.into_iter().filter_map(|span| coat.window.cut(span)) {
            let mut paint = |span| steps += STEPS_PER_SPAN + canvas.paint(span, &brush);
            match &coat.region {
                Some(region) => region.cut(span, paint),
                None => paint(span),
            }
        }
        budget.spend(steps)
    }

    fn begin_group(&mut self, group: &Group, transform: Affine, shop: &mut Workshop) -> Result<(), Error> {
        let mask =
            group.compositing.soft_mask.as_ref().map(|mask| self.soft_mask(mask, transform, shop)).transpose()?;
        let window =
            if group.sees_backdrop { self.window_of(&group.compositing, transform) } else { Window::of_size(0, 0) };
        shop.budget.spend((self.page.width * window.height() + self.page.height()) as u64)?;
        let canvas = self.top().copy_within(window);
        self.groups.push((canvas, group.clone(), mask));
        Ok(())
    }

    fn end_group(&mut self, shop: &mut Workshop) -> Result<(), Error> {
        let Some((canvas, group, mask)) = self.groups.pop() else { return Ok(()) };
        let mixing = (!group.sees_backdrop).then(|| self.mixing(Role::Ground, group.compositing.blend_mode));
        let fading = Fading { opacity: group.compositing.opacity, soft_mask: mask.as_deref() };
        shop.budget.spend(self.top().paint_group(&canvas, fading, mixing))
    }

    /// Gives what `draw` paints on a canvas of its own.
    fn apart(
        &self,
        size: Window,
        shop: &mut Workshop,
        draw: impl FnOnce(&mut Self, &mut Workshop) -> Result<(), Error>,
    ) -> Result<Canvas, Error> {
        shop.budget.spend(STEPS_PER_NESTED_LIST + size.height() as u64)?;
        let held_before = shop.held_bytes;
        // Weighing would take longer than most masks do, so this painter counts as having filled its page once.
        shop.held_bytes += STEPS_PER_NEW_PIXEL * self.page.window().pixels().min(shop.budget.spent());
        let mut painter = Self { weighed_at: shop.budget.spent(), ..Self::new(size.width(), size.height()) };
        draw(&mut painter, shop)?;
        shop.held_bytes = held_before;
        Ok(painter.page)
    }

    fn soft_mask(&mut self, mask: &Rc<SoftMask>, transform: Affine, shop: &mut Workshop) -> Result<Rc<Plane>, Error> {
        if let Some((_, _, plane)) =
            self.soft_mask.as_ref().filter(|known| Rc::ptr_eq(&known.0, mask) && known.1 == transform)
        {
            return Ok(plane.clone());
        }
        let black = Paint::Colour(Colour::BLACK);
        let canvas =
            self.apart(self.page.window(), shop, |painter, shop| painter.paint(&mask.items, transform, &black, shop))?;
        let plane = Rc::new(canvas.to_plane(|colour| {
            let value =
                mask.backdrop.map_or(colour.alpha(), |backdrop| colour.over(backdrop, BlendMode::Normal).tone());
            mask.transfer[usize::from(value)]
        }));
        shop.budget.spend(plane.bytes())?;
        self.soft_mask = Some((mask.clone(), transform, plane.clone()));
        Ok(plane)
    }
}

impl Coat {
    fn brush(&self) -> Brush<'_> {
        let fading = Fading { opacity: self.opacity, soft_mask: self.soft_mask.as_deref() };
        Brush::new(&self.ink, fading, self.mixing)
    }
}

fn flat_colour(job: Job) -> Option<Colour> {
    if let Paint::Colour(colour) = job.paint { Some(colour.faded(job.compositing.opacity)) } else { None }
}

/// Whether a mask cuts out print. Scanners store that as a fine mask over a coarse picture of the ink's colours.
fn is_print(alphas: &[u8], patch: &Patch, pixel: Size) -> bool {
    let (perimeter, area) = perimeter_and_area(alphas, patch.window.width(), pixel);
    roles::is_slender(perimeter, area, None)
        && !has_toned_square(patch, (SMALLEST_CUT_OUT / pixel.width).max(1.0) as usize)
}
