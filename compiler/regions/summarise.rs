//! One function, from its body and its callees' summaries to its own summary.

use super::Summaries;
use super::effect::{Callee, Latent, Place, Subject};
use super::evaluate::Evaluation;
use super::infer::{Depth, Inferred, infer};
use super::latents::{Latents, joined_members};
use super::liveness::Liveness;
use super::summary::Summary;
use super::verdict;
use crate::base::{Code, Diagnostic, HashMap, Span, limits};
use crate::ir::{Function, FunctionId, Program, TypeId};

pub struct Summarised {
    pub summary: Summary,
    pub diagnostics: Vec<Diagnostic>,
    pub callees: Vec<FunctionId>,
    pub closure_copies: Vec<(TypeId, Span)>,
}

/// Numbers the subjects that callers can see, in the order in which they are met.
#[derive(Default)]
struct Numbering {
    numbers: HashMap<Subject, Subject>,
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
                Subject::Call(Latent(self.latents.len() as u32 - 1))
            }
            _ => {
                self.place_count += 1;
                Subject::Open(Place(self.place_count))
            }
        })
    }
}

pub fn summarise(
    program: &Program,
    summaries: &Summaries,
    function: &Function,
    depth: Depth,
) -> Result<Summarised, Box<Diagnostic>> {
    let Inferred { signature, terms, variables, lifetimes, detours, mut diagnostics, callees, closure_copies } =
        infer(program, summaries, function, depth);
    let limit = |message: String| Box::new(Diagnostic::new(Code::Limit, function.span, message));

    let mut open = Numbering::default();
    let signature = signature.renamed(&mut |subject| open.number(variables.root_subject(subject)));
    let latents = Latents::resolve(&variables, |latent| open.numbers.contains_key(&Subject::Call(latent)))
        .ok_or_else(|| limit("the effects of the closures in this function do not settle".to_owned()))?;

    // Functions that escape take the regions that they know along.
    let escaping = |&latent: &Latent| {
        (!variables.members(latent).is_empty())
            .then(|| joined_members(&variables, latent).resolved(&|inner| latents.get(inner)))
    };
    let escaping: Vec<Option<Callee>> = open.latents.iter().map(escaping).collect();
    let in_types = open.numbers.len();
    for callee in escaping.iter().flatten() {
        (&callee.effect.subjects() | &callee.holds).into_iter().for_each(|subject| _ = open.number(subject));
    }
    if open.numbers.len() - in_types > limits::HIDDEN_REGIONS {
        return Err(limit(format!(
            "the closures that leave this function know more than {} regions",
            limits::HIDDEN_REGIONS
        )));
    }

    let liveness = Liveness::new(&lifetimes, detours, &variables, &latents);
    let mut effect =
        Evaluation { variables: &variables, latents: &latents, open: &open.numbers, liveness }.sequence(&terms);
    verdict::judge(&mut effect, function, &variables, &mut diagnostics);
    effect.hide_locals();
    // An error often leaves a region without its `freergn`.
    if diagnostics.iter().any(Diagnostic::is_error) {
        diagnostics.retain(Diagnostic::is_error);
    }

    let number = |subject: Subject| if subject == Subject::GLOB { subject } else { open.numbers[&subject] };
    let export = |callee: Callee| Callee {
        effect: callee.effect.renamed(&number),
        holds: callee.holds.into_iter().map(number).collect(),
    };
    let latents = escaping.into_iter().map(|callee| callee.map(export)).collect();
    let mut summary = Summary { signature, effect: effect.renamed(&number), place_count: open.place_count, latents };
    summary.forget_calls_of_itself();
    Ok(Summarised { summary, diagnostics, callees, closure_copies })
}
