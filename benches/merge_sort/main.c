/* The algorithm of main.spg. Cells are immutable as they are there, so none is relinked. */
#include "../common/allocation.h"
#include "../common/input.h"

typedef struct List {
    int64_t head;
    struct List *tail;
} List;

static inline List *cons(int64_t head, List *tail) {
    List *cell = allocate(sizeof *cell);
    cell->head = head;
    cell->tail = tail;
    return cell;
}

static inline int64_t pop(List **list) {
    List *cell = *list;
    int64_t head = cell->head;
    *list = cell->tail;
    release(cell);
    return head;
}

static List *merge(List *xs, List *ys, bool ascending) {
    List *merged = NULL;
    while (xs && ys) merged = cons((xs->head > ys->head) == ascending ? pop(&xs) : pop(&ys), merged);
    for (List *rest = xs ? xs : ys; rest;) merged = cons(pop(&rest), merged);
    return merged;
}

/* Takes `count` elements off `xs`. */
static List *sort_prefix(List **xs, int64_t count, bool ascending) {
    if (!*xs) return NULL;
    if (count == 1) return cons(pop(xs), NULL);
    List *first = sort_prefix(xs, count / 2, !ascending);
    List *second = sort_prefix(xs, count - count / 2, !ascending);
    return merge(first, second, ascending);
}

int main(void) {
    int64_t length = read_int(), rounds = read_int(), seed = 1;
    start_allocator();
    for (int64_t round = 0; round < rounds; round++) {
        ArenaMark mark = mark_arena();
        List *numbers = NULL;
        int64_t hash = 0;
        for (int64_t i = 0; i < length; i++) {
            seed = next_random(seed);
            numbers = cons(seed, numbers);
        }
        for (List *sorted = sort_prefix(&numbers, length, true); sorted;)
            hash = (hash * 31 + pop(&sorted)) & 0xFFFFFFFF;
        printf("checksum: %" PRId64 "\n", hash);
        reset_arena(mark);
    }
    return 0;
}
