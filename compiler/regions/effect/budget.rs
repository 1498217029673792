//! The limits on what a region may be charged.

use super::cost::Cost;
use super::trace::Note;
use super::{RegionName, Subject, Subjects};
use crate::base::Span;
use crate::ir::Amount;
use std::collections::BTreeMap;

/// A chain of merges gives one origin exponentially many sets of names. More than this become one that covers them.
const BUDGETS_PER_ORIGIN: usize = 24;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Origin {
    /// A bounded region, and the `newrgn` or `split` that made it.
    Capacity(Amount, Span),
    /// The room of the region that this place stood for when the effect began.
    Inherited(Subject),
}

/// A limit on a region's charges. A merged region has one for each region that it may be.
#[derive(Clone, PartialEq)]
pub struct Budget {
    pub cost: Cost,
    pub name: Note<Option<RegionName>>,
}

/// The budgets by their origin and the open places that their region has gone by.
pub type Budgets = BTreeMap<(Origin, Subjects), Budget>;

/// Adds budgets to others. Two with one key are the same region on different paths or trips.
pub fn add_budgets(budgets: &mut Budgets, more: impl IntoIterator<Item = ((Origin, Subjects), Budget)>) {
    for ((origin, mut names), mut budget) in more {
        let kin = || budgets.range((origin, Subjects::new())..).map(|(key, _)| key).take_while(|key| key.0 == origin);
        if kin().count() >= BUDGETS_PER_ORIGIN {
            let keys: Vec<(Origin, Subjects)> = kin().cloned().collect();
            for (key, other) in keys.iter().filter_map(|key| budgets.remove_entry(key)) {
                names.extend(key.1);
                budget.cost = budget.cost.or(&other.cost);
            }
        }
        budgets.entry((origin, names)).and_modify(|known| known.cost = known.cost.or(&budget.cost)).or_insert(budget);
    }
}
