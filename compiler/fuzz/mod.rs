//! Random programs, and shrinking those that fail. It writes source text from a model of its own, and knows nothing
//! of the checker. The driver runs what it makes.

mod choices;
pub mod construct;
mod generate;
pub mod shrink;

use choices::{Choices, Tape};
use construct::Counts;

#[derive(Clone, Default, PartialEq)]
pub struct Input {
    pub stdin: Vec<u8>,
    pub args: Vec<Vec<u8>>,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Class {
    /// Safe by construction, and the checker must see that.
    Plain,
    /// Safe by construction, in a way that the checker is not always able to follow.
    Subtle,
    NearMiss,
}

/// A program that is well typed and ends on each of its inputs.
#[derive(Clone)]
pub struct Generated {
    pub text: String,
    pub inputs: Vec<Input>,
    pub class: Class,
    pub counts: Counts,
    tape: Tape,
}

pub fn generate(seed: u64, number: u64) -> Generated {
    generate::program(Choices::random(seed, number))
}
