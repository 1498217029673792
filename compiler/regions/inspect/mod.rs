//! What the checker knows inside a function, for editors. No verdict depends on it.

mod spending;

use super::display::Writer;
use super::effect::{GLOB, Moment, Subject};
use super::evaluate::Evaluation;
use super::exposed::{Exposed, expose};
use super::infer::{Extent, Inferred, Seen, infer};
use super::placed::Placed;
use super::term::Term;
use super::{Purpose, Summaries};
use crate::base::{HashMap, Span, Symbol};
use crate::ir::{FunctionId, TypeId};
pub use spending::{Left, Spending};
use std::cell::RefCell;
use std::ops::Range;
use std::rc::Rc;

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

/// One function, with all that its first pass has seen.
pub(super) struct Inspection {
    pub evaluation: Evaluation,
    /// The innermost with each span.
    seen: HashMap<Span, Seen>,
}

/// Those that have been asked for, so that a second question about a long function takes no second pass.
#[derive(Default)]
pub struct Inspections(RefCell<HashMap<FunctionId, Rc<Inspection>>>);

/// The terms that have been written for one expression.
fn terms_within<'t>(terms: &'t [Term], moments: &Range<Moment>) -> &'t [Term] {
    let first = terms.partition_point(|term| term.moment < moments.start);
    let end = terms.partition_point(|term| term.moment < moments.end);
    if first < end {
        return &terms[first..end];
    }
    let around = terms[..first].last().into_iter().flat_map(Term::sequences);
    around.map(|inner| terms_within(inner, moments)).find(|found| !found.is_empty()).unwrap_or_default()
}

impl Inspection {
    fn whereabouts(&self, value: &Placed) -> Option<Whereabouts> {
        if value.place == GLOB {
            let is_nothing = value.known().is_some() || value.ty == TypeId::ENVIRONMENT || value.ty == TypeId::UNIT;
            return (!is_nothing).then_some(Whereabouts::Glob);
        }
        let facts = self.evaluation.variables.facts(value.place);
        Some(match facts.born {
            _ if facts.is_formal && (facts.is_given || facts.born.is_none()) => Whereabouts::Given,
            Some(born) => Whereabouts::Made(born.span, facts.name.map(|name| name.variable)),
            None => Whereabouts::Nowhere,
        })
    }

    fn effect(&self, span: Span, writer: &mut Writer) -> Option<String> {
        let terms = terms_within(&self.evaluation.body.terms, &self.seen.get(&span)?.moments);
        if terms.iter().all(Term::is_lifetime_mark) {
            return None;
        }
        let mut effect = self.evaluation.sequence(terms).on?;
        effect.touches.remove(&Subject::GLOB);
        Some(writer.effect(&effect))
    }
}

impl Summaries {
    pub(super) fn inspect(&self, id: FunctionId) -> Option<Rc<Inspection>> {
        self.summaries[id].as_ref()?;
        if let Some(known) = self.inspections.0.borrow().get(&id) {
            return Some(known.clone());
        }
        let Inferred { signature, body, variables, findings, .. } = infer(self, id, Extent::Inspection);
        let Exposed { open, latents, .. } = expose(&signature, &variables, self.program.functions[id].span).ok()?;
        let inspection = Rc::new(Inspection {
            evaluation: Evaluation::new(body, variables, latents, open, Purpose::Check),
            seen: findings.seen.into_iter().rev().map(|seen| (seen.span, seen)).collect(),
        });
        self.inspections.0.borrow_mut().insert(id, inspection.clone());
        Some(inspection)
    }

    /// For the expression or the pattern of a function that has just this span. `whole` is what its effect is told
    /// of: itself, or the call that it is the function of.
    pub fn describe(&self, id: FunctionId, span: Span, whole: Span) -> Option<Description> {
        let inspection = self.inspect(id)?;
        let variables = &inspection.evaluation.variables;
        let value = inspection.seen.get(&span)?.value.renamed(&mut |subject| variables.root_subject(subject));
        let mut writer = Writer::inside(&self.program.types, variables);
        let ty = match value.known() {
            Some(known) => self.show(known.code),
            None => (value.ty != TypeId::ENVIRONMENT).then(|| writer.placed(&value).0),
        };
        Some(Description {
            ty,
            whereabouts: inspection.whereabouts(&value),
            effect: inspection.effect(whole, &mut writer),
        })
    }

    /// Each allocation of a function and each call that allocates, in the order of a run.
    pub fn spending(&self, id: FunctionId) -> Vec<Spending> {
        let Some(inspection) = self.inspect(id) else { return Vec::new() };
        let facts =
            inspection.seen.values().filter_map(|seen| Some((seen.span, &self.knowledge.find(seen.expr?)?.facts)));
        spending::survey(&inspection.evaluation, facts.collect())
    }
}
