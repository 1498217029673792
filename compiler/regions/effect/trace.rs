//! Where an entry of an effect comes from. It serves error messages only.

use crate::base::Span;
use std::cmp::Ordering;
use std::rc::Rc;

/// Something that only words a message. It takes no part in comparisons, so it cannot hold up a fixed point, and no
/// error may depend on it.
#[derive(Clone, Copy, Default)]
pub struct Note<T>(pub T);

impl<T> PartialEq for Note<T> {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

impl<T> Eq for Note<T> {}

impl<T> PartialOrd for Note<T> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl<T> Ord for Note<T> {
    fn cmp(&self, _: &Self) -> Ordering {
        Ordering::Equal
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Action {
    Read,
    Write,
    Allocate,
    Split,
    Call,
    Make,
    /// C lends an array.
    Lend,
    Free,
    /// A branch hands the region on under a new name.
    Merge,
    /// A closure on the stack ends, or C takes back an array.
    Expire,
}

#[derive(Clone, Copy)]
pub struct Event {
    pub action: Action,
    pub span: Span,
}

enum Path {
    Step(Event),
    Into(Trace, Trace),
}

/// The calls that lead to an action, and the action.
#[derive(Clone, PartialEq)]
pub struct Trace(Note<Rc<Path>>);

impl Trace {
    pub fn new(action: Action, span: Span) -> Trace {
        Trace(Note(Rc::new(Path::Step(Event { action, span }))))
    }

    pub fn within(&self, call: &Trace) -> Trace {
        Trace(Note(Rc::new(Path::Into(call.clone(), self.clone()))))
    }

    pub fn last(&self) -> Event {
        let mut trace = self;
        loop {
            match &*trace.0.0 {
                Path::Step(event) => return *event,
                Path::Into(_, inner) => trace = inner,
            }
        }
    }

    /// Every step, outermost first. There can be exponentially many.
    pub fn spans(&self) -> impl Iterator<Item = Span> {
        let mut pending = vec![self];
        std::iter::from_fn(move || {
            loop {
                match &*pending.pop()?.0.0 {
                    Path::Step(event) => return Some(event.span),
                    Path::Into(call, inner) => pending.extend([inner, call]),
                }
            }
        })
    }
}
