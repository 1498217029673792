//! A map and a set as sorted vectors. Most of the checker's have one or two entries, for which a B-tree takes many times
//! the memory and the time. The methods mean what those of `BTreeMap` and `BTreeSet` do.
//! The `litemap` crate has no set, and no ranges of keys, and `check` takes more instructions with it.

mod map;
mod set;
#[cfg(test)]
mod tests;

pub use map::SortedMap;
pub use set::SortedSet;

/// A vector would start with room for four.
fn insert_at<T>(items: &mut Vec<T>, at: usize, item: T) {
    if items.capacity() == 0 { *items = vec![item] } else { items.insert(at, item) }
}
