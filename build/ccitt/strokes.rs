//! The tables by which halftones are decoded. Their entries are explained in `src/ccitt/tables.rs`.

use super::words::Word;
use super::{HORIZONTAL, PASS, Runs, V0, VL1, offset};

pub const STROKE_BITS: u32 = 12;
/// As many strokes as their numbers can name, so that a look-up needs no test.
pub const STROKE_NUMBERS: usize = 512;
/// No lead ends to the right of a change.
pub const NO_LEAD: i32 = 1;
/// The most changes of the reference row that a lead may use up.
const LONGEST_LEAD: u8 = 6;

#[derive(Clone, Copy, Debug, PartialEq)]
struct Stroke {
    lead: [i32; 4],
    lead_end: i32,
    offset: i32,
    changes: u32,
    skipped: u8,
    verticals: u8,
    advance: u8,
    second: u8,
}

impl Stroke {
    const EMPTY: Self = Self {
        lead: [0; 4],
        lead_end: NO_LEAD,
        offset: 0,
        changes: 0,
        skipped: 0,
        verticals: 0,
        advance: 0,
        second: 0,
    };
    const NOWHERE: Self = Self { changes: 2, advance: 1, second: 1, ..Self::EMPTY };

    /// The vertical or pass mode that `STROKE_BITS` bits hold after the longest lead, and the length of all the codes.
    fn of_modes(modes: &[Word], bits: u32) -> Option<(Self, u32)> {
        let (mut lead, mut len, mut found) = (Self::EMPTY, 0, None);
        while let Some(mode @ ..=PASS) = modes.iter().position(|mode| mode.starts(bits, STROKE_BITS - len)) {
            len += modes[mode].len;
            let stroke = match mode {
                PASS => Self { advance: lead.advance + 1, ..lead },
                _ => Self { changes: lead.changes + 1, offset: offset(mode), ..lead },
            };
            found = Some((stroke, len));
            match lead.with(mode) {
                Some(longer) if longer.advance <= LONGEST_LEAD => lead = longer,
                _ => break,
            }
        }
        found
    }

    /// This lead with one more mode, if it can have that.
    fn with(mut self, mode: usize) -> Option<Self> {
        let ends_with_pass = self.advance > self.skipped + self.verticals;
        match mode {
            PASS => {
                self.skipped += if self.verticals == 0 { 2 } else { 0 };
                Some(Self { advance: self.advance + 2, lead_end: 0, ..self })
            }
            VL1 | V0 if !ends_with_pass => {
                *self.lead.get_mut(usize::from(self.verticals))? = offset(mode);
                let (verticals, changes, advance) = (self.verticals + 1, self.changes + 1, self.advance + 1);
                Some(Self { verticals, changes, advance, lead_end: offset(mode), ..self })
            }
            _ => None,
        }
    }

    /// Horizontal mode and its length, if `STROKE_BITS` bits hold its code and two terminating codes for runs above 0.
    fn of_runs(modes: &[Word], colours: &[Runs; 2], colour: usize, bits: u32) -> Option<(Self, u32)> {
        let left = modes[HORIZONTAL].starts(bits, STROKE_BITS).then_some(STROKE_BITS - modes[HORIZONTAL].len)?;
        let run = |colour: usize, len| colours[colour].decode(bits, len).filter(|&(run, _)| (1..64).contains(&run));
        let (first, first_len) = run(colour, left)?;
        let (second, second_len) = run(colour ^ 1, left - first_len)?;
        let stroke = Self { offset: (first + second) as i32, second: second as u8, ..Self::NOWHERE };
        Some((stroke, modes[HORIZONTAL].len + first_len + second_len))
    }
}

/// The entries of `STROKE_CODES` and of `STROKES`, as source.
pub fn tables(modes: &[Word], colours: &[Runs; 2]) -> (Vec<String>, Vec<String>) {
    let (mut codes, mut strokes) = (Vec::new(), Vec::new());
    for index in 0..2 << STROKE_BITS {
        let colour = index as usize >> STROKE_BITS;
        let found = Stroke::of_modes(modes, index).or_else(|| Stroke::of_runs(modes, colours, colour, index));
        let (stroke, len) = found.unwrap_or((Stroke::NOWHERE, 0));
        let number = strokes.iter().position(|&known| known == stroke).unwrap_or(strokes.len());
        if number == strokes.len() {
            strokes.push(stroke);
        }
        codes.push(format!("StrokeCode::new({len}, {}, {number})", (colour + stroke.changes as usize) % 2));
    }
    strokes.resize(STROKE_NUMBERS, Stroke::NOWHERE);
    (codes, strokes.iter().map(|stroke| format!("{stroke:?}")).collect())
}
