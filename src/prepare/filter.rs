//! Filters over each grey's neighbours, one row at a time.
//!
//! A filter keeps only its last few rows, in a [`Ring`] that the next one reads, so a whole chain of them stays in
//! the cache. Each is a few straight passes, which become vector code under [`Cpu::run`](crate::cpu::Cpu::run).
//! Past a picture's edge, its last greys repeat.

use std::ops::Range;

/// Rows are worked on in whole blocks of this many greys: the width of the widest vectors.
pub(super) const BLOCK: usize = 64;

/// The size of a picture that is filtered.
#[derive(Clone, Copy)]
pub(crate) struct Size {
    pub(super) width: usize,
    pub(super) height: usize,
}

impl Size {
    /// The length of a row that is padded to whole blocks.
    pub(super) fn stride(self) -> usize {
        self.width.next_multiple_of(BLOCK)
    }
}

/// The last rows of a picture that arrives from the top.
pub(super) struct Ring {
    size: Size,
    greys: Vec<u8>,
    /// Where the first slot starts: on a cache line.
    start: usize,
    /// A power of two.
    slots: usize,
    /// How many rows have arrived. It runs on past the last, so that later filters can finish.
    count: usize,
}

impl Ring {
    /// Has room for at least the last `rows` rows.
    pub(super) fn new(size: Size, rows: usize) -> Self {
        let slots = rows.min(size.height).next_power_of_two();
        let greys = vec![0; slots * size.stride() + 2 * BLOCK];
        Self { size, start: greys.as_ptr().addr().wrapping_neg() % BLOCK, greys, slots, count: 0 }
    }

    #[inline(always)]
    fn offset(&self, y: usize) -> usize {
        self.start + (y.min(self.size.height - 1) & (self.slots - 1)) * self.size.stride()
    }

    /// Row `y`, with its padding.
    #[inline(always)]
    pub(super) fn row(&self, y: usize) -> &[u8] {
        &self.greys[self.offset(y)..][..self.size.stride()]
    }

    /// Row `y`, and at least a block of whatever follows it.
    #[inline(always)]
    pub(super) fn row_onwards(&self, y: usize) -> &[u8] {
        &self.greys[self.offset(y)..]
    }

    /// Takes the next row of `picture`, or only counts one if they have all come.
    #[inline(always)]
    pub(super) fn feed(&mut self, picture: &[u8]) {
        let width = self.size.width;
        if let Some((y, row)) = self.next_row() {
            row[..width].copy_from_slice(&picture[y * width..][..width]);
        }
    }

    /// Counts a row, and gives its number and its slot unless it is past the last.
    #[inline(always)]
    pub(super) fn next_row(&mut self) -> Option<(usize, &mut [u8])> {
        let (y, offset) = (self.count, self.offset(self.count));
        self.count += 1;
        (y < self.size.height).then(|| (y, &mut self.greys[offset..][..self.size.stride()]))
    }

    /// The same, if `source` has come `lag` rows further.
    #[inline(always)]
    fn follow(&mut self, source: &Ring, lag: usize) -> Option<(usize, &mut [u8])> {
        if source.count > self.count + lag { self.next_row() } else { None }
    }
}

/// Joins each grey with the eight that are `distance` away. Its rows come that many later than its source's.
pub(super) struct Filter {
    distance: usize,
    /// A row, with room for `distance` more greys at each end.
    line: Vec<u8>,
    pub(super) out: Ring,
}

impl Filter {
    /// Keeps at least the last `rows` rows.
    pub(super) fn new(size: Size, distance: usize, rows: usize) -> Self {
        Self { distance, line: vec![0; size.stride() + 2 * distance], out: Ring::new(size, rows) }
    }

    /// Averages, with weights of 1, 2 and 1 along each axis.
    #[inline(always)]
    pub(super) fn blur(&mut self, source: &Ring) {
        self.step(source, average);
    }

    /// An unsharp mask: adds what a blur would take away. It opens the gaps in small print.
    #[inline(always)]
    pub(super) fn sharpen(&mut self, source: &Ring) {
        let Some((y, blurred)) = self.step(source, average) else { return };
        for (out, &grey) in blurred.iter_mut().zip(source.row(y)) {
            let (lighter, darker) = (grey.saturating_sub(*out), out.saturating_sub(grey));
            *out = grey.saturating_add(lighter).saturating_sub(darker);
        }
    }

    /// How far the greys rise and fall from before each one to after it, in the direction in which that is most.
    #[inline(always)]
    pub(super) fn slope(&mut self, source: &Ring) {
        let travel = |before: u8, here: u8, after: u8| before.abs_diff(here).saturating_add(here.abs_diff(after));
        let distance = self.distance;
        let Some((y, out)) = self.out.follow(source, distance) else { return };
        let [above, here, below] = [source.row(y.saturating_sub(distance)), source.row(y), source.row(y + distance)];
        self.line[distance..][..here.len()].copy_from_slice(here);
        across(&mut self.line, source.size.width, distance, out, travel);
        for (out, ((&above, &here), &below)) in out.iter_mut().zip(above.iter().zip(here).zip(below)) {
            // Within 12% of the root of their squares.
            let down = travel(above, here, below);
            *out = down.max(*out).saturating_add(down.min(*out) / 2);
        }
    }

    /// Makes the next row if `source` has what it needs, and gives it with its number.
    #[inline(always)]
    fn step(&mut self, source: &Ring, join: impl Fn(u8, u8, u8) -> u8 + Copy) -> Option<(usize, &mut [u8])> {
        let distance = self.distance;
        let (y, out) = self.out.follow(source, distance)?;
        let rows = [source.row(y.saturating_sub(distance)), source.row(y), source.row(y + distance)];
        join_rows(rows, &mut self.line[distance..], join);
        across(&mut self.line, source.size.width, distance, out, join);
        Some((y, out))
    }
}

/// The highest or the lowest grey within a radius, along both axes.
pub(super) struct Extreme {
    /// Each joins three windows of the one before, so the window triples.
    rounds: Vec<Filter>,
}

impl Extreme {
    /// Takes the extremes within `radius.start` to those within `radius.end`, and keeps the last `rows` rows.
    pub(super) fn new(size: Size, radius: Range<usize>, rows: usize) -> Self {
        let mut rounds = Vec::new();
        let mut reached = radius.start;
        loop {
            let distance = (2 * reached + 1).min(radius.end - reached);
            reached += distance;
            if reached == radius.end {
                rounds.push(Filter::new(size, distance, rows));
                return Self { rounds };
            }
            rounds.push(Filter::new(size, distance, 2 * (radius.end - reached) + 1));
        }
    }

    #[inline(always)]
    pub(super) fn out(&self) -> &Ring {
        &self.rounds[self.rounds.len() - 1].out
    }

    #[inline(always)]
    pub(super) fn dilate(&mut self, source: &Ring) {
        self.step(source, |a, b, c| a.max(b).max(c));
    }

    #[inline(always)]
    pub(super) fn erode(&mut self, source: &Ring) {
        self.step(source, |a, b, c| a.min(b).min(c));
    }

    #[inline(always)]
    fn step<'a>(&'a mut self, mut source: &'a Ring, pick: impl Fn(u8, u8, u8) -> u8 + Copy) {
        for round in &mut self.rounds {
            round.step(source, pick);
            source = &round.out;
        }
    }
}

/// Wipes out what is dark and narrow, by growing the bright parts and shrinking them again.
pub(super) struct Closing {
    grown: Extreme,
    shrunk: Extreme,
    radius: usize,
}

impl Closing {
    pub(super) fn new(size: Size, radius: usize) -> Self {
        Self { grown: Extreme::new(size, 0..radius, 3), shrunk: Extreme::new(size, 0..radius, 1), radius }
    }

    /// How many rows it is behind its source.
    pub(super) fn lag(&self) -> usize {
        2 * self.radius
    }

    #[inline(always)]
    pub(super) fn out(&self) -> &Ring {
        self.shrunk.out()
    }

    #[inline(always)]
    pub(super) fn close(&mut self, source: &Ring) {
        self.grown.dilate(source);
        self.shrunk.erode(self.grown.out());
    }
}

/// `(a + 2 * b + c) / 4`, without leaving bytes. One half rounds down and the other up, so the result does not drift.
#[inline(always)]
fn average(a: u8, b: u8, c: u8) -> u8 {
    let half_up = |a: u8, b: u8| ((u16::from(a) + u16::from(b) + 1) >> 1) as u8;
    half_up(!half_up(!a, !c), b)
}

/// Joins each of the `width` greys in the middle of `line` with those `distance` to its left and right.
#[inline(always)]
fn across(line: &mut [u8], width: usize, distance: usize, out: &mut [u8], join: impl Fn(u8, u8, u8) -> u8) {
    let (first, last) = (line[distance], line[distance + width - 1]);
    line[..distance].fill(first);
    line[distance + width..][..distance].fill(last);
    join_rows([line, &line[distance..], &line[2 * distance..]], out, join);
}

#[inline(always)]
fn join_rows(rows: [&[u8]; 3], out: &mut [u8], join: impl Fn(u8, u8, u8) -> u8) {
    let [before, middle, after] = rows.map(|row| row.as_chunks::<BLOCK>().0);
    for (out, ((&a, &b), &c)) in out.as_chunks_mut::<BLOCK>().0.iter_mut().zip(before.iter().zip(middle).zip(after)) {
        for x in 0..BLOCK {
            out[x] = join(a[x], b[x], c[x]);
        }
    }
}
