//! The specialised program with what the checker has found.

use super::goal::{Depth, Goal};
use super::outline::Outline;
use crate::base::Diagnostic;
use crate::ir::{FunctionId, Program};
use crate::regions::{self, Summaries};
use crate::specialise::Specialised;
use std::rc::Rc;

pub struct Checked {
    pub program: Rc<Program>,
    /// Absent for `Goal::RunUnchecked`.
    pub summaries: Option<Summaries>,
    /// Empty but for `Goal::Edit`.
    pub outline: Outline,
    pub(super) generic_instances: Vec<FunctionId>,
}

impl Checked {
    pub(super) fn new(specialised: Specialised, goal: Goal, diagnostics: &mut Vec<Diagnostic>) -> Checked {
        let Specialised { program, generic_instances } = specialised;
        let program = Rc::new(program);
        let summaries = match goal.depth() {
            Depth::Types | Depth::Program => None,
            Depth::Verdict => Some(regions::check(&program, diagnostics)),
        };
        let outline = if goal == Goal::Edit { Outline::new(&program, &generic_instances) } else { Outline::default() };
        Checked { program, summaries, outline, generic_instances }
    }

    /// A line for each, with its type, places and effect.
    pub(super) fn list(&self, functions: &[FunctionId]) -> Option<String> {
        let summaries = self.summaries.as_ref()?;
        let line = |&id: &FunctionId| Some(format!("{} : {}\n", self.program.functions[id].name, summaries.show(id)?));
        Some(functions.iter().filter_map(line).collect())
    }
}
