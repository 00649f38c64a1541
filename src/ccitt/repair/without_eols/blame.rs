//! Traces stray codes back to the guessed changes that may have caused them.
//!
//! Vertical mode places a change by b1, and horizontal mode by a0. So every change has its position from one change
//! of the guessed row, or from an edge of the page.

use std::mem;

use super::codes::Reading;
use super::guess::Guess;
use super::stream::Lead;
use super::walk::{Entry, Walker};

/// The index of the guessed change that a change has its position from. `None` for an edge of the page.
type Source = Option<usize>;

/// What tracing costs, as timed.
const STEPS_PER_BIT: usize = 5;

/// The indices of the guess's changes that have a part in the strays up to bit `last`, with repeats.
pub(super) fn suspects(guess: &Guess, last: usize, walker: &mut Walker) -> Vec<usize> {
    walker.budget.charge(STEPS_PER_BIT * last.saturating_sub(guess.bit) + guess.row.len());
    let stream = &walker.stream;
    let mut suspects = Vec::new();
    let mut above = guess.row.clone();
    let mut above_sources: Vec<Source> = (0..above.len()).map(Some).collect();
    let (mut row, mut sources) = (above[..guess.head].to_vec(), above_sources[..guess.head].to_vec());
    let mut entry = guess.start().entry;
    for number in guess.number.. {
        let mut reader = match entry {
            Entry::Within(_, reader) => reader,
            Entry::Before(bit) => match stream.lead(bit, number) {
                Lead::Row { reader, .. } => reader,
                Lead::End(_) => break,
            },
        };
        let context = stream.context(&above);
        let source_above = |index: usize| above_sources.get(index).copied().flatten();
        let mut a0_source = sources.last().copied().flatten();
        while reader.a0 < context.width {
            let (b1, bit) = (reader.b1(context), reader.bit);
            let reading = reader.step(context, &mut row);
            if reading != Reading::Sound {
                suspects.extend([a0_source, source_above(b1), source_above(b1 + 1)].into_iter().flatten());
            }
            if reading == Reading::Invalid || bit >= last {
                return suspects;
            }
            a0_source = match row.len().checked_sub(sources.len()) {
                Some(0) => source_above(b1 + 1),
                Some(1) if reader.two_dimensional => source_above(b1),
                _ => a0_source,
            };
            sources.resize(row.len(), a0_source);
        }
        while row.pop_if(|&mut x| x >= stream.width()).is_some() {}
        sources.truncate(row.len());
        mem::swap(&mut row, &mut above);
        mem::swap(&mut sources, &mut above_sources);
        row.clear();
        sources.clear();
        entry = Entry::Before(reader.bit);
    }
    suspects
}
