//! Small blocks, in lists by size. The checker makes and drops them by the million, which the system's allocator is
//! slow at. Each thread has its own lists, a block joins those of the thread that frees it, and none is given back.

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;
use std::ptr::null_mut;

/// Blocks are aligned to this, and their sizes are multiples of it.
const GRAIN: usize = 16;
const LARGEST_BLOCK: usize = 4096;

/// Up to this much, a thread's chunks grow with what it has taken, so that a short one leaves little behind.
const MODEST_BYTES: usize = 4 << 20;
const SMALL_CHUNK: usize = 64 << 10;
const HUGE_PAGE: usize = 2 << 20;
const LARGE_CHUNK: usize = 16 * HUGE_PAGE;

struct Pool {
    /// For each size, the first free block. Each holds the address of the next.
    free: [Cell<*mut u8>; LARGEST_BLOCK / GRAIN + 1],
    /// The part of the latest chunk that has never been used.
    fresh: Cell<*mut u8>,
    fresh_bytes: Cell<usize>,
    taken_bytes: Cell<usize>,
}

thread_local! {
    static POOL: Pool = const {
        Pool {
            free: [const { Cell::new(null_mut()) }; LARGEST_BLOCK / GRAIN + 1],
            fresh: Cell::new(null_mut()),
            fresh_bytes: Cell::new(0),
            taken_bytes: Cell::new(0),
        }
    };
}

/// The size of a block, in grains.
#[derive(Clone, Copy, PartialEq)]
pub struct Class(usize);

impl Class {
    /// `None` if it is for the system's allocator.
    #[inline]
    pub fn of(layout: Layout) -> Option<Class> {
        (layout.size() <= LARGEST_BLOCK && layout.align() <= GRAIN).then(|| Class(layout.size().div_ceil(GRAIN)))
    }
}

/// Null if memory has run out.
#[inline]
pub fn take(class: Class) -> *mut u8 {
    POOL.with(|pool| {
        let block = pool.free[class.0].get();
        if block.is_null() {
            return pool.cut(class.0 * GRAIN);
        }
        // SAFETY: `give_back` has written an address to each block in a list.
        pool.free[class.0].set(unsafe { block.cast::<*mut u8>().read() });
        block
    })
}

/// # Safety
/// The block is from `take` with the same class, which is not that of size 0, and is not used again.
#[inline]
pub unsafe fn give_back(block: *mut u8, class: Class) {
    // SAFETY: a grain has the room and the alignment for an address.
    POOL.with(|pool| unsafe { block.cast::<*mut u8>().write(pool.free[class.0].replace(block)) });
}

impl Pool {
    #[inline(never)]
    fn cut(&self, bytes: usize) -> *mut u8 {
        if self.fresh_bytes.get() < bytes && !self.refill(bytes) {
            return null_mut();
        }
        self.fresh_bytes.set(self.fresh_bytes.get() - bytes);
        self.fresh.replace(self.fresh.get().wrapping_add(bytes))
    }

    /// Near the end of memory a small chunk may still be had.
    fn refill(&self, bytes: usize) -> bool {
        let taken = self.taken_bytes.get();
        taken >= MODEST_BYTES && self.add_chunk(LARGE_CHUNK, HUGE_PAGE)
            || self.add_chunk(taken.clamp(bytes, SMALL_CHUNK), GRAIN)
    }

    fn add_chunk(&self, bytes: usize, alignment: usize) -> bool {
        // SAFETY: the size is not 0.
        let chunk = Layout::from_size_align(bytes, alignment).map_or(null_mut(), |it| unsafe { System.alloc(it) });
        if chunk.is_null() {
            return false;
        }
        #[cfg(target_os = "linux")]
        if alignment == HUGE_PAGE {
            // SAFETY: the range is ours, and this advice does not change its content. It spares most page faults.
            unsafe { rustix::mm::madvise(chunk.cast(), bytes, rustix::mm::Advice::LinuxHugepage) }.ok();
        }
        self.fresh.set(chunk);
        self.fresh_bytes.set(bytes);
        self.taken_bytes.set(self.taken_bytes.get() + bytes);
        true
    }
}
