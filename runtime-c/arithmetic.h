/* Arithmetic that traps where C's is undefined. Narrow types compute in 64 bits and then pass through spg_fit. */
#ifndef SPEGION_ARITHMETIC_H
#define SPEGION_ARITHMETIC_H

#include "program.h"

#if SPG_BUILTINS && (__GNUC__ >= 5 || defined(__clang__))
#define SPG_CHECK(operation, a, b, result, overflows, otherwise) spg_overflow_if(operation(a, b, &result), at)
#else
#define SPG_CHECK(operation, a, b, result, overflows, otherwise) (spg_overflow_if(overflows, at), result = otherwise)
#endif

SPG_INLINE void spg_overflow_if(bool overflows, const char *at) {
    if (SPG_UNLIKELY(overflows)) spg_trap(at, "overflow: the result does not fit its type");
}

SPG_INLINE void spg_check_divisor(bool is_zero, const char *at) {
    if (SPG_UNLIKELY(is_zero)) spg_trap(at, "division-by-zero");
}

/* The Int with these bits. A cast would leave that to the implementation. */
SPG_INLINE int64_t spg_signed(uint64_t bits) { return bits <= INT64_MAX ? (int64_t)bits : -(int64_t)~bits - 1; }

/* The signed number of `width` bits in the low bits. */
SPG_INLINE int64_t spg_wrap(uint64_t bits, unsigned width) {
    uint64_t sign = (uint64_t)1 << (width - 1);
    return spg_signed(((bits & (sign | (sign - 1))) ^ sign) - sign);
}

SPG_INLINE uint64_t spg_magnitude(int64_t a) { return a < 0 ? 0 - (uint64_t)a : (uint64_t)a; }

SPG_INLINE int64_t spg_add(int64_t a, int64_t b, const char *at) {
    int64_t sum;
    SPG_CHECK(__builtin_add_overflow, a, b, sum, b > 0 ? a > INT64_MAX - b : a < INT64_MIN - b, a + b);
    return sum;
}

/* Where GCC knows that neither is negative, it makes three tests of its built-in. */
SPG_INLINE int64_t spg_add_naturals(int64_t a, int64_t b, const char *at) {
    int64_t sum = spg_signed((uint64_t)a + (uint64_t)b);
    return spg_overflow_if(sum < 0, at), sum;
}

SPG_INLINE int64_t spg_sub(int64_t a, int64_t b, const char *at) {
    int64_t difference;
    SPG_CHECK(__builtin_sub_overflow, a, b, difference, b < 0 ? a > INT64_MAX + b : a < INT64_MIN + b, a - b);
    return difference;
}

SPG_INLINE int64_t spg_mul(int64_t a, int64_t b, const char *at) {
    int64_t product;
    SPG_CHECK(__builtin_mul_overflow, a, b, product,
              b != 0 && spg_magnitude(a) > ((uint64_t)INT64_MAX + ((a < 0) != (b < 0))) / spg_magnitude(b), a * b);
    return product;
}

SPG_INLINE int64_t spg_div(int64_t a, int64_t b, const char *at) {
    spg_check_divisor(b == 0, at);
    spg_overflow_if(b == -1 && a == INT64_MIN, at);
    return a / b;
}

SPG_INLINE int64_t spg_rem(int64_t a, int64_t b, const char *at) {
    spg_check_divisor(b == 0, at);
    return b == -1 ? 0 : a % b;
}

SPG_INLINE int64_t spg_abs(int64_t a, const char *at) { return a < 0 ? spg_sub(0, a, at) : a; }

SPG_INLINE uint64_t spg_add_u64(uint64_t a, uint64_t b, const char *at) {
    spg_overflow_if(a + b < a, at);
    return a + b;
}

SPG_INLINE uint64_t spg_sub_u64(uint64_t a, uint64_t b, const char *at) {
    spg_overflow_if(a < b, at);
    return a - b;
}

SPG_INLINE uint64_t spg_mul_u64(uint64_t a, uint64_t b, const char *at) {
    uint64_t product;
    SPG_CHECK(__builtin_mul_overflow, a, b, product, b != 0 && a > UINT64_MAX / b, a * b);
    return product;
}

SPG_INLINE uint64_t spg_div_u64(uint64_t a, uint64_t b, const char *at) {
    spg_check_divisor(b == 0, at);
    return a / b;
}

SPG_INLINE uint64_t spg_rem_u64(uint64_t a, uint64_t b, const char *at) {
    spg_check_divisor(b == 0, at);
    return a % b;
}

SPG_INLINE int64_t spg_fit(int64_t a, int64_t least, int64_t most, const char *at) {
    spg_overflow_if(a < least || a > most, at);
    return a;
}

SPG_INLINE uint64_t spg_fit_u64(uint64_t a, uint64_t most, const char *at) {
    spg_overflow_if(a > most, at);
    return a;
}

/* A negative count arrives as a huge one. */
SPG_INLINE unsigned spg_shift_count(uint64_t count, unsigned width, const char *at) {
    if (SPG_UNLIKELY(count >= width)) spg_trap(at, "overflow: the shift count is out of range");
    return (unsigned)count;
}

SPG_INLINE int64_t spg_shift_right(int64_t a, unsigned count) { return a < 0 ? ~(~a >> count) : a >> count; }

/* Written so that a NaN fails the test. */
SPG_INLINE int64_t spg_truncate(double x, const char *at) {
    spg_overflow_if(!(x >= -9223372036854775808.0 && x < 9223372036854775808.0), at);
    return (int64_t)x;
}

SPG_INLINE uint64_t spg_truncate_u64(double x, const char *at) {
    spg_overflow_if(!(x > -1.0 && x < 18446744073709551616.0), at);
    return x < 9223372036854775808.0 ? (uint64_t)(int64_t)x : (uint64_t)(int64_t)(x / 2) * 2;
}

typedef union {
    double number;
    uint64_t bits;
} spg_float_parts;

SPG_INLINE uint64_t spg_float_bits(double x) {
    spg_float_parts parts;
    parts.number = x;
    return parts.bits;
}

SPG_INLINE double spg_bits_float(uint64_t bits) {
    spg_float_parts parts;
    parts.bits = bits;
    return parts.number;
}

SPG_INLINE double spg_float_abs(double x) { return spg_bits_float(spg_float_bits(x) & INT64_MAX); }

/* Some compilers take `-x` for `0 - x`, which loses the sign of zero. */
SPG_INLINE double spg_float_negate(double x) {
#if SPG_BUILTINS
    return -x;
#else
    return spg_bits_float(spg_float_bits(x) ^ (uint64_t)1 << 63);
#endif
}

#endif
