/* The algorithm of main.spg. */
#include "../common/allocation.h"
#include "../common/input.h"

typedef struct Node {
    struct Node *left, *right;
} Node;

static Node *grow(int64_t depth) {
    Node *left = depth > 0 ? grow(depth - 1) : NULL;
    Node *right = depth > 0 ? grow(depth - 1) : NULL;
    Node *node = allocate(sizeof *node);
    node->left = left;
    node->right = right;
    return node;
}

static void release_tree(Node *tree) {
    if (!RELEASES_EACH_OBJECT || !tree) return;
    release_tree(tree->left);
    release_tree(tree->right);
    release(tree);
}

static int64_t count(const Node *tree) { return tree ? 1 + count(tree->left) + count(tree->right) : 0; }

static int64_t count_one(int64_t depth) {
    ArenaMark mark = mark_arena();
    Node *tree = grow(depth);
    int64_t nodes = count(tree);
    release_tree(tree);
    reset_arena(mark);
    return nodes;
}

int main(void) {
    int64_t top = read_int();
    start_allocator();
    printf("stretch tree of depth %" PRId64 "\t check: %" PRId64 "\n", top + 1, count_one(top + 1));
    Node *kept = grow(top);
    for (int64_t depth = 4; depth <= top; depth += 2) {
        int64_t trees = INT64_C(1) << (top - depth + 4), nodes = 0;
        for (int64_t i = 0; i < trees; i++) nodes += count_one(depth);
        printf("%" PRId64 "\t trees of depth %" PRId64 "\t check: %" PRId64 "\n", trees, depth, nodes);
    }
    printf("long lived tree of depth %" PRId64 "\t check: %" PRId64 "\n", top, count(kept));
    return 0;
}
