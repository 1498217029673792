//! Regions, effects and sizes. Each function instance is summarised once, callees first, and a recursion until its
//! summaries settle. `docs/checker.md` has the rules.

mod counted;
mod demand;
mod display;
mod effect;
mod environment;
mod evaluate;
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
mod variables;
mod verdict;

use crate::base::graph::{self, Component};
use crate::base::{Diagnostic, HashMap, HashSet, IndexVec, Span};
use crate::facts::{self, Entry, Knowledge, Point};
use crate::ir::{Function, FunctionId, Program, Proofs, TypeId, units};
use crate::logic::{Substitution, Unknowns};
use infer::Extent;
use std::rc::Rc;
use summarise::summarise;
use summary::Summary;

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
    knowledge: Rc<Knowledge>,
    /// A function with an error that ends its checking has none, and neither have its callers.
    summaries: IndexVec<FunctionId, Option<Rc<Summary>>>,
    largest_closures: HashMap<TypeId, u64>,
    closure_copies: Vec<(TypeId, Span)>,
}

/// Runs the whole checker. The result owns all that it needs, so it can be kept and asked later.
pub fn check(program: &Rc<Program>, diagnostics: &mut Vec<Diagnostic>) -> Summaries {
    let knowledge = Rc::new(facts::learn(program, diagnostics));
    summarise_all(program, knowledge, Purpose::Check, diagnostics)
}

fn summarise_all(
    program: &Rc<Program>,
    knowledge: Rc<Knowledge>,
    purpose: Purpose,
    diagnostics: &mut Vec<Diagnostic>,
) -> Summaries {
    let summaries = program.functions.iter().map(|_| None).collect();
    let (group, largest_closures, closure_copies) = Default::default();
    let mut all =
        Summaries { purpose, group, program: program.clone(), knowledge, summaries, largest_closures, closure_copies };
    let groups = graph::components(program.functions.len(), program.mentions());
    let (specimens, own): (Vec<_>, Vec<_>) = groups.into_iter().partition(|it| program.is_specimen(it.members[0]));
    all.summarise_groups(&own, diagnostics);
    all.check_closure_copies(diagnostics);
    // They come last, so that the verdict is the same with and without them.
    all.summarise_groups(&specimens, &mut Vec::new());
    all
}

impl Summaries {
    /// Each group comes after those that it calls.
    fn summarise_groups(&mut self, groups: &[Component<FunctionId>], diagnostics: &mut Vec<Diagnostic>) {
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

    /// What a closure of unknown code does to its own region is on record under the place of the original.
    fn check_closure_copies(&self, diagnostics: &mut Vec<Diagnostic>) {
        let is_tied = |&(id, function): &(FunctionId, &Function)| {
            function.site.is_some_and(|site| self.program.sites[site].is_fix)
                && self.summaries[id].as_ref().is_some_and(|summary| summary.depends_on_own_place())
        };
        let tied: HashMap<TypeId, Span> = self
            .program
            .functions
            .iter_enumerated()
            .filter(is_tied)
            .map(|(_, function)| (function.ty, function.span))
            .collect();
        diagnostics.extend(
            self.closure_copies.iter().filter_map(|(ty, copy)| Some(report::tied_closure(*copy, *tied.get(ty)?))),
        );
    }

    /// For a program that has been accepted, and starts at `entry`.
    pub fn proofs(&self, entry: FunctionId) -> Proofs {
        let returns = |id: &FunctionId| self.summaries[*id].as_ref().is_some_and(|summary| summary.effect.returns);
        Proofs { returning: self.summaries.indices().filter(returns).collect(), demands: demand::measure(self, entry) }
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
