/* heap.c and region.c, on a host that has a fixed pool and can be told to refuse. */
#include "../posix.h"
#include "../spegion.h"
#include "check.h"

#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#define POOL_BYTES ((size_t)64 << 20)
#define SUPPLY_BYTES ((size_t)4096)

static char *pool;
static size_t supplied;
static bool host_refuses;
/* The number of the request that is refused, or -1. */
static long requests, refused_request = -1;
static const char *last_fault;

/* Leaves a gap after each piece, as a real host may. */
void *spg_host_memory(size_t least, size_t *bytes) {
    *bytes = SPG_ROUND(least, SUPPLY_BYTES);
    if (requests++ == refused_request || host_refuses || *bytes + SPG_GRANULE > POOL_BYTES - supplied) return NULL;
    supplied += *bytes + SPG_GRANULE;
    return pool + supplied - *bytes;
}

void spg_out_of_memory(void) { longjmp(on_stop, 1); }

void spg_fault(const char *code) {
    last_fault = code;
    longjmp(on_stop, 1);
}

static bool holds(const void *object, int byte, size_t bytes) {
    while (bytes > 0 && ((const unsigned char *)object)[bytes - 1] == byte) bytes--;
    return bytes == 0;
}

static void a_bounded_region_is_one_stretch(void) {
    spg_region *region = spg_fresh(11, 8);
    char *first = spg_bump(region, 16);
    CHECK(spg_bump(region, 64) == first + 16);
    CHECK(region->next == region->end);
    spg_free(region);
}

static void an_unbounded_region_starts_small(void) {
    spg_region *region = spg_fresh_unbounded();
    spg_alloc(region, 16);
    CHECK(spg_heap_in_use() <= 96);
    spg_free(region);
}

static void a_large_object_does_not_waste_the_chunk(void) {
    spg_region *region = spg_fresh_unbounded();
    char *small = spg_alloc(region, 8);
    spg_alloc(region, 100000);
    CHECK(spg_alloc(region, 8) == small + 8);
    spg_free(region);
}

static void either_part_of_a_split_outlives_the_other(bool frees_parent) {
    spg_region *parent = spg_fresh(1001, 8), *child, *later;
    size_t before = spg_heap_in_use(), supplied_before;
    void *kept;
    child = spg_split(parent, 501, 8);
    CHECK(spg_heap_in_use() - before <= 64); /* only a descriptor is new */
    kept = memset(spg_bump(frees_parent ? child : parent, 3992), 7, 3992);
    spg_free(frees_parent ? parent : child);
    supplied_before = supplied;
    later = spg_fresh(400, 8);
    memset(spg_bump(later, 3192), 9, 3192);
    CHECK(supplied == supplied_before);
    CHECK(holds(kept, 7, 3992));
    spg_free(later);
    spg_free(frees_parent ? child : parent);
}

static void freed_parts_join_up_again(void) {
    spg_region *whole = spg_fresh(100001, 8), *parts[1000];
    for (int i = 0; i < 1000; i++) parts[i] = spg_split(whole, 100, 8);
    for (int i = 0; i < 1000; i++) spg_free(parts[i * 7 % 1000]);
    spg_free(whole);
    host_refuses = true;
    TRY(spg_free(spg_fresh(100001, 8)));
    host_refuses = false;
    CHECK(!stopped);
}

static void overlapping_lifetimes_take_constant_memory(void) {
    spg_region *old = spg_fresh_unbounded();
    host_refuses = true;
    for (int i = 0; i < 100000; i++) {
        spg_region *next = spg_fresh_unbounded();
        for (int objects = 0; objects < i % 100; objects++) spg_alloc(next, 48);
        spg_free(old);
        old = next;
    }
    host_refuses = false;
    spg_free(old);
}

static void a_size_past_the_machine_is_out_of_memory(void) {
    static const uint64_t sizes[] = {UINT64_MAX, (uint64_t)1 << 61 | 2, (uint64_t)1 << 40};
    for (volatile size_t i = 0; i < sizeof sizes / sizeof *sizes; i++) {
        TRY(spg_fresh(sizes[i], 8));
        CHECK(stopped);
    }
}

#define SLOTS 64
#define OBJECTS 16

/* What the test knows of a region. Every object is filled with the region's slot number. */
static struct {
    spg_region *region;
    uint64_t room;
    size_t count, bytes[OBJECTS];
    void *objects[OBJECTS];
} model[SLOTS];

static void verify_and_free(int slot) {
    for (size_t i = 0; i < model[slot].count; i++) CHECK(holds(model[slot].objects[i], slot, model[slot].bytes[i]));
    spg_free(model[slot].region);
    model[slot].region = NULL;
    model[slot].count = 0;
}

static void free_all(void) {
    for (int slot = 0; slot < SLOTS; slot++) {
        if (model[slot].region) verify_and_free(slot);
    }
}

static void random_step(void) {
    int slot = (int)(random_bits() % SLOTS), other = (int)(random_bits() % SLOTS);
    uint64_t units = 1 + random_bits() % ((uint64_t)2 << random_bits() % 13);
    if (!model[slot].region) {
        bool splits = model[other].region && model[other].room >= units && random_bits() % 2;
        if (!splits && random_bits() % 2) units = SPG_OMEGA;
        model[slot].region = splits               ? spg_split(model[other].region, units, 8)
                             : units == SPG_OMEGA ? spg_fresh_unbounded()
                                                  : spg_fresh(units, 8);
        model[slot].room = units - 1;
        if (splits) model[other].room -= units;
    } else if (model[slot].count == OBJECTS || random_bits() % 8 == 0) {
        verify_and_free(slot);
    } else if (units <= model[slot].room) {
        void *object = spg_alloc(model[slot].region, (size_t)units * 8);
        CHECK((uintptr_t)object % 8 == 0);
        model[slot].objects[model[slot].count] = memset(object, slot, (size_t)units * 8);
        model[slot].bytes[model[slot].count++] = (size_t)units * 8;
        model[slot].room -= units;
    }
}

/* A request that fails must leave every region as it was. */
static void random_use_agrees_with_a_model(void) {
    static int failures;
    for (volatile int step = 0; step < 200000; step++) {
        host_refuses = step % 3 != 0;
        TRY(random_step());
        failures += stopped;
    }
    host_refuses = false;
    CHECK(failures > 0 && !last_fault);
    free_all();
    CHECK(supplied < 3 * spg_heap_peak());
}

/* Runs in a process of its own, so that it starts with an empty heap. Gives whether it got to that request. */
static bool survives_refusal_of(long request) {
    int status;
    pid_t child = fork();
    if (child == 0) {
        refused_request = request;
        for (volatile int step = 0; step < 3000; step++) {
            long before = requests;
            TRY(random_step());
            CHECK(!last_fault && (!stopped || (before <= request && request < requests)));
        }
        free_all();
        CHECK(spg_heap_in_use() == 0);
        _exit(requests > request ? 0 : 2);
    }
    CHECK(child > 0 && waitpid(child, &status, 0) == child && WIFEXITED(status) && WEXITSTATUS(status) != 1);
    return WEXITSTATUS(status) == 0;
}

static void each_request_fails_in_turn(void) {
    for (int sequence = 0; sequence < 3; sequence++) {
        long request = 0;
        while (survives_refusal_of(request)) request++;
        CHECK(request > 20);
        random_bits();
    }
}

#ifdef SPG_CHECKED
static void the_checked_runtime_finds_overflows(void) {
    spg_region *region = spg_fresh(3, 8);
    spg_charge(region, 2);
    TRY(spg_charge(region, 1));
    CHECK(stopped && strcmp(last_fault, "region-overflow") == 0);
    TRY(spg_bump(region, 24));
    CHECK(stopped);
    TRY(spg_split(region, 2, 8));
    CHECK(stopped);
    TRY(spg_free(&spg_glob));
    CHECK(stopped && strcmp(last_fault, "free-global") == 0);
}
#endif

#if defined(SPG_CHECKED) && defined(__SANITIZE_ADDRESS__)
int __asan_address_is_poisoned(void const volatile *address);

static void unused_and_freed_memory_is_poisoned(void) {
    spg_region *region = spg_fresh(9, 8);
    char *object = spg_bump(region, 16);
    CHECK(!__asan_address_is_poisoned(object + 15) && __asan_address_is_poisoned(object + 16));
    spg_free(region);
    CHECK(__asan_address_is_poisoned(object));
}
#endif

int main(void) {
    CHECK((pool = malloc(POOL_BYTES)) != NULL);
    each_request_fails_in_turn();
    a_bounded_region_is_one_stretch();
    an_unbounded_region_starts_small();
    either_part_of_a_split_outlives_the_other(true);
    either_part_of_a_split_outlives_the_other(false);
    a_large_object_does_not_waste_the_chunk();
    freed_parts_join_up_again();
    overlapping_lifetimes_take_constant_memory();
    a_size_past_the_machine_is_out_of_memory();
    random_use_agrees_with_a_model();
    CHECK(spg_heap_in_use() == 0);
#ifdef SPG_CHECKED
    the_checked_runtime_finds_overflows();
#endif
#if defined(SPG_CHECKED) && defined(__SANITIZE_ADDRESS__)
    unused_and_freed_memory_is_poisoned();
#endif
    return 0;
}
