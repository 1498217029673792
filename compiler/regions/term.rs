//! What one function's body does to regions, in order: the paper's effect term, with calls left as references.

use super::effect::cost::Reason;
use super::effect::trace::Action;
use super::effect::{Latent, Place, Room, Time};
use super::summary::Instance;
use crate::base::Span;
use crate::ir::demand::Quantity;
use crate::logic::{Depth, Facts, Poly, Size};

pub struct Term {
    pub kind: TermKind,
    pub span: Span,
    /// When it starts.
    pub time: Time,
}

pub enum TermKind {
    Touch(Place, Action),
    Charge(Place, Size, Reason),
    Free(Place),
    Fresh {
        place: Place,
        /// `None` is `omega`.
        size: Option<Poly>,
        facts: Facts,
        parent: Option<Place>,
    },
    /// A region without room that cannot be freed.
    Borrow(Place, Room),
    /// Only while measuring: a quantity that no region is charged.
    Record(Place, Quantity, Size),
    Expire(Place),
    /// The region of `from` goes by the name `to` from here on.
    Merge {
        from: Place,
        to: Place,
    },
    Call {
        instance: Instance,
        is_recursive: bool,
    },
    CallLatent(Latent, Facts),
    /// Goes on only where the test is true.
    Assert(Test),
    Diverge,
    /// Each arm's test runs if those before it failed. The last arm is taken if it is reached.
    Choice(Vec<Arm>),
    Loop {
        arm: Arm,
        trips: Size,
        /// That of its inside.
        depth: Depth,
    },
}

pub struct Arm {
    pub test: Test,
    pub body: Vec<Term>,
    pub body_time: Time,
}

impl Term {
    /// The sequences directly inside it.
    pub fn sequences(&self) -> Vec<&[Term]> {
        match &self.kind {
            TermKind::Assert(test) => test.sequences(),
            TermKind::Choice(arms) => arms.iter().flat_map(Arm::sequences).collect(),
            TermKind::Loop { arm, .. } => arm.sequences(),
            _ => Vec::new(),
        }
    }
}

impl Arm {
    fn sequences(&self) -> Vec<&[Term]> {
        [self.test.sequences(), vec![&self.body]].concat()
    }
}

/// A condition, taken apart as far as its outcome tells about a `fits`.
pub enum Test {
    Plain(Vec<Term>),
    Fits {
        operands: Vec<Term>,
        place: Place,
        units: Option<Poly>,
        time: Time,
    },
    Not(Box<Test>),
    /// Each part, with its start, runs if those before it were true.
    All(Vec<(Time, Test)>),
}

impl Test {
    pub fn sequences(&self) -> Vec<&[Term]> {
        match self {
            Test::Plain(terms) | Test::Fits { operands: terms, .. } => vec![terms],
            Test::Not(inner) => inner.sequences(),
            Test::All(parts) => parts.iter().flat_map(|(_, part)| part.sequences()).collect(),
        }
    }
}
