//! The Spegion compiler. Its interface is the command line; `docs/architecture.md` maps the code.

mod backend;
mod base;
mod driver;
mod editor;
mod facts;
mod format;
mod fuzz;
mod interp;
mod ir;
mod logic;
mod names;
mod regions;
mod specialise;
mod syntax;
mod types;

pub use driver::Allocator;
#[cfg(fuzzing)]
pub use driver::survive;
use std::ffi::OsString;
use std::process::ExitCode;

/// Runs the `spegion` command. As in `std::env::args_os`, the first argument is the program's name.
pub fn run(args: impl IntoIterator<Item = OsString>) -> ExitCode {
    driver::run(args.into_iter().collect())
}
