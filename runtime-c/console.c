/* Buffered input and output, and arguments. */
#include "arithmetic.h"

#if !defined(SPG_BUFFER_BYTES) && defined(SPG_EMBEDDED)
#define SPG_BUFFER_BYTES 64
#elif !defined(SPG_BUFFER_BYTES)
#define SPG_BUFFER_BYTES 65536
#endif

static unsigned char spg_output[SPG_BUFFER_BYTES], spg_input[SPG_BUFFER_BYTES];

static struct {
    size_t output_length, input_next, input_length;
    bool is_interactive;
    bool is_reporting; /* output goes to the error stream */
    int arg_count;
    spg_string *args;
} spg_console;

SPG_API void spg_flush(void) {
    size_t length = spg_console.output_length;
    spg_console.output_length = 0;
    if (length > 0) spg_host_write(spg_console.is_reporting, spg_output, length);
}

SPG_API void spg_write_byte(uint8_t byte) {
    spg_output[spg_console.output_length++] = byte;
    if (spg_console.output_length == SPG_BUFFER_BYTES || (byte == '\n' && spg_console.is_interactive)) spg_flush();
}

SPG_API void spg_print_text(const char *text) {
    while (*text) spg_write_byte((uint8_t)*text++);
}

/* Divides by 10, and gives the remainder. A small processor is spared the code for a 64-bit division. */
SPG_INLINE unsigned spg_take_digit(uint64_t *number) {
    unsigned digit = 0;
#if UINTPTR_MAX > UINT32_MAX
    digit = (unsigned)(*number % 10);
    *number /= 10;
#else
    for (int bit = 0; bit < 64; bit++) {
        digit = 2 * digit + (unsigned)(*number >> 63);
        *number = *number << 1 | (digit >= 10);
        if (digit >= 10) digit -= 10;
    }
#endif
    return digit;
}

SPG_API void spg_print_u64(uint64_t number) {
    uint8_t digits[20];
    int count = 0;
    do digits[count++] = (uint8_t)('0' + spg_take_digit(&number));
    while (number > 0);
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
    const uint8_t *element = spg_elements(array);
    for (int64_t left = spg_array_length(array); left > 0; left--, element += element_bytes) spg_write_byte(*element);
}

/* The next byte of input, or -1. */
static int spg_peek(void) {
    if (SPG_UNLIKELY(spg_console.input_next == spg_console.input_length)) {
        spg_flush(); /* whoever answers must first see the question */
        spg_console.input_next = 0;
        spg_console.input_length = spg_host_read(spg_input, SPG_BUFFER_BYTES);
        if (spg_console.input_length == 0) return -1;
    }
    return spg_input[spg_console.input_next];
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
        magnitude = magnitude > INT64_MAX / 10 ? UINT64_MAX : magnitude * 10 + digit;
        if (magnitude > most) spg_trap(at, "input: the integer does not fit an Int");
        spg_console.input_next++;
    } while ((next = spg_peek()) >= '0' && next <= '9');
    return spg_signed(most > INT64_MAX ? 0 - magnitude : magnitude);
}

SPG_API void spg_start(int arg_count, spg_string *args, bool is_interactive) {
    spg_console.is_interactive = is_interactive;
    spg_console.arg_count = arg_count;
    spg_console.args = args;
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

SPG_API void spg_turn_to_errors(void) {
    spg_flush();
    spg_console.is_reporting = true;
}
