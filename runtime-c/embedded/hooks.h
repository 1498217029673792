#ifndef SPEGION_HOOKS_H
#define SPEGION_HOOKS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* What an exported function returns. All but the first and the last say how it was stopped. */
typedef enum {
    SPEGION_OK,
    SPEGION_OVERFLOW,
    SPEGION_DIVISION_BY_ZERO,
    SPEGION_OUT_OF_BOUNDS,
    SPEGION_ASSERTION,
    SPEGION_INPUT,
    SPEGION_OUT_OF_MEMORY,
    SPEGION_STACK_OVERFLOW,
    SPEGION_EXIT,
    SPEGION_FAULT, /* a sanitized build has found a bug in the compiler */
    SPEGION_BUSY   /* another call of the same library is under way, so nothing was done */
} spegion_status;

/* Hooks. Each has a weak default, so defining one replaces it, for all Spegion code in the program. */

void spegion_write(bool is_error, const unsigned char *bytes, size_t count);
/* Waits for some input, and gives how much: 0 at its end. */
size_t spegion_read(unsigned char *bytes, size_t most);
/* Writes the program's arguments, each with a 0 after it, and gives the number of bytes. */
size_t spegion_arguments(char *text, size_t most);
/* Is told of each trap first. `at` is FILE:LINE:COL, or NULL. */
void spegion_trap(const char *at, const char *kind);
/* Ends a program. A library never calls it. */
void spegion_exit(int code);
/* For regions without a bound: at least `least` bytes for good, aligned to 8, and how many they are. Or NULL. */
void *spegion_memory(size_t least, size_t *bytes);
/* Recursion of unknown depth traps below this address. If it is 0, that is SPG_STACK_BYTES below the call. */
extern uintptr_t spegion_stack_limit;

#endif
