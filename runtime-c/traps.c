/* How a program reports a trap. */
#include "program.h"

static void spg_begin_report(const char *at, const char *what, const char *kind) {
    spg_turn_to_errors();
#ifdef SPG_EMBEDDED
    spegion_trap(at, kind);
#endif
    if (at) {
        spg_print_text(at);
        spg_print_text(": ");
    }
    spg_print_text(what);
    spg_print_text(kind);
}

static SPG_FATAL void spg_end_report(int code) {
    spg_write_byte('\n');
    spg_exit(code);
}

SPG_API void spg_trap(const char *at, const char *kind) {
    spg_begin_report(at, "trap: ", kind);
    spg_end_report(70);
}

SPG_API void spg_trap_index(int64_t index, int64_t length, const char *at) {
    spg_begin_report(at, "trap: ", "out-of-bounds");
    spg_print_text(": index ");
    spg_print_int(index);
    spg_print_text(", length ");
    spg_print_int(length);
    spg_end_report(70);
}

SPG_API void spg_trap_length(int64_t length, const char *at) {
    spg_begin_report(at, "trap: ", "out-of-bounds");
    spg_print_text(": length ");
    spg_print_int(length);
    spg_end_report(70);
}

SPG_API void spg_out_of_memory(void) { spg_trap(NULL, "out-of-memory"); }

SPG_API void spg_fault(const char *code) {
    spg_begin_report(NULL, "fault: ", code);
    spg_end_report(71);
}
