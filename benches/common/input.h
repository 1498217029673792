/* Where the C programs get their sizes and their data. */
#ifndef INPUT_H
#define INPUT_H

#ifdef BOARD
#include "board.h"
#else
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

static inline int64_t read_int(void) {
    int64_t number;
    if (scanf("%" SCNd64, &number) != 1) exit(EXIT_FAILURE);
    return number;
}
#endif

/* Lehmer's generator, whose products also fit OCaml's 63 bits. */
static inline int64_t next_random(int64_t seed) { return seed * 48271 % 2147483647; }

#endif
