/* Regions over memory that the host hands out. */
#ifndef SPEGION_H
#define SPEGION_H

#include "base.h"

/* ---- What the host provides ---- */

/* Gives at least `least` bytes for good, aligned to SPG_GRANULE, and sets `*bytes` to how many. NULL if it cannot. */
SPG_API void *spg_host_memory(size_t least, size_t *bytes);

/* ---- Blocks (heap.c) ---- */

/* The size of every block is a multiple of this. Blocks have no header: whoever gives one back says its size. */
#define SPG_GRANULE (sizeof(void *) > 4 ? (size_t)16 : (size_t)8)

/* Amortised O(log n) for n free blocks, and O(1) when a block of the size is free. NULL if memory has run out. */
SPG_API void *spg_heap_take(size_t bytes);

/* O(1). Any part of a block can be given back on its own. */
SPG_API void spg_heap_give(void *start, size_t bytes);

/* The bytes that are taken now, and the most that ever were. */
SPG_API size_t spg_heap_in_use(void);
SPG_API size_t spg_heap_peak(void);

/* ---- Regions (region.c) ---- */

typedef struct spg_region {
    char *next, *end;  /* the free room */
    void *memory;      /* bounded: the start of the content; unbounded: the newest chunk, or NULL */
    size_t chunk_size; /* bounded: 0; unbounded: the size of the next chunk */
#ifdef SPG_COUNTED
    uint64_t room; /* in units; it means nothing if the region is unbounded, or if no `fits` can see it */
#endif
#ifdef SPG_CHECKED
    uint64_t seal; /* SPG_LIVE until it is freed */
#endif
} spg_region;

#define SPG_LIVE 0x5370656769306Eu

/* The global region, which is unbounded, and the full one of all closures on the stack. Neither is ever freed. */
#ifdef SPG_SINGLE_FILE
static spg_region spg_glob;
static SPG_MAYBE_UNUSED spg_region spg_no_room;
#else
extern spg_region spg_glob, spg_no_room;
#endif

/* A region of `units` units, one of which is its handle. Each of the others gets `unit_bytes` bytes, a multiple
 * of 8. Takes one block; calls spg_out_of_memory if there is none. */
SPG_API spg_region *spg_fresh(uint64_t units, size_t unit_bytes);

/* An unbounded region. It starts as one small block. */
SPG_API spg_region *spg_fresh_unbounded(void);

/* Like spg_fresh, but a bounded parent gives up the end of its own room. Either can then be freed first.
 * The parent must have `units` units left, of at least `unit_bytes` bytes each. */
SPG_API spg_region *spg_split(spg_region *parent, uint64_t units, size_t unit_bytes);

/* O(chunks). It never looks at the objects. */
SPG_API void spg_free(spg_region *region);

/* Adds a chunk to an unbounded region, and allocates in it. */
SPG_API SPG_OUT_OF_LINE void *spg_grow(spg_region *region, size_t bytes);

/* Counts units. With SPG_CHECKED it calls spg_fault if they do not fit or the region is freed. */
SPG_INLINE void spg_charge(spg_region *region, uint64_t units) {
#ifdef SPG_CHECKED
    if (region->seal != SPG_LIVE) spg_fault("use-after-free");
    if (!region->chunk_size && units > region->room) spg_fault("region-overflow");
#endif
#ifdef SPG_COUNTED
    region->room -= units;
#else
    (void)region, (void)units;
#endif
}

#ifdef SPG_COUNTED
SPG_INLINE bool spg_fits(const spg_region *region, uint64_t units) { return units <= region->room || region->chunk_size; }
SPG_INLINE uint64_t spg_room(const spg_region *region) { return region->room; }
SPG_INLINE void spg_set_room(spg_region *region, uint64_t units) { region->room = units; }
#endif

SPG_INLINE bool spg_is_unbounded(const spg_region *region) { return region->chunk_size != 0; }

/* Allocates in a region that is known to have the room. `bytes` is a multiple of 8. */
SPG_INLINE void *spg_bump(spg_region *region, size_t bytes) {
    char *object = region->next;
#ifdef SPG_CHECKED
    if ((uintptr_t)region->end - (uintptr_t)object < bytes) spg_fault("region-overflow");
    SPG_UNPOISON(object, bytes);
#endif
    region->next = object + bytes;
    return object;
}

SPG_INLINE bool spg_is_full(const spg_region *region, const void *cursor, size_t bytes) {
    uintptr_t next = (uintptr_t)cursor, end = (uintptr_t)region->end;
    /* The sum is the one that the bump needs anyway, but could wrap in a small address space. */
    return sizeof(void *) > 4 ? next + bytes > end : end - next < bytes;
}

/* Allocates in any region. `bytes` is a multiple of 8, from 8 to SPG_MAX_BYTES. */
SPG_INLINE void *spg_alloc(spg_region *region, size_t bytes) {
    return SPG_UNLIKELY(spg_is_full(region, region->next, bytes)) ? spg_grow(region, bytes) : spg_bump(region, bytes);
}

/* A cursor stands in for `next` while nothing else works on the region. If it has not moved, the region may be one
 * that has been freed, so it is not written back. */
SPG_INLINE void *spg_cursor(const spg_region *region) { return region->next; }

SPG_INLINE void spg_set_cursor(spg_region *region, void *old, void *cursor) {
    if (cursor != old) region->next = cursor;
}

SPG_INLINE void *spg_bump_at(void **cursor, spg_region *region, size_t bytes) {
    void *object = *cursor;
    *cursor = (char *)object + bytes;
    return (void)region, object;
}

SPG_INLINE void *spg_alloc_at(void **cursor, spg_region *region, size_t bytes) {
    void *object;
    if (!SPG_UNLIKELY(spg_is_full(region, *cursor, bytes))) return spg_bump_at(cursor, region, bytes);
    region->next = *cursor;
    object = spg_grow(region, bytes);
    *cursor = region->next;
    return object;
}

#endif
