//! The algorithm of main.spg.

use bumpalo::Bump;
use peers::{List, cons, items, next_random, read_ints};

type Numbers<'a> = List<'a, i64>;

fn merge<'a>(mut xs: Numbers<'a>, mut ys: Numbers<'a>, ascending: bool, arena: &'a Bump) -> Numbers<'a> {
    let mut merged = None;
    while let (Some(x), Some(y)) = (xs, ys) {
        if (x.head > y.head) == ascending {
            (merged, xs) = (cons(x.head, merged, arena), x.tail);
        } else {
            (merged, ys) = (cons(y.head, merged, arena), y.tail);
        }
    }
    items(xs.or(ys)).fold(merged, |merged, &x| cons(x, merged, arena))
}

/// Takes `count` elements off `xs`.
fn sort_prefix<'a>(xs: &mut Numbers<'a>, count: i64, ascending: bool, arena: &'a Bump) -> Numbers<'a> {
    let cell = (*xs)?;
    if count == 1 {
        *xs = cell.tail;
        return cons(cell.head, None, arena);
    }
    let first = sort_prefix(xs, count / 2, !ascending, arena);
    let second = sort_prefix(xs, count - count / 2, !ascending, arena);
    merge(first, second, ascending, arena)
}

fn main() {
    let [length, rounds] = read_ints();
    let mut arena = Bump::new();
    let mut seed = 1;
    for _ in 0..rounds {
        let mut numbers = None;
        for _ in 0..length {
            seed = next_random(seed);
            numbers = cons(seed, numbers, &arena);
        }
        let sorted = sort_prefix(&mut numbers, length, true, &arena);
        println!("checksum: {}", items(sorted).fold(0, |hash, x| (hash * 31 + x) & 0xFFFF_FFFF));
        arena.reset();
    }
}
