//! An amount, and how it came about.

use crate::base::Span;
use crate::logic::Size;
use crate::regions::effect::trace::Note;
use std::rc::Rc;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Reason {
    Handle,
    Value,
    Split,
    Callback,
    /// A `spends` clause.
    Declared,
}

pub enum Why {
    Single(Reason, Span),
    Both(Charge, Charge),
    Either(Charge, Charge),
    Call(Span, Charge),
    Loop(Span, Size, Charge),
    /// Calls of a callback, and what each charges.
    Calls(Charge, Charge),
    /// The number of levels, and what they charge.
    Recursion(Size, Charge),
}

#[derive(Clone, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Charge {
    pub amount: Size,
    pub why: Note<Option<Rc<Why>>>,
}

impl Charge {
    pub fn new(amount: Size, why: Why) -> Charge {
        if amount.is_zero() { Charge::default() } else { Charge { amount, why: Note(Some(Rc::new(why))) } }
    }

    /// Another amount, for the same reason.
    pub fn resized(&self, amount: Size) -> Charge {
        Charge { amount, why: self.why.clone() }
    }

    pub fn add(&mut self, other: &Charge) {
        if self.amount.is_zero() {
            *self = other.clone();
        } else if !other.amount.is_zero() {
            *self = Charge::new(&self.amount + &other.amount, Why::Both(self.clone(), other.clone()));
        }
    }

    pub fn raise(&mut self, other: &Charge) {
        let larger = self.amount.larger(&other.amount);
        if larger != self.amount {
            let why = || Why::Either(self.clone(), other.clone());
            *self = if larger == other.amount { other.clone() } else { Charge::new(larger, why()) };
        }
    }
}
