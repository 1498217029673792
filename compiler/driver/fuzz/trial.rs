//! One program through the checker and the interpreter, and some through C.

use crate::backend;
use crate::base::{Code, Diagnostic};
use crate::driver::arguments::BuildOptions;
use crate::driver::execute::{self, Ending};
use crate::driver::pipeline::{self, Accepted};
use crate::driver::{Failure, Outcome, build};
use crate::fuzz::{Class, Input};
use std::any::Any;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::time::Duration;

/// The calls and loop trips after which a run is given up.
const STEPS: u64 = 100_000;
const PATIENCE: Duration = Duration::from_secs(10);

#[derive(Clone, PartialEq)]
pub enum Kind {
    Crash,
    IllTyped(Code),
    SafeButRefused(Code),
    /// The generator has called an unsafe program safe.
    UnsafeByConstruction,
    /// With the code of the fault.
    Unsound(String),
    /// These two have the number of the way.
    DoesNotBuild(usize),
    Differs(usize),
}

#[derive(Clone)]
pub struct Finding {
    pub kind: Kind,
    pub message: String,
    /// The input that shows it, and what the interpreter does with that.
    pub run: Option<(Input, Ending)>,
}

/// A program that is well typed, with each of its runs that ends.
pub struct Tried {
    pub program: Accepted,
    pub refusal: Option<Diagnostic>,
    pub runs: Vec<(Input, Ending)>,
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

pub fn said(panic: Box<dyn Any + Send>) -> String {
    let message = panic.downcast_ref::<String>().map(String::as_str).or(panic.downcast_ref::<&str>().copied());
    message.unwrap_or_default().to_owned()
}

fn without_crash<T>(work: impl FnOnce() -> T) -> Found<T> {
    catch_unwind(AssertUnwindSafe(work))
        .map_err(|panic| Box::new(Finding { kind: Kind::Crash, message: said(panic), run: None }))
}

impl Tried {
    pub fn fault(&self) -> Option<&(Input, Ending)> {
        self.runs.iter().find(|(_, ending)| ending.stopped_by("fault").is_some())
    }
}

/// A refused program is run too, which tells how sharp the near misses are.
pub fn check_and_interpret(source: &[u8], inputs: &[Input], class: Class) -> Found<Tried> {
    let found = |kind: Kind, message: &str, run: Option<&(Input, Ending)>| {
        Box::new(Finding { kind, message: message.trim_end().to_owned(), run: run.cloned() })
    };
    let (program, mut errors) = without_crash(|| pipeline::examine(source))?;
    errors.retain(Diagnostic::is_error);
    let type_error = errors.iter().find(|error| !error.code.is_about_regions());
    let Some(program) = program.filter(|program| program.entry().is_ok() && type_error.is_none()) else {
        let error = type_error.or(errors.first()).expect("a program without errors has an entry");
        return Err(found(Kind::IllTyped(error.code), &error.message, None));
    };
    let run = |input: &Input| {
        let ending = execute::interpret(program.parts().ok()?, &mut &input.stdin[..], &input.args, STEPS);
        ending.code.map(|_| (input.clone(), ending))
    };
    let runs = without_crash(|| inputs.iter().filter_map(run).collect())?;
    let tried = Tried { program, refusal: errors.into_iter().next(), runs };
    match (&tried.refusal, tried.fault()) {
        (None, Some(run @ (_, ending))) => {
            let code = ending.stopped_by("fault").unwrap_or_default().to_owned();
            Err(found(Kind::Unsound(code), &ending.stderr, Some(run)))
        }
        (Some(_), Some(run)) if class != Class::NearMiss => {
            Err(found(Kind::UnsafeByConstruction, &run.1.stderr, Some(run)))
        }
        (Some(error), None) if class == Class::Plain => {
            Err(found(Kind::SafeButRefused(error.code), &error.message, tried.runs.first()))
        }
        _ => Ok(tried),
    }
}

/// Builds the programs as one binary, which spares most of the C compiler's time. Gives what is found for each.
pub fn compile(programs: &[&Tried], (number, way): (usize, &BuildOptions)) -> Outcome<Vec<Option<Finding>>> {
    let parts = programs
        .iter()
        .map(|Tried { program, .. }| Ok((program.parts()?, program.proofs(program.entry()?))))
        .collect::<Outcome<Vec<_>>>()?;
    let built = without_crash(|| backend::compile(&parts, way.for_backend())).and_then(|c_source| {
        let c_source = c_source.map_err(|error| Failure::Message(error.message));
        c_source.and_then(|c_source| build::executable(&c_source, way)).map_err(|failure| {
            let message =
                if let Failure::Message(message) = failure { format!("with {way}: {message}") } else { String::new() };
            Box::new(Finding { kind: Kind::DoesNotBuild(number), message, run: programs[0].runs.first().cloned() })
        })
    });
    let built = match (built, programs) {
        (Ok(built), _) => built,
        (Err(finding), [_]) => return Ok(vec![Some(*finding)]),
        (Err(_), _) => return programs.iter().map(|&each| Ok(compile(&[each], (number, way))?.remove(0))).collect(),
    };
    let compare = |(index, tried): (usize, &&Tried)| {
        for (input, expected) in &tried.runs {
            let selector = (programs.len() > 1).then_some(index as u8);
            let stdin = selector.into_iter().chain(input.stdin.iter().copied()).collect();
            let ending = execute::run(&built, &Input { stdin, args: input.args.clone() }, expected, PATIENCE)?;
            if let Some(difference) = ending.difference_from(expected) {
                let (message, run) = (format!("with {way}: {difference}"), Some((input.clone(), expected.clone())));
                return Ok(Some(Finding { kind: Kind::Differs(number), message, run }));
            }
        }
        Ok(None)
    };
    programs.iter().enumerate().map(compare).collect()
}

pub fn warns_of_leak(text: &str) -> bool {
    without_crash(|| pipeline::examine(text.as_bytes())).is_ok_and(|(_, all)| all.iter().any(|each| !each.is_error()))
}
