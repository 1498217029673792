//! Which places have values that are still needed at each moment of a function (rule F2): the usual backward
//! analysis, over its term.

mod set;

use super::effect::{Label, Moment, Subject};
use super::term::{Arm, Body, Held, Loop, Term, TermKind, Trips};
use crate::base::{HashMap, IndexVec};
use set::Set;
use std::ops::Range;

/// The members of its sets are pairs of a subject and a value that holds it. Those of one subject are a range.
pub struct Liveness {
    pairs_of_subject: HashMap<Subject, Range<usize>>,
    live: IndexVec<Moment, Set>,
}

struct Analysis<'a> {
    pairs_of_value: IndexVec<Held, &'a [usize]>,
    nothing: Set,
    after_block: IndexVec<Label, Set>,
    live: IndexVec<Moment, Set>,
}

/// A loop's body is gone through once to find what it needs, and once more with that needed at its end.
#[derive(Clone, Copy, PartialEq)]
enum Pass {
    Trial,
    Final,
}

impl Liveness {
    /// `pairs` has each value with each subject that it can point into, in the order of the values.
    pub fn new(body: &Body, pairs: &[(Held, Subject)]) -> Liveness {
        let mut by_subject: Vec<usize> = (0..pairs.len()).collect();
        by_subject.sort_unstable_by_key(|&at| pairs[at].1);
        let mut numbers = vec![0; pairs.len()];
        let mut pairs_of_subject: HashMap<Subject, Range<usize>> = HashMap::default();
        for (number, at) in by_subject.into_iter().enumerate() {
            numbers[at] = number;
            pairs_of_subject.entry(pairs[at].1).or_insert(number..number).end += 1;
        }
        let mut pairs_of_value: IndexVec<Held, &[usize]> = vec![&[][..]; body.held.len()].into();
        let mut rest = &numbers[..];
        for of_one in pairs.chunk_by(|a, b| a.0 == b.0) {
            (pairs_of_value[of_one[0].0], rest) = rest.split_at(of_one.len());
        }

        let nothing = Set::for_numbers_below(pairs.len());
        let mut analysis = Analysis {
            pairs_of_value,
            after_block: vec![nothing.clone(); body.next_label.index()].into(),
            live: vec![nothing.clone(); body.next_moment.index()].into(),
            nothing: nothing.clone(),
        };
        analysis.sequence(&body.terms, nothing, Pass::Final);
        Liveness { pairs_of_subject, live: analysis.live }
    }

    /// Whether a value of the subject that exists at the moment is needed on some path from there.
    pub fn is_live(&self, subject: Subject, moment: Moment) -> bool {
        self.pairs_of_subject.get(&subject).is_some_and(|pairs| self.live[moment].has_any(pairs))
    }

    pub fn all_live(&self, moment: Moment) -> impl Iterator<Item = Subject> {
        self.pairs_of_subject.keys().copied().filter(move |&subject| self.is_live(subject, moment))
    }
}

impl Analysis<'_> {
    /// From what is live after the terms, to what is live before them.
    fn sequence(&mut self, terms: &[Term], mut live: Set, pass: Pass) -> Set {
        for term in terms.iter().rev() {
            match &term.kind {
                TermKind::Bind(value) => self.mark(&mut live, *value, false),
                TermKind::Need(value) => self.mark(&mut live, *value, true),
                TermKind::Act(_) => {}
                TermKind::Stop => live.clear(),
                TermKind::Leave(label) => live = self.after_block[*label].clone(),
                TermKind::MayLeave(label) => live.add_all(&self.after_block[*label]),
                TermKind::Block(label, body) => {
                    self.after_block[*label] = live.clone();
                    live = self.sequence(body, live, pass);
                }
                TermKind::Choice(arms) => live = self.choice(arms, &live, pass),
                TermKind::Loop(repeated) => live = self.repeat(repeated, live, pass),
            }
            if pass == Pass::Final && !term.is_lifetime_mark() {
                self.live[term.moment] = live.clone();
            }
        }
        live
    }

    fn mark(&self, live: &mut Set, value: Held, is_live: bool) {
        for &pair in self.pairs_of_value[value] {
            live.set(pair, is_live);
        }
    }

    fn choice(&mut self, arms: &[Arm], after: &Set, pass: Pass) -> Set {
        let mut later_arms = self.nothing.clone();
        for arm in arms.iter().rev() {
            let body = self.sequence(&arm.body, after.clone(), pass);
            let mut either = body.clone();
            either.add_all(&later_arms);
            self.live[arm.tested] = either.clone();
            let after_test = match arm.test.fails {
                Some(label) => {
                    self.after_block[label] = later_arms;
                    body
                }
                None => either,
            };
            later_arms = self.sequence(&arm.test.terms, after_test, pass);
        }
        later_arms
    }

    /// A second trip needs nothing from before the loop that the first does not, so one trial is the fixed point.
    fn repeat(&mut self, repeated: &Loop, after: Set, pass: Pass) -> Set {
        let mut at_start = match repeated.trips {
            Trips::Counted(_) => after,
            Trips::UntilLeft => self.nothing.clone(),
        };
        let needed_by_trip = self.sequence(&repeated.body, at_start.clone(), Pass::Trial);
        at_start.add_all(&needed_by_trip);
        if pass == Pass::Final {
            self.sequence(&repeated.body, at_start.clone(), Pass::Final);
        }
        at_start
    }
}
