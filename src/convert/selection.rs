//! Which pages, in which order.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;
use std::str::FromStr;

use super::Error;

/// The end of a range such as `3-`.
const LAST: u32 = u32::MAX;

/// Pages to take, counted from 1 and in the order given. It is parsed from a list such as `3,1,5-7,9-`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Selection(Vec<RangeInclusive<u32>>);

impl FromStr for Selection {
    type Err = Error;

    fn from_str(list: &str) -> Result<Self, Error> {
        let number = |text: &str| {
            let number = text.trim().parse().ok().filter(|number| (1..LAST).contains(number));
            number.ok_or_else(|| format!("{text:?} is no page number; pages count from 1, as in 1,3-5"))
        };
        let range = |part: &str| {
            let range = match part.split_once('-') {
                Some((first, last)) if last.trim().is_empty() => number(first)?..=LAST,
                Some((first, last)) => number(first)?..=number(last)?,
                None => number(part)?..=number(part)?,
            };
            if range.is_empty() { Err(format!("{part} runs backwards")) } else { Ok(range) }
        };
        list.split(',').map(range).collect::<Result<_, String>>().map(Self).map_err(Error::usage)
    }
}

impl Selection {
    pub(super) fn all() -> Self {
        Self(vec![1..=LAST])
    }

    pub(super) fn contains(&self, number: u32) -> bool {
        self.0.iter().any(|range| range.contains(&number))
    }

    /// The highest page that is named by its number.
    pub(super) fn highest(&self) -> u32 {
        self.0.iter().map(|range| if *range.end() == LAST { *range.start() } else { *range.end() }).max().unwrap_or(0)
    }

    /// Whether pages keep their order, and none comes twice.
    pub(super) fn is_ascending(&self) -> bool {
        self.0.is_sorted_by(|before, after| before.end() < after.start())
    }

    /// Takes the chosen pages from `pages`, with their numbers. Only those that are wanted later are held back.
    pub(super) fn apply<P: Clone, E>(
        self,
        mut pages: impl Iterator<Item = Result<P, E>>,
    ) -> impl Iterator<Item = (u32, Result<P, Miss<E>>)> {
        let mut ranges = self.0;
        ranges.reverse();
        let (mut held, mut read) = (BTreeMap::new(), 0);
        let mut is_first = true;
        std::iter::from_fn(move || {
            loop {
                let range = ranges.last_mut()?;
                let (is_open, must_exist) = (*range.end() == LAST, std::mem::replace(&mut is_first, false));
                let Some(number) = range.next() else {
                    (_, is_first) = (ranges.pop(), true);
                    continue;
                };
                let is_wanted_later =
                    |ranges: &[RangeInclusive<u32>], number| ranges.iter().any(|range| range.contains(&number));
                while read < number {
                    match pages.next() {
                        Some(Ok(page)) => {
                            read += 1;
                            held.extend((read == number || is_wanted_later(&ranges, read)).then_some((read, page)));
                        }
                        Some(Err(error)) => {
                            ranges.clear();
                            return Some((read + 1, Err(Miss::Unreadable(error))));
                        }
                        None => break,
                    }
                }
                match if is_wanted_later(&ranges, number) { held.get(&number).cloned() } else { held.remove(&number) } {
                    Some(page) => return Some((number, Ok(page))),
                    None if is_open && !must_exist => (_, is_first) = (ranges.pop(), true),
                    None => {
                        ranges.clear();
                        return Some((number, Err(Miss::PastEnd { pages: read })));
                    }
                }
            }
        })
    }
}

/// Why a chosen page is not there.
#[derive(Debug, PartialEq)]
pub(super) enum Miss<E> {
    Unreadable(E),
    PastEnd { pages: u32 },
}

#[cfg(test)]
mod tests {
    use super::*;

    fn take(list: &str) -> Vec<Result<u32, Miss<()>>> {
        list.parse::<Selection>().unwrap().apply((1..=5).map(Ok)).map(|(_, page)| page).collect()
    }

    #[test]
    fn pages_come_in_the_order_asked_for() {
        assert_eq!(take("1,3-5"), [1, 3, 4, 5].map(Ok));
        assert_eq!(take("4-, 2,2,1-2"), [4, 5, 2, 2, 1, 2].map(Ok));
    }

    #[test]
    fn a_page_past_the_end_is_an_error() {
        assert_eq!(take("5-6"), [Ok(5), Err(Miss::PastEnd { pages: 5 })]);
        assert_eq!(take("6-"), [Err(Miss::PastEnd { pages: 5 })]);
    }

    #[test]
    fn malformed_lists_are_refused() {
        for list in ["", "0", "1,", "3-2", "-2", "a", "1-2-3", "4294967295"] {
            assert!(list.parse::<Selection>().is_err(), "{list}");
        }
    }
}
