//! Random programs, and shrinking those that fail. It writes source text from a model of its own, and knows nothing
//! of the checker. The driver runs what it makes.

mod choices;
pub mod construct;
mod generate;
pub mod shrink;

use choices::{Choices, Tape};
use construct::{Construct, Counts};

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

/// A program that ends on each of its inputs. It is well typed, unless it `may_be_ill_typed`.
#[derive(Clone)]
pub struct Generated {
    pub text: String,
    pub inputs: Vec<Input>,
    pub class: Class,
    pub counts: Counts,
    tape: Tape,
}

impl Generated {
    /// A copy that would leave a part behind is refused for its type.
    pub fn may_be_ill_typed(&self) -> bool {
        self.counts[Construct::StrandedPart as usize] > 0
    }
}

pub fn generate(seed: u64, number: u64) -> Generated {
    generate::program(Choices::random(seed, number))
}
