//! The glyphs for a font that is not in the file. No glyph stands in for one of another meaning.

use hayro_font::{Font, OutlineGlyph};
use hayro_interpret::kurbo::Affine;

use super::choice::Choice;
use super::description::Description;
use super::wingdings;
use crate::render::fonts::{Found, Library, Outline, is_invisible, is_private, needs_shaping};

/// `text` is what the code is said to stand for.
pub(super) fn choose(
    font: &Description,
    loaded: &Font,
    glyph: OutlineGlyph,
    text: Option<&str>,
    library: &mut Library,
) -> Choice {
    let (code, id) = (glyph.char_code(), glyph.glyph_id());
    let width = f64::from(glyph.advance_width().unwrap_or(0.0));
    let lost = Choice { is_lost: true, ..Choice::default() };
    let symbol =
        text.and_then(|text| text.chars().next()).and_then(|character| u32::from(character).checked_sub(0xF000));
    let text = text.filter(|text| !text.is_empty() && !text.chars().any(is_private));

    if font.is_pictorial() && (!font.has_to_unicode || text.is_none_or(str::is_ascii)) {
        let byte = if font.is_composite { symbol } else { Some(code) };
        return u8::try_from(byte.unwrap_or(u32::MAX))
            .map_or(None, |byte| picture(font, byte, width, library))
            .unwrap_or(lost);
    }
    if !font.is_composite {
        if code > 0x7F && font.has_other_code_page() {
            return lost;
        }
        // Viewers go by the encoding. Only of a font that they know nothing about can `ToUnicode` know better.
        let is_overruled = font.has_to_unicode && !font.is_built_in() && text.is_some_and(|text| !text.is_ascii());
        if id.to_u32() != 0 && !is_overruled {
            let stretch = Affine::scale_non_uniform(loaded.glyph_stretch(id, code), 1.0);
            let outline = Some(Outline::of_pdf(glyph).adjusted(stretch)).filter(|outline| !outline.path().is_empty());
            return Choice { outline, ..Choice::default() };
        }
    }
    match text {
        // In a PDF, a soft hyphen is one that was put at the end of a line, or a minus sign.
        Some("\u{AD}") if width > 0.0 || !font.states_widths => by_character(font, '-', width, library).unwrap_or(lost),
        Some(text) if text.chars().all(is_invisible) => Choice::default(),
        Some(text) => single(text)
            .filter(|&character| !needs_shaping(character))
            .and_then(|character| by_character(font, character, width, library))
            .unwrap_or(lost),
        None if font.has_glyph_codes => by_number(font, code, library).unwrap_or(lost),
        None if font.is_composite || code > u32::from(b' ') => lost,
        None => Choice::default(),
    }
}

/// The one character of a text, or the ligature that stands for it.
fn single(text: &str) -> Option<char> {
    let ligature = ["ff", "fi", "fl", "ffi", "ffl"].iter().zip('ﬀ'..).find(|(letters, _)| **letters == text);
    ligature.map(|(_, ligature)| ligature).or(text.parse().ok())
}

fn by_character(font: &Description, character: char, width: f64, library: &mut Library) -> Option<Choice> {
    Some(library.find(character, font.style)?.fitted(width).into())
}

/// Glyph numbers mean something only in the very font, which the machine may have.
fn by_number(font: &Description, code: u32, library: &mut Library) -> Option<Choice> {
    let (program, name) = library.named(&font.name)?;
    let has_ink = !program.path(code).filter(|_| code != 0)?.is_empty();
    let choice = Choice::from(Found { machine_font: Some(name), ..Found::in_program(&program, code) });
    Some(Choice { outline: choice.outline.filter(|_| has_ink), ..choice })
}

fn picture(font: &Description, code: u8, width: f64, library: &mut Library) -> Option<Choice> {
    if let Some(character) = wingdings::character(code).filter(|_| font.is_wingdings()) {
        return by_character(font, character, width, library);
    }
    let own = library.named(&font.name).and_then(|(program, name)| {
        Some(Found { machine_font: Some(name), ..Found::in_program(&program, program.glyph_for_symbol(code)?) })
    });
    own.map(Choice::from).or((code <= b' ').then(Choice::default))
}
