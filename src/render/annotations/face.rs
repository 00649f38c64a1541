//! Fonts for text that we set ourselves. A PDF font maps codes to glyphs, so the way from characters is found by trial.

use std::collections::HashMap;
use std::rc::Rc;

use hayro_font::{Font, FontCache, FontGlyph, GlyphId};
use hayro_interpret::InterpreterSettings;
use hayro_interpret::hayro_cmap::BfString;
use hayro_interpret::hayro_syntax::object::{Dict, FromBytes};
use hayro_interpret::hayro_syntax::page::Resources;

use crate::page::Error;
use crate::render::pdf::fonts::is_embedded;
use crate::render::pdf::objects::has_name;
use crate::render::pdf::survey::Survey;

/// Helvetica, with the glyphs that Windows has no codes for in place of the control codes.
const BUILT_IN: &[u8] = b"<< /Helv << /Type /Font /Subtype /Type1 /BaseFont /Helvetica /Encoding << \
    /BaseEncoding /WinAnsiEncoding /Differences [1 /Lslash /lslash /dotlessi /fi /fl /minus /fraction \
    /caron /breve /dotaccent /ring /ogonek /hungarumlaut] >> >> >>";

/// Letters that can be put together: an accent, the letters that have it, and the same letters without it.
const ACCENTED: [(char, &str, &str); 9] = [
    ('´', "ĆćĹĺŃńŔŕŚśŹź", "CcLlNnRrSsZz"),
    ('ˇ', "ČčĎďĚěĽľŇňŘřŤť", "CcDdEeLlNnRrTt"),
    ('˘', "ĂăĞğŬŭ", "AaGgUu"),
    ('˙', "ĊċĖėĠġİŻż", "CcEeGgIZz"),
    ('˚', "Ůů", "Uu"),
    ('˝', "ŐőŰű", "OoUu"),
    ('¯', "ĀāĒēĪīŌōŪū", "AaEeIıOoUu"),
    ('˛', "ĄąĘęĮįŲų", "AaEeIiUu"),
    ('¸', "ĢģĶķĻļŅņŞşȘșŢţȚț", "GgKkLlNnSsSsTtTt"),
];
/// How much higher an accent stands on a tall letter, in ems.
const ACCENT_RISE: f32 = 0.2;

#[derive(Clone)]
pub(super) struct Sign {
    pub(super) code: Vec<u8>,
    /// In ems.
    pub(super) width: f32,
}

/// The glyphs of a character.
pub(super) struct Letter {
    pub(super) base: Sign,
    /// An accent, and how far it is raised, in ems.
    pub(super) accent: Option<(Sign, f32)>,
}

pub(super) struct Face<'a> {
    /// The fonts among which this one has its name.
    pub(super) fonts: Dict<'a>,
    pub(super) name: Vec<u8>,
    font: Font<'a>,
    code_bytes: usize,
    codes: HashMap<char, u32>,
}

impl<'a> Face<'a> {
    fn load(fonts: Dict<'a>, name: &[u8]) -> Option<Self> {
        let dict = fonts.get::<Dict>(name)?;
        let is_composite = has_name(&dict, "Subtype", "Type0");
        if is_composite && !is_embedded(&dict) {
            return None;
        }
        let settings = InterpreterSettings::default();
        let font = FontCache::new().font(&dict, &settings.font_resolver, &settings.cmap_resolver)?;
        let code_bytes = if is_composite { 2 } else { 1 };
        let character_of = |code: u32| {
            let id = Some(font.map_code(code)).filter(|&id| id != GlyphId::NOTDEF)?;
            let FontGlyph::Outline(glyph) = font.glyph(id, code) else { return None };
            let BfString::Char(character) = glyph.as_unicode()? else { return None };
            Some((character, code))
        };
        // Of two codes for one character, the lower stays.
        let codes = (0..1 << (8 * code_bytes)).rev().filter_map(character_of).collect();
        Some(Self { fonts, name: name.into(), font, code_bytes, codes })
    }

    fn sign(&self, character: char) -> Option<Sign> {
        let code = *self.codes.get(&character)?;
        // A subset may keep the places of the glyphs that it dropped.
        let FontGlyph::Outline(glyph) = self.font.glyph(self.font.map_code(code), code) else { return None };
        let width = self.font.code_advance(code).x as f32 / hayro_font::UNITS_PER_EM;
        (!glyph.outline().is_empty()).then(|| Sign { code: code.to_be_bytes()[4 - self.code_bytes..].into(), width })
    }

    pub(super) fn letter(&self, character: char) -> Option<Letter> {
        const SPACE_WIDTH: f32 = 0.28;

        if character.is_whitespace() || character.is_control() {
            let stated =
                self.codes.get(&' ').map(|&code| self.font.code_advance(code).x as f32 / hayro_font::UNITS_PER_EM);
            return Some(Letter {
                base: Sign { code: Vec::new(), width: stated.unwrap_or(SPACE_WIDTH) },
                accent: None,
            });
        }
        if let Some(base) = self.sign(character) {
            return Some(Letter { base, accent: None });
        }
        let (accent, base) = ACCENTED.iter().find_map(|(accent, letters, bases)| {
            Some((*accent, bases.chars().nth(letters.chars().position(|letter| letter == character)?)?))
        })?;
        let is_raised = (base.is_uppercase() || "dlt".contains(base)) && !"˛¸".contains(accent);
        let rise = if is_raised { ACCENT_RISE } else { 0.0 };
        Some(Letter { base: self.sign(base)?, accent: Some((self.sign(accent)?, rise)) })
    }

    fn lacks(&self, text: &str) -> usize {
        text.chars().filter(|&character| self.letter(character).is_none()).count()
    }
}

/// The fonts that a form offers its fields.
pub(super) struct Faces<'a> {
    resources: Resources<'a>,
    loaded: HashMap<Vec<u8>, Option<Rc<Face<'a>>>>,
    built_in: Option<Rc<Face<'a>>>,
}

impl<'a> Faces<'a> {
    pub(super) fn new(default_resources: Dict<'a>) -> Self {
        Self { resources: Resources::new(default_resources), loaded: HashMap::new(), built_in: None }
    }

    pub(super) fn of_form(&self) -> Dict<'a> {
        self.resources.fonts.clone()
    }

    /// The font of this name if it has all of `text`, and otherwise whichever has most.
    pub(super) fn choose(
        &mut self,
        name: &[u8],
        text: &str,
        survey: &mut Survey<'a, '_>,
    ) -> Result<Rc<Face<'a>>, Error> {
        let wanted = self.named(name, survey)?;
        if let Some(face) = wanted.as_ref().filter(|face| face.lacks(text) == 0) {
            return Ok(face.clone());
        }
        let load = || {
            Rc::new(
                Dict::from_bytes(BUILT_IN).and_then(|fonts| Face::load(fonts, b"Helv")).expect("Helvetica is built in"),
            )
        };
        let mut best = self.built_in.get_or_insert_with(load).clone();
        for (name, _) in self.of_form().entries() {
            if best.lacks(text) == 0 {
                break;
            }
            best = self.named(&name, survey)?.filter(|face| face.lacks(text) < best.lacks(text)).unwrap_or(best);
        }
        Ok(best)
    }

    fn named(&mut self, name: &[u8], survey: &mut Survey<'a, '_>) -> Result<Option<Rc<Face<'a>>>, Error> {
        if !self.loaded.contains_key(name) {
            if let Some(font) = self.resources.fonts.get::<Dict>(name) {
                survey.add_font(&font, &self.resources)?;
            }
            self.loaded.insert(name.into(), Face::load(self.of_form(), name).map(Rc::new));
        }
        Ok(self.loaded[name].clone())
    }
}
