//! Setting text in a box.

use hayro_interpret::hayro_syntax::content::TypedIter;
use hayro_interpret::hayro_syntax::content::ops::TypedInstruction as Op;
use hayro_interpret::hayro_syntax::object::Number;
use hayro_interpret::kurbo::{Affine, Point, Rect};
use unicode_normalization::UnicodeNormalization;

use super::face::{Faces, Letter};
use crate::page::Error;
use crate::render::colour::Colour;
use crate::render::findings::quoted;
use crate::render::list::{Figure, Text, UNITS_PER_EM};
use crate::render::pdf::colour_space::device_colour;
use crate::render::pdf::content::Interpreter;

/// No box holds more characters than this.
const MOST_CHARACTERS: usize = 100_000;
/// Sizes in points. Text that does not fit is shrunk, since nobody can scroll a fax.
const AUTOMATIC_SIZE: f64 = 12.0;
const SMALLEST_SIZE: f64 = 4.0;
const SHRINKING: f64 = 0.95;
/// Heights in ems.
const LEADING: f64 = 1.15;
const ASCENT: f64 = 0.85;
const CAP_HEIGHT: f64 = 0.7;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Flow {
    OneLine,
    /// One character in each of this many cells.
    Comb(usize),
    Wrapped,
}

pub(super) struct TextBox<'t> {
    pub(super) text: &'t str,
    /// The `DA` entry: operators that choose a font, a size and a colour.
    pub(super) appearance: &'t [u8],
    /// The `Q` entry: 0 for flush left, 1 for centred, 2 for flush right.
    pub(super) quadding: i32,
    pub(super) flow: Flow,
    pub(super) bounds: Rect,
}

/// Text that has been set.
pub(super) struct Setting {
    pub(super) figure: Figure,
    pub(super) colour: Colour,
    /// What could not be shown, in words.
    pub(super) loss: Option<String>,
}

struct Style {
    font: Vec<u8>,
    size: f64,
    colour: Colour,
}

impl Style {
    fn parse(appearance: &[u8]) -> Self {
        let mut style = Self { font: Vec::new(), size: 0.0, colour: Colour::BLACK };
        let colour = |parts: &[Number]| device_colour(&parts.iter().map(Number::as_f32).collect::<Vec<_>>());
        let mut ops = TypedIter::new(appearance);
        while let Some(op) = ops.next() {
            match op {
                Op::TextFont(op) => (style.font, style.size) = (op.0.to_vec(), op.1.as_f64().abs()),
                Op::NonStrokeColorDeviceGray(op) => style.colour = colour(&[op.0]),
                Op::NonStrokeColorDeviceRgb(op) => style.colour = colour(&[op.0, op.1, op.2]),
                Op::NonStrokeColorCmyk(op) => style.colour = colour(&[op.0, op.1, op.2, op.3]),
                _ => {}
            }
        }
        style
    }
}

fn width_of(letters: &[Letter]) -> f64 {
    letters.iter().map(|letter| letter.width).sum()
}

/// Breaks a paragraph into lines of at most `width` ems: at spaces, and within a word only if that is too long.
fn wrap<'l>(mut letters: &'l [Letter], width: f64, lines: &mut Vec<&'l [Letter]>) {
    loop {
        let mut used = 0.0;
        let overflow = letters.iter().position(|letter| {
            used += letter.width;
            used > width
        });
        let Some(overflow) = overflow else { return lines.push(letters) };
        let space = letters[..=overflow].iter().rposition(|letter| letter.glyph.is_none());
        let (end, next) = space.map_or((overflow.max(1), overflow.max(1)), |space| (space, space + 1));
        lines.push(&letters[..end]);
        letters = &letters[next..];
        if letters.is_empty() {
            return;
        }
    }
}

impl TextBox<'_> {
    pub(super) fn set<'a>(&self, faces: &mut Faces<'a>, page: &mut Interpreter<'a, '_>) -> Result<Setting, Error> {
        let style = Style::parse(self.appearance);
        let text = self.text.trim_end().replace("\r\n", "\n");
        let (mut paragraphs, mut lacking, mut characters) = (vec![Vec::new()], String::new(), text.nfc());
        for character in characters.by_ref().take(MOST_CHARACTERS) {
            page.count(1)?;
            match faces.letter(&style.font, character, page)? {
                _ if self.flow == Flow::Wrapped && matches!(character, '\r' | '\n' | '\u{2028}' | '\u{2029}') => {
                    paragraphs.push(Vec::new())
                }
                Some(letter) => paragraphs.last_mut().into_iter().for_each(|paragraph| paragraph.push(letter.clone())),
                None => lacking.push(character),
            }
        }

        let tallest = self.bounds.height().max(SMALLEST_SIZE);
        let mut size = if style.size > 0.0 { style.size.min(LEADING * tallest) } else { AUTOMATIC_SIZE.min(tallest) };
        let (lines, fits) = loop {
            let (lines, fits) = self.lines(&paragraphs, size);
            if fits || size <= SMALLEST_SIZE {
                break (lines, fits);
            }
            size *= SHRINKING;
        };

        let loss = match (lacking.is_empty(), fits && characters.next().is_none()) {
            (false, _) => Some(format!("{} is left out, since those characters cannot be set", quoted(lacking))),
            (true, false) => Some("the text is too long for its box, and is cut".into()),
            (true, true) => None,
        };
        let mut text = self.placed(&lines, size);
        text.glyphs.retain(|(_, origin)| self.bounds.inflate(0.0, size / 2.0).contains(*origin) || fits);
        Ok(Setting { figure: Figure::Text(text), colour: style.colour, loss })
    }

    /// The lines at this size, and whether they fit.
    fn lines<'l>(&self, paragraphs: &'l [Vec<Letter>], size: f64) -> (Vec<&'l [Letter]>, bool) {
        let (width, height) = (self.bounds.width() / size, self.bounds.height() / size);
        if self.flow != Flow::Wrapped {
            return (vec![&paragraphs[0]], width_of(&paragraphs[0]) <= width);
        }
        let mut lines = Vec::new();
        paragraphs.iter().for_each(|paragraph| wrap(paragraph, width, &mut lines));
        let fits = (lines.len() - 1) as f64 * LEADING + ASCENT <= height;
        (lines, fits)
    }

    fn placed(&self, lines: &[&[Letter]], size: f64) -> Text {
        let mut glyphs = Vec::new();
        let (left, width) = (self.bounds.x0, self.bounds.width());
        let mut y = match self.flow {
            Flow::Wrapped => self.bounds.y1 - ASCENT * size,
            _ => self.bounds.center().y - CAP_HEIGHT * size / 2.0,
        };
        for line in lines {
            let cell = match self.flow {
                Flow::Comb(cells) if line.len() <= cells => Some(width / cells as f64),
                _ => None,
            };
            let spare = (width - cell.map_or(width_of(line) * size, |cell| cell * line.len() as f64)).max(0.0);
            let indent = spare * f64::from(self.quadding.clamp(0, 2)) / 2.0;
            let mut x = left + cell.map_or(indent, |cell| (indent / cell + 0.01).floor() * cell);
            for Letter { glyph, width } in *line {
                let advance = cell.unwrap_or(width * size);
                glyphs.extend(glyph.clone().map(|glyph| (glyph, Point::new(x + (advance - width * size) / 2.0, y))));
                x += advance;
            }
            y -= LEADING * size;
        }
        Text { scale: Affine::scale(size / UNITS_PER_EM), glyphs, pen: None }
    }
}
