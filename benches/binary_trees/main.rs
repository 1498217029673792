//! The algorithm of main.spg.

use bumpalo::Bump;
use peers::read_ints;

type Tree<'a> = Option<&'a Node<'a>>;

struct Node<'a>(Tree<'a>, Tree<'a>);

fn grow(depth: i64, arena: &Bump) -> Tree<'_> {
    let node = if depth == 0 { Node(None, None) } else { Node(grow(depth - 1, arena), grow(depth - 1, arena)) };
    Some(arena.alloc(node))
}

fn count(tree: Tree) -> i64 {
    tree.map_or(0, |&Node(left, right)| 1 + count(left) + count(right))
}

fn count_one(depth: i64, arena: &mut Bump) -> i64 {
    let nodes = count(grow(depth, arena));
    arena.reset();
    nodes
}

fn main() {
    let [top] = read_ints();
    println!("stretch tree of depth {}\t check: {}", top + 1, count_one(top + 1, &mut Bump::new()));
    let (lasting, mut scratch) = (Bump::new(), Bump::new());
    let kept = grow(top, &lasting);
    for depth in (4..=top).step_by(2) {
        let trees = 1_i64 << (top - depth + 4);
        let nodes: i64 = (0..trees).map(|_| count_one(depth, &mut scratch)).sum();
        println!("{trees}\t trees of depth {depth}\t check: {nodes}");
    }
    println!("long lived tree of depth {top}\t check: {}", count(kept));
}
