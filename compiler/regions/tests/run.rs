//! Every run of a script, by brute force. It knows regions and values, and nothing of places.

use super::script::{Function, Step};
use std::collections::BTreeSet;

/// More than any region has units.
const MOST_TRIPS: u8 = 9;

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
enum Region {
    Freed,
    Unbounded,
    Left(u8),
}

type Store = Vec<Region>;

#[derive(Default)]
struct Ends {
    on: BTreeSet<Store>,
    /// With the block that each has left.
    left: BTreeSet<(usize, Store)>,
}

#[derive(Clone, Default)]
struct Scope<'a> {
    /// The region of each variable.
    variables: Vec<usize>,
    blocks: usize,
    callback: Option<(&'a [Step], Box<Scope<'a>>)>,
}

pub struct Fault;

pub fn faults(main: &[Step]) -> bool {
    inner(main, Store::new(), &Scope::default()).is_err()
}

impl Ends {
    fn only(store: Store) -> Ends {
        Ends { on: [store].into(), ..Ends::default() }
    }

    fn or(mut self, other: Ends) -> Ends {
        self.on.extend(other.on);
        self.left.extend(other.left);
        self
    }

    fn then(self, next: impl Fn(Store) -> Result<Ends, Fault>) -> Result<Ends, Fault> {
        self.on.into_iter().try_fold(Ends { left: self.left, ..Ends::default() }, |all, store| Ok(all.or(next(store)?)))
    }
}

/// The regions that it makes are out of reach afterwards, and are dropped so that like runs meet.
fn inner(steps: &[Step], store: Store, scope: &Scope) -> Result<Ends, Fault> {
    let count = store.len();
    let Ends { on, left } = sequence(steps, store, scope)?;
    Ok(Ends {
        on: on.iter().map(|store| store[..count].to_vec()).collect(),
        left: left.iter().map(|(block, store)| (*block, store[..count].to_vec())).collect(),
    })
}

fn sequence(steps: &[Step], store: Store, scope: &Scope) -> Result<Ends, Fault> {
    let Some((first, rest)) = steps.split_first() else { return Ok(Ends::only(store)) };
    let mut after = scope.clone();
    if let Step::New { .. } = first {
        after.variables.push(store.len());
    } else if let Step::Merge { from, .. } = first {
        after.variables.push(scope.variables[*from]);
    }
    step(first, store, scope)?.then(|store| sequence(rest, store, &after))
}

fn step(step: &Step, mut store: Store, scope: &Scope) -> Result<Ends, Fault> {
    let live = |store: &Store, variable: &usize| {
        Some(scope.variables[*variable]).filter(|&region| store[region] != Region::Freed).ok_or(Fault)
    };
    let given = |function: &Function| function.given.iter().map(|&variable| scope.variables[variable]).collect();
    match step {
        Step::New { size, .. } => store.push(size.map_or(Region::Unbounded, Region::Left)),
        Step::Touch(variable) | Step::Merge { from: variable, .. } => {
            live(&store, variable)?;
        }
        Step::Charge(variable, units) => {
            let region = live(&store, variable)?;
            if let Region::Left(left) = &mut store[region] {
                *left = left.checked_sub(*units).ok_or(Fault)?;
            }
        }
        Step::Free(variable) => {
            let region = live(&store, variable)?;
            store[region] = Region::Freed;
        }
        Step::IfFits(variable, units, yes, no) => {
            let is_full = matches!(store[live(&store, variable)?], Region::Left(left) if left < *units);
            return inner(if is_full { no } else { yes }, store, scope);
        }
        Step::Choice(first, second) => return Ok(inner(first, store.clone(), scope)?.or(inner(second, store, scope)?)),
        Step::Block(body) => {
            let Ends { mut on, left } = inner(body, store, &Scope { blocks: scope.blocks + 1, ..scope.clone() })?;
            let (here, left): (BTreeSet<_>, _) = left.into_iter().partition(|(block, _)| *block == scope.blocks);
            on.extend(here.into_iter().map(|(_, store)| store));
            return Ok(Ends { on, left });
        }
        Step::Leave(block) => return Ok(Ends { left: [(*block, store)].into(), ..Ends::default() }),
        Step::MayLeave(block) => return Ok(Ends { left: [(*block, store.clone())].into(), ..Ends::only(store) }),
        Step::Stop => return Ok(Ends::default()),
        Step::Loop(trips, body) => {
            let mut ends = Ends::only(store);
            for _ in 0..trips.unwrap_or(MOST_TRIPS) {
                ends = ends.then(|store| inner(body, store, scope))?;
            }
            ends.on.retain(|_| trips.is_some());
            return Ok(ends);
        }
        Step::Call { function, callback } => {
            let callback = callback.as_ref().map(|callback| {
                (
                    &callback.body[..],
                    Box::new(Scope { variables: given(callback), blocks: 0, callback: scope.callback.clone() }),
                )
            });
            return inner(&function.body, store, &Scope { variables: given(function), blocks: 0, callback });
        }
        Step::CallBack => {
            let (body, captured) = scope.callback.as_ref().unwrap();
            return inner(body, store, captured);
        }
    }
    Ok(Ends::only(store))
}
