//! The first of the two passes: counting bytes, and choosing where blocks end.

/// How often each byte value occurs.
pub(super) type Counts = [u32; 256];

/// A second code costs up to 150 bytes and some time, so it must promise to save this many bytes.
const WORTH_A_BLOCK: f32 = 512.0;

/// Cuts `data` into blocks, each with its counts: two halves if they are unlike, or else one.
pub(super) fn blocks(data: &[u8]) -> Vec<(&[u8], Counts)> {
    let (first, second) = data.split_at(data.len() / 2);
    let (a, b) = (count(first), count(second));
    if saving(&a, &b) >= WORTH_A_BLOCK {
        vec![(first, a), (second, b)]
    } else {
        vec![(data, std::array::from_fn(|value| a[value] + b[value]))]
    }
}

/// About how many bytes two codes save over one.
///
/// The fall in entropy is near to chi-squared over 2 ln 2 bits. That needs no logarithms, which are slow and differ
/// from one system to the next.
fn saving(a: &Counts, b: &Counts) -> f32 {
    let terms = a.iter().zip(b).map(|(&a, &b)| u64::from(a.abs_diff(b)).pow(2) as f32 / (a + b).max(1) as f32);
    terms.sum::<f32>() / (2.0 * std::f32::consts::LN_2) / 8.0
}

fn count(data: &[u8]) -> Counts {
    // With one table, a run of equal bytes would wait for each store before the next load. The 16 spare slots keep
    // the tables from lying a multiple of 4 KiB apart, which a processor mistakes for the same place.
    let mut tables = [[0_u32; 256 + 16]; 8];
    let (groups, rest) = data.as_chunks::<8>();
    for group in groups {
        for (table, &byte) in tables.iter_mut().zip(group) {
            table[usize::from(byte)] += 1;
        }
    }
    for &byte in rest {
        tables[0][usize::from(byte)] += 1;
    }
    std::array::from_fn(|value| tables.iter().map(|table| table[value]).sum())
}
