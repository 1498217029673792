/* A stack of 256-bit integers, on which an exported function's `where` is computed without overflow. */
#include "base.h"

#define SPG_LIMBS 8

/* In two's complement, least significant limb first. */
typedef struct {
    uint32_t limbs[SPG_LIMBS];
} spg_exact;

static spg_exact spg_exacts[8];
static unsigned spg_exact_count;

SPG_INLINE spg_exact *spg_exact_top(void) { return &spg_exacts[spg_exact_count - 1]; }
SPG_INLINE spg_exact *spg_exact_pop(void) { return &spg_exacts[--spg_exact_count]; }
SPG_INLINE bool spg_exact_is_negative(void) { return spg_exact_top()->limbs[SPG_LIMBS - 1] >> 31; }

SPG_INLINE void spg_exact_push(uint64_t bits, bool is_signed) {
    uint32_t *limbs = spg_exacts[spg_exact_count++].limbs;
    limbs[0] = (uint32_t)bits;
    limbs[1] = (uint32_t)(bits >> 32);
    for (int i = 2; i < SPG_LIMBS; i++) limbs[i] = is_signed && bits >> 63 ? UINT32_MAX : 0;
}

SPG_INLINE void spg_exact_negate(void) {
    uint32_t *limbs = spg_exact_top()->limbs;
    bool carry = true;
    for (int i = 0; i < SPG_LIMBS; i++) carry = (limbs[i] = ~limbs[i] + carry) == 0 && carry;
}

SPG_INLINE void spg_exact_abs(void) {
    if (spg_exact_is_negative()) spg_exact_negate();
}

SPG_INLINE void spg_exact_add(void) {
    const uint32_t *b = spg_exact_pop()->limbs;
    uint32_t *a = spg_exact_top()->limbs;
    uint64_t sum = 0;
    for (int i = 0; i < SPG_LIMBS; i++) a[i] = (uint32_t)(sum = (sum >> 32) + a[i] + b[i]);
}

SPG_INLINE void spg_exact_subtract(void) {
    spg_exact_negate();
    spg_exact_add();
}

/* From the top limb down, so that each limb is read before the product overwrites it. */
SPG_INLINE void spg_exact_multiply(void) {
    const uint32_t *b = spg_exact_pop()->limbs;
    uint32_t *a = spg_exact_top()->limbs;
    for (int i = SPG_LIMBS - 1; i >= 0; i--) {
        uint64_t factor = a[i], sum = 0;
        a[i] = 0;
        for (int j = i; j < SPG_LIMBS; j++) a[j] = (uint32_t)(sum = (sum >> 32) + a[j] + factor * b[j - i]);
    }
}

/* Leaves the quotient, cut toward 0, or the remainder. The divisor is positive and has at most 64 bits. */
SPG_INLINE void spg_exact_divide(bool wants_remainder) {
    const uint32_t *b = spg_exact_pop()->limbs;
    uint32_t *a = spg_exact_top()->limbs;
    uint64_t divisor = (uint64_t)b[1] << 32 | b[0], rest = 0;
    bool is_negative = spg_exact_is_negative();
    spg_exact_abs();
    for (int bit = 32 * SPG_LIMBS - 1; bit >= 0; bit--) {
        uint32_t mask = (uint32_t)1 << (bit & 31), *limb = &a[bit >> 5];
        bool carries = rest >> 63;
        rest = rest << 1 | ((*limb & mask) != 0);
        *limb &= ~mask;
        if (carries || rest >= divisor) rest -= divisor, *limb |= mask;
    }
    if (wants_remainder) spg_exact_count--, spg_exact_push(rest, false);
    if (is_negative) spg_exact_negate();
}

/* Takes two numbers. Negative, zero or positive, as the first is less, equal or greater. */
SPG_INLINE int64_t spg_exact_order(void) {
    const uint32_t *b = spg_exact_pop()->limbs, *a = spg_exact_pop()->limbs;
    for (int i = SPG_LIMBS - 1; i >= 0; i--) {
        uint32_t sign = i == SPG_LIMBS - 1 ? (uint32_t)1 << 31 : 0;
        if (a[i] != b[i]) return (a[i] ^ sign) < (b[i] ^ sign) ? -1 : 1;
    }
    return 0;
}

SPG_INLINE void spg_exact_choose(bool wants_larger) {
    bool is_second = (spg_exact_order() < 0) == wants_larger;
    if (is_second) spg_exacts[spg_exact_count] = spg_exacts[spg_exact_count + 1];
    spg_exact_count++;
}
