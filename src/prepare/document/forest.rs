//! Things that are joined into sets: a union-find forest.

/// The parent of each thing, which is an earlier one, or itself.
#[derive(Default)]
pub(super) struct Forest(Vec<u32>);

impl Forest {
    /// Each of so many things is a set of its own.
    pub(super) fn new(things: usize) -> Self {
        Self((0..things as u32).collect())
    }

    #[inline(always)]
    pub(super) fn add(&mut self) -> u32 {
        let thing = self.0.len() as u32;
        self.0.push(thing);
        thing
    }

    /// The earliest thing in the set of `thing`.
    #[inline(always)]
    pub(super) fn root(&mut self, mut thing: u32) -> u32 {
        while self.0[thing as usize] != thing {
            let grandparent = self.0[self.0[thing as usize] as usize];
            self.0[thing as usize] = grandparent;
            thing = grandparent;
        }
        thing
    }

    #[inline(always)]
    pub(super) fn join(&mut self, a: u32, b: u32) {
        let (a, b) = (self.root(a), self.root(b));
        self.0[a.max(b) as usize] = a.min(b);
    }

    /// Numbers the sets from 0, and gives each thing's number and how many sets there are.
    pub(super) fn into_sets(self) -> (Vec<u32>, usize) {
        let (mut numbers, mut count) = (self.0, 0);
        for thing in 0..numbers.len() {
            let parent = numbers[thing] as usize;
            numbers[thing] = if parent == thing { count } else { numbers[parent] };
            count += u32::from(parent == thing);
        }
        (numbers, count as usize)
    }
}
