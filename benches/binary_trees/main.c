/* The algorithm of main.spg. With ARENA, nodes come from a bump arena that is reserved up front and reset in one
 * step, with no test of any kind. Otherwise they come from malloc, and are freed one by one. */
#include <stdio.h>
#include <stdlib.h>

typedef struct Node {
    struct Node *left, *right;
} Node;

#ifdef ARENA
static Node *arena;

static Node *allocate(void) { return arena++; }
#else
static Node *allocate(void) { return malloc(sizeof(Node)); }

static void release(Node *tree) {
    if (!tree) return;
    release(tree->left);
    release(tree->right);
    free(tree);
}
#endif

static Node *grow(int depth) {
    Node *left = depth > 0 ? grow(depth - 1) : NULL;
    Node *right = depth > 0 ? grow(depth - 1) : NULL;
    Node *node = allocate();
    node->left = left;
    node->right = right;
    return node;
}

static long count(const Node *tree) { return tree ? 1 + count(tree->left) + count(tree->right) : 0; }

static long count_one(int depth) {
#ifdef ARENA
    Node *mark = arena;
    long nodes = count(grow(depth));
    arena = mark;
#else
    Node *tree = grow(depth);
    long nodes = count(tree);
    release(tree);
#endif
    return nodes;
}

int main(void) {
    int top;
    if (scanf("%d", &top) != 1) return 1;
#ifdef ARENA
    if (!(arena = malloc(sizeof(Node) << (top + 2)))) return 1;
#endif
    printf("stretch tree of depth %d\t check: %ld\n", top + 1, count_one(top + 1));
    Node *kept = grow(top);
    for (int depth = 4; depth <= top; depth += 2) {
        long trees = 1L << (top - depth + 4), nodes = 0;
        for (long i = 0; i < trees; i++) nodes += count_one(depth);
        printf("%ld\t trees of depth %d\t check: %ld\n", trees, depth, nodes);
    }
    printf("long lived tree of depth %d\t check: %ld\n", top, count(kept));
    return 0;
}
