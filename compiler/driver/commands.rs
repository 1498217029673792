//! What each command does. Each gives its exit code.

use super::accept::{accept, analyse, main_of};
use super::arguments::{BuildOptions, Emit};
use super::build::{Built, Job, cannot_run};
use super::execute::exit_code;
use super::outcome::{Failure, Outcome, failure};
use super::report::{Reporter, to_stderr};
use super::{dump, memory, output};
use crate::analysis::Goal;
use crate::base::Span;
use crate::interp::{self, Console, Event, Tracer};
use crate::trials::ending::describe_stop;
use std::ffi::OsString;
use std::io::{self, IsTerminal};
use std::path::{Path, PathBuf};

pub fn check(file: &Path, list_types: bool, reporter: Reporter) -> Outcome<u8> {
    memory::stay_within_machine();
    let analysis = analyse(file, if list_types { Goal::ListTypes } else { Goal::Check }, reporter)?;
    if analysis.has_errors() {
        return Err(Failure::Refused);
    }
    if list_types {
        output::to_stdout(analysis.list_types().as_bytes())?;
    }
    // The process is about to end, which frees a large program sooner.
    std::mem::forget(analysis);
    Ok(0)
}

/// A refused program is shown too, as that is when a dump helps most.
pub fn dump(file: &Path, phase: &str, reporter: Reporter) -> Outcome<u8> {
    memory::stay_within_machine();
    let analysis = analyse(file, Goal::Dump, reporter)?;
    let is_refused = analysis.has_errors();
    let text = dump::print(phase, analysis);
    output::to_stdout(text.as_deref().unwrap_or_default().as_bytes())?;
    match text {
        _ if is_refused => Err(Failure::Refused),
        None => Err(Failure::Message(format!("there is no `{phase}` without a `main` or an `export fun`"))),
        Some(_) => Ok(0),
    }
}

pub fn build(
    file: &Path,
    output: Option<&Path>,
    emit: Emit,
    options: &BuildOptions,
    reporter: Reporter,
) -> Outcome<u8> {
    let accepted = accept(file, Goal::Build, reporter)?;
    let job = Job::new(&accepted, options, reporter)?;
    let default = || match (PathBuf::from(file.file_name().unwrap_or_default()), emit) {
        (name, Emit::C) => name.with_extension("c"),
        (_, Emit::Lib) => format!("lib{}.a", accepted.stem()).into(),
        (name, Emit::Exe) => {
            name.with_extension(if job.platform.is_bare() && job.platform.board.is_none() { "o" } else { "" })
        }
    };
    let output = output.map_or_else(default, Path::to_owned);
    let inputs = accepted.paths.iter().chain(&options.linked.files).chain(&options.place.board).cloned();
    output::refuse_to_overwrite_source(&output, &inputs.collect::<Vec<PathBuf>>())?;
    let read = |built: Built| {
        std::fs::read(&built.path).map_err(|error| failure("cannot read what the C compiler made".to_owned(), &error))
    };
    let (bytes, header) = match emit {
        Emit::C if !options.linked.files.is_empty() => {
            return Err(Failure::Message("`--emit c` links nothing, so it takes no other files".to_owned()));
        }
        Emit::C => job.source(job.entry(emit)?).map(|unit| (unit.c_source.into_bytes(), unit.header))?,
        Emit::Lib => job.library().and_then(|(built, header)| Ok((read(built)?, header)))?,
        Emit::Exe => (read(job.executable()?)?, None),
    };
    if let Some(header) = header {
        output::write_header(&output, &header)?;
    }
    output::write(&output, &bytes, emit == Emit::Exe)?;
    Ok(0)
}

pub fn run(file: &Path, options: &BuildOptions, args: &[OsString], reporter: Reporter) -> Outcome<u8> {
    let accepted = accept(file, Goal::Build, reporter)?;
    let job = Job::new(&accepted, options, reporter)?;
    let built = job.platform.check_runnable().and_then(|()| job.executable())?;
    let mut command = job.platform.command(&built.path, args)?;
    let mut child = command.spawn().map_err(|error| cannot_run(&command, &error))?;
    // A running program does not need its file, and an interrupt then leaves nothing behind.
    if cfg!(unix) && !job.platform.is_emulated() {
        drop(built);
    }
    child.wait().map(exit_code).map_err(|error| cannot_run(&command, &error))
}

pub fn interp(file: &Path, unchecked: bool, trace: bool, args: &[OsString], reporter: Reporter) -> Outcome<u8> {
    memory::stay_within_machine();
    let accepted = accept(file, if unchecked { Goal::RunUnchecked } else { Goal::Run }, reporter)?;
    let mut list_event = |span: Span, event: Event| to_stderr(&format!("{}: {event}", accepted.sources.position(span)));
    let tracer: Option<Tracer> = trace.then_some(&mut list_event);
    let mut input = io::stdin().lock();
    let mut output = io::stdout().lock();
    // With a trace, each line of output comes out between the events around it.
    let by_lines = trace || output.is_terminal();
    let console = Console::new(
        &mut input,
        &mut output,
        args.iter().map(|arg| arg.as_encoded_bytes().to_vec()).collect(),
        by_lines,
    );

    memory::trap_on_exhaustion();
    let outcome = interp::run(accepted.program(), main_of(&accepted)?, console, tracer, u64::MAX);
    let Err((stop, span)) = outcome else { return Ok(0) };
    let (code, message) = describe_stop(stop, span, &accepted.sources);
    for line in message.lines() {
        to_stderr(line);
    }
    Ok(code.expect("it has a console and no limit on its steps"))
}
