/* The record is the file that SPEGION_PROFILE names, which the driver has made. With POSIX it is mapped, and so outlasts
 * a signal. Elsewhere it is written back at the exit. This file comes before hosted.c. */
#include "posix.h"
#include "profile.h"
#include "program.h"

#include <stdio.h>
#include <stdlib.h>

static struct {
    spg_record *record;
    FILE *file;
    size_t bytes;
} spg_recording;

#if (defined(__unix__) || defined(__APPLE__)) && !defined(SPG_NO_POSIX)

#include <sys/mman.h>

/* Frames are larger here, and no recursion has become a loop. */
#ifndef SPG_STACK_BYTES
#define SPG_STACK_BYTES ((size_t)1 << 30)
#endif

static spg_record *spg_load_record(void) {
    void *start = mmap(NULL, spg_recording.bytes, PROT_READ | PROT_WRITE, MAP_SHARED, fileno(spg_recording.file), 0);
    fclose(spg_recording.file);
    return start == MAP_FAILED ? NULL : start;
}

#else

static void spg_save_record(void) {
    rewind(spg_recording.file);
    fwrite(spg_recording.record, 1, spg_recording.bytes, spg_recording.file);
}

static spg_record *spg_load_record(void) {
    spg_record *record = malloc(spg_recording.bytes);
    rewind(spg_recording.file);
    return record && fread(record, spg_recording.bytes, 1, spg_recording.file) && !atexit(spg_save_record) ? record : NULL;
}

#endif

SPG_API spg_record *spg_open_record(void) {
    const char *path = getenv("SPEGION_PROFILE");
    FILE *file = spg_recording.file = path ? fopen(path, "r+b") : NULL;
    long bytes = file && fseek(file, 0, SEEK_END) == 0 ? ftell(file) : 0;
    spg_recording.bytes = (size_t)bytes;
    if (bytes > (long)sizeof(spg_record)) spg_recording.record = spg_load_record();
    if (!spg_recording.record) spg_trap(NULL, "output: cannot open the record of the profile");
    return spg_recording.record;
}

/* Only a trap writes to the error stream. Its message is noted on the way to hosted.c, whose function gets this name. */
SPG_API void spg_system_write(bool is_error, const unsigned char *bytes, size_t count);

SPG_API void spg_host_write(bool is_error, const unsigned char *bytes, size_t count) {
    spg_record *record = spg_recording.record;
    for (size_t i = 0; is_error && record && i < count && record->message_length < SPG_MESSAGE_BYTES; i++) {
        record->message[record->message_length++] = bytes[i];
    }
    spg_system_write(is_error, bytes, count);
}

#define spg_host_write spg_system_write
