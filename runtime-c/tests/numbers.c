/* arithmetic.h and float.c, against 128-bit arithmetic and the C library. */
#include "../float.c"
#include "check.h"

#include <math.h>
#include <string.h>

__extension__ typedef __int128 wide;
__extension__ typedef unsigned __int128 unsigned_wide;

static char printed[2000];
static size_t printed_length;

void spg_write_byte(uint8_t byte) { printed[printed_length++] = (char)byte; }

void spg_trap(const char *at, const char *kind) {
    (void)at, (void)kind;
    longjmp(on_stop, 1);
}

static void check_signed(int64_t (*operation)(int64_t, int64_t, const char *), int64_t a, int64_t b,
                         volatile wide exact) {
    TRY(CHECK(operation(a, b, "") == exact));
    CHECK(stopped == (exact < INT64_MIN || exact > INT64_MAX));
}

static void check_unsigned(uint64_t (*operation)(uint64_t, uint64_t, const char *), uint64_t a, uint64_t b,
                           volatile unsigned_wide exact) {
    TRY(CHECK(operation(a, b, "") == exact));
    CHECK(stopped == (exact > UINT64_MAX));
}

/* Mostly at or next to a power of two, where results cross the limits. */
static uint64_t edgy_bits(void) {
    uint64_t near = ((uint64_t)1 << random_bits() % 64) + random_bits() % 3 - 1;
    return random_bits() % 4 == 0 ? random_bits() >> random_bits() % 64 : random_bits() % 2 ? near : 0 - near;
}

static void integers_trap_exactly_when_they_do_not_fit(void) {
    for (int i = 0; i < 300000; i++) {
        uint64_t x = edgy_bits(), y = edgy_bits();
        int64_t a = spg_signed(x), b = spg_signed(y);
        check_signed(spg_add, a, b, (wide)a + b);
        check_signed(spg_sub, a, b, (wide)a - b);
        check_signed(spg_mul, a, b, (wide)a * b);
        if (b != 0) check_signed(spg_div, a, b, (wide)a / b);
        if (b != 0) check_signed(spg_rem, a, b, (wide)a % b);
        check_unsigned(spg_add_u64, x, y, (unsigned_wide)x + y);
        check_unsigned(spg_sub_u64, x, y, (unsigned_wide)x - y);
        check_unsigned(spg_mul_u64, x, y, (unsigned_wide)x * y);
    }
}

static void check_float(double x, int digits) {
    char expected[sizeof printed];
    double root = spg_sqrt_by_bits(x);
    CHECK(x < 0 ? root != root : spg_float_bits(root) == spg_float_bits(sqrt(x)));
    printed_length = 0;
    spg_print_fixed(x, digits);
    CHECK((size_t)snprintf(expected, sizeof expected, "%.*f", digits, x) == printed_length);
    CHECK(memcmp(printed, expected, printed_length) == 0);
}

static void floats_agree_with_the_c_library(void) {
    static const double edges[] = {0.0, -0.0, 0.5, 1.5, 2.5, 0.125, 9.5, 999999999.5, 0.9999999, 4.9e-324, 1.797e308};
    for (size_t i = 0; i < sizeof edges / sizeof *edges; i++) {
        for (int digits = -1; digits < 1200; digits += digits < 20 ? 1 : 211) check_float(edges[i], digits);
    }
    check_float(INFINITY, 3);
    check_float(-INFINITY, 3);
    for (int i = 0; i < 30000; i++) {
        double any = spg_bits_float(random_bits());
        if (any == any) check_float(any, (int)(random_bits() % 400));
        check_float((double)(random_bits() % 100000000) / (double)(1 << random_bits() % 24), (int)(random_bits() % 12));
    }
}

int main(void) {
    integers_trap_exactly_when_they_do_not_fit();
    floats_agree_with_the_c_library();
    return 0;
}
