//! Putting in what one call of a callback charges, for each of its calls.

use super::Cost;
use super::bound::{Bound, Role};
use super::charge::{Charge, Why};
use super::path::{Path, Refill};
use super::tally::{Fate, Tally, is_call};
use crate::base::{SortedMap, SortedSet};
use crate::logic::Size;
use crate::regions::effect::Subject;

type Callees = SortedMap<Subject, Cost>;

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
    let inner = calls(&path.total, callees).flat_map(|(.., callee)| callee.paths());
    let late: SortedSet<_> = inner.flat_map(|each| each.total.own_parts()).chain(path.late.iter().copied()).collect();
    totals
        .paths()
        .map(|each| Path { total: each.total.clone(), refills: refills.clone(), late: late.clone() })
        .collect()
}

/// The last charge of a path is either its own or one inside a call.
fn needs(path: &Path, callees: &Callees) -> Vec<Path> {
    let mut paths = with_calls_done(path, callees, None);
    let fills = calls(&path.total, callees).any(|(_, _, callee)| callee.has_refills());
    if fills && !path.late.contains(&None) {
        // What the calls have taken only matters to the regions that are charged after them.
        let own = path.map_tallies(&|tally| without_calls(tally, callees));
        let is_late = |part: Option<Subject>| is_call(part) || path.late.contains(&part);
        let since = own.total.map_parts(&|part, charge| if is_late(part) { charge.clone() } else { Charge::default() });
        paths.iter_mut().for_each(|each| each.refills.push(Refill { since: since.clone(), ..Refill::not_overdrawn() }));
        paths.push(own);
    }
    let is_covered = |_: &(Subject, &Charge, &Cost)| calls(&path.total, callees).all(|(.., callee)| callee.is_plain());
    for (call, count, callee) in calls(&path.total, callees).filter(|each| !is_covered(each)) {
        let once = count.amount.at_most_one();
        // Where 1 cannot be taken from the count, the running call is among those that are done.
        let is_counted_already = |last: &Path| {
            count.amount.less_one() == count.amount && callee.spent.paths().any(|each| each.total.covers(&last.total))
        };
        for before in with_calls_done(path, callees, Some(call)) {
            paths.extend(callee.need.paths().map(|last| {
                let since = times(&once, count, &last.total);
                // What the earlier calls have taken only matters to the regions that this one charges.
                let start = fills.then(|| Refill { since: since.clone(), ..Refill::not_overdrawn() });
                let refills = [&before.refills[..], start.as_slice(), &last.refills].concat();
                let total = if is_counted_already(last) { before.total.clone() } else { before.total.plus(&since) };
                Path { total, refills, late: before.late.clone() }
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
