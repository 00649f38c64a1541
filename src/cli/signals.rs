//! Removes half-written files when a signal ends the program.

/// Call this before any other thread starts: threads inherit which signals are blocked.
#[cfg(unix)]
pub fn watch() {
    use nix::sys::signal::Signal::{
        SIGBUS, SIGCHLD, SIGCONT, SIGPIPE, SIGSEGV, SIGTSTP, SIGTTIN, SIGTTOU, SIGURG, SIGWINCH,
    };
    use nix::sys::signal::{SigSet, raise};

    // These do not end the program, or are the Rust runtime's to handle.
    let spared = [SIGBUS, SIGCHLD, SIGCONT, SIGPIPE, SIGSEGV, SIGTSTP, SIGTTIN, SIGTTOU, SIGURG, SIGWINCH];
    let mut blocked = SigSet::all();
    spared.into_iter().for_each(|signal| blocked.remove(signal));
    // Real-time signals have no names to wait for. They stay blocked, and so do no harm.
    let awaited: SigSet = blocked.iter().collect();

    let watcher = move || {
        while let Ok(signal) = awaited.wait() {
            if !is_ignored(signal as u32) {
                huff_fax::convert::abandon_outputs();
                // Ending by the signal itself tells the parent what has happened.
                let _ = SigSet::from(signal).thread_unblock().and_then(|()| raise(signal));
                std::process::exit(128 + signal as i32);
            }
        }
    };
    // Without the watcher an interrupted run leaves a hidden file, which is no reason to refuse the work.
    if blocked.thread_block().is_ok() && std::thread::Builder::new().spawn(watcher).is_err() {
        let _ = blocked.thread_unblock();
    }
}

/// Linux hands over a blocked signal even if it is to be ignored, as `nohup` has it. Other systems drop it.
#[cfg(unix)]
fn is_ignored(signal: u32) -> bool {
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let mask = status.lines().find_map(|line| u128::from_str_radix(line.strip_prefix("SigIgn:")?.trim(), 16).ok());
    mask.is_some_and(|mask| mask >> (signal - 1) & 1 != 0)
}

#[cfg(not(unix))]
pub fn watch() {}
