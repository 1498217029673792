//! Integers that are only known at run time.

use super::limits::CutOff;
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
    /// Like the name, it serves messages only.
    cut_off: OnceCell<CutOff>,
}

#[derive(Clone)]
pub struct Unknown(Rc<Record>);

pub type Unknowns = SortedSet<Unknown>;

thread_local! {
    static MADE: Cell<u64> = const { Cell::new(0) };
}

impl Unknown {
    /// The solver takes its range for granted on every path, so an empty one would prove anything.
    pub fn new(depth: Depth, range: Range) -> Unknown {
        assert!(!range.is_empty(), "an unknown has a value");
        let number = MADE.replace(MADE.get() + 1);
        Unknown(Rc::new(Record { number, depth, range, name: OnceCell::new(), cut_off: OnceCell::new() }))
    }

    /// One that no scope keeps.
    pub fn fleeting(range: Range) -> Unknown {
        Unknown::new(Depth::MAX, range)
    }

    /// Notes that a limit has made the checker forget something about it. The first limit stays.
    pub fn forget(&self, cut_off: CutOff) {
        self.0.cut_off.get_or_init(|| cut_off);
    }

    /// The limit for which something is forgotten about one that a search visits.
    pub(super) fn cut_off_among(search: impl FnOnce(&mut dyn FnMut(&Unknown) -> bool) -> bool) -> Option<CutOff> {
        let mut found = None;
        search(&mut |unknown| {
            found = unknown.0.cut_off.get().copied();
            found.is_some()
        });
        found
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

    pub fn is_empty(self) -> bool {
        self.least.zip(self.most).is_some_and(|(least, most)| least > most)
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
        if !self.is_natural() || !other.is_natural() {
            return Range::ANY;
        }
        Range { least: both(self.least, other.least, mul).or(Some(0)), most: both(self.most, other.most, mul) }
    }

    pub(super) fn larger(self, other: Range) -> Range {
        Range { least: self.least.max(other.least), most: both(self.most, other.most, |a, b| Some(a.max(b))) }
    }
}
