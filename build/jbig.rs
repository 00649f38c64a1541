//! Checks `tables/probability.txt` and generates the table of `src/jbig/arithmetic.rs`.

use std::fs;
use std::path::Path;

const STATES: usize = 113;
/// The coder keeps its interval at least this large, so a smaller LSZ always leaves room for the other symbol.
const LEAST_INTERVAL: u16 = 0x8000;

/// One line of the table.
struct State {
    lsz: u16,
    nlps: usize,
    nmps: usize,
    switch: bool,
    /// File and line, for messages.
    place: String,
}

/// Reads the five fields of the state numbered `number`.
fn parse(fields: &[&str], number: usize, place: String) -> Result<State, String> {
    let [st, lsz, nlps, nmps, switch @ ("0" | "1")] = *fields else {
        return Err(format!("{place}: expected ST, LSZ, NLPS, NMPS, and 0 or 1"));
    };
    if st != number.to_string() {
        return Err(format!("{place}: expected state {number}"));
    }
    let Ok(lsz @ 1..LEAST_INTERVAL) = u16::from_str_radix(lsz, 16) else {
        return Err(format!("{place}: LSZ must be above 0 and below {LEAST_INTERVAL:X}"));
    };
    let (Ok(nlps @ ..STATES), Ok(nmps @ ..STATES)) = (nlps.parse(), nmps.parse()) else {
        return Err(format!("{place}: NLPS and NMPS must be below {STATES}"));
    };
    Ok(State { lsz, nlps, nmps, switch: switch == "1", place })
}

fn read(path: &Path) -> Result<Vec<State>, String> {
    let text = fs::read_to_string(path).map_err(|error| format!("{}: {error}", path.display()))?;
    let mut states = Vec::new();
    for (line, number) in text.trim_start_matches('\u{feff}').lines().zip(1..) {
        let fields: Vec<&str> = line.split_whitespace().take_while(|field| !field.starts_with('#')).collect();
        if !fields.is_empty() {
            states.push(parse(&fields, states.len(), format!("{}:{number}", path.display()))?);
        }
    }
    if states.len() != STATES {
        return Err(format!("{}: expected {STATES} states, found {}", path.display(), states.len()));
    }
    Ok(states)
}

/// Checks that each symbol moves the estimate towards itself, and that every state can be entered.
fn check_steps(states: &[State]) -> Result<(), String> {
    for (number, state) in states.iter().enumerate() {
        if states[state.nmps].lsz > state.lsz {
            return Err(format!("{}: NMPS makes the less probable symbol more probable", state.place));
        }
        if states[state.nlps].lsz <= state.lsz && !state.switch {
            return Err(format!("{}: NLPS does not make the less probable symbol more probable", state.place));
        }
        if number > 0 && !states.iter().any(|other| other.nlps == number || other.nmps == number) {
            return Err(format!("{}: no state leads to this one", state.place));
        }
    }
    Ok(())
}

/// Returns Rust source for the table in `folder`, or the first fault in it.
///
/// The source is an array with two entries for each state, one for each value of the more probable symbol.
pub fn generate(folder: &Path) -> Result<String, String> {
    let states = read(&folder.join("probability.txt"))?;
    check_steps(&states)?;
    let mut entries = Vec::new();
    for state in &states {
        for mps in [0, 1] {
            let after_mps = 2 * state.nmps + mps;
            let after_lps = 2 * state.nlps + (mps ^ usize::from(state.switch));
            entries.push(format!("Estimate::new({}, {mps}, {after_mps}, {after_lps})", state.lsz));
        }
    }
    Ok(format!("[{}]", entries.join(",\n")))
}
