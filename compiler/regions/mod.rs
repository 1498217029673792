//! Regions, effects and sizes. Each function instance is summarised once, callees first, and a recursion until its
//! summaries settle. `docs/checker.md` has the rules.

mod display;
mod effect;
mod evaluate;
mod infer;
mod latents;
mod liveness;
mod placed;
mod report;
mod summarise;
mod summary;
mod term;
mod variables;
mod verdict;

use crate::base::graph::{self, Component};
use crate::base::{Code, Diagnostic, HashMap, HashSet, IndexVec, Span};
use crate::ir::{Function, FunctionId, Program, TypeId, units};
use infer::Depth;
use std::collections::VecDeque;
use std::rc::Rc;
use summarise::summarise;
use summary::Summary;

/// Rounds, beyond some for each function and parameter in it, in which a recursion must settle.
const ROUNDS: usize = 40;

pub struct Summaries<'a> {
    program: &'a Program,
    /// A function with an error that ends its checking has none, and neither have its callers.
    summaries: IndexVec<FunctionId, Option<Rc<Summary>>>,
    largest_closures: HashMap<TypeId, u64>,
    closure_copies: Vec<(TypeId, Span)>,
}

pub fn check<'a>(program: &'a Program, diagnostics: &mut Vec<Diagnostic>) -> Summaries<'a> {
    let summaries = program.functions.iter().map(|_| None).collect();
    let mut all = Summaries { program, summaries, largest_closures: HashMap::default(), closure_copies: Vec::new() };
    for (id, function) in program.functions.entries() {
        let size = all.closure_size(id);
        let largest = all.largest_closures.entry(function.ty).or_default();
        *largest = size.max(*largest);
    }
    let edges = program
        .functions
        .entries()
        .flat_map(|(id, function)| function.mentions.iter().map(move |&callee| (id, callee)));
    for component in graph::components(program.functions.len(), edges) {
        if all.can_check(&component)
            && let Err(error) = all.settle(&component, diagnostics)
        {
            diagnostics.push(*error);
            component.members.iter().for_each(|&id| all.summaries[id] = None);
        }
    }
    all.check_closure_copies(diagnostics);
    all
}

impl Summaries<'_> {
    fn get(&self, function: FunctionId) -> Rc<Summary> {
        self.summaries[function].clone().expect("callees are summarised first")
    }

    fn closure_size(&self, function: FunctionId) -> u64 {
        self.program.functions[function].site.map_or(1, |site| units::closure(self.program, site))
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
            .entries()
            .filter(is_tied)
            .map(|(_, function)| (function.ty, function.span))
            .collect();
        diagnostics.extend(
            self.closure_copies.iter().filter_map(|(ty, copy)| Some(report::tied_closure(*copy, *tied.get(ty)?))),
        );
    }

    /// The function's type with its places and latent effect.
    pub fn show(&self, function: FunctionId) -> Option<String> {
        self.summaries[function].as_ref()?;
        let function = &self.program.functions[function];
        let summary = summarise(self.program, self, function, Depth::Listing).ok()?.summary;
        Some(display::show(&self.program.types, function, &summary))
    }

    fn can_check(&self, component: &Component<FunctionId>) -> bool {
        let members: HashSet<FunctionId> = component.members.iter().copied().collect();
        let is_ready = |callee: &FunctionId| members.contains(callee) || self.summaries[*callee].is_some();
        members
            .iter()
            .map(|&id| &self.program.functions[id])
            .all(|function| !function.broken && function.mentions.iter().all(is_ready))
    }

    /// Summarises each member again whenever a summary that it rests on has changed. What is left when nothing
    /// changes is a fixed point, however it was reached, so only the last round's errors count.
    fn settle(
        &mut self,
        component: &Component<FunctionId>,
        diagnostics: &mut Vec<Diagnostic>,
    ) -> Result<(), Box<Diagnostic>> {
        let (program, members) = (self.program, &component.members);
        for &id in members.iter().filter(|_| component.cyclic) {
            self.summaries[id] =
                Some(Rc::new(summarise(program, self, &program.functions[id], Depth::Assumption)?.summary));
        }
        let mut pending: VecDeque<FunctionId> = members.iter().rev().copied().collect();
        let mut callers: HashMap<FunctionId, Vec<FunctionId>> = HashMap::default();
        let mut progress: HashMap<FunctionId, (usize, Vec<Diagnostic>)> = HashMap::default();
        while let Some(id) = pending.pop_front() {
            let mut next = summarise(program, self, &program.functions[id], Depth::Body)?;
            let (changes, errors) = progress.entry(id).or_default();
            *errors = next.diagnostics;
            self.closure_copies.extend(next.closure_copies);
            next.callees.into_iter().for_each(|callee| callers.entry(callee).or_default().push(id));
            if let Some(earlier) = &self.summaries[id] {
                if *changes >= latents::ROUNDS_BEFORE_WIDENING + members.len().min(8) {
                    next.summary.widen(earlier);
                }
                if next.summary == **earlier {
                    continue;
                }
                *changes += 1;
                if *changes > ROUNDS + members.len() + 3 * program.types.width(program.functions[id].param.ty) as usize
                {
                    let error = errors.iter().find(|error| error.is_error()).cloned();
                    return Err(Box::new(error.unwrap_or_else(|| unsettled(program, id))));
                }
            }
            self.summaries[id] = Some(Rc::new(next.summary));
            for caller in callers.remove(&id).unwrap_or_default() {
                if !pending.contains(&caller) {
                    pending.push_back(caller);
                }
            }
        }
        for id in members {
            diagnostics.extend(progress.remove(id).into_iter().flat_map(|(_, errors)| errors));
            self.summaries[*id]
                .iter_mut()
                .for_each(|summary| verdict::forget_overflows(&mut Rc::make_mut(summary).effect));
        }
        Ok(())
    }
}

fn unsettled(program: &Program, function: FunctionId) -> Diagnostic {
    let function = &program.functions[function];
    Diagnostic::new(
        Code::RegionMismatch,
        function.span,
        format!("each level of `{}` adds to the regions that it hands on", function.name),
    )
    .note("a place stands for one region at a time, so a result can only name a fixed number of regions")
    .help("allocate in one region that is passed down")
}
