//! The operators for text (ISO 32000, 9.3 and 9.4).

use std::rc::Rc;

use hayro_interpret::hayro_syntax::content::ops::TypedInstruction as Op;
use hayro_interpret::hayro_syntax::object::{Dict, Name, Object, String as PdfString};
use hayro_interpret::hayro_syntax::page::Resources;
use hayro_interpret::kurbo::{Affine, Point, Vec2};
use hayro_interpret::{CacheKey, FillRule};

use super::operators::Run;
use super::reader::Interpreter;
use super::state::{Side, State};
use crate::page::Error;
use crate::render::findings::{FindingSet, quoted};
use crate::render::limits::{SEGMENTS, TEXT_BYTES};
use crate::render::list::{Clip, Figure, Glyph, GlyphForm, Paint, Text, UNITS_PER_EM};
use crate::render::pdf::font::{Character, Font};
use crate::render::pdf::optional::Visibility;

/// Text rendering modes. The others are these plus `CLIPPING`.
const FILL: i64 = 0;
const STROKE: i64 = 1;
const FILL_AND_STROKE: i64 = 2;
const INVISIBLE: i64 = 3;
const CLIPPING: i64 = 4;
/// Making a glyph costs about as much as this many operators.
const OPERATORS_PER_GLYPH: u64 = 100;

impl<'a> Run<'a, '_> {
    pub(super) fn text_step(&mut self, operator: &Op, page: &mut Interpreter<'a, '_>) -> Result<(), Error> {
        let text = &mut self.state.text;
        match operator {
            Op::BeginText(_) => (text.matrix, text.line_matrix) = (Affine::IDENTITY, Affine::IDENTITY),
            Op::EndText(_) => {
                if let Some(outlines) = self.text_clip.take() {
                    self.clip(outlines, FillRule::NonZero, page)?;
                }
            }
            Op::CharacterSpacing(op) => text.character_spacing = op.0.as_f64(),
            Op::WordSpacing(op) => text.word_spacing = op.0.as_f64(),
            Op::HorizontalScaling(op) => text.scaling = op.0.as_f64() / 100.0,
            Op::TextLeading(op) => text.leading = op.0.as_f64(),
            Op::TextRise(op) => text.rise = op.0.as_f64(),
            Op::TextRenderingMode(op) => {
                text.mode = Some(op.0.as_i64()).filter(|mode| (0..2 * CLIPPING).contains(mode)).unwrap_or(FILL)
            }
            Op::TextFont(op) => {
                (self.state.text.font, self.state.text.size) = (Some(self.font(op.0, page)?), op.1.as_f64())
            }
            Op::SetTextMatrix(op) => {
                text.line_matrix = Affine::new([op.0, op.1, op.2, op.3, op.4, op.5].map(|part| part.as_f64()));
                text.matrix = text.line_matrix;
            }
            Op::NextLine(op) => self.next_line(op.0.as_f64(), op.1.as_f64()),
            Op::NextLineAndSetLeading(op) => {
                text.leading = -op.1.as_f64();
                self.next_line(op.0.as_f64(), op.1.as_f64());
            }
            Op::NextLineUsingLeading(_) => self.next_line(0.0, -self.state.text.leading),
            Op::ShowText(op) => self.show_string(op.0, page)?,
            Op::NextLineAndShowText(op) => self.show_on_next_line(op.0, page)?,
            Op::ShowTextWithParameters(op) => {
                (text.word_spacing, text.character_spacing) = (op.0.as_f64(), op.1.as_f64());
                self.show_on_next_line(op.2, page)?;
            }
            Op::ShowTexts(op) => {
                TEXT_BYTES.check(op.0.data().len() as u64)?;
                self.show(op.0.iter(), page)?;
            }
            _ => {}
        }
        Ok(())
    }

    fn font(&mut self, name: &Name, page: &mut Interpreter<'a, '_>) -> Result<Rc<Font<'a>>, Error> {
        if let Some(font) = self.fonts.get(&**name) {
            return Ok(font.clone());
        }
        page.count(OPERATORS_PER_GLYPH)?;
        let font = match self.resources.get_font(name) {
            Some(font) => page.font(&font)?,
            None => Rc::new(Font::helvetica(Some(format!(
                "the font {} is missing, so its text may be wrong",
                quoted(name)
            )))),
        };
        Ok(self.fonts.entry(name.to_vec()).or_insert(font).clone())
    }

    fn next_line(&mut self, across: f64, up: f64) {
        let text = &mut self.state.text;
        text.line_matrix *= Affine::translate((across, up));
        text.matrix = text.line_matrix;
    }

    fn show_on_next_line(&mut self, codes: &PdfString, page: &mut Interpreter<'a, '_>) -> Result<(), Error> {
        self.next_line(0.0, -self.state.text.leading);
        self.show_string(codes, page)
    }

    fn show_string(&mut self, codes: &PdfString, page: &mut Interpreter<'a, '_>) -> Result<(), Error> {
        TEXT_BYTES.check(codes.len() as u64)?;
        self.show([Object::String(codes.clone())], page)
    }

    /// `pieces` are strings, and moves backwards in thousandths of an em.
    fn show<'t>(
        &mut self,
        pieces: impl IntoIterator<Item = Object<'t>>,
        page: &mut Interpreter<'a, '_>,
    ) -> Result<(), Error> {
        // Viewers take Helvetica where no font has been chosen.
        let font = self.state.text.font.get_or_insert_with(|| Rc::new(Font::helvetica(None))).clone();
        let (state, text) = (&self.state, &self.state.text);
        let em = text.size / UNITS_PER_EM;
        let to_list = state.ctm * text.matrix;
        let is_seen = state.shows() && text.mode != INVISIBLE;
        let is_told = is_seen && state.visibility == Visibility::Everywhere;
        let along = if font.loaded.is_horizontal() { Vec2::new(text.scaling, 0.0) } else { Vec2::new(0.0, 1.0) };

        let (mut pen, glyphs) = (Vec2::ZERO, &mut self.glyphs);
        for piece in pieces {
            let mut codes: &[u8] = match &piece {
                Object::String(codes) => codes,
                Object::Number(kern) => {
                    pen -= along * kern.as_f64() * em;
                    continue;
                }
                _ => continue,
            };
            page.count(codes.len() as u64 / 4)?;
            while !codes.is_empty() {
                let (code, len) = font.loaded.read_code(codes, 0);
                codes = &codes[len..];
                let mut advance = Vec2::ZERO;
                if is_seen {
                    let character = page.character(&font, code, self.resources)?;
                    let offset = Vec2::new(character.offset.x * em * text.scaling, character.offset.y * em + text.rise);
                    let origin = to_list * (pen + offset).to_point();
                    glyphs.extend(character.glyph.clone().map(|glyph| (glyph, origin)));
                    if is_told && (character.lost.is_some() || !character.findings.is_empty()) && is_near(origin, state)
                    {
                        page.findings.extend(&character.findings);
                        character.lost.iter().for_each(|text| page.findings.add_lost_character(font.name(), text));
                    }
                    advance += character.advance;
                } else {
                    advance += font.loaded.code_advance(code);
                }
                let spacing = text.character_spacing + if (code, len) == (32, 1) { text.word_spacing } else { 0.0 };
                pen += along * ((advance.x + advance.y) * em + spacing);
            }
        }
        if is_told && pen != Vec2::ZERO {
            page.findings.extend(&font.finding);
        }
        let scale = (to_list * Affine::scale_non_uniform(em * text.scaling, em)).with_translation(Vec2::ZERO);
        self.state.text.matrix *= Affine::translate(pen);
        let mut glyphs = Vec::with_capacity(self.glyphs.len());
        glyphs.append(&mut self.glyphs);
        self.paint_text(Text { scale, glyphs, pen: None }, page)
    }

    fn paint_text(&mut self, text: Text, page: &mut Interpreter<'a, '_>) -> Result<(), Error> {
        let (state, mode) = (&self.state, self.state.text.mode);
        if mode >= CLIPPING && state.shows() {
            let outlines = self.text_clip.get_or_insert_default();
            for (glyph, origin) in &text.glyphs {
                if let GlyphForm::Outline(outline) = &glyph.form {
                    outlines.extend(text.scale.with_translation(origin.to_vec2()) * outline.path());
                }
                SEGMENTS.check(outlines.elements().len() as u64)?;
            }
        }
        if text.glyphs.is_empty() {
            return Ok(());
        }
        let stroked = matches!(mode % CLIPPING, STROKE | FILL_AND_STROKE)
            .then(|| Text { pen: Some(state.pen()), ..text.clone() });
        if matches!(mode % CLIPPING, FILL | FILL_AND_STROKE) {
            page.draw(state.drawing(Figure::Text(text), Side::Fill), state)?;
        }
        stroked.map_or(Ok(()), |text| page.draw(state.drawing(Figure::Text(text), Side::Stroke), state))
    }
}

/// Whether a glyph from this origin may reach into the clip.
fn is_near(origin: Point, state: &State) -> bool {
    let em = state.text.size.abs() * (state.ctm * state.text.matrix).determinant().abs().sqrt();
    state.compositing.clip.bounds.inflate(em, em).contains(origin)
}

impl<'a> Interpreter<'a, '_> {
    pub(in crate::render::pdf) fn font(&mut self, dict: &Dict<'a>) -> Result<Rc<Font<'a>>, Error> {
        let key = dict.cache_key();
        if !self.caches.fonts.contains_key(&key) {
            self.weight.add_dict(dict)?;
            self.caches.fonts.insert(key, Rc::new(Font::load(dict, &self.caches.font_programs)));
        }
        Ok(self.caches.fonts[&key].clone())
    }

    /// `inherited` serves a Type 3 font that has no resources of its own.
    pub(in crate::render::pdf) fn character(
        &mut self,
        font: &Font<'a>,
        code: u32,
        inherited: &Resources<'a>,
    ) -> Result<Rc<Character>, Error> {
        if let Some(character) = font.known(code) {
            return Ok(character);
        }
        self.count(OPERATORS_PER_GLYPH)?;
        let (mut character, procedure) = font.character(code, &mut self.caches.library);
        if let Some(procedure) = procedure {
            // What is wrong with a glyph concerns every page that shows it.
            let of_page = std::mem::take(&mut self.findings);
            let own = procedure.stream.dict().get("Resources").or(procedure.resources).map(Resources::new);
            let (content, state) =
                (self.content(&procedure.stream)?, State::painting(Paint::Inherited, procedure.transform, Clip::NONE));
            let items = self.record(|page| page.run(&content, own.as_ref().unwrap_or(inherited), state))?;
            character.glyph = (!items.is_empty()).then(|| Glyph::new(GlyphForm::Procedure(items), None));
            character.findings = FindingSet::finish(std::mem::replace(&mut self.findings, of_page), false)?;
        }
        Ok(font.keep(code, character))
    }
}
