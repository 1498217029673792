/* Calls from C. A trap unwinds to the call, and drops all regions. */
#include "host.c"

/* GCC's own needs no C library, but a sanitizer does not see it. */
#if defined(__GNUC__) && (defined(__clang__) ? defined(__arm__) && !__STDC_HOSTED__ : !defined(__SANITIZE_ADDRESS__))
static void *spg_way_back[5];
#define SPG_SET_JUMP() __builtin_setjmp(spg_way_back)
#define SPG_JUMP() __builtin_longjmp(spg_way_back, 1)
#define SPG_APART __attribute__((noinline))
#else
#include <setjmp.h>
static jmp_buf spg_way_back;
#define SPG_SET_JUMP() setjmp(spg_way_back)
#define SPG_JUMP() longjmp(spg_way_back, 1)
#define SPG_APART
#endif

static struct {
    volatile bool is_busy;
    bool is_paused;  /* the state has been made, and the program waits for a request */
    bool is_unharmed; /* the call was stopped before it had changed anything */
    spegion_status status;
    int request;
    uint64_t replies[SPG_MOST_RESULTS];
} spg_library;

SPG_INLINE int64_t spg_request(void) { return spg_library.request; }
SPG_INLINE uint64_t spg_receive(int slot) { return (uint64_t)spg_received[slot].length; }
SPG_INLINE void *spg_lent(int slot) { return &spg_received[slot]; }
SPG_INLINE void spg_reply(int slot, uint64_t bits) { spg_library.replies[slot] = bits; }

static SPG_APART SPG_FATAL void spg_stop(spegion_status status) {
    spg_library.status = status;
    SPG_JUMP();
}

SPG_API void spg_host_exit(int code) { (void)code, spg_stop(SPEGION_EXIT); }

SPG_API void spg_trap(const char *at, const char *kind) {
    /* The start of each kind, in the order of the statuses. */
    static const char starts[][9] = {"overflow", "division", "out-of-b", "assertio", "input: ", "out-of-m", "stack-ov"};
    int found = 0;
    for (int same = 0; found < 7 && starts[found][same];) same = starts[found][same] == kind[same] ? same + 1 : (found++, 0);
    spg_flush();
    spegion_trap(at, kind);
    spg_stop((spegion_status)(found < 7 ? SPEGION_OVERFLOW + found : SPEGION_FAULT));
}

SPG_API void spg_trap_index(int64_t index, int64_t length, const char *at) { (void)index, spg_trap_length(length, at); }
SPG_API void spg_trap_length(int64_t length, const char *at) { (void)length, spg_trap(at, "out-of-bounds"); }
SPG_API void spg_out_of_memory(void) { spg_trap(NULL, "out-of-memory"); }
SPG_API void spg_fault(const char *code) { spg_trap(NULL, code); }

SPG_INLINE void spg_refuse(const char *at) {
    spg_library.is_unharmed = true;
    spg_fail(at);
}

/* An interrupt must see memory change in the order of the code. */
SPG_INLINE void spg_keep_order(void) {
#ifdef __GNUC__
    __asm__ volatile("" ::: "memory");
#endif
}

/* Whether no other call was under way. */
SPG_INLINE bool spg_enter(void) {
#if defined(__GCC_ATOMIC_BOOL_LOCK_FREE) && __GCC_ATOMIC_BOOL_LOCK_FREE == 2
    return !__atomic_test_and_set(&spg_library.is_busy, __ATOMIC_ACQUIRE);
#else
    if (spg_library.is_busy) return false;
    spg_library.is_busy = true;
    spg_keep_order();
    return true;
#endif
}

SPG_INLINE void spg_leave(void) {
#if defined(__GCC_ATOMIC_BOOL_LOCK_FREE) && __GCC_ATOMIC_BOOL_LOCK_FREE == 2
    __atomic_clear(&spg_library.is_busy, __ATOMIC_RELEASE);
#else
    spg_keep_order();
    spg_library.is_busy = false;
#endif
}

SPG_INLINE void spg_lend(int slot, const void *elements, size_t length) {
    spg_received[slot].bytes = elements;
    spg_received[slot].length = (int64_t)length;
}

static SPG_APART spegion_status spg_serve(int request) {
    spg_note_frame();
    spg_library.request = request;
    spg_library.status = SPEGION_OK;
    spg_library.is_unharmed = false;
    if (SPG_SET_JUMP() == 0) {
        if (SPG_HAS_STATE && !spg_library.is_paused) spg_program();
        spg_program();
        spg_flush();
    } else if (!spg_library.is_unharmed) {
        spg_library.is_paused = false;
    }
    if (!spg_library.is_paused) spg_start_over();
    return spg_library.status;
}
