//! A set of small numbers whose copies share what they have in common. One is kept for each moment of a function,
//! so a change or a union must only take time and memory for the parts that differ.

use std::ops::Range;
use std::rc::Rc;

const LEAF_SIZE: usize = u64::BITS as usize;

#[derive(Clone)]
pub struct Set {
    /// All members are less than this. It is `LEAF_SIZE` times a power of two.
    capacity: usize,
    node: Node,
}

#[derive(Clone)]
enum Node {
    /// The members among the first `LEAF_SIZE` numbers. Above the lowest level, it is empty.
    Bits(u64),
    /// At least one of them has a member.
    Halves(Rc<[Node; 2]>),
}

const EMPTY: Node = Node::Bits(0);

impl Set {
    pub fn for_numbers_below(limit: usize) -> Set {
        Set { capacity: limit.max(LEAF_SIZE).next_power_of_two(), node: EMPTY }
    }

    pub fn clear(&mut self) {
        self.node = EMPTY;
    }

    pub fn set(&mut self, number: usize, is_member: bool) {
        if self.has_any(&(number..number + 1)) != is_member {
            self.node.flip(number, self.capacity);
        }
    }

    pub fn add_all(&mut self, other: &Set) {
        self.node = self.node.union(&other.node);
    }

    pub fn has_any(&self, numbers: &Range<usize>) -> bool {
        self.node.has_any(numbers.start, numbers.end, self.capacity)
    }
}

impl Node {
    fn is_same(&self, other: &Node) -> bool {
        match (self, other) {
            (Node::Bits(own), Node::Bits(other)) => own == other,
            (Node::Halves(own), Node::Halves(other)) => Rc::ptr_eq(own, other),
            (Node::Bits(_), Node::Halves(_)) | (Node::Halves(_), Node::Bits(_)) => false,
        }
    }

    fn flip(&mut self, number: usize, capacity: usize) {
        match self {
            Node::Bits(bits) if capacity == LEAF_SIZE => *bits ^= 1 << number,
            Node::Bits(_) => {
                *self = Node::Halves(Rc::new([EMPTY, EMPTY]));
                self.flip(number, capacity);
            }
            Node::Halves(halves) => {
                let half = capacity / 2;
                Rc::make_mut(halves)[number / half].flip(number % half, half);
                if halves.iter().all(|half| half.is_same(&EMPTY)) {
                    *self = EMPTY;
                }
            }
        }
    }

    /// One of the two itself, if it has all members of the other.
    fn union(&self, other: &Node) -> Node {
        match (self, other) {
            (Node::Bits(own), Node::Bits(other)) => Node::Bits(own | other),
            (Node::Bits(_), full @ Node::Halves(_)) | (full @ Node::Halves(_), Node::Bits(_)) => full.clone(),
            (Node::Halves(own), Node::Halves(other)) if Rc::ptr_eq(own, other) => self.clone(),
            (Node::Halves(own), Node::Halves(other)) => {
                let both = [own[0].union(&other[0]), own[1].union(&other[1])];
                let is_both = |halves: &&Rc<[Node; 2]>| halves[0].is_same(&both[0]) && halves[1].is_same(&both[1]);
                let known = [own, other].into_iter().find(is_both).cloned();
                Node::Halves(known.unwrap_or_else(|| Rc::new(both)))
            }
        }
    }

    fn has_any(&self, start: usize, end: usize, capacity: usize) -> bool {
        let end = end.min(capacity);
        if start >= end {
            return false;
        }
        match self {
            Node::Bits(0) => false,
            Node::Bits(bits) => (bits >> start) << (LEAF_SIZE - (end - start)) != 0,
            Node::Halves(halves) => {
                let half = capacity / 2;
                end - start == capacity
                    || halves[0].has_any(start, end, half)
                    || halves[1].has_any(start.saturating_sub(half), end.saturating_sub(half), half)
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::Set;
    use std::collections::BTreeSet;

    #[test]
    fn copies_agree_with_plain_sets() {
        for (seed, limit) in [1, 5, 64, 65, 300, 5000].into_iter().enumerate() {
            let mut random = fastrand::Rng::with_seed(seed as u64);
            let mut versions = vec![(Set::for_numbers_below(limit), BTreeSet::new())];
            for _ in 0..1000 {
                let (mut set, mut plain) = random.choice(&versions).unwrap().clone();
                let number = random.usize(..limit);
                match random.u8(..4) {
                    0 => {
                        let member = plain.range(number..).next().copied().unwrap_or(number);
                        set.set(member, false);
                        plain.remove(&member);
                    }
                    1 => {
                        let other = random.choice(&versions).unwrap();
                        set.add_all(&other.0);
                        plain.extend(&other.1);
                    }
                    _ => {
                        set.set(number, true);
                        plain.insert(number);
                    }
                }
                versions.push((set, plain));
            }
            for (set, plain) in &versions {
                assert!(plain.iter().all(|&member| set.has_any(&(member..member + 1))));
                for _ in 0..20 {
                    let start = random.usize(..limit);
                    let range = start..random.usize(start..=limit);
                    assert_eq!(set.has_any(&range), plain.range(range.clone()).next().is_some(), "{range:?}");
                }
            }
        }
    }
}
