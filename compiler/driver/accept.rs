//! From the name of a file to a program that has been analysed, with its diagnostics shown.

use super::disk::{self, Disk};
use super::memory;
use super::outcome::{Failure, Outcome};
use super::report::Reporter;
use crate::analysis::{Analysis, Goal, Runnable};
use crate::ir::FunctionId;
use std::path::Path;

/// Shows every diagnostic.
pub fn analyse(path: &Path, goal: Goal, reporter: Reporter) -> Outcome<Analysis> {
    memory::refuse_on_exhaustion(reporter.out_of_memory(path));
    let bytes = disk::read(path).map_err(|error| disk::cannot_read(path, &error))?;
    let analysis = Analysis::new(path, &bytes, &Disk, goal);
    reporter.diagnostics(analysis.diagnostics.clone(), &analysis.sources);
    Ok(analysis)
}

/// Shows every diagnostic, and fails if any is an error.
pub fn accept(path: &Path, goal: Goal, reporter: Reporter) -> Outcome<Runnable> {
    let analysis = analyse(path, goal, reporter)?;
    if analysis.has_errors() {
        return Err(Failure::Refused);
    }
    analysis.into_runnable().ok_or(Failure::Refused)
}

/// For a program that was accepted with a goal that needs `main`.
pub fn main_of(accepted: &Runnable) -> Outcome<FunctionId> {
    accepted.program().entry.ok_or(Failure::Refused)
}
