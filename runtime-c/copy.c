/* The bookkeeping of a deep copy: which objects have a copy, and which copies still point at originals.
 * The program supplies a plan for each way of copying an object. No other code runs while a copy is under way. */
#include "program.h"
#include "spegion.h"

#ifndef SPG_FIRST_COPIES
#define SPG_FIRST_COPIES 8
#endif
#define SPG_FORGET_COPIES() (spg_copies.count = spg_copies.capacity = spg_copies.finished = 0)

typedef struct {
    const void *original;
    void *copy;
    spg_tag plan;
} spg_copied;

static struct {
    spg_copied *entries; /* in the order of copying */
    size_t *index;       /* open addressing, twice `capacity` slots: an entry's number plus 1, or 0 */
    size_t count, capacity, finished;
} spg_copies;

static size_t spg_copy_table_bytes(size_t capacity) { return capacity * (sizeof(spg_copied) + 2 * sizeof(size_t)); }

static size_t *spg_copy_slot(const void *original, spg_tag plan) {
    /* Neighbours in memory stay neighbours in the index, which spares the cache on long lists. */
    size_t address = (size_t)(uintptr_t)original;
    size_t slot = address / 8 % 64 + (size_t)((uint64_t)(address / 512) * 0x9E3779B97F4A7C15u >> 24);
    for (;; slot += 67) {
        size_t *entry = &spg_copies.index[slot & (2 * spg_copies.capacity - 1)];
        if (!*entry) return entry;
        if (spg_copies.entries[*entry - 1].original == original && spg_copies.entries[*entry - 1].plan == plan) return entry;
    }
}

static void spg_copy_grow(void) {
    spg_copied *old = spg_copies.entries;
    size_t old_capacity = spg_copies.capacity, capacity = old_capacity ? 2 * old_capacity : SPG_FIRST_COPIES;
    void *table = old_capacity < SPG_MAX_BYTES / 128 ? spg_heap_take(spg_copy_table_bytes(capacity)) : NULL;
    if (!table) spg_out_of_memory();
    SPG_UNPOISON(table, spg_copy_table_bytes(capacity));
    spg_copies.entries = table;
    spg_copies.index = (size_t *)(void *)(spg_copies.entries + capacity);
    spg_copies.capacity = capacity;
    for (size_t slot = 0; slot < 2 * capacity; slot++) spg_copies.index[slot] = 0;
    for (size_t i = 0; i < spg_copies.count; i++) {
        spg_copies.entries[i] = old[i];
        *spg_copy_slot(old[i].original, old[i].plan) = i + 1;
    }
    spg_heap_give(old, spg_copy_table_bytes(old_capacity));
}

/* NULL if the object has no copy yet. */
static SPG_MAYBE_UNUSED void *spg_copy_find(const void *original, spg_tag plan) {
    size_t entry = spg_copies.count > 0 ? *spg_copy_slot(original, plan) : 0;
    return entry ? spg_copies.entries[entry - 1].copy : NULL;
}

static SPG_MAYBE_UNUSED void spg_copy_add(const void *original, spg_tag plan, void *copy) {
    spg_copied *entry;
    if (spg_copies.count == spg_copies.capacity) spg_copy_grow();
    entry = &spg_copies.entries[spg_copies.count];
    entry->original = original;
    entry->copy = copy;
    entry->plan = plan;
    *spg_copy_slot(original, plan) = ++spg_copies.count;
}

/* The plan of the next unfinished copy. When there is none it ends the whole copy, and gives -1. */
static SPG_MAYBE_UNUSED spg_tag spg_copy_next_plan(void) {
    if (spg_copies.finished < spg_copies.count) return spg_copies.entries[spg_copies.finished].plan;
    spg_heap_give(spg_copies.entries, spg_copy_table_bytes(spg_copies.capacity));
    SPG_FORGET_COPIES();
    return -1;
}

static SPG_MAYBE_UNUSED void *spg_copy_take_next(void) { return spg_copies.entries[spg_copies.finished++].copy; }
