//! The command line. Only this folder touches files, processes and the terminal.

mod arguments;
mod build;
mod commands;
mod diff;
mod execute;
mod explain;
mod fmt;
mod fuzz;
mod help;
mod load;
mod lsp;
mod mem;
mod memory;
mod output;
mod pipeline;
mod pool;
mod profile;
mod render;
mod ways;

use crate::base::limits;
use arguments::Command;
#[cfg(fuzzing)]
pub use fuzz::bytes::survive;
pub use memory::Allocator;
use render::Reporter;
use std::ffi::OsString;
use std::process::ExitCode;
use std::thread::{Scope, ScopedJoinHandle};

const EXIT_REFUSED: u8 = 1;
const EXIT_USAGE: u8 = 2;
const EXIT_TRAP: u8 = 70;
const EXIT_FAULT: u8 = 71;

/// Why a command failed.
enum Failure {
    /// The program has errors, which have been shown.
    Refused,
    /// Something outside the program went wrong.
    Message(String),
}

type Outcome<T> = Result<T, Failure>;

pub fn run(args: Vec<OsString>) -> ExitCode {
    let arguments = match arguments::parse(args) {
        Ok(arguments) => arguments,
        Err(error) => {
            error.print().ok();
            return ExitCode::from(error.exit_code() as u8);
        }
    };
    let reporter = Reporter::new(arguments.error_format);
    let execute = || match &arguments.command {
        Command::Check { file, types } => commands::check(file, *types, reporter),
        Command::Build { file, output, emit, options } => {
            commands::build(file, output.as_deref(), *emit, options, reporter)
        }
        Command::Run { file, options, args } => commands::run(file, options, args, reporter),
        Command::Interp { file, unchecked, trace, args } => commands::interp(file, *unchecked, *trace, args, reporter),
        Command::Mem { file, json, options } => mem::mem(file, *json, options, reporter),
        Command::Profile(options) => profile::profile(options, reporter),
        Command::Diff(options) => diff::diff(options, reporter),
        Command::Fuzz(options) => fuzz::fuzz(options),
        Command::Fmt(options) => fmt::fmt(options, reporter),
        Command::Lsp { .. } => lsp::serve(),
        Command::Explain { code } => explain::explain(code.as_deref(), reporter),
        Command::Completions { shell } => help::completions(*shell),
    };
    let outcome = std::thread::scope(|scope| {
        spawn_with_large_stack(scope, execute)?.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
    });
    if let Err(Failure::Message(message)) = &outcome {
        reporter.message(message);
    }
    ExitCode::from(outcome.unwrap_or(EXIT_REFUSED))
}

fn spawn_with_large_stack<'scope, T: Send + 'scope>(
    scope: &'scope Scope<'scope, '_>,
    work: impl FnOnce() -> T + Send + 'scope,
) -> Outcome<ScopedJoinHandle<'scope, T>> {
    let thread = std::thread::Builder::new().stack_size(limits::COMPILER_STACK_BYTES).spawn_scoped(scope, work);
    thread.map_err(|error| failure("cannot reserve the compiler's stack".to_owned(), &error))
}

/// The system's words for an error, without its number.
fn reason(error: &std::io::Error) -> String {
    let text = error.to_string();
    text.split(" (os error").next().unwrap_or_default().to_lowercase()
}

fn failure(what: String, error: &std::io::Error) -> Failure {
    Failure::Message(format!("{what}: {}", reason(error)))
}
