/* How a program starts and ends on bare metal. */
#include "host.c"

#define SPG_MOST_ARGUMENTS 16
#define SPG_ARGUMENT_BYTES 512

int spegion_main(void);

#ifdef SPG_REPORT_PEAKS
extern size_t spegion_region_peak;
#endif

SPG_API void spg_host_exit(int code) {
#if defined(SPG_REPORT_PEAKS) && defined(SPG_PLANNED)
    spegion_region_peak = spg_peak_bytes;
#elif defined(SPG_REPORT_PEAKS)
    spegion_region_peak = spg_heap_peak();
#endif
    for (spegion_exit(code);;) continue;
}

static void spg_read_arguments(void) {
#ifdef SPG_READS_ARGUMENTS
    static char text[SPG_ARGUMENT_BYTES];
    static spg_string args[SPG_MOST_ARGUMENTS];
    size_t bytes = spegion_arguments(text, sizeof text), start = 0;
    int count = 0;
    for (size_t end = 0; end < bytes && count < SPG_MOST_ARGUMENTS; end++) {
        if (text[end]) continue;
        args[count].bytes = (const unsigned char *)text + start;
        args[count++].length = (int64_t)(end - start);
        start = end + 1;
    }
    spg_start(count, args, true);
#else
    spg_start(0, NULL, true);
#endif
}

/* Returns if the program gets to its end. */
int spegion_main(void) {
    spg_note_frame();
    spg_read_arguments();
    spg_program();
    spg_flush();
    spg_start_over();
    return 0;
}

#ifdef __GNUC__
int main(void);

__attribute__((weak)) int main(void) { spg_exit(spegion_main()); }
#endif
