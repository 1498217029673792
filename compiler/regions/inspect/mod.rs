//! What the checker knows inside a function, for editors. No verdict depends on it.

mod spending;

use super::Summaries;
use super::display::Writer;
use super::effect::{GLOB, Subject, Time};
use super::evaluate::Evaluation;
use super::infer::{Extent, Seen, infer};
use super::liveness::Liveness;
use super::placed::Shape;
use super::summarise::expose;
use super::term::Term;
use crate::base::{Span, Symbol};
use crate::ir::{FunctionId, TypeId};
pub use spending::{Left, Spending};
use std::ops::RangeInclusive;

/// Where a value is.
pub enum Whereabouts {
    Glob,
    /// In a region that the function makes there, with the first variable that names it.
    Made(Span, Option<Symbol>),
    /// Wherever the caller has it.
    Given,
    /// No run has a value here.
    Nowhere,
}

#[derive(Default)]
pub struct Description {
    /// With its places, and for a function its latent effect. A `let`-bound lambda has one for each use instead.
    pub ty: Option<String>,
    /// `()` and a function that captures nothing have none worth telling.
    pub whereabouts: Option<Whereabouts>,
    /// What evaluating it does, if anything.
    pub effect: Option<String>,
}

/// The terms that are written between two times.
fn terms_between<'t>(terms: &'t [Term], times: &RangeInclusive<Time>) -> &'t [Term] {
    let first = terms.partition_point(|term| term.time < *times.start());
    let count = terms[first..].iter().take_while(|term| times.contains(&term.time)).count();
    if count > 0 {
        return &terms[first..first + count];
    }
    let around = terms[..first].last().into_iter().flat_map(Term::sequences);
    around.map(|inner| terms_between(inner, times)).find(|found| !found.is_empty()).unwrap_or_default()
}

impl Summaries {
    fn inspect<T>(&self, id: FunctionId, look: impl FnOnce(&Evaluation, &[Term], &[Seen]) -> Option<T>) -> Option<T> {
        self.summaries[id].as_ref()?;
        let inferred = infer(self, id, Extent::Inspection);
        let variables = &inferred.variables;
        let exposed = expose(&inferred.signature, variables, self.program.functions[id].span).ok()?;
        let (latents, open) = (&exposed.latents, &exposed.open.numbers);
        let liveness = Liveness::new(&inferred.lifetimes, inferred.detours, variables, latents);
        look(&Evaluation { variables, latents, open, liveness, measures: false }, &inferred.terms, &inferred.seen)
    }

    /// For the expression or the pattern of a function that has just this span. `whole` is what its effect is told
    /// of: itself, or the call that it is the function of.
    pub fn describe(&self, id: FunctionId, span: Span, whole: Span) -> Option<Description> {
        self.inspect(id, |evaluation, terms, seen| {
            let (find, variables) = (|span: Span| seen.iter().find(|seen| seen.span == span), evaluation.variables);
            let value = find(span)?.value.renamed(&mut |subject| variables.root_subject(subject));
            let (mut writer, facts) = (Writer::inside(&self.program.types, variables), variables.facts(value.place));
            let (ty, is_nothing) = match &value.shape {
                Shape::Known(known) => (self.show(known.code), true),
                _ if value.ty == TypeId::ENVIRONMENT => (None, true),
                _ => (Some(writer.placed(&value).0), value.ty == TypeId::UNIT),
            };
            let whereabouts = match facts.born {
                _ if value.place == GLOB => (!is_nothing).then_some(Whereabouts::Glob),
                _ if facts.is_formal && (facts.is_given || facts.born.is_none()) => Some(Whereabouts::Given),
                Some((_, made)) => Some(Whereabouts::Made(made, facts.name.map(|name| name.variable))),
                None => Some(Whereabouts::Nowhere),
            };
            let own = find(whole).map(|seen| terms_between(terms, &seen.times)).filter(|own| !own.is_empty());
            let effect = own.map(|own| {
                let mut effect = evaluation.sequence(own);
                effect.touches.remove(&Subject::GLOB);
                writer.effect(&effect)
            });
            Some(Description { ty, whereabouts, effect })
        })
    }

    /// Each allocation of a function and each call that allocates, in the order of a run.
    pub fn spending(&self, id: FunctionId) -> Vec<Spending> {
        self.inspect(id, |evaluation, terms, seen| Some(spending::survey(evaluation, terms, seen))).unwrap_or_default()
    }
}
