//! Connected patches of cells, and their shapes.

use std::ops::Range;

use super::plane::Plane;

/// A rectangle of cells.
#[derive(Clone)]
pub(super) struct Bounds {
    pub(super) columns: Range<usize>,
    pub(super) rows: Range<usize>,
}

impl Bounds {
    /// The cells within `radius` of `cell`, along both axes.
    pub(super) fn around(grid: &Plane, cell: usize, radius: usize) -> Self {
        let (column, row) = (cell % grid.width, cell / grid.width);
        Self { columns: column..column + 1, rows: row..row + 1 }.widened(grid, radius)
    }

    /// The same with `margin` more cells on each side, as far as `grid` has them.
    pub(super) fn widened(&self, grid: &Plane, margin: usize) -> Self {
        let widen = |span: &Range<usize>, end: usize| span.start.saturating_sub(margin)..end.min(span.end + margin);
        Self { columns: widen(&self.columns, grid.width), rows: widen(&self.rows, grid.height()) }
    }

    pub(super) fn count(&self) -> usize {
        self.columns.len() * self.rows.len()
    }

    /// Sets these cells of `plane`.
    pub(super) fn fill(&self, plane: &mut Plane, value: u8) {
        self.rows.clone().for_each(|row| plane.values[row * plane.width..][self.columns.clone()].fill(value));
    }
}

/// A cell on a region's outline, and the next two cells out from it.
#[derive(Clone, Copy)]
pub(super) struct Crossing {
    pub(super) inside: usize,
    pub(super) outside: usize,
    pub(super) beyond: usize,
}

/// A connected set of cells, which are numbered row by row.
pub(super) struct Region {
    pub(super) cells: Vec<usize>,
    /// Each place where a cell of it has a neighbour that is not.
    pub(super) outline: Vec<Crossing>,
    /// How many sides of its cells lie on the picture's edge.
    pub(super) contact: usize,
    pub(super) bounds: Bounds,
}

/// The regions that the cells which are `members` form.
pub(super) fn regions<'a>(grid: &'a Plane, members: &'a [bool]) -> impl Iterator<Item = Region> + 'a {
    let mut is_waiting = members.to_vec();
    let mut cells = 0..members.len();
    std::iter::from_fn(move || {
        let first = cells.find(|&cell| is_waiting[cell])?;
        Some(grow(grid, members, first, &mut is_waiting))
    })
}

fn grow(grid: &Plane, members: &[bool], first: usize, is_waiting: &mut [bool]) -> Region {
    let (mut cells, mut outline, mut contact) = (vec![first], Vec::new(), 0);
    is_waiting[first] = false;
    let mut done = 0;
    while let Some(&inside) = cells.get(done) {
        done += 1;
        for (direction, neighbour) in grid.neighbours(inside).into_iter().enumerate() {
            match neighbour {
                None => contact += 1,
                Some(outside) if !members[outside] => {
                    let beyond = grid.neighbours(outside)[direction].unwrap_or(outside);
                    outline.push(Crossing { inside, outside, beyond });
                }
                Some(cell) if std::mem::take(&mut is_waiting[cell]) => cells.push(cell),
                Some(_) => {}
            }
        }
    }
    let bounds = Bounds {
        columns: span(cells.iter().map(|cell| cell % grid.width)),
        rows: span(cells.iter().map(|cell| cell / grid.width)),
    };
    Region { cells, outline, contact, bounds }
}

fn span(places: impl Iterator<Item = usize>) -> Range<usize> {
    let (first, last) = places.fold((usize::MAX, 0), |(first, last), place| (place.min(first), place.max(last)));
    first..last + 1
}
