//! A PDF font: from character codes to glyphs, and to what is wrong with them.
//!
//! A glyph that has ink is drawn, whatever character it is said to be. Only for one that has none does the character
//! matter: it tells a space from a loss.

mod choice;
mod description;
mod embedded;
mod stand_in;
mod wingdings;

use std::cell::RefCell;
use std::collections::HashMap;
use std::rc::Rc;

use hayro_font::{FontCache, FontGlyph, OutlineGlyph, StandardFont};
use hayro_interpret::InterpreterSettings;
use hayro_interpret::hayro_cmap::BfString;
use hayro_interpret::hayro_syntax::object::{Dict, Stream};
use hayro_interpret::kurbo::{Affine, Vec2};

use crate::page::{Finding, FindingKind};
use crate::render::findings::quoted;
use crate::render::fonts::{Library, Style};
use crate::render::list::{Glyph, GlyphForm, UNITS_PER_EM};
use description::Description;
use embedded::Embedded;

pub(in crate::render::pdf) struct Font<'a> {
    pub(in crate::render::pdf) loaded: hayro_font::Font<'a>,
    description: Description,
    embedded: Option<Embedded>,
    /// What is to be told of a page that shows text in it.
    pub(in crate::render::pdf) finding: Option<Finding>,
    characters: RefCell<Characters>,
}

/// Codes below this are looked up in a table, which is several times as fast as hashing them.
const LOW_CODES: u32 = 1024;

/// The characters that have been made, by their codes.
#[derive(Default)]
struct Characters {
    low: Vec<Option<Rc<Character>>>,
    high: HashMap<u32, Rc<Character>>,
}

/// What a code stands for. Lengths are in thousandths of an em.
#[derive(Default)]
pub(in crate::render::pdf) struct Character {
    pub(in crate::render::pdf) glyph: Option<Rc<Glyph>>,
    pub(in crate::render::pdf) advance: Vec2,
    /// Where the glyph's origin is, in vertical writing.
    pub(in crate::render::pdf) offset: Vec2,
    /// It should have ink, and has none or the wrong one. This is its text, as far as that is known.
    pub(in crate::render::pdf) lost: Option<String>,
    pub(in crate::render::pdf) findings: Vec<Finding>,
}

/// The content that draws a Type 3 glyph.
pub(in crate::render::pdf) struct Procedure<'a> {
    pub(in crate::render::pdf) stream: Stream<'a>,
    pub(in crate::render::pdf) resources: Option<Dict<'a>>,
    /// From its space to thousandths of an em.
    pub(in crate::render::pdf) transform: Affine,
}

impl<'a> Font<'a> {
    /// The font must have been weighed. Helvetica stands in for one that cannot be read.
    pub(in crate::render::pdf) fn load(dict: &Dict<'a>, cache: &FontCache<'a>) -> Self {
        let (settings, description) = (InterpreterSettings::default(), Description::of(dict));
        let Some(loaded) = cache.font(dict, &settings.font_resolver, &settings.cmap_resolver) else {
            return Self::helvetica(Some(format!(
                "the font {} cannot be read, so its text is wrong or missing",
                quoted(&description.name)
            )));
        };
        let embedded = Embedded::of(&description, dict, &loaded);
        let name = quoted(&description.name);
        let finding = if embedded.is_some() || description.is_type_3 {
            None
        } else if description.has_program {
            Some(Finding::new(
                FindingKind::TextLeftOut,
                format!("the font {name} is damaged, so its text may be wrong or missing"),
            ))
        } else {
            let text = format!("the font {name} is not in the file, so another stands in for it");
            (!description.is_built_in()).then(|| Finding::new(FindingKind::FontReplaced, text))
        };
        Self { loaded, description, embedded, finding, characters: RefCell::default() }
    }

    /// `loss` says why it stands in for another, if it does.
    pub(in crate::render::pdf) fn helvetica(loss: Option<String>) -> Self {
        let resolver = InterpreterSettings::default().font_resolver;
        let loaded = FontCache::new().standard_font(StandardFont::Helvetica, &resolver).expect("Helvetica is built in");
        let finding = loss.map(|text| Finding::new(FindingKind::TextLeftOut, text));
        Self {
            loaded,
            description: Description::of_helvetica(),
            embedded: None,
            finding,
            characters: RefCell::default(),
        }
    }

    pub(in crate::render::pdf) fn name(&self) -> &str {
        &self.description.name
    }

    pub(in crate::render::pdf) fn style(&self) -> Style {
        self.description.style
    }

    /// The character of a code, if it has been made before.
    pub(in crate::render::pdf) fn known(&self, code: u32) -> Option<Rc<Character>> {
        let Characters { low, high } = &*self.characters.borrow();
        if code < LOW_CODES { low.get(code as usize)?.clone() } else { high.get(&code).cloned() }
    }

    pub(in crate::render::pdf) fn keep(&self, code: u32, character: Character) -> Rc<Character> {
        let Characters { low, high } = &mut *self.characters.borrow_mut();
        if code >= LOW_CODES {
            return high.entry(code).or_insert(Rc::new(character)).clone();
        }
        low.resize(low.len().max(code as usize + 1), None);
        low[code as usize].get_or_insert(Rc::new(character)).clone()
    }

    /// Makes the character of a code. That of a Type 3 font still lacks its glyph, which the procedure draws.
    pub(in crate::render::pdf) fn character(
        &self,
        code: u32,
        library: &mut Library,
    ) -> (Character, Option<Procedure<'a>>) {
        let (advance, offset) = (self.loaded.code_advance(code), self.loaded.origin_displacement(code));
        let glyph = match self.loaded.glyph(self.loaded.map_code(code), code) {
            FontGlyph::Outline(glyph) => glyph,
            FontGlyph::Type3(glyph) => {
                let font = glyph.font();
                let transform = Affine::scale(UNITS_PER_EM) * font.matrix();
                let procedure = glyph.program().map(|stream| Procedure {
                    stream: stream.clone(),
                    resources: font.resources(),
                    transform,
                });
                let lost = text_of(glyph.as_unicode())
                    .filter(|text| procedure.is_none() && advance.x != 0.0 && text.chars().any(char::is_alphanumeric));
                return (Character { advance, lost, ..Character::default() }, procedure);
            }
        };
        let text = self.text_of(&glyph);
        let choice = match &self.embedded {
            Some(embedded) => embedded.choose(glyph, text.as_deref(), advance),
            None => stand_in::choose(&self.description, &self.loaded, glyph, text.as_deref(), library),
        };
        let character = Character {
            glyph: choice.outline.map(|outline| {
                Glyph::new(GlyphForm::Outline(outline), text.as_ref().and_then(|text| text.chars().next()))
            }),
            advance: if advance == Vec2::ZERO && !self.description.states_widths {
                Vec2::new(choice.width, 0.0)
            } else {
                advance
            },
            offset,
            lost: choice.is_lost.then(|| text.unwrap_or_default()),
            findings: choice.note.into_iter().collect(),
        };
        (character, None)
    }

    fn text_of(&self, glyph: &OutlineGlyph) -> Option<String> {
        let own_code = || char::from_u32(glyph.char_code()).filter(|_| self.description.has_unicode_codes);
        text_of(glyph.as_unicode()).or_else(|| own_code().map(String::from))
    }

    /// For each character that the font itself has, its lowest code.
    pub(in crate::render::pdf) fn codes(&self) -> HashMap<char, u32> {
        let character_of = |code: u32| {
            let id = Some(self.loaded.map_code(code)).filter(|id| id.to_u32() != 0)?;
            let FontGlyph::Outline(glyph) = self.loaded.glyph(id, code) else { return None };
            let BfString::Char(character) = glyph.as_unicode()? else { return None };
            Some((character, code))
        };
        let count = match (self.description.is_composite, &self.embedded) {
            (false, _) => 1 << 8,
            (true, Some(_)) => 1 << 16,
            (true, None) => 0,
        };
        (0..count).rev().filter_map(character_of).collect()
    }
}

fn text_of(text: Option<BfString>) -> Option<String> {
    Some(match text? {
        BfString::Char(character) => character.into(),
        BfString::String(text) => text,
    })
}
