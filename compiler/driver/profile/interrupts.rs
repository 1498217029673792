//! Ctrl-C goes to a whole group of processes. It should end the program, and leave this process to write the page.

/// It holds for good, since the program may be seen to end before the same interrupt has arrived here.
#[cfg(unix)]
pub fn leave_to_children() {
    use std::ffi::c_int;

    const SIGINT: c_int = 2;
    const IGNORE: usize = 1;

    unsafe extern "C" {
        fn signal(number: c_int, handler: usize) -> usize;
    }
    // A child would inherit `IGNORE`, but not a handler.
    extern "C" fn do_nothing(_: c_int) {}

    // SAFETY: neither handler touches anything.
    unsafe {
        if signal(SIGINT, IGNORE) != IGNORE {
            signal(SIGINT, do_nothing as extern "C" fn(c_int) as usize);
        }
    }
}

#[cfg(not(unix))]
pub fn leave_to_children() {}
