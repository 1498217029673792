/* The algorithm of main.spg. */
#include <string.h>

#include "../common/allocation.h"
#include "../common/input.h"

enum { BLOCK_BYTES = 64 };

static const uint32_t INITIAL_STATE[8] = {
    0x6a09e667, 0xbb67ae85, 0x3c6ef372, 0xa54ff53a, 0x510e527f, 0x9b05688c, 0x1f83d9ab, 0x5be0cd19,
};

static const uint32_t ROUND_CONSTANTS[64] = {
    0x428a2f98, 0x71374491, 0xb5c0fbcf, 0xe9b5dba5, 0x3956c25b, 0x59f111f1, 0x923f82a4, 0xab1c5ed5,
    0xd807aa98, 0x12835b01, 0x243185be, 0x550c7dc3, 0x72be5d74, 0x80deb1fe, 0x9bdc06a7, 0xc19bf174,
    0xe49b69c1, 0xefbe4786, 0x0fc19dc6, 0x240ca1cc, 0x2de92c6f, 0x4a7484aa, 0x5cb0a9dc, 0x76f988da,
    0x983e5152, 0xa831c66d, 0xb00327c8, 0xbf597fc7, 0xc6e00bf3, 0xd5a79147, 0x06ca6351, 0x14292967,
    0x27b70a85, 0x2e1b2138, 0x4d2c6dfc, 0x53380d13, 0x650a7354, 0x766a0abb, 0x81c2c92e, 0x92722c85,
    0xa2bfe8a1, 0xa81a664b, 0xc24b8b70, 0xc76c51a3, 0xd192e819, 0xd6990624, 0xf40e3585, 0x106aa070,
    0x19a4c116, 0x1e376c08, 0x2748774c, 0x34b0bcb5, 0x391c0cb3, 0x4ed8aa4a, 0x5b9cca4f, 0x682e6ff3,
    0x748f82ee, 0x78a5636f, 0x84c87814, 0x8cc70208, 0x90befffa, 0xa4506ceb, 0xbef9a3f7, 0xc67178f2,
};

static inline uint32_t rotate(uint32_t x, int bits) { return x >> bits | x << (32 - bits); }

static inline uint32_t get_big_endian(const uint8_t *bytes) {
    return (uint32_t)bytes[0] << 24 | (uint32_t)bytes[1] << 16 | (uint32_t)bytes[2] << 8 | bytes[3];
}

static void set_big_endian(uint8_t *bytes, int count, uint64_t value) {
    for (int i = count - 1; i >= 0; i--, value >>= 8) bytes[i] = (uint8_t)value;
}

static void fill_schedule(uint32_t *restrict schedule, const uint8_t *block) {
    for (int i = 0; i < 16; i++) schedule[i] = get_big_endian(block + 4 * i);
    for (int i = 16; i < 64; i++) {
        uint32_t early = schedule[i - 15], late = schedule[i - 2];
        uint32_t early_mix = rotate(early, 7) ^ rotate(early, 18) ^ (early >> 3);
        uint32_t late_mix = rotate(late, 17) ^ rotate(late, 19) ^ (late >> 10);
        schedule[i] = schedule[i - 16] + early_mix + schedule[i - 7] + late_mix;
    }
}

static void compress(uint32_t *state, const uint32_t *schedule) {
    uint32_t a = state[0], b = state[1], c = state[2], d = state[3];
    uint32_t e = state[4], f = state[5], g = state[6], h = state[7];
    for (int i = 0; i < 64; i++) {
        uint32_t choice = (e & f) ^ (~e & g), majority = (a & b) ^ (a & c) ^ (b & c);
        uint32_t t1 = h + (rotate(e, 6) ^ rotate(e, 11) ^ rotate(e, 25)) + choice + ROUND_CONSTANTS[i] + schedule[i];
        uint32_t t2 = (rotate(a, 2) ^ rotate(a, 13) ^ rotate(a, 22)) + majority;
        h = g, g = f, f = e, e = d + t1;
        d = c, c = b, b = a, a = t1 + t2;
    }
    state[0] += a, state[1] += b, state[2] += c, state[3] += d;
    state[4] += e, state[5] += f, state[6] += g, state[7] += h;
}

static void absorb(uint32_t *state, const uint8_t *data, size_t length) {
    uint32_t schedule[64];
    for (size_t block = 0; block < length / BLOCK_BYTES; block++) {
        fill_schedule(schedule, data + block * BLOCK_BYTES);
        compress(state, schedule);
    }
}

static void sha256(const uint8_t *message, size_t length, uint32_t *state) {
    uint8_t tail[2 * BLOCK_BYTES] = {0};
    size_t rest = length % BLOCK_BYTES, tail_length = rest < BLOCK_BYTES - 8 ? BLOCK_BYTES : 2 * BLOCK_BYTES;
    memcpy(tail, message + length - rest, rest);
    tail[rest] = 0x80;
    set_big_endian(tail + tail_length - 8, 8, 8 * (uint64_t)length);
    memcpy(state, INITIAL_STATE, sizeof INITIAL_STATE);
    absorb(state, message, length);
    absorb(state, tail, tail_length);
}

int main(void) {
    size_t length = (size_t)read_int();
    int64_t rounds = read_int();
    start_allocator();
    uint8_t *message = allocate(length);
    for (size_t i = 0; i < length; i++) message[i] = (uint8_t)(i % 251);
    for (int64_t round = 0; round < rounds; round++) {
        uint32_t digest[8];
        sha256(message, length, digest);
        for (int i = 0; i < 8; i++) set_big_endian(message + 4 * i, 4, digest[i]);
    }
    for (int i = 0; i < 32; i++) printf("%02x", message[i]);
    printf("\n");
    return 0;
}
