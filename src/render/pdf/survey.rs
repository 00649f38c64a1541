//! Reading through a page before it is drawn.
//!
//! The interpreter cannot be stopped once it runs, and passes over what it cannot find. So this goes first, to
//! everything that the page uses: it adds up the work and the memory, and notes what is missing or damaged.
//! A form that is used many times is read once, and counted each time.

use std::collections::HashMap;

use hayro_interpret::CacheKey;
use hayro_interpret::hayro_syntax::content::TypedIter;
use hayro_interpret::hayro_syntax::content::ops::TypedInstruction as Op;
use hayro_interpret::hayro_syntax::object::{Dict, Name, Object, ObjectIdentifier, Stream};
use hayro_interpret::hayro_syntax::page::Resources;
use hayro_interpret::hayro_syntax::xref::XRef;

use super::fonts;
use super::image_check::check_image;
use super::objects::has_name;
use super::weight::Weight;
use crate::page::{Error, FindingKind, Limits};
use crate::render::findings::{FindingSet, quoted};
use crate::render::limits::{DASH_BYTES, NESTING, OPERATORS, SAVED_STATES, SEGMENTS, TEXT_BYTES};

/// Starting on a content stream costs about as much as this many operators.
const OPERATORS_PER_STREAM: u64 = 50;
/// Passing over this many bytes of content costs about as much as an operator.
const BYTES_PER_OPERATOR: u64 = 32;
/// An operator of our own, put behind the content. The parser stops silently at an error, and then never gives it.
const END_MARK: &[u8] = b"EndOfContent";
/// Text rendering modes.
const INVISIBLE_MODE: i64 = 3;
const FIRST_CLIPPING_MODE: i64 = 4;
/// About what a glyph adds to a clipping path.
const SEGMENTS_PER_GLYPH: u64 = 100;
const DAMAGED_CONTENT: &str = "the page's content is damaged, so some of it may be missing";

/// What a content stream does, with all that it calls.
#[derive(Clone, Copy, Default)]
pub(in crate::render) struct Summary {
    operators: u64,
    /// Levels of content below this one.
    depth: u64,
    pub(in crate::render) images: u64,
    pub(in crate::render) has_visible_text: bool,
}

impl Summary {
    fn include(&mut self, inner: Self) -> Result<(), Error> {
        self.operators += inner.operators;
        self.depth = self.depth.max(inner.depth + 1);
        self.images += inner.images;
        self.has_visible_text |= inner.has_visible_text;
        NESTING.check(self.depth)?;
        OPERATORS.check(self.operators)
    }
}

/// What is known of a document's fonts, which most of its pages share.
#[derive(Default)]
pub(in crate::render) struct KnownFonts(HashMap<u128, FindingSet>);

#[derive(Clone, Default)]
struct TextState<'a> {
    /// A font that has been chosen, and has not shown any text yet.
    unused_font: Option<Result<Dict<'a>, String>>,
    mode: i64,
}

pub(in crate::render) struct Survey<'a, 's> {
    pub(in crate::render) weight: Weight<'a>,
    limits: &'s Limits,
    fonts: &'s mut KnownFonts,
    pub(in crate::render) findings: FindingSet,
    /// The sum of all that was given to [`Self::add_content`].
    pub(in crate::render) page: Summary,
    level: u64,
    called: HashMap<ObjectIdentifier, Summary>,
}

impl<'a, 's> Survey<'a, 's> {
    pub(in crate::render) fn new(xref: &'a XRef, limits: &'s Limits, fonts: &'s mut KnownFonts) -> Self {
        let (findings, page, called) = Default::default();
        Self { weight: Weight::new(xref), limits, fonts, findings, page, level: 0, called }
    }

    /// Unpacks a stream, if the page can afford it.
    pub(in crate::render) fn unpack(&mut self, stream: &Stream) -> Result<Vec<u8>, Error> {
        let size = self.weight.add_stream(stream)?;
        let data = stream.decoded_data();
        if size.is_damaged || data.is_err() {
            self.findings.add(FindingKind::ContentLeftOut, DAMAGED_CONTENT);
        }
        Ok(data.unwrap_or_default().into_owned())
    }

    /// Takes in content that is to be drawn on the page.
    pub(in crate::render) fn add_content(&mut self, content: &[u8], resources: &Resources<'a>) -> Result<(), Error> {
        let summary = self.walk(content, resources)?;
        self.page.include(summary)
    }

    fn walk(&mut self, content: &[u8], resources: &Resources<'a>) -> Result<Summary, Error> {
        let operators = OPERATORS_PER_STREAM + content.len() as u64 / BYTES_PER_OPERATOR;
        let mut summary = Summary { operators, ..Summary::default() };
        let (mut text, mut saved) = (TextState::default(), Vec::new());
        let mut fonts = HashMap::new();
        let (mut segments, mut clip_segments) = (0, 0);

        let content = [content, b"\n", END_MARK].concat();
        let mut ops = TypedIter::new(&content);
        while let Some(op) = ops.next() {
            summary.operators += 1;
            let mut shown = 0;
            match op {
                Op::Fallback(operator) if **operator == *END_MARK => return Ok(summary),
                Op::MoveTo(_) | Op::LineTo(_) | Op::CubicTo(_) | Op::CubicStartTo(_) | Op::CubicEndTo(_) => {
                    segments += 1
                }
                Op::RectPath(_) => segments += 5,
                Op::EndPath(_) | Op::StrokePath(_) | Op::CloseAndStrokePath(_) => segments = 0,
                Op::FillPathNonZero(_) | Op::FillPathEvenOdd(_) | Op::FillPathNonZeroCompatibility(_) => segments = 0,
                Op::FillAndStrokeNonZero(_) | Op::FillAndStrokeEvenOdd(_) => segments = 0,
                Op::CloseFillAndStrokeNonZero(_) | Op::CloseFillAndStrokeEvenOdd(_) => segments = 0,
                Op::SaveState(_) => {
                    saved.push(text.clone());
                    SAVED_STATES.check(saved.len() as u64)?;
                }
                Op::RestoreState(_) => text = saved.pop().unwrap_or(text),
                Op::TextRenderingMode(mode) => text.mode = mode.0.as_i64(),
                Op::EndText(_) => clip_segments = 0,
                Op::DashPattern(op) => DASH_BYTES.check(op.0.data().len() as u64)?,
                Op::TextFont(font) => {
                    if !fonts.contains_key(&**font.0) {
                        fonts.insert(font.0.to_vec(), self.choose_font(font.0, resources)?);
                    }
                    text.unused_font = fonts.get(&**font.0).cloned();
                }
                Op::ShowText(op) => shown = op.0.len(),
                Op::NextLineAndShowText(op) => shown = op.0.len(),
                Op::ShowTextWithParameters(op) => shown = op.2.len(),
                Op::ShowTexts(op) => shown = op.0.data().len(),
                op => summary.include(self.follow(&op, resources)?)?,
            }
            if text.mode >= FIRST_CLIPPING_MODE {
                clip_segments += shown as u64 * SEGMENTS_PER_GLYPH;
            }
            SEGMENTS.check(segments + clip_segments)?;
            TEXT_BYTES.check(shown as u64)?;
            summary.operators += shown as u64 / 4;
            OPERATORS.check(summary.operators)?;
            if shown > 0 && text.mode != INVISIBLE_MODE {
                summary.has_visible_text = true;
                self.report_font(text.unused_font.take());
            }
        }
        self.findings.add(FindingKind::ContentLeftOut, DAMAGED_CONTENT);
        Ok(summary)
    }

    /// Takes in the resource that an operator uses, if it uses one.
    fn follow(&mut self, op: &Op, resources: &Resources<'a>) -> Result<Summary, Error> {
        match op {
            Op::XObject(op) => match resources.get_x_object(op.0) {
                Some(image) if has_name(image.dict(), "Subtype", "Image") => return self.image(&image, resources),
                Some(form) if is_form(form.dict()) => return self.call(&form, resources),
                _ => self.report_missing("image or form", op.0),
            },
            Op::InlineImage(op) => return self.image(op.0, resources),
            Op::ColorSpaceStroke(op) => self.weight.add_entry(&resources.color_spaces, op.0)?,
            Op::ColorSpaceNonStroke(op) => self.weight.add_entry(&resources.color_spaces, op.0)?,
            Op::StrokeColorNamed(op) => return self.pattern(op.1, resources),
            Op::NonStrokeColorNamed(op) => return self.pattern(op.1, resources),
            Op::Shading(op) if resources.get_shading(op.0).is_none() => self.report_missing("shading", op.0),
            Op::Shading(op) => self.weight.add_entry(&resources.shadings, op.0)?,
            Op::SetGraphicsState(op) => {
                self.weight.add_entry(&resources.ext_g_states, op.0)?;
                if let Some(mask) = resources.get_ext_g_state(op.0).and_then(|state| state.get("SMask")) {
                    return self.soft_mask(&mask, resources);
                }
            }
            _ => {}
        }
        Ok(Summary::default())
    }

    fn report_missing(&mut self, kind: &str, name: &Name) {
        self.findings.add(FindingKind::ContentLeftOut, format!("the {kind} {} is missing from the file", quoted(name)));
    }

    /// Takes in a form, a pattern cell or the procedure of a glyph.
    fn call(&mut self, stream: &Stream<'a>, inherited: &Resources<'a>) -> Result<Summary, Error> {
        if let Some(&summary) = self.called.get(&stream.obj_id()) {
            return Ok(summary);
        }
        self.level += 1;
        NESTING.check(self.level)?;
        let own = stream.dict().get("Resources").map(Resources::new);
        self.weight.add_entry(stream.dict(), b"Group")?;
        let content = self.unpack(stream)?;
        let summary = self.walk(&content, own.as_ref().unwrap_or(inherited))?;
        self.level -= 1;
        self.called.insert(stream.obj_id(), summary);
        Ok(summary)
    }

    fn soft_mask(&mut self, mask: &Dict<'a>, resources: &Resources<'a>) -> Result<Summary, Error> {
        let has_colour_space =
            |form: &Stream| form.dict().get::<Dict>("Group").is_some_and(|group| group.contains_key("CS"));
        let is_usable = |form: &Stream| has_name(mask, "S", "Alpha") || has_colour_space(form);
        let Some(form) = mask.get("G").filter(is_usable) else {
            self.findings
                .add(FindingKind::ContentLeftOut, "a soft mask cannot be read, so what it fades is drawn solid");
            return Ok(Summary::default());
        };
        self.call(&form, resources)
    }

    fn pattern(&mut self, name: Option<&Name>, resources: &Resources<'a>) -> Result<Summary, Error> {
        let Some(name) = name else { return Ok(Summary::default()) };
        match resources.get_pattern(name) {
            Some(Object::Stream(cell)) => return self.call(&cell, resources),
            Some(Object::Dict(_)) => self.weight.add_entry(&resources.patterns, name)?,
            _ => self.report_missing("pattern", name),
        }
        Ok(Summary::default())
    }

    fn image(&mut self, image: &Stream, resources: &Resources<'a>) -> Result<Summary, Error> {
        let summary = Summary { images: 1, ..Summary::default() };
        let id = image.dict().obj_id();
        if id.is_some_and(|id| self.called.insert(id, summary).is_some()) {
            return Ok(summary);
        }
        let masks = ["SMask", "Mask"].map(|key| image.dict().get::<Stream>(key));
        for part in masks.iter().flatten().chain([image]) {
            if !check_image(part, self.limits)? {
                self.findings.add_broken_image();
            }
        }
        for key in ["CS", "ColorSpace"] {
            match image.dict().get::<Name>(key) {
                Some(name) => self.weight.add_entry(&resources.color_spaces, &name)?,
                None => self.weight.add_entry(image.dict(), key.as_bytes())?,
            }
        }
        self.weight.add_entry(image.dict(), b"DecodeParms")?;
        Ok(summary)
    }

    /// The font of this name, or else the name.
    fn choose_font(&mut self, name: &Name, resources: &Resources<'a>) -> Result<Result<Dict<'a>, String>, Error> {
        let Some(font) = resources.get_font(name) else { return Ok(Err(quoted(name))) };
        self.add_font(&font, resources)?;
        Ok(Ok(font))
    }

    /// Makes sure that a font is safe to load.
    pub(in crate::render) fn add_font(&mut self, font: &Dict<'a>, resources: &Resources<'a>) -> Result<(), Error> {
        let key = font.cache_key();
        if self.fonts.0.contains_key(&key) {
            return Ok(());
        }
        // Its own glyphs may use it.
        self.fonts.0.insert(key, FindingSet::default());
        self.weight.add_dict(font)?;
        let procedures = font.get::<Dict>("CharProcs").unwrap_or_default();
        let own = font.get("Resources").map(Resources::new);
        // What is wrong with a glyph concerns every page that uses the font.
        let of_page = std::mem::take(&mut self.findings);
        for procedure in procedures.keys().filter_map(|name| procedures.get::<Stream>(name)) {
            self.call(&procedure, own.as_ref().unwrap_or(resources))?;
        }
        self.findings.extend(fonts::judge(font).all());
        self.fonts.0.insert(key, std::mem::replace(&mut self.findings, of_page));
        Ok(())
    }

    fn report_font(&mut self, font: Option<Result<Dict<'a>, String>>) {
        match font {
            Some(Ok(font)) => self.findings.extend(self.fonts.0[&font.cache_key()].all()),
            Some(Err(name)) => self
                .findings
                .add(FindingKind::TextLeftOut, format!("the font {name} is missing, so its text may be wrong")),
            None => {}
        }
    }
}

fn is_form(dict: &Dict) -> bool {
    has_name(dict, "Subtype", "Form") && dict.get::<[f32; 4]>("BBox").is_some()
}
