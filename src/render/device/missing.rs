//! Finding the characters that their font has no glyph for.

use hayro_interpret::font::{GlyphId, OutlineGlyph, StandardFont};
use hayro_interpret::hayro_cmap::BfString;

use crate::page::FindingKind;
use crate::render::findings::{FindingSet, quoted};
use crate::render::pdf::fonts::BEYOND_LATIN_1;

/// The first missing characters are enough to find the place by.
const MOST_SHOWN: usize = 24;

/// The built-in fonts that may stand in for a composite one.
const SUBSTITUTES: [StandardFont; 14] = {
    use StandardFont::*;
    [
        Helvetica,
        HelveticaBold,
        HelveticaOblique,
        HelveticaBoldOblique,
        TimesRoman,
        TimesBold,
        TimesItalic,
        TimesBoldItalic,
        Courier,
        CourierBold,
        CourierOblique,
        CourierBoldOblique,
        Symbol,
        ZapfDingBats,
    ]
};

/// What is known of the font of a run of text.
pub(super) struct RunFont {
    name: Option<String>,
    /// A built-in font stands in for a composite one. Where it lacks a character, it gives some other glyph.
    is_guessed: bool,
}

#[derive(Default)]
pub(super) struct Missing {
    count: u64,
    shown: String,
    font: Option<String>,
    /// The addresses of the substitutes' programs.
    substitutes: Vec<*const u8>,
}

impl Missing {
    pub(super) fn font_of(&mut self, glyph: &OutlineGlyph) -> RunFont {
        let Some(font) = glyph.font_data() else { return RunFont { name: None, is_guessed: false } };
        if self.substitutes.is_empty() {
            self.substitutes.extend(SUBSTITUTES.iter().map(|font| (*font.get_font_data().0).as_ref().as_ptr()));
        }
        RunFont { name: font.postscript_name, is_guessed: self.substitutes.contains(&(*font.data).as_ref().as_ptr()) }
    }

    /// Counts a glyph if it is missing, and returns whether there is anything to draw for it.
    pub(super) fn check(&mut self, glyph: &OutlineGlyph, font: &RunFont) -> bool {
        let is_undefined = glyph.glyph_id() == GlyphId::NOTDEF;
        if !is_undefined && !font.is_guessed {
            return true;
        }
        let character = glyph.as_unicode().and_then(|text| match text {
            BfString::Char(character) => Some(character),
            BfString::String(text) => text.chars().next(),
        });
        // Many fonts have no glyph for a space, and many writers leave tabs and line ends in their text.
        let is_blank = match character {
            Some(character) if !is_private(character) => is_invisible(character),
            _ => !font.is_guessed && glyph.char_code() <= u32::from(b' ') && glyph.outline().is_empty(),
        };
        if is_blank {
            return false;
        }
        if !is_undefined && character.is_some_and(|character| character <= 'ÿ' || BEYOND_LATIN_1.contains(character)) {
            return true;
        }
        self.count += 1;
        self.font = self.font.take().or_else(|| font.name.clone());
        if self.shown.chars().count() < MOST_SHOWN {
            self.shown.extend(character);
        }
        // A font's own sign for a missing glyph shows the reader that something belongs there.
        !font.is_guessed
    }

    pub(super) fn report(self, findings: &mut FindingSet) {
        let characters = match self.count {
            0 => return,
            1 => "1 character is".into(),
            count => format!("{count} characters are"),
        };
        let shown = if self.shown.is_empty() { String::new() } else { format!(" ({})", quoted(&self.shown)) };
        let font = self.font.map_or("their font".into(), |name| format!("the font {}", quoted(name)));
        findings.add(
            FindingKind::TextLeftOut,
            format!("{characters} left out{shown}: {font} is not in the file, or has no such glyph"),
        );
    }
}

/// Whether a character says nothing about its glyph.
fn is_private(character: char) -> bool {
    matches!(character, '\0' | '\u{E000}'..='\u{F8FF}')
}

fn is_invisible(character: char) -> bool {
    let has_no_width = matches!(character, '\u{AD}' | '\u{200B}'..='\u{200F}' | '\u{202A}'..='\u{202E}' | '\u{FEFF}');
    character.is_whitespace() || character.is_control() || has_no_width
}
