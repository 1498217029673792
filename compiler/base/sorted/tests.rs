//! Random operations, on these collections and on the B-trees that they stand in for.

use super::{SortedMap, SortedSet};
use fastrand::Rng;
use std::collections::{BTreeMap, BTreeSet};
use std::ops::Bound;

const KEYS: u8 = 12;

fn bound(rng: &mut Rng, key: u8) -> Bound<u8> {
    [Bound::Included(key), Bound::Excluded(key), Bound::Unbounded][rng.usize(..3)]
}

#[test]
fn the_map_does_what_a_b_tree_does() {
    let mut rng = Rng::with_seed(1);
    let mut map = SortedMap::new();
    let mut model = BTreeMap::new();
    for _ in 0..20_000 {
        let key = rng.u8(..KEYS);
        let value = rng.u64(..100);
        let end = key + rng.u8(1..5);
        let range = (bound(&mut rng, key), bound(&mut rng, end));
        match rng.u8(..8) {
            0 => {
                map.insert(key, value);
                model.insert(key, value);
            }
            1 => assert_eq!(map.get_or_insert_with(key, || value), model.entry(key).or_insert(value)),
            2 => {
                map.merge(key, value, |known, more| *known += more);
                *model.entry(key).or_default() += value;
            }
            3 => {
                let entries = [(end, value), (key, 1), (end, 2)];
                map.extend(entries);
                model.extend(entries);
            }
            4 => assert_eq!(map.remove(&key), model.remove(&key)),
            5 => {
                map.retain(|_, known| *known % 5 != value % 5);
                model.retain(|_, known| *known % 5 != value % 5);
            }
            6 => {
                for (_, known) in map.range_mut(range).chain(model.range_mut(range)) {
                    *known += 1;
                }
            }
            _ => assert!(map.split_off(&end).into_iter().eq(model.split_off(&end))),
        }
        assert!(map.iter().eq(&model));
        assert!(map.range(range).eq(model.range(range)));
        assert_eq!(map.get(&key), model.get(&key));
        assert_eq!(map.contains_key(&end), model.contains_key(&end));
        assert_eq!(map.first_key_value(), model.first_key_value());
        assert_eq!(map.last_key_value(), model.last_key_value());
    }
}

#[test]
fn the_set_does_what_a_b_tree_does() {
    let mut rng = Rng::with_seed(1);
    let mut set = SortedSet::new();
    let mut model = BTreeSet::new();
    for _ in 0..20_000 {
        let item = rng.u8(..KEYS);
        match rng.bool() {
            true => assert_eq!(set.insert(item), model.insert(item)),
            false => assert_eq!(set.remove(&item), model.remove(&item)),
        }
        let items: Vec<u8> = (0..rng.u8(..2 * KEYS)).map(|_| rng.u8(..KEYS)).collect();
        let other: SortedSet<u8> = items.iter().copied().collect();
        let other_model: BTreeSet<u8> = items.into_iter().collect();
        assert!(set.iter().eq(&model) && other.iter().eq(&other_model));
        assert!((&set | &other).into_iter().eq(&model | &other_model));
        assert!((&set & &other).into_iter().eq(&model & &other_model));
        assert_eq!(set.is_subset(&other), model.is_subset(&other_model));
        assert_eq!(set.is_superset(&other), model.is_superset(&other_model));
        assert_eq!(set.is_disjoint(&other), model.is_disjoint(&other_model));
        assert_eq!(set.cmp(&other), model.cmp(&other_model));
    }
}
