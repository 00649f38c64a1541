//! Putting the glyphs of a line into their columns.

use std::collections::HashMap;
use std::rc::Rc;

use hayro_interpret::kurbo::{Affine, Point, Size};
use unicode_normalization::UnicodeNormalization;

use super::layout::{columns_of, is_blank};
use crate::page::FindingKind;
use crate::render::colour::Colour;
use crate::render::findings::{FindingSet, quoted};
use crate::render::fonts::{Family, Library, is_private, needs_layout};
use crate::render::list::{Clip, Compositing, Drawing, Figure, Glyph, GlyphForm, Item, Paint, Text, UNITS_PER_EM};

/// The width of a column in DejaVu Sans Mono, in ems.
pub(super) const ADVANCE: f64 = 1233.0 / 2048.0;

#[derive(Clone)]
struct Letter {
    glyph: Rc<Glyph>,
    /// It is an accent that has no width, and reaches back from the end of its letter.
    reaches_back: bool,
}

pub(super) struct Setter {
    library: Library,
    letters: HashMap<char, Option<Letter>>,
    items: Vec<Item>,
    findings: FindingSet,
    /// The characters that cannot be shown.
    lost: String,
}

impl Setter {
    pub(super) fn new(library: Library) -> Self {
        let (letters, items, findings, lost) = Default::default();
        Self { library, letters, items, findings, lost }
    }

    /// Sets a line from `start` on its baseline. `em` is the font's size across and down.
    pub(super) fn set(&mut self, line: &str, start: Point, em: Size) {
        let (mut glyphs, mut cell) = (Vec::new(), 0..0);
        for character in line.nfc() {
            if columns_of(character) > 0 {
                cell = cell.end..cell.end + columns_of(character);
            }
            if is_blank(character) {
                continue;
            }
            // The reader sees that something is missing.
            let letter = self.letter(character).or_else(|| {
                self.lost.push(character);
                self.look_up(char::REPLACEMENT_CHARACTER)
            });
            if let Some(Letter { glyph, reaches_back }) = letter {
                let column = if reaches_back { cell.end } else { cell.start };
                glyphs.push((glyph, Point::new(start.x + column as f64 * ADVANCE * em.width, start.y)));
            }
        }
        let scale = Affine::scale_non_uniform(em.width / UNITS_PER_EM, -em.height / UNITS_PER_EM);
        self.items.push(Item::Draw(Drawing {
            figure: Figure::Text(Text { scale, glyphs, pen: None }),
            paint: Paint::Colour(Colour::BLACK),
            compositing: Compositing::within(Clip::NONE),
        }));
    }

    fn letter(&mut self, character: char) -> Option<Letter> {
        let would_be_wrong = character.is_control() || is_private(character) || needs_layout(character);
        if would_be_wrong { None } else { self.look_up(character) }
    }

    fn look_up(&mut self, character: char) -> Option<Letter> {
        let find = || {
            // On a fax, the dot in the font's own zero makes it a 6 or an 8.
            let family = if character == '0' { Family::Sans } else { Family::Mono };
            let found = self.library.find_for_text(character, family)?;
            self.findings.extend(&found.note());
            let reaches_back = found.width == 0.0;
            let outline = found.fitted(columns_of(character) as f64 * ADVANCE * UNITS_PER_EM).outline;
            Some(Letter { glyph: Glyph::new(GlyphForm::Outline(outline), None), reaches_back })
        };
        self.letters.entry(character).or_insert_with(find).clone()
    }

    /// `whose` says where the characters stand, as in " of the header".
    pub(super) fn finish(mut self, whose: &str) -> (Vec<Item>, FindingSet) {
        if !self.lost.is_empty() {
            let count = self.lost.chars().count();
            let why = if self.lost.chars().all(needs_layout) {
                "scripts that run right to left or join their letters are not set; print the text to a PDF instead"
            } else {
                "no font has it, its script is not set, or the bytes are not text"
            };
            let characters = if count == 1 { "1 character".into() } else { format!("{count} characters") };
            let text = format!("{characters}{whose} cannot be shown ({}): {why}", quoted(&self.lost));
            self.findings.add(FindingKind::TextLeftOut, text);
        }
        (self.items, self.findings)
    }
}
