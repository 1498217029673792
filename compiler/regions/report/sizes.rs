//! A refused size says what is needed and what there is, for which values it fails, and the ways out.

use super::charges::{self, units};
use super::describe;
use crate::base::diagnostic::{Fix, counted};
use crate::base::{Code, Diagnostic, Span};
use crate::logic::{CutOff, Facts, Formula, Model, Poly, Size, Unknown, Verdict, least, prove};
use crate::regions::effect::cost::Charge;
use crate::regions::effect::{Budget, Room};

/// A charge that could not be proved to fit.
pub struct Shortfall<'a> {
    pub room: &'a Poly,
    pub facts: &'a Facts,
    pub charge: Charge,
    pub verdict: Verdict,
}

fn is_named(unknown: &Unknown) -> bool {
    unknown.name().is_some()
}

impl Shortfall<'_> {
    fn model(&self) -> Option<&Model> {
        if let Verdict::Refuted(model) = &self.verdict { Some(model) } else { None }
    }

    /// Of the charges, those on the path that fails.
    fn needed(&self) -> Size {
        let needed = charges::on_failing_path(&self.charge.amount, self.model());
        let is_plain = !needed.unconditional().any_unknown(&mut |unknown| !is_named(unknown));
        let needed = if is_plain { needed } else { needed.projected_given(self.facts, &is_named) };
        needed.shortest(self.facts)
    }

    fn available(&self) -> String {
        let is_plain = !self.room.any_unknown(&mut |unknown| !is_named(unknown));
        let named = if is_plain { Some(self.room.clone()) } else { least(self.facts, self.room, &is_named) };
        Size::natural(&named.unwrap_or_default()).to_string()
    }

    fn comparison(&self, has: &str) -> String {
        match self.needed() {
            needed if needed.has_omega() => format!("needs an unknown amount, {has} {}", self.available()),
            needed => format!("needs {}, {has} {}", units(&needed), self.available()),
        }
    }

    fn with_evidence(&self, error: Diagnostic) -> Diagnostic {
        if let Some(note) = self.verdict.cut_off().map(CutOff::note) {
            return error.note(note);
        }
        let needed = self.needed();
        let mut unknowns = self.room.unknowns();
        let Some(model) = self.model() else {
            return error.note("the checker reasons about sums, and could neither prove nor refute that it fits");
        };
        let is_sometimes_bounded =
            needed.has_omega() && !self.charge.amount.is_omega() && charges::is_counted(&self.charge);
        unknowns.extend(if is_sometimes_bounded { self.charge.amount.unknowns() } else { needed.unknowns() });
        let of = |unknown: &Unknown| model.of(unknown);
        match (model.show(&unknowns), self.charge.amount.value(&of), self.room.value(&of)) {
            (Some(values), Some(need), Some(room)) => {
                error.note(format!("for {values} it needs {need} and has {}", room.max(0)))
            }
            (Some(values), None, _) if is_sometimes_bounded => error.note(format!("it has no bound for {values}")),
            _ => error,
        }
    }

    /// A size expression that is proved to be enough, in the variables that are bound before `at`.
    fn enough(&self, at: Span) -> Option<Size> {
        let is_in_scope = |unknown: &Unknown| unknown.name().is_some_and(|name| name.bound_at < at);
        let amount = &self.charge.amount;
        let mut candidates =
            [amount.projected_given(self.facts, &is_in_scope), amount.projected_given(self.facts, &|_| false)];
        if self.room.as_constant().is_some() && candidates[1].ceiling().is_some_and(|most| most < 1 << 16) {
            candidates.reverse();
        }
        let is_enough =
            |size: &Size| size.as_written().is_some_and(|written| amount.fits(&written, self.facts).is_proved());
        let forms = |size: Size| [size.shortest(self.facts), size.unconditional()];
        candidates.into_iter().flat_map(forms).map(|size| size.without_max()).find(is_enough)
    }

    /// A condition that makes it fit, if some values meet it.
    fn guard(&self) -> Option<String> {
        let needed = self.needed();
        let fits = Formula::at_most(&needed.to_poly()?, self.room);
        let is_of_use = fits.unknowns().iter().all(is_named) && !prove(self.facts, &fits.negated()).is_proved();
        is_of_use.then(|| format!("{needed} <= {}", self.available()))
    }
}

pub fn overflow(budget: &Budget, made: Span, shortfall: &Shortfall) -> Diagnostic {
    let region = budget.name.0.map_or_else(|| "the region".to_owned(), |name| describe(Some(name)));
    let needed = shortfall.needed();
    let (message, at_origin) = match budget.room.0 {
        Room::Stack => ("a closure on the stack has no room for other values".to_owned(), "made here".to_owned()),
        Room::Lent => ("an array that C lends has no room for other values".to_owned(), "lent here".to_owned()),
        Room::Rest => (
            format!("{region} has too little room left: {}", shortfall.comparison("has")),
            format!("made here, and {} of its units are surely left", shortfall.available()),
        ),
        Room::Whole => (
            format!("{region} is too small: {}", shortfall.comparison("has")),
            format!("it holds {}, and its handle takes 1", counted(shortfall.available(), "unit")),
        ),
    };
    let error = charges::itemised(message, (made, at_origin), &shortfall.charge, shortfall.model());
    if matches!(budget.room.0, Room::Stack | Room::Lent) {
        return error.help("allocate in a region of your own");
    }
    let enough = shortfall.enough(made).filter(|_| budget.room.0 == Room::Whole);
    let is_constant = enough.is_some() && needed.as_constant().is_some() && shortfall.room.as_constant().is_some();
    let mut ways: Vec<String> = enough.iter().map(|size| format!("a size of `[{size}]` would do")).collect();
    if !is_constant {
        if let Some(guard) = shortfall.guard() {
            ways.push(format!("test for `{guard}` first"));
        }
        if needed.has_omega() && !shortfall.charge.amount.has_omega() {
            ways.push("bind the number that it depends on with `let`, and test it".to_owned());
        }
        ways.push("test with `fits` for all that is charged after the test".to_owned());
        ways.push("leave out the size to make the region unbounded".to_owned());
    }
    let fix = enough.map(|size| Fix::Resize(made, size.to_string()));
    Diagnostic { fix, ..shortfall.with_evidence(error).help(ways.join(",\nor ")) }
}

pub fn overspent(variable: &str, clause: Span, shortfall: &Shortfall) -> Diagnostic {
    let message =
        format!("the region of `{variable}` is charged more than `spends` says: {}", shortfall.comparison("declares"));
    let error = charges::itemised(message, (clause, "declared here".to_owned()), &shortfall.charge, shortfall.model());
    shortfall
        .with_evidence(error)
        .help("declare more, rule out the values that fail with `where`, or leave out `spends`")
}

pub fn too_big(span: Span, shortfall: &Shortfall) -> Diagnostic {
    let message = format!("this value does not fit in the size declared for it: {}", shortfall.comparison("has"));
    let needed = shortfall.needed();
    let error = Diagnostic::new(Code::ValueTooBig, span, message).here(if needed.has_omega() {
        "its size is not known at compile time".to_owned()
    } else {
        format!("it takes {}", units(&needed))
    });
    let enough = shortfall.enough(span);
    let error = shortfall.with_evidence(error).help(match &enough {
        Some(size) => format!("write `[{size}]`, or leave the size out"),
        None => "leave the size out".to_owned(),
    });
    Diagnostic { fix: enough.map(|size| Fix::Resize(span, size.to_string())), ..error }
}
