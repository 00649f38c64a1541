//! One row to its code words.

use crate::ccitt::bits::BitWriter;
use crate::ccitt::row::{Row, next_b1};
use crate::ccitt::tables::{Code, HORIZONTAL, LONGEST_MAKE_UP, LONGEST_MAKE_UP_CODE, PASS, RUN_CODES, V0, VERTICAL};

/// A vertical code has up to seven bits, and a store takes 56.
const VERTICALS_PER_STORE: usize = 8;

/// More bytes than the code words of `row` can take, in either coding.
#[inline(always)]
pub(super) fn max_bytes(row: &Row, reference: &Row) -> usize {
    4 * row.len + reference.len + 2 * (row.width / LONGEST_MAKE_UP) as usize + 16
}

/// The code that ends a run (T.4, 4.1.1). The longest make-up code is written first, as often as it is needed.
#[inline(always)]
fn last_code(bits: &mut BitWriter, colour: usize, mut run: u32) -> Code {
    while run >= LONGEST_MAKE_UP {
        bits.put(LONGEST_MAKE_UP_CODE);
        run -= LONGEST_MAKE_UP;
    }
    RUN_CODES[colour][run as usize]
}

/// Writes a run of `colour` and one of the other colour, normally with a single store.
#[inline(always)]
fn put_two_runs(bits: &mut BitWriter, colour: usize, first: u32, second: u32) {
    // A power of two, so that one test serves for both runs.
    const SHORT: u32 = 1 << LONGEST_MAKE_UP.ilog2();
    if first | second < SHORT {
        bits.add(RUN_CODES[colour][first as usize]);
        bits.put(RUN_CODES[colour ^ 1][second as usize]);
    } else {
        let first = last_code(bits, colour, first);
        bits.put(first);
        let second = last_code(bits, colour ^ 1, second);
        bits.put(second);
    }
}

/// One-dimensional coding (T.4, 4.1): white and black runs in turn.
#[inline(always)]
pub(super) fn put_1d(bits: &mut BitWriter, row: &Row) {
    // The first sentinel ends the last run.
    let (pairs, last) = row.slots[1..row.len + 2].as_chunks::<2>();
    let mut a0 = 0;
    for &[a1, a2] in pairs {
        put_two_runs(bits, 0, a1 - a0, a2 - a1);
        a0 = a2;
    }
    if let [a1] = last {
        let code = last_code(bits, 0, a1 - a0);
        bits.put(code);
    }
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
    loop {
        // Most changes take the reference row's next change in turn. This loop does nothing else.
        'in_step: loop {
            let changes: &[u32; VERTICALS_PER_STORE] = row[a..].first_chunk().expect("a row has room to spare");
            let above: &[u32; VERTICALS_PER_STORE + 2] = reference[b - 1..].first_chunk().expect("as above");
            for (i, &a1) in changes.iter().enumerate() {
                match VERTICAL.get((a1 + 3).wrapping_sub(above[i + 1]) as usize) {
                    Some(&code) if a1 < above[i + 2] && a1 >= above[i] => bits.add(code),
                    _ => {
                        bits.flush();
                        (a, b) = (a + i, b + i);
                        break 'in_step;
                    }
                }
                a0 = a1;
            }
            bits.flush();
            (a, b) = (a + VERTICALS_PER_STORE, b + VERTICALS_PER_STORE);
        }

        let (a1, b1, b2) = (row[a], reference[b], reference[b + 1]);
        if b2 < a1 {
            // Pass mode (T.4, 4.2.1.3.2 a; T.6, 2.2.3.1).
            bits.put(PASS);
            a0 = b2;
            b += 2;
            continue;
        }
        if let Some(&code) = VERTICAL.get((a1 + 3).wrapping_sub(b1) as usize) {
            // Vertical mode (T.4, 4.2.1.3.2 b; T.6, 2.2.3.2).
            bits.put(code);
            a0 = a1;
            a += 1;
            b -= 1;
        } else {
            // Horizontal mode (T.4, 4.2.1.3.2 c; T.6, 2.2.3.3).
            let a2 = row[a + 1];
            bits.add(HORIZONTAL);
            put_two_runs(bits, !a & 1, a1 - a0, a2 - a1);
            a0 = a2;
            a += 2;
        }
        if a0 == width {
            return;
        }
        b = next_b1(reference, b, a0);
    }
}
