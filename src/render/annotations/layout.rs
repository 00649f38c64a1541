//! Setting text in a box.

use hayro_interpret::hayro_syntax::content::TypedIter;
use hayro_interpret::hayro_syntax::content::ops::TypedInstruction as Op;
use hayro_interpret::hayro_syntax::object::Dict;
use hayro_interpret::hayro_syntax::page::Resources;
use hayro_interpret::kurbo::Rect;
use pdf_writer::{Content, Name, Str};

use super::face::{Faces, Letter};
use crate::page::Error;
use crate::page::grey::luma;
use crate::render::findings::quoted;
use crate::render::pdf::layer::Layer;
use crate::render::pdf::survey::Survey;

/// Sizes in points. Text that does not fit is shrunk, since nobody can scroll a fax.
const AUTOMATIC_SIZE: f32 = 12.0;
const SMALLEST_SIZE: f32 = 4.0;
const SHRINKING: f32 = 0.95;
/// Heights in ems.
const LEADING: f32 = 1.15;
const ASCENT: f32 = 0.85;
const CAP_HEIGHT: f32 = 0.7;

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
pub(super) struct Setting<'a> {
    pub(super) layer: Layer<'a>,
    /// What could not be shown, in words.
    pub(super) omission: Option<String>,
}

#[derive(Default)]
struct Style {
    font: Vec<u8>,
    size: f32,
    grey: f32,
}

impl Style {
    fn parse(appearance: &[u8]) -> Self {
        let mut style = Self::default();
        let mut ops = TypedIter::new(appearance);
        while let Some(op) = ops.next() {
            match op {
                Op::TextFont(op) => (style.font, style.size) = (op.0.to_vec(), op.1.as_f32().abs()),
                Op::NonStrokeColorDeviceGray(op) => style.grey = op.0.as_f32(),
                Op::NonStrokeColorDeviceRgb(op) => style.grey = grey_of(&[op.0, op.1, op.2].map(|part| part.as_f32())),
                Op::NonStrokeColorCmyk(op) => style.grey = grey_of(&[op.0, op.1, op.2, op.3].map(|part| part.as_f32())),
                _ => {}
            }
        }
        style
    }
}

/// The brightness of a grey, RGB or CMYK colour, from 0 to 1.
pub(super) fn grey_of(colour: &[f32]) -> f32 {
    let of_light = |parts: [f32; 3]| {
        let [red, green, blue] = parts.map(|part| (part * 255.0) as u8);
        f32::from(luma(red, green, blue)) / 255.0
    };
    match *colour {
        [grey] => grey,
        [red, green, blue] => of_light([red, green, blue]),
        [cyan, magenta, yellow, black] => of_light([cyan, magenta, yellow].map(|ink| 1.0 - ink)) * (1.0 - black),
        _ => 0.0,
    }
}

fn width_of(letters: &[Letter]) -> f32 {
    letters.iter().map(|letter| letter.base.width).sum()
}

/// Breaks a paragraph into lines of at most `width` ems: at spaces, and within a word only if that is too long.
fn wrap<'l>(mut letters: &'l [Letter], width: f32, lines: &mut Vec<&'l [Letter]>) {
    loop {
        let mut used = 0.0;
        let overflow = letters.iter().position(|letter| {
            used += letter.base.width;
            used > width
        });
        let Some(overflow) = overflow else { return lines.push(letters) };
        let space = letters[..=overflow].iter().rposition(|letter| letter.base.code.is_empty());
        let (end, next) = space.map_or((overflow.max(1), overflow.max(1)), |space| (space, space + 1));
        lines.push(&letters[..end]);
        letters = &letters[next..];
        if letters.is_empty() {
            return;
        }
    }
}

impl TextBox<'_> {
    pub(super) fn set<'a>(&self, faces: &mut Faces<'a>, survey: &mut Survey<'a, '_>) -> Result<Setting<'a>, Error> {
        let style = Style::parse(self.appearance);
        let face = faces.choose(&style.font, self.text, survey)?;
        let text = self.text.trim_end().replace("\r\n", "\n");
        let is_break =
            |character| self.flow == Flow::Wrapped && matches!(character, '\r' | '\n' | '\u{2028}' | '\u{2029}');
        let letters_of = |text: &str| text.chars().filter_map(|character| face.letter(character)).collect();
        let paragraphs: Vec<Vec<Letter>> = text.split(is_break).map(letters_of).collect();

        let tallest = (self.bounds.height() as f32).max(SMALLEST_SIZE);
        let mut size = if style.size > 0.0 { style.size.min(LEADING * tallest) } else { AUTOMATIC_SIZE.min(tallest) };
        let (lines, fits) = loop {
            let (lines, fits) = self.lines(&paragraphs, size);
            if fits || size <= SMALLEST_SIZE {
                break (lines, fits);
            }
            size *= SHRINKING;
        };

        let mut content = Content::new();
        content.set_fill_gray(style.grey).begin_text().set_font(Name(&face.name), size);
        self.show(&lines, size, &mut content);
        content.end_text();
        let resources = Resources { fonts: face.fonts.clone(), ..Resources::new(Dict::empty()) };

        let lacking: String = text.chars().filter(|&character| face.letter(character).is_none()).collect();
        let omission = match (lacking.is_empty(), fits) {
            (false, _) => Some(format!("{} is left out, since no font has those characters", quoted(lacking))),
            (true, false) => Some("the text is too long for its box, and is cut".into()),
            (true, true) => None,
        };
        Ok(Setting { layer: Layer::new(content.finish().into_vec(), resources), omission })
    }

    /// The lines at this size, and whether they fit.
    fn lines<'l>(&self, paragraphs: &'l [Vec<Letter>], size: f32) -> (Vec<&'l [Letter]>, bool) {
        let (width, height) = (self.bounds.width() as f32 / size, self.bounds.height() as f32 / size);
        if self.flow != Flow::Wrapped {
            return (vec![&paragraphs[0]], width_of(&paragraphs[0]) <= width);
        }
        let mut lines = Vec::new();
        paragraphs.iter().for_each(|paragraph| wrap(paragraph, width, &mut lines));
        let fits = (lines.len() - 1) as f32 * LEADING + ASCENT <= height;
        (lines, fits)
    }

    fn show(&self, lines: &[&[Letter]], size: f32, content: &mut Content) {
        let (left, width) = (self.bounds.x0 as f32, self.bounds.width() as f32);
        let mut y = match self.flow {
            Flow::Wrapped => self.bounds.y1 as f32 - ASCENT * size,
            _ => self.bounds.center().y as f32 - CAP_HEIGHT * size / 2.0,
        };
        for line in lines {
            let cell = match self.flow {
                Flow::Comb(cells) if line.len() <= cells => Some(width / cells as f32),
                _ => None,
            };
            let spare = (width - cell.map_or(width_of(line) * size, |cell| cell * line.len() as f32)).max(0.0);
            let indent = spare * self.quadding.clamp(0, 2) as f32 / 2.0;
            let mut x = left + cell.map_or(indent, |cell| (indent / cell + 0.01).floor() * cell);
            for Letter { base, accent } in *line {
                let advance = cell.unwrap_or(base.width * size);
                for (sign, rise) in [(base, 0.0)].into_iter().chain(accent.iter().map(|(sign, rise)| (sign, *rise))) {
                    let centred = x + (advance - sign.width * size) / 2.0;
                    content.set_text_matrix([1.0, 0.0, 0.0, 1.0, centred, y + rise * size]).show(Str(&sign.code));
                }
                x += advance;
            }
            y -= LEADING * size;
        }
    }
}
