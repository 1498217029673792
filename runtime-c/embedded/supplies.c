/* The memory of a heap without an operating system. It is kept on a list, so that all regions can be dropped at once. */
#include "../region.c"
#include "hooks.h"
#include "small_heap.c"

/* Each is the start of its memory. */
static spg_block *spg_supplies;

SPG_API void *spg_host_memory(size_t least, size_t *bytes) {
    spg_block *supply = spegion_memory(least + SPG_GRANULE, bytes);
    if (!supply) return NULL;
    *bytes -= *bytes % SPG_GRANULE;
    if (spg_supplies && (uintptr_t)supply == (uintptr_t)spg_supplies + spg_supplies->bytes) {
        spg_supplies->bytes += *bytes;
        return supply;
    }
    supply->next = spg_supplies;
    supply->bytes = *bytes;
    spg_supplies = supply;
    *bytes -= SPG_GRANULE;
    return (char *)supply + SPG_GRANULE;
}

SPG_INLINE void spg_forget_regions(void) {
    if (spg_heap.in_use == 0) return;
    spg_heap_clear();
    for (spg_block *supply = spg_supplies; supply; supply = supply->next) {
        spg_shelve((char *)supply + SPG_GRANULE, supply->bytes - SPG_GRANULE);
    }
    spg_glob.memory = spg_glob.next = spg_glob.end = NULL;
    spg_glob.chunk_size = SPG_FIRST_CHUNK;
}
