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
                let [found, wanted] = [found, wanted].map(|value| self.generalised(value, span));
                return self.unify(&found, &wanted, context, span);
            }
            (Shape::Function(latent, signature), Shape::Function(other, other_signature)) => {
                self.variables.join_latents(*latent, *other);
                signature
                    .iter()
                    .zip(other_signature.iter())
                    .for_each(|(a, b)| self.unify(a, b, Context::Callback, span));
            }
            _ => found.parts().iter().zip(wanted.parts()).for_each(|(a, b)| self.unify(a, b, context, span)),
        }
        self.unify_places(found.place, wanted.place, context, span);
    }

    /// Refuses what is plainly two regions at once, for a good message. Soundness rests on the second pass, which
    /// checks every birth.
    pub(super) fn unify_places(&mut self, found: Place, wanted: Place, context: Context, span: Span) {
        let (found, wanted) = (self.variables.root(found), self.variables.root(wanted));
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
        let (found_title, wanted_title) = (title(found, "another region"), title(wanted, "one region"));
        let mut error = Diagnostic::new(Code::RegionMismatch, span, "mismatched regions")
            .here(format!("expected {wanted_title}, found {found_title}"))
            .note(context.rule());
        for (place, title) in
            [(wanted, &wanted_title), (found, &found_title)].into_iter().filter(|(place, _)| *place != GLOB)
        {
            let facts = self.variables.facts(place);
            error = match (facts.born, facts.name) {
                (Some((_, made)), _) if made != span => error.label(made, format!("{title} is made here")),
                (None, Some(name)) => error.label(name.span, format!("{title} comes from the caller")),
                _ => error,
            };
        }
        self.diagnostics.push(match [found, wanted].contains(&GLOB) {
            true => error.help("a value without `at` is in `glob`; `copy v into x` gives a value another place"),
            false if context == Context::Variable => {
                error.help("to go from region to region, pass the value to the next call of a recursive function")
            }
            false => error.help("`copy v into x` makes a copy in the region of `x`"),
        });
    }
}
