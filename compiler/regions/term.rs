//! What one function's body does to regions, in order: the paper's effect term, with calls left as references.

use super::effect::cost::Reason;
use super::effect::trace::Action;
use super::effect::{Latent, Place, Time};
use super::summary::Instance;
use crate::base::Span;
use crate::ir::Amount;

pub struct Term {
    pub kind: TermKind,
    pub span: Span,
    /// When it starts.
    pub time: Time,
}

pub enum TermKind {
    Touch(Place, Action),
    Charge(Place, Amount, Reason),
    Free(Place),
    Fresh {
        place: Place,
        size: Amount,
        parent: Option<Place>,
    },
    StackClosure(Place),
    Expire(Place),
    /// The region of `from` goes by the name `to` from here on.
    Merge {
        from: Place,
        to: Place,
    },
    Call(Instance),
    CallLatent(Latent),
    Diverge,
    /// Each arm's test runs if those before it failed. The last arm is taken if it is reached.
    Choice(Vec<Arm>),
    Loop {
        test: Vec<Term>,
        body: Vec<Term>,
        body_time: Time,
        trips: Amount,
    },
}

pub struct Arm {
    pub test: Vec<Term>,
    pub body: Vec<Term>,
    pub body_time: Time,
}
