//! The reference interpreter. It watches liveness and sizes on every step, knows nothing of what the region checker
//! inferred, and shares no code for arithmetic, sizes, layout or copying with the back end.

mod allocate;
mod arithmetic;
mod bytecode;
mod calls;
mod compare;
mod compile;
mod copy;
mod homes;
mod io;
mod machine;
mod predicate;
mod primitives;
mod sequences;
mod sizes;
mod store;
mod trace;
mod value;

use crate::base::data::Head;
use crate::base::operator::Literal;
use crate::base::scalar::{FloatType, Scalar};
use crate::base::{Code, Diagnostic, Span, Symbol, limits};
use crate::ir::{Constant, FunctionId, Program, TypeId};
pub use io::Console;
use machine::Machine;
#[cfg(test)]
pub use trace::RegionNumber;
pub use trace::{Event, Tracer};
use value::Value;

/// Why a run ended early.
pub enum Stop {
    Exit(u8),
    /// The kind and its details.
    Trap(String),
    /// A trap that no one place in the program is to blame for.
    Exhausted(&'static str),
    /// A broken promise, which no checked program commits.
    Fault(Code, String),
    /// At a call of this C function.
    NeedsC(Symbol),
    /// Only while computing a constant.
    NoConsole,
    OutOfSteps,
}

type Step<T = ()> = Result<T, Box<Stop>>;

fn trap<T>(what: impl Into<String>) -> Step<T> {
    Err(Box::new(Stop::Trap(what.into())))
}

fn fault<T>(code: Code, details: String) -> Step<T> {
    Err(Box::new(Stop::Fault(code, details)))
}

/// Runs a function of `()`, for at most `steps` calls and loop trips. The console's output is flushed in any case.
pub fn run<'a>(
    program: &'a Program,
    entry: FunctionId,
    console: Console<'a>,
    tracer: Option<Tracer<'a>>,
    steps: u64,
) -> Result<(), (Stop, Span)> {
    let mut machine = Machine::new(program, entry, Some(console), tracer);
    let outcome = machine.run(steps).map(drop);
    let flushed = machine.console().and_then(Console::flush);
    flushed.and(outcome).map_err(|stop| (*stop, machine.span()))
}

pub fn evaluate_constant(program: &Program, function: FunctionId) -> Result<Constant, Box<Diagnostic>> {
    let mut machine = Machine::new(program, function, None, None);
    let stop = match machine.run(limits::CONSTANT_STEPS) {
        Ok(value) => return Ok(constant(program, &value, program.functions[function].body.ty)),
        Err(stop) => *stop,
    };
    let (code, message) = match stop {
        Stop::Trap(what) => (Code::Constant, format!("this traps at compile time with {what}")),
        Stop::Exhausted(what) => (Code::Limit, format!("this traps at compile time with {what}")),
        Stop::Fault(code, details) => (code, details),
        Stop::Exit(_) | Stop::NoConsole => (Code::Constant, "a constant cannot do input or output, or exit".to_owned()),
        Stop::NeedsC(_) => (Code::Constant, "a constant cannot call C".to_owned()),
        Stop::OutOfSteps => (Code::Limit, format!("this takes more than {} steps", limits::CONSTANT_STEPS)),
    };
    Err(Box::new(Diagnostic::new(code, machine.span(), message)))
}

fn constant(program: &Program, value: &Value, ty: TypeId) -> Constant {
    Constant::Literal(match program.types.head(ty) {
        Head::Unit => Literal::Unit,
        Head::Scalar(Scalar::Int(int)) => Literal::Int(arithmetic::widen(value.bits(), int)),
        Head::Scalar(Scalar::Bool) => Literal::Bool(value.bits() != 0),
        Head::Scalar(Scalar::Float(FloatType::F64)) => Literal::Float(value.float()),
        Head::String => Literal::String(value.text().into()),
        Head::Tuple | Head::Data(_) => {
            let parts = value.flat_parts().iter().zip(&program.types.constructors(ty)[value.tag()]);
            return Constant::Parts(value.tag(), parts.map(|(part, &ty)| constant(program, part, ty)).collect());
        }
        Head::Ref | Head::Array | Head::Function | Head::Environment | Head::Opaque(_) => {
            unreachable!("a constant is flat")
        }
    })
}
