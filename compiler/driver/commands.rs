//! What each command does. Each gives its exit code.

use super::arguments::{BuildOptions, Emit};
use super::pipeline::{Accepted, Goal, accept};
use super::render::{Reporter, to_stderr};
use super::{EXIT_FAULT, EXIT_TRAP, Failure, Outcome, failure, output, toolchain};
use crate::backend;
use crate::base::Span;
use crate::interp::{self, Console, Stop, Tracer};
use crate::ir::FunctionId;
use std::ffi::OsString;
use std::io::{self, IsTerminal};
use std::path::{Path, PathBuf};
use std::process::{Command, ExitStatus};

impl Accepted {
    fn entry(&self) -> Outcome<FunctionId> {
        self.program.entry.ok_or(Failure::Refused)
    }

    fn to_c(&self, options: &BuildOptions) -> Outcome<String> {
        let options = backend::Options {
            checked: options.sanitize,
            favours_speed: matches!(options.level.as_deref(), None | Some("2" | "3")),
            line_directives: options.debug,
        };
        Ok(backend::compile(&self.program, self.entry()?, &self.sources, options))
    }
}

pub fn check(file: &Path, list_types: bool, reporter: Reporter) -> Outcome<u8> {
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

/// A signal shows as it does in a shell.
fn exit_code(status: ExitStatus) -> u8 {
    #[cfg(unix)]
    if let Some(signal) = std::os::unix::process::ExitStatusExt::signal(&status) {
        return 128 + signal as u8;
    }
    status.code().unwrap_or(1) as u8
}

pub fn interp(file: &Path, unchecked: bool, trace: bool, args: &[OsString], reporter: Reporter) -> Outcome<u8> {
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

    let Err((stop, span)) = interp::run(&accepted.program, accepted.entry()?, console, tracer) else { return Ok(0) };
    let position = accepted.sources.position(span);
    let (code, message) = match stop {
        Stop::Exit(code) => return Ok(code),
        Stop::Trap(what) => (EXIT_TRAP, format!("{position}: trap: {what}")),
        Stop::Exhausted(what) => (EXIT_TRAP, format!("trap: {what}")),
        Stop::Fault(code, details) => (EXIT_FAULT, format!("{position}: fault: {}: {details}", code.name())),
        Stop::NoConsole | Stop::OutOfSteps => {
            unreachable!("only constants run without a console and with a step limit")
        }
    };
    to_stderr(&message);
    Ok(code)
}
