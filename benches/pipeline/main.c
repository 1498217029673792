/* The algorithm of main.spg. A closure is a function and a pointer to what it captures. */
#include "../common/allocation.h"
#include "../common/input.h"

typedef struct List {
    int64_t head;
    struct List *tail;
} List;

/* Gives the place for the next cell, which the caller must fill. */
static inline List **append(List **end, int64_t head) {
    List *cell = allocate(sizeof *cell);
    cell->head = head;
    *end = cell;
    return &cell->tail;
}

static void release_list(List *list) {
    if (!RELEASES_EACH_OBJECT) return;
    for (List *tail; list; list = tail) {
        tail = list->tail;
        release(list);
    }
}

static List *range(int64_t length) {
    List *numbers, **end = &numbers;
    for (int64_t i = 0; i < length; i++) end = append(end, i);
    *end = NULL;
    return numbers;
}

static inline List *map(int64_t (*f)(const void *, int64_t), const void *captured, const List *xs) {
    List *mapped, **end = &mapped;
    for (; xs; xs = xs->tail) end = append(end, f(captured, xs->head));
    *end = NULL;
    return mapped;
}

static inline List *filter(bool (*test)(const void *, int64_t), const void *captured, const List *xs) {
    List *kept, **end = &kept;
    for (; xs; xs = xs->tail)
        if (test(captured, xs->head)) end = append(end, xs->head);
    *end = NULL;
    return kept;
}

static inline int64_t fold(int64_t (*f)(const void *, int64_t, int64_t), const void *captured, int64_t total,
                           const List *xs) {
    for (; xs; xs = xs->tail) total = f(captured, total, xs->head);
    return total;
}

typedef struct {
    int64_t round, factor;
} Captured;

static int64_t scale(const void *captured, int64_t x) {
    const Captured *variables = captured;
    return x * variables->factor + variables->round;
}

static bool is_kept(const void *captured, int64_t x) { return ((x ^ ((const Captured *)captured)->round) & 6) != 0; }

static int64_t mix(const void *captured, int64_t x) { return x ^ ((const Captured *)captured)->factor; }

static int64_t add_masked(const void *captured, int64_t total, int64_t x) {
    return total + (x & ((const Captured *)captured)->factor);
}

static int64_t run_pipeline(const List *numbers, int64_t round) {
    ArenaMark mark = mark_arena();
    Captured captured = {.round = round, .factor = 2 * round + 1};
    List *scaled = map(scale, &captured, numbers);
    List *kept = filter(is_kept, &captured, scaled);
    release_list(scaled);
    List *mixed = map(mix, &captured, kept);
    release_list(kept);
    int64_t total = fold(add_masked, &captured, 0, mixed);
    release_list(mixed);
    reset_arena(mark);
    return total;
}

int main(void) {
    int64_t length = read_int(), rounds = read_int(), checksum = 0;
    start_allocator();
    List *numbers = range(length);
    for (int64_t round = 0; round < rounds; round++)
        checksum = (checksum * 31 + run_pipeline(numbers, round)) & 0xFFFFFFFF;
    printf("checksum: %" PRId64 "\n", checksum);
    return 0;
}
