//! What to tell the user of a program that has no bound, or that does not fit its board.

use super::board::Board;
use super::link::Usage;
use crate::backend::plan::{Cause, Plan};
use crate::base::diagnostic::counted;
use crate::base::{Code, Diagnostic, Span};
use crate::ir::demand::Excess;

const LIMIT_IT: &str = "limit the number just before, as with `assert(n <= 100)` or `min(n, 100)`";

pub fn unbounded(cause: &Cause, code: Code) -> Diagnostic {
    let new = |span: Span, why: &str| Diagnostic::new(code, span, format!("there is no bound on memory: {why}"));
    let repeated = |error: Diagnostic, span: Option<Span>| match span {
        Some(span) => error.label(span, "this can repeat it any number of times"),
        None => error,
    };
    match *cause {
        Cause::Size(span) => new(span, "this size has no known limit").help(LIMIT_IT),
        Cause::Content(_, Excess { allocation: Some(span), repeated_by: None }) => {
            new(span, "the size of this has no known limit")
                .help(format!("{LIMIT_IT}; a function can promise a limit with `ensures`"))
        }
        Cause::Content(region, excess) => {
            let whose = if region.is_some() { "a region without a size" } else { "`glob`" };
            let mut error =
                new(excess.allocation.or(region).unwrap_or_default(), &format!("{whose} can grow without end"));
            if excess.allocation.is_some() {
                error = error.here("allocated here");
                if let Some(span) = region {
                    error = error.label(span, "the region is made here");
                }
            }
            repeated(error, excess.repeated_by)
                .help("use a region with a size and test with `fits`, limit the input, or declare `spends`")
        }
        Cause::Count(span, by) => repeated(new(span, "ever more of these regions can be live").here("made here"), by)
            .help("free each one before the next trip or the next level, or limit their number"),
        Cause::Copy(span) => new(span, "this can copy any number of objects"),
        Cause::TooComplex(span) => new(span, "the program has too many paths to follow"),
    }
}

/// Why there is no bound, once for each place.
pub fn causes(plan: &Plan) -> Vec<Diagnostic> {
    let Err(causes) = &plan.layout else { return Vec::new() };
    let mut causes: Vec<Diagnostic> = causes.iter().map(|cause| unbounded(cause, Code::Unbounded)).collect();
    causes.sort_by_key(|cause| cause.primary.span);
    causes.dedup_by_key(|cause| cause.primary.span);
    causes
}

pub fn unknown_depths(plan: &Plan) -> impl Iterator<Item = Diagnostic> {
    plan.recursions.iter().filter(|recursion| recursion.depth.is_none()).map(|recursion| {
        Diagnostic::new(
            Code::BoundRequired,
            recursion.span,
            "there is no bound on the stack: the depth of this recursion is not known",
        )
        .help("make it a tail call or a loop, or count its levels down from a limit")
    })
}

/// The regions alone, or the whole image. `start` is where to point if no part of the program is to blame.
pub fn misfit(board: &Board, plan: &Plan, usage: Option<&Usage>, start: Span) -> Option<Diagnostic> {
    let regions = plan.layout.as_ref().map_or(0, |layout| layout.bytes());
    let (other, stack) =
        usage.map_or((0, 0), |usage| (usage.static_bytes.saturating_sub(regions), usage.stack.reserve));
    let too_much = |span: Span, needed: u64, what: &str, available: u32| {
        let message = format!("the program needs {needed} bytes of {what}, but `{}` has {available}", board.name);
        Diagnostic::new(Code::OutOfMemory, span, message)
    };
    let ram = regions.saturating_add(other + stack);
    if ram <= board.ram.bytes.into() {
        let flash = usage.map(|usage| usage.flash_bytes).filter(|&bytes| bytes > board.flash.bytes.into())?;
        return Some(too_much(start, flash, "flash", board.flash.bytes).help("`-Os` makes the smallest code"));
    }
    let needs = plan.needs.iter().filter_map(|need| Some((need.bytes?.saturating_mul(need.count?.into()), need)));
    let largest = needs.max_by_key(|(bytes, _)| *bytes).filter(|_| regions >= stack).map(|(bytes, need)| {
        (need.span, format!("{bytes} bytes for {} from here", counted(need.count.unwrap_or(1), "region")))
    });
    let deepest = plan.recursions.iter().filter_map(|it| Some((it.depth?, it.span))).max().filter(|_| regions < stack);
    let (span, here) = largest
        .or(deepest.map(|(depth, span)| (span, format!("this goes {depth} calls deep"))))
        .unwrap_or((start, String::new()));
    let parts = match usage {
        Some(_) => format!("regions take {regions}, the stack {stack} and other data {other}"),
        None => "that is for its regions alone".to_owned(),
    };
    Some(too_much(span, ram, "RAM", board.ram.bytes).here(here).note(parts).help("`spegion mem` lists each region"))
}
