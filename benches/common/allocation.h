/* Lets one source be built for three allocators.
 *
 * With ARENA, objects come from a bump arena that is reserved up front and never tested, and go all at once at
 * `reset_arena`. With MIMALLOC, or with neither, they come from mimalloc or the C library, and go one by one at
 * `release`; shared ones are counted. A program does both, and the half that does not apply compiles to nothing. */
#ifndef ALLOCATION_H
#define ALLOCATION_H

#include <stdbool.h>
#include <stdint.h>
#ifdef BOARD
#include "board.h"
#else
#include <stdlib.h>
#endif

typedef char *ArenaMark;

static inline void *or_abort(void *memory) {
    if (!memory) abort();
    return memory;
}

#ifdef ARENA

/* Address space: only the pages that are written count as memory. */
#define ARENA_BYTES ((size_t)1 << 30)
#define RELEASES_EACH_OBJECT false

static char *arena_next;

static inline void start_allocator(void) { arena_next = or_abort(malloc(ARENA_BYTES)); }

static inline void *allocate(size_t bytes) {
    void *object = arena_next;
    arena_next += (bytes + 7) & ~(size_t)7;
    return object;
}

static inline void release(void *object) { (void)object; }
static inline ArenaMark mark_arena(void) { return arena_next; }
static inline void reset_arena(ArenaMark mark) { arena_next = mark; }

#define REFERENCE_COUNT
#define SET_FIRST_REFERENCE(object) ((void)(object))
#define ADD_REFERENCE(object) ((void)(object))
#define DROP_WAS_LAST_REFERENCE(object) ((void)(object), false)

#else

#define RELEASES_EACH_OBJECT true

#ifdef MIMALLOC
#include <mimalloc.h>
static inline void *allocate(size_t bytes) { return or_abort(mi_malloc(bytes)); }
static inline void release(void *object) { mi_free(object); }
#else
static inline void *allocate(size_t bytes) { return or_abort(malloc(bytes)); }
static inline void release(void *object) { free(object); }
#endif

static inline void start_allocator(void) {}
static inline ArenaMark mark_arena(void) { return NULL; }
static inline void reset_arena(ArenaMark mark) { (void)mark; }

/* The field of a struct that the next three macros use. */
#define REFERENCE_COUNT uint32_t references;
#define SET_FIRST_REFERENCE(object) ((void)((object)->references = 1))
#define ADD_REFERENCE(object) ((void)(object)->references++)
#define DROP_WAS_LAST_REFERENCE(object) (--(object)->references == 0)

#endif
#endif
