//! Ctrl-C goes to a whole group of processes. It should end a profiled program, and leave this process to write the page.

/// It holds for good, since the program may be seen to end before the same interrupt has arrived here.
#[cfg(unix)]
pub fn leave_to_children() -> std::io::Result<()> {
    use signal_hook::consts::SIGINT;
    use std::sync::{Arc, atomic::AtomicBool};

    // A child inherits that a signal is ignored, as in a shell's background job, but not a handler.
    if !is_ignored(SIGINT) {
        signal_hook::flag::register(SIGINT, Arc::new(AtomicBool::new(false)))?;
    }
    Ok(())
}

/// Only Linux tells.
#[cfg(unix)]
fn is_ignored(signal: i32) -> bool {
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let mask = status.lines().find_map(|line| u128::from_str_radix(line.strip_prefix("SigIgn:")?.trim(), 16).ok());
    mask.is_some_and(|mask| mask & (1 << (signal - 1)) != 0)
}

#[cfg(not(unix))]
pub fn leave_to_children() -> std::io::Result<()> {
    Ok(())
}
