//! An overflow shows the capacity, each charge with its size, and the size that would do.

use super::describe;
use crate::base::diagnostic::counted;
use crate::base::{Code, Diagnostic, HashMap, HashSet, Span};
use crate::ir::Amount;
use crate::regions::effect::RegionName;
use crate::regions::effect::cost::{Charge, Reason, Why};
use std::rc::Rc;

const CHARGES_SHOWN: usize = 14;

pub fn overflow(name: Option<RegionName>, capacity: Amount, made: Span, need: &Charge) -> Diagnostic {
    let (region, holds) = (describe(name), counted(capacity, "unit"));
    let mut entries = itemise(need);
    let has_handle = entries.iter().any(|entry| entry.span == made);
    let is_recursive = entries.iter().any(|entry| entry.in_recursion);
    entries.retain(|entry| entry.span != made);

    let (message, help) = match need.amount {
        _ if !has_handle => (
            "a closure on the stack has no room for other values".to_owned(),
            "allocate in a region of your own".to_owned(),
        ),
        Amount::Omega => (
            format!("{region} holds {holds}, but what is put in it has no bound"),
            "leave out the size to make the region unbounded".to_owned(),
        ),
        units => (format!("{region} holds {holds}, but needs {units}"), format!("a size of `[{units}]` would do")),
    };
    let capacity =
        if has_handle { format!("it holds {holds}, and its handle takes 1") } else { "made here".to_owned() };
    // The blame goes to the last of the outermost charges, or to one without a bound.
    let blamed = (0..entries.len()).max_by_key(|&at| (entries[at].depth == 0, entries[at].amount == Amount::Omega));
    let mut error = match blamed.map(|at| entries.remove(at)) {
        Some(entry) => {
            Diagnostic::new(Code::RegionOverflow, entry.span, message).here(entry.text()).label(made, capacity)
        }
        None => Diagnostic::new(Code::RegionOverflow, made, message).here(capacity),
    };
    error = entries.iter().take(CHARGES_SHOWN).fold(error, |error, entry| error.label(entry.span, entry.text()));
    if entries.len() > CHARGES_SHOWN {
        error = error.note(format!("{} not shown", counted(entries.len() - CHARGES_SHOWN, "more charge")));
    }
    if is_recursive {
        error = error.note("a recursion repeats these charges, and the checker cannot tell how often");
    }
    error.help(help)
}

enum Source {
    Single(Reason),
    Call,
    Loop(Amount),
}

struct Entry {
    span: Span,
    source: Source,
    amount: Amount,
    /// How many calls and loops it is inside of.
    depth: usize,
    in_recursion: bool,
}

impl Entry {
    fn text(&self) -> String {
        let units =
            if self.amount == Amount::Omega { "without a bound".to_owned() } else { counted(self.amount, "unit") };
        match self.source {
            // Its amount is only that of the levels that the checker went through.
            Source::Call if self.in_recursion => "this call adds to them".to_owned(),
            Source::Call => format!("this call charges {units}"),
            Source::Loop(Amount::Omega) => "the trips of this loop have no known bound".to_owned(),
            Source::Loop(trips) => format!("this loop charges {units} in {}", counted(trips, "trip")),
            Source::Single(Reason::Unknown) => "the size of this is not known at compile time".to_owned(),
            Source::Single(Reason::Split) if self.amount == Amount::Omega => {
                "this splits off an unbounded region".to_owned()
            }
            Source::Single(Reason::Split) => format!("this splits off {units}"),
            Source::Single(_) => format!("this charges {units}"),
        }
    }
}

/// One entry for each place in the source. It goes level by level, so the outer charges come first.
fn itemise(total: &Charge) -> Vec<Entry> {
    let (mut entries, mut positions) = (Vec::<Entry>::new(), HashMap::default());
    let (mut level, mut seen) = (vec![(total, false)], HashSet::default());
    for depth in 0.. {
        let mut deeper = Vec::new();
        while let Some((charge, in_recursion)) = level.pop() {
            let Some(why) = charge.why.0.as_ref().filter(|why| seen.insert(Rc::as_ptr(why))) else { continue };
            let (span, source, inner) = match &**why {
                Why::Both(first, second) => {
                    level.extend([(second, in_recursion), (first, in_recursion)]);
                    continue;
                }
                Why::Recursion(inner) => {
                    level.push((inner, true));
                    continue;
                }
                Why::Single(reason, span) => (*span, Source::Single(*reason), None),
                Why::Call(span, inner) => (*span, Source::Call, Some(inner)),
                Why::Calls(calls, each) => (outermost_span(calls), Source::Call, Some(each)),
                Why::Loop(span, trips, each) => (*span, Source::Loop(*trips), Some(each)),
            };
            deeper.extend(inner.map(|inner| (inner, in_recursion)));
            let position = *positions.entry(span).or_insert(entries.len());
            match entries.get_mut(position) {
                None => entries.push(Entry { span, source, amount: charge.amount, depth, in_recursion }),
                // One call can charge a region under several names, and through its callbacks.
                Some(entry) if depth == 0 => entry.amount = entry.amount + charge.amount,
                Some(_) => {}
            }
        }
        level = deeper.into_iter().rev().collect();
        if level.is_empty() {
            break;
        }
    }
    entries
}

fn outermost_span(mut charge: &Charge) -> Span {
    loop {
        charge = match charge.why.0.as_deref() {
            Some(Why::Single(_, span) | Why::Call(span, _)) => return *span,
            Some(Why::Both(_, inner) | Why::Loop(_, _, inner) | Why::Calls(inner, _) | Why::Recursion(inner)) => inner,
            None => return Span::default(),
        }
    }
}
