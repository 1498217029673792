/* What every part of the Spegion runtime needs. Nothing in the runtime is safe to share between threads.
 *
 * SPG_SINGLE_FILE  the runtime and the program are one file, and every function is static
 * SPG_COUNTED      regions count their units as the language does, for `fits`
 * SPG_CHECKED      also check each bound, and poison freed and unused memory
 * SPG_EMBEDDED     the host is the hooks of embedded/hooks.h, and not hosted.c
 * SPG_PLANNED      regions lie where the compiler has put them (embedded/planned.c), and not on a heap
 */
#ifndef SPEGION_BASE_H
#define SPEGION_BASE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#if defined(SPG_CHECKED) && !defined(SPG_COUNTED)
#define SPG_COUNTED
#endif

#if defined(__GNUC__) && !defined(SPG_NO_BUILTINS)
#define SPG_BUILTINS 1
#define SPG_UNLIKELY(condition) __builtin_expect(!!(condition), 0)
#define SPG_FATAL __attribute__((noreturn, cold))
#define SPG_COLD __attribute__((noinline, cold))
#define SPG_OUT_OF_LINE __attribute__((noinline))
#define SPG_ALWAYS_INLINE inline __attribute__((always_inline))
#else
#define SPG_BUILTINS 0
#define SPG_UNLIKELY(condition) (condition)
#define SPG_FATAL
#define SPG_COLD
#define SPG_OUT_OF_LINE
#define SPG_ALWAYS_INLINE inline
#endif

#ifdef __GNUC__
#define SPG_MAYBE_UNUSED __attribute__((unused))
#else
#define SPG_MAYBE_UNUSED
#endif

#define SPG_INLINE static inline SPG_MAYBE_UNUSED
#ifdef SPG_SINGLE_FILE
#define SPG_API static SPG_MAYBE_UNUSED
#else
#define SPG_API
#endif

#if defined(__has_feature)
#if __has_feature(address_sanitizer)
#define SPG_ASAN
#endif
#endif
#if defined(SPG_CHECKED) && (defined(SPG_ASAN) || defined(__SANITIZE_ADDRESS__))
void __asan_poison_memory_region(void const volatile *start, size_t bytes);
void __asan_unpoison_memory_region(void const volatile *start, size_t bytes);
#define SPG_POISON(start, bytes) __asan_poison_memory_region(start, bytes)
#define SPG_UNPOISON(start, bytes) __asan_unpoison_memory_region(start, bytes)
#else
#define SPG_POISON(start, bytes) ((void)0)
#define SPG_UNPOISON(start, bytes) ((void)0)
#endif

#define SPG_ROUND(bytes, multiple) (((bytes) + ((multiple) - 1)) & ~(size_t)((multiple) - 1))
/* No request may be larger, so that adding a header to one cannot overflow. */
#define SPG_MAX_BYTES (SIZE_MAX / 4)
#define SPG_OMEGA UINT64_MAX

/* These end the program. The regions are as they were before the request that failed. */
SPG_API SPG_FATAL void spg_out_of_memory(void);
SPG_API SPG_FATAL void spg_fault(const char *code);

#endif
