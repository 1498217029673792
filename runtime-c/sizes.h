/* Size expressions. One whose computation overflows becomes SPG_OMEGA, and stays so whatever is taken from it. */
#ifndef SPEGION_SIZES_H
#define SPEGION_SIZES_H

#include "base.h"

#define SPG_LARGEST_SIZE ((uint64_t)INT64_MAX)

SPG_INLINE uint64_t spg_size_of(int64_t number) { return number < 0 ? 0 : (uint64_t)number; }

SPG_INLINE uint64_t spg_size_add(uint64_t a, uint64_t b) {
    return (a | b | (a + b)) > SPG_LARGEST_SIZE ? SPG_OMEGA : a + b;
}

SPG_INLINE uint64_t spg_size_sub(uint64_t a, uint64_t b) {
    return (a | b) > SPG_LARGEST_SIZE ? SPG_OMEGA : a > b ? a - b : 0;
}

SPG_INLINE uint64_t spg_size_mul(uint64_t a, uint64_t b) {
    if ((a | b) <= INT32_MAX) return a * b;
    return (a | b) > SPG_LARGEST_SIZE || (a > 0 && b > SPG_LARGEST_SIZE / a) ? SPG_OMEGA : a * b;
}

SPG_INLINE uint64_t spg_size_div(uint64_t a, uint64_t b) { return (a | b) > SPG_LARGEST_SIZE ? SPG_OMEGA : a / b; }

SPG_INLINE void spg_check_size(uint64_t units) {
    if (SPG_UNLIKELY(units == SPG_OMEGA)) spg_out_of_memory();
}

/* `element_bytes` is 1, 2, 4 or a multiple of 8. */
SPG_INLINE uint64_t spg_array_units(int64_t length, uint64_t element_bytes) {
    uint64_t count = spg_size_of(length);
    if (element_bytes >= 8) return spg_size_add(1, spg_size_mul(count, element_bytes / 8));
    return 1 + (count + 8 / element_bytes - 1) / (8 / element_bytes);
}

#endif
