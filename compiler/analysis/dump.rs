//! What each phase has made, as text, for `spegion check --dump`. The forms are for people, and may change.

use super::analyse::Analysis;
use crate::ir::{self, FunctionId};
use crate::regions::{Summaries, dump};
use crate::types;
use crate::{names, syntax};

pub struct Phase {
    pub name: &'static str,
    /// For an analysis with `Goal::Dump`. `None` if errors have ended it before this phase.
    pub print: fn(&Analysis) -> Option<String>,
}

/// In the order in which they run. `tests/dumps/` has a snapshot of each.
pub const PHASES: &[Phase] = &[
    Phase { name: "syntax", print: tree },
    Phase { name: "names", print: resolved },
    Phase { name: "types", print: types },
    Phase { name: "ir", print: ir },
    Phase { name: "flow", print: flow },
    Phase { name: "facts", print: facts },
    Phase { name: "terms", print: terms },
    Phase { name: "effects", print: effects },
    Phase { name: "summaries", print: summaries },
];

fn tree(analysis: &Analysis) -> Option<String> {
    Some(syntax::dump(&analysis.modules[analysis.root].tree))
}

fn resolved(analysis: &Analysis) -> Option<String> {
    Some(names::dump(&analysis.typed.as_ref()?.hir, analysis.root))
}

/// The instances of the first file's functions. Those of its imports would bury them.
fn own_functions(analysis: &Analysis) -> Option<Vec<FunctionId>> {
    let functions = &analysis.checked.as_ref()?.program.functions;
    Some(functions.indices().filter(|&id| functions[id].span.file == analysis.root).collect())
}

fn types(analysis: &Analysis) -> Option<String> {
    let typed = analysis.typed.as_ref()?;
    Some(types::dump(&typed.hir, &typed.typing, analysis.root))
}

fn ir(analysis: &Analysis) -> Option<String> {
    Some(ir::dump(&analysis.checked.as_ref()?.program, &own_functions(analysis)?))
}

fn of_checker(analysis: &Analysis, print: fn(&Summaries, &[FunctionId]) -> String) -> Option<String> {
    Some(print(analysis.checked.as_ref()?.summaries.as_ref()?, &own_functions(analysis)?))
}

fn flow(analysis: &Analysis) -> Option<String> {
    of_checker(analysis, dump::flow)
}

fn facts(analysis: &Analysis) -> Option<String> {
    of_checker(analysis, dump::facts)
}

fn terms(analysis: &Analysis) -> Option<String> {
    of_checker(analysis, dump::terms)
}

fn effects(analysis: &Analysis) -> Option<String> {
    of_checker(analysis, dump::effects)
}

fn summaries(analysis: &Analysis) -> Option<String> {
    analysis.checked.as_ref()?.list(&own_functions(analysis)?)
}
