/* The hooks where there is no board: the C library if there is one, and else no input or output. */
#include "../base.h"
#include "hooks.h"

#if (defined(__GNUC__) || defined(__TINYC__)) && !defined(SPG_NO_DEFAULT_HOOKS)
#define SPG_HOOK __attribute__((weak))

#if __STDC_HOSTED__ && (defined(__unix__) || defined(__APPLE__) || defined(_WIN32))
#include <stdio.h>
#include <stdlib.h>
/* The C library may define it away for a compiler other than GCC. */
#undef __attribute__

SPG_HOOK void spegion_write(bool is_error, const unsigned char *bytes, size_t count) {
    fwrite(bytes, 1, count, is_error ? stderr : stdout);
}

SPG_HOOK size_t spegion_read(unsigned char *bytes, size_t most) { return fread(bytes, 1, most > 0, stdin); }

SPG_HOOK void spegion_exit(int code) { exit(code); }

#ifndef SPG_PLANNED
SPG_HOOK void *spegion_memory(size_t least, size_t *bytes) {
    static size_t total;
    total += *bytes = least > total / 2 + 16384 ? least : total / 2 + 16384;
    return malloc(*bytes);
}
#endif

#else

SPG_HOOK void spegion_write(bool is_error, const unsigned char *bytes, size_t count) { (void)is_error, (void)bytes, (void)count; }

SPG_HOOK size_t spegion_read(unsigned char *bytes, size_t most) { return (void)bytes, (void)most, 0; }

SPG_HOOK void spegion_exit(int code) { (void)code; }

#ifndef SPG_PLANNED
#ifndef SPG_HEAP_BYTES
#define SPG_HEAP_BYTES 4096
#endif

SPG_HOOK void *spegion_memory(size_t least, size_t *bytes) {
    static uint64_t memory[SPG_HEAP_BYTES / 8];
    static size_t used;
    if (SPG_ROUND(least, 8) > sizeof memory - used) return NULL;
    used += *bytes = SPG_ROUND(least, 8);
    return (char *)memory + (used - *bytes);
}
#endif

#endif

SPG_HOOK size_t spegion_arguments(char *text, size_t most) { return (void)text, (void)most, 0; }

SPG_HOOK void spegion_trap(const char *at, const char *kind) { (void)at, (void)kind; }

SPG_HOOK uintptr_t spegion_stack_limit = 0;

#endif
