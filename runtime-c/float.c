/* Square roots and exact decimal output, so that no program needs the C or the maths library for them. */
#include "arithmetic.h"

#define SPG_HIDDEN_BIT ((uint64_t)1 << 52)

/* Splits a finite number into `mantissa * 2^exponent`, without its sign. */
static uint64_t spg_mantissa(double x, int *exponent) {
    uint64_t bits = spg_float_bits(x);
    int biased = (int)(bits >> 52 & 0x7FF);
    *exponent = (biased > 0 ? biased : 1) - 1075;
    return bits % SPG_HIDDEN_BIT + (biased > 0 ? SPG_HIDDEN_BIT : 0);
}

SPG_INLINE bool spg_is_finite(double x) { return (spg_float_bits(x) >> 52 & 0x7FF) != 0x7FF; }

/* Finds the root a bit at a time, and rounds it to the nearest. */
SPG_INLINE double spg_sqrt_by_bits(double x) {
    uint64_t mantissa, root = 0, rest = 0;
    int exponent;
    if (x < 0) return spg_bits_float((uint64_t)0xFFF << 51);
    if (!spg_is_finite(x) || !(x > 0)) return x;
    for (mantissa = spg_mantissa(x, &exponent); mantissa < SPG_HIDDEN_BIT || exponent % 2 != 0; exponent--) mantissa *= 2;
    for (int pair = 52; pair > -56; pair -= 2) {
        rest = rest * 4 + (pair >= 0 ? mantissa >> pair & 3 : 0);
        root *= 2;
        if (rest > 2 * root) rest -= 2 * root++ + 1;
    }
    /* The root has 54 bits and is never exactly halfway. Its hidden bit adds 1 to the exponent field. */
    return spg_bits_float(((uint64_t)(exponent / 2 - 26 + 1074) << 52) + (root + 1) / 2);
}

SPG_INLINE double spg_sqrt(double x) {
#if SPG_BUILTINS && defined(__x86_64__) && defined(__SSE2__) && !defined(__AVX__)
    __asm__("sqrtsd %0, %0" : "+x"(x));
#elif SPG_BUILTINS && defined(__x86_64__) && defined(__AVX__)
    __asm__("vsqrtsd %0, %0, %0" : "+x"(x));
#elif SPG_BUILTINS && defined(__aarch64__)
    __asm__("fsqrt %d0, %d0" : "+w"(x));
#else
    x = spg_sqrt_by_bits(x);
#endif
    return x;
}

/* A whole number in base 10^9, least significant limb first. It holds 2^53 * 5^1074, which has 767 digits. */
enum { SPG_LIMBS = 88 };
typedef struct {
    uint32_t limbs[SPG_LIMBS];
    int count; /* It stays below `SPG_LIMBS`. Indexes are tested against both, or GCC warns of a constant one. */
} spg_decimal;

static void spg_decimal_scale(spg_decimal *number, uint32_t factor, uint64_t carry, int from_limb) {
    for (int i = from_limb; i < SPG_LIMBS && (i < number->count || carry > 0); i++) {
        if (i == number->count) number->limbs[number->count++] = 0;
        carry += (uint64_t)number->limbs[i] * factor;
        number->limbs[i] = (uint32_t)(carry % 1000000000);
        carry /= 1000000000;
    }
}

static uint32_t spg_power(uint32_t base, int exponent) {
    uint32_t power = 1;
    while (exponent-- > 0) power *= base;
    return power;
}

static int spg_decimal_digit(const spg_decimal *number, int64_t position) {
    if (position < 0 || position / 9 >= SPG_LIMBS || position / 9 >= number->count) return 0;
    return (int)(number->limbs[position / 9] / spg_power(10, (int)(position % 9)) % 10);
}

/* Rounds half to even, so that the digits from `position` up are final. */
static void spg_decimal_round(spg_decimal *number, int position) {
    int first_dropped = spg_decimal_digit(number, position - 1);
    bool breaks_tie = spg_decimal_digit(number, position) % 2 != 0;
    for (int lower = 0; first_dropped == 5 && lower < position - 1; lower++) {
        breaks_tie = breaks_tie || spg_decimal_digit(number, lower) != 0;
    }
    if (first_dropped > 5 || (first_dropped == 5 && breaks_tie)) {
        spg_decimal_scale(number, 1, spg_power(10, position % 9), position / 9);
    }
}

/* As C's %.*f, which takes a negative precision for 6. */
static SPG_MAYBE_UNUSED void spg_print_fixed(double x, int64_t digits) {
    spg_decimal number;
    int exponent, point, position;
    uint64_t mantissa = spg_mantissa(x, &exponent);
    bool is_nan = !spg_is_finite(x) && mantissa != SPG_HIDDEN_BIT;
    if (spg_float_bits(x) >> 63 && !is_nan) spg_write_byte('-');
    if (!spg_is_finite(x)) {
        for (const char *word = is_nan ? "nan" : "inf"; *word; word++) spg_write_byte((uint8_t)*word);
        return;
    }
    if (digits < 0) digits = 6;
    while (exponent < 0 && mantissa % 2 == 0) mantissa /= 2, exponent++;

    /* m / 2^k is m * 5^k / 10^k. */
    number.count = 0;
    spg_decimal_scale(&number, 1, mantissa, 0);
    point = exponent < 0 ? -exponent : 0;
    for (int left = exponent < 0 ? point : exponent; left > 0; left -= 12) {
        spg_decimal_scale(&number, spg_power(exponent < 0 ? 5 : 2, left < 12 ? left : 12), 0, 0);
    }
    if (digits < point) spg_decimal_round(&number, point - (int)digits);

    for (position = 9 * number.count; position > point && spg_decimal_digit(&number, position) == 0;) position--;
    if (position < point) position = point;
    for (; position >= point; position--) spg_write_byte((uint8_t)('0' + spg_decimal_digit(&number, position)));
    if (digits > 0) spg_write_byte('.');
    for (int64_t done = 0; done < digits; done++) {
        spg_write_byte((uint8_t)('0' + spg_decimal_digit(&number, (int64_t)point - 1 - done)));
    }
}
