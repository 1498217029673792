/* A heap for little RAM and little flash: one list of free blocks, by address, whose neighbours are always joined.
 * Each operation is O(n) for n free blocks. */
#include "../spegion.h"

typedef struct spg_block {
    struct spg_block *next;
    size_t bytes;
} spg_block;

static struct {
    spg_block *lowest;
    size_t in_use, peak;
} spg_heap;

static void spg_join_next(spg_block *block) {
    if ((uintptr_t)block + block->bytes != (uintptr_t)block->next) return;
    block->bytes += block->next->bytes;
    block->next = block->next->next;
}

static void spg_shelve(void *start, size_t bytes) {
    spg_block *block = start, *before = NULL, **link = &spg_heap.lowest;
    for (; *link && (uintptr_t)*link < (uintptr_t)block; link = &before->next) before = *link;
    block->next = *link;
    block->bytes = bytes;
    *link = block;
    spg_join_next(block);
    if (before) spg_join_next(before);
}

SPG_API void *spg_heap_take(size_t bytes) {
    for (;;) {
        size_t highest = 0, supplied = 0;
        void *supply;
        for (spg_block **link = &spg_heap.lowest, *block; (block = *link) != NULL; link = &block->next) {
            if ((highest = block->bytes) < bytes) continue;
            *link = block->next;
            if (block->bytes > bytes) spg_shelve((char *)block + bytes, block->bytes - bytes);
            spg_heap.in_use += bytes;
            if (spg_heap.in_use > spg_heap.peak) spg_heap.peak = spg_heap.in_use;
            return block;
        }
        /* The last of a board's RAM may adjoin the highest block, and be enough with that. */
        if (!(supply = spg_host_memory(bytes, &supplied)) && !(supply = spg_host_memory(bytes - highest, &supplied))) return NULL;
        spg_shelve(supply, supplied);
    }
}

SPG_API void spg_heap_give(void *start, size_t bytes) {
    if (bytes > 0) spg_shelve(start, bytes);
    spg_heap.in_use -= bytes;
}

SPG_API size_t spg_heap_in_use(void) { return spg_heap.in_use; }

SPG_API size_t spg_heap_peak(void) { return spg_heap.peak; }

SPG_INLINE void spg_heap_clear(void) {
    spg_heap.lowest = NULL;
    spg_heap.in_use = 0;
}
