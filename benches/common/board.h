/* What the C programs take from the C library, on a board that has none. Both sides then share start-up and hooks. */
#ifndef BOARD_H
#define BOARD_H

#include "../../runtime-c/embedded/hooks.h"

#define PRId64 "d"
#define abort() spegion_exit(1)

/* Only the arena is asked for. */
static inline void *malloc(size_t bytes) { return spegion_memory((size_t)1 << 20, &bytes); }

static inline int64_t read_int(void) {
    int64_t number = 0;
    for (unsigned char byte; spegion_read(&byte, 1) == 1 && byte >= '0';) number = 10 * number + (byte - '0');
    return number;
}

/* The format has one `%d`, and the number is not negative. */
static inline void printf(const char *format, int64_t number) {
    for (; *format; format++) {
        unsigned char text[20], *first = text + sizeof text;
        if (*format != '%') *--first = (unsigned char)*format;
        else do *--first = (unsigned char)('0' + number % 10); while ((number /= 10) > 0);
        format += *format == '%';
        spegion_write(false, first, (size_t)(text + sizeof text - first));
    }
}

#endif
