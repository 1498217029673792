//! The command line. Only this folder touches files, processes and the terminal.

mod accept;
mod arguments;
mod build;
mod commands;
mod completions;
mod diff;
mod disk;
mod dump;
mod execute;
mod explain;
mod fmt;
mod fuzz;
mod help;
mod interrupts;
mod lsp;
mod mem;
mod memory;
mod outcome;
mod output;
mod pool;
mod profile;
mod report;
mod ways;

use crate::analysis::with_large_stack;
use arguments::Command;
pub use memory::Allocator;
use outcome::{EXIT_REFUSED, Failure, no_stack};
use report::Reporter;
use std::ffi::OsString;
use std::process::ExitCode;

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
        Command::Check { file, dump: Some(phase), .. } => commands::dump(file, phase, reporter),
        Command::Check { file, types, dump: None } => commands::check(file, *types, reporter),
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
        Command::Completions { shell } => completions::completions(*shell),
    };
    let outcome = with_large_stack(execute).unwrap_or_else(|error| Err(no_stack(error)));
    if let Err(Failure::Message(message)) = &outcome {
        reporter.message(message);
    }
    ExitCode::from(outcome.unwrap_or(EXIT_REFUSED))
}
