/* The host of a program or a library that has no operating system to itself. */
#include "../program.h"
#include "hooks.h"

#if !defined(SPG_STACK_BYTES) && (defined(__unix__) || defined(__APPLE__))
#define SPG_STACK_BYTES ((size_t)4 << 20)
#elif !defined(SPG_STACK_BYTES)
#define SPG_STACK_BYTES 2048
#endif

SPG_API void spg_host_write(bool is_error, const unsigned char *bytes, size_t count) { spegion_write(is_error, bytes, count); }

SPG_API size_t spg_host_read(unsigned char *bytes, size_t most) { return spegion_read(bytes, most); }

#ifdef SPG_CHECKS_STACK
#ifdef __GNUC__
#define SPG_FRAME() ((uintptr_t)__builtin_frame_address(0))
#else
#define SPG_FRAME() ((uintptr_t)&(char){0})
#endif

static uintptr_t spg_first_frame;

/* Starts each function of a recursion whose depth is not known. */
static SPG_ALWAYS_INLINE void spg_check_stack(void) {
    uintptr_t frame = SPG_FRAME();
    bool is_too_deep = spegion_stack_limit ? frame < spegion_stack_limit : frame + SPG_STACK_BYTES < spg_first_frame;
    if (SPG_UNLIKELY(is_too_deep)) spg_trap(NULL, "stack-overflow");
}
#endif

SPG_INLINE void spg_note_frame(void) {
#ifdef SPG_CHECKS_STACK
    spg_first_frame = SPG_FRAME();
#endif
}

/* Gives back the memory of all regions, whatever was under way. */
SPG_INLINE void spg_start_over(void) {
    spg_forget_regions();
#ifdef SPG_FORGET_COPIES
    SPG_FORGET_COPIES();
#endif
}

/* GCC calls these for large structs. They are local, so that they neither need a C library nor displace one. */
#if defined(__GNUC__) && !defined(__clang__) && !__STDC_HOSTED__
static void *spg_memcpy(void *to, const void *from, size_t count) SPG_SYMBOL("memcpy");
static void *spg_memset(void *to, int byte, size_t count) SPG_SYMBOL("memset");

static __attribute__((used)) void *spg_memcpy(void *to, const void *from, size_t count) {
    while (count-- > 0) ((volatile char *)to)[count] = ((const char *)from)[count];
    return to;
}

static __attribute__((used)) void *spg_memset(void *to, int byte, size_t count) {
    while (count-- > 0) ((volatile char *)to)[count] = (char)byte;
    return to;
}
#endif
