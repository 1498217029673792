//! Running out of memory ends in a message, where Rust would abort and Linux would kill the process.

use super::outcome::EXIT_REFUSED;
use super::pool::{self, Class};
use crate::base::memory;
use crate::trials::ending::EXIT_TRAP;
use std::alloc::{GlobalAlloc, Layout, System};
use std::io::Write;
use std::sync::{Mutex, PoisonError};

const RESERVE_BYTES: usize = 16 << 20;

struct Plan {
    message: String,
    exit_code: u8,
    /// Given up before the message, so that an interpreted program can get to its own trap.
    reserve: Vec<u8>,
}

static PLAN: Mutex<Plan> = Mutex::new(Plan { message: String::new(), exit_code: EXIT_REFUSED, reserve: Vec::new() });

/// If memory runs out from here on, the process ends with this error.
pub fn refuse_on_exhaustion(message: String) {
    let plan = Plan { message, exit_code: EXIT_REFUSED, reserve: Vec::new() };
    *PLAN.lock().unwrap_or_else(PoisonError::into_inner) = plan;
}

/// If memory runs out from here on, the interpreted program traps.
pub fn trap_on_exhaustion() {
    let mut reserve = Vec::new();
    memory::fallibly(|| reserve.try_reserve(RESERVE_BYTES)).ok();
    let plan = Plan { message: "trap: out-of-memory\n".to_owned(), exit_code: EXIT_TRAP, reserve };
    *PLAN.lock().unwrap_or_else(PoisonError::into_inner) = plan;
}

/// The allocator for a program that calls [`run`](crate::run) and does nothing else. When memory runs out,
/// it ends the process with the error or the trap that the command should give.
pub struct Allocator;

#[cold]
fn retry(request: impl Fn() -> *mut u8) -> *mut u8 {
    if memory::may_fail() {
        return std::ptr::null_mut();
    }
    let mut plan = PLAN.lock().unwrap_or_else(PoisonError::into_inner);
    if std::mem::take(&mut plan.reserve).capacity() > 0 {
        memory::set_exhausted();
    }
    let block = request();
    if block.is_null() {
        let message = if plan.message.is_empty() { "error: out of memory\n" } else { &plan.message };
        std::io::stderr().write_all(message.as_bytes()).ok();
        std::process::exit(plan.exit_code.into());
    }
    block
}

#[inline]
fn insist(request: impl Fn() -> *mut u8) -> *mut u8 {
    let block = request();
    if block.is_null() { retry(request) } else { block }
}

// SAFETY: a block's layout says whether it is the pool's or the system's, and a request that fails changes nothing.
unsafe impl GlobalAlloc for Allocator {
    #[inline]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        insist(move || Class::of(layout).map_or_else(|| unsafe { System.alloc(layout) }, pool::take))
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        if Class::of(layout).is_none() {
            return insist(move || unsafe { System.alloc_zeroed(layout) });
        }
        let block = unsafe { self.alloc(layout) };
        if !block.is_null() {
            unsafe { block.write_bytes(0, layout.size()) };
        }
        block
    }

    unsafe fn realloc(&self, block: *mut u8, layout: Layout, bytes: usize) -> *mut u8 {
        let wanted = unsafe { Layout::from_size_align_unchecked(bytes, layout.align()) };
        match (Class::of(layout), Class::of(wanted)) {
            (None, None) => insist(move || unsafe { System.realloc(block, layout, bytes) }),
            (old, new) if old == new => block,
            _ => unsafe {
                let moved = self.alloc(wanted);
                if !moved.is_null() {
                    moved.copy_from_nonoverlapping(block, bytes.min(layout.size()));
                    self.dealloc(block, layout);
                }
                moved
            },
        }
    }

    #[inline]
    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        match Class::of(layout) {
            Some(class) => unsafe { pool::give_back(block, class) },
            None => unsafe { System.dealloc(block, layout) },
        }
    }
}

/// Linux promises more memory than it has. This makes requests fail in time, so it is for commands that start no others.
pub fn stay_within_machine() {
    #[cfg(target_os = "linux")]
    {
        use rustix::process::{Resource, Rlimit, getrlimit, setrlimit};
        let number = |path: &str, key: &str| -> Option<u64> {
            std::fs::read_to_string(path).ok()?.split_once(key)?.1.split_whitespace().next()?.parse().ok()
        };
        let [memory, swap] = ["MemAvailable:", "SwapFree:"].map(|key| number("/proc/meminfo", key));
        let machine = memory.map(|memory| (memory + swap.unwrap_or(0)) << 10);
        let group =
            ["/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes"].map(|it| number(it, ""));
        let most = group.into_iter().chain([machine]).flatten().min();
        let most = most.map(|most| most / 16 * 15 + crate::base::limits::COMPILER_STACK_BYTES as u64);
        let limit = getrlimit(Resource::Data);
        setrlimit(Resource::Data, Rlimit { current: most.into_iter().chain(limit.current).min(), ..limit }).ok();
    }
}
