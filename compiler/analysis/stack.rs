//! The phases recurse on nesting, so they need a thread with more stack than the system gives.

use crate::base::limits;
use std::io;
use std::thread::{self, Scope, ScopedJoinHandle};

pub fn spawn_with_large_stack<'scope, T: Send + 'scope>(
    scope: &'scope Scope<'scope, '_>,
    work: impl FnOnce() -> T + Send + 'scope,
) -> io::Result<ScopedJoinHandle<'scope, T>> {
    thread::Builder::new().stack_size(limits::COMPILER_STACK_BYTES).spawn_scoped(scope, work)
}

/// Waits for the work, and passes on its panic.
pub fn with_large_stack<T: Send>(work: impl FnOnce() -> T + Send) -> io::Result<T> {
    thread::scope(|scope| {
        let ended = spawn_with_large_stack(scope, work)?.join();
        Ok(ended.unwrap_or_else(|panic| std::panic::resume_unwind(panic)))
    })
}

/// What a crash of the compiler has said.
pub fn panic_message(panic: &(dyn std::any::Any + Send)) -> String {
    let message = panic.downcast_ref::<String>().map(String::as_str).or(panic.downcast_ref::<&str>().copied());
    message.unwrap_or_default().to_owned()
}
