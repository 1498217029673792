/* Regions. A bounded one is a single stretch of memory; an unbounded one is a chain of chunks that double in size. */
#include "spegion.h"

#ifndef SPG_FIRST_CHUNK
#define SPG_FIRST_CHUNK 256
#endif
#if !defined(SPG_LARGEST_CHUNK) && defined(SPG_EMBEDDED) && UINTPTR_MAX <= UINT32_MAX
#define SPG_LARGEST_CHUNK 1024
#elif !defined(SPG_LARGEST_CHUNK)
#define SPG_LARGEST_CHUNK 65536
#endif

#define SPG_DESCRIPTOR_BYTES SPG_ROUND(sizeof(spg_region), SPG_GRANULE)
/* The room that an unbounded region has in the block of its descriptor. */
#define SPG_STARTING_ROOM 32

typedef struct spg_chunk {
    struct spg_chunk *older;
    size_t bytes;
} spg_chunk;

#ifdef SPG_CHECKED
SPG_API spg_region spg_glob = {.chunk_size = SPG_FIRST_CHUNK, .seal = SPG_LIVE}, spg_no_room = {.seal = SPG_LIVE};
#else
SPG_API spg_region spg_glob = {.chunk_size = SPG_FIRST_CHUNK}, spg_no_room = {.chunk_size = 0};
#endif

/* A block whose first `header` bytes are in use from the start. */
SPG_INLINE void *spg_take_block(size_t header, size_t content) {
    void *block = spg_heap_take(header + content);
    if (SPG_UNLIKELY(!block)) spg_out_of_memory();
    SPG_UNPOISON(block, header);
    return block;
}

SPG_INLINE size_t spg_content_bytes(uint64_t units, size_t unit_bytes) {
    if (SPG_UNLIKELY(units - 1 > SPG_MAX_BYTES / unit_bytes)) spg_out_of_memory();
    return SPG_ROUND((size_t)(units - 1) * unit_bytes, SPG_GRANULE);
}

/* `units` is SPG_OMEGA for an unbounded region. */
SPG_INLINE spg_region *spg_open(spg_region *region, char *content, size_t bytes, uint64_t units) {
    region->next = content;
    region->end = content + bytes;
    region->memory = units == SPG_OMEGA ? NULL : content;
    region->chunk_size = units == SPG_OMEGA ? SPG_FIRST_CHUNK : 0;
#ifdef SPG_COUNTED
    region->room = units - 1;
#endif
#ifdef SPG_CHECKED
    region->seal = SPG_LIVE;
#endif
    return region;
}

SPG_API spg_region *spg_fresh(uint64_t units, size_t unit_bytes) {
    size_t bytes = spg_content_bytes(units, unit_bytes);
    void *block = spg_take_block(SPG_DESCRIPTOR_BYTES, bytes);
    return spg_open(block, (char *)block + SPG_DESCRIPTOR_BYTES, bytes, units);
}

SPG_API spg_region *spg_fresh_unbounded(void) {
    void *block = spg_take_block(SPG_DESCRIPTOR_BYTES, SPG_STARTING_ROOM);
    return spg_open(block, (char *)block + SPG_DESCRIPTOR_BYTES, SPG_STARTING_ROOM, SPG_OMEGA);
}

/* The child's handle takes a unit of the parent and no memory, which pays for rounding its content up. */
SPG_API spg_region *spg_split(spg_region *parent, uint64_t units, size_t unit_bytes) {
    size_t bytes = spg_content_bytes(units, unit_bytes);
    spg_region *child = parent->chunk_size ? spg_fresh(units, unit_bytes) : spg_take_block(SPG_DESCRIPTOR_BYTES, 0);
    if (parent->chunk_size) return child;
    spg_charge(parent, units);
#ifdef SPG_CHECKED
    if ((size_t)(parent->end - parent->next) < bytes) spg_fault("region-overflow");
#endif
    parent->end -= bytes;
    return spg_open(child, parent->end, bytes, units);
}

/* A region in its function's frame. An unbounded one starts with more room, so its chunks start larger. */
SPG_INLINE spg_region *spg_open_local(spg_region *region, void *room, size_t bytes, uint64_t units) {
    spg_open(region, room, bytes, units);
    if (units == SPG_OMEGA && bytes > SPG_FIRST_CHUNK) region->chunk_size = 2 * bytes;
    return region;
}

/* It is all that freeing a region in a frame takes, if that is unbounded. */
SPG_INLINE void spg_free_chunks(const spg_region *region) {
    for (spg_chunk *chunk = region->memory, *older; chunk; chunk = older) {
        older = chunk->older;
        spg_heap_give(chunk, chunk->bytes);
    }
}

SPG_API void spg_free(spg_region *region) {
    char *own_content = (char *)region + SPG_DESCRIPTOR_BYTES;
    size_t own_bytes = SPG_STARTING_ROOM;
#ifdef SPG_CHECKED
    if (region == &spg_glob) spg_fault("free-global");
    if (region->seal != SPG_LIVE) spg_fault("double-free");
#endif
    if (region->chunk_size) {
        spg_free_chunks(region);
    } else {
        own_bytes = (size_t)(region->end - (char *)region->memory);
        if (region->memory != own_content) {
            spg_heap_give(region->memory, own_bytes);
            own_bytes = 0;
        }
    }
    spg_heap_give(region, SPG_DESCRIPTOR_BYTES + own_bytes);
}

SPG_API SPG_OUT_OF_LINE void *spg_grow(spg_region *region, size_t bytes) {
    size_t header = SPG_ROUND(sizeof(spg_chunk), SPG_GRANULE);
    /* A large object gets a chunk to itself, so that the room left in the current one is not lost. */
    bool is_large = bytes > region->chunk_size / 2 - header;
    size_t content = is_large ? SPG_ROUND(bytes, SPG_GRANULE) : region->chunk_size - header;
    spg_chunk *chunk;
#ifdef SPG_CHECKED
    if (!region->chunk_size) spg_fault("region-overflow");
#endif
    chunk = spg_take_block(header, content);
    chunk->older = region->memory;
    chunk->bytes = header + content;
    region->memory = chunk;
    if (region->chunk_size < SPG_LARGEST_CHUNK) region->chunk_size *= 2;
    if (!is_large) {
        region->next = (char *)chunk + header + bytes;
        region->end = (char *)chunk + header + content;
    }
    SPG_UNPOISON((char *)chunk + header, bytes);
    return (char *)chunk + header;
}
