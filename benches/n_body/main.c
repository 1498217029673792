/* The algorithm of main.spg. */
#include <math.h>

#include "../common/allocation.h"
#include "../common/input.h"

#define TIME_STEP 0.01

typedef struct {
    double x, y, z, vx, vy, vz, mass;
} Body;

static Body make_body(int64_t index) {
    if (index == 0) return (Body){.mass = 1.0};
    double radius = (double)index, speed = 1.0 / sqrt(radius);
    return (Body){.x = radius, .vy = speed, .vz = 0.1 * speed, .mass = 0.0001 * radius};
}

static inline double squared_length(double x, double y, double z) { return x * x + y * y + z * z; }

static void advance(Body *bodies, int64_t count) {
    for (int64_t i = 0; i < count; i++) {
        /* A copy cannot alias `b`, so it stays in registers. */
        Body a = bodies[i];
        for (Body *b = bodies + i + 1; b < bodies + count; b++) {
            double dx = b->x - a.x, dy = b->y - a.y, dz = b->z - a.z;
            double squared = squared_length(dx, dy, dz), pull = TIME_STEP / (squared * sqrt(squared));
            double on_a = b->mass * pull, on_b = a.mass * pull;
            a.vx += dx * on_a;
            a.vy += dy * on_a;
            a.vz += dz * on_a;
            b->vx -= dx * on_b;
            b->vy -= dy * on_b;
            b->vz -= dz * on_b;
        }
        a.x += TIME_STEP * a.vx;
        a.y += TIME_STEP * a.vy;
        a.z += TIME_STEP * a.vz;
        bodies[i] = a;
    }
}

static double energy(const Body *bodies, int64_t count) {
    double total = 0.0;
    for (const Body *a = bodies; a < bodies + count; a++) {
        total += 0.5 * a->mass * squared_length(a->vx, a->vy, a->vz);
        for (const Body *b = a + 1; b < bodies + count; b++)
            total -= a->mass * b->mass / sqrt(squared_length(b->x - a->x, b->y - a->y, b->z - a->z));
    }
    return total;
}

int main(void) {
    int64_t count = read_int(), steps = read_int();
    start_allocator();
    Body *bodies = allocate((size_t)count * sizeof *bodies);
    for (int64_t i = 0; i < count; i++) bodies[i] = make_body(i);
    printf("energy: %.15f\n", energy(bodies, count));
    for (int64_t step = 0; step < steps; step++) advance(bodies, count);
    printf("energy: %.15f\n", energy(bodies, count));
    return 0;
}
