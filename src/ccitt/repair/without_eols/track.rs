//! The reading of the page so far. Its last rows can be taken back.

use super::codes::{CodeReader, Reading, Stray};
use super::score::{Height, Rules};
use super::stream::Lead;
use super::walk::{Entry, Finished, Outcome, Start, Walker};
use crate::ccitt::repair::rows::Health;

/// What it costs to read one code again, and to remember the place after it.
const STEPS_PER_PLACE: usize = 10;

struct Record {
    /// Where its changes end in [`Track::changes`].
    changes_end: usize,
    /// The bit at which the next row starts, and that row's number.
    next_bit: usize,
    next_number: u32,
    health: Health,
}

/// A place before a code, or before a row.
#[derive(Clone, Copy)]
pub(super) struct Place {
    pub(super) bit: usize,
    /// The index of its row, and that row's changes so far.
    pub(super) row: usize,
    pub(super) len: usize,
    /// `None` before the row.
    pub(super) reader: Option<CodeReader>,
}

/// A row read again, to find the places in it.
pub(super) struct Replay {
    pub(super) changes: Vec<u32>,
    pub(super) places: Vec<Place>,
}

impl Replay {
    pub(super) fn start<'a>(&'a self, place: Place, track: &'a Track) -> Start<'a> {
        let before = track.start(place.row);
        let within = place.reader.map(|reader| Entry::Within(&self.changes[..place.len], reader));
        Start { entry: within.unwrap_or(before.entry), ..before }
    }
}

/// Rows by their index. Index 0 is the row above the first, and [`Track::len`] is the row that comes next.
pub(super) struct Track {
    changes: Vec<u32>,
    records: Vec<Record>,
    /// The first row that follows from the data alone, and so may be read again.
    pub(super) floor: usize,
    pub(super) height: Height,
    /// Strays before this bit were looked into, and left as they are.
    pub(super) forgiven: usize,
}

impl Track {
    /// Starts at `bit`, with the row of this number.
    pub(super) fn new(above: &[u32], bit: usize, number: u32, height: Height) -> Self {
        let record = Record { changes_end: above.len(), next_bit: bit, next_number: number, health: Health::Sound };
        Self { changes: above.to_vec(), records: vec![record], floor: 1, height, forgiven: 0 }
    }

    pub(super) fn len(&self) -> usize {
        self.records.len()
    }

    pub(super) fn row(&self, index: usize) -> &[u32] {
        let start = index.checked_sub(1).map_or(0, |above| self.records[above].changes_end);
        &self.changes[start..self.records[index].changes_end]
    }

    /// The two rows above a row.
    pub(super) fn above(&self, index: usize) -> [&[u32]; 2] {
        [self.row(index.saturating_sub(2)), self.row(index - 1)]
    }

    /// The bits that a row takes, with any that were given up after it.
    pub(super) fn bits_of(&self, index: usize) -> usize {
        self.records[index].next_bit - self.records[index - 1].next_bit
    }

    pub(super) fn health(&self, index: usize) -> Health {
        self.records[index].health
    }

    pub(super) fn mark(&mut self, index: usize, health: Health) {
        if let Some(record) = self.records.get_mut(index) {
            record.health = record.health.max(health);
        }
    }

    /// The row that holds `bit`.
    pub(super) fn index_at(&self, bit: usize) -> usize {
        self.records.partition_point(|record| record.next_bit <= bit).max(1)
    }

    /// The place before a row.
    pub(super) fn start(&self, index: usize) -> Start<'_> {
        let above = &self.records[index - 1];
        Start { number: above.next_number, reference: self.row(index - 1), entry: Entry::Before(above.next_bit) }
    }

    /// Whether another reading has come back to this one, so that the same must follow.
    pub(super) fn meets(&self, row: &Finished) -> bool {
        let last_number = self.records[self.len() - 1].next_number;
        let Some(index) = (self.len() + row.number as usize).checked_sub(last_number as usize) else { return false };
        self.records.get(index).is_some_and(|record| record.next_bit == row.end) && self.row(index) == row.changes
    }

    pub(super) fn push(&mut self, changes: &[u32], next_bit: usize, next_number: u32, health: Health) {
        self.changes.extend(changes);
        self.records.push(Record { changes_end: self.changes.len(), next_bit, next_number, health });
    }

    /// Takes back the rows from `index` on.
    pub(super) fn truncate(&mut self, index: usize) {
        self.records.truncate(index);
        self.changes.truncate(self.records[index - 1].changes_end);
    }

    pub(super) fn add(&mut self, row: &Finished) {
        let health = if row.is_ambiguous { Health::Repaired } else { Health::Sound };
        self.push(row.changes, row.end, row.number + 1, health);
    }

    /// Adds rows up to the next stray that is not forgiven.
    pub(super) fn advance(&mut self, walker: &mut Walker) -> Outcome {
        let next = self.start(self.len());
        let reference = next.reference.to_vec();
        let start = Start { number: next.number, reference: &reference, entry: Entry::Before(next.bit()) };
        let rules = Rules { strays_from: self.forgiven, ..Rules::lenient(self.height) };
        walker.walk(start, &rules, |row| {
            self.add(&row);
            true
        })
    }

    /// The places in a row, up to bit `last`.
    pub(super) fn replay(&self, index: usize, last: usize, walker: &mut Walker) -> Replay {
        let Walker { stream, budget, .. } = walker;
        let start = self.start(index);
        let before = Place { bit: start.bit(), row: index, len: 0, reader: None };
        let mut replay = Replay { changes: Vec::new(), places: vec![before] };
        let Lead::Row { mut reader, .. } = stream.lead(before.bit, start.number) else { return replay };
        let context = stream.context(start.reference);
        loop {
            let (len, last_change) = (replay.changes.len(), replay.changes.last().copied());
            let reading = reader.step(context, &mut replay.changes);
            if matches!(reading, Reading::Invalid | Reading::Stray(Stray::Uncompressed)) {
                // Uncompressed mode may have taken back a change that the places before it need.
                replay.changes.truncate(len.saturating_sub(1));
                replay.changes.extend(last_change);
                break;
            }
            if reader.a0 >= context.width || reader.bit > last {
                break;
            }
            replay.places.push(Place { bit: reader.bit, row: index, len: replay.changes.len(), reader: Some(reader) });
        }
        budget.charge(STEPS_PER_PLACE * replay.places.len());
        replay
    }

    /// The rows that hold the `bits` bits before `last`, the nearest first.
    pub(super) fn rows_before(&self, last: usize, bits: usize) -> impl Iterator<Item = usize> + use<> {
        (self.index_at(last.saturating_sub(bits)).max(self.floor)..=self.len()).rev()
    }
}
