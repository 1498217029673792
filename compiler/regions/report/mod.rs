//! The wording of region errors. Regions go by the user's variables.

mod charges;
mod sizes;

use super::effect::trace::{Action, Event, Trace};
use super::effect::{Birth, RegionName};
use crate::base::{Code, Diagnostic, Span};
use crate::ir::Function;
pub use sizes::{Shortfall, overflow, overspent, too_big};

/// An error shows at most this many calls on the way to an action.
const CALLS_SHOWN: usize = 5;

pub fn describe(name: Option<RegionName>) -> String {
    match name {
        Some(name) if name.is_handle => format!("region `{}`", name.variable),
        Some(name) => format!("the region of `{}`", name.variable),
        None => "a region".to_owned(),
    }
}

impl Diagnostic {
    /// Marks the calls that lead to an action.
    fn through(mut self, trace: &Trace, text: &str) -> Diagnostic {
        let last = trace.last().span;
        for span in trace.spans().take(CALLS_SHOWN).filter(|span| *span != last) {
            match self.secondary.iter_mut().find(|label| label.span == span) {
                Some(label) if label.text.ends_with(" in this call") && !label.text.contains(text) => {
                    label.text = format!("{} and {text} in this call", label.text.trim_end_matches(" in this call"));
                }
                Some(_) => {}
                None => self = self.label(span, format!("{text} in this call")),
            }
        }
        self
    }

    fn made(self, birth: Option<&Birth>) -> Diagnostic {
        match birth {
            Some(birth) if birth.made.last().action == Action::Lend => self.label(birth.made.last().span, "lent here"),
            Some(birth) if birth.is_borrowed => self.label(birth.made.last().span, "this closure lives on the stack"),
            Some(birth) => self.label(birth.made.last().span, "the region is made here").through(&birth.made, "made"),
            None => self,
        }
    }
}

pub fn dangling(name: Option<RegionName>, birth: Option<&Birth>, kill: &Trace, touch: &Trace) -> Diagnostic {
    let Event { action: how, span: killed_at } = kill.last();
    let Event { action, span } = touch.last();
    let region = describe(name);
    let verb = match action {
        Action::Free => "freed again",
        Action::Write => "written",
        Action::Allocate => "allocated in",
        Action::Split => "split",
        Action::Call => "called",
        Action::Read => "read",
        Action::Make | Action::Lend | Action::Merge | Action::Expire => "used",
    };
    let is_lent = birth.is_some_and(|birth| birth.made.last().action == Action::Lend);
    let error = if action == Action::Free {
        Diagnostic::new(Code::DoubleFree, span, format!("{region} is freed twice"))
    } else if how != Action::Expire {
        Diagnostic::new(Code::UseAfterFree, span, format!("{region} is used after it is freed"))
    } else if is_lent {
        Diagnostic::new(Code::UseAfterFree, span, "an array is used after C has taken it back")
    } else {
        Diagnostic::new(Code::UseAfterFree, span, "a closure on the stack is used after it has ended")
    };
    let error = error.here(format!("{verb} here")).made(birth);
    let error = match name.filter(|_| birth.is_none()) {
        Some(name) => error.label(name.span, "the region comes from outside"),
        None => error,
    };
    let error = if how == Action::Expire && is_lent {
        error.help("copy what the state needs into a region of its own")
    } else if how == Action::Expire {
        error.label(killed_at, "it ends after this").help("give the closure a region: `(\\x. ...) at r`")
    } else if how == Action::Merge {
        error
            .label(killed_at, "it is merged into the result of the branches here")
            .help("another branch frees it, so afterwards only the result names it")
    } else if killed_at == span {
        error.note("this runs more than once, with the same region")
    } else {
        error.label(killed_at, "freed here")
    };
    error
        .through(kill, if how == Action::Expire { "ended" } else { "freed" })
        .through(touch, verb.trim_end_matches(" in"))
}

pub fn free_global(free: &Trace) -> Diagnostic {
    Diagnostic::new(Code::FreeGlobal, free.last().span, "the global region cannot be freed")
        .here("this frees `glob`")
        .through(free, "`glob` is passed")
        .note("a value without `at`, such as a literal or the result of arithmetic, is in `glob`")
}

pub fn free_borrowed(birth: &Birth, free: &Trace) -> Diagnostic {
    let is_lent = birth.made.last().action == Action::Lend;
    let what = if is_lent { "an array that C lends" } else { "a closure on the stack" };
    let help =
        if is_lent { "C takes it back when the call ends" } else { "it ends by itself, with its `let` or its call" };
    Diagnostic::new(Code::FreeGlobal, free.last().span, format!("the region of {what} cannot be freed"))
        .here("freed here")
        .made(Some(birth))
        .through(free, "freed")
        .help(help)
}

pub fn born_as_global(birth: &Birth) -> Diagnostic {
    Diagnostic::new(
        Code::RegionMismatch,
        birth.made.last().span,
        "a value in this new region goes where one in `glob` is expected",
    )
    .here("the region is made here")
    .through(&birth.made, "made")
    .help("`copy v into glob` gives a value the global place")
}

pub fn several_regions(birth: &Birth, shared_at: Option<Span>) -> Diagnostic {
    let mut error = Diagnostic::new(
        Code::RegionMismatch,
        birth.made.last().span,
        "one place would stand for several regions at once",
    )
    .here("this makes a new region while a value of an earlier one may still be kept")
    .through(&birth.made, "made");
    if let Some(span) = shared_at {
        error = error.label(span, "its values share a place with older ones from here on");
    }
    error
        .note("a cell, a list's elements and a function's parameter each have one place")
        .help("allocate the values in one region that is made beforehand, or keep none of them past its region's turn")
}

pub fn unpaired_regions(result: Span) -> Diagnostic {
    Diagnostic::new(Code::RegionMismatch, result, "the regions of these branches do not pair up")
        .here("this result shares regions differently from another branch's")
        .note("parts that are in one region in one branch must be in one region in every branch")
}

pub fn unsettled(function: &Function, rounds: usize) -> Diagnostic {
    let message = format!("each level of `{}` adds to the regions that it hands on", function.name);
    Diagnostic::new(Code::RegionMismatch, function.span, message)
        .note("a place stands for one region at a time, so a result can only name a fixed number of regions")
        .note(format!("the checker met a limit: it stopped after {rounds} levels"))
        .help("allocate in one region that is passed down")
}

pub fn uncopyable(ty: &str, original: Span) -> Diagnostic {
    Diagnostic::new(Code::Type, original, format!("`{ty}` cannot be copied"))
        .help("a part of it with a place of its own points back into its region: build the copy by hand")
}

pub fn tied_closure(copy: Span, function: Span) -> Diagnostic {
    Diagnostic::new(Code::RegionMismatch, copy, "this may copy a closure that depends on the region that it is in")
        .here("only the closure's type is known here")
        .label(function, "this has that type, and names itself")
        .help("copy it where it is bound, or make it a top-level function")
}

pub fn leak(name: Option<RegionName>, birth: &Birth) -> Diagnostic {
    let span = birth.made.spans().next().unwrap_or_default();
    Diagnostic::new(Code::Leak, span, format!("{} is neither freed on every path nor returned", describe(name)))
        .here(if birth.in_loop.0 { "each trip of the loop makes one here" } else { "made here" })
        .help(match name {
            Some(name) => format!("add `freergn {}` after its last use", name.variable),
            None => "bind it with `let`, and `freergn` it after its last use".to_owned(),
        })
}
