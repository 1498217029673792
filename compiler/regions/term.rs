//! What one function's body does to regions, in order: the paper's effect term, with calls left as references.
//!
//! A term has all of the function's control flow. Both its effect (`evaluate/`) and which values are live
//! (`liveness/`) are read off it, so a form of the language only has to be written as terms, and the two agree.

use super::effect::cost::Reason;
use super::effect::trace::Action;
use super::effect::{Label, Latent, Moment, Place, Room};
use super::placed::Placed;
use super::summary::Instance;
use crate::base::{IndexVec, Span, define_index};
use crate::ir::demand::Quantity;
use crate::logic::{Depth, Facts, Poly, Size};

define_index!(
    /// A value that is kept for later: in a variable, as an operand, or as the subject of a `match`.
    Held,
);

#[derive(Default)]
pub struct Body {
    pub terms: Vec<Term>,
    pub held: IndexVec<Held, Placed>,
    /// All its moments and labels are less than these.
    pub next_moment: Moment,
    pub next_label: Label,
}

pub struct Term {
    pub kind: TermKind,
    pub span: Span,
    /// Its start.
    pub moment: Moment,
}

pub enum TermKind {
    /// The value exists from here on.
    Bind(Held),
    /// The value is needed up to here.
    Need(Held),
    Act(Act),
    /// No run goes on.
    Stop,
    /// Goes on after the block with this label.
    Leave(Label),
    /// Leaves, or goes on.
    MayLeave(Label),
    Block(Label, Vec<Term>),
    /// Each arm's test runs if those before it failed. If the last one fails, the run stops.
    Choice(Vec<Arm>),
    Loop(Loop),
}

/// A term without control flow of its own.
pub enum Act {
    Touch(Place, Action),
    Charge(Place, Size, Reason),
    /// A `fits` has been true. `None` is `omega`.
    Refill(Place, Option<Poly>),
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
    /// The end of a borrowed region.
    Expire(Place),
    /// Only while measuring: a quantity that no region is charged.
    Record(Place, Quantity, Size),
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
}

pub struct Arm {
    pub test: Test,
    /// The end of the test.
    pub tested: Moment,
    pub body: Vec<Term>,
}

#[derive(Default)]
pub struct Test {
    pub terms: Vec<Term>,
    /// The label by which the terms leave where the test fails. Without one, they do the same for both outcomes.
    pub fails: Option<Label>,
}

pub struct Loop {
    pub body: Vec<Term>,
    pub trips: Trips,
    /// That of its inside.
    pub depth: Depth,
}

pub enum Trips {
    /// It ends after this many, unless it is left.
    Counted(Size),
    UntilLeft,
}

impl Body {
    pub fn new_moment(&mut self) -> Moment {
        self.next_moment += 1;
        self.next_moment - 1
    }

    pub fn new_label(&mut self) -> Label {
        self.next_label += 1;
        self.next_label - 1
    }

    pub fn push(&mut self, kind: TermKind, span: Span) {
        let moment = self.new_moment();
        self.terms.push(Term { kind, span, moment });
    }
}

impl Term {
    /// The sequences directly inside it.
    pub fn sequences(&self) -> Vec<&[Term]> {
        match &self.kind {
            TermKind::Block(_, body) | TermKind::Loop(Loop { body, .. }) => vec![body],
            TermKind::Choice(arms) => arms.iter().flat_map(|arm| [&arm.test.terms[..], &arm.body]).collect(),
            TermKind::Bind(_)
            | TermKind::Need(_)
            | TermKind::Act(_)
            | TermKind::Stop
            | TermKind::Leave(_)
            | TermKind::MayLeave(_) => Vec::new(),
        }
    }

    /// Whether it only tells how long a value lives.
    pub fn is_lifetime_mark(&self) -> bool {
        matches!(self.kind, TermKind::Bind(_) | TermKind::Need(_))
    }
}

/// Visits the acts in a sequence, at any depth.
pub fn each_act<'t>(terms: &'t [Term], visit: &mut impl FnMut(&'t Act)) {
    for term in terms {
        if let TermKind::Act(act) = &term.kind {
            visit(act);
        }
        for inner in term.sequences() {
            each_act(inner, visit);
        }
    }
}
