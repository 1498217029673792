//! Each charge that adds up to an overflow, with its size.

use crate::base::diagnostic::counted;
use crate::base::{Code, Diagnostic, HashMap, HashSet, Span};
use crate::logic::{Facts, Model, Size};
use crate::regions::effect::cost::{Charge, Reason, Why};
use std::rc::Rc;

const CHARGES_SHOWN: usize = 14;

pub fn units(size: &Size) -> String {
    counted(size, "unit")
}

/// Without what the values that fail do not lead to. A size that is 0 for them stays.
pub fn on_failing_path(size: &Size, model: Option<&Model>) -> Size {
    size.only_where(&|when| model.is_none_or(|model| when.iter().all(|fact| model.satisfies(fact))))
}

fn is_unbounded(size: &Size) -> bool {
    size.has_omega() || size.any_unknown(&mut |unknown| unknown.name().is_none())
}

/// Whether a recursion whose levels were counted is among the charges.
pub fn is_counted(total: &Charge) -> bool {
    itemise(total, None).iter().any(|entry| entry.levels.as_ref().is_some_and(|levels| !levels.has_omega()))
}

/// `limit` is where the room is written, and its label.
pub fn itemised(message: String, limit: (Span, String), total: &Charge, model: Option<&Model>) -> Diagnostic {
    let mut entries = itemise(total, model);
    let levels = entries.iter().find_map(|entry| entry.levels.clone());
    entries.retain(|entry| entry.span != limit.0);
    // The blame goes to the last of the outermost charges, or to one without a bound.
    let blamed = (0..entries.len()).max_by_key(|&at| (entries[at].depth == 0, is_unbounded(&entries[at].amount)));
    let mut error = match blamed.map(|at| entries.remove(at)) {
        Some(entry) => {
            Diagnostic::new(Code::RegionOverflow, entry.span, message).here(entry.text()).label(limit.0, limit.1)
        }
        None => Diagnostic::new(Code::RegionOverflow, limit.0, message).here(limit.1),
    };
    for entry in entries.iter().take(CHARGES_SHOWN) {
        error = error.label(entry.span, entry.text());
    }
    if entries.len() > CHARGES_SHOWN {
        error = error.note(format!("{} not shown", counted(entries.len() - CHARGES_SHOWN, "more charge")));
    }
    match levels {
        Some(levels) if is_unbounded(&levels) => error
            .note("a recursion repeats these charges, and the checker cannot tell how often")
            .note("`spends [s] at p` declares what a function charges, and is proved by induction"),
        Some(levels) => error.note(format!("a recursion repeats these charges {}", counted(levels, "time"))),
        None => error,
    }
}

enum Source {
    Single(Reason),
    Call,
    Loop(Size),
}

struct Entry {
    span: Span,
    source: Source,
    amount: Size,
    /// How many calls and loops it is inside of.
    depth: usize,
    /// Those of the recursion that it is inside of.
    levels: Option<Size>,
}

impl Entry {
    fn text(&self) -> String {
        let is_bounded = !is_unbounded(&self.amount);
        let units = if is_bounded {
            units(&self.amount)
        } else if self.amount.has_omega() {
            "without a bound".to_owned()
        } else {
            "an amount that is not known at compile time".to_owned()
        };
        match &self.source {
            // Its amount is only that of the levels that the checker went through.
            Source::Call if self.levels.is_some() => "this call adds to them".to_owned(),
            Source::Call => format!("this call charges {units}"),
            Source::Loop(trips) if is_unbounded(trips) => "the trips of this loop have no known bound".to_owned(),
            Source::Loop(_) if !is_bounded => format!("this loop charges {units}"),
            Source::Loop(trips) => format!("this loop charges {units} in {}", counted(trips, "trip")),
            Source::Single(Reason::Split) if self.amount.has_omega() => {
                "this splits off an unbounded region".to_owned()
            }
            Source::Single(Reason::Declared) => format!("it is declared to charge {units}"),
            Source::Single(_) if !is_bounded => "the size of this is not known at compile time".to_owned(),
            Source::Single(Reason::Split) => format!("this splits off {units}"),
            Source::Single(_) => format!("this charges {units}"),
        }
    }
}

/// For comparing two branches. The values that fail are in the outermost function's unknowns only.
fn weight(charge: &Charge, model: Option<&Model>) -> i128 {
    model
        .map_or_else(|| charge.amount.ceiling(), |model| charge.amount.value(&|unknown| model.of(unknown)))
        .unwrap_or(i128::MAX)
}

/// One entry for each place in the source. It goes level by level, so the outer charges come first.
fn itemise(total: &Charge, model: Option<&Model>) -> Vec<Entry> {
    let mut entries: Vec<Entry> = Vec::new();
    let mut positions = HashMap::default();
    let mut level = vec![(total, None)];
    let mut seen = HashSet::default();
    for depth in 0.. {
        let mut deeper = Vec::new();
        while let Some((charge, levels)) = level.pop() {
            let model = model.filter(|_| depth == 0 && levels.is_none());
            let is_new =
                |why: &&Rc<Why>| !on_failing_path(&charge.amount, model).is_zero() && seen.insert(Rc::as_ptr(why));
            let Some(why) = charge.why.0.as_ref().filter(is_new) else { continue };
            let (span, source, inner) = match &**why {
                Why::Both(first, second) => {
                    level.extend([(second, levels), (first, levels)]);
                    continue;
                }
                Why::Either(first, second) => {
                    level.push((if weight(first, model) >= weight(second, model) { first } else { second }, levels));
                    continue;
                }
                Why::Recursion(count, inner) => {
                    level.push((inner, levels.or(Some(count))));
                    continue;
                }
                Why::Single(reason, span) => (*span, Source::Single(*reason), None),
                Why::Call(span, inner) => (*span, Source::Call, Some(inner)),
                Why::Calls(calls, each) => (outermost_span(calls), Source::Call, Some(each)),
                Why::Loop(span, trips, each) => (*span, Source::Loop(trips.clone()), Some(each)),
            };
            if let Some(inner) = inner {
                deeper.push((inner, levels));
            }
            let position = *positions.entry(span).or_insert(entries.len());
            let amount = charge.amount.shortest(&Facts::default());
            match entries.get_mut(position) {
                None => entries.push(Entry { span, source, amount, depth, levels: levels.cloned() }),
                // One call can charge a region under several names, and through its callbacks.
                Some(entry) if depth == 0 => entry.amount = &entry.amount + &amount,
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
            Some(Why::Both(_, inner) | Why::Either(_, inner) | Why::Loop(_, _, inner)) => inner,
            Some(Why::Calls(inner, _) | Why::Recursion(_, inner)) => inner,
            None => return Span::default(),
        }
    }
}
