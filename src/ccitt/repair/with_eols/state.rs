//! One way to read the page up to an EOL.

use std::rc::Rc;

use super::profile::Above;
use crate::ccitt::repair::rows::{Health, Line};

/// A row, and through it all rows above. Readings that agree on their first rows share them.
pub(super) struct Link {
    pub(super) line: Line,
    pub(super) health: Health,
    pub(super) above: Option<Rc<Link>>,
}

#[derive(Clone)]
pub(super) struct State {
    /// The last two rows.
    pub(super) last: [Rc<Link>; 2],
    pub(super) cost: f32,
    /// The last row, or one that it is coded against, has guessed pixels.
    pub(super) has_gap: bool,
    /// Some row of the zone has guessed pixels.
    pub(super) is_guessed: bool,
    /// Rows since the last good MH row, with that row.
    pub(super) since_1d: Option<usize>,
}

impl State {
    pub(super) fn above(&self) -> Above<'_> {
        [&self.last[0].line, &self.last[1].line]
    }

    pub(super) fn is_damaged(&self) -> bool {
        self.last[1].health != Health::Sound
    }

    /// Whether whatever follows costs the same after either.
    pub(super) fn is_like(&self, other: &Self) -> bool {
        self.since_1d == other.since_1d
            && self.above().map(|line| &line.changes) == other.above().map(|line| &line.changes)
    }

    pub(super) fn push(&mut self, line: Line, health: Health) {
        let above = Rc::clone(&self.last[1]);
        self.last = [Rc::clone(&above), Rc::new(Link { line, health, above: Some(above) })];
        self.since_1d = self.since_1d.map(|rows| rows + 1);
    }

    /// The rows that were pushed, from the top.
    pub(super) fn rows(&self) -> Vec<&Link> {
        let links = std::iter::successors(Some(&*self.last[1]), |link| link.above.as_deref());
        let mut rows: Vec<&Link> = links.filter(|link| link.above.is_some()).collect();
        rows.reverse();
        rows
    }
}
