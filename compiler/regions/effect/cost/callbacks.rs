//! Putting in what one call of a callback charges, for each of its calls.

use super::Cost;
use super::bound::{Bound, Role};
use super::charge::{Charge, Why};
use super::path::{Path, Refill};
use super::tally::{Part, Tally};
use crate::base::{SortedMap, SortedSet};
use crate::logic::Size;
use crate::regions::effect::Subject;
use crate::regions::effect::trace::Note;

type Callees = SortedMap<Subject, Cost>;

fn times(count: &Size, calls: &Charge, each: &Tally) -> Tally {
    each.map_parts(&|_, one| Charge::new(count * &one.amount, Why::Calls(calls.clone(), one.clone())))
}

fn without_calls(tally: &Tally, callees: &Callees) -> Tally {
    tally.map_terms(&|subject| (!callees.contains_key(&subject)).then_some(Part::Of(subject)))
}

/// A callback that a path calls.
struct Called<'a> {
    subject: Subject,
    count: &'a Charge,
    each: &'a Cost,
}

fn calls<'a>(tally: &'a Tally, callees: &'a Callees) -> impl Iterator<Item = Called<'a>> {
    tally.terms.iter().filter_map(|(&subject, count)| Some(Called { subject, count, each: callees.get(&subject)? }))
}

/// Each call at its dearest, whether it has ended or not.
fn at_most(tally: &Tally, callees: &Callees) -> Tally {
    let mut sum = without_calls(tally, callees);
    for Called { count, each, .. } in calls(tally, callees) {
        sum = sum.plus(&times(&count.amount, count, &Tally::envelope(each.paths().map(|path| &path.total))));
    }
    sum
}

/// The path with each call gone through to its end, but for the one call of `running` that it ends in.
fn with_calls_done(path: &Path, callees: &Callees, running: Option<Subject>) -> Vec<Path> {
    let mut totals = Bound::new(Role::Spent, [without_calls(&path.total, callees).into()]);
    let mut late: SortedSet<Part> = path.late.clone();
    for Called { subject, count, each } in calls(&path.total, callees) {
        let done = if Some(subject) == running { count.amount.less_one() } else { count.amount.clone() };
        totals =
            totals.then(&Bound::new(Role::Spent, each.spent.paths().map(|one| times(&done, count, &one.total).into())));
        late.extend(each.paths().flat_map(|inner| inner.total.regions()));
    }
    let refill = |refill: &Refill| Refill { since: at_most(&refill.since, callees), ..refill.clone() };
    let refills: Vec<Refill> = path.refills.iter().map(refill).collect();
    totals
        .paths()
        .map(|each| Path {
            total: each.total.clone(),
            refills: refills.clone(),
            late: late.clone(),
            cut_off: Note(path.cut_off.0.or(each.cut_off.0)),
        })
        .collect()
}

/// Whether a callback may fill a region to the brim with `fits`.
fn has_filling_call(path: &Path, callees: &Callees) -> bool {
    calls(&path.total, callees).any(|called| called.each.has_refills())
}

/// The last charge of a path is either its own or one inside a call.
fn needs(path: &Path, callees: &Callees) -> Vec<Path> {
    let mut paths = ending_outside_of_calls(path, callees);
    // A plain callback needs no more than it spends, which is counted by now.
    if calls(&path.total, callees).any(|called| !called.each.is_plain()) {
        for called in calls(&path.total, callees) {
            let count = &called.count.amount;
            for last in called.each.need.paths() {
                let is_counted =
                    count.less_one() == *count && called.each.spent.paths().any(|each| each.total.covers(&last.total));
                let running = if is_counted { Running::AmongTheDone } else { Running::Apart };
                paths.extend(ending_inside(&called, last, running, path, callees));
            }
        }
    }
    paths
}

fn ending_outside_of_calls(path: &Path, callees: &Callees) -> Vec<Path> {
    let mut paths = with_calls_done(path, callees, None);
    if has_filling_call(path, callees) && !path.late.contains(&Part::Own) {
        // What the calls have taken only matters to the regions that are charged after them.
        let own = path.map_tallies(&|tally| without_calls(tally, callees));
        let is_late = |part: Part| part.is_call() || path.late.contains(&part);
        let since = own.total.map_parts(&|part, charge| if is_late(part) { charge.clone() } else { Charge::default() });
        for each in &mut paths {
            each.refills.push(Refill { since: since.clone(), ..Refill::not_overdrawn() });
        }
        paths.push(own);
    }
    paths
}

/// How the call that a path ends in is counted.
#[derive(Clone, Copy, PartialEq)]
enum Running {
    Apart,
    /// 1 cannot be taken from the count, and a call that ends charges at least as much.
    AmongTheDone,
}

/// The path up to the charge at the end of `last`, which is a path of the callback.
fn ending_inside(called: &Called, last: &Path, running: Running, path: &Path, callees: &Callees) -> Vec<Path> {
    let since = times(&called.count.amount.at_most_one(), called.count, &last.total);
    let mut paths = with_calls_done(path, callees, Some(called.subject));
    for each in &mut paths {
        if running == Running::Apart {
            each.total = each.total.plus(&since);
        }
        // What the earlier calls have taken only matters to the regions that this one charges.
        if has_filling_call(path, callees) {
            each.refills.push(Refill { since: since.clone(), ..Refill::not_overdrawn() });
        }
        each.refills.extend_from_slice(&last.refills);
        each.cut_off = Note(each.cut_off.0.or(last.cut_off.0));
    }
    paths
}

impl Cost {
    /// `renews` tells whether a call can make a place stand for a new region.
    pub fn with_callbacks(&self, callees: &Callees, renews: &dyn Fn(Subject, Subject) -> bool) -> Cost {
        let is_stale = |refill: &Refill| {
            refill.place.subject().is_some_and(|place| refill.since.terms.keys().any(|&call| renews(call, place)))
        };
        let cost = self.without_refills(is_stale);
        let mut spent = Vec::new();
        for path in cost.spent.paths() {
            for mut done in with_calls_done(path, callees, None) {
                if has_filling_call(path, callees) {
                    done.refills.push(Refill::not_overdrawn());
                }
                spent.push(done);
            }
        }
        let spent = Bound::new(Role::Spent, spent);
        let (mixed, needed_mixes) = cost.mixes(callees);
        if cost.is_plain() && callees.values().all(Cost::is_plain) {
            return Cost { mixed, ..Cost::plain(spent.paths) };
        }
        let need = cost.need.paths().flat_map(|path| needs(path, callees)).chain(needed_mixes);
        Cost { need: Bound::new(Role::Need, need), spent, mixed }
    }

    /// Rule S10: the mixes that wait for further callbacks, and those that are needed because of these.
    fn mixes(&self, callees: &Callees) -> (Bound, Vec<Path>) {
        if self.mixed.is_empty() && !callees.values().any(Cost::can_mix) {
            return (Bound::NO_NEED, Vec::new());
        }
        let is_mixed = |called: &Called| {
            !called.each.mixed.is_empty() || (called.each.can_mix() && called.count.amount.as_constant() != Some(1))
        };
        let mut waiting = Vec::new();
        for path in self.need.paths().chain(self.mixed.paths()) {
            for called in calls(&path.total, callees).filter(is_mixed) {
                for last in called.each.need.paths().chain(called.each.mixed.paths()) {
                    waiting.extend(ending_inside(&called, last, Running::Apart, path, callees));
                }
            }
        }
        let mut needed = Vec::new();
        for path in self.mixed.paths() {
            let is_needed = calls(&path.total, callees).any(|called| !called.each.is_plain());
            if is_needed { &mut needed } else { &mut waiting }.extend(needs(path, callees));
        }
        waiting.retain(|path| path.total.has_calls());
        (Bound::new(Role::Need, waiting), needed)
    }
}
