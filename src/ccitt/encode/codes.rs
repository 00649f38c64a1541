//! One row to its code words.

use std::hint::select_unpredictable;

use crate::ccitt::bits::{BitWriter, MOST_AT_ONCE, cold};
use crate::ccitt::row::{Row, next_b1};
use crate::ccitt::tables::{Code, HORIZONTAL, LONGEST_MAKE_UP, LONGEST_MAKE_UP_CODE, PASS, RUN_CODES, V0, VERTICAL};

/// A vertical code has up to seven bits.
const VERTICALS_PER_STORE: usize = MOST_AT_ONCE as usize / 7;

/// More bytes than the code words of `row` can take, in either coding.
#[inline(always)]
pub(super) fn max_bytes(row: &Row, reference: &Row) -> usize {
    4 * row.len + reference.len + 2 * (row.width / LONGEST_MAKE_UP) as usize + 16
}

/// The code that ends a run (T.4, 4.1.1). The longest make-up code is added first, as often as it is needed.
#[inline(always)]
pub(super) fn last_code(bits: &mut BitWriter, colour: usize, run: u32) -> Code {
    let mut run = run as usize;
    while run >= LONGEST_MAKE_UP as usize {
        cold();
        bits.flush();
        bits.put(LONGEST_MAKE_UP_CODE);
        run -= LONGEST_MAKE_UP as usize;
    }
    RUN_CODES[colour][run]
}

/// Writes the first `count` of four runs, normally with a single store. They start with a white one at `a0`.
#[inline(always)]
fn put_four_runs(bits: &mut BitWriter, mut a0: u32, ends: &[u32; 4], count: usize) {
    for (i, &end) in ends.iter().enumerate() {
        let code = select_unpredictable(i < count, last_code(bits, i % 2, end - a0), Code::NONE);
        // Any two codes fit.
        if i < 2 {
            bits.add(code)
        } else {
            bits.push(code)
        }
        a0 = end;
    }
    bits.flush();
}

/// One-dimensional coding (T.4, 4.1): white and black runs in turn.
#[inline(always)]
pub(super) fn put_1d(bits: &mut BitWriter, row: &Row) {
    // The first sentinel ends the last run, and others fill up its four with runs of 0.
    let (last, whole) = row.slots[1..].as_chunks().0[..=row.len / 4].split_last().expect("the range is not empty");
    let mut a0 = 0;
    for ends in whole {
        put_four_runs(bits, a0, ends, 4);
        a0 = ends[3];
    }
    put_four_runs(bits, a0, last, row.len % 4 + 1);
}

/// Two-dimensional coding (T.4, 4.2; T.6, 2.2): each change is placed by one of the reference row, if that is near.
///
/// a0 is the last pixel coded, a1 and a2 are the next changes, b1 is the first change of the reference row to the
/// right of a0 that has a1's colour, and b2 is the one after it (T.4, 4.2.1.3.1).
#[inline(always)]
pub(super) fn put_2d(bits: &mut BitWriter, row: &Row, reference: &Row) {
    // White under white, as in every margin.
    if row.len | reference.len == 0 {
        return bits.put(V0);
    }
    let (width, row, reference) = (row.width, &row.slots[..], &reference.slots[..]);
    // The slots of a1 and b1. Both are odd in a white run and even in a black one.
    let (mut a, mut b) = (1, 1);
    let mut a0 = 0;
    'row: loop {
        let changes: &[u32; VERTICALS_PER_STORE + 1] = row[a..].first_chunk().expect("a row has room to spare");
        let above: &[u32; VERTICALS_PER_STORE + 2] = reference[b - 1..].first_chunk().expect("as above");
        // Most changes take the reference row's next change in turn, and then a and b need no work. Each other case
        // has a branch of its own, so that it is mispredicted only once.
        'out_of_step: {
            for i in 0..VERTICALS_PER_STORE {
                let (a1, a2, b1, b2) = (changes[i], changes[i + 1], above[i + 1], above[i + 2]);
                if b2 < a1 {
                    // Pass mode (T.4, 4.2.1.3.2 a; T.6, 2.2.3.1).
                    bits.put(PASS);
                    (a0, a, b) = (b2, a + i, b + i + 2);
                    continue 'row;
                }
                let Some(&code) = VERTICAL.get((a1 + 3).wrapping_sub(b1) as usize) else {
                    // Horizontal mode (T.4, 4.2.1.3.2 c; T.6, 2.2.3.3).
                    bits.put(HORIZONTAL);
                    let colour = !(a + i) & 1;
                    let first = last_code(bits, colour, a1 - a0);
                    bits.add(first);
                    let second = last_code(bits, colour ^ 1, a2 - a1);
                    bits.put(second);
                    (a0, a, b) = (a2, a + i + 2, b + i);
                    break 'out_of_step;
                };
                // Vertical mode (T.4, 4.2.1.3.2 b; T.6, 2.2.3.2).
                bits.add(code);
                a0 = a1;
                if a1 == b2 || a1 < above[i] {
                    bits.flush();
                    (a, b) = (a + i + 1, b + i - 1);
                    break 'out_of_step;
                }
            }
            bits.flush();
            (a, b) = (a + VERTICALS_PER_STORE, b + VERTICALS_PER_STORE);
            continue 'row;
        }
        if a0 == width {
            return;
        }
        b = next_b1(reference, b, a0);
    }
}
