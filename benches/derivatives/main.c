/* The algorithm of main.spg. A function that builds an expression takes over the references that it is given. */
#include "../common/allocation.h"
#include "../common/input.h"

typedef enum { ZERO, ONE, X, NUMBER, SUM, PRODUCT, SIN, COS, EXP } Kind;

typedef struct Expr {
    REFERENCE_COUNT
    Kind kind;
    union {
        int64_t number;
        struct Expr *operand;
    } parts[];
} Expr;

static Expr *zero, *one, *x;

static inline Expr *make(Kind kind, size_t parts) {
    Expr *expr = allocate(sizeof *expr + parts * sizeof expr->parts[0]);
    SET_FIRST_REFERENCE(expr);
    expr->kind = kind;
    return expr;
}

static inline Expr *number(int64_t value) {
    Expr *expr = make(NUMBER, 1);
    expr->parts[0].number = value;
    return expr;
}

static inline Expr *unary(Kind kind, Expr *a) {
    Expr *expr = make(kind, 1);
    expr->parts[0].operand = a;
    return expr;
}

static inline Expr *binary(Kind kind, Expr *a, Expr *b) {
    Expr *expr = make(kind, 2);
    expr->parts[0].operand = a;
    expr->parts[1].operand = b;
    return expr;
}

static inline Expr *share(Expr *expr) {
    ADD_REFERENCE(expr);
    return expr;
}

static void drop(Expr *expr) {
    if (!DROP_WAS_LAST_REFERENCE(expr)) return;
    if (expr->kind > NUMBER) drop(expr->parts[0].operand);
    if (expr->kind == SUM || expr->kind == PRODUCT) drop(expr->parts[1].operand);
    release(expr);
}

static inline Expr *keep_first(Expr *kept, Expr *dropped) {
    drop(dropped);
    return kept;
}

static inline Expr *add(Expr *a, Expr *b) {
    if (a->kind == ZERO) return keep_first(b, a);
    if (b->kind == ZERO) return keep_first(a, b);
    return binary(SUM, a, b);
}

static inline Expr *multiply(Expr *a, Expr *b) {
    if (a->kind == ZERO) return keep_first(a, b);
    if (b->kind == ZERO || a->kind == ONE) return keep_first(b, a);
    if (b->kind == ONE) return keep_first(a, b);
    if (a->kind != NUMBER || b->kind != NUMBER) return binary(PRODUCT, a, b);
    int64_t product = a->parts[0].number * b->parts[0].number;
    drop(a);
    drop(b);
    return number(product);
}

/* Borrows `expr`. */
static Expr *derive(Expr *expr) {
    if (expr->kind <= NUMBER) return share(expr->kind == X ? one : zero);
    Expr *a = expr->parts[0].operand, *derived_a = derive(a);
    switch (expr->kind) {
    case SUM: return add(derived_a, derive(expr->parts[1].operand));
    case PRODUCT: {
        Expr *b = expr->parts[1].operand, *first_term = multiply(derived_a, share(b));
        return add(first_term, multiply(share(a), derive(b)));
    }
    case SIN: return multiply(derived_a, unary(COS, share(a)));
    case COS: return multiply(multiply(number(-1), derived_a), unary(SIN, share(a)));
    default: return multiply(derived_a, share(expr));
    }
}

static int64_t checksum(const Expr *expr) {
    switch (expr->kind) {
    case NUMBER: return expr->parts[0].number;
    case SUM: return 2 + checksum(expr->parts[0].operand) + checksum(expr->parts[1].operand);
    case PRODUCT: return 3 + checksum(expr->parts[0].operand) + checksum(expr->parts[1].operand);
    case SIN: return 4 + checksum(expr->parts[0].operand);
    case COS: return 5 + checksum(expr->parts[0].operand);
    case EXP: return 6 + checksum(expr->parts[0].operand);
    default: return 1;
    }
}

int main(void) {
    int64_t order = read_int(), rounds = read_int();
    start_allocator();
    zero = make(ZERO, 0);
    one = make(ONE, 0);
    x = make(X, 0);
    for (int64_t round = 0; round < rounds; round++) {
        ArenaMark mark = mark_arena();
        Expr *square = binary(PRODUCT, share(x), share(x));
        Expr *scaled = binary(PRODUCT, number(round + 2), share(x));
        Expr *expr = binary(PRODUCT, unary(EXP, square), unary(SIN, scaled));
        for (int64_t i = 0; i < order; i++) expr = keep_first(derive(expr), expr);
        printf("checksum: %" PRId64 "\n", checksum(expr));
        drop(expr);
        reset_arena(mark);
    }
    return 0;
}
