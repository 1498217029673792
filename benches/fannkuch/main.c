/* The algorithm of main.spg. */
#include "../common/allocation.h"
#include "../common/input.h"

static inline void swap(int64_t *items, int64_t i, int64_t j) {
    int64_t item = items[i];
    items[i] = items[j];
    items[j] = item;
}

static int64_t count_flips(int64_t pancakes, const int64_t *order, int64_t *stack) {
    int64_t flips = 0;
    for (int64_t i = 0; i < pancakes; i++) stack[i] = order[i];
    for (; stack[0] != 0; flips++)
        for (int64_t low = 0, high = stack[0]; low < high; low++, high--) swap(stack, low, high);
    return flips;
}

static bool next_order(int64_t pancakes, int64_t *order, int64_t *counters) {
    int64_t level = 1;
    while (level < pancakes && counters[level] == level) counters[level++] = 0;
    if (level == pancakes) return false;
    swap(order, level % 2 == 0 ? 0 : counters[level], level);
    counters[level]++;
    return true;
}

int main(void) {
    int64_t pancakes = read_int(), rounds = read_int();
    size_t bytes = (size_t)pancakes * sizeof(int64_t);
    start_allocator();
    int64_t *order = allocate(bytes), *stack = allocate(bytes), *counters = allocate(bytes);
    for (int64_t i = 0; i < pancakes; i++) {
        order[i] = i;
        counters[i] = 0;
    }
    for (int64_t round = 0; round < rounds; round++) {
        int64_t total = 0, most = 0;
        do {
            int64_t flips = count_flips(pancakes, order, stack);
            total += flips;
            if (flips > most) most = flips;
        } while (next_order(pancakes, order, counters));
        printf("flips: %" PRId64 ", most: %" PRId64 "\n", total, most);
    }
    return 0;
}
