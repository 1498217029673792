//! Rule R7: the fixed point of a group of functions that call each other.

use super::infer::{Extent, Use};
use super::summarise::{Summarised, summarise};
use super::{Summaries, counted, report, verdict};
use crate::base::graph::Component;
use crate::base::limits::{ROUNDS_BEFORE_WIDENING, ROUNDS_WITH_UNKNOWNS};
use crate::base::{Diagnostic, HashMap};
use crate::ir::FunctionId;
use crate::logic::{CutOff, Poly, Unknown, Unknowns};
use std::collections::VecDeque;
use std::rc::Rc;

/// Rounds, beyond some for each function and parameter in it, in which a recursion must settle.
const ROUNDS: usize = 40;

/// One member's latest round.
#[derive(Default)]
struct Progress {
    changes: usize,
    diagnostics: Vec<Diagnostic>,
    /// Its uses of the group's functions.
    uses: Vec<Use>,
}

#[derive(Default)]
struct Rounds {
    progress: HashMap<FunctionId, Progress>,
    /// For each member, those that rest on its present summary.
    callers: HashMap<FunctionId, Vec<FunctionId>>,
    /// The unknowns of parameters that change from level to level.
    varying: Unknowns,
}

impl Summaries {
    /// Summarises each member again whenever a summary that it rests on has changed. What is left when nothing
    /// changes is a fixed point, however it was reached, so only the last round's errors count.
    pub(super) fn settle(&mut self, component: &Component<FunctionId>) -> Result<Vec<Diagnostic>, Box<Diagnostic>> {
        let members = &component.members;
        if component.cyclic {
            for &id in members {
                self.summaries[id] = Some(Rc::new(summarise(self, id, Extent::Assumption, &|_| true)?.summary));
            }
        }
        let mut rounds = Rounds::default();
        let mut pending: VecDeque<FunctionId> = members.iter().rev().copied().collect();
        while let Some(id) = pending.pop_front() {
            if self.round(id, &mut rounds)? {
                for caller in rounds.callers.remove(&id).unwrap_or_default() {
                    if !pending.contains(&caller) {
                        pending.push_back(caller);
                    }
                }
            }
        }
        if let [id] = members[..]
            && !rounds.varying.is_empty()
            && let Some(own) = rounds.progress.get_mut(&id)
            && let Some(diagnostics) = counted::tighten(self, id, &own.uses)
        {
            own.diagnostics = diagnostics;
        }
        let diagnostics: Vec<Diagnostic> =
            members.iter().filter_map(|id| rounds.progress.remove(id)).flat_map(|own| own.diagnostics).collect();
        if diagnostics.iter().any(Diagnostic::is_error) {
            for &id in members {
                if let Some(summary) = &mut self.summaries[id] {
                    verdict::forget_overflows(&mut Rc::make_mut(summary).effect);
                }
            }
        }
        Ok(diagnostics)
    }

    /// Gives whether the member's summary has changed.
    fn round(&mut self, id: FunctionId, rounds: &mut Rounds) -> Result<bool, Box<Diagnostic>> {
        let own = rounds.progress.entry(id).or_default();
        let widening_starts = ROUNDS_BEFORE_WIDENING + self.group.len().min(8);
        let has_unknowns = own.changes < widening_starts + ROUNDS_WITH_UNKNOWNS;
        let keep = |unknown: &Unknown| {
            if !has_unknowns {
                unknown.forget(CutOff::Rounds);
            }
            has_unknowns && !rounds.varying.contains(unknown)
        };
        let Summarised { mut summary, findings } = summarise(self, id, Extent::Body, &keep)?;
        own.diagnostics = findings.diagnostics;
        own.uses = findings.uses;
        own.uses.retain(|each| self.group.contains(&each.function));
        self.closure_copies.extend(findings.closure_copies);
        for each in &own.uses {
            rounds.callers.entry(each.function).or_default().push(id);
            rounds.varying.extend(self.changed_by(each, id));
        }
        if let Some(earlier) = &self.summaries[id] {
            if own.changes >= widening_starts {
                summary.widen(earlier);
            }
            if summary == **earlier {
                return Ok(false);
            }
            own.changes += 1;
            let function = &self.program.functions[id];
            if own.changes > ROUNDS + self.group.len() + 3 * self.program.types.width(function.param.ty) as usize {
                let error = own.diagnostics.iter().find(|error| error.is_error()).cloned();
                return Err(Box::new(error.unwrap_or_else(|| report::unsettled(function, own.changes))));
            }
        }
        self.summaries[id] = Some(Rc::new(summary));
        Ok(true)
    }

    /// The unknowns of a parameter that a call does not simply hand down. A summary in them would never settle.
    fn changed_by(&self, used: &Use, caller: FunctionId) -> Vec<Unknown> {
        let Some(call) = used.call else { return Vec::new() };
        let is_input = |unknown: &Unknown| unknown.depth() <= self.entry(caller).depth;
        let is_handed_down = |value: &Poly| value.as_constant().is_some() || value.as_unknown().is_some_and(is_input);
        let arguments = self.arguments(used.function, self.knowledge.at(call), None);
        arguments.into_iter().filter(|(_, value)| !is_handed_down(value)).map(|(unknown, _)| unknown).collect()
    }
}
