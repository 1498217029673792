//! What is known of immutable integers and lengths at each point of a program. It proves `where` and `ensures`, and
//! tells the region checker the sizes. It knows nothing of places.

mod arithmetic;
mod branches;
mod contracts;
mod dump;
mod value;
mod walk;

use crate::base::{Diagnostic, HashMap, IndexVec};
use crate::flow::Flow;
use crate::ir::{ExprId, FunctionId, Program, SiteId};
use crate::logic::{Depth, Facts, Poly};
pub use dump::dump;
pub use value::Value;
use walk::Walk;

/// What holds when an operation takes place.
pub struct Point {
    pub facts: Facts,
    /// The function or lambda that it is in.
    function: FunctionId,
    /// For a loop, that of its inside.
    pub depth: Depth,
    pub operands: Vec<Value>,
    /// The size that is written there, or the trips of a `for` loop. `None` is `omega`.
    pub size: Option<Poly>,
}

/// What holds when a function starts.
pub struct Entry {
    pub param: Value,
    /// That of its parameter. Unknowns of less depth belong to the functions around a lambda.
    pub depth: Depth,
    pub facts: Facts,
    /// The size of each `spends`.
    pub spends: Vec<Option<Poly>>,
    /// The body ends in a contradiction, such as `assert(false)`. Callers learn that as they would `ensures false`.
    ensures_false: bool,
}

/// Which `Bool`s and variants give facts when they are tested. Such facts count toward the same limits as those
/// about integers, so a program that is proved without them may fail with them.
#[derive(Clone, Copy, PartialEq)]
pub enum Flags {
    /// Those that a predicate has spoken of.
    InContracts,
    /// Also those in variables and parameters.
    All,
}

#[derive(Default)]
pub struct Knowledge {
    /// Whether `Flags::All` would have given more facts.
    pub has_ignored_flags: bool,
    points: HashMap<ExprId, Point>,
    entries: HashMap<FunctionId, Entry>,
}

impl Knowledge {
    /// For an allocation, a new region, a `fits`, a call or a loop, in a function that has an entry.
    pub fn at(&self, expr: ExprId) -> &Point {
        &self.points[&expr]
    }

    pub fn find(&self, expr: ExprId) -> Option<&Point> {
        self.points.get(&expr)
    }

    /// A function has none if it is broken, or a lambda in a broken one.
    pub fn entry(&self, function: FunctionId) -> Option<&Entry> {
        self.entries.get(&function)
    }
}

pub fn learn(program: &Program, flow: &Flow, flags: Flags, diagnostics: &mut Vec<Diagnostic>) -> Knowledge {
    let mut lambdas: IndexVec<SiteId, Vec<FunctionId>> = program.sites.iter().map(|_| Vec::new()).collect();
    for (id, function) in program.functions.iter_enumerated() {
        if let Some(site) = function.site {
            lambdas[site].push(id);
        }
    }
    let mut walk = Walk::new(program, flow, flags, &lambdas, diagnostics);
    // Callees come first, so that a call knows what their bodies have shown.
    let order = flow.groups.iter().flat_map(|group| group.members.iter().copied());
    for id in order.filter(|&id| program.functions[id].site.is_none()) {
        let count = walk.diagnostics.len();
        walk.function(id);
        if program.is_specimen(id) {
            walk.diagnostics.truncate(count);
        }
    }
    Knowledge { has_ignored_flags: walk.has_ignored_flags.get(), ..walk.knowledge }
}
