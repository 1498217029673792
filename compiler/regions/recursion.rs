//! Rule R7: the fixed point of a group of functions that call each other.

use super::infer::{Extent, Use};
use super::latents::{ROUNDS_BEFORE_WIDENING, ROUNDS_WITH_UNKNOWNS};
use super::summarise::summarise;
use super::{Summaries, counted, verdict};
use crate::base::graph::Component;
use crate::base::{Code, Diagnostic, HashMap};
use crate::ir::{Function, FunctionId};
use crate::logic::{Poly, Unknown, Unknowns};
use std::collections::VecDeque;
use std::rc::Rc;

/// Rounds, beyond some for each function and parameter in it, in which a recursion must settle.
const ROUNDS: usize = 40;

#[derive(Default)]
struct Progress {
    changes: usize,
    diagnostics: Vec<Diagnostic>,
    /// Its uses of the group's functions.
    uses: Vec<Use>,
}

impl Summaries {
    /// Summarises each member again whenever a summary that it rests on has changed. What is left when nothing
    /// changes is a fixed point, however it was reached, so only the last round's errors count.
    pub(super) fn settle(&mut self, component: &Component<FunctionId>) -> Result<Vec<Diagnostic>, Box<Diagnostic>> {
        let (program, members) = (self.program.clone(), &component.members);
        for &id in members.iter().filter(|_| component.cyclic) {
            self.summaries[id] = Some(Rc::new(summarise(self, id, Extent::Assumption, &|_| true)?.summary));
        }
        let mut pending: VecDeque<FunctionId> = members.iter().rev().copied().collect();
        let mut callers: HashMap<FunctionId, Vec<FunctionId>> = HashMap::default();
        let mut progress: HashMap<FunctionId, Progress> = HashMap::default();
        let (mut varying, widening_starts) = (Unknowns::new(), ROUNDS_BEFORE_WIDENING + members.len().min(8));
        while let Some(id) = pending.pop_front() {
            let own = progress.entry(id).or_default();
            let has_unknowns = own.changes < widening_starts + ROUNDS_WITH_UNKNOWNS;
            let mut next = summarise(self, id, Extent::Body, &|unknown| has_unknowns && !varying.contains(unknown))?;
            next.uses.retain(|each| self.group.contains(&each.function));
            (own.diagnostics, own.uses) = (next.diagnostics, next.uses);
            self.closure_copies.extend(next.closure_copies);
            for each in &own.uses {
                callers.entry(each.function).or_default().push(id);
                varying.extend(self.changed_by(each, id));
            }
            if let Some(earlier) = &self.summaries[id] {
                if own.changes >= widening_starts {
                    next.summary.widen(earlier);
                }
                if next.summary == **earlier {
                    continue;
                }
                own.changes += 1;
                let function = &program.functions[id];
                if own.changes > ROUNDS + members.len() + 3 * program.types.width(function.param.ty) as usize {
                    let error = own.diagnostics.iter().find(|error| error.is_error()).cloned();
                    return Err(Box::new(error.unwrap_or_else(|| unsettled(function))));
                }
            }
            self.summaries[id] = Some(Rc::new(next.summary));
            for caller in callers.remove(&id).unwrap_or_default() {
                if !pending.contains(&caller) {
                    pending.push_back(caller);
                }
            }
        }
        if let (&[id], Some(own), false) = (&members[..], progress.values_mut().next(), varying.is_empty()) {
            counted::tighten(self, id, &own.uses).into_iter().for_each(|diagnostics| own.diagnostics = diagnostics);
        }
        let diagnostics: Vec<Diagnostic> =
            members.iter().flat_map(|id| progress.remove(id)).flat_map(|own| own.diagnostics).collect();
        for &id in members.iter().filter(|_| diagnostics.iter().any(Diagnostic::is_error)) {
            self.summaries[id]
                .iter_mut()
                .for_each(|summary| verdict::forget_overflows(&mut Rc::make_mut(summary).effect));
        }
        Ok(diagnostics)
    }

    /// The unknowns of a parameter that a call does not simply hand down. A summary in them would never settle.
    fn changed_by(&self, call: &Use, caller: FunctionId) -> Vec<Unknown> {
        let is_input = |unknown: &Unknown| unknown.depth() <= self.entry(caller).depth;
        let is_handed_down = |value: &Poly| value.as_constant().is_some() || value.as_unknown().is_some_and(is_input);
        let arguments = call.call.map(|id| self.arguments(call.function, self.knowledge.at(id), None));
        arguments
            .into_iter()
            .flatten()
            .filter(|(_, value)| !is_handed_down(value))
            .map(|(unknown, _)| unknown)
            .collect()
    }
}

fn unsettled(function: &Function) -> Diagnostic {
    let message = format!("each level of `{}` adds to the regions that it hands on", function.name);
    Diagnostic::new(Code::RegionMismatch, function.span, message)
        .note("a place stands for one region at a time, so a result can only name a fixed number of regions")
        .help("allocate in one region that is passed down")
}
