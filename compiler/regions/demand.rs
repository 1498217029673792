//! Rule S9: the most that each region is asked to hold. The program is summarised once more, with a gauge in place
//! of each budget.

use super::effect::Origin;
use super::effect::cost::{Charge, Why};
use super::{Purpose, Summaries};
use crate::base::{HashMap, HashSet};
use crate::facts::{self, Flags, Knowledge};
use crate::ir::FunctionId;
use crate::ir::demand::{Demands, Excess, Gauge, Reading};
use std::rc::Rc;

impl Summaries {
    /// For a program that has been accepted. `None` if a limit is reached.
    pub(super) fn measure(&self, knowledge: Rc<Knowledge>, entry: FunctionId) -> Option<Demands> {
        let measuring = Summaries::new(self.program.clone(), self.flow.clone(), knowledge, Purpose::Measure);
        let summaries = measuring.of_all_functions(&mut Vec::new());
        let effect = &summaries.summaries[entry].as_ref()?.effect;
        // Whatever place the entry leaves open is `glob` in a run.
        let glob = reading(&effect.shared_cost().for_region(|_| true));
        let gauges = effect.budgets().filter_map(|(key, budget)| match &key.origin {
            Origin::Gauge(gauge) => Some((gauge.clone(), reading(&budget.charged(key)))),
            Origin::Capacity(..) | Origin::Inherited(_) => None,
        });
        Some(Demands { gauges: gauges.collect(), glob })
    }

    /// For a plan of memory, where each byte counts: with and without the facts about all flags (rule P4).
    pub fn least_demands(&self, entry: FunctionId) -> Option<Demands> {
        let first = self.measure(self.knowledge.clone(), entry);
        if !self.knowledge.has_ignored_flags {
            return first;
        }
        // Its contracts are proved already, so it does not matter whether they are again.
        let knowledge = facts::learn(&self.program, &self.flow, Flags::All, &mut Vec::new());
        match (first, self.measure(Rc::new(knowledge), entry)) {
            (Some(first), Some(second)) => Some(lesser(first, second)),
            (first, second) => first.or(second),
        }
    }
}

fn units(reading: Reading) -> u128 {
    reading.map_or(u128::MAX, u128::from)
}

/// The gauges of a site only hold together, so each site takes all of them from one side. That is the second if it is
/// no worse for any chain of calls.
fn lesser(first: Demands, second: Demands) -> Demands {
    let site = |gauge: &Gauge| (gauge.site, gauge.quantity);
    let mut first_by_site: HashMap<_, Vec<&(Gauge, Reading)>> = HashMap::default();
    for each in &first.gauges {
        first_by_site.entry(site(&each.0)).or_default().push(each);
    }
    let mut worse = HashSet::default();
    for (gauge, reading) in &second.gauges {
        let of_site = first_by_site.get(&site(gauge)).into_iter().flatten();
        let mut counted = of_site.filter(|(other, _)| other.calls.iter().all(|call| gauge.calls.contains(call)));
        if !counted.any(|(_, other)| units(*other) >= units(*reading)) {
            worse.insert(site(gauge));
        }
    }
    let kept = first.gauges.into_iter().filter(|(gauge, _)| worse.contains(&site(gauge)));
    let taken = second.gauges.into_iter().filter(|(gauge, _)| !worse.contains(&site(gauge)));
    let glob = if units(second.glob) < units(first.glob) { second.glob } else { first.glob };
    Demands { gauges: kept.chain(taken).collect(), glob }
}

fn reading(charge: &Charge) -> Reading {
    charge.amount.ceiling().map(|most| u64::try_from(most).unwrap_or(u64::MAX)).ok_or_else(|| excess(charge))
}

/// Follows the part of a charge that has no bound, down to an allocation.
fn excess(mut charge: &Charge) -> Excess {
    let is_open = |part: &Charge| part.amount.ceiling().is_none();
    let mut excess = Excess::default();
    let mut call = None;
    while let Some(why) = &charge.why.0 {
        charge = match &**why {
            Why::Single(_, span) => return Excess { allocation: Some(*span), ..excess },
            Why::Both(first, second) | Why::Either(first, second) => {
                let is_first = first.amount.has_omega() || (!second.amount.has_omega() && is_open(first));
                if is_first { first } else { second }
            }
            Why::Call(span, inner) => {
                call = Some(*span);
                inner
            }
            Why::Loop(span, trips, each) => {
                if trips.ceiling().is_none() {
                    excess.repeated_by = Some(*span);
                }
                each
            }
            Why::Calls(_, each) | Why::Recursion(_, each) => {
                excess.repeated_by = excess.repeated_by.or(call);
                each
            }
        };
    }
    excess
}
