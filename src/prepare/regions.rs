//! Connected sets of cells, and their outlines.

use super::cells::Cells;

/// A cell on a region's outline, and the next two cells out from it.
#[derive(Clone, Copy)]
pub(super) struct Crossing {
    pub(super) inside: usize,
    pub(super) outside: usize,
    pub(super) beyond: usize,
}

/// A connected set of cells.
pub(crate) struct Region {
    pub(super) cells: Vec<usize>,
    /// Each place where a cell of it has a neighbour that is not.
    pub(super) outline: Vec<Crossing>,
    /// How many sides of its cells lie on the picture's edge.
    pub(super) contact: usize,
    /// The width and the height of the rectangle around it, in cells.
    pub(super) extent: (usize, usize),
}

/// The regions that the cells which are `members` form.
pub(super) fn regions(members: &Cells<bool>) -> impl Iterator<Item = Region> + '_ {
    let mut is_waiting = members.values.clone();
    let mut cells = 0..members.len();
    std::iter::from_fn(move || {
        let first = cells.find(|&cell| is_waiting[cell])?;
        Some(grow(members, first, &mut is_waiting))
    })
}

fn grow(members: &Cells<bool>, first: usize, is_waiting: &mut [bool]) -> Region {
    let (mut cells, mut outline, mut contact) = (vec![first], Vec::new(), 0);
    let (mut left, mut right, mut last) = (usize::MAX, 0, first);
    is_waiting[first] = false;
    let mut done = 0;
    while let Some(&inside) = cells.get(done) {
        done += 1;
        let column = inside % members.width;
        (left, right, last) = (left.min(column), right.max(column), last.max(inside));
        for (direction, neighbour) in members.neighbours(inside).into_iter().enumerate() {
            match neighbour {
                None => contact += 1,
                Some(outside) if !members[outside] => {
                    let beyond = members.neighbours(outside)[direction].unwrap_or(outside);
                    outline.push(Crossing { inside, outside, beyond });
                }
                Some(cell) if std::mem::take(&mut is_waiting[cell]) => cells.push(cell),
                Some(_) => {}
            }
        }
    }
    let extent = (right - left + 1, last / members.width - first / members.width + 1);
    Region { cells, outline, contact, extent }
}

/// The `open` cells that can be reached from `starts` by way of open cells alone.
pub(super) fn flood(open: &Cells<bool>, mut starts: Vec<usize>) -> Cells<bool> {
    let mut is_reached = open.map(|_| false);
    while let Some(cell) = starts.pop() {
        if open[cell] && !std::mem::replace(&mut is_reached[cell], true) {
            starts.extend(open.neighbours(cell).into_iter().flatten().filter(|&next| !is_reached[next]));
        }
    }
    is_reached
}
