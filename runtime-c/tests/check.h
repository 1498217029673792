/* What the runtime's tests share. */
#ifndef CHECK_H
#define CHECK_H

#include <setjmp.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

#define CHECK(condition) ((condition) ? (void)0 : (printf("%s:%d: %s\n", __FILE__, __LINE__, #condition), exit(1)))

/* A test's host jumps here in place of ending the program. */
static jmp_buf on_stop;
static volatile int stopped;

/* Runs the statement, and sets `stopped`. */
#define TRY(statement)                  \
    do {                                \
        stopped = 1;                    \
        if (setjmp(on_stop) == 0) {     \
            statement;                  \
            stopped = 0;                \
        }                               \
    } while (0)

static inline uint64_t random_bits(void) {
    static uint64_t state = 88172645463325252u;
    state ^= state << 13;
    state ^= state >> 7;
    state ^= state << 17;
    return state;
}

#endif
