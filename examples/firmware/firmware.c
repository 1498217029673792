/* Firmware that hands what it receives to the parser in parser.spg. The compiler writes parser.h. */
#include "parser.h"

/* What a UART would deliver: noise, two good frames, and one with a wrong sum between them. */
static const uint8_t received[] = {
    0x00, 0xFF, 0x7E, 4, 0, 30, 10, 20, 60, 0x7E, 2, 1, 99, 0, 0x7E, 6, 2, 9, 200, 7, 8, 11, 237,
};

static void show(const char *label, uint32_t number) {
    unsigned char digits[11], *first = digits + sizeof digits;
    *--first = '\n';
    do *--first = (unsigned char)('0' + number % 10);
    while ((number /= 10) > 0);
    for (; *label; label++) spegion_write(false, (const unsigned char *)label, 1);
    spegion_write(false, first, (size_t)(digits + sizeof digits - first));
}

int main(void) {
    uint32_t good = 0, bad = 0;
    uint8_t median = 0;
    for (size_t done = 0; done < sizeof received; done += 5) {
        size_t left = sizeof received - done;
        if (parser_feed(received + done, left < 5 ? left : 5, &good, &bad) != SPEGION_OK) return 1;
    }
    show("good frames: ", good);
    show("bad frames: ", bad);

    /* There is no such sensor. The call is refused, and the parser keeps its state. */
    if (parser_median(9, &median) != SPEGION_ASSERTION) return 1;
    for (uint8_t sensor = 0; sensor < 3; sensor++) {
        if (parser_median(sensor, &median) != SPEGION_OK) return 1;
        show("median: ", median);
    }
    return 0;
}
