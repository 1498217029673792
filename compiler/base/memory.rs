//! What the interpreter and the driver's allocator tell each other when memory runs out.

use std::cell::Cell;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

static IS_EXHAUSTED: AtomicBool = AtomicBool::new(false);

thread_local! {
    static MAY_FAIL: Cell<bool> = const { Cell::new(false) };
}

/// For a `try_reserve`, whose caller handles a failure itself.
pub fn fallibly<T>(reserve: impl FnOnce() -> T) -> T {
    MAY_FAIL.set(true);
    let result = reserve();
    MAY_FAIL.set(false);
    result
}

pub fn may_fail() -> bool {
    MAY_FAIL.get()
}

/// The last reserve is in use, and is only enough to end in good order.
#[inline]
pub fn is_exhausted() -> bool {
    IS_EXHAUSTED.load(Relaxed)
}

pub fn set_exhausted() {
    IS_EXHAUSTED.store(true, Relaxed);
}
