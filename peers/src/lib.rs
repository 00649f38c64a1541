//! Timing shared by the benchmarks.

use std::time::Instant;

/// The best time of each job, in seconds. The jobs take turns, so a busy moment hits them alike.
pub fn best_times(rounds: usize, jobs: &mut [&mut dyn FnMut()]) -> Vec<f64> {
    let mut best = vec![f64::INFINITY; jobs.len()];
    for _ in 0..rounds {
        for (job, best) in jobs.iter_mut().zip(&mut best) {
            let start = Instant::now();
            job();
            *best = best.min(start.elapsed().as_secs_f64());
        }
    }
    best
}
