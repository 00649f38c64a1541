//! Finds the width of a stream.

use std::collections::BTreeMap;

use super::detection::Detection;
use super::proposal::{FAX_WIDTHS, PAGE_ROWS, Proposal};
use crate::ccitt::bits::{BitReader, eols};
use crate::ccitt::decode::codes::RowBuilder;
use crate::ccitt::decode::cursor::{Cursor, Step};
use crate::ccitt::decode::framing::{Framing, no_row_follows};
use crate::ccitt::decode::trial::Trial;
use crate::ccitt::row::Row;
use crate::ccitt::{Coding, Fault, MAX_SIDE, Params};

/// Stands for "wider than the page" in a stream without EOLs. A wider page needs its width given.
const ENDLESS: u32 = 1 << 17;
/// The widest page that is looked for one width after another.
const WIDEST_SEARCHED: u32 = 10_240;
/// Bits that the search may decode for each byte of data.
const EFFORT: usize = 2000;
/// Bits that the noise after a fault may pass for at one given width, and at the luckiest of all widths.
const CHANCE: usize = 512;
const LUCK: usize = 4096;

/// With EOLs, the width is what most one-dimensional rows add up to.
pub(super) fn by_vote(data: &[u8], params: &Params) -> Option<u32> {
    let coding = params.coding();
    let mut row = Row::with_room(MAX_SIDE, data.len() * 8 + 64);
    let mut votes: BTreeMap<u32, u32> = BTreeMap::new();
    let mut bare_eols = 0;
    let eol_ends = eols(data).map(|(_, end)| end);
    for start in std::iter::once(0).chain(eol_ends) {
        bare_eols = if no_row_follows(data, start, coding) { bare_eols + 1 } else { 0 };
        if bare_eols >= 4 && !votes.is_empty() {
            break;
        }
        let mut bits = BitReader::new(data, if params.encoded_byte_align { start.next_multiple_of(8) } else { start });
        if coding == Coding::Mr {
            if bits.peek(1) == 0 {
                continue;
            }
            bits.skip(1);
        }
        let mut builder = RowBuilder::new(&mut row);
        if matches!(builder.read_1d(&mut bits), Ok(()) | Err(Fault::TooShort)) && builder.a0 > 0 {
            *votes.entry(builder.a0).or_default() += 1;
        }
    }
    votes.into_iter().max_by_key(|&(width, votes)| (votes, FAX_WIDTHS.contains(&width))).map(|(width, _)| width)
}

/// Without EOLs, the width is the one at which the data decodes furthest.
pub(super) fn by_trial(data: &[u8], params: Params, known: Option<u32>) -> Option<Proposal> {
    let proposal = |columns, trial: Trial, width_assumed, width_unknown| {
        let detection =
            Detection { params: Params { columns, ..params }, start: 0, width_assumed, has_end_mark: trial.end_mark };
        Some(Proposal { detection, trial, width_unknown })
    };
    let mut framings = Framing::candidates(&params);
    framings.retain(|framing| framing.eols == params.end_of_line);
    let mut cursor = Cursor::new(&Params { columns: known.unwrap_or(ENDLESS), ..params });
    if let Some(columns) = known {
        return proposal(columns, cursor.choose_among(&framings, data), false, false);
    }

    let suspects = suspects(&mut cursor, &framings, data);
    let mut try_width = |columns| {
        cursor.narrow(columns);
        cursor.choose_among(&framings, data)
    };
    let is_mmr = params.coding() == Coding::Mmr;
    let (endless, usual) = (try_width(ENDLESS), try_width(1728));
    let (mut best, mut has_rival) = ((1728, usual), false);
    // Noise after a real fault must not outbid the usual width.
    let luck = (8 * usual.good_bits).min(LUCK);
    let margin = |columns| if FAX_WIDTHS.contains(&columns) { usual.good_bits.min(CHANCE) } else { luck };
    let is_proven = usual.varied_rows >= PAGE_ROWS && endless.good_bits + LUCK < usual.good_bits;
    if !usual.is_whole() && !endless.is_whole() && !is_proven {
        // In MMR a width may show only through the rows below, so in the end each is tried.
        let every = 1..=if is_mmr { WIDEST_SEARCHED } else { 0 };
        let mut effort = EFFORT * data.len().min(8 << 10);
        for columns in suspects.into_iter().chain(FAX_WIDTHS).chain(every) {
            let trial = try_width(columns);
            if best.1.is_whole() {
                // A narrower page fits a few rows by chance when it takes them for more.
                has_rival |= trial.is_whole() && columns != best.0;
                best = if trial.is_whole() && trial.good_rows < best.1.good_rows { (columns, trial) } else { best };
            } else {
                let margin = if best.0 == 1728 { margin(columns) } else { 0 };
                best = if trial.is_whole() || trial.good_bits > best.1.good_bits + margin {
                    (columns, trial)
                } else {
                    best
                };
            }
            effort = effort.saturating_sub(framings.len() * (trial.end + 200));
            if best.1.is_whole() && (!is_mmr || best.1.varied_rows >= 16) || effort == 0 {
                break;
            }
        }
    }

    let (columns, trial) = best;
    if endless.is_whole() && !trial.is_whole() || endless.good_bits > trial.good_bits + luck.max(CHANCE) {
        return proposal(ENDLESS, endless, true, true);
    }
    let worth = |trial: &Trial| (trial.is_whole(), trial.good_bits);
    let unproven = worth(&try_width(columns + 1)) >= worth(&trial);
    proposal(columns, trial, unproven || has_rival, unproven && columns != 1728)
}

/// Widths at which a row could have ended, found by decoding as if rows were endless.
///
/// A run that is coded up to the right edge then shows as a change, to the right of all changes before it.
fn suspects(cursor: &mut Cursor, framings: &[Framing], data: &[u8]) -> Vec<u32> {
    let mut suspects = Vec::new();
    for &framing in framings {
        cursor.framing = framing;
        cursor.rewind();
        let mut rightmost = 0;
        loop {
            let step = cursor.look(data);
            // Changes near the endless edge were placed from that edge, and say nothing about the width.
            for &change in cursor.draft.changes().iter().filter(|&&change| change < ENDLESS / 2) {
                if change > rightmost {
                    suspects.push(change);
                    rightmost = change;
                }
            }
            if step != Ok(Step::Row) {
                break;
            }
            cursor.accept();
        }
    }
    suspects.sort_unstable();
    suspects.dedup();
    suspects
}
