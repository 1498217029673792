/* The algorithm of main.spg. */
#include "../common/allocation.h"
#include "../common/input.h"

enum { MOST_READINGS = 4, MOST_PAYLOAD_BYTES = 16 };

typedef struct Reading {
    int64_t value;
    struct Reading *next;
} Reading;

typedef struct {
    int64_t id;
    Reading *readings;
    uint8_t *payload;
    int64_t payload_bytes;
} Message;

static Message receive(int64_t id) {
    Message message = {.id = id, .payload_bytes = 1 + id % MOST_PAYLOAD_BYTES};
    for (int64_t i = 0; i < 1 + id % MOST_READINGS; i++) {
        Reading *reading = allocate(sizeof *reading);
        reading->value = id + i;
        reading->next = message.readings;
        message.readings = reading;
    }
    message.payload = allocate((size_t)message.payload_bytes);
    for (int64_t i = 0; i < message.payload_bytes; i++) message.payload[i] = (uint8_t)(id + i);
    return message;
}

static int64_t digest(Message message) {
    int64_t total = message.id;
    for (const Reading *reading = message.readings; reading; reading = reading->next) total += reading->value;
    for (int64_t i = 0; i < message.payload_bytes; i++) total += message.payload[i];
    return total;
}

static void release_message(Message message) {
    if (!RELEASES_EACH_OBJECT) return;
    for (Reading *reading = message.readings, *next; reading; reading = next) {
        next = reading->next;
        release(reading);
    }
    release(message.payload);
}

int main(void) {
    int64_t count = read_int(), checksum = 0;
    start_allocator();
    for (int64_t id = 0; id < count; id++) {
        ArenaMark mark = mark_arena();
        Message message = receive(id);
        checksum = (checksum * 31 + digest(message)) & 0xFFFFFFFF;
        release_message(message);
        reset_arena(mark);
    }
    printf("checksum: %" PRId64 "\n", checksum);
    return 0;
}
