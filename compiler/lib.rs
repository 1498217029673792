//! The Spegion compiler. Its interface is the command line; `docs/architecture.md` maps the code.

// A new form of a tree, a type or an IR must not compile until each place that takes them apart has decided about it.
#![deny(clippy::wildcard_enum_match_arm, clippy::match_wildcard_for_single_variants)]

mod analysis;
mod backend;
mod base;
mod driver;
mod editor;
mod facts;
mod flow;
mod format;
mod fuzz;
mod interp;
mod ir;
mod logic;
mod lsp;
mod names;
mod profile;
mod regions;
mod render;
mod specialise;
mod syntax;
mod trials;
mod types;

pub use driver::Allocator;
use std::ffi::OsString;
use std::process::ExitCode;
#[cfg(fuzzing)]
pub use trials::bytes::survive;

/// Runs the `spegion` command. As in `std::env::args_os`, the first argument is the program's name.
pub fn run(args: impl IntoIterator<Item = OsString>) -> ExitCode {
    driver::run(args.into_iter().collect())
}
