/* Buffered input and output, arguments, and traps. */
#include "arithmetic.h"

#ifndef SPG_BUFFER_BYTES
#define SPG_BUFFER_BYTES 65536
#endif

static struct {
    unsigned char output[SPG_BUFFER_BYTES], input[SPG_BUFFER_BYTES];
    size_t output_length, input_next, input_length;
    bool is_interactive;
    bool is_reporting; /* output goes to the error stream */
    int arg_count;
    spg_string *args;
} spg_console;

static void spg_flush(void) {
    size_t length = spg_console.output_length;
    spg_console.output_length = 0;
    if (length > 0) spg_host_write(spg_console.is_reporting, spg_console.output, length);
}

SPG_API void spg_write_byte(uint8_t byte) {
    spg_console.output[spg_console.output_length++] = byte;
    if (spg_console.output_length == SPG_BUFFER_BYTES || (byte == '\n' && spg_console.is_interactive)) spg_flush();
}

static void spg_print_text(const char *text) {
    while (*text) spg_write_byte((uint8_t)*text++);
}

SPG_API void spg_print_u64(uint64_t number) {
    uint8_t digits[20];
    int count = 0;
    do digits[count++] = (uint8_t)('0' + number % 10);
    while ((number /= 10) > 0);
    while (count > 0) spg_write_byte(digits[--count]);
}

SPG_API void spg_print_int(int64_t number) {
    if (number < 0) spg_write_byte('-');
    spg_print_u64(spg_magnitude(number));
}

SPG_API void spg_print_bool(bool truth) { spg_print_text(truth ? "true" : "false"); }

SPG_API void spg_print_string(const void *string) {
    for (int64_t i = 0; i < spg_string_length(string); i++) spg_write_byte(spg_string_byte(string, i));
}

SPG_API void spg_print_bytes(const void *array, size_t element_bytes) {
    const uint8_t *element = (const uint8_t *)array + sizeof(spg_array);
    for (int64_t left = spg_array_length(array); left > 0; left--, element += element_bytes) spg_write_byte(*element);
}

/* The next byte of input, or -1. */
static int spg_peek(void) {
    if (SPG_UNLIKELY(spg_console.input_next == spg_console.input_length)) {
        spg_flush(); /* whoever answers must first see the question */
        spg_console.input_next = 0;
        spg_console.input_length = spg_host_read(spg_console.input, SPG_BUFFER_BYTES);
        if (spg_console.input_length == 0) return -1;
    }
    return spg_console.input[spg_console.input_next];
}

SPG_API int64_t spg_read_byte(void) {
    int byte = spg_peek();
    if (byte >= 0) spg_console.input_next++;
    return byte;
}

SPG_API int64_t spg_read_int(const char *at) {
    uint64_t magnitude = 0, most = INT64_MAX;
    int next;
    while ((next = spg_peek()) == ' ' || (next >= '\t' && next <= '\r')) spg_console.input_next++;
    if (next == '-') most++;
    if (next == '-' || next == '+') spg_console.input_next++;
    if ((next = spg_peek()) < '0' || next > '9') spg_trap(at, "input: expected an integer");
    do {
        unsigned digit = (unsigned)(next - '0');
        if (magnitude > (most - digit) / 10) spg_trap(at, "input: the integer does not fit an Int");
        magnitude = magnitude * 10 + digit;
        spg_console.input_next++;
    } while ((next = spg_peek()) >= '0' && next <= '9');
    return spg_signed(most > INT64_MAX ? 0 - magnitude : magnitude);
}

SPG_API void spg_start(int arg_count, char **args, bool is_interactive) {
    spg_console.is_interactive = is_interactive;
    spg_console.arg_count = arg_count;
    if (arg_count > 0) spg_console.args = spg_alloc(&spg_glob, (size_t)arg_count * SPG_SIZE(spg_string));
    for (int i = 0; i < arg_count; i++) {
        spg_string *arg = &spg_console.args[i];
        arg->bytes = (const unsigned char *)args[i];
        for (arg->length = 0; arg->bytes[arg->length];) arg->length++;
    }
}

SPG_API int64_t spg_arg_count(void) { return spg_console.arg_count; }

SPG_API void *spg_arg(int64_t index, const char *at) {
    spg_check_index(index, spg_console.arg_count, at);
    return &spg_console.args[index];
}

SPG_API void spg_exit(int64_t code) {
    spg_flush();
    spg_host_exit((int)((uint64_t)code & 0xFF));
}

static void spg_begin_report(const char *at, const char *what, const char *kind) {
    spg_flush();
    spg_console.is_reporting = true;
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
    spg_begin_report(at, "trap: ", "out-of-bounds: index ");
    spg_print_int(index);
    spg_print_text(", length ");
    spg_print_int(length);
    spg_end_report(70);
}

SPG_API void spg_trap_length(int64_t length, const char *at) {
    spg_begin_report(at, "trap: ", "out-of-bounds: length ");
    spg_print_int(length);
    spg_end_report(70);
}

SPG_API void spg_out_of_memory(void) { spg_trap(NULL, "out-of-memory"); }

SPG_API void spg_fault(const char *code) {
    spg_begin_report(NULL, "fault: ", code);
    spg_end_report(71);
}
