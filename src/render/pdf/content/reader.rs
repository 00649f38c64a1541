//! The interpreter's own state: what lasts for a page, and what for a document.

use std::collections::HashMap;
use std::rc::Rc;

use hayro_font::FontCache;
use hayro_interpret::hayro_syntax::content::TypedIter;
use hayro_interpret::hayro_syntax::content::ops::TypedInstruction as Op;
use hayro_interpret::hayro_syntax::object::{Object, ObjectIdentifier, Stream};
use hayro_interpret::hayro_syntax::xref::XRef;
use hayro_interpret::kurbo::Affine;
use hayro_interpret::pattern::ShadingPattern;

use super::recorder::Recorder;
use super::state::State;
use crate::page::{Error, FindingKind, ReadOptions};
use crate::render::findings::FindingSet;
use crate::render::fonts::Library;
use crate::render::image::Image;
use crate::render::limits::{Budget, CANVAS_BYTES, OPERATORS};
use crate::render::list::{Drawing, Item, Paint, Tiling};
use crate::render::pdf::colour_space::Spaces;
use crate::render::pdf::font::Font;
use crate::render::pdf::optional::{Layers, Visibility};
use crate::render::pdf::probe::Probe;
use crate::render::pdf::weight::Weight;

/// An operator of our own, put behind the content. The parser stops silently at an error, and then never gives it.
pub(super) const END_MARK: &[u8] = b"EndOfContent";
pub(super) const DAMAGED_CONTENT: &str = "the page's content is damaged, so some of it may be missing";

/// What is kept from one page of a document to the next. It saves work, and never changes a result.
pub(in crate::render::pdf) struct Caches<'a> {
    pub(in crate::render::pdf) layers: Layers<'a>,
    pub(in crate::render::pdf) library: Library,
    pub(super) spaces: Spaces<'a>,
    pub(super) font_programs: FontCache<'a>,
    pub(super) fonts: HashMap<u128, Rc<Font<'a>>>,
}

impl<'a> Caches<'a> {
    pub(in crate::render::pdf) fn new(xref: &'a XRef, library: Library) -> Self {
        let spaces = Spaces::new(Probe::new(xref));
        Self { layers: Layers::new(xref), library, spaces, font_programs: FontCache::new(), fonts: HashMap::new() }
    }
}

/// What a page is interpreted for.
#[derive(Clone, Copy)]
pub(in crate::render::pdf) struct Setting<'p> {
    pub(in crate::render::pdf) read: &'p ReadOptions,
    pub(in crate::render::pdf) budget: &'p Budget<'p>,
    /// About how many pixels a unit of the page will take, if that is known.
    pub(in crate::render::pdf) pixels_per_unit: Option<f64>,
}

pub(in crate::render::pdf) struct Interpreter<'a, 'p> {
    pub(in crate::render::pdf) caches: &'p mut Caches<'a>,
    pub(super) setting: Setting<'p>,
    pub(in crate::render::pdf) weight: Weight<'a>,
    pub(in crate::render::pdf) findings: FindingSet,
    pub(in crate::render::pdf) recorder: Recorder<'p>,
    operators: u64,
    pub(super) depth: u64,
    /// The memory of the images in patterns, masks and glyphs, which may all be held at once.
    nested_image_bytes: u64,
    contents: HashMap<ObjectIdentifier, Content>,
    pub(super) tilings: HashMap<ObjectIdentifier, Rc<Tiling>>,
    pub(super) shadings: HashMap<u128, Option<Rc<ShadingPattern>>>,
    pub(super) images: (HashMap<ImageKey, Option<Rc<Image>>>, u64),
}

/// An image, and the size that it was decoded for.
type ImageKey = (ObjectIdentifier, Option<(u32, u32)>);

/// Operators that end with our mark.
#[derive(Clone)]
pub(in crate::render::pdf) struct Content(pub(super) Rc<Vec<u8>>);

impl Content {
    pub(in crate::render::pdf) fn new(mut operators: Vec<u8>) -> Self {
        operators.push(b'\n');
        operators.extend(END_MARK);
        Self(Rc::new(operators))
    }

    pub(in crate::render::pdf) fn may_show_text(&self) -> bool {
        let is_visible = |text: &[u8]| text.iter().any(|byte| ![0, b' '].contains(byte));
        let mut operators = TypedIter::new(&self.0);
        while let Some(operator) = operators.next() {
            let shows = match operator {
                Op::ShowText(op) => is_visible(op.0),
                Op::NextLineAndShowText(op) => is_visible(op.0),
                Op::ShowTextWithParameters(op) => is_visible(op.2),
                Op::ShowTexts(op) => {
                    op.0.iter::<Object>().filter_map(Object::into_string).any(|text| is_visible(&text))
                }
                // Text may have been turned into outlines, or into an image.
                Op::CubicTo(_) | Op::XObject(_) | Op::InlineImage(_) => true,
                _ => false,
            };
            if shows {
                return true;
            }
        }
        false
    }
}

impl<'a, 'p> Interpreter<'a, 'p> {
    pub(in crate::render::pdf) fn new(
        xref: &'a XRef,
        caches: &'p mut Caches<'a>,
        setting: Setting<'p>,
        recorder: Recorder<'p>,
    ) -> Self {
        let (findings, contents, tilings, shadings, images) = Default::default();
        let (weight, operators, depth, nested_image_bytes) = (Weight::new(xref), 0, 0, 0);
        Self {
            caches,
            setting,
            weight,
            findings,
            recorder,
            operators,
            depth,
            nested_image_bytes,
            contents,
            tilings,
            shadings,
            images,
        }
    }

    /// The page's list, or what is left of it after overflowing.
    pub(in crate::render::pdf) fn finish(self) -> (Vec<Item>, FindingSet) {
        (self.recorder.finish(), self.findings)
    }

    /// Unpacks a stream, if the page can afford it.
    pub(in crate::render::pdf) fn unpack(&mut self, stream: &Stream) -> Result<Vec<u8>, Error> {
        let (data, is_damaged) = self.weight.unpack(stream)?;
        if is_damaged {
            self.findings.add(FindingKind::ContentLeftOut, DAMAGED_CONTENT);
        }
        Ok(data)
    }

    /// The operators of a form, a pattern's cell or a glyph's procedure.
    pub(in crate::render::pdf) fn content(&mut self, stream: &Stream) -> Result<Content, Error> {
        if let Some(content) = self.contents.get(&stream.obj_id()) {
            return Ok(content.clone());
        }
        let content = Content::new(self.unpack(stream)?);
        self.contents.insert(stream.obj_id(), content.clone());
        Ok(content)
    }

    #[inline]
    pub(in crate::render::pdf) fn count(&mut self, operators: u64) -> Result<(), Error> {
        self.operators += operators;
        OPERATORS.check(self.operators)?;
        self.setting.budget.spend(0)
    }

    /// Gives what `draw` draws as a list of its own.
    pub(super) fn record(&mut self, draw: impl FnOnce(&mut Self) -> Result<(), Error>) -> Result<Vec<Item>, Error> {
        let outer = std::mem::take(&mut self.recorder);
        draw(self)?;
        Ok(std::mem::replace(&mut self.recorder, outer).finish())
    }

    pub(in crate::render::pdf) fn draw(&mut self, drawing: Drawing, state: &State) -> Result<(), Error> {
        let is_clear =
            drawing.compositing.opacity == 0 || matches!(drawing.paint, Paint::Colour(colour) if colour.alpha() == 0);
        if is_clear || !state.shows() {
            return Ok(());
        }
        let prints = state.visibility != Visibility::OnScreen;
        self.recorder.backdrops.add(&drawing, prints);
        if !prints {
            return state.veil.over(drawing).map_or(Ok(()), |drawing| self.add(drawing));
        }
        match self.recorder.backdrops.recolour(&drawing) {
            Some(parts) => parts.into_iter().try_for_each(|part| self.add(part)),
            None => self.add(drawing),
        }
    }

    fn add(&mut self, drawing: Drawing) -> Result<(), Error> {
        let before = (self.recorder.bytes, self.recorder.image_bytes);
        self.recorder.draw(drawing)?;
        if self.recorder.is_nested() {
            self.weight.add(self.recorder.bytes - before.0)?;
            self.nested_image_bytes += self.recorder.image_bytes - before.1;
            CANVAS_BYTES.check(self.nested_image_bytes)?;
        }
        Ok(())
    }

    /// Notes what is left off because it is a layer that is meant only for the screen, or only for paper.
    pub(in crate::render::pdf) fn note_layer(&mut self, visibility: Visibility) {
        match visibility {
            Visibility::OnScreen => {
                self.findings.add(FindingKind::NotPrinted, "a layer is set not to print, so it is not drawn")
            }
            Visibility::OnPaper => self.findings.add(
                FindingKind::NotShown,
                "a layer is set to print, but does not show on a screen, so it is not drawn",
            ),
            Visibility::Everywhere | Visibility::Nowhere => {}
        }
    }

    /// The size in pixels that an image will take at most, if that is known.
    pub(super) fn size_of_image(&self, ctm: Affine) -> Option<(u32, u32)> {
        let scale = self.setting.pixels_per_unit.filter(|_| !self.recorder.is_nested())?;
        let [a, b, c, d, ..] = ctm.as_coeffs();
        Some(((a.hypot(b) * scale).ceil().max(1.0) as u32, (c.hypot(d) * scale).ceil().max(1.0) as u32))
    }
}
