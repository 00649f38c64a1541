//! The operators that choose how to paint: colours, patterns, pens and soft masks.

use std::rc::Rc;

use hayro_interpret::hayro_syntax::object::{Array, Dict, Name, Number, Object, Stream};
use hayro_interpret::hayro_syntax::page::Resources;
use hayro_interpret::kurbo::{Affine, Cap, Join, Vec2};
use hayro_interpret::{CacheKey, FillRule};

use super::operators::Run;
use super::reader::Interpreter;
use super::state::{Side, State};
use crate::page::{Error, FindingKind};
use crate::render::colour::{BlendMode, Colour, to_byte};
use crate::render::findings::quoted;
use crate::render::limits::DASH_BYTES;
use crate::render::list::{Clip, Figure, Paint, SoftMask, Tiling, rectangle_path};
use crate::render::pdf::colour_space::{self, Space, device_colour};
use crate::render::pdf::objects::{has_name, matrix, numbers, one_or_many, rectangle};

const UNCOLOURED: u8 = 2;

fn values(parts: &[Number]) -> Vec<f32> {
    parts.iter().map(Number::as_f32).collect()
}

impl<'a> Run<'a, '_> {
    pub(super) fn set_colour(&mut self, side: Side, space: Space, parts: &[Number]) {
        let paint = Paint::Colour(space.colour(&values(parts)));
        self.state.set_paint(side, space, paint);
    }

    pub(super) fn set_space(&mut self, side: Side, name: &Name, page: &mut Interpreter<'a, '_>) -> Result<(), Error> {
        let space = page.caches.spaces.named(name, &self.resources.color_spaces, &mut page.weight)?;
        if space.is_none() && self.state.shows() {
            page.findings.add(
                FindingKind::ContentLeftOut,
                format!("the colour space {} cannot be read, so colours may be wrong", quoted(name)),
            );
        }
        // The colours of a space that is not known are taken by the number of their components.
        let paint = Paint::Colour(space.as_ref().map_or(Colour::BLACK, Space::initial));
        self.state.set_paint(side, space.unwrap_or(Space::Pattern { has_inks: false }), paint);
        Ok(())
    }

    pub(super) fn set_named(
        &mut self,
        side: Side,
        parts: &[Number],
        pattern: Option<&Name>,
        page: &mut Interpreter<'a, '_>,
    ) -> Result<(), Error> {
        let space = self.state.brush(side).space.clone();
        let colour = space.colour(&values(parts));
        let paint = match pattern {
            None => Paint::Colour(colour),
            Some(name) => page.pattern(name, self.resources, self.base, colour)?.unwrap_or_else(|| {
                page.report_missing("pattern", name, &self.state);
                Paint::Colour(Colour::CLEAR)
            }),
        };
        self.state.set_paint(side, space, paint);
        Ok(())
    }

    pub(super) fn shade(&mut self, name: &Name, page: &mut Interpreter<'a, '_>) -> Result<(), Error> {
        if !self.state.shows() {
            return Ok(());
        }
        let Some(paint) = page.shading(name, self.resources, false, self.state.ctm)? else {
            page.report_missing("shading", name, &self.state);
            return Ok(());
        };
        let mut state = self.state.clone();
        state.fill.paint = paint;
        let everywhere = Figure::Fill(rectangle_path(state.compositing.clip.bounds), FillRule::NonZero);
        page.draw(state.drawing(everywhere, Side::Fill), &state)
    }

    pub(super) fn set_cap(&mut self, number: i64) {
        Rc::make_mut(&mut self.state.style).line_cap = match number {
            1 => Cap::Round,
            2 => Cap::Square,
            _ => Cap::Butt,
        };
    }

    pub(super) fn set_join(&mut self, number: i64) {
        Rc::make_mut(&mut self.state.style).line_join = match number {
            1 => Join::Round,
            2 => Join::Bevel,
            _ => Join::Miter,
        };
    }

    pub(super) fn set_dashes(&mut self, lengths: &Array, offset: f32) -> Result<(), Error> {
        /// A dash without length makes a dot with its caps, and the stroker would pass it over.
        const SHORTEST: f32 = 0.01;

        DASH_BYTES.check(lengths.data().len() as u64)?;
        let style = Rc::make_mut(&mut self.state.style);
        style.dash_array = lengths.iter::<f32>().map(|length| if length == 0.0 { SHORTEST } else { length }).collect();
        style.dash_offset = offset;
        Ok(())
    }

    /// Takes over a graphics state parameter dictionary (8.4.5).
    pub(super) fn set_parameters(&mut self, name: &Name, page: &mut Interpreter<'a, '_>) -> Result<(), Error> {
        let Some(parameters) = self.resources.get_ext_g_state(name) else {
            page.report_missing("graphics state", name, &self.state);
            return Ok(());
        };
        page.count(parameters.data().len() as u64 / 32)?;
        for key in parameters.keys() {
            let Some(value) = parameters.get::<Object>(&key) else { continue };
            let number = value.clone().into_number();
            match (&*key, number, &one_or_many(Some(value.clone()))[..]) {
                (b"LW", Some(width), _) => Rc::make_mut(&mut self.state.style).line_width = width.as_f32(),
                (b"ML", Some(limit), _) => Rc::make_mut(&mut self.state.style).miter_limit = limit.as_f32(),
                (b"LC", Some(cap), _) => self.set_cap(cap.as_i64()),
                (b"LJ", Some(join), _) => self.set_join(join.as_i64()),
                (b"D", _, [Object::Array(lengths), Object::Number(offset)]) => {
                    self.set_dashes(lengths, offset.as_f32())?
                }
                (b"ca", Some(opacity), _) => self.state.fill.opacity = to_byte(opacity.as_f32()),
                (b"CA", Some(opacity), _) => self.state.stroke.opacity = to_byte(opacity.as_f32()),
                (b"BM", _, names) => {
                    let known = names.iter().find_map(|name| BlendMode::named(&name.clone().into_name()?));
                    self.state.compositing.blend_mode = known.unwrap_or_default();
                }
                (b"Font", _, [Object::Dict(font), Object::Number(size)]) => {
                    (self.state.text.font, self.state.text.size) = (Some(page.font(font)?), size.as_f64());
                }
                (b"SMask", _, [Object::Dict(mask)]) => {
                    self.state.compositing.soft_mask = page.soft_mask(mask, self.resources, &self.state)?
                }
                (b"SMask", ..) => self.state.compositing.soft_mask = None,
                (b"TR", ..) if parameters.contains_key("TR2") => {}
                (b"TR" | b"TR2", ..) => {
                    page.weight.add_entry(&parameters, &key)?;
                    self.state.transfer = colour_space::transfer(value).map(Rc::new);
                }
                _ => {}
            }
        }
        Ok(())
    }
}

impl<'a> Interpreter<'a, '_> {
    pub(super) fn cmyk(&mut self) -> Space {
        self.caches.spaces.device(4).unwrap_or(Space::Pattern { has_inks: false })
    }

    pub(super) fn report_missing(&mut self, kind: &str, name: &Name, state: &State) {
        if state.shows() {
            self.findings.add(
                FindingKind::ContentLeftOut,
                format!("the {kind} {} is missing from the file, or cannot be read", quoted(name)),
            );
        }
    }

    /// `base` leads from the space that the pattern is placed in to the list's.
    fn pattern(
        &mut self,
        name: &Name,
        resources: &Resources<'a>,
        base: Affine,
        colour: Colour,
    ) -> Result<Option<Paint>, Error> {
        match resources.get_pattern(name) {
            Some(Object::Stream(cell)) => Ok(self
                .tiling(&cell, resources)?
                .map(|tiling| Paint::Tiling(tiling, base * matrix(cell.dict()), colour))),
            Some(Object::Dict(_)) => self.shading(name, resources, true, base),
            _ => Ok(None),
        }
    }

    fn tiling(&mut self, stream: &Stream<'a>, inherited: &Resources<'a>) -> Result<Option<Rc<Tiling>>, Error> {
        if let Some(tiling) = self.tilings.get(&stream.obj_id()) {
            return Ok(Some(tiling.clone()));
        }
        let dict = stream.dict();
        let Some(cell) = rectangle(dict, "BBox") else { return Ok(None) };
        let step = |key, side| dict.get::<f64>(key).filter(|&step| step != 0.0).unwrap_or(side);
        let step = Vec2::new(step("XStep", cell.width()), step("YStep", cell.height()));
        let mut state = State::new(Affine::IDENTITY, Clip::to(cell));
        if dict.get("PaintType") == Some(UNCOLOURED) {
            state =
                State { is_uncoloured: true, ..State::painting(Paint::Inherited, Affine::IDENTITY, Clip::to(cell)) };
        }
        let (content, own) = (self.content(stream)?, dict.get("Resources").map(Resources::new));
        let items = self.record(|page| page.run(&content, own.as_ref().unwrap_or(inherited), state))?;
        // A cell without area paints nothing, but must not be repeated without end.
        let step = if cell.is_zero_area() { Vec2::new(1.0, 1.0) } else { step };
        Ok(Some(self.tilings.entry(stream.obj_id()).or_insert(Rc::new(Tiling { items, cell, step })).clone()))
    }

    /// The paint of a shading, or of a pattern that is one.
    fn shading(
        &mut self,
        name: &Name,
        resources: &Resources<'a>,
        is_pattern: bool,
        base: Affine,
    ) -> Result<Option<Paint>, Error> {
        let owner = if is_pattern { &resources.patterns } else { &resources.shadings };
        let Some(key) = owner.get::<Object>(name).map(|object| object.cache_key()) else { return Ok(None) };
        if !self.shadings.contains_key(&key) {
            self.weight.add_entry(owner, name)?;
            let probe = &self.caches.spaces.probe;
            let shading = if is_pattern { probe.pattern(resources, name) } else { probe.shading(resources, name) };
            self.shadings.insert(key, shading.map(Rc::new));
        }
        Ok(self.shadings[&key].clone().map(|shading| Paint::Shading(shading, base, None)))
    }

    /// A soft mask is placed by the matrix at the time when it is set (11.6.5.2).
    fn soft_mask(
        &mut self,
        mask: &Dict<'a>,
        resources: &Resources<'a>,
        state: &State,
    ) -> Result<Option<Rc<SoftMask>>, Error> {
        let Some(form) = mask.get::<Stream>("G") else {
            self.findings
                .add(FindingKind::ContentLeftOut, "a soft mask cannot be read, so what it fades is drawn solid");
            return Ok(None);
        };
        let items = self.record(|page| page.form(&form, resources, State::new(state.ctm, Clip::NONE)))?;
        let group = form.dict().get::<Dict>("Group").unwrap_or_default();
        let space = self.caches.spaces.under(&group, b"CS", &mut self.weight)?;
        let backdrop = match &numbers(mask, "BC")[..] {
            [] => Colour::BLACK,
            parts => space.map_or_else(|| device_colour(parts), |space| space.colour(parts)),
        };
        self.weight.add_entry(mask, b"TR")?;
        let transfer = mask.get::<Object>("TR").and_then(|function| colour_space::levels(&function));
        let transfer = transfer.unwrap_or_else(|| std::array::from_fn(|level| level as u8));
        Ok(Some(Rc::new(SoftMask { items, backdrop: (!has_name(mask, "S", "Alpha")).then_some(backdrop), transfer })))
    }
}
