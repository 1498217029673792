//! What each command does. Each gives its exit code.

use super::arguments::{BuildOptions, Emit};
use super::execute::{describe_stop, exit_code};
use super::pipeline::{Goal, accept};
use super::render::{Reporter, to_stderr};
use super::{EXIT_TRAP, Outcome, failure, memory, output, toolchain};
use crate::base::Span;
use crate::interp::{self, Console, Tracer};
use std::ffi::OsString;
use std::io::{self, IsTerminal};
use std::path::{Path, PathBuf};
use std::process::Command;

pub fn check(file: &Path, list_types: bool, reporter: Reporter) -> Outcome<u8> {
    memory::stay_within_machine();
    let accepted = accept(file, if list_types { Goal::ListTypes } else { Goal::Check }, reporter)?;
    output::to_stdout(accepted.listing.as_bytes())?;
    Ok(0)
}

pub fn build(
    file: &Path,
    output: Option<&Path>,
    emit: Emit,
    options: &BuildOptions,
    reporter: Reporter,
) -> Outcome<u8> {
    let accepted = accept(file, Goal::Run, reporter)?;
    let default =
        || PathBuf::from(file.file_name().unwrap_or_default()).with_extension(if emit == Emit::C { "c" } else { "" });
    let output = output.map_or_else(default, Path::to_owned);
    output::refuse_to_overwrite_source(&output, &accepted.paths)?;
    let c_source = accepted.to_c(options)?;
    let bytes = match emit {
        Emit::C => c_source.into_bytes(),
        Emit::Exe => std::fs::read(&toolchain::build(&c_source, options)?.executable)
            .map_err(|error| failure("cannot read what the C compiler made".to_owned(), &error))?,
    };
    output::write(&output, &bytes, emit == Emit::Exe)?;
    Ok(0)
}

pub fn run(file: &Path, options: &BuildOptions, args: &[OsString], reporter: Reporter) -> Outcome<u8> {
    let built = toolchain::build(&accept(file, Goal::Run, reporter)?.to_c(options)?, options)?;
    let cannot_run = |error: io::Error| failure("cannot run the program".to_owned(), &error);
    let mut child = Command::new(&built.executable).args(args).spawn().map_err(cannot_run)?;
    // A running program does not need its file, and an interrupt then leaves nothing behind.
    #[cfg(unix)]
    drop(built);
    child.wait().map(exit_code).map_err(cannot_run)
}

pub fn interp(file: &Path, unchecked: bool, trace: bool, args: &[OsString], reporter: Reporter) -> Outcome<u8> {
    memory::stay_within_machine();
    let accepted = accept(file, if unchecked { Goal::RunUnchecked } else { Goal::Run }, reporter)?;
    let mut list_event = |span: Span, event: &str| to_stderr(&format!("{}: {event}", accepted.sources.position(span)));
    let tracer: Option<Tracer> = trace.then_some(&mut list_event);
    let (mut input, mut output) = (io::stdin().lock(), io::stdout().lock());
    // With a trace, each line of output comes out between the events around it.
    let by_lines = trace || output.is_terminal();
    let console = Console::new(
        &mut input,
        &mut output,
        args.iter().map(|arg| arg.as_encoded_bytes().to_vec()).collect(),
        by_lines,
    );

    memory::on_exhaustion("trap: out-of-memory\n".to_owned(), EXIT_TRAP);
    let outcome = interp::run(&accepted.program, accepted.entry()?, console, tracer, u64::MAX);
    let Err((stop, span)) = outcome else { return Ok(0) };
    let (code, message) = describe_stop(stop, span, &accepted.sources);
    message.lines().for_each(to_stderr);
    Ok(code.expect("it has a console and no limit on its steps"))
}
