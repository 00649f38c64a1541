//! Learns in what ways an encoder departs from the standard, so that these are not taken for damage.

use super::codes::Stray;
use super::score::Rules;
use super::track::Track;
use super::walk::{Start, Stop, Walker};

/// Misread bits give strays of all kinds. This many in a row of one kind are the encoder's own.
const HABIT: usize = 10;

/// Sets the stream's habits, by reading on from the end of `track`.
pub(super) fn learn(walker: &mut Walker, track: &Track) {
    let (start, strict) = (track.start(track.len()), Rules::strict(track.height));
    // Runs of 0 in the reference row are taken the way that makes more sense of the data.
    walker.stream.habits = vec![Stray::Horizontal, Stray::Pass, Stray::EmptyRun, Stray::Uncompressed, Stray::Eol];
    walker.stream.keeps_empty_runs = false;
    let reach_without = walker.score(start, &strict).bit;
    walker.stream.keeps_empty_runs = true;
    walker.stream.keeps_empty_runs = walker.score(start, &strict).bit >= reach_without;
    walker.stream.habits.clear();

    while let Some(kinds) = next_habit(walker, start, strict) {
        walker.stream.habits.extend(kinds);
    }
}

/// The kinds of the first strays that are not yet known as habits, if they are all alike.
fn next_habit(walker: &mut Walker, start: Start, mut rules: Rules) -> Option<Vec<Stray>> {
    // An encoder that is too fond of horizontal mode uses it in place of either other mode.
    const MODES: [Stray; 2] = [Stray::Horizontal, Stray::Pass];
    let mut kinds = Vec::new();
    for _ in 0..HABIT {
        let outcome = walker.score(start, &rules);
        let Stop::Astray(stray) = outcome.stop else { return None };
        if kinds.is_empty() {
            kinds = if MODES.contains(&stray) { MODES.to_vec() } else { vec![stray] };
        }
        if !kinds.contains(&stray) || !walker.budget.affords(1) {
            return None;
        }
        rules.strays_from = outcome.bit + 1;
    }
    Some(kinds)
}
