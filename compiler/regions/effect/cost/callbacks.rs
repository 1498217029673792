//! Putting in what one call of a callback charges, for each of its calls.

use super::Cost;
use super::bound::{Bound, Role};
use super::charge::{Charge, Why};
use super::path::{Path, Refill};
use super::tally::{Fate, Tally};
use crate::logic::Size;
use crate::regions::effect::Subject;
use std::collections::BTreeMap;

type Callees = BTreeMap<Subject, Cost>;

fn times(count: &Size, calls: &Charge, each: &Tally) -> Tally {
    each.map_parts(&|_, one| Charge::new(count * &one.amount, Why::Calls(calls.clone(), one.clone())))
}

fn without_calls(tally: &Tally, callees: &Callees) -> Tally {
    tally.map_terms(&|subject| if callees.contains_key(&subject) { Fate::Dropped } else { Fate::Term(subject) })
}

fn calls<'a>(tally: &'a Tally, callees: &'a Callees) -> impl Iterator<Item = (Subject, &'a Charge, &'a Cost)> {
    tally.terms.iter().filter_map(|(call, count)| Some((*call, count, callees.get(call)?)))
}

/// The path with each call gone through to its end, but for the one call of `running` that it ends in.
fn with_calls_done(path: &Path, callees: &Callees, running: Option<Subject>) -> Vec<Path> {
    let add = |total: Bound, (call, count, callee): (Subject, &Charge, &Cost)| {
        let done = if Some(call) == running { count.amount.less_one() } else { count.amount.clone() };
        total.then(&Bound::new(Role::Spent, callee.spent.paths().map(|each| times(&done, count, &each.total).into())))
    };
    let own = Bound::new(Role::Spent, [without_calls(&path.total, callees).into()]);
    let at_most = |since: &Tally| {
        calls(since, callees).fold(without_calls(since, callees), |sum, (_, count, callee)| {
            sum.plus(&times(&count.amount, count, &Tally::envelope(callee.paths().map(|each| &each.total))))
        })
    };
    let refill = |refill: &Refill| Refill { since: at_most(&refill.since), ..refill.clone() };
    let refills: Vec<Refill> = path.refills.iter().map(refill).collect();
    let totals = calls(&path.total, callees).fold(own, add);
    totals.paths().map(|each| Path { total: each.total.clone(), refills: refills.clone() }).collect()
}

/// The last charge of a path is either its own or one inside a call.
fn needs(path: &Path, callees: &Callees) -> Vec<Path> {
    let mut paths = with_calls_done(path, callees, None);
    if calls(&path.total, callees).any(|(_, _, callee)| callee.has_refills()) {
        // An own charge is nothing to a region that no own charge goes to.
        let unless_own = Refill { since: without_calls(&path.total, callees), ..Refill::not_overdrawn() };
        paths.iter_mut().for_each(|each| each.refills.push(unless_own.clone()));
    }
    let is_covered = |_: &(Subject, &Charge, &Cost)| calls(&path.total, callees).all(|(.., callee)| callee.is_plain());
    for (call, count, callee) in calls(&path.total, callees).filter(|each| !is_covered(each)) {
        let once = count.amount.at_most_one();
        for before in with_calls_done(path, callees, Some(call)) {
            paths.extend(callee.need.paths().map(|last| Path {
                total: before.total.plus(&times(&once, count, &last.total)),
                refills: [&before.refills[..], &last.refills].concat(),
            }));
        }
    }
    paths
}

impl Cost {
    /// `renews` tells whether a call can make a place stand for a new region.
    pub fn with_callbacks(&self, callees: &Callees, renews: &dyn Fn(Subject, Subject) -> bool) -> Cost {
        let is_stale = |refill: &Refill| {
            refill.place.is_some_and(|place| refill.since.terms.keys().any(|&call| renews(call, place)))
        };
        let cost = self.without_refills(is_stale);
        let spent = cost.spent.paths().flat_map(|path| {
            let is_refilled = calls(&path.total, callees).any(|(_, _, callee)| callee.has_refills());
            with_calls_done(path, callees, None).into_iter().map(move |mut path| {
                path.refills.extend(is_refilled.then(Refill::not_overdrawn));
                path
            })
        });
        let spent = Bound::new(Role::Spent, spent);
        if cost.is_plain() && callees.values().all(Cost::is_plain) {
            return Cost::plain(spent.paths);
        }
        Cost { need: Bound::new(Role::Need, cost.need.paths().flat_map(|path| needs(path, callees))), spent }
    }
}
