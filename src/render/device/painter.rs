//! The device that the interpreter draws on.

use std::rc::Rc;

use hayro_interpret::font::{Glyph, GlyphRun};
use hayro_interpret::kurbo::{Affine, BezPath, Size};
use hayro_interpret::pattern::Pattern;
use hayro_interpret::{
    BlendMode, CacheKey, ClipPath, Device, DrawMode, DrawProps, FillRule, Image, ImageDrawProps, MaskType, Paint,
    SoftMask, StrokeProps,
};

use super::canvas::{Role, Source};
use super::colour::{BLACK, Colour, WHITE, to_byte};
use super::glyphs::{Glyphs, UNITS_PER_EM, colour_of, is_small};
use super::image::Place;
use super::missing::Missing;
use super::outline::{Outline, as_rectangle};
use super::pattern::{Tile, shade};
use super::pictures::Showing;
use super::plane::{Plane, Window, whole};
use super::print::Setting;
use super::roles::{self, Fill, Fills};
use super::stroke::stroke;
use super::surface::{Ink, Shape, Surface};
use crate::page::Error;
use crate::page::ReadOptions;
use crate::prepare::binarize::Method;
use crate::render::findings::FindingSet;
use crate::render::limits::{Budget, NESTING};

const STEPS_PER_CALL: u64 = 200;
const STEPS_PER_NEW_PIXEL: u64 = 6;
const STEPS_PER_NESTED_CONTENT: u64 = 10_000;

/// What all the painters of a page share.
pub(super) struct Shared<'p> {
    pub(super) read: &'p ReadOptions,
    pub(super) method: Method,
    pub(super) budget: &'p Budget<'p>,
    pub(super) has_text: bool,
    /// The size of a pixel, in points.
    pub(super) pixel: Size,
    pub(super) glyphs: &'p mut Glyphs,
    pub(super) findings: &'p mut FindingSet,
    pub(super) missing: Missing,
    /// The interpreter takes no error from a device. So the first is kept here, and nothing more is drawn.
    pub(super) failure: Option<Error>,
    /// Patterns, masks and glyph procedures that are being drawn.
    pub(super) depth: u64,
}

pub(super) struct Painter<'s, 'p> {
    pub(super) surface: Surface,
    shared: &'s mut Shared<'p>,
    fills: Fills,
    /// The soft mask that was drawn last, under its key.
    soft_mask: Option<(u128, Rc<Plane>)>,
}

impl<'s, 'p> Painter<'s, 'p> {
    pub(super) fn new(surface: Surface, shared: &'s mut Shared<'p>) -> Self {
        Self { surface, shared, fills: Fills::default(), soft_mask: None }
    }

    fn attempt(&mut self, work: impl FnOnce(&mut Self) -> Result<(), Error>) {
        if self.shared.failure.is_none() {
            self.shared.failure = self.shared.budget.spend(STEPS_PER_CALL).and_then(|()| work(self)).err();
        }
    }

    /// Interprets content that this device itself calls for.
    fn nest(&mut self, interpret: impl FnOnce(&mut Self)) -> Result<(), Error> {
        self.shared.budget.spend(STEPS_PER_NESTED_CONTENT)?;
        NESTING.check(self.shared.depth + 1)?;
        self.shared.depth += 1;
        interpret(self);
        self.shared.depth -= 1;
        self.shared.failure.take().map_or(Ok(()), Err)
    }

    /// Gives the tones of what `draw` paints on a canvas of its own.
    fn draw_apart(
        &mut self,
        size: Window,
        tone: u8,
        draw: impl Fn(&mut Painter) -> Result<(), Error>,
    ) -> Result<Plane, Error> {
        let mut painter = Painter::new(self.surface.apart(size, tone)?, self.shared);
        draw(&mut painter)?;
        let tones = painter.surface.canvas.tones;
        self.shared.budget.spend(tones.bytes())?;
        Ok(tones)
    }

    fn soft_mask(&mut self, mask: &SoftMask) -> Result<Rc<Plane>, Error> {
        let key = mask.cache_key();
        if let Some((_, plane)) = self.soft_mask.as_ref().filter(|(known, _)| *known == key) {
            return Ok(plane.clone());
        }
        let mut transfer: [u8; 256] = std::array::from_fn(|value| value as u8);
        mask.transfer_function().inspect(|function| function.apply_to(&mut transfer));
        let size = self.surface.window();
        let mut draw_on = |tone| self.draw_apart(size, tone, |painter| painter.nest(|painter| mask.interpret(painter)));
        let plane = match mask.mask_type() {
            MaskType::Luminosity => {
                let tones = draw_on(Colour::of(mask.background_color().to_rgba()).tone)?;
                tones.zip(&tones, |tone, _| transfer[usize::from(tone)])
            }
            MaskType::Alpha => draw_on(BLACK)?
                .zip(&draw_on(WHITE)?, |black, white| transfer[usize::from(Colour::from_trials(black, white).alpha)]),
        };
        Ok(self.soft_mask.insert((key, Rc::new(plane))).1.clone())
    }

    /// The colours of a pattern within `window`.
    fn pattern(&mut self, pattern: &Pattern, window: Window, is_stroke: bool) -> Result<Source, Error> {
        self.shared.budget.spend(window.pixels() * STEPS_PER_NEW_PIXEL)?;
        let cell = match pattern {
            Pattern::Shading(shading) => return shade(shading, window, self.shared.budget).map(Source::Patch),
            Pattern::Tiling(cell) => cell,
        };
        let tile = Tile::new(cell, window);
        let draw = |painter: &mut Painter| {
            tile.copies().try_for_each(|copy| painter.nest(|painter| _ = cell.interpret(painter, copy, is_stroke)))
        };
        let on_black = self.draw_apart(tile.size(), BLACK, draw)?;
        let on_white = self.draw_apart(tile.size(), WHITE, draw)?;
        Ok(Source::Patch(tile.repeat(&on_black, &on_white, window)))
    }

    /// The ink for a shape within `bounds`, unless nothing of those can be seen.
    fn ink(&mut self, props: &DrawProps, bounds: Window, is_stroke: bool) -> Result<Option<Ink>, Error> {
        let window = self.surface.clip.window.intersect(bounds);
        if window.pixels() == 0 {
            return Ok(None);
        }
        let source = match &props.paint {
            Paint::Color(colour) => Source::Flat(Colour::of(colour.to_rgba())),
            Paint::Pattern(pattern) => self.pattern(pattern, window, is_stroke)?,
        };
        let soft_mask = props.soft_mask.as_ref().map(|mask| self.soft_mask(mask)).transpose()?;
        Ok(Some(Ink { source, window, blend_mode: props.blend_mode, soft_mask }))
    }

    /// The length in points of a unit along the y axis of `transform`.
    fn points(&self, transform: Affine) -> f64 {
        let [_, _, across, down, ..] = transform.as_coeffs();
        (across * self.shared.pixel.width).hypot(down * self.shared.pixel.height)
    }

    /// Without a `role`, the shape and its colour decide.
    fn fill(&mut self, path: &BezPath, rule: FillRule, props: &DrawProps, role: Option<Role>) -> Result<(), Error> {
        let outline = Outline::new(path, rule)?;

        let Some(ink) = self.ink(props, Window::around(outline.bounds.inflate(0.5, 0.5)), false)? else {
            return Ok(());
        };
        let colour = if let Source::Flat(colour) = ink.source { Some(colour) } else { None };
        let by_shape = |colour| self.fills.role(Fill::new(path, &outline, colour, ink.window, self.shared.pixel));
        let role = role.or_else(|| colour.map(by_shape)).unwrap_or(Role::Area);
        let shape = match as_rectangle(path) {
            Some(rectangle) => Shape::Rectangle(Window::nearest(rectangle)),
            None => Shape::Outline { outline: &outline, with_dropouts: roles::keeps_thin_parts(role, colour) },
        };
        self.surface.paint(shape, role, &ink, self.shared.budget)
    }

    fn stroke(
        &mut self,
        path: &BezPath,
        style: &StrokeProps,
        props: &DrawProps,
        role: Option<Role>,
    ) -> Result<(), Error> {
        let outline = stroke(path, style, props.transform, role.is_none())?;
        let Some(ink) = self.ink(props, Window::around(outline.bounds), true)? else { return Ok(()) };
        // A line is at least a pixel wide, but a dash need not be a pixel long.
        let with_dropouts = role.is_some() || !style.dash_array.is_empty() || outline.bounds.size().min_side() < 1.0;
        let role = role.unwrap_or(roles::of_stroke(f64::from(style.line_width) * self.points(props.transform)));
        let shape = Shape::Outline { outline: &outline, with_dropouts };
        self.surface.paint(shape, role, &ink, self.shared.budget)
    }

    fn text<'a>(&mut self, run: &GlyphRun<'_, 'a>, props: &DrawProps<'a>, mode: &DrawMode) -> Result<(), Error> {
        let (Some(first), false) = (run.glyphs().first(), matches!(mode, DrawMode::Invisible)) else { return Ok(()) };
        let colour = colour_of(&props.paint);
        let size = UNITS_PER_EM * self.points(props.transform * first.transform());
        let role = roles::of_text(size, colour.map(|colour| colour.faded(self.surface.clip.final_opacity())));
        // One colour serves the whole run. A pattern is only worked out for each glyph's own pixels.
        let is_filled_flat = colour.is_some() && matches!(mode, DrawMode::Fill(_));
        let ink = if is_filled_flat { self.ink(props, self.surface.window(), false)? } else { None };
        let mut font = None;

        for glyph in run.glyphs() {
            if let Glyph::Outline(glyph) = &**glyph {
                let font = font.get_or_insert_with(|| self.shared.missing.font_of(glyph));
                if !self.shared.missing.check(glyph, font) {
                    continue;
                }
            }
            self.shared.budget.spend(STEPS_PER_CALL)?;
            let exact = props.transform * glyph.transform();
            let origin = exact.translation().round();
            if let Some(ink) = &ink
                && let Some(spans) = self.shared.glyphs.spans(glyph, exact, &props.paint, self.shared.budget)?
            {
                let shape = Shape::Spans(&spans, (whole(origin.x), whole(origin.y)));
                self.surface.paint(shape, role, ink, self.shared.budget)?;
                continue;
            }
            let transform = if is_small(exact) { exact.with_translation(origin) } else { exact };
            match (&**glyph, mode) {
                (Glyph::Type3(procedure), _) => {
                    self.nest(|painter| procedure.interpret(painter, Affine::IDENTITY, exact, &props.paint))?;
                }
                (Glyph::Outline(glyph), DrawMode::Stroke(style)) => {
                    let path = props.transform.inverse() * transform * self.shared.glyphs.path(glyph, transform);
                    self.stroke(&path, style, props, Some(role))?;
                }
                (Glyph::Outline(glyph), _) => {
                    let path = transform * self.shared.glyphs.path(glyph, transform);
                    self.fill(&path, FillRule::NonZero, props, Some(role))?;
                }
            }
        }
        Ok(())
    }

    fn image(&mut self, image: &Image, transform: Affine) -> Result<(), Error> {
        let place = Place::new(transform, image.width(), image.height());
        let window = self.surface.clip.window.intersect(place.window);
        if window.pixels() == 0 {
            return Ok(());
        }
        let Shared { read, method, budget, has_text, .. } = *self.shared;
        budget.spend((u64::from(image.width()) * u64::from(image.height()) + window.pixels()) * STEPS_PER_NEW_PIXEL)?;
        let showing = Showing { place, window, read, method, findings: self.shared.findings };
        match image {
            Image::Raster(raster) => {
                let covered = window.pixels().min(u64::from(place.size.0) * u64::from(place.size.1));
                let is_large = 2 * covered >= self.surface.window().pixels();
                let setting =
                    self.surface.uses_marks.then_some(Setting { is_among_text: has_text, may_be_scan: is_large });
                let Some(patch) = showing.raster(raster, setting)? else { return Ok(()) };
                let ink = Ink { source: Source::Patch(patch), window, blend_mode: BlendMode::Normal, soft_mask: None };
                self.surface.paint(Shape::Rectangle(window), Role::Area, &ink, budget)
            }
            Image::Stencil(stencil) => {
                let Some((spans, paint)) = showing.stencil(stencil)? else { return Ok(()) };
                let colour = colour_of(&paint).map(|colour| colour.faded(self.surface.clip.final_opacity()));
                let role = roles::of_stencil(f64::from(image.height()) * self.points(transform), colour);
                let props = DrawProps { transform, paint, soft_mask: None, blend_mode: BlendMode::Normal };
                let Some(ink) = self.ink(&props, window, false)? else { return Ok(()) };
                self.surface.paint(Shape::Spans(&spans, (0, 0)), role, &ink, budget)
            }
        }
    }
}

impl<'a> Device<'a> for Painter<'_, '_> {
    fn draw_path(&mut self, path: &BezPath, props: DrawProps<'a>, mode: &DrawMode) {
        if let DrawMode::Fill(rule) | DrawMode::FillAndStroke(rule, _) = mode {
            self.attempt(|painter| painter.fill(&(props.transform * path), *rule, &props, None));
        }
        if let DrawMode::Stroke(style) | DrawMode::FillAndStroke(_, style) = mode {
            self.attempt(|painter| painter.stroke(path, style, &props, None));
        }
    }

    fn draw_glyph_run(&mut self, run: &GlyphRun<'_, 'a>, props: DrawProps<'a>, mode: &DrawMode) {
        self.attempt(|painter| painter.text(run, &props, mode));
    }

    /// The interpreter puts each image in a group, which has its mask and its blend mode.
    fn draw_image(&mut self, image: Image<'a, '_>, props: ImageDrawProps<'a>) {
        self.attempt(|painter| painter.image(&image, props.transform));
    }

    fn push_clip_path(&mut self, clip: &ClipPath) {
        self.surface.push();
        self.attempt(|Painter { surface, shared, .. }| match as_rectangle(&clip.path) {
            Some(rectangle) => {
                surface.clip = surface.clip.within(Window::around(rectangle));
                Ok(())
            }
            None => surface.clip_to(&Outline::new(&clip.path, clip.fill)?, shared.budget),
        });
    }

    fn push_transparency_group(&mut self, opacity: f32, mask: Option<SoftMask<'a>>, blend_mode: BlendMode) {
        self.surface.push();
        self.attempt(|painter| painter.surface.group(to_byte(opacity), blend_mode));
        let Some(mask) = mask else { return };
        self.attempt(|painter| {
            let mask = painter.soft_mask(&mask)?;
            painter.shared.budget.spend(mask.bytes())?;
            painter.surface.clip = painter.surface.clip.masked(mask)?;
            Ok(())
        });
    }

    fn pop_clip(&mut self) {
        self.attempt(|painter| painter.surface.pop(painter.shared.budget));
    }

    fn pop_transparency_group(&mut self) {
        self.attempt(|painter| painter.surface.pop(painter.shared.budget));
    }
}
