//! The glyphs of a font that is in the file.

use std::cell::OnceCell;
use std::rc::Rc;
use std::sync::Arc;

use hayro_font::{FontCache, FontData, FontGlyph, FontResolverFn, GlyphId, OutlineGlyph};
use hayro_interpret::InterpreterSettings;
use hayro_interpret::hayro_syntax::object::{Dict, Stream};
use hayro_interpret::kurbo::Vec2;

use super::choice::Choice;
use super::description::{Description, PROGRAM_KEYS, descriptor};
use crate::render::fonts::{Outline, Program, is_invisible, is_private, repaired};

pub(super) struct Embedded {
    source: Source,
    /// The font as it is, to tell a glyph that is blank from one that cannot be read.
    original: OnceCell<Option<Rc<Program>>>,
    data: Option<FontData>,
    is_blank: bool,
    is_composite: bool,
}

/// Where outlines come from.
enum Source {
    Hayro,
    /// The same glyph numbers, in a font that has been mended.
    Repaired(Rc<Program>),
    /// A font that hayro refuses, such as one of another type than its dictionary says. It is asked by character.
    ByCharacter(Rc<Program>),
}

impl Embedded {
    /// Gives `None` if the file holds no font program that can be read.
    pub(super) fn of(description: &Description, dict: &Dict, loaded: &hayro_font::Font) -> Option<Self> {
        if !description.has_program {
            return None;
        }
        let no_substitute: FontResolverFn = Arc::new(|_| None);
        let is_loaded =
            FontCache::new().font(dict, &no_substitute, &InterpreterSettings::default().cmap_resolver).is_some();
        let held = match loaded.glyph(GlyphId::NOTDEF, 0) {
            FontGlyph::Outline(glyph) if is_loaded => glyph.font_data().map(|font| font.data),
            _ => None,
        };
        let data = held.or_else(|| {
            let stream = PROGRAM_KEYS.iter().find_map(|key| descriptor(dict).get::<Stream>(key))?;
            Some(Arc::new(stream.decoded_data().ok()?.into_owned()))
        });
        let mended =
            data.as_ref().and_then(|data| repaired((**data).as_ref())).and_then(|font| Program::new(Arc::new(font), 0));
        let source = match (is_loaded, mended) {
            (true, None) => Source::Hayro,
            (true, Some(program)) => Source::Repaired(program),
            (false, _) if description.is_composite => return None,
            (false, mended) => Source::ByCharacter(mended.or_else(|| Program::new(data.clone()?, 0))?),
        };
        Some(Self {
            source,
            original: OnceCell::new(),
            data,
            is_blank: description.is_blank(),
            is_composite: description.is_composite,
        })
    }

    /// `text` is what the glyph is said to stand for.
    pub(super) fn choose(&self, glyph: OutlineGlyph, text: Option<&str>, advance: Vec2) -> Choice {
        let (code, mut id) = (glyph.char_code(), glyph.glyph_id().to_u32());
        let (outline, program) = match &self.source {
            Source::Hayro => (Outline::of_pdf(glyph), None),
            Source::Repaired(program) => (Outline::of_program(program, id), Some(program)),
            Source::ByCharacter(program) => {
                id = text.and_then(|text| program.glyph_for(text.chars().next()?)).unwrap_or(0);
                (Outline::of_program(program, id), Some(program))
            }
        };
        let has_ink = !outline.path().is_empty();
        // Many fonts have no glyph for a space, and many writers leave tabs and line ends in their text.
        let text = text.filter(|text| !text.chars().all(is_private));
        let is_visible = text.map(|text| !text.chars().all(is_invisible));
        let is_lost = match (id, has_ink) {
            (0, _) => is_visible.unwrap_or(has_ink || code > u32::from(b' ') || self.is_composite && code != 0),
            (_, true) => false,
            (_, false) => {
                let original = || self.original.get_or_init(|| Program::new(self.data.clone()?, 0)).as_ref();
                let is_unreadable = program.or_else(original).is_some_and(|program| program.path(id).is_none());
                is_visible.map_or(is_unreadable, |is_visible| is_visible && (is_unreadable || advance != Vec2::ZERO))
            }
        };
        // A font's own sign for a missing glyph shows the reader that something belongs there.
        let is_drawn = has_ink && (id != 0 || is_lost);
        Choice { outline: is_drawn.then_some(outline), is_lost: is_lost && !self.is_blank, ..Choice::default() }
    }
}
