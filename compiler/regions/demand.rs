//! Rule S9: the most that each region is asked to hold. The program is summarised once more, with a gauge in place
//! of each budget.

use super::effect::Origin;
use super::effect::cost::{Charge, Why};
use super::{Purpose, Summaries, summarise_all};
use crate::ir::FunctionId;
use crate::ir::demand::{Demands, Excess, Reading};

/// For a program that has been accepted. `None` if a limit is reached.
pub fn measure(checked: &Summaries, entry: FunctionId) -> Option<Demands> {
    let summaries = summarise_all(&checked.program, checked.knowledge.clone(), Purpose::Measure, &mut Vec::new());
    let mut effect = summaries.summaries[entry].as_ref()?.effect.clone();
    // Whatever place the entry leaves open is `glob` in a run.
    let glob = reading(&effect.shared_cost().for_region(|_| true));
    let gauges = effect.all_budgets().flatten().filter_map(|((origin, names), budget)| match origin {
        Origin::Gauge(gauge) => Some((gauge.clone(), reading(&budget.cost.for_region(|it| names.contains(&it))))),
        _ => None,
    });
    Some(Demands { gauges: gauges.collect(), glob })
}

fn reading(charge: &Charge) -> Reading {
    charge.amount.ceiling().map(|most| u64::try_from(most).unwrap_or(u64::MAX)).ok_or_else(|| excess(charge))
}

/// Follows the part of a charge that has no bound, down to an allocation.
fn excess(mut charge: &Charge) -> Excess {
    let is_open = |part: &Charge| part.amount.ceiling().is_none();
    let (mut excess, mut call) = (Excess::default(), None);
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
                excess.repeated_by = trips.ceiling().is_none().then_some(*span).or(excess.repeated_by);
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
