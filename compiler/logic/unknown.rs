//! Integers that are only known at run time.

use crate::base::{SortedSet, Span};
use std::cell::{Cell, OnceCell};
use std::cmp::Ordering;
use std::rc::Rc;

/// How many parameter lists, bodies and loops are around a binding. An unknown has one value for as long as its own
/// is running, so it must be eliminated from whatever outlasts that.
pub type Depth = u32;

/// `None` is no bound.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct Range {
    pub least: Option<i128>,
    pub most: Option<i128>,
}

/// How the user would write it.
#[derive(Clone)]
pub struct Name {
    pub text: String,
    pub bound_at: Span,
    /// It is a `Bool`, which is true from 0 up.
    pub is_truth: bool,
}

struct Record {
    number: u64,
    depth: Depth,
    range: Range,
    name: OnceCell<Name>,
}

#[derive(Clone)]
pub struct Unknown(Rc<Record>);

pub type Unknowns = SortedSet<Unknown>;

thread_local! {
    static MADE: Cell<u64> = const { Cell::new(0) };
}

impl Unknown {
    pub fn new(depth: Depth, range: Range) -> Unknown {
        Unknown(Rc::new(Record { number: MADE.replace(MADE.get() + 1), depth, range, name: OnceCell::new() }))
    }

    /// One that no scope keeps.
    pub fn fleeting(range: Range) -> Unknown {
        Unknown::new(Depth::MAX, range)
    }

    /// All that a search visits.
    pub(super) fn gathered(search: impl FnOnce(&mut dyn FnMut(&Unknown) -> bool) -> bool) -> Unknowns {
        let mut all = Unknowns::new();
        search(&mut |unknown| {
            all.insert(unknown.clone());
            false
        });
        all
    }

    pub fn depth(&self) -> Depth {
        self.0.depth
    }

    pub fn range(&self) -> Range {
        self.0.range
    }

    pub fn name(&self) -> Option<&Name> {
        self.0.name.get()
    }

    /// The first name stays.
    pub fn call(&self, name: impl FnOnce() -> Name) {
        self.0.name.get_or_init(name);
    }
}

impl PartialEq for Unknown {
    fn eq(&self, other: &Unknown) -> bool {
        self.0.number == other.0.number
    }
}

impl Eq for Unknown {}

impl PartialOrd for Unknown {
    fn partial_cmp(&self, other: &Unknown) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl Ord for Unknown {
    fn cmp(&self, other: &Unknown) -> Ordering {
        self.0.number.cmp(&other.0.number)
    }
}

fn both(a: Option<i128>, b: Option<i128>, op: fn(i128, i128) -> Option<i128>) -> Option<i128> {
    op(a?, b?)
}

impl Range {
    pub const ANY: Range = Range { least: None, most: None };
    pub const NATURAL: Range = Range { least: Some(0), most: None };

    pub fn between(least: i128, most: i128) -> Range {
        Range { least: Some(least), most: Some(most) }
    }

    pub fn is_natural(self) -> bool {
        self.least >= Some(0)
    }

    pub fn nearest_to_zero(self) -> i128 {
        self.least.unwrap_or(0).max(0).min(self.most.unwrap_or(i128::MAX))
    }

    /// The least one that has both.
    pub fn hull(self, other: Range) -> Range {
        Range { least: self.least.min(other.least), most: self.larger(other).most }
    }

    pub fn within(self, other: Range) -> Range {
        Range { least: self.least.max(other.least), most: self.most.into_iter().chain(other.most).min() }
    }

    pub(super) fn plus(self, other: Range) -> Range {
        let add = i128::checked_add;
        Range { least: both(self.least, other.least, add), most: both(self.most, other.most, add) }
    }

    pub(super) fn scaled(self, factor: i128) -> Range {
        let [least, most] = [self.least, self.most].map(|end| end?.checked_mul(factor));
        if factor < 0 { Range { least: most, most: least } } else { Range { least, most } }
    }

    pub(super) fn times(self, other: Range) -> Range {
        let mul = i128::checked_mul;
        match self.is_natural() && other.is_natural() {
            true => {
                Range { least: both(self.least, other.least, mul).or(Some(0)), most: both(self.most, other.most, mul) }
            }
            false => Range::ANY,
        }
    }

    pub(super) fn larger(self, other: Range) -> Range {
        Range { least: self.least.max(other.least), most: both(self.most, other.most, |a, b| Some(a.max(b))) }
    }
}
