//! Finding a glyph for a character: in DejaVu, which is built in, and then on the machine.

use std::collections::HashMap;
use std::rc::Rc;
use std::sync::Arc;

use hayro_interpret::kurbo::Affine;

use super::machine::{Face, MachineFonts};
use super::outline::Outline;
use super::program::Program;
use super::style::{Family, Style};
use crate::page::{Finding, FindingKind};
use crate::render::findings::quoted;

/// How far an italic leans, for each unit of its height.
const SLANT: f64 = 0.2;

/// A glyph for a character.
#[derive(Clone)]
pub(in crate::render) struct Found {
    pub(in crate::render) outline: Outline,
    /// In thousandths of an em.
    pub(in crate::render) width: f64,
    /// The name of its font, if that is one of the machine's.
    pub(in crate::render) machine_font: Option<String>,
}

impl Found {
    pub(in crate::render) fn in_program(program: &Rc<Program>, glyph: u32) -> Self {
        Self { outline: Outline::of_program(program, glyph), width: program.advance(glyph), machine_font: None }
    }

    /// What is to be told of a page that shows it.
    pub(in crate::render) fn note(&self) -> Option<Finding> {
        let text = format!("characters were taken from this machine's font {}", quoted(self.machine_font.as_ref()?));
        Some(Finding::new(FindingKind::MachineFont, text))
    }

    fn adjusted(self, by: Affine) -> Self {
        Self { outline: self.outline.adjusted(by), width: self.width * by.as_coeffs()[0], ..self }
    }

    /// The glyph squeezed into a cell of this width, or else set in its middle.
    pub(in crate::render) fn fitted(self, width: f64) -> Self {
        /// A glyph is widened by this much at most.
        const WIDEST: f64 = 1.15;

        if self.width <= 0.0 || width <= 0.0 {
            return self;
        }
        let scale = (width / self.width).min(WIDEST);
        let margin = (width - scale * self.width) / 2.0;
        Self { width, ..self.adjusted(Affine::new([scale, 0.0, 0.0, 1.0, margin, 0.0])) }
    }
}

#[derive(PartialEq, Eq, Hash)]
enum Key {
    /// By the address of its data.
    BuiltIn(usize),
    Machine(String),
}

/// The fonts that one thread has opened.
pub(in crate::render) struct Library {
    machine: Arc<MachineFonts>,
    programs: HashMap<Key, Option<Rc<Program>>>,
}

impl Library {
    pub(in crate::render) fn new(machine: Arc<MachineFonts>) -> Self {
        Self { machine, programs: HashMap::new() }
    }

    /// A glyph that goes with the standard PDF font of this style.
    pub(in crate::render) fn find(&mut self, character: char, style: Style) -> Option<Found> {
        // DejaVu's small letters are taller than those of Helvetica, Times and Courier.
        let scale = match style.family {
            Family::Sans => 0.96,
            Family::Serif => 0.88,
            Family::Mono => 0.85,
        };
        let built_in = self.in_dejavu(character, style).map(|found| found.adjusted(Affine::scale(scale)));
        built_in.or_else(|| self.on_machine(character, style))
    }

    /// A glyph for plain text, at its font's own size.
    pub(in crate::render) fn find_for_text(&mut self, character: char, family: Family) -> Option<Found> {
        let style = Style { family, ..Style::default() };
        self.in_dejavu(character, style).or_else(|| self.on_machine(character, style))
    }

    /// The very font that a PDF names, if the machine has it, and its name there.
    pub(in crate::render) fn named(&mut self, name: &str) -> Option<(Rc<Program>, String)> {
        let machine = self.machine.clone();
        let face = machine.named(name)?;
        Some((self.open(face)?, face.name.clone()))
    }

    fn in_dejavu(&mut self, character: char, style: Style) -> Option<Found> {
        let alike = match (style.family, style.is_bold) {
            (Family::Sans, false) => dejavu::sans::regular(),
            (Family::Sans, true) => dejavu::sans::bold(),
            (Family::Serif, false) => dejavu::serif::regular(),
            (Family::Serif, true) => dejavu::serif::bold(),
            (Family::Mono, _) => dejavu::sans_mono::regular(),
        };
        // The plain sans serif has by far the most characters.
        let found = [alike, dejavu::sans::regular()].into_iter().find_map(|data| self.built_in(data, character))?;
        Some(found.adjusted(Affine::skew(if style.is_italic { SLANT } else { 0.0 }, 0.0)))
    }

    fn built_in(&mut self, data: &'static [u8], character: char) -> Option<Found> {
        let program =
            self.programs.entry(Key::BuiltIn(data.as_ptr().addr())).or_insert_with(|| Program::new(Arc::new(data), 0));
        glyph_with_ink(program.as_ref()?, character)
    }

    fn on_machine(&mut self, character: char, style: Style) -> Option<Found> {
        for face in self.machine.clone().having(character, style) {
            if let Some(found) = self.open(face).and_then(|program| glyph_with_ink(&program, character)) {
                return Some(Found { machine_font: Some(face.name.clone()), ..found });
            }
        }
        None
    }

    fn open(&mut self, face: &Face) -> Option<Rc<Program>> {
        let load = || self.machine.load(face).and_then(|(data, index)| Program::new(data, index));
        self.programs.entry(Key::Machine(face.name.clone())).or_insert_with(load).clone()
    }
}

/// A font of coloured pictures has the character, but no outline for it.
fn glyph_with_ink(program: &Rc<Program>, character: char) -> Option<Found> {
    let glyph = program.glyph_for(character)?;
    (!program.path(glyph)?.is_empty()).then(|| Found::in_program(program, glyph))
}
