//! How a run ends, in the interpreter or as a binary, so that the two can be compared.

use crate::base::{Code, Sources, Span};
use crate::fuzz::Input;
use crate::interp::{self, Console, Stop};
use crate::ir::{FunctionId, Program};
use std::io::Read;

pub const EXIT_TRAP: u8 = 70;
pub const EXIT_FAULT: u8 = 71;
/// That of a refused program.
const EXIT_UNSUPPORTED: u8 = 1;

/// All that a run shows.
#[derive(Clone)]
pub struct Ending {
    /// `None` if it was stopped for taking too long.
    pub code: Option<u8>,
    pub stdout: Vec<u8>,
    pub stderr: String,
}

/// What has ended a run in the interpreter.
#[derive(Clone, PartialEq)]
pub enum Cause {
    /// The end of `main`, or `exit`.
    Exit,
    /// With its kind, such as `overflow`.
    Trap(String),
    Fault(Code),
    NeedsC,
    OutOfSteps,
}

/// A run in the interpreter.
#[derive(Clone)]
pub struct Run {
    pub input: Input,
    pub ending: Ending,
    pub cause: Cause,
}

impl Cause {
    fn of(stop: &Stop) -> Cause {
        match stop {
            Stop::Exit(_) => Cause::Exit,
            Stop::Trap(what) => Cause::Trap(what.split(':').next().unwrap_or_default().to_owned()),
            Stop::Exhausted(what) => Cause::Trap((*what).to_owned()),
            Stop::Fault(code, _) => Cause::Fault(*code),
            Stop::NeedsC(_) => Cause::NeedsC,
            Stop::NoConsole | Stop::OutOfSteps => Cause::OutOfSteps,
        }
    }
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
            (Some(EXIT_UNSUPPORTED), format!("{position}: error[unsupported]: {message}\n"))
        }
        Stop::NoConsole | Stop::OutOfSteps => (None, String::new()),
    }
}

pub fn interpret(
    (program, entry, sources): (&Program, FunctionId, &Sources),
    stdin: &mut dyn Read,
    args: &[Vec<u8>],
    steps: u64,
) -> (Ending, Cause) {
    let mut stdout = Vec::new();
    let console = Console::new(stdin, &mut stdout, args.to_vec(), false);
    let outcome = interp::run(program, entry, console, None, steps);
    let (stop, span) = outcome.err().unwrap_or((Stop::Exit(0), Span::default()));
    let cause = Cause::of(&stop);
    let (code, stderr) = describe_stop(stop, span, sources);
    (Ending { code, stdout, stderr }, cause)
}

impl Ending {
    /// The first way in which a binary's ending is not the interpreter's.
    pub fn difference_from(&self, expected: &Ending) -> Option<String> {
        if self.code != expected.code || self.stderr != expected.stderr {
            return Some(format!("the binary {}, but the interpreter {}", self.told(), expected.told()));
        }
        if self.stdout == expected.stdout {
            return None;
        }
        let same = self.stdout.iter().zip(&expected.stdout).take_while(|(a, b)| a == b);
        let line = same.filter(|(byte, _)| **byte == b'\n').count();
        let found = self.quoted_line(line);
        let wanted = expected.quoted_line(line);
        Some(format!("in line {} the binary prints {found}, but the interpreter prints {wanted}", line + 1))
    }

    fn told(&self) -> String {
        match (self.code, self.stderr.trim()) {
            (None, _) => "does not end in time".to_owned(),
            (Some(code), "") => format!("exits with {code}"),
            (Some(code), said) => format!("exits with {code} and says `{said:.1000}`"),
        }
    }

    fn quoted_line(&self, number: usize) -> String {
        match self.stdout.split_inclusive(|&byte| byte == b'\n').nth(number) {
            Some(line) => format!("`{:.200}`", line.escape_ascii().to_string()),
            None => "nothing".to_owned(),
        }
    }
}
