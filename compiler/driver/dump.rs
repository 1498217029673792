//! `spegion check --dump`: the phases by their names.

use crate::analysis::{Analysis, PHASES};

pub fn names() -> impl Iterator<Item = &'static str> {
    PHASES.iter().map(|phase| phase.name)
}

/// `None` if errors have kept the program from that phase.
pub fn print(name: &str, analysis: Analysis) -> Option<String> {
    (PHASES.iter().find(|phase| phase.name == name)?.print)(&analysis)
}
