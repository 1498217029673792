/* The algorithm of main.spg. The text ends in a zero byte, which saves a test of the position. */
#include <string.h>

#include "../common/allocation.h"
#include "../common/input.h"

enum { MOST_RECORD_BYTES = 256 };

typedef struct {
    int64_t length;
    uint8_t bytes[];
} Text;

typedef struct Json {
    enum { NULL_VALUE, BOOLEAN, NUMBER, TEXT, SEQUENCE, OBJECT } kind;
    union {
        bool truth;
        int64_t number;
        Text *text;
        struct Item *items;
        struct Member *members;
    } as;
} Json;

/* Values are in their cells, and not behind a pointer. */
typedef struct Item {
    Json value;
    struct Item *next;
} Item;

typedef struct Member {
    Text *name;
    Json value;
    struct Member *next;
} Member;

static char *generate(int64_t records) {
    char *text = allocate((size_t)(records + 1) * MOST_RECORD_BYTES), *end = text;
    int64_t seed = 1;
    end += sprintf(end, "[");
    for (int64_t id = 0; id < records; id++) {
        seed = next_random(seed);
        end += sprintf(end, "%s{\"id\": %" PRId64, id == 0 ? "\n" : ",\n", id);
        end += sprintf(end, ", \"name\": \"sensor \\\"%" PRId64 "\\\"\\n\"", seed);
        end += sprintf(end, ", \"active\": %s", seed % 2 == 0 ? "true" : "false");
        end += sprintf(end, ", \"place\": {\"room\": \"north hall\", \"shelf\": null}, \"samples\": [");
        for (int64_t i = 0; i < seed % 8; i++)
            end += sprintf(end, "%s%" PRId64, i > 0 ? ", " : "", (seed >> i) % 2000 - 1000);
        end += sprintf(end, "]}");
    }
    sprintf(end, "\n]");
    return text;
}

static const uint8_t *text_start, *cursor;

static void reject(void) {
    printf("bad JSON at byte %td\n", cursor - text_start);
    exit(1);
}

static inline bool accept(uint8_t byte) {
    if (*cursor != byte) return false;
    cursor++;
    return true;
}

static inline void expect(uint8_t byte) {
    if (!accept(byte)) reject();
}

static inline void expect_word(const char *word) {
    while (*word) expect((uint8_t)*word++);
}

static inline void skip_space(void) {
    while (*cursor == ' ' || *cursor == '\n' || *cursor == '\r' || *cursor == '\t') cursor++;
}

static inline bool is_digit(uint8_t byte) { return '0' <= byte && byte <= '9'; }

static int64_t parse_number(void) {
    bool negative = accept('-');
    int64_t number = 0;
    if (!is_digit(*cursor)) reject();
    while (is_digit(*cursor)) number = 10 * number + (*cursor++ - '0');
    return negative ? -number : number;
}

static uint8_t unescape(uint8_t byte) {
    switch (byte) {
    case 'b': return '\b';
    case 'f': return '\f';
    case 'n': return '\n';
    case 'r': return '\r';
    case 't': return '\t';
    default:
        if (byte != '"' && byte != '\\' && byte != '/') reject();
        return byte;
    }
}

static Text *parse_string(void) {
    expect('"');
    const uint8_t *from = cursor;
    int64_t length = 0;
    for (; !accept('"'); cursor++, length++) {
        if (*cursor < ' ') reject();
        if (*cursor == '\\' && !*++cursor) reject();
    }
    Text *decoded = allocate(sizeof *decoded + (size_t)length);
    decoded->length = length;
    for (int64_t i = 0; i < length; i++, from++) decoded->bytes[i] = *from == '\\' ? unescape(*++from) : *from;
    return decoded;
}

static inline bool opens_empty(uint8_t close) {
    cursor++;
    skip_space();
    return accept(close);
}

static inline bool has_more(uint8_t close) {
    skip_space();
    if (accept(',')) return true;
    expect(close);
    return false;
}

static Json parse_value(void);

static Item *parse_items(void) {
    Item *items, **end = &items;
    do {
        Item *item = *end = allocate(sizeof *item);
        item->value = parse_value();
        end = &item->next;
    } while (has_more(']'));
    *end = NULL;
    return items;
}

static Member *parse_members(void) {
    Member *members, **end = &members;
    do {
        Member *member = *end = allocate(sizeof *member);
        skip_space();
        member->name = parse_string();
        skip_space();
        expect(':');
        member->value = parse_value();
        end = &member->next;
    } while (has_more('}'));
    *end = NULL;
    return members;
}

static Json parse_value(void) {
    skip_space();
    switch (*cursor) {
    case '[': return (Json){SEQUENCE, {.items = opens_empty(']') ? NULL : parse_items()}};
    case '{': return (Json){OBJECT, {.members = opens_empty('}') ? NULL : parse_members()}};
    case '"': return (Json){TEXT, {.text = parse_string()}};
    case 't': expect_word("true"); return (Json){BOOLEAN, {.truth = true}};
    case 'f': expect_word("false"); return (Json){BOOLEAN, {.truth = false}};
    case 'n': expect_word("null"); return (Json){.kind = NULL_VALUE};
    default: return (Json){NUMBER, {.number = parse_number()}};
    }
}

static void release_value(Json value) {
    if (!RELEASES_EACH_OBJECT) return;
    if (value.kind == TEXT) release(value.as.text);
    if (value.kind == SEQUENCE) {
        for (Item *item = value.as.items, *next; item; item = next) {
            next = item->next;
            release_value(item->value);
            release(item);
        }
    }
    if (value.kind == OBJECT) {
        for (Member *member = value.as.members, *next; member; member = next) {
            next = member->next;
            release(member->name);
            release_value(member->value);
            release(member);
        }
    }
}

static int64_t sum_bytes(const Text *text) {
    int64_t total = 0;
    for (int64_t i = 0; i < text->length; i++) total += text->bytes[i];
    return total;
}

static int64_t checksum(Json value) {
    int64_t total = 0;
    switch (value.kind) {
    case BOOLEAN: return value.as.truth ? 2 : 3;
    case NUMBER: return value.as.number;
    case TEXT: return sum_bytes(value.as.text);
    case SEQUENCE:
        for (const Item *item = value.as.items; item; item = item->next) total += checksum(item->value);
        return 4 + total;
    case OBJECT:
        for (const Member *member = value.as.members; member; member = member->next)
            total += sum_bytes(member->name) + checksum(member->value);
        return 5 + total;
    default: return 1;
    }
}

int main(void) {
    int64_t records = read_int(), rounds = read_int(), total = 0;
    start_allocator();
    const char *text = generate(records);
    for (int64_t round = 0; round < rounds; round++) {
        ArenaMark mark = mark_arena();
        cursor = text_start = (const uint8_t *)text;
        Json value = parse_value();
        total += checksum(value);
        release_value(value);
        reset_arena(mark);
    }
    printf("bytes: %zu, checksum: %" PRId64 "\n", strlen(text), total);
    return 0;
}
