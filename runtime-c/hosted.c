/* The host, on an operating system. With POSIX the program gets a large stack of its own, whose overflow is a trap.
 * Elsewhere, or with SPG_NO_POSIX, only standard C is used and the stack is the system's. */
#include "posix.h"
#include "program.h"
#include "spegion.h"

#include <stdlib.h>
#ifdef SPG_CALLS_C
#include <stdio.h>
#endif

static void spg_start_with(int argc, char **argv, bool is_interactive) {
    spg_string *args = argc > 1 ? spg_alloc(&spg_glob, (size_t)argc * SPG_SIZE(spg_string)) : NULL;
    for (int i = 1; i < argc; i++) {
        spg_string *arg = &args[i - 1];
        arg->bytes = (const unsigned char *)argv[i];
        for (arg->length = 0; arg->bytes[arg->length];) arg->length++;
    }
    spg_start(argc > 1 ? argc - 1 : 0, args, is_interactive);
}

#if (defined(__unix__) || defined(__APPLE__)) && !defined(SPG_NO_POSIX)

#include <errno.h>
#include <fcntl.h>
#include <pthread.h>
#include <signal.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <unistd.h>

#ifndef SPG_STACK_BYTES
#if defined(SPG_CHECKED) || defined(SPG_ASAN) || defined(__SANITIZE_ADDRESS__)
#define SPG_STACK_BYTES ((size_t)1 << 30)
#else
#define SPG_STACK_BYTES ((size_t)1 << 29)
#endif
#endif
/* Larger than any one frame, so that no call can step over it. */
#define SPG_GUARD_BYTES ((size_t)16 << 20)
#define SPG_HUGE_PAGE ((size_t)2 << 20)

static char *spg_guard;

static void *spg_map(size_t bytes) {
    void *start = mmap(NULL, bytes, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    return start == MAP_FAILED ? NULL : start;
}

/* The number after `key` in a small file. */
static SPG_COLD uint64_t spg_number_in(const char *path, const char *key, uint64_t otherwise) {
    char text[4096] = {0}, *start, *end;
    int file = open(path, O_RDONLY);
    bool is_read = file >= 0 && read(file, text, sizeof text - 1) > 0;
    uint64_t number;
    if (file >= 0) close(file);
    if (!is_read || !(start = strstr(text, key))) return otherwise;
    number = strtoull(start += strlen(key), &end, 10);
    return end == start ? otherwise : number;
}

/* Linux promises more memory than it has, and kills the process that then uses it. */
static SPG_COLD bool spg_machine_has(uint64_t bytes) {
    uint64_t kilobytes = spg_number_in("/proc/meminfo", "MemAvailable:", UINT64_MAX >> 12) +
                         spg_number_in("/proc/meminfo", "SwapFree:", 0) + spg_number_in("/proc/self/status", "VmRSS:", 0);
    bytes += bytes / 15;
    return bytes <= kilobytes << 10 && bytes <= spg_number_in("/sys/fs/cgroup/memory.max", "", UINT64_MAX) &&
           bytes <= spg_number_in("/sys/fs/cgroup/memory/memory.limit_in_bytes", "", UINT64_MAX);
}

static void *spg_system_memory(size_t bytes, size_t earlier) {
    void *start = earlier + bytes < 8 * SPG_HUGE_PAGE || spg_machine_has((uint64_t)earlier + bytes) ? spg_map(bytes) : NULL;
#ifdef MADV_HUGEPAGE
    if (start && bytes >= 2 * SPG_HUGE_PAGE) madvise(start, bytes, MADV_HUGEPAGE);
#endif
    return start;
}

SPG_API void spg_host_write(bool is_error, const unsigned char *bytes, size_t count) {
#ifdef SPG_CALLS_C
    fflush(stdout); /* what C has printed comes first */
#endif
    while (count > 0) {
        ssize_t written = write(is_error ? STDERR_FILENO : STDOUT_FILENO, bytes, count);
        if (written < 0 && errno == EINTR) continue;
        if (written < 0 && is_error) return;
        if (written < 0 && errno == EPIPE) spg_host_exit(0); /* the reader has all that it wanted */
        if (written < 0) spg_trap(NULL, "output");
        bytes += written;
        count -= (size_t)written;
    }
}

SPG_API size_t spg_host_read(unsigned char *bytes, size_t most) {
    ssize_t count;
    do count = read(STDIN_FILENO, bytes, most);
    while (count < 0 && errno == EINTR);
    return count < 0 ? 0 : (size_t)count;
}

#ifdef SPG_CALLS_C
SPG_API void spg_host_exit(int code) { exit(code); }
#else
SPG_API void spg_host_exit(int code) { _exit(code); }
#endif

static void spg_on_bad_access(int number, siginfo_t *info, void *context) {
    (void)context;
    if ((uintptr_t)info->si_addr - (uintptr_t)spg_guard < SPG_GUARD_BYTES) spg_trap(NULL, "stack-overflow");
    signal(number, SIG_DFL); /* the access is tried again, and ends the process */
}

static void *spg_run_guarded(void *unused) {
    static char handler_stack[1 << 16];
    static stack_t stack;
    static struct sigaction action;
    stack.ss_sp = handler_stack;
    stack.ss_size = sizeof handler_stack;
    sigaltstack(&stack, NULL);
    action.sa_sigaction = spg_on_bad_access;
    action.sa_flags = SA_SIGINFO | SA_ONSTACK;
    sigemptyset(&action.sa_mask);
    sigaction(SIGSEGV, &action, NULL);
    sigaction(SIGBUS, &action, NULL);
    spg_program();
    spg_exit(0);
    return unused;
}

int main(int argc, char **argv) {
    size_t bytes = SPG_STACK_BYTES;
    struct rlimit limit;
    pthread_attr_t attributes;
    pthread_t thread;
    signal(SIGPIPE, SIG_IGN);
    spg_start_with(argc, argv, isatty(STDOUT_FILENO));

    /* Under a cap on address space, most of it is left for regions. */
    while (getrlimit(RLIMIT_AS, &limit) == 0 && bytes > limit.rlim_cur / 3 && bytes > SPG_HUGE_PAGE) bytes /= 2;
    while (!(spg_guard = spg_map(SPG_GUARD_BYTES + bytes)) && bytes > SPG_HUGE_PAGE) bytes /= 2;
    if (!spg_guard || mprotect(spg_guard, SPG_GUARD_BYTES, PROT_NONE) != 0 || pthread_attr_init(&attributes) != 0 ||
        pthread_attr_setstack(&attributes, spg_guard + SPG_GUARD_BYTES, bytes) != 0 ||
        pthread_create(&thread, &attributes, spg_run_guarded, NULL) != 0) {
        spg_out_of_memory();
    }
    return pthread_join(thread, NULL);
}

#else

#include <stdio.h>

static void *spg_system_memory(size_t bytes, size_t earlier) { return (void)earlier, malloc(bytes); }

SPG_API void spg_host_write(bool is_error, const unsigned char *bytes, size_t count) {
    FILE *stream = is_error ? stderr : stdout;
    if ((fwrite(bytes, 1, count, stream) < count || fflush(stream) != 0) && !is_error) spg_trap(NULL, "output");
}

/* A line at a time, as more may not have been typed yet. */
SPG_API size_t spg_host_read(unsigned char *bytes, size_t most) {
    size_t count = 0;
    int byte = 0;
    while (count < most && byte != '\n' && (byte = getchar()) != EOF) bytes[count++] = (unsigned char)byte;
    return count;
}

SPG_API void spg_host_exit(int code) { exit(code); }

int main(int argc, char **argv) {
    spg_start_with(argc, argv, false);
    spg_program();
    spg_exit(0);
    return 0;
}

#endif

/* Each supply adds half to the total, so that the pieces too small for a request stay a fraction of the whole. */
SPG_API void *spg_host_memory(size_t least, size_t *bytes) {
    static size_t total;
    for (size_t extra = total / 2 + ((size_t)1 << 20);; extra /= 2) {
        void *start = spg_system_memory(*bytes = SPG_ROUND(least > extra ? least : extra, 4096), total);
        if (start) total += *bytes;
        if (start || extra <= least) return start;
    }
}
