//! Learns in what ways an encoder departs from the standard, so that these are not taken for damage.

use super::codes::Stray;
use super::score::Rules;
use super::track::Track;
use super::walk::{Stop, Walker};

/// Misread bits give strays of all kinds. This many in a row of one kind are the encoder's own.
const HABIT: usize = 10;

/// Sets the stream's habits, by reading on from the end of `track`.
pub(super) fn learn(walker: &mut Walker, track: &Track) {
    let start = track.start(track.len());
    // Runs of 0 in the reference row are taken the way that makes more sense of the data.
    let mut reach = |keeps_empty_runs| {
        walker.stream.keeps_empty_runs = keeps_empty_runs;
        walker.stream.habits = vec![Stray::Horizontal, Stray::Pass, Stray::EmptyRun, Stray::Uncompressed, Stray::Eol];
        walker.score(start, &Rules::strict(track.height)).bit
    };
    walker.stream.keeps_empty_runs = reach(true) >= reach(false);
    walker.stream.habits.clear();

    loop {
        let mut rules = Rules::strict(track.height);
        let mut next_stray = || {
            let outcome = walker.score(start, &rules);
            rules.strays_from = outcome.bit + 1;
            if let Stop::Astray(stray) = outcome.stop { Some(stray) } else { None }
        };
        let Some(first) = next_stray() else { return };
        // An encoder that is too fond of horizontal mode uses it in place of either other mode.
        let modes = [Stray::Horizontal, Stray::Pass];
        let kinds = if modes.contains(&first) { &modes[..] } else { &[first] };
        if !(1..HABIT).all(|_| next_stray().is_some_and(|stray| kinds.contains(&stray))) {
            return;
        }
        walker.stream.habits.extend(kinds);
    }
}
