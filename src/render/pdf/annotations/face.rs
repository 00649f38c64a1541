//! Glyphs for text that we set ourselves: from the font that a form names, and otherwise from wherever there is one.

use std::collections::HashMap;
use std::rc::Rc;

use hayro_interpret::hayro_syntax::object::{Dict, FromBytes};
use hayro_interpret::hayro_syntax::page::Resources;

use crate::page::Error;
use crate::render::fonts::{Style, is_invisible, needs_layout};
use crate::render::list::{Glyph, GlyphForm, UNITS_PER_EM};
use crate::render::pdf::content::Interpreter;
use crate::render::pdf::font::Font;

/// For a field whose font the form does not have.
const HELVETICA: &[u8] = b"<< /Type /Font /Subtype /Type1 /BaseFont /Helvetica /Encoding /WinAnsiEncoding >>";
/// In ems, for a font that has no space.
const SPACE_WIDTH: f64 = 0.278;

#[derive(Clone)]
pub(super) struct Letter {
    /// A space has none.
    pub(super) glyph: Option<Rc<Glyph>>,
    /// In ems.
    pub(super) width: f64,
}

/// A font of the form, and its code for each character.
type Face<'a> = Rc<(Rc<Font<'a>>, HashMap<char, u32>)>;

/// The fonts that a form offers its fields.
pub(super) struct Faces<'a> {
    resources: Resources<'a>,
    loaded: HashMap<Vec<u8>, Option<Face<'a>>>,
    letters: HashMap<(Vec<u8>, char), Option<Letter>>,
}

impl<'a> Faces<'a> {
    pub(super) fn new(default_resources: Dict<'a>) -> Self {
        Self { resources: Resources::new(default_resources), loaded: HashMap::new(), letters: HashMap::new() }
    }

    pub(super) fn of_form(&self) -> Dict<'a> {
        self.resources.fonts.clone()
    }

    /// The letter for text in the font of this name, unless the character cannot be shown.
    pub(super) fn letter(
        &mut self,
        font: &[u8],
        character: char,
        page: &mut Interpreter<'a, '_>,
    ) -> Result<Option<Letter>, Error> {
        let key = (font.to_vec(), character);
        if !self.letters.contains_key(&key) {
            let letter = self.find(font, character, page)?;
            self.letters.insert(key.clone(), letter);
        }
        Ok(self.letters[&key].clone())
    }

    fn find(&mut self, font: &[u8], character: char, page: &mut Interpreter<'a, '_>) -> Result<Option<Letter>, Error> {
        if character.is_whitespace() || character.is_control() {
            let stated = self.in_form(font, ' ', page)?.map(|space| space.width);
            return Ok(Some(Letter { glyph: None, width: stated.unwrap_or(SPACE_WIDTH) }));
        }
        if is_invisible(character) || needs_layout(character) {
            return Ok(is_invisible(character).then_some(Letter { glyph: None, width: 0.0 }));
        }
        // A subset may keep the places of the glyphs that it dropped.
        let has_ink = |letter: &Letter| letter.glyph.is_some();
        if let Some(letter) = self.in_form(font, character, page)?.filter(has_ink) {
            return Ok(Some(letter));
        }
        let style = self.face(font, page)?.map_or(Style::default(), |face| face.0.style());
        if let Some(found) = page.caches.library.find(character, style) {
            page.findings.extend(&found.note());
            let glyph = Some(Glyph::new(GlyphForm::Outline(found.outline), Some(character)));
            return Ok(Some(Letter { glyph, width: found.width / UNITS_PER_EM }));
        }
        for name in self.of_form().keys() {
            if let Some(letter) = self.in_form(&name, character, page)?.filter(has_ink) {
                return Ok(Some(letter));
            }
        }
        Ok(None)
    }

    fn in_form(
        &mut self,
        font: &[u8],
        character: char,
        page: &mut Interpreter<'a, '_>,
    ) -> Result<Option<Letter>, Error> {
        let Some(face) = self.face(font, page)? else { return Ok(None) };
        let Some(&code) = face.1.get(&character) else { return Ok(None) };
        let found = page.character(&face.0, code, &self.resources)?;
        page.findings.extend(&found.findings);
        Ok(found.lost.is_none().then(|| Letter { glyph: found.glyph.clone(), width: found.advance.x / UNITS_PER_EM }))
    }

    fn face(&mut self, name: &[u8], page: &mut Interpreter<'a, '_>) -> Result<Option<Face<'a>>, Error> {
        if !self.loaded.contains_key(name) {
            let font = self
                .resources
                .fonts
                .get::<Dict>(name)
                .or_else(|| Dict::from_bytes(HELVETICA))
                .map(|font| page.font(&font))
                .transpose()?;
            self.loaded.insert(name.into(), font.map(|font| Rc::new((font.clone(), font.codes()))));
        }
        Ok(self.loaded[name].clone())
    }
}
