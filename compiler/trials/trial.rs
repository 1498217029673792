//! One program through the checker and the interpreter, and some through C.

use super::ending::{self, Cause, Ending, Run};
use crate::analysis::{Analysis, Goal, Runnable, panic_message};
use crate::base::{Code, Diagnostic};
use crate::fuzz::{Class, Input};
use crate::ir::{self, FunctionId};
use crate::{backend, render};
use std::fmt::Display;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::time::Duration;

/// The calls and loop trips after which a run is given up.
const STEPS: u64 = 100_000;
const PATIENCE: Duration = Duration::from_secs(10);
/// Of each program's diagnostics, so many are rendered, which puts the renderer to the test too.
const RENDERED: usize = 3;

/// A C compiler with its flags. It shows as the flags of `spegion build`, and its errors are messages.
pub trait Way: Display {
    type Binary;

    fn for_backend(&self) -> backend::Options;

    fn build(&self, c_source: &str) -> Result<Self::Binary, String>;

    /// It stops a binary that goes far beyond what is `expected`.
    fn run(binary: &Self::Binary, input: &Input, expected: &Ending, patience: Duration) -> Result<Ending, String>;
}

#[derive(Clone, PartialEq)]
pub enum Kind {
    Crash,
    IllTyped(Code),
    SafeButRefused(Code),
    /// The generator has called an unsafe program safe.
    UnsafeByConstruction,
    /// With the code of the fault.
    Unsound(Code),
    /// These two have the number of the way.
    DoesNotBuild(usize),
    Differs(usize),
}

#[derive(Clone)]
pub struct Finding {
    pub kind: Kind,
    pub message: String,
    /// What the interpreter does with the input that shows it.
    pub run: Option<Run>,
}

/// A program that is well typed, with each of its runs that ends.
pub struct Tried {
    pub program: Runnable,
    pub entry: FunctionId,
    pub refusal: Option<Diagnostic>,
    pub runs: Vec<Run>,
}

impl Kind {
    pub fn title(&self) -> &'static str {
        match self {
            Kind::Crash => "the compiler crashes",
            Kind::IllTyped(_) => "a well-typed program is refused",
            Kind::SafeButRefused(_) => "a safe program is refused",
            Kind::UnsafeByConstruction => "a program that was meant to be safe faults",
            Kind::Unsound(_) => "an accepted program faults",
            Kind::DoesNotBuild(_) => "an accepted program does not build",
            Kind::Differs(_) => "a binary differs from the interpreter",
        }
    }
}

type Found<T> = Result<T, Box<Finding>>;

fn found(kind: Kind, message: &str, run: Option<&Run>) -> Box<Finding> {
    Box::new(Finding { kind, message: message.trim_end().to_owned(), run: run.cloned() })
}

fn without_crash<T>(work: impl FnOnce() -> T) -> Found<T> {
    catch_unwind(AssertUnwindSafe(work)).map_err(|panic| found(Kind::Crash, &panic_message(&*panic), None))
}

impl Tried {
    /// The first run that faults.
    pub fn fault(&self) -> Option<(&Run, Code)> {
        self.runs.iter().find_map(|run| if let Cause::Fault(code) = run.cause { Some((run, code)) } else { None })
    }
}

fn analyse(source: &[u8]) -> Found<Analysis> {
    without_crash(|| {
        let analysis = Analysis::of_text(source, Goal::Run);
        if let Some(checked) = &analysis.checked {
            ir::verify(&checked.program).unwrap_or_else(|breach| panic!("{breach}"));
        }
        for diagnostic in analysis.diagnostics.iter().take(RENDERED) {
            render::as_json(diagnostic, &analysis.sources);
        }
        analysis
    })
}

/// A refused program is run too, which tells how sharp the near misses are.
pub fn check_and_interpret(source: &[u8], inputs: &[Input], class: Class) -> Found<Tried> {
    let analysis = analyse(source)?;
    let errors: Vec<Diagnostic> = analysis.diagnostics.iter().filter(|each| each.is_error()).cloned().collect();
    let type_error = errors.iter().find(|error| !error.code.is_about_regions());
    let runnable = analysis.into_runnable().filter(|_| type_error.is_none());
    let Some((entry, program)) = runnable.and_then(|it| Some((it.program().entry?, it))) else {
        let error = type_error.or(errors.first()).expect("a program without errors has an entry");
        return Err(found(Kind::IllTyped(error.code), &error.message, None));
    };
    let mut runs = Vec::new();
    for input in inputs {
        let interpret = || ending::interpret(program.parts(entry), &mut &input.stdin[..], &input.args, STEPS);
        let (ending, cause) = without_crash(interpret)?;
        if cause != Cause::OutOfSteps {
            runs.push(Run { input: input.clone(), ending, cause });
        }
    }
    let tried = Tried { program, entry, refusal: errors.into_iter().next(), runs };
    match (&tried.refusal, tried.fault()) {
        (None, Some((run, code))) => Err(found(Kind::Unsound(code), &run.ending.stderr, Some(run))),
        (Some(_), Some((run, _))) if class != Class::NearMiss => {
            Err(found(Kind::UnsafeByConstruction, &run.ending.stderr, Some(run)))
        }
        (Some(error), None) if class == Class::Plain => {
            Err(found(Kind::SafeButRefused(error.code), &error.message, tried.runs.first()))
        }
        _ => Ok(tried),
    }
}

/// One C file for all the programs.
pub fn translate(programs: &[&Tried], options: backend::Options) -> String {
    let parts: Vec<_> = programs.iter().map(|it| (it.program.parts(it.entry), it.program.proofs(it.entry))).collect();
    backend::compile(&parts, options)
}

fn build<W: Way>(programs: &[&Tried], ways: &[W], number: usize) -> Found<W::Binary> {
    let way = &ways[number];
    let c_source = without_crash(|| translate(programs, way.for_backend()))?;
    way.build(&c_source).map_err(|message| {
        found(Kind::DoesNotBuild(number), &format!("with {way}: {message}"), programs[0].runs.first())
    })
}

/// Builds the programs in the way with that `number`, as one binary, which spares most of the C compiler's time. Gives
/// what is found for each.
pub fn compile<W: Way>(programs: &[&Tried], ways: &[W], number: usize) -> Result<Vec<Option<Finding>>, String> {
    let binary = match (build(programs, ways, number), programs) {
        (Ok(binary), _) => binary,
        (Err(finding), [_]) => return Ok(vec![Some(*finding)]),
        (Err(_), _) => return programs.iter().map(|&each| Ok(compile(&[each], ways, number)?.remove(0))).collect(),
    };
    let compare = |(index, tried): (usize, &&Tried)| {
        for run in &tried.runs {
            let mut input = run.input.clone();
            if programs.len() > 1 {
                input.stdin.insert(0, index as u8);
            }
            if let Some(difference) = W::run(&binary, &input, &run.ending, PATIENCE)?.difference_from(&run.ending) {
                let message = format!("with {}: {difference}", ways[number]);
                return Ok(Some(*found(Kind::Differs(number), &message, Some(run))));
            }
        }
        Ok(None)
    };
    programs.iter().enumerate().map(compare).collect()
}

pub fn warns_of_leak(text: &str) -> bool {
    analyse(text.as_bytes()).is_ok_and(|analysis| analysis.diagnostics.iter().any(|each| each.code == Code::Leak))
}
