//! What the Rust programs share: their sizes, their data and an immutable list in an arena.

use bumpalo::Bump;

/// The `N` numbers on the first line of standard input.
pub fn read_ints<const N: usize>() -> [i64; N] {
    let mut line = String::new();
    std::io::stdin().read_line(&mut line).expect("standard input is text");
    let mut words = line.split_whitespace();
    std::array::from_fn(|_| words.next().and_then(|word| word.parse().ok()).expect("a number on standard input"))
}

/// Lehmer's generator, whose products also fit OCaml's 63 bits.
#[inline]
pub fn next_random(seed: i64) -> i64 {
    seed * 48271 % 2147483647
}

pub struct Cons<'a, T> {
    pub head: T,
    pub tail: List<'a, T>,
}

pub type List<'a, T> = Option<&'a Cons<'a, T>>;

#[inline]
pub fn cons<'a, T>(head: T, tail: List<'a, T>, arena: &'a Bump) -> List<'a, T> {
    Some(arena.alloc(Cons { head, tail }))
}

#[inline]
pub fn items<'a, T>(mut list: List<'a, T>) -> impl Iterator<Item = &'a T> {
    std::iter::from_fn(move || {
        let cell = list?;
        list = cell.tail;
        Some(&cell.head)
    })
}
