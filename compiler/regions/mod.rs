//! Regions, effects and sizes. Each function instance is summarised once, callees first, and a recursion until its
//! summaries settle. `docs/checker.md` has the rules.

mod counted;
mod demand;
mod display;
pub mod dump;
mod effect;
mod environment;
mod evaluate;
mod exposed;
mod infer;
pub mod inspect;
mod latents;
mod liveness;
mod placed;
mod recursion;
mod report;
mod spends;
mod summarise;
mod summary;
mod term;
#[cfg(test)]
mod tests;
mod variables;
mod verdict;

use crate::base::graph::Component;
use crate::base::{Code, Diagnostic, HashMap, HashSet, IndexVec, Span};
use crate::facts::{self, Entry, Flags, Knowledge, Point};
use crate::flow::{self, Flow, Reach};
use crate::ir::{FunctionId, Program, Proofs, TypeId, units};
use crate::logic::{Substitution, Unknowns};
use infer::{ClosureCopy, Extent};
use inspect::Inspections;
use std::borrow::Cow;
use std::rc::Rc;
use summarise::summarise;
use summary::{Summary, Tie};

#[derive(Clone, Copy, PartialEq)]
enum Purpose {
    Check,
    Measure,
}

pub struct Summaries {
    purpose: Purpose,
    /// The functions that are being summarised together.
    group: HashSet<FunctionId>,
    program: Rc<Program>,
    flow: Rc<Flow>,
    knowledge: Rc<Knowledge>,
    /// A function with an error that ends its checking has none, and neither have its callers.
    summaries: IndexVec<FunctionId, Option<Rc<Summary>>>,
    largest_closures: HashMap<TypeId, u64>,
    closure_copies: Vec<ClosureCopy>,
    inspections: Inspections,
}

/// Runs the whole checker. The result owns all that it needs, so it can be kept and asked later.
pub fn check(program: &Rc<Program>, diagnostics: &mut Vec<Diagnostic>) -> Summaries {
    let flow = Rc::new(flow::analyse(program));
    let attempt = |flags: Flags| {
        let mut found = Vec::new();
        let knowledge = Rc::new(facts::learn(program, &flow, flags, &mut found));
        let summaries = Summaries::new(program.clone(), flow.clone(), knowledge, Purpose::Check);
        (summaries.of_all_functions(&mut found), found)
    };
    let (mut summaries, mut found) = attempt(Flags::InContracts);
    // Each attempt is sound by itself, so the better one counts (rule P4).
    if summaries.knowledge.has_ignored_flags && found.iter().any(is_for_want_of_facts) {
        let second = attempt(Flags::All);
        if error_count(&second.1) < error_count(&found) {
            (summaries, found) = second;
        }
    }
    diagnostics.append(&mut found);
    summaries
}

fn error_count(diagnostics: &[Diagnostic]) -> usize {
    diagnostics.iter().filter(|each| each.is_error()).count()
}

fn is_for_want_of_facts(error: &Diagnostic) -> bool {
    [Code::Precondition, Code::Postcondition, Code::RegionOverflow, Code::ValueTooBig].contains(&error.code)
}

impl Summaries {
    fn new(program: Rc<Program>, flow: Rc<Flow>, knowledge: Rc<Knowledge>, purpose: Purpose) -> Summaries {
        Summaries {
            purpose,
            group: HashSet::default(),
            summaries: program.functions.iter().map(|_| None).collect(),
            program,
            flow,
            knowledge,
            largest_closures: HashMap::default(),
            closure_copies: Vec::new(),
            inspections: Inspections::default(),
        }
    }

    fn of_all_functions(mut self, diagnostics: &mut Vec<Diagnostic>) -> Summaries {
        let flow = self.flow.clone();
        let (specimens, own): (Vec<_>, Vec<_>) =
            flow.groups.iter().partition(|it| self.program.is_specimen(it.members[0]));
        self.summarise_groups(&own, diagnostics);
        self.check_closure_copies(diagnostics);
        // They come last, so that the verdict is the same with and without them.
        self.summarise_groups(&specimens, &mut Vec::new());
        self
    }

    /// Each group comes after those that it calls.
    fn summarise_groups(&mut self, groups: &[&Component<FunctionId>], diagnostics: &mut Vec<Diagnostic>) {
        for &id in groups.iter().flat_map(|group| &group.members) {
            let size = self.closure_size(id);
            let largest = self.largest_closures.entry(self.program.functions[id].ty).or_default();
            *largest = size.max(*largest);
        }
        for group in groups {
            self.group = group.members.iter().copied().collect();
            if !self.can_check() {
                continue;
            }
            match self.settle(group) {
                Ok(found) => diagnostics.extend(found),
                Err(error) => {
                    diagnostics.push(*error);
                    for &id in &group.members {
                        self.summaries[id] = None;
                    }
                }
            }
        }
    }

    fn entry(&self, function: FunctionId) -> &Entry {
        self.knowledge.entry(function).expect("only functions with an entry are checked")
    }

    /// In the first rounds of a recursion (rule R7), a callee that returns is not yet summarised so.
    fn reach(&self, function: FunctionId) -> Cow<'_, Reach> {
        let is_behind = |callee: &FunctionId| self.flow.returns(*callee) && !self.may_return(*callee);
        if self.program.functions[function].mentions.iter().any(is_behind) {
            Cow::Owned(self.flow.reach_if(&self.program, function, |callee| self.may_return(callee)))
        } else {
            Cow::Borrowed(self.flow.reach(function))
        }
    }

    fn may_return(&self, function: FunctionId) -> bool {
        self.summaries[function].as_ref().is_none_or(|summary| summary.effect.returns)
    }

    /// What the `wanted` unknowns of a function's parameter are at a call. `None` is all of them.
    fn arguments(&self, function: FunctionId, call: &Point, wanted: Option<&Unknowns>) -> Substitution {
        self.entry(function).param.given(&call.operands[0], wanted, &self.program.types)
    }

    fn get(&self, function: FunctionId) -> Rc<Summary> {
        self.summaries[function].clone().expect("callees are summarised first")
    }

    fn closure_size(&self, function: FunctionId) -> u64 {
        self.program.functions[function].site.map_or(1, |site| units::closure(&self.program, site))
    }

    fn largest_closure(&self, ty: TypeId) -> u64 {
        self.largest_closures.get(&ty).copied().unwrap_or_default()
    }

    /// Rule R8. The effect of a closure of unknown code cannot be moved to the place of its copy.
    fn check_closure_copies(&self, diagnostics: &mut Vec<Diagnostic>) {
        let mut tied: HashMap<TypeId, Span> = HashMap::default();
        for (function, summary) in self.program.functions.iter().zip(&self.summaries) {
            if summary.as_ref().is_some_and(|summary| summary.tie != Tie::None) {
                tied.insert(function.ty, function.span);
            }
        }
        for copy in &self.closure_copies {
            if let Some(&function) = tied.get(&copy.ty) {
                diagnostics.push(report::tied_closure(copy.span, function));
            }
        }
    }

    /// For a program that has been accepted, and starts at `entry`.
    pub fn proofs(&self, entry: FunctionId) -> Proofs {
        let returns = |id: &FunctionId| self.summaries[*id].is_some() && self.may_return(*id);
        Proofs {
            returning: self.summaries.indices().filter(returns).collect(),
            demands: self.measure(self.knowledge.clone(), entry),
        }
    }

    /// The function's type with its places and latent effect.
    pub fn show(&self, function: FunctionId) -> Option<String> {
        self.summaries[function].as_ref()?;
        let summary = summarise(self, function, Extent::Listing, &|_| true).ok()?.summary;
        Some(display::show(&self.program.types, &self.program.functions[function], &summary))
    }

    fn can_check(&self) -> bool {
        let is_ready = |callee: &FunctionId| self.group.contains(callee) || self.summaries[*callee].is_some();
        let is_sound = |&id: &FunctionId| {
            self.knowledge.entry(id).is_some() && self.program.functions[id].mentions.iter().all(is_ready)
        };
        self.group.iter().all(is_sound)
    }
}
