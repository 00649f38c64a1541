//! Joining runs of dark pixels into marks: letters, words in handwriting, lines, specks.

use std::ops::Range;

/// What was measured of a connected set of runs. Contrasts are in 256ths of the ground's grey.
#[derive(Clone, Copy)]
pub(super) struct Mark {
    pub(super) runs: u32,
    pub(super) pixels: u32,
    /// How many of its runs lie close to something much darker.
    pub(super) overshadowed: u32,
    /// The contrast across each run's steepest edge, and that of each run's darkest pixel, added up.
    pub(super) edges: u64,
    pub(super) depths: u64,
    /// The contrast across the steepest edge of all.
    pub(super) steepest: u8,
    /// How many grey levels its darkest pixel lies below its ground.
    pub(super) levels: u8,
}

impl Mark {
    /// Its mean contrast. That of the edges counts for half, since they are soft in a stain however dark it is.
    pub(super) fn strength(&self) -> u8 {
        ((self.edges + self.depths) / 2 / u64::from(self.runs)).min(255) as u8
    }

    /// How steep its edges are, as a percentage of its depth.
    pub(super) fn crispness(&self) -> u8 {
        (100 * self.edges / self.depths.max(1)).min(255) as u8
    }

    #[inline(always)]
    fn absorb(&mut self, other: Self) {
        self.runs = self.runs.saturating_add(other.runs);
        self.pixels = self.pixels.saturating_add(other.pixels);
        self.overshadowed = self.overshadowed.saturating_add(other.overshadowed);
        self.edges += other.edges;
        self.depths += other.depths;
        self.steepest = self.steepest.max(other.steepest);
        self.levels = self.levels.max(other.levels);
    }
}

/// The marks of a page, which grows row by row. Parts that meet are joined in a union-find forest.
#[derive(Default)]
pub(super) struct Marks {
    /// The part that each run was given to, in reading order.
    labels: Vec<u32>,
    /// The part that each part has been joined to, which is an earlier one, or itself.
    parents: Vec<u32>,
    parts: Vec<Mark>,
    /// The runs of the last row, and room for those of the next.
    above: Vec<Range<usize>>,
    current: Vec<Range<usize>>,
}

impl Marks {
    /// Adds the next packed row. `measure` describes one run, as a mark of its own.
    #[inline(always)]
    pub(super) fn add_row(&mut self, row: &[u8], measure: impl Fn(Range<usize>) -> Mark) {
        let mut current = std::mem::take(&mut self.current);
        find_runs(row, &mut current);
        let labels_above = self.labels.len() - self.above.len();
        let mut first = 0;
        for run in &current {
            // Runs that meet only at a corner touch too.
            while self.above.get(first).is_some_and(|above| above.end < run.start) {
                first += 1;
            }
            let mut label = None;
            let mut next = first;
            while self.above.get(next).is_some_and(|above| above.start <= run.end) {
                let touched = self.root(self.labels[labels_above + next]);
                label = Some(label.map_or(touched, |label| self.join(label, touched)));
                next += 1;
            }
            self.add_run(label, measure(run.clone()));
        }
        self.current = std::mem::replace(&mut self.above, current);
    }

    #[inline(always)]
    fn add_run(&mut self, label: Option<u32>, run: Mark) {
        if let Some(label) = label {
            self.parts[label as usize].absorb(run);
            self.labels.push(label);
        } else {
            let label = self.parts.len() as u32;
            self.parts.push(run);
            self.parents.push(label);
            self.labels.push(label);
        }
    }

    #[inline(always)]
    fn root(&mut self, mut part: u32) -> u32 {
        while self.parents[part as usize] != part {
            let grandparent = self.parents[self.parents[part as usize] as usize];
            self.parents[part as usize] = grandparent;
            part = grandparent;
        }
        part
    }

    /// Takes two roots, and gives the one that remains.
    fn join(&mut self, a: u32, b: u32) -> u32 {
        let (earlier, later) = (a.min(b), a.max(b));
        if earlier != later {
            self.parents[later as usize] = earlier;
            let part = self.parts[later as usize];
            self.parts[earlier as usize].absorb(part);
        }
        earlier
    }

    /// Asks `judge` which of the whole marks to keep, and wipes the others out of `rows`, the rows that were added.
    pub(super) fn retain<'a>(self, rows: impl Iterator<Item = &'a mut [u8]>, judge: impl FnOnce(&[Mark]) -> Vec<bool>) {
        let mut roots = self.parents.iter().zip(0..).map(|(&parent, part)| parent == part);
        let mut whole = self.parts;
        whole.retain(|_| roots.next() == Some(true));
        let mut verdicts = judge(&whole).into_iter();
        if !verdicts.as_slice().contains(&false) {
            return;
        }
        // A part's parent comes before it, and a root takes the next verdict.
        let mut is_kept: Vec<bool> = Vec::with_capacity(self.parents.len());
        for &parent in &self.parents {
            is_kept.push(is_kept.get(parent as usize).copied().or_else(|| verdicts.next()) == Some(true));
        }

        let mut labels = self.labels.iter();
        let mut runs = Vec::new();
        for row in rows {
            find_runs(row, &mut runs);
            for (run, _) in runs.iter().zip(&mut labels).filter(|&(_, &label)| !is_kept[label as usize]) {
                run.clone().for_each(|x| row[x / 8] &= !(0x80 >> (x % 8)));
            }
        }
    }
}

/// Replaces `runs` with the black runs of a packed row.
#[inline(always)]
fn find_runs(row: &[u8], runs: &mut Vec<Range<usize>>) {
    runs.clear();
    let (words, rest) = row.as_chunks::<8>();
    // The white that fills up the last word ends the last run.
    let mut last = [0; 8];
    last[..rest.len()].copy_from_slice(rest);
    let (mut before, mut start) = (0, None);
    for (i, &bytes) in words.iter().chain([&last]).enumerate() {
        let word = u64::from_be_bytes(bytes).reverse_bits();
        let mut changes = word ^ (word << 1 | before);
        before = word >> 63;
        while changes != 0 {
            let x = 64 * i + changes.trailing_zeros() as usize;
            changes &= changes - 1;
            match start.take() {
                Some(start) => runs.push(start..x),
                None => start = Some(x),
            }
        }
    }
}
