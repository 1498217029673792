/* Uses two Spegion libraries: one as an archive, and one as C source. */
#include "checksum.h"
#include "window.h"

#include <inttypes.h>
#include <stdio.h>

uint32_t checksum_polynomial(void);

uint32_t checksum_polynomial(void) { return 0xEDB88320; }

int main(void) {
    uint32_t crc = 0;
    int32_t mean = 0;
    if (checksum((const uint8_t *)"123456789", 9, &crc) == SPEGION_OK) printf("crc: %08" PRIx32 "\n", crc);

    if (window_mean(&mean) == SPEGION_DIVISION_BY_ZERO) puts("no samples yet");
    for (int32_t sample = 10; sample <= 60; sample += 10) window_add(sample);
    if (window_mean(&mean) == SPEGION_OK) printf("mean: %" PRId32 "\n", mean);
    return 0;
}
