"""The algorithm of main.spg."""

from typing import TypeAlias

Tree: TypeAlias = "tuple[Tree, Tree] | None"


def grow(depth: int) -> Tree:
    # A literal (None, None) would be one constant, and half of the nodes would never be allocated.
    leaf = None
    return (leaf, leaf) if depth == 0 else (grow(depth - 1), grow(depth - 1))


def count(tree: Tree) -> int:
    return 0 if tree is None else 1 + count(tree[0]) + count(tree[1])


def main() -> None:
    top = int(input())
    print(f"stretch tree of depth {top + 1}\t check: {count(grow(top + 1))}")
    kept = grow(top)
    for depth in range(4, top + 1, 2):
        trees = 1 << (top - depth + 4)
        nodes = sum(count(grow(depth)) for _ in range(trees))
        print(f"{trees}\t trees of depth {depth}\t check: {nodes}")
    print(f"long lived tree of depth {top}\t check: {count(kept)}")


if __name__ == "__main__":
    main()
