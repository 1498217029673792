/* Start-up code for Cortex-M and RISC-V, and hooks that reach a debugger or an emulator by semihosting.
 * The linker script puts static data at the bottom of RAM and the stack at its top. A heap grows between them. */
#include "hooks.h"

#define SPG_HOOK __attribute__((weak))

extern uint32_t spg_data_image[], spg_data_start[], spg_data_end[], spg_static_end[];
/* The address of the last is a number: the most stack that is used between two tests of the limit. */
extern char spg_stack_top[], spg_stack_reserve[];

int main(void);
void spegion_reset(void);
void spegion_fault(void);
void *memcpy(void *to, const void *from, size_t count);
void *memmove(void *to, const void *from, size_t count);
void *memset(void *to, int byte, size_t count);
int memcmp(const void *first, const void *second, size_t count);

uintptr_t spegion_stack_limit;

enum { SPG_OPEN = 0x01, SPG_WRITE = 0x05, SPG_READ = 0x06, SPG_COMMAND_LINE = 0x15, SPG_EXIT = 0x20 };
/* The modes in which ":tt" is opened. */
enum { SPG_INPUT = 0, SPG_OUTPUT = 4, SPG_ERRORS = 8 };

#ifdef __riscv
static uintptr_t spg_semihost(uintptr_t operation, uintptr_t *arguments) {
    register uintptr_t a0 __asm__("a0") = operation, *a1 __asm__("a1") = arguments;
    /* The three instructions must be uncompressed, and in one page. */
    __asm__ volatile(".balign 16\n.option push\n.option norvc\nslli zero, zero, 31\nebreak\nsrai zero, zero, 7\n.option pop"
                     : "+r"(a0) : "r"(a1) : "memory");
    return a0;
}

__asm__(".pushsection .start, \"ax\"\n.globl spegion_start\nspegion_start:\n"
        ".option push\n.option arch, +zicsr\nla sp, spg_stack_top\nla t0, 1f\ncsrw mtvec, t0\ntail spegion_reset\n"
        ".balign 4\n1: la sp, spg_stack_top\ntail spegion_fault\n.option pop\n.popsection");
#else
static uintptr_t spg_semihost(uintptr_t operation, uintptr_t *arguments) {
    register uintptr_t r0 __asm__("r0") = operation, *r1 __asm__("r1") = arguments;
    __asm__ volatile("bkpt 0xAB" : "+r"(r0) : "r"(r1) : "memory");
    return r0;
}

/* The other exceptions are off, or become a hard fault. */
static const struct {
    char *stack;
    void (*reset)(void), (*non_maskable)(void), (*hard_fault)(void);
} spg_vectors __attribute__((used, section(".start"))) = {spg_stack_top, spegion_reset, spegion_fault, spegion_fault};
#endif

/* Gives how many bytes were left over. */
static size_t spg_transfer(uintptr_t operation, uintptr_t mode, uintptr_t bytes, size_t count) {
    static uintptr_t handles[3];
    uintptr_t arguments[3], *handle = &handles[mode / 4];
    arguments[0] = (uintptr_t)":tt", arguments[1] = mode, arguments[2] = 3;
    if (!*handle) *handle = spg_semihost(SPG_OPEN, arguments);
    arguments[0] = *handle, arguments[1] = bytes, arguments[2] = count;
    return spg_semihost(operation, arguments);
}

SPG_HOOK void spegion_write(bool is_error, const unsigned char *bytes, size_t count) {
    for (size_t left; count > 0; bytes += count - left, count = left) {
        left = spg_transfer(SPG_WRITE, is_error ? SPG_ERRORS : SPG_OUTPUT, (uintptr_t)bytes, count);
        if (left >= count && !is_error) spegion_exit(0); /* the reader has all that it wanted */
        if (left >= count) return;
    }
}

SPG_HOOK size_t spegion_read(unsigned char *bytes, size_t most) {
    size_t left = spg_transfer(SPG_READ, SPG_INPUT, (uintptr_t)bytes, most);
    return left < most ? most - left : 0;
}

/* The command line is `@` and then two letters from `a` to `p` for each byte, so that arguments can hold spaces. */
SPG_HOOK size_t spegion_arguments(char *text, size_t most) {
    uintptr_t arguments[2];
    size_t count = 0;
    arguments[0] = (uintptr_t)text, arguments[1] = most;
    if (spg_semihost(SPG_COMMAND_LINE, arguments) != 0 || text[0] != '@') return 0;
    for (const char *pair = text + 1; pair[0] && pair[1]; pair += 2) text[count++] = (char)((pair[0] - 'a') << 4 | (pair[1] - 'a'));
    return count;
}

SPG_HOOK void spegion_trap(const char *at, const char *kind) { (void)at, (void)kind; }

/* The heap ends where the stack's reserve starts. */
static uintptr_t spg_heap_end(void) { return spegion_stack_limit - (uintptr_t)spg_stack_reserve; }

SPG_HOOK void *spegion_memory(size_t least, size_t *bytes) {
#ifdef SPG_CHECKS_STACK
    uintptr_t stack = (uintptr_t)__builtin_frame_address(0);
#else
    uintptr_t stack = (uintptr_t)spg_stack_top;
#endif
    void *start = (void *)spg_heap_end();
    if (stack < spegion_stack_limit || (*bytes = (least + 7) & ~(size_t)7) > stack - spegion_stack_limit) return NULL;
    spegion_stack_limit += *bytes;
    return start;
}

#ifdef SPG_REPORT_PEAKS
#define SPG_PAINT 0xC5C5C5C5u

size_t spegion_region_peak;

static uint32_t *spg_lowest_painted(void) {
    uintptr_t top = (uintptr_t)spg_stack_top, most = (uintptr_t)4 << 20;
    return (uint32_t *)(top - spg_heap_end() > most ? top - most : spg_heap_end());
}

static __attribute__((noinline)) void spg_paint_stack(void) {
    char *end = (char *)__builtin_frame_address(0) - 64;
    for (volatile uint32_t *word = spg_lowest_painted(); (uintptr_t)word < (uintptr_t)end; word++) *word = SPG_PAINT;
}

static void spg_report(const char *what, size_t bytes) {
    unsigned char digits[11], *first = digits + sizeof digits;
    *--first = '\n';
    do *--first = (unsigned char)('0' + bytes % 10);
    while ((bytes /= 10) > 0);
    while (*what) spg_transfer(SPG_WRITE, SPG_ERRORS, (uintptr_t)what++, 1);
    spg_transfer(SPG_WRITE, SPG_ERRORS, (uintptr_t)first, (size_t)(digits + sizeof digits - first));
}

static void spg_report_peaks(void) {
    volatile uint32_t *word = spg_lowest_painted();
    while (*word == SPG_PAINT) word++;
    spg_report("peak of regions: ", spegion_region_peak);
    spg_report("peak of stack: ", (uintptr_t)spg_stack_top - (uintptr_t)word);
    spg_report("stack reserved: ", (uintptr_t)spg_stack_reserve);
}
#endif

SPG_HOOK void spegion_exit(int code) {
    uintptr_t arguments[2];
#ifdef SPG_REPORT_PEAKS
    spg_report_peaks();
#endif
    arguments[0] = 0x20026, arguments[1] = (uintptr_t)code; /* the reason: the application has ended */
    for (;;) spg_semihost(SPG_EXIT, arguments);
}

SPG_HOOK void spegion_fault(void) {
    static const unsigned char message[] = "fault: the processor has raised an exception\n";
    spegion_write(true, message, sizeof message - 1);
    for (spegion_exit(71);;) continue;
}

void spegion_reset(void) {
    volatile uint32_t *word = spg_data_start;
#ifdef __ARM_FP
    *(volatile uint32_t *)0xE000ED88 |= 0xF << 20; /* turns the floating-point unit on */
    __asm__ volatile("dsb\nisb");
#endif
    for (const uint32_t *image = spg_data_image; word < spg_data_end;) *word++ = *image++;
    while (word < spg_static_end) *word++ = 0;
    spegion_stack_limit = (uintptr_t)spg_static_end + (uintptr_t)spg_stack_reserve;
#ifdef SPG_REPORT_PEAKS
    spg_paint_stack();
#endif
    for (spegion_exit(main());;) continue;
}

/* GCC may call these four from any C that is linked in. */

SPG_HOOK void *memmove(void *to, const void *from, size_t count) {
    for (size_t done = 0; done < count; done++) {
        size_t at = (uintptr_t)to < (uintptr_t)from ? done : count - 1 - done;
        ((volatile char *)to)[at] = ((const char *)from)[at];
    }
    return to;
}

SPG_HOOK void *memcpy(void *to, const void *from, size_t count) { return memmove(to, from, count); }

SPG_HOOK void *memset(void *to, int byte, size_t count) {
    while (count-- > 0) ((volatile char *)to)[count] = (char)byte;
    return to;
}

SPG_HOOK int memcmp(const void *first, const void *second, size_t count) {
    const volatile unsigned char *a = first, *b = second;
    while (count > 0 && *a == *b) a++, b++, count--;
    return count > 0 ? *a - *b : 0;
}
