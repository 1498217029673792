//! What an effect speaks of: places, and calls of functions that only a caller knows.

use crate::base::{SortedSet, define_index};
use std::ops::RangeInclusive;

define_index!(
    /// The paper's ρ. It stands for one region at a time.
    Place,
    /// The paper's ε: the effect of calling any of the functions that meet in one function type.
    Latent,
);

pub const GLOB: Place = Place::from_raw_unchecked(0);

/// Maps are sorted by it, so that the subjects of one account are a range. Only this file relies on the order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Subject {
    /// A place that no caller can see, so it is distinct from all others.
    Local(Place),
    /// A place in the function's signature. A caller may make it one with other open places.
    Open(Place),
    /// The calls of a function that only a caller knows. In a set of values, all that such a function holds.
    Call(Latent),
}

pub type Subjects = SortedSet<Subject>;

/// The subjects that may yet turn out to be one region, and whose charges are thus kept in one formula.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Account {
    Local(Place),
    /// The open places and the calls.
    Shared,
}

const LAST_CALL: Subject = Subject::Call(Latent::from_raw_unchecked(u32::MAX));

impl Subject {
    pub const GLOB: Subject = Subject::Open(GLOB);
    pub const CALLS: RangeInclusive<Subject> = Subject::Call(Latent::from_raw_unchecked(0))..=LAST_CALL;

    pub fn is_local(self) -> bool {
        self.account() != Account::Shared
    }

    pub fn is_call(self) -> bool {
        self.latent().is_some()
    }

    pub fn place(self) -> Option<Place> {
        match self {
            Subject::Local(place) | Subject::Open(place) => Some(place),
            Subject::Call(_) => None,
        }
    }

    pub fn latent(self) -> Option<Latent> {
        match self {
            Subject::Local(_) | Subject::Open(_) => None,
            Subject::Call(latent) => Some(latent),
        }
    }

    pub fn account(self) -> Account {
        match self {
            Subject::Local(place) => Account::Local(place),
            Subject::Open(_) | Subject::Call(_) => Account::Shared,
        }
    }
}

impl Account {
    pub fn subjects(self) -> RangeInclusive<Subject> {
        match self {
            Account::Local(place) => Subject::Local(place)..=Subject::Local(place),
            Account::Shared => Subject::GLOB..=LAST_CALL,
        }
    }
}

#[test]
fn ranges_hold_just_their_subjects() {
    let of_number = |number| {
        [Subject::Local(Place::new(number)), Subject::Open(Place::new(number)), Subject::Call(Latent::new(number))]
    };
    let all = [0, 1, 1 << 30].map(of_number).concat();
    for subject in &all {
        assert_eq!(Subject::CALLS.contains(subject), subject.is_call());
        for other in &all {
            assert_eq!(other.account().subjects().contains(subject), other.account() == subject.account());
        }
    }
}
