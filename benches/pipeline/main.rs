//! The algorithm of main.spg.

use bumpalo::Bump;
use peers::read_ints;

/// Its links are unique, unlike those of `peers::List`, so it can be built from front to back.
struct List<'a>(Option<&'a mut (i64, List<'a>)>);

impl<'a> List<'a> {
    fn collect(numbers: impl Iterator<Item = i64>, arena: &'a Bump) -> Self {
        let mut list = List(None);
        let mut end = &mut list;
        for x in numbers {
            end = &mut end.0.insert(arena.alloc((x, List(None)))).1;
        }
        list
    }

    fn iter(&self) -> impl Iterator<Item = i64> {
        let mut rest = self;
        std::iter::from_fn(move || {
            let (head, tail) = rest.0.as_deref()?;
            rest = tail;
            Some(*head)
        })
    }
}

fn run_pipeline(numbers: &List, round: i64, arena: &Bump) -> i64 {
    let factor = 2 * round + 1;
    let scaled = List::collect(numbers.iter().map(|x| x * factor + round), arena);
    let kept = List::collect(scaled.iter().filter(|x| (x ^ round) & 6 != 0), arena);
    let mixed = List::collect(kept.iter().map(|x| x ^ factor), arena);
    mixed.iter().fold(0, |total, x| total + (x & factor))
}

fn main() {
    let [length, rounds] = read_ints();
    let (lasting, mut scratch) = (Bump::new(), Bump::new());
    let numbers = List::collect(0..length, &lasting);
    let mut checksum = 0;
    for round in 0..rounds {
        checksum = (checksum * 31 + run_pipeline(&numbers, round, &scratch)) & 0xFFFF_FFFF;
        scratch.reset();
    }
    println!("checksum: {checksum}");
}
