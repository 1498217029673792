/* The algorithm of main.spg. */
#include "../common/allocation.h"
#include "../common/input.h"

typedef struct Board {
    REFERENCE_COUNT
    int64_t queen;
    struct Board *rest;
} Board;

typedef struct Boards {
    Board *board;
    struct Boards *rest;
} Boards;

static Board *add_queen(int64_t column, Board *rest) {
    Board *board = allocate(sizeof *board);
    SET_FIRST_REFERENCE(board);
    board->queen = column;
    board->rest = rest;
    if (rest) ADD_REFERENCE(rest);
    return board;
}

static Boards *push(Board *board, Boards *rest) {
    Boards *boards = allocate(sizeof *boards);
    boards->board = board;
    boards->rest = rest;
    return boards;
}

static Boards *drop_first(Boards *boards) {
    Boards *rest = boards->rest;
    Board *board = boards->board;
    while (board && DROP_WAS_LAST_REFERENCE(board)) {
        Board *older = board->rest;
        release(board);
        board = older;
    }
    release(boards);
    return rest;
}

static bool is_safe(int64_t column, const Board *board) {
    for (int64_t distance = 1; board; board = board->rest, distance++) {
        int64_t queen = board->queen;
        if (queen == column || queen == column + distance || queen == column - distance) return false;
    }
    return true;
}

/* Consumes `boards`. */
static Boards *add_row(int64_t size, Boards *boards) {
    Boards *extended = NULL;
    for (; boards; boards = drop_first(boards)) {
        Board *board = boards->board;
        for (int64_t column = 0; column < size; column++)
            if (is_safe(column, board)) extended = push(add_queen(column, board), extended);
    }
    return extended;
}

static int64_t count_solutions(int64_t size) {
    ArenaMark mark = mark_arena();
    Boards *boards = push(NULL, NULL);
    int64_t solutions = 0;
    for (int64_t row = 0; row < size; row++) boards = add_row(size, boards);
    for (; boards; boards = drop_first(boards)) solutions++;
    reset_arena(mark);
    return solutions;
}

int main(void) {
    int64_t size = read_int(), rounds = read_int();
    start_allocator();
    for (int64_t round = 0; round < rounds; round++) printf("solutions: %" PRId64 "\n", count_solutions(size));
    return 0;
}
