//! `spegion check --dump`: the phases by their names.

use crate::analysis::{Analysis, PHASES};
use crate::backend;
use crate::ir::{FunctionId, Program, Proofs};

struct BackEndPhase {
    name: &'static str,
    print: fn(&Program, FunctionId, &Proofs) -> String,
}

/// The analysis does not know these, and they take only an accepted program.
const BACK_END: &[BackEndPhase] = &[
    BackEndPhase { name: "lir", print: backend::dump_lowered },
    BackEndPhase { name: "passes", print: backend::dump_passes },
];

pub fn names() -> impl Iterator<Item = &'static str> {
    PHASES.iter().map(|phase| phase.name).chain(BACK_END.iter().map(|phase| phase.name))
}

/// `None` if errors have kept the program from that phase, or if it needs an entry and there is none.
pub fn print(name: &str, analysis: Analysis) -> Option<String> {
    if let Some(phase) = PHASES.iter().find(|phase| phase.name == name) {
        return (phase.print)(&analysis);
    }
    let phase = BACK_END.iter().find(|phase| phase.name == name).filter(|_| !analysis.has_errors())?;
    let accepted = analysis.into_runnable()?;
    let program = accepted.program();
    let entry = program.entry.or(program.library.as_ref().map(|library| library.entry))?;
    Some((phase.print)(program, entry, accepted.proofs(entry)))
}
