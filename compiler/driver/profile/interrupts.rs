//! Ctrl-C goes to a whole group of processes. It should end the program, and leave this process to write the page.

#[cfg(unix)]
pub fn outlast<T>(wait: impl FnOnce() -> T) -> T {
    use std::ffi::c_int;

    const SIGINT: c_int = 2;
    const IGNORE: usize = 1;

    unsafe extern "C" {
        fn signal(number: c_int, handler: usize) -> usize;
    }
    // A child would inherit `IGNORE`, but not a handler.
    extern "C" fn do_nothing(_: c_int) {}

    // SAFETY: each handler is `do_nothing` or one that `signal` has given back.
    let set = |handler: usize| unsafe { signal(SIGINT, handler) };
    let earlier = set(do_nothing as extern "C" fn(c_int) as usize);
    if earlier == IGNORE {
        set(IGNORE);
    }
    let result = wait();
    set(earlier);
    result
}

#[cfg(not(unix))]
pub fn outlast<T>(wait: impl FnOnce() -> T) -> T {
    wait()
}
