//! The algorithm of main.spg.

use Color::{Black, Red};
use bumpalo::Bump;
use peers::{next_random, read_ints};

#[derive(Clone, Copy, PartialEq)]
enum Color {
    Red,
    Black,
}

type Tree<'a> = Option<&'a Node<'a>>;

struct Node<'a>(Color, Tree<'a>, i64, Tree<'a>);

fn rotated<'a>(left: Node<'a>, key: i64, right: Node<'a>, arena: &'a Bump) -> &'a Node<'a> {
    arena.alloc(Node(Red, Some(arena.alloc(left)), key, Some(arena.alloc(right))))
}

fn balance_left<'a>(left: &'a Node<'a>, key: i64, right: Tree<'a>, arena: &'a Bump) -> &'a Node<'a> {
    match *left {
        Node(Red, Some(&Node(Red, a, x, b)), y, c) | Node(Red, a, x, Some(&Node(Red, b, y, c))) => {
            rotated(Node(Black, a, x, b), y, Node(Black, c, key, right), arena)
        }
        _ => arena.alloc(Node(Black, Some(left), key, right)),
    }
}

fn balance_right<'a>(left: Tree<'a>, key: i64, right: &'a Node<'a>, arena: &'a Bump) -> &'a Node<'a> {
    match *right {
        Node(Red, Some(&Node(Red, b, y, c)), z, d) | Node(Red, b, y, Some(&Node(Red, c, z, d))) => {
            rotated(Node(Black, left, key, b), y, Node(Black, c, z, d), arena)
        }
        _ => arena.alloc(Node(Black, left, key, Some(right))),
    }
}

fn insert_below<'a>(tree: Tree<'a>, new_key: i64, arena: &'a Bump) -> &'a Node<'a> {
    let Some(node @ &Node(color, left, key, right)) = tree else { return arena.alloc(Node(Red, None, new_key, None)) };
    if new_key < key {
        let left = insert_below(left, new_key, arena);
        if color == Black {
            balance_left(left, key, right, arena)
        } else {
            arena.alloc(Node(Red, Some(left), key, right))
        }
    } else if new_key > key {
        let right = insert_below(right, new_key, arena);
        if color == Black {
            balance_right(left, key, right, arena)
        } else {
            arena.alloc(Node(Red, left, key, Some(right)))
        }
    } else {
        node
    }
}

fn insert<'a>(tree: Tree<'a>, new_key: i64, arena: &'a Bump) -> Tree<'a> {
    match insert_below(tree, new_key, arena) {
        &Node(Red, left, key, right) => Some(arena.alloc(Node(Black, left, key, right))),
        root => Some(root),
    }
}

fn checksum(tree: Tree, depth: i64) -> i64 {
    tree.map_or(0, |&Node(_, left, key, right)| checksum(left, depth + 1) + key * depth + checksum(right, depth + 1))
}

fn main() {
    let [inserts, rounds] = read_ints();
    let mut arena = Bump::new();
    let mut seed = 1;
    for _ in 0..rounds {
        let (mut tree, mut halfway) = (None, None);
        for i in 0..inserts {
            if i == inserts / 2 {
                halfway = tree;
            }
            seed = next_random(seed);
            tree = insert(tree, seed % (4 * inserts), &arena);
        }
        println!("halfway: {}, final: {}", checksum(halfway, 1), checksum(tree, 1));
        arena.reset();
    }
}
