//! Running a program, in the interpreter or as a binary, so that the two can be compared.

use super::build::{Built, cannot_run};
use super::{EXIT_FAULT, EXIT_REFUSED, EXIT_TRAP, Outcome};
use crate::base::{Sources, Span};
use crate::fuzz::Input;
use crate::interp::{self, Console, Stop};
use crate::ir::{FunctionId, Program};
use std::ffi::OsString;
use std::io::{self, Read, Seek, Write};
use std::process::{ExitStatus, Stdio};
use std::time::Duration;
use wait_timeout::ChildExt;

/// How much more output than expected is read before the pipe is closed.
const SURPLUS_BYTES: usize = 1 << 16;

/// All that a run shows.
#[derive(Clone, PartialEq)]
pub struct Ending {
    /// `None` if it was stopped for taking too long.
    pub code: Option<u8>,
    pub stdout: Vec<u8>,
    pub stderr: String,
}

/// The exit code and the message of a run that has stopped early. One that is out of steps has neither.
pub fn describe_stop(stop: Stop, span: Span, sources: &Sources) -> (Option<u8>, String) {
    let position = sources.position(span);
    match stop {
        Stop::Exit(code) => (Some(code), String::new()),
        Stop::Trap(what) => (Some(EXIT_TRAP), format!("{position}: trap: {what}\n")),
        Stop::Exhausted(what) => (Some(EXIT_TRAP), format!("trap: {what}\n")),
        Stop::Fault(code, details) => (Some(EXIT_FAULT), format!("{position}: fault: {}: {details}\n", code.name())),
        Stop::NeedsC(name) => {
            let message = format!("the interpreter cannot call C, and `{name}` is an `extern fun`; use `spegion run`");
            (Some(EXIT_REFUSED), format!("{position}: error[unsupported]: {message}\n"))
        }
        Stop::NoConsole | Stop::OutOfSteps => (None, String::new()),
    }
}

pub fn interpret(
    (program, entry, sources): (&Program, FunctionId, &Sources),
    stdin: &mut dyn Read,
    args: &[Vec<u8>],
    steps: u64,
) -> Ending {
    let mut stdout = Vec::new();
    let outcome = interp::run(program, entry, Console::new(stdin, &mut stdout, args.to_vec(), false), None, steps);
    let (code, stderr) =
        outcome.map_or_else(|(stop, span)| describe_stop(stop, span, sources), |()| (Some(0), String::new()));
    Ending { code, stdout, stderr }
}

/// A signal shows as it does in a shell.
pub fn exit_code(status: ExitStatus) -> u8 {
    #[cfg(unix)]
    if let Some(signal) = std::os::unix::process::ExitStatusExt::signal(&status) {
        return 128 + signal as u8;
    }
    status.code().unwrap_or(1) as u8
}

fn argument(bytes: &[u8]) -> OsString {
    #[cfg(unix)]
    return std::os::unix::ffi::OsStringExt::from_vec(bytes.to_vec());
    #[cfg(not(unix))]
    return String::from_utf8_lossy(bytes).into_owned().into();
}

/// Runs a binary that should end as `expected`, and stops it if it goes far beyond that.
pub fn run(built: &Built, input: &Input, expected: &Ending, patience: Duration) -> Outcome<Ending> {
    let args: Vec<OsString> = input.args.iter().map(|arg| argument(arg)).collect();
    let mut command = built.toolchain.platform.command(&built.path, &args)?;
    let mut watch = || -> io::Result<Ending> {
        let (mut stdin, mut errors) = (tempfile::tempfile()?, tempfile::tempfile()?);
        stdin.write_all(&input.stdin).and_then(|()| stdin.rewind())?;
        let mut child = command.stdin(stdin).stdout(Stdio::piped()).stderr(errors.try_clone()?).spawn()?;
        let most = expected.stdout.len() + SURPLUS_BYTES;
        // The room is made here, since the small blocks that a thread frees are lost when it ends.
        let (pipe, mut stdout, mut stderr) = (child.stdout.take(), Vec::with_capacity(most), Vec::new());
        let status = std::thread::scope(|scope| {
            std::thread::Builder::new()
                .spawn_scoped(scope, || pipe.map(|pipe| pipe.take(most as u64).read_to_end(&mut stdout)))?;
            let status = child.wait_timeout(patience);
            child.kill().and_then(|()| child.wait()).and(status)
        })?;
        errors.rewind().and_then(|()| errors.take(SURPLUS_BYTES as u64).read_to_end(&mut stderr))?;
        Ok(Ending { code: status.map(exit_code), stdout, stderr: String::from_utf8_lossy(&stderr).into_owned() })
    };
    watch().map_err(|error| cannot_run(&command, &error))
}

impl Ending {
    /// The word after `trap: ` or `fault: `.
    pub fn stopped_by(&self, what: &str) -> Option<&str> {
        self.stderr.rsplit_once(&format!("{what}: "))?.1.split([':', '\n']).next()
    }

    /// The first way in which a binary's ending is not the interpreter's.
    pub fn difference_from(&self, expected: &Ending) -> Option<String> {
        let lines = |ending: &Ending| -> Vec<String> {
            let lines = ending.stdout.split_inclusive(|&byte| byte == b'\n');
            lines.map(|line| format!("`{:.200}`", line.escape_ascii().to_string())).chain(["nothing".into()]).collect()
        };
        let end = |ending: &Ending| match (ending.code, ending.stderr.trim()) {
            (None, _) => "does not end in time".to_owned(),
            (Some(code), "") => format!("exits with {code}"),
            (Some(code), said) => format!("exits with {code} and says `{said:.1000}`"),
        };
        if (self.code, &self.stderr) != (expected.code, &expected.stderr) {
            return Some(format!("the binary {}, but the interpreter {}", end(self), end(expected)));
        }
        let same = self.stdout.iter().zip(&expected.stdout).take_while(|(a, b)| a == b);
        let line = same.filter(|(byte, _)| **byte == b'\n').count();
        (self.stdout != expected.stdout).then(|| {
            let (found, wanted) = (&lines(self)[line], &lines(expected)[line]);
            format!("in line {} the binary prints {found}, but the interpreter prints {wanted}", line + 1)
        })
    }
}
