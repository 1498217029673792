//! Rule S9: the most that each region is asked to hold. The program is summarised once more, with a gauge in place
//! of each budget.

use super::effect::Origin;
use super::effect::cost::{Charge, Why};
use super::{Purpose, Summaries};
use crate::ir::FunctionId;
use crate::ir::demand::{Demands, Excess, Reading};

/// For a program that has been accepted. `None` if a limit is reached.
pub fn measure(checked: &Summaries, entry: FunctionId) -> Option<Demands> {
    let Summaries { program, flow, knowledge, .. } = checked;
    let summaries = Summaries::new(program.clone(), flow.clone(), knowledge.clone(), Purpose::Measure)
        .of_all_functions(&mut Vec::new());
    let effect = &summaries.summaries[entry].as_ref()?.effect;
    // Whatever place the entry leaves open is `glob` in a run.
    let glob = reading(&effect.shared_cost().for_region(|_| true));
    let gauges = effect.budgets().filter_map(|(key, budget)| match &key.origin {
        Origin::Gauge(gauge) => Some((gauge.clone(), reading(&budget.charged(key)))),
        Origin::Capacity(..) | Origin::Inherited(_) => None,
    });
    Some(Demands { gauges: gauges.collect(), glob })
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
