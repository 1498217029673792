/* Regions that lie where the compiler has put them. Nothing here can fail. The compiler defines:
 *
 * SPG_REGION_BYTES   the size of all of it. `glob` is at its start
 * SPG_POOLS          the rows of spg_pools, those with several slots first
 * SPG_SHARED_POOLS   how many have several slots, and SPG_SHARED_SLOTS how many slots those have
 * SPG_SITES          the pool for each way of reaching a `newrgn` or `split`
 * SPG_VARIANTS       if there are any: the sizes that count as sites of their own
 * SPG_COPY_START     where a deep copy keeps its table
 */
#include "../base.h"

/* It is the unit of the region's handle, and the content follows it. */
typedef struct {
    uint32_t next; /* from the start of spg_memory */
    uint32_t room; /* in units; it means nothing if no `fits` can see it */
} spg_region;

#define SPG_UNBOUNDED UINT32_MAX

/* Pools whose regions are never live together share addresses. */
typedef struct {
    uint32_t start;
    uint32_t bytes; /* of a slot, or of a unit if there are no slots */
    uint32_t slots; /* without any, the region is cut from its parent */
    uint32_t first_flag;
} spg_pool;

/* The memory is reserved even if the C compiler finds a way to do without, so that the figures hold at every -O. */
#ifdef __GNUC__
#define SPG_KEPT __attribute__((used))
#else
#define SPG_KEPT
#endif

static union {
    uint64_t alignment;
    unsigned char bytes[SPG_REGION_BYTES + !SPG_REGION_BYTES];
} spg_memory SPG_KEPT;

static SPG_MAYBE_UNUSED const spg_pool spg_pools[] = {SPG_POOLS};
static SPG_MAYBE_UNUSED const uint16_t spg_sites[] = {SPG_SITES};
static SPG_MAYBE_UNUSED spg_region spg_glob = {0, SPG_UNBOUNDED}, spg_no_room;
/* The first site of the function that is running, if it is reached in several ways. */
static unsigned spg_context;

SPG_INLINE void *spg_at(uint32_t offset) { return spg_memory.bytes + offset; }
SPG_INLINE uint32_t spg_offset(const spg_region *region) { return (uint32_t)((const unsigned char *)region - spg_memory.bytes); }
SPG_INLINE void spg_shift_context(int by) { spg_context += (unsigned)by; }
SPG_INLINE unsigned spg_in_context(unsigned site) { return spg_context + site; }

#if defined(SPG_CHECKED) || defined(SPG_REPORT_PEAKS)
/* A bit for each 8 bytes that a live region has filled. */
static unsigned char spg_filled[SPG_REGION_BYTES / 64 + 1];
static size_t spg_filled_bytes, spg_peak_bytes;

SPG_INLINE void spg_mark(uint32_t start, size_t bytes, bool is_filled) {
    if (bytes > SPG_REGION_BYTES - (size_t)start) spg_fault("region-overflow");
    for (size_t word = start / 8; word < (start + bytes) / 8; word++) {
        bool was_filled = spg_filled[word / 8] >> word % 8 & 1;
        if (was_filled && is_filled) spg_fault("region-overflow");
        if (was_filled == is_filled) continue;
        spg_filled[word / 8] ^= (unsigned char)(1 << word % 8);
        spg_filled_bytes = is_filled ? spg_filled_bytes + 8 : spg_filled_bytes - 8;
    }
    if (spg_filled_bytes > spg_peak_bytes) spg_peak_bytes = spg_filled_bytes;
}
#else
SPG_INLINE void spg_mark(uint32_t start, size_t bytes, bool is_filled) { (void)start, (void)bytes, (void)is_filled; }
#endif

#if SPG_SHARED_POOLS
static bool spg_is_taken[SPG_SHARED_SLOTS];

/* It goes on where the last search ended, so that a deep recursion does not search from the start at each level. */
static SPG_MAYBE_UNUSED uint32_t spg_take_slot(const spg_pool *pool) {
    static uint32_t slot;
    for (uint32_t tried = 0; slot >= pool->slots || spg_is_taken[pool->first_flag + slot]; tried++) {
        slot = slot + 1 < pool->slots ? slot + 1 : 0;
        if (tried > pool->slots) spg_fault("region-overflow");
    }
    spg_is_taken[pool->first_flag + slot] = true;
    return slot;
}

/* Any other pool at this address has no live region, so clearing its flag changes nothing. */
static SPG_MAYBE_UNUSED void spg_give_slot(uint32_t offset) {
    for (const spg_pool *pool = spg_pools; pool < spg_pools + SPG_SHARED_POOLS; pool++) {
        uint32_t distance = offset - pool->start;
        if (distance < pool->bytes * pool->slots) spg_is_taken[pool->first_flag + distance / pool->bytes] = false;
    }
}
#endif

SPG_INLINE void spg_charge(spg_region *region, uint64_t units) {
#ifdef SPG_CHECKED
    if (region->room != SPG_UNBOUNDED && units > region->room) spg_fault("region-overflow");
#endif
#ifdef SPG_COUNTED
    if (region->room != SPG_UNBOUNDED) region->room -= (uint32_t)units;
#else
    (void)region, (void)units;
#endif
}

SPG_INLINE bool spg_fits(const spg_region *region, uint64_t units) { return units <= region->room || region->room == SPG_UNBOUNDED; }
SPG_INLINE uint64_t spg_room(const spg_region *region) { return region->room; }
SPG_INLINE void spg_set_room(spg_region *region, uint64_t units) { region->room = (uint32_t)units; }

SPG_INLINE void *spg_bump(spg_region *region, size_t bytes) {
    uint32_t start = region->next;
    spg_mark(start, bytes, true);
    region->next = start + (uint32_t)bytes;
    return spg_at(start);
}

SPG_INLINE void *spg_alloc(spg_region *region, size_t bytes) { return spg_bump(region, bytes); }

SPG_INLINE unsigned spg_variant(unsigned site, uint64_t units) {
#ifdef SPG_VARIANTS
    static const struct {
        uint32_t units;
        uint16_t site, own;
    } variants[] = {SPG_VARIANTS};
    for (size_t i = 0; i < sizeof variants / sizeof *variants; i++) {
        if (variants[i].site == site && variants[i].units == units) return variants[i].own;
    }
#endif
    return (void)units, site;
}

/* A `newrgn` has no parent. `units` is SPG_OMEGA without a size. */
SPG_INLINE spg_region *spg_place(unsigned site, spg_region *parent, uint64_t units) {
    const spg_pool *pool = &spg_pools[spg_sites[spg_variant(site, units)]];
    uint32_t start = pool->start;
    spg_region *region;
    if (parent) spg_charge(parent, units);
    if (parent && pool->slots == 0) {
        start = parent->next;
        parent->next += (uint32_t)sizeof *region + ((uint32_t)units - 1) * pool->bytes;
    }
#if SPG_SHARED_POOLS
    if (pool->slots > 1) start += spg_take_slot(pool) * pool->bytes;
#endif
    spg_mark(start, sizeof *region, true);
    region = spg_at(start);
    region->next = start + (uint32_t)sizeof *region;
    region->room = units == SPG_OMEGA ? SPG_UNBOUNDED : (uint32_t)units - 1;
    return region;
}

SPG_INLINE void spg_free(spg_region *region) {
    spg_mark(spg_offset(region), region->next - spg_offset(region), false);
#if SPG_SHARED_POOLS
    spg_give_slot(spg_offset(region));
#endif
}

/* A deep copy's table is large enough from the start. */
SPG_INLINE void *spg_heap_take(size_t bytes) { return (void)bytes, spg_at(SPG_COPY_START); }
SPG_INLINE void spg_heap_give(void *start, size_t bytes) { (void)start, (void)bytes; }

SPG_INLINE void spg_forget_regions(void) {
    spg_glob.next = spg_context = 0;
    spg_mark(0, SPG_REGION_BYTES, false);
#if SPG_SHARED_POOLS
    for (size_t slot = 0; slot < SPG_SHARED_SLOTS; slot++) spg_is_taken[slot] = false;
#endif
}
