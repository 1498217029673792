/* Blocks of memory. Freed blocks wait in lists by size, and neighbours are only joined when no list has a fit. */
#include "spegion.h"

#define SPG_EXACT_BINS 16
#define SPG_BINS 64
/* How far to look in a bin of mixed sizes while there are other ways to find memory. */
#define SPG_QUICK_PROBES 8

typedef struct spg_block {
    struct spg_block *next;
    size_t bytes;
} spg_block;

static struct {
    /* One for each of the smallest sizes, then one for each power of two. The last takes all the rest. */
    spg_block *bins[SPG_BINS];
    uint64_t occupied; /* a bit for each bin that is not empty */
    size_t free_blocks;
    size_t blocks_given, bytes_given; /* since neighbours were last joined */
    char *untouched;                  /* the rest of the host's latest memory, which is used last */
    size_t untouched_bytes;
    size_t in_use, peak;
} spg_heap;

SPG_INLINE unsigned spg_bin_of(size_t bytes) {
    size_t granules = bytes / SPG_GRANULE;
    unsigned bin = SPG_EXACT_BINS;
    if (granules <= SPG_EXACT_BINS) return (unsigned)granules - 1;
#if SPG_BUILTINS
    bin += 63 - (unsigned)__builtin_clzll(granules / SPG_EXACT_BINS);
#else
    for (granules /= SPG_EXACT_BINS; granules > 1; granules /= 2) bin++;
#endif
    return bin < SPG_BINS ? bin : SPG_BINS - 1;
}

SPG_INLINE void spg_shelve(void *start, size_t bytes) {
    spg_block *block = start;
    unsigned bin = spg_bin_of(bytes);
    SPG_UNPOISON(block, sizeof *block);
    block->next = spg_heap.bins[bin];
    block->bytes = bytes;
    spg_heap.bins[bin] = block;
    spg_heap.occupied |= (uint64_t)1 << bin;
    spg_heap.free_blocks++;
}

/* Takes the start of the block at `link`, and shelves the rest. */
SPG_INLINE void *spg_unshelve(spg_block **link, unsigned bin, size_t bytes) {
    spg_block *block = *link;
    *link = block->next;
    if (!spg_heap.bins[bin]) spg_heap.occupied &= ~((uint64_t)1 << bin);
    spg_heap.free_blocks--;
    if (block->bytes > bytes) spg_shelve((char *)block + bytes, block->bytes - bytes);
    SPG_POISON(block, sizeof *block);
    return block;
}

static void *spg_take_shelved(size_t bytes, size_t probes) {
    unsigned bin = spg_bin_of(bytes);
    uint64_t larger = spg_heap.occupied >> bin >> 1;
    for (spg_block **link = &spg_heap.bins[bin]; *link && probes > 0; link = &(*link)->next, probes--) {
        if ((*link)->bytes >= bytes) return spg_unshelve(link, bin, bytes);
    }
    if (!larger) return NULL;
    for (bin++; !(larger & 1); larger >>= 1) bin++;
    return spg_unshelve(&spg_heap.bins[bin], bin, bytes);
}

static spg_block *spg_merge_sorted(spg_block *a, spg_block *b) {
    spg_block *merged = NULL, **tail = &merged;
    while (a && b) {
        spg_block **lower = (uintptr_t)a < (uintptr_t)b ? &a : &b;
        *tail = *lower;
        tail = &(*lower)->next;
        *lower = *tail;
    }
    *tail = a ? a : b;
    return merged;
}

/* Empties the bins into one list in the order of addresses. */
static spg_block *spg_sorted_blocks(void) {
    spg_block *runs[8 * sizeof(size_t)] = {NULL}; /* run i has 2^i blocks, or none */
    spg_block *sorted = NULL;
    for (unsigned bin = 0; bin < SPG_BINS; bin++) {
        while (spg_heap.bins[bin]) {
            spg_block *run = spg_heap.bins[bin];
            unsigned rank = 0;
            spg_heap.bins[bin] = run->next;
            for (run->next = NULL; runs[rank]; runs[rank++] = NULL) run = spg_merge_sorted(runs[rank], run);
            runs[rank] = run;
        }
    }
    for (size_t rank = 0; rank < sizeof runs / sizeof *runs; rank++) sorted = spg_merge_sorted(runs[rank], sorted);
    spg_heap.occupied = 0;
    spg_heap.free_blocks = 0;
    return sorted;
}

static void spg_join_neighbours(void) {
    spg_block *next = spg_sorted_blocks();
    while (next) {
        char *start = (char *)next;
        size_t bytes = 0;
        while (next && (uintptr_t)next == (uintptr_t)start + bytes) {
            spg_block *joined = next;
            bytes += joined->bytes;
            next = joined->next;
            SPG_POISON(joined, sizeof *joined);
        }
        if ((uintptr_t)start + bytes == (uintptr_t)spg_heap.untouched) {
            spg_heap.untouched = start;
            spg_heap.untouched_bytes += bytes;
        } else {
            spg_shelve(start, bytes);
        }
    }
    spg_heap.blocks_given = spg_heap.bytes_given = 0;
}

static void *spg_take_untouched(size_t bytes) {
    char *start = spg_heap.untouched;
    if (spg_heap.untouched_bytes < bytes) return NULL;
    spg_heap.untouched += bytes;
    spg_heap.untouched_bytes -= bytes;
    return start;
}

static void *spg_take_from_host(size_t bytes) {
    size_t supplied = 0;
    char *start = spg_host_memory(bytes, &supplied);
    if (!start) return NULL;
    if (spg_heap.untouched_bytes > 0) spg_shelve(spg_heap.untouched, spg_heap.untouched_bytes);
    spg_heap.untouched = start;
    spg_heap.untouched_bytes = supplied - supplied % SPG_GRANULE;
    SPG_POISON(start, spg_heap.untouched_bytes);
    return spg_take_untouched(bytes);
}

static SPG_OUT_OF_LINE void *spg_take_slowly(size_t bytes) {
    /* Joining costs a sort of all free blocks, so it waits until enough has been freed to pay for that. */
    bool is_worth_joining = spg_heap.blocks_given > spg_heap.free_blocks / 4 || spg_heap.bytes_given > spg_heap.peak / 4;
    void *block = spg_take_shelved(bytes, SPG_QUICK_PROBES);
    if (!block && is_worth_joining) {
        spg_join_neighbours();
        block = spg_take_shelved(bytes, SIZE_MAX);
    }
    if (!block) block = spg_take_untouched(bytes);
    if (!block) block = spg_take_from_host(bytes);
    if (!block) {
        spg_join_neighbours();
        block = spg_take_shelved(bytes, SIZE_MAX);
    }
    return block ? block : spg_take_untouched(bytes);
}

SPG_API void *spg_heap_take(size_t bytes) {
    unsigned bin = spg_bin_of(bytes);
    spg_block *first = spg_heap.bins[bin];
    void *block = first && first->bytes == bytes ? spg_unshelve(&spg_heap.bins[bin], bin, bytes) : spg_take_slowly(bytes);
    if (block) spg_heap.in_use += bytes;
    if (spg_heap.in_use > spg_heap.peak) spg_heap.peak = spg_heap.in_use;
    return block;
}

SPG_API void spg_heap_give(void *start, size_t bytes) {
    if (bytes == 0) return;
#ifdef SPG_CHECKED
    /* Stale reads then give nonsense even without a sanitizer. The cap spares the untouched pages of huge blocks. */
    SPG_UNPOISON(start, bytes);
    for (size_t i = 0; i < bytes && i < 4096; i++) ((unsigned char *)start)[i] = 0xDD;
    SPG_POISON(start, bytes);
#endif
    spg_shelve(start, bytes);
    spg_heap.blocks_given++;
    spg_heap.bytes_given += bytes;
    spg_heap.in_use -= bytes;
}

SPG_API size_t spg_heap_in_use(void) { return spg_heap.in_use; }

SPG_API size_t spg_heap_peak(void) { return spg_heap.peak; }

/* Forgets all blocks, taken or free. */
SPG_INLINE void spg_heap_clear(void) {
    for (unsigned bin = 0; bin < SPG_BINS; bin++) spg_heap.bins[bin] = NULL;
    spg_heap.occupied = spg_heap.free_blocks = spg_heap.untouched_bytes = spg_heap.in_use = 0;
}
