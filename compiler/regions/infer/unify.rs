//! Making two values have the same places.

use super::Inference;
use crate::base::{Code, Diagnostic, Span};
use crate::regions::effect::{GLOB, Place};
use crate::regions::placed::{Placed, Shape};
use crate::regions::report::describe;

/// Why two places must be the same.
#[derive(Clone, Copy, PartialEq)]
pub enum Context {
    Store,
    Variable,
    Field,
    Element,
    Branch,
    Argument,
    Annotation,
    /// The parameter or result of a function that is held to one set of places.
    Callback,
}

impl Context {
    fn rule(self) -> &'static str {
        match self {
            Context::Store => {
                "what is stored keeps its place, and a cell, element or field holds values of one place for good"
            }
            Context::Variable => "a `let mut` variable holds values of one place for good",
            Context::Field => {
                "the boxed parts of a declared type are in one region, other fields have no place, \
                 and a type parameter has one place"
            }
            Context::Element => "all elements of an array have the same places",
            Context::Branch => {
                "branches give the same places, unless each region is new in its branch or freed in the others"
            }
            Context::Argument => "the function needs these to be the same place",
            Context::Annotation => "the annotation says that these are the same place",
            Context::Callback => "a function that is passed or stored is held to one set of places",
        }
    }
}

impl Inference<'_> {
    pub(super) fn unify(&mut self, found: &Placed, wanted: &Placed, context: Context, span: Span) {
        match (&found.shape, &wanted.shape) {
            (Shape::Known(_), _) | (_, Shape::Known(_)) => {
                let found = self.generalised(found, span);
                let wanted = self.generalised(wanted, span);
                return self.unify(&found, &wanted, context, span);
            }
            (Shape::Function(latent, signature), Shape::Function(other, other_signature)) => {
                self.variables.join_latents(*latent, *other);
                self.unify_each(&signature[..], &other_signature[..], Context::Callback, span);
            }
            (Shape::Parts(parts), Shape::Parts(other_parts)) => self.unify_each(parts, other_parts, context, span),
            (Shape::Leaf, Shape::Leaf) => {}
            (Shape::Leaf | Shape::Parts(_) | Shape::Function(..), _) => unreachable!("one type has one shape"),
        }
        self.unify_places(found.place, wanted.place, context, span);
    }

    fn unify_each(&mut self, found: &[Placed], wanted: &[Placed], context: Context, span: Span) {
        for (found, wanted) in found.iter().zip(wanted) {
            self.unify(found, wanted, context, span);
        }
    }

    /// Refuses what is plainly two regions at once, for a good message. Soundness rests on the second pass, which
    /// checks every birth.
    pub(super) fn unify_places(&mut self, found: Place, wanted: Place, context: Context, span: Span) {
        let found = self.variables.root(found);
        let wanted = self.variables.root(wanted);
        if found == wanted {
            return;
        }
        let is_born = |place: Place| self.variables.facts(place).born.is_some();
        let exists_already = |place: Place| place == GLOB || self.variables.facts(place).is_given;
        let both_born = is_born(found) && is_born(wanted);
        // A callback may be lent one region after another.
        if (both_born && context != Context::Callback)
            || (is_born(found) && exists_already(wanted))
            || (is_born(wanted) && exists_already(found))
        {
            return self.mismatch(found, wanted, context, span);
        }
        // Places are numbered as they are met, so this is a new region that takes the place of something older.
        let is_shared = is_born(found.max(wanted));
        self.variables.join_places(found, wanted);
        if is_shared {
            self.variables.facts_mut(found).shared_at.get_or_insert(span);
        }
    }

    fn mismatch(&mut self, found: Place, wanted: Place, context: Context, span: Span) {
        let title = |place: Place, other: &str| match self.variables.facts(place).name {
            _ if place == GLOB => "`glob`".to_owned(),
            None => other.to_owned(),
            name => describe(name),
        };
        let found_title = title(found, "another region");
        let wanted_title = title(wanted, "one region");
        let mut error = Diagnostic::new(Code::RegionMismatch, span, "mismatched regions")
            .here(format!("expected {wanted_title}, found {found_title}"))
            .note(context.rule());
        for (place, title) in
            [(wanted, &wanted_title), (found, &found_title)].into_iter().filter(|(place, _)| *place != GLOB)
        {
            let facts = self.variables.facts(place);
            error = match (facts.born, facts.name) {
                (Some(born), _) if born.span != span => error.label(born.span, format!("{title} is made here")),
                (None, Some(name)) => error.label(name.span, format!("{title} comes from the caller")),
                (Some(_), _) | (None, None) => error,
            };
        }
        let help = if found == GLOB || wanted == GLOB {
            "a value without `at` is in `glob`; `copy v into x` gives a value another place"
        } else if context == Context::Variable {
            "to go from region to region, pass the value to the next call of a recursive function"
        } else {
            "`copy v into x` makes a copy in the region of `x`"
        };
        self.findings.diagnostics.push(error.help(help));
    }
}
