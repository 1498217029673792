//! `spegion diff`: a user's programs in the interpreter and as binaries.

use super::accept::{accept, main_of};
use super::arguments::{BuildOptions, DiffOptions};
use super::build::Job;
use super::disk::cannot_read;
use super::outcome::{EXIT_REFUSED, Failure, Outcome};
use super::report::Reporter;
use super::{execute, output, ways};
use crate::analysis::{Goal, ROOT, Runnable};
use crate::base::diagnostic::counted;
use crate::fuzz::Input;
use crate::trials::comments::Comments;
use crate::trials::ending::{self, Cause, Run};
use std::io::{self, Read};
use std::path::Path;
use std::time::{Duration, Instant};

/// A binary may take this long, and ten times as long as the interpreter took.
const PATIENCE: Duration = Duration::from_secs(20);

/// Standard input is only read when a program asks for it, and is kept for all the other runs.
struct Recording<'a> {
    known: &'a mut Vec<u8>,
    position: usize,
    is_complete: bool,
}

impl Read for Recording<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.position == self.known.len() && !self.is_complete {
            let count = io::stdin().read(buffer)?;
            self.known.extend(&buffer[..count]);
        }
        let count = (&self.known[self.position..]).read(buffer)?;
        self.position += count;
        Ok(count)
    }
}

struct Comparison<'a> {
    options: &'a DiffOptions,
    ways: Vec<BuildOptions>,
    stdin: Vec<u8>,
    reporter: Reporter,
}

pub fn diff(options: &DiffOptions, reporter: Reporter) -> Outcome<u8> {
    let read = |path: &Path| std::fs::read(path).map_err(|error| cannot_read(path, &error));
    let stdin = options.stdin.as_deref().map(read).transpose()?.unwrap_or_default();
    let ways = if options.place.board.is_some() || options.place.target.is_some() {
        ways::elsewhere(&options.cc, &options.place)?
    } else {
        ways::discover(&options.cc)?
    };
    let mut comparison = Comparison { options, stdin, ways, reporter };
    let mut failed = 0;
    for file in &options.files {
        let problems = match accept(file, Goal::Run, reporter).and_then(|accepted| comparison.problems(&accepted)) {
            Ok(problems) => problems,
            Err(Failure::Refused) => vec!["it is refused, so there is nothing to compare".to_owned()],
            Err(Failure::Message(message)) => vec![message],
        };
        failed += usize::from(!problems.is_empty());
        let verdict = if problems.is_empty() { "agrees" } else { "FAILS" };
        let details: String = problems.iter().map(|problem| format!("  {problem}\n")).collect();
        output::to_stdout(format!("{}: {verdict}\n{details}", file.display()).as_bytes())?;
    }
    let count = options.files.len();
    let ways = ways::listed(&comparison.ways);
    let summary =
        format!("{} of {} the same in the interpreter and with {ways}\n", count - failed, counted(count, "program"));
    output::to_stdout(summary.as_bytes())?;
    Ok(if failed == 0 { 0 } else { EXIT_REFUSED })
}

impl Comparison<'_> {
    fn interpret(&mut self, accepted: &Runnable) -> Outcome<Run> {
        let comments = Comments(&accepted.sources.files[ROOT].text);
        let mut args: Vec<Vec<u8>> = self.options.args.iter().map(|arg| arg.as_encoded_bytes().to_vec()).collect();
        if args.is_empty() {
            args = comments.args().into_iter().map(Vec::from).collect();
        }
        let mut own = comments.lines("stdin").into_bytes();
        let has_own = self.options.stdin.is_none() && !own.is_empty();
        let is_complete = has_own || self.options.stdin.is_some();
        let mut stdin = Recording { known: if has_own { &mut own } else { &mut self.stdin }, position: 0, is_complete };
        let (ending, cause) = ending::interpret(accepted.parts(main_of(accepted)?), &mut stdin, &args, u64::MAX);
        Ok(Run { input: Input { stdin: stdin.known.clone(), args }, ending, cause })
    }

    fn problems(&mut self, accepted: &Runnable) -> Outcome<Vec<String>> {
        let start = Instant::now();
        let Run { input, ending: expected, cause } = self.interpret(accepted)?;
        match cause {
            Cause::Fault(_) => return Ok(vec![format!("the checker accepts it, but {}", expected.stderr.trim_end())]),
            Cause::NeedsC => return Ok(vec![expected.stderr.trim_end().to_owned()]),
            Cause::Exit | Cause::Trap(_) | Cause::OutOfSteps => {}
        }
        let patience = PATIENCE + 10 * start.elapsed();
        let mut problems = Vec::new();
        for way in &self.ways {
            let mut job = Job::new(accepted, way, self.reporter)?;
            job.warns = false;
            let difference = match job.executable() {
                Ok(built) => execute::run(&built, &input, &expected, patience)?.difference_from(&expected),
                Err(Failure::Message(message)) => Some(message),
                Err(Failure::Refused) => return Err(Failure::Refused),
            };
            if let Some(difference) = difference {
                problems.push(format!("with {way}: {difference}"));
            }
        }
        Ok(problems)
    }
}
