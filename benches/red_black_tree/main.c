/* The algorithm of main.spg. */
#include "../common/allocation.h"
#include "../common/input.h"

typedef enum { RED, BLACK } Color;

typedef struct Node {
    REFERENCE_COUNT
    Color color;
    struct Node *left;
    int64_t key;
    struct Node *right;
} Node;

static Node *share(Node *tree) {
    if (tree) ADD_REFERENCE(tree);
    return tree;
}

static void drop(Node *tree) {
    if (!tree || !DROP_WAS_LAST_REFERENCE(tree)) return;
    drop(tree->left);
    drop(tree->right);
    release(tree);
}

/* This and the next three take over the references that they are given. */
static inline Node *node(Color color, Node *left, int64_t key, Node *right) {
    Node *tree = allocate(sizeof *tree);
    SET_FIRST_REFERENCE(tree);
    tree->color = color;
    tree->left = left;
    tree->key = key;
    tree->right = right;
    return tree;
}

static inline Node *rotated(Node *a, int64_t x, Node *b, int64_t y, Node *c, int64_t z, Node *d) {
    Node *left = node(BLACK, a, x, b), *right = node(BLACK, c, z, d);
    return node(RED, left, y, right);
}

#define IS_RED(tree) ((tree) && (tree)->color == RED)

static Node *balance_left(Node *left, int64_t key, Node *right) {
    Node *outer = left->left, *inner = left->right, *tree;
    if (left->color == RED && IS_RED(outer))
        tree = rotated(share(outer->left), outer->key, share(outer->right), left->key, share(inner), key, right);
    else if (left->color == RED && IS_RED(inner))
        tree = rotated(share(outer), left->key, share(inner->left), inner->key, share(inner->right), key, right);
    else
        return node(BLACK, left, key, right);
    drop(left);
    return tree;
}

static Node *balance_right(Node *left, int64_t key, Node *right) {
    Node *inner = right->left, *outer = right->right, *tree;
    if (right->color == RED && IS_RED(inner))
        tree = rotated(left, key, share(inner->left), inner->key, share(inner->right), right->key, share(outer));
    else if (right->color == RED && IS_RED(outer))
        tree = rotated(left, key, share(inner), right->key, share(outer->left), outer->key, share(outer->right));
    else
        return node(BLACK, left, key, right);
    drop(right);
    return tree;
}

/* Borrows `tree`. */
static Node *insert_below(Node *tree, int64_t new_key) {
    if (!tree) return node(RED, NULL, new_key, NULL);
    if (new_key < tree->key) {
        Node *left = insert_below(tree->left, new_key), *right = share(tree->right);
        return tree->color == BLACK ? balance_left(left, tree->key, right) : node(RED, left, tree->key, right);
    }
    if (new_key > tree->key) {
        Node *right = insert_below(tree->right, new_key), *left = share(tree->left);
        return tree->color == BLACK ? balance_right(left, tree->key, right) : node(RED, left, tree->key, right);
    }
    return share(tree);
}

/* Borrows `tree`. */
static Node *insert(Node *tree, int64_t new_key) {
    Node *root = insert_below(tree, new_key);
    if (root->color == BLACK) return root;
    Node *blackened = node(BLACK, share(root->left), root->key, share(root->right));
    drop(root);
    return blackened;
}

static int64_t checksum(const Node *tree, int64_t depth) {
    return tree ? checksum(tree->left, depth + 1) + tree->key * depth + checksum(tree->right, depth + 1) : 0;
}

int main(void) {
    int64_t inserts = read_int(), rounds = read_int(), seed = 1;
    start_allocator();
    for (int64_t round = 0; round < rounds; round++) {
        ArenaMark mark = mark_arena();
        Node *tree = NULL, *halfway = NULL;
        for (int64_t i = 0; i < inserts; i++) {
            Node *older = tree;
            if (i == inserts / 2) halfway = share(tree);
            seed = next_random(seed);
            tree = insert(older, seed % (4 * inserts));
            drop(older);
        }
        printf("halfway: %" PRId64 ", final: %" PRId64 "\n", checksum(halfway, 1), checksum(tree, 1));
        drop(halfway);
        drop(tree);
        reset_arena(mark);
    }
    return 0;
}
