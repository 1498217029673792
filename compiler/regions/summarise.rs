//! One function, from its body and its callees' summaries to its own summary.

use super::effect::{Callee, Effect, Latent, Place, Subject};
use super::evaluate::Evaluation;
use super::infer::{Extent, Inferred, Use, infer};
use super::latents::{Latents, joined_members};
use super::liveness::Liveness;
use super::spends::Declared;
use super::summary::{Signature, Summary};
use super::variables::Variables;
use super::verdict;
use super::{Purpose, Summaries};
use crate::base::{Code, Diagnostic, HashMap, Span, limits};
use crate::ir::{FunctionId, TypeId};
use crate::logic::{Keep, Size, Unknown, Unknowns};

pub struct Summarised {
    pub summary: Summary,
    pub diagnostics: Vec<Diagnostic>,
    pub uses: Vec<Use>,
    pub closure_copies: Vec<(TypeId, Span)>,
}

/// Numbers the subjects that callers can see, in the order in which they are met.
#[derive(Default)]
pub struct Numbering {
    pub numbers: HashMap<Subject, Subject>,
    place_count: u32,
    latents: Vec<Latent>,
}

impl Numbering {
    fn number(&mut self, subject: Subject) -> Subject {
        if subject == Subject::GLOB {
            return subject;
        }
        *self.numbers.entry(subject).or_insert_with(|| match subject {
            Subject::Call(latent) => {
                self.latents.push(latent);
                Subject::Call(Latent::new(self.latents.len() - 1))
            }
            _ => {
                self.place_count += 1;
                Subject::Open(Place::from_raw(self.place_count))
            }
        })
    }
}

/// What callers can see of a function.
pub struct Exposed {
    signature: Signature,
    pub open: Numbering,
    pub latents: Latents,
    escaping: Vec<Option<Callee>>,
}

pub fn expose(signature: &Signature, variables: &Variables, span: Span) -> Result<Exposed, Box<Diagnostic>> {
    let limit = |message: String| Box::new(Diagnostic::new(Code::Limit, span, message));

    let mut open = Numbering::default();
    let signature = signature.renamed(&mut |subject| open.number(variables.root_subject(subject)));
    let latents = Latents::resolve(variables, |latent| open.numbers.contains_key(&Subject::Call(latent)))
        .ok_or_else(|| limit("the effects of the closures in this function do not settle".to_owned()))?;

    // Functions that escape take the regions that they know along.
    let escaping = |&latent: &Latent| {
        (!variables.members(latent).is_empty())
            .then(|| joined_members(variables, latent).resolved(&|inner| latents.get(inner)))
    };
    let mut escaping: Vec<Option<Callee>> = open.latents.iter().map(escaping).collect();
    let in_types = open.numbers.len();
    escaping.iter().flatten().flat_map(|callee| callee.effect.subjects()).for_each(|subject| _ = open.number(subject));
    for callee in escaping.iter_mut().flatten() {
        // A place without a region that nothing else mentions would be a new one at each level of a recursion.
        let is_vacant = |held: &Subject| held.place().is_some_and(|place| variables.is_vacant(place));
        callee.holds.retain(|held| open.numbers.contains_key(held) || !is_vacant(held));
        callee.holds.iter().for_each(|&held| _ = open.number(held));
    }
    if open.numbers.len() - in_types > limits::HIDDEN_REGIONS {
        return Err(limit(format!(
            "the closures that leave this function know more than {} regions",
            limits::HIDDEN_REGIONS
        )));
    }
    Ok(Exposed { signature, open, latents, escaping })
}

/// The summary is in those of the function's inputs that `keep` picks.
pub fn summarise(
    summaries: &Summaries,
    id: FunctionId,
    extent: Extent,
    keep: Keep,
) -> Result<Summarised, Box<Diagnostic>> {
    let (program, entry) = (&*summaries.program, summaries.entry(id));
    let function = &program.functions[id];
    let Inferred {
        signature,
        spent_at,
        terms,
        variables,
        lifetimes,
        detours,
        mut diagnostics,
        uses,
        closure_copies,
        ..
    } = infer(summaries, id, extent);
    let Exposed { signature, open, latents, escaping } = expose(&signature, &variables, function.span)?;
    let liveness = Liveness::new(&lifetimes, detours, &variables, &latents);
    let measures = summaries.purpose == Purpose::Measure;
    let mut effect = Evaluation { variables: &variables, latents: &latents, open: &open.numbers, liveness, measures }
        .sequence(&terms);
    effect.counts_glob = measures;
    verdict::judge(&mut effect, function, &variables, &mut diagnostics);
    effect.hide_locals();
    let clauses = function.contract.spends.iter().zip(&entry.spends).zip(spent_at);
    let declared = clauses.map(|((clause, units), place)| Declared {
        clause,
        place: variables.root_subject(Subject::Open(place)),
        units: units.as_ref(),
    });
    let mut declared: Vec<Declared> = declared.collect();
    for each in &mut declared {
        let error = each.check(&mut effect, &entry.facts, program.vars[each.clause.param].name.as_str());
        // What a `fits` pays for on a path that never returns is within no `spends`, but takes memory.
        each.units.take_if(|_| measures && error.is_some());
        diagnostics.extend(error);
    }
    // An error often leaves a region without its `freergn`.
    if diagnostics.iter().any(Diagnostic::is_error) {
        diagnostics.retain(Diagnostic::is_error);
    }

    let number = |subject: Subject| if subject == Subject::GLOB { subject } else { open.numbers[&subject] };
    let is_input = |unknown: &Unknown| unknown.depth() <= entry.depth && keep(unknown);
    let in_inputs =
        |effect: Effect| effect.projected(&is_input, &|size: &Size| size.tidied(&entry.facts, function.site.is_some()));
    let export = |callee: Callee| Callee {
        effect: in_inputs(callee.effect).renamed(&number),
        holds: callee.holds.into_iter().map(number).collect(),
    };
    let latents = escaping.into_iter().map(|callee| callee.map(export)).collect();
    let mut effect = in_inputs(effect);
    declared.iter().for_each(|each| each.publish(&mut effect));
    let result = signature.result.map_environments(&|environment| environment.projected(&is_input));
    let (signature, effect) = (Signature { result, ..signature }, effect.renamed(&number));
    let mut summary = Summary { signature, effect, place_count: open.place_count, latents, inputs: Unknowns::new() };
    summary.forget_calls_of_itself();
    summary.list_inputs();
    Ok(Summarised { summary, diagnostics, uses, closure_copies })
}
