/* What compiled programs use besides regions: values, arithmetic, input and output.
 * `at` is always the FILE:LINE:COL that a trap reports. */
#ifndef SPEGION_PROGRAM_H
#define SPEGION_PROGRAM_H

#include "base.h"

/* ---- What the host provides ---- */

/* Writes all of the bytes to the output, or to the error stream. */
SPG_API void spg_host_write(bool is_error, const unsigned char *bytes, size_t count);
/* Reads some input, and gives how much: 0 at its end. */
SPG_API size_t spg_host_read(unsigned char *bytes, size_t most);
SPG_API SPG_FATAL void spg_host_exit(int code);

/* ---- What the program provides ---- */

SPG_API void spg_program(void);

/* ---- Values ---- */

typedef struct {
    int64_t length;
    const unsigned char *bytes;
} spg_string;

/* The elements follow. */
typedef struct {
    int64_t length;
} spg_array;

/* The first member of a closure, and of a boxed value whose type has several constructors with fields. */
typedef int32_t spg_tag;

#define SPG_SIZE(type) SPG_ROUND(sizeof(type), 8)
#define SPG_ELEMENTS(type, array) ((type *)spg_elements(array))

#ifdef SPG_MOST_PARAMETERS
/* What C has passed to a library: an array or a string, or a scalar's bits in place of the length. */
static spg_string spg_received[SPG_MOST_PARAMETERS];
#endif

/* Whether C has lent it. Its elements are then in glob. */
SPG_INLINE bool spg_is_lent(const void *array) {
#ifdef SPG_MOST_PARAMETERS
    return (uintptr_t)array - (uintptr_t)spg_received < sizeof spg_received;
#else
    return (void)array, false;
#endif
}

SPG_INLINE void *spg_elements(const void *array) {
#ifdef SPG_MOST_PARAMETERS
    if (spg_is_lent(array)) return (void *)((const spg_string *)array)->bytes;
#endif
    return (void *)((const spg_array *)array + 1);
}

/* C expects an array's values side by side. So if the elements of one that C can see keep their regions, those come
 * after all the values. A lent array has none. */
#define SPG_ELEMENT_REGIONS(type, array) \
    ((spg_region **)(void *)((char *)spg_elements(array) + SPG_ROUND((size_t)spg_array_length(array) * sizeof(type), sizeof(void *))))

/* Gives a C function's name in the object file, so that no header can have declared it in another way. */
#if defined(__GNUC__) || defined(__TINYC__)
#define SPG_TEXT(tokens) #tokens
#define SPG_EXPANDED_TEXT(tokens) SPG_TEXT(tokens)
#ifdef __USER_LABEL_PREFIX__
#define SPG_SYMBOL(name) __asm__(SPG_EXPANDED_TEXT(__USER_LABEL_PREFIX__) name)
#else
#define SPG_SYMBOL(name) __asm__(name)
#endif
#endif

/* ---- Input, output and traps (console.c, traps.c) ---- */

/* The host calls this first. With `is_interactive`, each line of output is written as soon as it ends. */
SPG_API void spg_start(int arg_count, spg_string *args, bool is_interactive);
SPG_API void spg_flush(void);
/* Flushes, and sends all further output to the error stream. */
SPG_API void spg_turn_to_errors(void);
SPG_API SPG_FATAL void spg_exit(int64_t code);
/* `at` may be NULL. */
SPG_API SPG_FATAL void spg_trap(const char *at, const char *kind);
SPG_API SPG_FATAL void spg_trap_index(int64_t index, int64_t length, const char *at);
SPG_API SPG_FATAL void spg_trap_length(int64_t length, const char *at);

SPG_API void spg_write_byte(uint8_t byte);
SPG_API void spg_print_text(const char *text);
SPG_API void spg_print_int(int64_t number);
SPG_API void spg_print_u64(uint64_t number);
SPG_API void spg_print_bool(bool truth);
SPG_API void spg_print_string(const void *string);
/* Prints the first byte of each element. */
SPG_API void spg_print_bytes(const void *array, size_t element_bytes);
SPG_API int64_t spg_read_byte(void);
SPG_API int64_t spg_read_int(const char *at);
SPG_API int64_t spg_arg_count(void);
SPG_API void *spg_arg(int64_t index, const char *at);

/* Comes after a call whose frame must stay. */
SPG_INLINE void spg_keep_frame(void) {
#if SPG_BUILTINS
    __asm__ volatile("");
#else
    static volatile char nothing;
    nothing = nothing;
#endif
}

/* A recursion that has become a loop still ends at about the depth at which the stack would have. */
SPG_INLINE int64_t spg_deepen(int64_t depth) {
    if (SPG_UNLIKELY(depth == (int64_t)1 << 25)) spg_trap(NULL, "stack-overflow");
    return depth + 1;
}

SPG_INLINE void spg_fill(void *hole, void *pointer) { *(void **)hole = pointer; }
SPG_INLINE void *spg_filling(const void *hole) { return *(void *const *)hole; }

SPG_INLINE spg_tag spg_tag_of(const void *object) { return *(const spg_tag *)object; }

SPG_INLINE SPG_FATAL void spg_fail(const char *at) { spg_trap(at, "assertion"); }

SPG_INLINE void spg_check_index(int64_t index, int64_t length, const char *at) {
    if (SPG_UNLIKELY((uint64_t)index >= (uint64_t)length)) spg_trap_index(index, length, at);
}

SPG_INLINE int64_t spg_array_length(const void *array) { return ((const spg_array *)array)->length; }

/* Whether each number from `from` up to `to`, plus or minus `distance`, is an index of the array. The limits keep the
 * sums from overflowing. */
SPG_INLINE bool spg_spans(const void *array, int64_t from, int64_t to, int64_t distance, bool is_negated) {
    const uint64_t half = (uint64_t)1 << 61;
    if ((((uint64_t)from + half) | ((uint64_t)to + half) | ((uint64_t)distance + half)) >= 2 * half) return false;
    if (is_negated) distance = -distance;
    return from + distance >= 0 && to + distance <= spg_array_length(array);
}

/* Where spg_spans has ruled out overflow. */
SPG_INLINE int64_t spg_plus(int64_t a, int64_t b) { return a + b; }
SPG_INLINE int64_t spg_minus(int64_t a, int64_t b) { return a - b; }

SPG_INLINE size_t spg_array_bytes(int64_t length, size_t element_bytes, const char *at) {
    if (SPG_UNLIKELY(length < 0)) spg_trap_length(length, at);
    if (SPG_UNLIKELY((uint64_t)length > (SPG_MAX_BYTES - 16) / element_bytes)) spg_out_of_memory();
    return sizeof(spg_array) + SPG_ROUND((size_t)length * element_bytes, 8);
}

/* Fills a short array of bytes itself, a unit at a time, where a C compiler would call memset. */
SPG_INLINE bool spg_needs_filling(void *array, int64_t length, size_t element_bytes, uint8_t byte) {
#if SPG_BUILTINS && UINTPTR_MAX > UINT32_MAX
    if (element_bytes == 1 && length > 0 && length <= 32) {
        char *first = (char *)array + sizeof(spg_array), *last = first + (length - 1) / 8 * 8;
        __builtin_memset(first, byte, 8);
        __builtin_memset(last, byte, 8);
        if (length > 16) __builtin_memset(first + 8, byte, 16);
        return false;
    }
#endif
    return (void)array, (void)element_bytes, (void)byte, length > 0;
}

SPG_INLINE int64_t spg_string_length(const void *string) { return ((const spg_string *)string)->length; }

SPG_INLINE void *spg_string_bytes(const void *string) { return (void *)((const spg_string *)string)->bytes; }

SPG_INLINE uint8_t spg_string_byte(const void *string, int64_t index) {
    return ((const spg_string *)string)->bytes[index];
}

/* Negative, zero or positive, by the bytes. */
SPG_INLINE int64_t spg_string_order(const void *first, const void *second) {
    const spg_string *a = first, *b = second;
    for (int64_t i = 0; i < a->length && i < b->length; i++) {
        if (a->bytes[i] != b->bytes[i]) return a->bytes[i] - b->bytes[i];
    }
    return a->length - b->length;
}

#endif
